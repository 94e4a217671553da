import { inSlices } from "../core/job/slices.ts";
import type { BitCircuit } from "../core/model/bits/blaster.ts";
import type { Problem, SolverContext } from "../core/verify/engine.ts";

/** A problem as gates. Wide arithmetic can make that take seconds, so the signal can stop it. */
export function gatesOf(
  { system, constraints, targets }: Problem,
  { signal }: SolverContext,
): Promise<BitCircuit> {
  return inSlices(system.bits.circuitInSlices(constraints, targets), signal);
}
