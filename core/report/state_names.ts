import type { Signal, Waveform } from "../sim/waveform.ts";
import { type StateFinder, stateFinder } from "../verilog/state_names.ts";
import { type Entry, locateSource, textOf } from "./workdir.ts";

/** Adds the names of states to a stored waveform that lacks them, from the sources in its work directory. */
export function withStateNames(entry: Entry, waveform: Waveform): Waveform {
  const finders = new Map<string, StateFinder>();
  function named(signal: Signal): Signal {
    const { source, path } = signal;
    if (signal.names || typeof source?.file !== "string") return signal;
    if (!finders.has(source.file)) {
      const found = locateSource(entry, source.file);
      finders.set(source.file, stateFinder(found ? textOf(found) : ""));
    }
    return { ...signal, names: finders.get(source.file)!(source.line, path.at(-1)!) };
  }
  return { ...waveform, signals: waveform.signals.map(named) };
}
