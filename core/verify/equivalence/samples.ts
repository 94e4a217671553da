import type { Term } from "../../model/terms/term.ts";
import { RandomSimulator } from "../../sim/random.ts";
import { shapeOf } from "../candidates.ts";
import { pause } from "../concurrency.ts";
import { fitsBits } from "../engine.ts";
import { termsOf } from "../goals.ts";
import type { MiterContext } from "./context.ts";

const STEPS = 48;
const MOST_ROUNDS = 16;
/** Gate evaluations to spend on more rounds than the first. */
const BUDGET = 40_000_000;

/** What one-bit terms were in random runs. Each integer is one step of 32 runs. */
export interface Samples {
  /** The runs that have met the assumptions. */
  readonly alive: Int32Array;
  of(term: Term): Int32Array;
}

/** Simulates both designs from their start. A model that has no gates gives no samples. */
export async function samplesOf(context: MiterContext, terms: readonly Term[]): Promise<Samples> {
  const { model, signal, job } = context;
  const problem = { system: model, constraints: termsOf(context.constraints), targets: [...new Set(terms)] };
  if (terms.length === 0 || !fitsBits(shapeOf(problem))) {
    return {
      alive: new Int32Array(),
      of: () => new Int32Array(),
    };
  }
  const circuit = model.bits.circuit(problem.constraints, problem.targets);
  const rounds = Math.min(MOST_ROUNDS, Math.ceil(BUDGET / (STEPS * (circuit.gates.length + 1))));
  const alive = new Int32Array(rounds * STEPS);
  const lanes = circuit.targets.map(() => new Int32Array(alive.length));
  const simulator = new RandomSimulator({ ...circuit, targets: [] }, job.checks.seed ?? 0);
  for (let round = 0, at = 0; round < rounds; round++) {
    await pause(0, signal);
    simulator.round(STEPS, 0, (values, living) => {
      circuit.targets.forEach((literal, index) => lanes[index][at] = values[literal >> 1] ^ -(literal & 1));
      alive[at++] = living;
    });
  }
  const byTerm = new Map(problem.targets.map((term, index) => [term, lanes[index]]));
  return { alive, of: (term) => byTerm.get(term)! };
}

export function everTrue({ alive, of }: Samples, term: Term): boolean {
  return of(term).some((lanes, at) => lanes & alive[at]);
}

/** Whether two signals are equal, or with `inverted` opposite, in every sample that `where` has. */
export function agree(a: Int32Array, b: Int32Array, inverted: boolean, where: Int32Array): boolean {
  for (let at = where.length - 1; at >= 0; at--) if ((a[at] ^ b[at] ^ -inverted) & where[at]) return false;
  return true;
}
