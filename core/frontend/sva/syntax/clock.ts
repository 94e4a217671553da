/** Works out the clocks of an assertion: its own, its procedure's, or the default of its scope. */
import { Expander } from "./expand.ts";
import { unbracketed } from "./operands.ts";
import type { ParsedProperty } from "./parse.ts";
import { leadingClocks } from "./syntax.ts";
import type { Assertion, Design, Procedure, Scope } from "../structure/scope.ts";
import { clockEdges } from "../structure/statements.ts";
import { find, refusal, textOf, type Tokens, unsupported } from "../../../verilog/tokens.ts";

/**
 * The clock that ticks in every step, and its declaration. Newer Yosys takes `$global_clock` inside a generate
 * block for a new wire, and the block that it clocks for combinational logic, so a checker has its own name for it.
 */
export const GLOBAL_CLOCK = "posedge sva__step ";
export const GLOBAL_CLOCK_WIRE = "(* gclk *) wire sva__step;";

/** A clock event in one spelling, such as `posedge clk`. */
export function clockText(written: Tokens, scope: Scope, design: Design): string {
  const event = unbracketed(written);
  const text = event.map((token) => token.text).join(" ");
  if (text === "$global_clock" && !design.ownerOf(text, scope)) return GLOBAL_CLOCK;
  const owner = event.length === 1 ? design.ownerOf(text, scope) : undefined;
  const named = owner?.clockings.get(text);
  if (named && named.length > 1) {
    return clockText(new Expander(design, scope).expand(named, owner!), scope, design);
  }
  const single = ["or", ",", "iff"].every((word) => find(event, word) < 0);
  if (event.length < 2 || !/^(?:pos|neg)edge$/.test(event[0].text) || !single) {
    throw unsupported(`the clock "@(${textOf(event)})"`, written[0], "Use one posedge or negedge.");
  }
  return `${event[0].text} ${unbracketed(event.slice(1)).map((token) => token.text).join(" ")} `;
}

/** The clocks of one property, each in the spelling of `clockText`. */
export interface Clocks {
  /** The clock on whose ticks attempts start. */
  readonly leading: string;
  /** By the index that the property's syntax tree has. */
  readonly byIndex: readonly string[];
  readonly distinct: readonly string[];
}

/** `inherited` is the clock that flows into a sequence under `.triggered`. */
export function clocksOf(
  { property, operands }: ParsedProperty,
  assertion: Assertion,
  { design, multiclock }: { readonly design: Design; readonly multiclock: boolean },
  inherited?: string,
): Clocks {
  const { scope, procedure, keyword } = assertion;
  const spelled = (event: Tokens) => {
    if (event.length === 0) throw refusal("a clock is missing after @", keyword);
    return clockText(event, scope, design);
  };
  const inferred = procedure && inferredClock(procedure);
  const context = inherited ?? (inferred && spelled(inferred));
  const owner = scope.chain().find((one) => one.defaultClock);
  const fallback = () =>
    context ?? (owner && spelled(new Expander(design, scope).expand(owner.defaultClock!, owner)));
  const named = operands.clocks.map((event) => event ? spelled(event) : fallback());
  const distinct = [...new Set([...named, context].filter((clock) => clock !== undefined))];
  if (distinct.length === 0 || (distinct.length > 1 && named.includes(undefined))) {
    throw refusal(
      "this property has no clock",
      keyword,
      "Begin it with @(posedge clk), or declare a default clocking.",
    );
  }
  const byIndex = named.map((clock) => clock ?? distinct[0]);
  const leading = [
    ...new Set([...leadingClocks(property).map((clock) => byIndex[clock]), context ?? []].flat()),
  ];
  if (multiclock && inherited && distinct.length > 1) {
    throw unsupported(`.triggered of a sequence on another clock (${listed(distinct)})`, keyword);
  }
  if (multiclock && leading.length > 1) {
    throw refusal(
      `the attempts of this property would start on several clocks (${listed(leading)})`,
      keyword,
    );
  }
  const edges = distinct.filter((clock) => clock !== GLOBAL_CLOCK);
  if (!multiclock && new Set(edges.map((clock) => clock.split(" ")[0])).size > 1) {
    throw refusal(
      `this property has rising and falling clock edges (${listed(edges)}), which would tick together`,
      keyword,
      "Set `multiclock on`.",
    );
  }
  return { leading: leading[0], byIndex, distinct };
}

/** The signal that rises when the clock ticks. */
export function levelOf(clock: string): string {
  return clock.replace(/^posedge(.*)/, "($1)").replace(/^negedge(.*)/, "~($1)");
}

function listed(clocks: readonly string[]): string {
  return clocks.map((clock) => clock === GLOBAL_CLOCK ? "$global_clock" : clock.trim()).join(", ");
}

function inferredClock({ event, body, keyword }: Procedure): Tokens | undefined {
  const { edges, clock } = clockEdges(event, body);
  if (clock || edges.length === 0) return clock;
  throw refusal("it is not clear which edge of this block is the clock of its assertions", keyword);
}
