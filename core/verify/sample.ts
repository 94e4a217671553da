import type { Slices } from "../job/slices.ts";
import { MODES } from "../result/modes.ts";
import { ofKind, type Property } from "../model/model.ts";
import type { Witness } from "../model/terms/term.ts";
import { type RandomRound, RandomSimulator, type RandomWitness } from "../sim/random.ts";
import { wordRound } from "../sim/random_words.ts";
import { shapeOf } from "./candidates.ts";
import type { CheckContext } from "./context.ts";
import { goalsOf, termsOf } from "./goals.ts";

/** The budgets, in gate evaluations, for the rounds after the first and for the first round. */
const BUDGET = { extra: 150_000, first: 30_000_000 };
const MOST_ROUNDS = 8;
/** Larger memories are too slow to turn into gates for this. */
const MOST_MEMORY_BITS = 2 ** 13;

/** The results of random simulation under the assumptions. */
export interface Sample {
  /** The longest run. */
  readonly example?: Witness;
  /** The earliest run that breaks an assertion. */
  readonly violation?: RandomWitness;
  readonly enabled: ReadonlySet<Property>;
  readonly gates: number;
}

/** Simulates the steps that the task's verdict is about, or for a proof the first `depth` of them. */
export function* sample(context: CheckContext): Slices<Sample> {
  const { job: { task: { options }, checks }, model, constraints } = context;
  const { mode, skip, depth } = options;
  const kind = MODES[mode].checks!;
  const checked = kind === "assert" ? goalsOf(model, kind) : [];
  const watched = kind === "cover" ? [] : ofKind(model, kind);
  const targets = [...checked.map(({ target }) => target), ...watched.map(({ enable }) => enable)];
  const problem = { system: model, constraints: termsOf(constraints), targets };
  const shape = shapeOf(problem);
  if (shape.quantified || shape.foreign) return { enabled: new Set(), gates: Infinity };
  const summary = (rounds: readonly RandomRound[], gates: number): Sample => {
    const longest = rounds.reduce((best, round) => round.steps > best.steps ? round : best);
    const witnesses = rounds.flatMap(({ witnesses }) => witnesses).sort((a, b) => a.step - b.step);
    return {
      example: longest.steps > 0 ? longest.example() : undefined,
      violation: witnesses.find(({ target }) => target < checked.length),
      enabled: new Set(witnesses.flatMap(({ target }) => watched[target - checked.length] ?? [])),
      gates,
    };
  };
  if (shape.memoryBits > MOST_MEMORY_BITS) {
    const steps = Math.min(depth, Math.ceil(BUDGET.extra / shape.terms));
    const rounds = [0, 1, 2, 3].map((run) => wordRound(problem, steps, skip, 4 * (checks.seed ?? 0) + run));
    return summary(rounds, Infinity);
  }

  const circuit = yield* model.bits.circuitInSlices(problem.constraints, targets);
  const cost = circuit.gates.length + circuit.latches.length + circuit.inputs.length + 20;
  const steps = Math.min(depth, Math.ceil(BUDGET.first / cost));
  const simulator = new RandomSimulator(circuit, checks.seed ?? 0);
  const count = Math.min(MOST_ROUNDS, 1 + Math.floor(BUDGET.extra / (cost * steps)));
  return summary(Array.from({ length: count }, () => simulator.round(steps, skip)), circuit.gates.length);
}
