/** Splits the tester's sequence of cycles into tests that can be simulated in parallel. */
import type { Patterns } from "../stil/read.ts";
import { type Cycle, type Shift, STREAM } from "../stil/tester.ts";
import { NOTHING } from "../stil/waveforms.ts";
import type { Fixture } from "./fixture.ts";

/** The cycles from one shift to the next. */
export interface Test {
  /** The pattern that its mismatches count against. */
  readonly pattern: number;
  /** When it holds several patterns, the one that each of its own cycles belongs to. */
  readonly patternOfCycle?: readonly number[];
  /** The cycle before it, which leaves the inputs at their first levels. */
  readonly before?: Cycle;
  /** Cycles that an earlier test compares, but which this one needs to run too. */
  readonly lead: readonly Cycle[];
  readonly load?: Shift;
  readonly cycles: readonly Cycle[];
  readonly unload?: Shift;
}

export interface TestSchedule {
  /** The cycles before the first shift. */
  readonly setup?: Test;
  readonly tests: readonly Test[];
  readonly patterns: number;
}

/** A pattern is a scan load with what follows, up to its unload.  */
export function scheduleTests({ patterns, lowered: { network } }: Fixture, limit = Infinity): TestSchedule {
  const { steps } = patterns;
  const shifts = [...steps.keys()].filter((index) => "body" in steps[index]);
  if (shifts.length === 0) {
    return scheduleWithoutScan(patterns, network.positions > network.firstState, limit);
  }

  const between = (from: number, to?: number) => steps.slice(from, to) as Cycle[];
  let loads = 0;
  const all = shifts.map((at, i): Test => {
    const load = steps[at] as Shift;
    if (load.loads) loads++;
    const before = steps[at - load.lead - 1];
    return {
      pattern: Math.max(0, loads - 1),
      before: before && "body" in before ? shiftCycles(before, before.length - 1).at(-1) : before,
      lead: between(at - load.lead, at),
      load,
      cycles: between(at + 1, shifts[i + 1]),
      unload: steps[shifts[i + 1]] as Shift | undefined,
    };
  });
  // The last unload may shift in new data that is never compared.
  if (!all[all.length - 1].cycles.some(compares)) all.pop();
  const tests = all.filter(({ pattern }) => pattern < limit);
  const setup = { pattern: 0, lead: [], cycles: between(0, shifts[0]), unload: steps[shifts[0]] as Shift };
  return { setup, tests, patterns: (tests.at(-1)?.pattern ?? 0) + 1 };
}

/**
 * Without scan, a pattern starts at each label, or else at each cycle. State carries over from one pattern to
 * the next.
 */
function scheduleWithoutScan({ steps, labelled }: Patterns, hasState: boolean, limit: number): TestSchedule {
  const starts = labelled.length > 0 ? labelled.with(0, 0) : [...steps.keys()];
  const tests = starts.slice(0, limit).map((start, pattern) => ({
    pattern,
    lead: steps.slice(Math.max(0, start - 1), start) as Cycle[],
    cycles: steps.slice(start, starts[pattern + 1]) as Cycle[],
  }));
  if (!hasState) return { tests, patterns: tests.length };
  const patternOfCycle = tests.flatMap(({ pattern, cycles }) => cycles.map(() => pattern));
  const whole = { pattern: 0, patternOfCycle, lead: [], cycles: tests.flatMap(({ cycles }) => cycles) };
  return { tests: [whole], patterns: tests.length };
}

/** The tester cycles of one iteration of a shift. */
export function shiftCycles({ body, streams }: Shift, iteration: number): Cycle[] {
  return body.map(({ waveforms, characters: template }) => {
    const characters = template.slice();
    streams.forEach((stream, signal) => {
      if (template[signal] === STREAM) characters[signal] = stream.charCodeAt(iteration);
    });
    return { waveforms, characters };
  });
}

/** Whether a cycle expects anything of any signal. */
export function compares({ waveforms, characters }: Cycle): boolean {
  const half = characters.length / 2;
  for (const codes of waveforms.expects) {
    for (let at = 0; codes && at < characters.length; at++) {
      if (codes[at % half * 128 + characters[at]] !== NOTHING) return true;
    }
  }
  return false;
}

/** The phase in which a cycle's first pulse starts, or `NOTHING`. */
export function firstPulse({ waveforms, characters }: Cycle): number {
  let first = NOTHING;
  for (let signal = 0; signal < characters.length / 2; signal++) {
    first = Math.min(first, waveforms.pulses[signal * 128 + characters[signal]]);
  }
  return first;
}
