/** What becomes of the properties that cannot be lowered: one error for all, or a stub and a warning for each. */
import { InputError } from "../../files/error.ts";
import type { Warning } from "../../result/result.ts";
import { warning } from "../../result/warnings.ts";
import type { Options } from "../../taskfile/task.ts";
import { lexAt, type Token } from "../../verilog/tokens.ts";
import { placeholder, PLACEHOLDERS } from "./circuits/placeholders.ts";
import type { Assertion } from "./structure/scope.ts";

export interface Refusal {
  readonly keyword: Token;
  readonly error: InputError;
  readonly slang: boolean;
}

const MOST_LISTED = 100;

/** A property with the assertion's kind, label and line, on a free wire. The model lists it and does not check it. */
export function stubFor(
  { keyword, scope }: Assertion,
  label: Token,
  slang: boolean,
): { tokens: Token[]; instances: boolean } {
  const kind = keyword.text === "restrict" ? "assume" : keyword.text;
  const wire = `${PLACEHOLDERS.skipped}_${label.text}`;
  // Yosys's own reader puts the names of the enclosing blocks before that of an instance, but not before a label.
  const instances = !slang && scope.kind === "block";
  const [before, after] = instances
    ? [`\\$${kind} `, `(.EN(1'b1), .A(${wire}));`]
    : ["always @(*)", `: ${kind} (${wire});`];
  return { tokens: lexAt(`${placeholder(wire)} ${before} ${label.text} ${after}`, keyword), instances };
}

/** The warnings for properties that are skipped. It throws if they may not be. */
export function warningsFor(refusals: readonly Refusal[], options: Options): Warning[] {
  if (refusals.length > 0 && options.unsupported !== "skip") throw errorFor(refusals);
  // The other reader can check these, and is tried after an error.
  const forSlang = refusals.find(({ error, slang }) => !slang && error.hint?.includes("read_slang"));
  if (forSlang && options.frontend !== "yosys") throw forSlang.error;
  return refusals.map(({ keyword: { file, line }, error }) =>
    warning("skipped-property", error.reason, { file, line })
  );
}

function errorFor(refusals: readonly Refusal[]): InputError {
  const [{ error: first }] = refusals;
  const others = refusals.slice(1).map(({ keyword, error }) =>
    `${keyword.file}:${keyword.line}: ${error.reason}`
  );
  const these = others.length > 0 ? `these ${refusals.length} properties` : "this property";
  const lines = [
    ...first.hint ? [first.hint] : [],
    ...others.slice(0, MOST_LISTED),
    ...others.length > MOST_LISTED ? [`There are ${others.length - MOST_LISTED} more.`] : [],
    `To leave ${these} out and check the others, add "unsupported skip" to [options].`,
  ];
  return new InputError(first.reason, first.place, lines.join("\n"));
}
