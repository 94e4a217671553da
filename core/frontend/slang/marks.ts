/** The names and attributes with which the text that slang reads says what to mend in its netlist. */
export const MARK = {
  /** A variable that each module declares first. slang ties it, and then the other variables that nothing drives. */
  firstVariable: "assay__first",
  /** On that variable: the names that the module gives a first value. */
  initialised: "assay__initialised",
  /** A wire that is high in the first step. */
  initstate: "assay__initstate",
  /** A wire that is always low, which slang does not know. */
  never: "assay__never",
  globalClock: "assay__gclk",
  /** The stem of a variable that stands for `$anyconst` or one of its relatives. */
  freeValue: "assay__free",
  /** On an assertion: its label, the scope that it stands in, and whether it says `s_eventually` or is unwanted. */
  label: "assay__label",
  scope: "assay__scope",
  eventually: "assay__eventually",
  dropped: "assay__dropped",
  /** On a process that was written as `always_comb`. */
  combinational: "assay__comb",
} as const;

export const FREE_VALUES = ["anyconst", "anyseq", "allconst", "allseq"] as const;

/** The attribute of a variable that is declared with `= $anyconst` or the like. A process may assign it too. */
export function startsFree(kind: string): string {
  return `assay__starts_${kind}`;
}
