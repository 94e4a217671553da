/** The notes and warnings about single assertions that were lowered. */
import { type Mode, MODES } from "../../result/modes.ts";
import type { Warning } from "../../result/result.ts";
import { warning } from "../../result/warnings.ts";
import type { Token } from "../../verilog/tokens.ts";

/** What the user may need to be told about an assertion. */
export interface Remarks {
  readonly label: Token;
  /** Whether it is an `assert` that can fail in an endless trace without failing in a finite one. */
  readonly eventuality: boolean;
  /** Whether it has several clocks, which tick together because `multiclock` is off. */
  readonly clocksMerged: boolean;
  /** What is wrong with one of its sequences, if the standard forbids it. */
  readonly degeneracy?: string;
}

export function notesOnAssertion({ label, eventuality, clocksMerged }: Remarks, mode: Mode): string[] {
  const name = `${label.text} (${label.file}:${label.line})`;
  return [
    ...(eventuality && MODES[mode].checks === "assert"
      ? [`What ${name} demands in the end is only checked in mode live.`]
      : []),
    ...(clocksMerged ? [`The clocks of ${name} tick together, because multiclock is off.`] : []),
  ];
}

export function warningsOnAssertion({ label: { text, file, line }, degeneracy }: Remarks): Warning[] {
  return degeneracy
    ? [warning("degenerate-sequence", `a sequence in ${text} ${degeneracy}`, { file, line })]
    : [];
}
