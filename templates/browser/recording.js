// @ts-check
/** @import { StoredSignal, StoredWaveform } from "../../core/report/traces.ts" */
import { loadJson } from "browser/parts.js";
import { changeAt, formatValue } from "browser/values.js";

/** @typedef {{ -readonly [K in keyof StoredSignal]: StoredSignal[K] } & { name: string, radix?: string }} Track */

/** A waveform, and what the views of it share: the cursor and the chosen signals. */
export class Recording {
  /** @type {Set<() => void>} */
  #listeners = new Set();
  /** @type {Set<string>} */
  #requested = new Set();
  #pending = false;
  cursor = 0;
  /** @type {Track[]} */
  chosen = [];

  /** @param {StoredWaveform} waveform */
  constructor({ steps, signals }) {
    this.steps = Math.max(1, steps);
    /** @type {Track[]} */
    this.tracks = signals.map((signal) => ({ ...signal, name: signal.path.join(".") }));
    this.byName = new Map(this.tracks.map((track) => [track.name, track]));
    this.top = signals[0]?.path[0] ?? "";
  }

  /** Finds a signal by its dotted name, with or without the top module. @param {string} name */
  find(name) {
    return this.byName.get(name) ?? this.byName.get(`${this.top}.${name}`);
  }

  /** The name without the top module. @param {Track} track */
  shortName({ name, path }) {
    return path.length > 1 && path[0] === this.top ? name.slice(this.top.length + 1) : name;
  }

  /** Calls a listener after anything has changed. @param {() => void} listener */
  watch(listener) {
    this.#listeners.add(listener);
  }

  changed() {
    if (this.#pending) return;
    this.#pending = true;
    queueMicrotask(() => {
      this.#pending = false;
      for (const listener of this.#listeners) listener();
    });
  }

  /** @param {number} step */
  moveTo(step) {
    this.cursor = Math.max(0, Math.min(this.steps - 1, Math.floor(step) || 0));
    this.changed();
  }

  /** @param {readonly Track[]} tracks */
  choose(tracks) {
    this.chosen = [...new Set(tracks)];
    this.changed();
  }

  /**
   * The step whose values explain a property at the cursor. A clocked one fails on those that it sampled before.
   * @param {{ step?: number, sampledStep?: number }} [property]
   */
  stepFor(property) {
    return (this.cursor === property?.step ? property.sampledStep : undefined) ?? this.cursor;
  }

  /** Whether a signal's values are here. If not, they are fetched and the listeners are told. @param {Track} track */
  has(track) {
    const { block } = track;
    if (block === undefined || track.changes) return true;
    if (!this.#requested.has(block)) {
      this.#requested.add(block);
      loadJson(block).then((/** @type {[number[], string[]][]} */ lists) => {
        for (const track of this.tracks) {
          if (track.block === block) [track.changes, track.values] = lists[track.at ?? 0];
        }
        this.changed();
      });
    }
    return false;
  }

  /** A signal's value as text. @param {Track} track @param {number} [step] */
  valueOf(track, step = this.cursor) {
    if (track.clock) return track.clock === "posedge" ? "↑" : "↓";
    if (!this.has(track)) return "…";
    const hex = track.values?.[changeAt(track.changes ?? [], step)];
    return hex === undefined ? "x" : formatValue(hex, track, track.radix);
  }
}
