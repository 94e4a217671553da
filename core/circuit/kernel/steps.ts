import type { Network } from "../sim/network.ts";
import type { LogicKernel } from "./logic.ts";

/** Up to 128 tests that advance step by step. Values have two planes, whatever the kernel's logic. */
export interface StepBlock {
  /** Every position's value before the first step. */
  readonly initial: Int32Array;
  /** For each step, the values of the positions that are not registers. */
  readonly steps: readonly Int32Array[];
  /** For each step, how many of the positions' outputs to give back. */
  readonly wanted: readonly number[];
}

export interface StepResults {
  readonly outputs: readonly (Int32Array | undefined)[];
  /** How many evaluations each step took until its loops had settled. */
  readonly evaluations: readonly number[];
}

/** A loop that still changes after so many evaluations oscillates. */
const MOST_EVALUATIONS = 50;

export function runSteps(
  kernel: LogicKernel,
  network: Network,
  { initial, steps, wanted }: StepBlock,
): StepResults {
  const { inputs, outputs } = kernel;
  const size = inputs.length / network.positions;
  const load = (values: Int32Array) => {
    if (size === 8) return inputs.set(values);
    for (let at = 0; at < values.length / 2; at++) {
      inputs[at] = values[at + (at & ~3)] & ~values[at + (at & ~3) + 4];
    }
  };
  const save = (positions: number): Int32Array =>
    size === 8
      ? outputs.slice(0, 8 * positions)
      : new Int32Array(8 * positions).map((_, at) => at & 4 ? 0 : outputs[(at >> 3 << 2) + (at & 3)]);

  load(initial);
  const evaluations: number[] = [];
  const results = steps.map((values, step) => {
    load(values);
    let count = 0;
    for (
      let changing = true;
      changing && count < 2 * MOST_EVALUATIONS + network.positions - network.firstCut;
    ) {
      kernel.run();
      count++;
      changing = false;
      for (let base = size * network.firstCut; base < inputs.length; base += size) {
        for (let at = base; at < base + 4; at++) {
          let changed = inputs[at] ^ outputs[at];
          if (size === 8) changed |= inputs[at + 4] ^ outputs[at + 4];
          if (size === 8 && count > MOST_EVALUATIONS) {
            outputs[at] &= ~changed;
            outputs[at + 4] |= changed;
            changed &= ~inputs[at + 4];
          }
          changing ||= changed !== 0;
        }
      }
      inputs.set(outputs.subarray(size * network.firstState), size * network.firstState);
    }
    evaluations.push(count);
    return wanted[step] > 0 ? save(wanted[step]) : undefined;
  });
  return { outputs: results, evaluations };
}
