/** Turns a dump back into steps. */
import { type Dump, extended, type History, STEP_COUNTER, type Variable } from "./dump.ts";
import type { Signal, Waveform } from "../sim/waveform.ts";

const NOT_BITS = /^(event|real|real_parameter|realtime|shortreal|string)$/;

/** Half of the step that Yosys's tools use unless told otherwise. */
const USUAL_HALF_STEP = 5;

/** Reals, strings and events are left out. Unknown bits make a hexadecimal digit `x` or `z`. */
export function waveformOf(dump: Dump): Waveform {
  const counter = dump.variables.find(({ path }) => path.length === 1 && path[0] === STEP_COUNTER);
  const variables = dump.variables.filter((variable) =>
    variable !== counter && !NOT_BITS.test(variable.type)
  );
  const histories = new Map(variables.map(({ history }) => [history, withoutRepeats(history)]));
  const starts = counter
    ? countedStarts(counter.history, dump)
    : guessedStarts([...histories.values()], dump);
  const sampled = new Map([...histories].map(([history, changes]) => [history, sample(changes, starts)]));
  return {
    steps: starts.length,
    signals: variables.map((variable) => ({ ...declaration(variable), ...sampled.get(variable.history)! })),
  };
}

function declaration({ path, type, direction, range, history: { width } }: Variable) {
  const word = type === "reg" && /\[-?\d+\]$/.test(path.at(-1)!) || /<[\da-f]+>$/.test(path.at(-1)!);
  const kind: Signal["kind"] = direction ?? (word ? "memory" : type === "reg" ? "register" : "wire");
  return { path, width, kind, ...range && (range[0] !== width - 1 || range[1] !== 0) ? { range } : {} };
}

/** The last value at each time, where that differs from the one before. */
function withoutRepeats({ width, times, values }: History): History {
  const kept = { width, times: [] as number[], values: [] as string[] };
  for (const [index, time] of times.entries()) {
    if (times[index + 1] === time) continue;
    const value = hexOf(values[index], width);
    if (value === kept.values.at(-1)) continue;
    kept.times.push(time);
    kept.values.push(value);
  }
  return kept;
}

/** The start times of the steps, from the step counter. Its last change only marks the end of the dump. */
function countedStarts({ times }: History, dump: Dump): readonly number[] {
  return times.length > 1 && times.at(-1) === dump.times.at(-1) ? times.slice(0, -1) : times;
}

/**
 * Guesses the start times of the steps. `yosys sim` writes a time stamp for each step, one in the middle of
 * each step if there are clocks, and one at the end.
 */
function guessedStarts(histories: readonly History[], { times }: Dump): readonly number[] {
  const endsIdle = times.length > 1 && histories.every((history) => history.times.at(-1) !== times.at(-1));
  const stamps = endsIdle ? times.slice(0, -1) : times;
  const isClock = (history: History) => history.width === 1 && history.times.length === stamps.length;
  const gap = stamps[1] - stamps[0];
  if (stamps.length < 2 || gap === 2 * USUAL_HALF_STEP || !histories.some(isClock)) return stamps;
  const evens = stamps.filter((_, index) => index % 2 === 0);
  const even = new Set(evens);
  const quietBetween = histories.every((history) =>
    isClock(history) || history.times.every((at) => even.has(at))
  );
  return quietBetween || gap === USUAL_HALF_STEP ? evens : stamps;
}

function sample(history: History, starts: readonly number[]): Pick<Signal, "changes" | "values" | "clock"> {
  const { width, times } = history;
  const midway = (start: number, step: number) =>
    times[2 * step] === start && times[2 * step + 1] !== undefined;
  if (width === 1 && starts.length > 0 && starts.every(midway) && /^[01]$/.test(history.values[0])) {
    return { clock: history.values[0] === "1" ? "posedge" : "negedge", changes: [], values: [] };
  }
  const [changes, values]: [number[], string[]] = [[], []];
  let next = 0;
  for (let step = 0; step < starts.length && (step === 0 || next < times.length); step++) {
    while (times[next] <= starts[step]) next++;
    const value = next === 0 ? "x" : history.values[next - 1];
    if (value === values.at(-1)) continue;
    changes.push(step);
    values.push(value);
  }
  return { changes, values };
}

function hexOf(digits: string, width: number): string {
  if (/^[01]+$/.test(digits)) {
    const kept = digits.slice(-width);
    return (kept.length <= 52 ? parseInt(kept, 2) : BigInt(`0b${kept}`)).toString(16);
  }
  if (/^z+$/.test(digits)) return "z";
  if (!/[01]/.test(digits)) return "x";
  const nibbles = extended(digits, width).padStart(Math.ceil(width / 4) * 4, "0").match(/.{4}/g)!;
  const digit = (bits: string) => /^[01]+$/.test(bits) ? hexOf(bits, 4) : /^0*z+$/.test(bits) ? "z" : "x";
  // A leading x or z would be extended over all the upper bits, so one zero is kept in front of it.
  return nibbles.map(digit).join("").replace(/^0+(?=[^xz])/, "");
}
