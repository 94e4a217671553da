/** One named signal over the steps of a trace. */
export interface Signal {
  /** Instance path and name, starting with the top module. A memory word ends in `name[address]`. */
  readonly path: readonly string[];
  readonly width: number;
  readonly kind: "input" | "output" | "register" | "wire" | "memory";
  /** The declared range, when it is not `[width-1:0]`. */
  readonly range?: readonly [left: number, right: number];
  readonly signed?: boolean;
  /** A clock that ticks once in every step, with this edge at the start of the step. It has no values of its own. */
  readonly clock?: "posedge" | "negedge";
  /** Enum or state names by value, in hexadecimal as `values` has it. */
  readonly names?: Readonly<Record<string, string>>;
  /** Where it is declared. */
  readonly source?: { readonly file: string; readonly line: number };
  /** The steps in which the value changes, ascending from 0. */
  readonly changes: readonly number[];
  /** The value from each change on: lower-case hexadecimal without leading zeros. */
  readonly values: readonly string[];
}

/** Every signal of a design over one run. It is stored as JSON beside the VCD, as `<trace>.wave.json`. */
export interface Waveform {
  readonly steps: number;
  readonly signals: readonly Signal[];
  /** The source was searched for the names of states. For a waveform without this mark, the report does that. */
  readonly statesNamed?: boolean;
}

/** A signal's value in each step. */
export function valuesOf({ changes, values }: Signal, steps: number): string[] {
  const all = Array<string>(steps);
  changes.forEach((from, index) => all.fill(values[index], from, changes[index + 1]));
  return all;
}
