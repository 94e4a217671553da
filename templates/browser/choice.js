// @ts-check
/** Opens a trace with the signals that explain it. */
/** @import { ShownTrace } from "../../core/report/traces.ts" */
/** @import { ShownProperty } from "../../core/report/view/task.ts" */
/** @import { Recording, Track } from "./recording.js" */

const MOST_SIGNALS = 24;
const MOST_WORDS = 8;
/** The inner state of the checkers that concurrent assertions are lowered to. */
const GENERATED = /\.sva__[^.]*$/;

/** The clock, then the property's cone, then what the trace rests on. @param {Recording} recording @param {ShownTrace} trace @param {readonly ShownProperty[]} properties */
export function firstChoice(recording, trace, properties) {
  const { tracks } = recording;
  const lookUp = (/** @type {string} */ name) =>
    recording.find(name) ??
      tracks.filter((track) => track.kind === "memory" && track.name.startsWith(`${name}[`)).slice(
        0,
        MOST_WORDS,
      );
  const cone = properties.slice(0, 8).flatMap(({ cone = [] }) => cone.slice(0, MOST_SIGNALS)).flatMap(lookUp);
  const causes = [
    ...(trace.restsOn ?? []).map(({ signal }) => signal).slice(0, 4),
    ...(trace.inputsThatMatter ?? []).slice(0, 6),
  ];
  const ofKind = (/** @type {string} */ kind) =>
    tracks.filter((track) => track.kind === kind && track.path.length <= 2);
  const main = cone.length > 0 ? cone : [...ofKind("input"), ...ofKind("output"), ...ofKind("register")];
  const clocks = tracks.filter(({ clock }) => clock).sort((a, b) => a.path.length - b.path.length).slice(
    0,
    1,
  );
  const body = [...new Set(main.length > 0 ? main : tracks)].filter(({ clock, name }) =>
    !clock && !GENERATED.test(name)
  ).slice(
    0,
    MOST_SIGNALS,
  );
  return [...clocks, ...body, ...causes.flatMap(lookUp)];
}
