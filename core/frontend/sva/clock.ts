/** Works out the one clock of an assertion: its own, its procedure's, or the default of its scope. */
import { Expander } from "./expand.ts";
import { unbracketed } from "./parse.ts";
import type { Assertion, Design, Procedure, Scope } from "./scope.ts";
import { find, isName, refusal, split, textOf, type Tokens, unsupported } from "../../verilog/tokens.ts";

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
  if (text === "$global_clock") return GLOBAL_CLOCK;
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

/** `events` are those that govern the assertion's Booleans, with `undefined` where it names none. */
export function clockOf(
  assertion: Assertion,
  events: readonly (Tokens | undefined)[],
  design: Design,
): string {
  const { scope, procedure, keyword } = assertion;
  const inferred = procedure && inferredClock(procedure);
  const owner = scope.chain().find((one) => one.defaultClock);
  const fallback = inferred ?? (owner && new Expander(design, scope).expand(owner.defaultClock!, owner));
  const governing = [inferred, ...events.map((event) => event ?? fallback)];
  if (governing.some((event) => event?.length === 0)) throw refusal("a clock is missing after @", keyword);
  const clocks = [...new Set(governing.flatMap((event) => event ? clockText(event, scope, design) : []))];
  if (clocks.length > 1) {
    throw unsupported(
      `a property with several clocks (${clocks.map((clock) => clock.trim()).join(", ")})`,
      keyword,
    );
  }
  if (clocks.length === 1) return clocks[0];
  throw refusal(
    "this property has no clock",
    keyword,
    "Begin it with @(posedge clk), or declare a default clocking.",
  );
}

/** The one edge in the procedure's event list whose signal the procedure does not read (IEEE 1800, 16.14.6). */
function inferredClock({ event, body, keyword }: Procedure): Tokens | undefined {
  const terms = split(event ?? [], ",").flatMap((part) => split(part, "or"));
  const edges = terms.filter((term) => /^(?:posedge|negedge|\$global_clock)$/.test(term[0]?.text ?? ""));
  if (edges.length <= 1) return edges[0];
  const read = new Set(
    body.filter((token, at) => isName(token) && !/edge$/.test(body[at - 1]?.text ?? "")).map(({ text }) =>
      text
    ),
  );
  const unread = edges.filter((edge) => !edge.slice(1).some(({ text }) => read.has(text)));
  if (unread.length === 1) return unread[0];
  throw refusal("it is not clear which edge of this block is the clock of its assertions", keyword);
}
