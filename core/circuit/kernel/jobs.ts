/** The work that a thread can be given. Each job is set up once and then run on many blocks of plain data. */

import type { InputError } from "../../files/error.ts";
import { readText } from "../../files/text.ts";
import { parsePatterns, type Patterns } from "../stil/read.ts";
import { captureBlock, type CapturedBlock, type CaptureOptions } from "../sim/capture.ts";
import type { Network } from "../sim/network.ts";
import type { TimedNetwork } from "../sim/timed_network.ts";
import { type FaultBlock, FaultKernel } from "./faults.ts";
import { LogicKernel } from "./logic.ts";
import { runSteps, type StepBlock, type StepResults } from "./steps.ts";
import { TimingKernel } from "./timing.ts";

export const JOBS = {
  /** This job is not a kernel. It lets a thread read a large pattern file while the netlist is being read. */
  patterns(path: string): (shownAs: string) => Promise<Patterns> {
    return async (shownAs) => parsePatterns(await readText(path), shownAs);
  },

  steps({ network, logic }: { network: Network; logic: 2 | 4 }): (block: StepBlock) => StepResults {
    const kernel = new LogicKernel(network, logic);
    return (block) => runSteps(kernel, network, block);
  },

  eightValued(network: Network): (block: Int32Array) => Int32Array {
    const kernel = new LogicKernel(network, 8);
    return (block) => {
      kernel.inputs.set(block);
      kernel.run();
      return kernel.outputs.slice();
    };
  },

  timing(
    { network, capacity, options }: { network: TimedNetwork; capacity: number; options: CaptureOptions },
  ): (item: { block: Int32Array; lanes: number; first: number }) => CapturedBlock {
    const kernel = new TimingKernel(network, capacity);
    return ({ block, lanes, first }) => {
      kernel.run(block);
      return captureBlock(kernel, lanes, first, options);
    };
  },

  faults(
    { network, patches }: { network: Network; patches: Int32Array },
  ): (item: { block: FaultBlock; faults: Int32Array }) => Int32Array {
    const kernel = new FaultKernel(network, patches);
    return ({ block, faults }) => kernel.detect(block, faults);
  },
} as const;

export type JobName = keyof typeof JOBS;
export type Setup<Name extends JobName> = Parameters<typeof JOBS[Name]>[0];
export type Item<Name extends JobName> = Parameters<ReturnType<typeof JOBS[Name]>>[0];
export type Result<Name extends JobName> = Awaited<ReturnType<ReturnType<typeof JOBS[Name]>>>;

/** A thread keeps the last job that it was set up for. */
export interface Request {
  readonly job?: { readonly name: JobName; readonly setup: unknown };
  readonly item: unknown;
}

export type Reply = { readonly result: unknown } | Pick<InputError, "reason" | "place" | "hint"> | {
  readonly error: string;
};
