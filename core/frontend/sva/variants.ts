/** An assertion has one automaton for each set of values that its delays and counts can take. */
import { refusal, standsAlone, textOf, type Tokens } from "../../verilog/tokens.ts";
import { type Automaton, buildAutomaton, type Purpose } from "./automata/automaton.ts";
import type { Bounds } from "./structure/bounds.ts";
import { circuitOf } from "./circuits/circuit.ts";
import { SVA_LIMITS, TooLarge, Unbuildable } from "./limits.ts";
import type { ParsedProperty } from "./syntax/parse.ts";
import type { Assertion } from "./structure/scope.ts";
import type { Wiring } from "./circuits/wiring.ts";

/** The automaton for one set of values of the bounds, or why there is none. */
export interface Variant {
  readonly values: readonly number[];
  readonly built: Automaton | Unbuildable;
}

export function variantsOf(
  parsed: ParsedProperty,
  { scope, keyword }: Assertion,
  bounds: Bounds,
  purpose: Purpose,
): Variant[] {
  const build = (values: readonly number[]): Variant => {
    try {
      return { values, built: buildAutomaton(parsed, values, purpose) };
    } catch (error) {
      if (!(error instanceof Unbuildable)) throw error;
      if (values.length === 0) throw refusal(error.message, keyword);
      return { values, built: error };
    }
  };
  const signal = parsed.operands.bounds.flatMap((bound) =>
    bound.filter((_, at) => standsAlone(bound, at) && !bound.some(({ text }) => text[0] === "$"))
  )
    .find(({ text }) => bounds.design.ownerOf(text, scope)?.isSignal(text));
  if (signal) throw refusal(`a delay or a count must be constant, but "${signal.text}" is a signal`, signal);
  const { known, guessed } = bounds.candidates(parsed.operands.bounds, scope);
  if (known.length > SVA_LIMITS.variants) {
    throw refusal(
      `the bounds of this property take more than ${SVA_LIMITS.variants} different values`,
      keyword,
    );
  }
  const variants = known.map(build);
  for (const values of guessed.slice(0, SVA_LIMITS.variants)) {
    variants.push(build(values));
    if (variants.at(-1)!.built instanceof TooLarge) break;
  }
  return variants;
}

export function automataOf(variants: readonly Variant[]): Automaton[] {
  return variants.flatMap(({ built }) => built instanceof Unbuildable ? [] : built);
}

/** Lets Yosys pick the variant for the parameter values that it finds. */
export function circuitsOf(
  variants: readonly Variant[],
  expressions: readonly Tokens[],
  wiring: Wiring,
): string[] {
  if (expressions.length === 0) return circuitOf(variants[0].built as Automaton, wiring);
  const bounds = expressions.map(textOf);
  const stop = (message: string) => `$error(${JSON.stringify(message.replace(/["%\\]/g, "'"))});`;
  const tests = variants.map(({ values }) =>
    values.map((value, at) => `sva__bound${at} == ${value}`).join(" && ")
  );
  const unknown = `assay could not work out the value of ${
    bounds.join(", ")
  } here; give it as a number or a plain parameter`;
  return [
    ...bounds.map((bound, at) => `localparam integer sva__bound${at} = ${bound};`),
    ...variants.flatMap(({ built }, at) => [
      `if (${tests[at]}) begin : sva__variant${at}`,
      ...(built instanceof Unbuildable ? [stop(built.message)] : circuitOf(built, wiring)),
      "end",
    ]),
    `if (!(|{${["1'b0", ...tests].join(", ")}})) ${stop(unknown)}`,
  ];
}
