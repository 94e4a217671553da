/**
 * Wires that lowered sources leave free for the model to fill in. What they stand for depends on the whole
 * design, which no single module can see.
 */

/** Every name that the lowering makes up has this in it. */
export const GENERATED = "sva__";

export const PLACEHOLDERS = {
  /** True during the steps of the option `reset`. */
  resetting: "sva__resetting",
  /** The condition of a property that `unsupported skip` leaves out. */
  skipped: "sva__skipped",
} as const;

/** The stem of a history's wires, before its number. `$rose` and `$fell` have `edge`, and the others `value`. */
export const HISTORY = { value: "sva__past", edge: "sva__edge" } as const;

/** The endings of a history's wires. The one with no ending has the earlier value. */
export const HISTORY_WIRES = {
  operand: "_now",
  /** A placeholder for the operand's value before the first tick. */
  start: "_start",
  /** The same, if all the operand's signals are declared with a value. */
  declaredStart: "_declared",
  /** A placeholder for whether that value is x. */
  unknown: "_unknown",
} as const;

/** The declaration of a placeholder, with its range if it has one. */
export function placeholder(name: string, range = ""): string {
  return `(* keep *) (* anyseq *) wire ${range} ${name};`;
}
