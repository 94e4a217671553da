/** `sequence.triggered` outside assertions, as in `wire done = transfer.triggered;`. */
import { lexAt, skip, standsAlone } from "../../../verilog/tokens.ts";
import { type CheckerSettings, endPoint } from "../checker.ts";
import { clocksOf } from "../syntax/clock.ts";
import { attributesStart, type Edits } from "../structure/edits.ts";
import { Expander } from "../syntax/expand.ts";
import { parseProperty } from "../syntax/parse.ts";
import type { Assertion } from "../structure/scope.ts";

/** Replaces each use by a wire, which a checker at the end of the scope drives. */
export function hoistEndPoints(edits: Edits, settings: CheckerSettings): void {
  const { tokens, items } = edits.outline;
  for (const { from, to, scope } of items) {
    for (let at = from; at < to; at = edits.replaced.get(at)?.to ?? at + 1) {
      if (edits.replaced.has(at) || !standsAlone(tokens, at)) continue;
      const name = tokens[at + 1].text === "::" ? at + 2 : at;
      const dot = tokens[name + 1].text === "(" ? skip(tokens, name + 1) : name + 1;
      if (tokens[dot]?.text !== "." || tokens[dot + 1]?.text !== "triggered") continue;
      const end = tokens[dot + 2].text === "(" ? skip(tokens, dot + 2) : dot + 2;
      const expander = new Expander(settings.design, scope);
      const [use] = expander.expand(tokens.slice(at, end), scope);
      // An event has a method of the same name, and a struct may have such a member.
      const body = expander.endPoints.get(use.text);
      if (!body) continue;
      const keyword = tokens[at];
      const assertion: Assertion = { from: at, to: end, action: end, keyword, concurrent: true, body, scope };
      const { leading } = clocksOf(parseProperty(body, keyword), assertion, settings);
      const wire = `sva__matched${at}`;
      edits.insert(attributesStart(tokens, from), lexAt(`wire ${wire};`, keyword));
      edits.replace(at, end, wire);
      edits.add(
        scope,
        lexAt(endPoint(body, leading, wire, { assertion, settings, expander }).join(" "), keyword),
      );
    }
  }
}
