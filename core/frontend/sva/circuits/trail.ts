/** The names by which a trace shows where a failing attempt began. */

/** The block of a checker is named after the assertion's label, with this added. */
export const CHECKER_SUFFIX = "_sva";

/** The wires that the checker of an assertion keeps for this purpose. */
export const TRAIL = {
  /** One bit a transition: whether an attempt takes it on the values of this step. */
  taken: "sva__taken",
  /** A constant with 32 bits a transition: its source state above its target. State 0 is start and failure. */
  edges: "sva__edges",
  /** Under `multiclock` only: rises when the assertion's clock ticks. */
  clock: "sva__clock",
} as const;
