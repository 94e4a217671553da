import { InputError } from "../../files/error.ts";
import { type Circuit, type Node, positionsOf } from "../graph/circuit.ts";
import { TimingKernel } from "../kernel/timing.ts";
import type { Delays } from "../read/sdf.ts";
import {
  captureBlock,
  CAPTURED,
  type CapturedBlock,
  type CaptureOptions,
  FINAL,
  OVERFLOW,
} from "./capture.ts";
import { checkWidth } from "./logic.ts";
import { lowerWithDelays, type Timed } from "./timed_network.ts";
import { LANES, type Vectors } from "./vectors.ts";

export const USUAL_CAPACITY = 64;

/** What one output or flip-flop saw in one pattern. Times are nanoseconds after the inputs changed. */
export interface Capture {
  /** The chance of capturing a 1; without jitter it is `value`. */
  readonly probability: number;
  /** The value that was captured. */
  readonly value: number;
  /** The value once everything has settled. */
  readonly final: number;
  /** Whether `value` is not `final`. */
  readonly premature: boolean;
  /** The first and the last transition; undefined when there is none. */
  readonly earliest?: number;
  /** The last transition. */
  readonly latest?: number;
  /** Whether a signal that feeds it had more transitions than the capacity. The final value is still right. */
  readonly overflow: boolean;
}

/** One cell on a path. */
export interface PathStep {
  /** Its instance name. */
  readonly cell: string;
  /** The name of its cell type. */
  readonly type: string;
  /** When the transition reaches its output, in nanoseconds. */
  readonly arrival: number;
}

/** The arrival times and captured values of a timing simulation. */
export interface TimingResult {
  /** What one position captured in one pattern. */
  at(pattern: number, position: number): Capture;
  /** Over all patterns and positions; both are 0 when nothing switches. */
  readonly earliestArrival: number;
  /** The time of the last transition. */
  readonly latestArrival: number;
  /** How many captured values differ from the final ones. */
  readonly prematureCaptures: number;
  /** How many captures have `overflow` set. */
  readonly overflows: number;
  /** The cells behind the latest arrival, from the input or flip-flop that launched it to where it arrives. */
  readonly slowestPath: PathStep[];
  /** The pattern with the latest arrival. */
  readonly slowestPattern?: number;
}

/** Simulates the waveforms between one clock edge and the next. It does not see later edits of the circuit. */
export class TimingSimulator {
  /** The port, flip-flop or latch that each position of a vector stands for. */
  readonly positions: readonly Node[];
  readonly #timed: Timed;
  readonly #kernel: TimingKernel;

  /** A signal keeps at most `capacity` transitions in a pattern. */
  constructor(circuit: Circuit, delays: Delays, capacity: number = USUAL_CAPACITY) {
    if (!Number.isInteger(capacity) || capacity < 1 || capacity > 1024) {
      throw new InputError(`the capacity is from 1 to 1024 transitions, not ${capacity}`);
    }
    this.positions = positionsOf(circuit);
    this.#timed = lowerWithDelays(circuit, delays);
    this.#kernel = new TimingKernel(this.#timed.network, capacity);
  }

  /** `R` and `F` switch at time 0. Pulses count as their steady value, and `X` and `-` as 0. */
  simulate(stimuli: Vectors, options: CaptureOptions = {}): TimingResult {
    checkWidth(stimuli, this.positions);
    const vectors = stimuli.to(8);
    const blocks = Array.from({ length: vectors.blocks }, (_, index) => {
      this.#kernel.run(vectors.block(index));
      return captureBlock(
        this.#kernel,
        Math.min(LANES, vectors.length - index * LANES),
        index * LANES,
        options,
      );
    });
    return timingResult(blocks, vectors.length, this.#timed, this.positions);
  }
}

export function timingResult(
  blocks: readonly CapturedBlock[],
  patterns: number,
  { owners }: Timed,
  positions: readonly Node[],
): TimingResult {
  let [earliestArrival, latestArrival, prematureCaptures, overflows] = [Infinity, 0, 0, 0];
  let slowestPath: PathStep[] = [];
  let slowestPattern: number | undefined;
  const step = ({ name, kind }: Node, arrival: number): PathStep => ({ cell: name, type: kind, arrival });
  blocks.forEach(({ flags, earliest, slowest }, index) => {
    for (let at = 0; at < flags.length; at++) {
      if (earliest[at] < earliestArrival) earliestArrival = earliest[at];
      if (isPremature(flags[at])) prematureCaptures++;
      if (flags[at] & OVERFLOW) overflows++;
    }
    if (!slowest || (slowestPattern !== undefined && slowest.path.at(-1)!.time <= latestArrival)) return;
    latestArrival = slowest.path.at(-1)!.time;
    slowestPattern = index * LANES + slowest.lane;
    slowestPath = slowest.path.flatMap(({ signal, time }) =>
      owners[signal] ? [step(owners[signal], time)] : []
    );
    slowestPath.push(step(positions[slowest.position], latestArrival));
  });
  return {
    earliestArrival: Math.min(earliestArrival, latestArrival),
    latestArrival,
    prematureCaptures,
    overflows,
    slowestPath,
    slowestPattern,
    at(pattern, position) {
      if (!(pattern >= 0 && pattern < patterns && positions[position])) {
        throw new RangeError(`no position ${position} in pattern ${pattern}`);
      }
      const { flags, probability, earliest, latest } = blocks[pattern >> 7];
      const at = position * LANES + pattern % LANES;
      const switches = !Number.isNaN(latest[at]);
      return {
        probability: probability[at],
        value: flags[at] & CAPTURED ? 1 : 0,
        final: flags[at] & FINAL,
        premature: isPremature(flags[at]),
        earliest: switches ? earliest[at] : undefined,
        latest: switches ? latest[at] : undefined,
        overflow: (flags[at] & OVERFLOW) !== 0,
      };
    },
  };
}

export function isPremature(flags: number): boolean {
  return (flags & FINAL) !== (flags & CAPTURED) >> 1;
}
