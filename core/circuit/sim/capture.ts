/** What flip-flops and outputs see of the waveforms that the timing kernel leaves. */
import type { TimingKernel } from "../kernel/timing.ts";
import { LANES } from "./vectors.ts";

/** When a timing simulation looks at the outputs and flip-flops. */
export interface CaptureOptions {
  /** When the values are captured, in nanoseconds after the inputs change; by default once all have settled. */
  readonly time?: number;
  /** The standard deviation of that time, drawn anew for each position and pattern. */
  readonly jitter?: number;
  /** Seeds the jitter. */
  readonly seed?: number;
}

export const [FINAL, CAPTURED, OVERFLOW] = [1, 2, 4];

/** One block's results, at `position * 128 + lane`. Times are nanoseconds, and NaN where nothing switches. */
export interface CapturedBlock {
  readonly flags: Uint8Array;
  readonly probability: Float32Array;
  readonly earliest: Float64Array;
  readonly latest: Float64Array;
  /** The chain of transitions behind the latest arrival. */
  readonly slowest?: { lane: number; position: number; path: { signal: number; time: number }[] };
}

/** `first` is the number of the block's first pattern, so that jitter does not depend on how blocks are shared out. */
export function captureBlock(
  kernel: TimingKernel,
  lanes: number,
  first: number,
  options: CaptureOptions,
): CapturedBlock {
  const { outputs, ticksPerNanosecond } = kernel.network;
  const { time = Infinity, jitter = 0, seed = 1 } = options;
  const size = outputs.length * LANES;
  const [flags, probability] = [new Uint8Array(size), new Float32Array(size)];
  const [earliest, latest] = [new Float64Array(size).fill(NaN), new Float64Array(size).fill(NaN)];
  let slowest: { lane: number; position: number; tick: number } | undefined;
  outputs.forEach((signal, position) => {
    for (let lane = 0, at = position * LANES; lane < lanes; lane++, at++) {
      probability[at] = kernel.initial(signal, lane);
      flags[at] = probability[at] * (FINAL | CAPTURED) | kernel.overflowed(signal, lane) * OVERFLOW;
    }
    kernel.forEachWave(signal, (lane, ticks) => {
      if (lane >= lanes) return;
      const at = position * LANES + lane;
      let [value, chance] = [flags[at] & FINAL, probability[at]];
      for (const tick of ticks) {
        const slack = time - tick / ticksPerNanosecond;
        value ^= 1;
        chance += (value ? 1 : -1) * (jitter > 0 ? normalBelow(slack / jitter) : Number(slack > 0));
      }
      const captured = jitter > 0 ? uniform(seed, first + lane, position) < chance : chance > 0.5;
      const tick = ticks[ticks.length - 1];
      flags[at] = flags[at] & OVERFLOW | value * FINAL | Number(captured) * CAPTURED;
      probability[at] = Math.min(1, Math.max(0, chance));
      earliest[at] = ticks[0] / ticksPerNanosecond;
      latest[at] = tick / ticksPerNanosecond;
      if (!slowest || tick > slowest.tick) slowest = { lane, position, tick };
    });
  });
  if (!slowest) return { flags, probability, earliest, latest };
  const path = kernel.pathTo(outputs[slowest.position], slowest.lane, slowest.tick)
    .map(({ signal, tick }) => ({ signal, time: tick / ticksPerNanosecond }));
  return {
    flags,
    probability,
    earliest,
    latest,
    slowest: { lane: slowest.lane, position: slowest.position, path },
  };
}

/** The standard normal distribution function, from its power series. */
function normalBelow(x: number): number {
  if (Math.abs(x) > 8) return Number(x > 0);
  let [term, sum] = [x, x];
  for (let n = 3; Math.abs(term) > 1e-16 * Math.abs(sum); n += 2) sum += term *= x * x / n;
  return 0.5 + sum * Math.exp(-x * x / 2) / Math.sqrt(2 * Math.PI);
}

/** A number in [0, 1) that depends only on its keys. */
export function uniform(...keys: number[]): number {
  let hash = 0;
  for (const key of keys) {
    hash = hash + key + 0x9e3779b9 | 0;
    hash = Math.imul(hash ^ hash >>> 16, 0x85ebca6b);
    hash = Math.imul(hash ^ hash >>> 13, 0xc2b2ae35);
    hash ^= hash >>> 16;
  }
  return (hash >>> 0) / 2 ** 32;
}
