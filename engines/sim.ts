import { InputError } from "../core/files/error.ts";
import { type Bounded, type Engine, type Finding, fitsBits } from "../core/verify/engine.ts";
import { RandomSimulator } from "../core/sim/random.ts";
import { requireMode } from "./modes.ts";

const DEFAULT_RUNS = 32_768;
const RUNS_A_ROUND = 32;
const LONGEST_TURN_MS = 20;

/** `sim [RUNS]`: bit-parallel random simulation, which finds bugs and covers but proves nothing. */
export const sim: Engine = {
  name: "sim",
  configure(words, task) {
    requireMode(task, "sim", "bmc", "prove", "cover");
    if (words.length > 1 || !/^[1-9]\d*$/.test(words[0] ?? "1")) {
      throw new InputError("sim takes one argument at most, the number of runs");
    }
    return {
      method: "falsification",
      solver: {
        name: "sim",
        rank: (question, shape) => question.kind === "bounded" && fitsBits(shape) ? 1 : 0,
        solve: (question, { seed, signal }) =>
          simulateRandomly(question as Bounded, Number(words[0] ?? DEFAULT_RUNS), seed, signal),
      },
    };
  },
};

async function* simulateRandomly(
  question: Bounded,
  runs: number,
  seed: number,
  signal: AbortSignal,
): AsyncGenerator<Finding> {
  const simulator = new RandomSimulator(
    question.system.bits.circuit(question.constraints, question.targets),
    seed,
  );
  const met = new Set<number>();
  let turnStart = performance.now();
  for (let done = 0; done < runs && met.size < question.targets.length; done += RUNS_A_ROUND) {
    for (const { target, step, witness } of simulator.round(question.depth, question.from).witnesses) {
      if (met.has(target)) continue;
      met.add(target);
      yield { kind: "witness", witness: witness(), target, shortest: step === question.from };
    }
    if (performance.now() - turnStart < LONGEST_TURN_MS) continue;
    // The simulation runs in assay's own process, so it must yield to other tasks and to signal handlers.
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
    turnStart = performance.now();
  }
}
