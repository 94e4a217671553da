/** `$past` and its relatives outside concurrent assertions, where Yosys's readers have only some of their forms. */
import type { CheckerSettings } from "../checker.ts";
import { clockText, GLOBAL_CLOCK, GLOBAL_CLOCK_WIRE } from "../syntax/clock.ts";
import { attributesStart, type Edits } from "../structure/edits.ts";
import { Expander } from "../syntax/expand.ts";
import { refuseHierarchicalNames } from "../structure/names.ts";
import { RESETTING_WIRE } from "../circuits/reset.ts";
import { type SampledCall, sampledCallAt, Sampler } from "./sampled.ts";
import type { Item, Scope } from "../structure/scope.ts";
import { clockEdges } from "../structure/statements.ts";
import {
  find,
  lexAt,
  skip,
  standsAlone,
  textOf,
  type Token,
  type Tokens,
  unsupported,
} from "../../../verilog/tokens.ts";

/** Keeps the names of these histories apart from those of the checkers in the same module. */
const FIRST_NUMBER = 1000;

/** Declares a history before each item that looks back in a way that its reader cannot. */
export function hoistSampledCalls(edits: Edits, settings: CheckerSettings): void {
  const { tokens, items } = edits.outline;
  const declared = new Map<Scope, Set<string>>();
  let number = FIRST_NUMBER;
  for (const item of items) {
    const { from, to, scope } = item;
    for (let at = from; at < to; at = edits.replaced.get(at)?.to ?? at + 1) {
      const call = edits.replaced.has(at) ? undefined : sampledCallAt(tokens, at);
      const event = call && clockForHistory(call, item, tokens, settings);
      if (!event) continue;
      refuseLocalNames(call, item, tokens, settings);
      const clock = clockText(event, scope, settings.design);
      const sampler = new Sampler({
        clock,
        reset: settings.reset,
        slang: settings.slang,
        clockOf: (own) => clockText(own, scope, settings.design),
        meaningOf: (name, inPackage) => settings.design.meaningOf(name, scope, inPackage),
      }, number);
      let end = call.to;
      while (/^[[.]$/.test(tokens[end].text)) end = tokens[end].text === "." ? end + 2 : skip(tokens, end);
      edits.replace(
        at,
        end,
        sampler.expression(new Expander(settings.design, scope).expand(tokens.slice(at, end), scope)),
      );
      number += sampler.declarations.length;
      const known = declared.get(scope) ?? declared.set(scope, new Set()).get(scope)!;
      const shared = [
        ...settings.reset ? [RESETTING_WIRE] : [],
        ...clock === GLOBAL_CLOCK ? [GLOBAL_CLOCK_WIRE] : [],
      ];
      const lines = [
        ...shared.filter((line) => !known.has(line) && known.add(line)),
        ...sampler.declarations,
      ];
      edits.insert(attributesStart(tokens, from), lexAt(lines.join(" "), call.name));
      edits.add(scope);
    }
  }
}

/** The clock event of a call that needs a history of ours. Without any clock, the reader is left to refuse it. */
function clockForHistory(
  call: SampledCall,
  { procedure, scope, to }: Item,
  tokens: Tokens,
  { design }: CheckerSettings,
): Tokens | undefined {
  if (call.name.text === "$sampled") return undefined;
  const { edges, clock } = clockEdges(procedure?.event, tokens.slice(procedure?.start ?? to, to));
  const plain = call.gate.length === 0 && !call.event && !/^[[.]$/.test(tokens[call.to].text);
  if (plain && edges.length === 1) return undefined;
  const owner = scope.chain().find((one) => one.defaultClock);
  return call.event ?? clock ?? (owner && new Expander(design, scope).expand(owner.defaultClock!, owner));
}

/** The history stands outside the procedure, where its own variables and those of its loops have no meaning. */
function refuseLocalNames(
  call: SampledCall,
  { from, to, scope }: Item,
  tokens: Tokens,
  settings: CheckerSettings,
): void {
  const used = [...call.operand, ...call.ticks, ...call.gate];
  if (!settings.slang) refuseHierarchicalNames(used, scope, settings.design);
  const counters = new Set(
    tokens.slice(from, to).flatMap(({ text }, at) =>
      text === "for" ? tokens[find(tokens, "=", from + at + 2) - 1]?.text : []
    ),
  );
  const local = used.find(({ text }, at) =>
    standsAlone(used, at) && text !== "inside" && !/^(?:[(.']|::)$/.test(used[at + 1]?.text ?? "") &&
    (counters.has(text) || !settings.design.ownerOf(text, scope))
  );
  if (!local) return;
  throw unsupported(
    `${call.name.text} of the local variable "${local.text}" in this block`,
    call.name,
    "Use a block with one clock edge and no gate, or a generate loop.",
  );
}

/** Spells the calls that stay in clocked blocks with the one function that the reader has for them. */
export function withPastAlone(tokens: Tokens, slang: boolean): Tokens {
  const wanted = slang ? /^\$(?:sampled|stable|changed|rose|fell)$/ : /^\$sampled$/;
  if (!tokens.some(({ text }) => text[0] === "$" && wanted.test(text))) return tokens;
  const output: Token[] = [];
  for (let at = 0; at < tokens.length;) {
    const call = wanted.test(tokens[at].text) ? sampledCallAt(tokens, at) : undefined;
    if (call?.event) throw unsupported(`${call.name.text} with a clock of its own in this place`, call.name);
    const now = call ? `(${textOf(withPastAlone(call.operand, slang))})` : "";
    output.push(...call ? lexAt(SPELLINGS[call.name.text](now, `$past${now}`), call.name) : [tokens[at]]);
    at = call?.to ?? at + 1;
  }
  return output;
}

const SPELLINGS: Readonly<Record<string, (now: string, before: string) => string>> = {
  $sampled: (now) => now,
  $stable: (now, before) => `(${before} == ${now})`,
  $changed: (now, before) => `(${before} != ${now})`,
  $rose: (now, before) => `(!1'(${before}) && 1'${now})`,
  $fell: (now, before) => `(1'(${before}) && !1'${now})`,
};
