/** The analyses that follow a replay of the patterns: hazards, timing and fault coverage. */
import { type Circuit, positionsOf } from "../graph/circuit.ts";
import type { Threads } from "../kernel/threads.ts";
import type { Delays } from "../read/sdf.ts";
import { CAPTURED, type CapturedBlock, type CaptureOptions, FINAL } from "../sim/capture.ts";
import { coverageOf, type FaultCoverage } from "../sim/faults.ts";
import { lower, type Lowered } from "../sim/lower.ts";
import { lowerWithDelays } from "../sim/timed_network.ts";
import { isPremature, timingResult, USUAL_CAPACITY } from "../sim/timing.ts";
import { forEachLane, LANES, Vectors } from "../sim/vectors.ts";
import { bitCount, type Tally } from "./compare.ts";
import type { Launches } from "./launch.ts";
import type { FaultTests } from "./replay.ts";
import type { PatternReport } from "../../result/patterns.ts";

const HISTOGRAM_BINS = 24;

/** By eight-valued simulation, how many of the compared values change, and how many may pulse instead. */
export async function activityOf(
  circuit: Circuit,
  { before, after, observed }: Launches,
  threads: Threads,
): Promise<{ transitions: number; hazards: number }> {
  const simulate = threads.open("eightValued", lower(circuit, "cycles").network);
  const stimuli = Vectors.transition(before, after);
  const blocks = await Promise.all(
    Array.from({ length: stimuli.blocks }, (_, index) => simulate(stimuli.block(index).slice())),
  );
  let [transitions, hazards] = [0, 0];
  blocks.forEach((values, index) => {
    const masks = observed.block(index);
    for (let base = 0; base < masks.length; base += 8) {
      for (let word = 0, at = 2 * base; word < 4; word++, at++) {
        const [active, changes] = [masks[base + word] & values[at + 12], values[at] ^ values[at + 8]];
        transitions += bitCount(active & changes);
        hazards += bitCount(active & ~changes);
      }
    }
  });
  return { transitions, hazards };
}

/** Simulates every launch with delays. A compared value that is captured before it has settled is a mismatch. */
export async function timingOf(
  circuit: Circuit,
  delays: Delays,
  { patterns, before, after, observed }: Launches,
  options: CaptureOptions,
  threads: Threads,
  tally: Tally,
): Promise<NonNullable<PatternReport["timing"]>> {
  const positions = positionsOf(circuit);
  const timed = lowerWithDelays(circuit, delays);
  const simulate = threads.open("timing", { network: timed.network, capacity: USUAL_CAPACITY, options });
  // An unassigned value is 0 in both cycles, but a known one must not be lost for following an unknown one.
  const stimuli = Vectors.transition(before.to(2), after.to(2));
  const blocks = await Promise.all(
    Array.from({ length: stimuli.blocks }, (_, index) =>
      simulate({
        block: stimuli.block(index).slice(),
        lanes: Math.min(LANES, stimuli.length - index * LANES),
        first: index * LANES,
      })),
  );

  let prematureCaptures = 0;
  blocks.forEach(({ flags, latest }, index) => {
    const masks = observed.block(index);
    positions.forEach(({ name }, position) =>
      forEachLane((word) => masks[8 * position + word], (lane) => {
        const at = position * LANES + lane;
        if (!isPremature(flags[at])) return;
        prematureCaptures++;
        const [expected, actual] = [FINAL, CAPTURED].map((flag) => flags[at] & flag ? "1" : "0");
        tally.fail(
          patterns[index * LANES + lane],
          () => ({ cell: name, expected, actual, arrival: latest[at] }),
        );
      })
    );
  });
  const { latestArrival, earliestArrival, overflows, slowestPath, slowestPattern } = timingResult(
    blocks,
    stimuli.length,
    timed,
    positions,
  );
  return {
    latestArrival,
    earliestArrival,
    capture: options.time,
    prematureCaptures,
    overflows,
    histogram: histogramOf(blocks, latestArrival),
    slowestPath,
    slowestPattern: slowestPattern === undefined ? undefined : patterns[slowestPattern],
  };
}

/**
 * A histogram of the last transition at each output and flip-flop in each pattern. Its bins have a round
 * width.
 */
function histogramOf(
  blocks: readonly CapturedBlock[],
  latestArrival: number,
): { from: number; to: number; count: number }[] {
  if (latestArrival === 0) return [];
  const decade = 10 ** Math.floor(Math.log10(latestArrival / HISTOGRAM_BINS));
  const width = decade *
    [1, 2, 5, 10].find((factor) => factor * decade * HISTOGRAM_BINS >= latestArrival * (1 - 1e-9))!;
  const binOf = (time: number) => Math.floor(time / width + 1e-9);
  const counts = new Array<number>(binOf(latestArrival) + 1).fill(0);
  for (const { latest } of blocks) for (const time of latest) if (time >= 0) counts[binOf(time)]++;
  const edge = (bin: number) => Number((bin * width).toPrecision(10));
  return counts.map((count, bin) => ({ from: edge(bin), to: edge(bin + 1), count }));
}

/** Simulates each stuck-at fault, block after block, until a pattern detects it. */
export async function faultsOf(
  lowered: Lowered,
  tests: readonly FaultTests[],
  patterns: number,
  threads: Threads,
  progress?: (text: string) => void,
): Promise<FaultCoverage> {
  const patches = lowered.patches!.records;
  const detect = threads.open("faults", { network: lowered.network, patches });
  const firstPattern = new Int32Array(patches.length / 8).fill(-1);
  let remaining = firstPattern.map((_, patch) => patch);
  for (const { patternAt, ...block } of tests) {
    progress?.(`fault simulation: pattern ${patternAt(0, 0)} of ${patterns}`);
    const count = threads.count;
    await Promise.all(Array.from({ length: count }, async (_, share) => {
      const faults = remaining.filter((_, i) => (i >> 6) % count === share);
      const found = await detect({ block, faults });
      found.forEach((at, i) =>
        firstPattern[faults[i]] = at < 0 ? -1 : patternAt(at % LANES, Math.floor(at / LANES))
      );
    }));
    remaining = remaining.filter((patch) => firstPattern[patch] < 0);
  }
  return coverageOf(lowered, firstPattern, patterns);
}
