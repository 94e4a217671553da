import { InputError } from "../files/error.ts";
import { LIMITS } from "../files/limits.ts";
import type { TraceResult } from "../result/result.ts";
import { WIDEST } from "../trace/dump.ts";
import type { Signal, Waveform } from "../sim/waveform.ts";
import { type Download, storeDownloads } from "./downloads.ts";
import { withStateNames } from "./state_names.ts";
import type { Store } from "./store.ts";
import { TRACE_TITLES } from "./view/wording.ts";
import { type Entry, locate, sourceName, textOf } from "./workdir.ts";
import { readVcd } from "../trace/vcd_read.ts";
import { readFst } from "../trace/fst/read.ts";

/** A trace as the browser gets it. */
export interface ShownTrace extends Omit<TraceResult, "files"> {
  readonly title: string;
  /** The key of a `StoredWaveform`; absent when the work directory has none that can be read. */
  readonly wave?: string;
  readonly downloads: readonly Download[];
}

/** A signal of a long trace has no values of its own: they are entry `at` of the list under the key `block`. */
export type StoredSignal = Omit<Signal, "changes" | "values"> & Partial<Signal> & {
  block?: string;
  at?: number;
};

export interface StoredWaveform {
  readonly steps: number;
  readonly signals: readonly StoredSignal[];
}

/** A waveform above this size is split, so that the browser loads only the signals on show. */
const WHOLE_BYTES = 1 << 20;
const CHANGES_PER_BLOCK = 16_000;

/** Stores a trace's waveform and its downloads. */
export function storeTrace(entry: Entry, trace: TraceResult, store: Store): ShownTrace {
  const { files, ...facts } = trace;
  const { waveform, text } = readWaveform(entry, files);
  const downloads = storeDownloads(entry, trace, waveform, store);
  return {
    ...facts,
    title: TRACE_TITLES[trace.kind],
    restsOn: trace.restsOn?.map((cause) => ({
      ...cause,
      source: cause.source && { ...cause.source, file: sourceName(entry.result, cause.source.file) },
    })),
    wave: waveform &&
      store.text(text && text.length <= WHOLE_BYTES ? text : JSON.stringify(split(waveform, store))),
    downloads,
  };
}

/**
 * Reads the first of a trace's files that can be read. A damaged trace is left out, and the report is still
 * written.
 */
function readWaveform(
  entry: Entry,
  files: TraceResult["files"],
): { waveform?: Waveform; text?: string } {
  for (const format of ["wave", "vcd", "fst"]) {
    const found = files[format] === undefined ? undefined : locate(entry, files[format]);
    if (!found) continue;
    try {
      if (format === "wave") {
        const text = textOf(found);
        const waveform = JSON.parse(text) as Waveform;
        if (!isSound(waveform)) continue;
        return waveform.statesNamed ? { waveform, text } : { waveform: withStateNames(entry, waveform) };
      } else if (format === "vcd") {
        return { waveform: readVcd(textOf(found), found.path) };
      } else {
        return { waveform: readFst(Deno.readFileSync(found.path), found.path) };
      }
    } catch (error) {
      if (!(error instanceof SyntaxError || error instanceof InputError)) throw error;
    }
  }
  return {};
}

/**
 * Validates a waveform without zod, since a trace can hold millions of values and every run loads its traces.
 */
function isSound(waveform: Waveform | null): boolean {
  const within = (number: number, most: number) => Number.isInteger(number) && number >= 0 && number <= most;
  if (!waveform || !within(waveform.steps, 2 * LIMITS.depth) || !Array.isArray(waveform.signals)) {
    return false;
  }
  return waveform.signals.every((signal: Signal | null) => {
    if (!signal || ![signal.path, signal.changes, signal.values].every(Array.isArray)) return false;
    const { path, width, changes, values } = signal;
    return path.length > 0 && path.every((part) => typeof part === "string") && within(width, WIDEST) &&
      changes.length === values.length &&
      changes.every((step, index) => within(step, waveform.steps) && step > (changes[index - 1] ?? -1)) &&
      values.every((value) => typeof value === "string" && /^[\da-fxz]+$/.test(value));
  });
}

function split({ steps, signals }: Waveform, store: Store): StoredWaveform {
  const stored: StoredSignal[] = [];
  for (let start = 0, end = 0; start < signals.length; start = end) {
    for (let size = 0; end < signals.length && size < CHANGES_PER_BLOCK; end++) {
      size += signals[end].changes.length + 1;
    }
    const part = signals.slice(start, end);
    const block = store.text(JSON.stringify(part.map(({ changes, values }) => [changes, values])));
    part.forEach(({ changes: _changes, values: _values, ...signal }, at) =>
      stored.push({ ...signal, block, at })
    );
  }
  return { steps, signals: stored };
}
