import { type Circuit, positionsOf } from "../graph/circuit.ts";
import { FaultKernel } from "../kernel/faults.ts";
import { checkWidth } from "./logic.ts";
import { lower, type Lowered } from "./lower.ts";
import { LANES, type Vectors } from "./vectors.ts";

/**
 * The coverage of the stuck-at-0 and stuck-at-1 faults on cell pins and ports. The fault list is not
 * collapsed.
 */
export interface FaultCoverage {
  /** How many faults there are. */
  readonly total: number;
  /** How many of them the patterns detect. */
  readonly detected: number;
  /** How many faults the first so many patterns detect, at up to 200 points. */
  readonly curve: { patterns: number; detected: number }[];
  /** Such as `U12/A1 stuck-at-0`. */
  readonly undetected: string[];
}

const CURVE_POINTS = 200;

/** Counts faults, given the first pattern that detects each patch, or -1. */
export function coverageOf(
  { sites, patches }: Lowered,
  firstPattern: Int32Array,
  patterns: number,
): FaultCoverage {
  const newlyDetected = new Int32Array(patterns);
  const undetected: string[] = [];
  patches!.ofFault.forEach((patch, fault) => {
    if (patch >= 0 && firstPattern[patch] >= 0) newlyDetected[firstPattern[patch]]++;
    else undetected.push(`${sites[fault >> 1]} stuck-at-${fault & 1}`);
  });
  // The curve is steepest at its start, so the points lie closer there.
  const curve = [{ patterns: 0, detected: 0 }];
  let detected = 0;
  newlyDetected.forEach((count, pattern) => {
    detected += count;
    const due = patterns * (curve.length / (CURVE_POINTS - 1)) ** 2;
    if (pattern + 1 >= Math.min(due, patterns)) curve.push({ patterns: pattern + 1, detected });
  });
  return { total: 2 * sites.length, detected, curve, undetected };
}

/**
 * Which stuck-at faults one clock cycle of these patterns shows at an output or a flip-flop.
 * Every flip-flop counts as clocked and observed, so faults on clock pins stay undetected.
 */
export function simulateFaults(circuit: Circuit, stimuli: Vectors): FaultCoverage {
  checkWidth(stimuli, positionsOf(circuit));
  const lowered = lower(circuit, "cycles", true);
  const { network, patches } = lowered;
  const kernel = new FaultKernel(network, patches!.records);
  const firstPattern = new Int32Array(patches!.records.length / 8).fill(-1);
  const observed = [new Int32Array(4 * network.positions).fill(-1)];
  const vectors = stimuli.to(4);
  let remaining = firstPattern.map((_, patch) => patch);
  for (let index = 0; index < vectors.blocks; index++) {
    const initial = vectors.block(index);
    const lanes = Math.min(LANES, vectors.length - index * LANES);
    const found = kernel.detect({
      lanes,
      initial,
      steps: [initial.subarray(0, 8 * network.firstState)],
      observed,
    }, remaining);
    found.forEach((lane, i) => firstPattern[remaining[i]] = lane < 0 ? -1 : index * LANES + lane);
    remaining = remaining.filter((_, i) => found[i] < 0);
  }
  return coverageOf(lowered, firstPattern, vectors.length);
}
