import { split, type Tokens } from "../../verilog/tokens.ts";
import type { Source } from "../script/reads.ts";
import { correctionsOf, signedIndicesOf } from "./corrections.ts";
import { withInsertions } from "./edits.ts";
import { assignmentsAtRisk, doublings } from "./lost_assignments.ts";
import { withoutReleasedPorts } from "./released_ports.ts";
import { resetCorrectionsOf } from "./slang_resets.ts";

/** A source reworded so that its reader takes it rightly: its own array of tokens if it needs no change. */
export function safeTokens(
  { slang, tokens: written, flags }: Pick<Source, "slang" | "tokens" | "flags">,
  losesAssignments: boolean,
): Tokens {
  const tokens = withoutReleasedPorts(written);
  if (slang) {
    const indexed = withInsertions(tokens, signedIndicesOf(tokens));
    return withInsertions(indexed, resetCorrectionsOf(indexed));
  }
  // Doubling copies the left side of an assignment, so that must be right first.
  const corrected = withInsertions(tokens, correctionsOf(tokens));
  if (!losesAssignments) return corrected;
  return withInsertions(
    corrected,
    doublings(corrected, assignmentsAtRisk(corrected, flags.has("-nolatches"))),
  );
}

/** Whether the rewording makes cells, which Yosys numbers along with the unlabelled properties. */
export function addsCells({ slang, tokens, flags }: Source, losesAssignments: boolean): boolean {
  if (slang) return false;
  if (correctionsOf(tokens).length > 0) return true;
  // A constant range of bits costs nothing, but a word of a memory needs a port.
  const isRange = (select: Tokens) => split(select, ":").length > 1;
  return losesAssignments && assignmentsAtRisk(tokens, flags.has("-nolatches"))
    .some(({ targets }) => targets.some(({ selects }) => !selects.every(isRange)));
}
