import { warning } from "../../result/warnings.ts";
import { InputError } from "../../files/error.ts";
import type { Warning } from "../../result/result.ts";
import type { Circuit } from "../graph/circuit.ts";
import { bytesPerStep } from "../kernel/faults.ts";
import { Threads } from "../kernel/threads.ts";
import type { Delays } from "../read/sdf.ts";
import type { CaptureOptions } from "../sim/capture.ts";
import { lower } from "../sim/lower.ts";
import { type Network, nodeCount } from "../sim/network.ts";
import { type Logic, Vectors } from "../sim/vectors.ts";
import type { Patterns } from "../stil/read.ts";
import { activityOf, faultsOf, timingOf } from "./analyses.ts";
import { delayWarnings, fixtureWarnings, timingWarnings } from "./warnings.ts";
import { fixtureFor } from "./fixture.ts";
import { replayTests } from "./replay.ts";
import type { PatternReport } from "../../result/patterns.ts";
import { scheduleTests } from "./tests.ts";

/** How to replay patterns. */
export interface CheckOptions {
  /** 4 by default. With 2, unknown values are 0. With 8, transitions and hazards are counted too. */
  readonly logic?: Logic;
  /** Replay only the first so many patterns. */
  readonly maxPatterns?: number;
  /** Simulate each pattern's last cycle with these delays. */
  readonly delays?: Delays;
  /** When that cycle's values are captured. */
  readonly capture?: CaptureOptions;
  /** Find the stuck-at fault coverage. */
  readonly faults?: boolean;
  /** Simulate every cycle of every shift, where plain chains would be loaded and unloaded in one step. */
  readonly serial?: boolean;
  /** Aborting it ends the replay. */
  readonly signal?: AbortSignal;
}

/** What a replay of patterns found, as `result.json` holds it. */
export interface PatternCheck extends PatternReport {
  /** What was compared, and the mismatches. */
  readonly patterns: NonNullable<PatternReport["patterns"]>;
  /** Warnings about the result. */
  readonly warnings: Warning[];
  /** Further facts about the result, which do not call it into question. */
  readonly notes: string[];
}

/** What a task provides to the check: its own threads, and callbacks for progress. */
export interface Driver {
  readonly threads: Threads;
  /** Called before work that more threads would shorten. */
  addThreads(total: number): void;
  progress?(text: string): void;
  /** Called with what is known, before each long analysis. */
  interim?(check: PatternCheck): void;
}

const MOST_FAULT_BYTES = 1.5 * 2 ** 30;

/** Replays STIL patterns on a circuit, on worker threads, and compares every expected value. */
export async function checkPatterns(
  circuit: Circuit,
  patterns: Patterns,
  options: CheckOptions = {},
): Promise<PatternCheck> {
  using threads = new Threads(options.signal);
  const addThreads = (total: number) => {
    for (let count = threads.count; count < total; count++) threads.add();
  };
  return await checkWith(circuit, patterns, options, { threads, addThreads });
}

/**
 * The cycle that each pattern captures, as vectors for the simulators. `tests` has the inputs and the state before
 * the last clock pulse, `transitions` how they came about in the cycle before, and `responses` what is expected.
 */
export async function patternVectors(
  circuit: Circuit,
  patterns: Patterns,
): Promise<{ tests: Vectors; transitions: Vectors; responses: Vectors }> {
  using threads = new Threads();
  const fixture = fixtureFor(circuit, lower(circuit, "edges"), patterns);
  const { launches } = await replayTests(fixture, scheduleTests(fixture), threads, {
    logic: 4,
    launches: true,
    faults: false,
  });
  const { before, after, expected } = launches!;
  return { tests: after, transitions: Vectors.transition(before, after), responses: expected };
}

/**
 * How many threads to use. Each needs its own copy of the waveforms, which is not worthwhile for a small
 * circuit.
 */
function usefulThreads(network: Network): number {
  return Math.min(8, navigator.hardwareConcurrency, Math.ceil(nodeCount(network) / 16_000));
}

export async function checkWith(
  circuit: Circuit,
  reading: Patterns | Promise<Patterns>,
  options: CheckOptions,
  driver: Driver,
): Promise<PatternCheck> {
  const { logic = 4, delays, faults = false, serial } = options;
  const { threads, progress } = driver;
  if (options.capture?.time !== undefined && !delays) throw new InputError("a capture time needs delays");
  const lowered = lower(circuit, "edges", faults);
  const patterns = await reading;
  const fixture = fixtureFor(circuit, lowered, patterns);
  const { network } = fixture.lowered;
  const schedule = scheduleTests(fixture, options.maxPatterns);
  if (delays || faults) driver.addThreads(usefulThreads(network));

  const settings = {
    logic: logic === 2 ? 2 : 4,
    launches: logic === 8 || delays !== undefined,
    faults,
    serial,
    progress,
  } as const;
  const { tally, launches, faultTests, serialBecause } = await replayTests(
    fixture,
    schedule,
    threads,
    settings,
  );
  if (tally.compared === 0) {
    const hint = "A pattern needs an expected value, such as H or L, on an output or a scan output.";
    throw new InputError(
      `the ${schedule.patterns} patterns replayed compare nothing`,
      { file: patterns.file },
      hint,
    );
  }

  const warnings = [...fixtureWarnings(circuit, fixture), ...delays ? delayWarnings(circuit, delays) : []];
  const notes = serialBecause && !serial
    ? [`Every shift cycle was simulated, because ${serialBecause}.`]
    : [];
  if (logic === 2) notes.push("Two-valued logic takes every unknown value as 0.");
  if (delays?.estimated) {
    notes.push("Some delays lack the chosen corner, and were estimated from the others.");
  }
  const activity = logic === 8 ? await activityOf(circuit, launches!, threads) : undefined;
  let timing: PatternCheck["timing"];
  const soFar = (): PatternCheck => {
    const { failing, mismatches, compared } = tally;
    const summary = {
      total: schedule.patterns,
      matched: schedule.patterns - failing.length,
      failing,
      mismatches,
      compared,
      activity,
    };
    return { patterns: summary, timing, warnings, notes };
  };

  if (delays) {
    driver.interim?.(soFar());
    progress?.("timing simulation");
    timing = await timingOf(circuit, delays, launches!, options.capture ?? {}, threads, tally);
    warnings.push(...timingWarnings(timing));
  }
  if (!faults) return soFar();
  if (faultTests.some(({ steps }) => steps.length * bytesPerStep(network) > MOST_FAULT_BYTES)) {
    warnings.push(
      warning("faults-skipped", "faults were not simulated: the patterns have too many cycles in a row"),
    );
    return soFar();
  }
  driver.interim?.(soFar());
  return {
    ...soFar(),
    faults: await faultsOf(fixture.lowered, faultTests, schedule.patterns, threads, progress),
  };
}
