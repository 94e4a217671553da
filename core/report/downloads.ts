import { basename } from "path";
import type { TraceResult } from "../result/result.ts";
import { fstBytes } from "../trace/fst/write.ts";
import { gtkwaveSave } from "../trace/gtkw.ts";
import type { Waveform } from "../sim/waveform.ts";
import type { Store } from "./store.ts";
import { type Entry, type Found, locate, textOf } from "./workdir.ts";
import { vcdText } from "../trace/vcd.ts";

/** A file that the waveform viewer offers. */
export interface Download {
  readonly label: string;
  readonly name: string;
  readonly key: string;
}

const LABELS: Readonly<Record<string, string>> = {
  vcd: "VCD",
  fst: "FST",
  gtkw: "GTKWave",
  yw: "Witness",
  testbench: "Test bench",
};
const MOST_SIGNALS = 40;

/** Stores a trace's files. A VCD, an FST or a GTKWave save file that it lacks is made from its waveform. */
export function storeDownloads(
  entry: Entry,
  trace: TraceResult,
  waveform: Waveform | undefined,
  store: Store,
): Download[] {
  const files = new Map<string, { name: string; content: Found | Uint8Array | string }>();
  const plain = (path: string) => basename(path).replace(/[^\w.-]/g, "_");
  for (const [format, path] of Object.entries(trace.files)) {
    const content = Object.hasOwn(LABELS, format) && locate(entry, path);
    if (content) files.set(format, { name: plain(path), content });
  }
  if (waveform) {
    const timing = { cycleWidth: cycleWidthOf(entry) };
    const make = (format: string, content: () => Uint8Array | string) => {
      if (!files.has(format)) {
        files.set(format, { name: `${plain(trace.name)}.${format}`, content: content() });
      }
    };
    make("vcd", () => vcdText(waveform, timing));
    make("fst", () => fstBytes(waveform, timing));
    const save = { ...timing, dumpFile: files.get("vcd")!.name, markerStep: trace.step };
    make("gtkw", () => gtkwaveSave(waveform, signalsOfInterest(entry, trace, waveform), save));
  }
  return Object.entries(LABELS).flatMap(([format, label]) => {
    const file = files.get(format);
    return file ? [{ label, name: file.name, key: store.file(file.name, file.content) }] : [];
  });
}

/** The time units in a step of the task's own VCDs, which the other files must match. */
function cycleWidthOf(entry: Entry): number {
  const config = locate(entry, "config.sby");
  return Number(config && /^\s*cycle_width\s+(\d+)/m.exec(textOf(config))?.[1]) || 10;
}

function signalsOfInterest({ result }: Entry, trace: TraceResult, { signals }: Waveform): string[] {
  const names = (wanted: typeof signals) => wanted.map(({ path }) => path.join("."));
  const cones = result.properties.filter((property) => property.trace === trace.name).flatMap(({ cone }) =>
    cone ?? []
  );
  const top = signals.filter(({ path }) => path.length <= 2);
  return [...names(top.filter(({ clock }) => clock)), ...cones.length > 0 ? cones : names(top)].slice(
    0,
    MOST_SIGNALS,
  );
}
