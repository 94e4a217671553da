import { dumpName, scopedPath, shownRange, STEP_COUNTER, type Timing } from "./dump.ts";
import type { Signal, Waveform } from "../sim/waveform.ts";

/** GTKWave's display flags, in hexadecimal as its save files have them. */
const [BINARY, HEXADECIMAL, DECIMAL, SIGNED] = ["@28", "@22", "@24", "@420"];

/** About how many pixels wide GTKWave's wave area starts. */
const PIXELS = 450;

export interface SaveOptions extends Timing {
  /** The VCD or FST file, relative to the save file or absolute. */
  readonly dumpFile: string;
  readonly markerStep?: number;
}

/** A GTKWave save file that shows the step counter and the signals with these dotted names, in that order. */
export function gtkwaveSave(waveform: Waveform, signals: readonly string[], options: SaveOptions): string {
  const { dumpFile, markerStep, cycleWidth } = options;
  const byName = new Map(waveform.signals.map((signal) => [signal.path.join("."), signal]));
  // At zoom -z, 200 pixels hold 2^z time units.
  const zoom = -Math.max(0, Math.log2(waveform.steps * cycleWidth * 200 / PIXELS));
  const marker = markerStep === undefined ? -1 : markerStep * cycleWidth;
  return [
    `[dumpfile] "${dumpFile.replace(/[\r\n]/g, " ")}"`,
    "[timestart] 0",
    `*${zoom.toFixed(6)} ${marker}${" -1".repeat(26)}`,
    DECIMAL,
    STEP_COUNTER,
    ...[...new Set(signals)].flatMap((name) => byName.has(name) ? entry(byName.get(name)!) : []),
    "",
  ].join("\n");
}

function entry(signal: Signal): string[] {
  const range = shownRange(signal);
  const bits = !range ? "" : range[0] === range[1] ? `[${range[0]}]` : `[${range[0]}:${range[1]}]`;
  const format = signal.width === 1 ? BINARY : signal.signed ? SIGNED : HEXADECIMAL;
  return [format, scopedPath(signal.path).map(dumpName).join(".") + bits];
}
