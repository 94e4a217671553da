/** How to talk to one SMT solver. */
export interface Dialect {
  /** Makes it read commands from standard input, and answer more than one question. */
  readonly args: readonly string[];
  /** Its rank, by its speed on hardware problems; ABC's is 50. */
  readonly rank: number;
  /** Whether it takes `forall`, and any SMT-LIB theory, between incremental commands. */
  readonly general?: boolean;
  /** See `UnrollingStyle.equations`. */
  readonly equations?: boolean;
  /** Ask with `push` and `pop`. Under `check-sat-assuming`, Yices can take minutes for a question that otherwise takes a second. */
  readonly scopes?: boolean;
}

export const DIALECTS: Readonly<Record<string, Dialect>> = {
  yices: { args: ["--incremental"], rank: 60, scopes: true },
  bitwuzla: { args: ["--lang", "smt2"], rank: 45 },
  boolector: { args: ["--smt2", "-i"], rank: 40 },
  z3: { args: ["-smt2", "-in"], rank: 30, general: true, equations: true },
  cvc5: { args: ["--incremental", "--lang", "smt2"], rank: 20, general: true, equations: true },
  cvc4: { args: ["--incremental", "--lang", "smt2"], rank: 10, equations: true },
  mathsat: { args: [], rank: 10, equations: true },
};
