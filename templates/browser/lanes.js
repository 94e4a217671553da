// @ts-check
/** Draws the part of a waveform that is in view. */
/** @import { Track } from "./recording.js" */
import { svg } from "browser/dom.js";
import { changeAt, formatValue } from "browser/values.js";

/** @typedef {{ zoom: number, offset: number, width: number, steps: number }} View Pixels a step, scrolled and in sight. */
/** @typedef {{ step: number, last?: number, tone: string, glyph: string, text: string }} Marker */

export const ROW = 26;
const [HIGH, LOW, MIDDLE] = [5.5, 20.5, 13];
const CHARACTER = 7.3;

/** @param {View} view @param {number} step */
function x({ zoom, offset, width }, step) {
  return Math.max(-10, Math.min(width + 10, Math.round(step * zoom - offset)));
}

/** The first step in sight, and the one after the last. @param {View} view */
function visible({ zoom, offset, width, steps }) {
  return [Math.max(0, Math.floor(offset / zoom)), Math.min(steps, Math.ceil((offset + width) / zoom))];
}

/** @param {Track} track @param {View} view @returns {SVGElement[]} */
export function drawLane(track, view) {
  if (track.clock) return drawClock(track, view);
  const { changes = [], values = [] } = track;
  const [first, end] = visible(view);
  const isBit = track.width === 1 && !track.names;
  let [line, fill, dense] = ["", "", ""];
  const labels = [];
  for (
    let index = Math.max(0, changeAt(changes, first));
    index < changes.length && changes[index] < end;
    index++
  ) {
    const [left, right] = [x(view, changes[index]), x(view, changes[index + 1] ?? view.steps)];
    if (right - left < 3 && index + 1 < changes.length) {
      // Changes closer than the eye can part are one solid block.
      index = Math.max(index, changeAt(changes, (left + 3 + view.offset) / view.zoom) - 1);
      dense += `M${left} ${HIGH}H${x(view, changes[index + 1])}V${LOW}H${left}z`;
    } else if (isBit) {
      const [level, other] = values[index] === "0"
        ? [LOW, HIGH]
        : [values[index] === "1" ? HIGH : MIDDLE, LOW];
      line += `M${left + 0.5} ${index === 0 ? level : other}V${level}H${right + 0.5}`;
      if (level === HIGH) fill += `M${left} ${HIGH}H${right}V${LOW}H${left}z`;
    } else {
      const slant = Math.min(3, (right - left) / 2);
      const shape = `M${left} ${MIDDLE}L${left + slant} ${HIGH}H${right - slant}L${right} ${MIDDLE}L${
        right - slant
      } ${LOW}H${left + slant}z`;
      line += shape;
      if (values[index] !== "0") fill += shape;
      const [from, to] = [Math.max(left, 0), Math.min(right, view.width)];
      const room = Math.floor((to - from - 6) / CHARACTER);
      const text = room < 1 ? "" : formatValue(values[index], track, track.radix);
      const fitted = shortened(text, room);
      // A label stands in the first step of its value, clear of the lines between steps.
      const span = Math.min(to - from, Math.max(view.zoom, fitted.length * CHARACTER + 12));
      if (fitted) labels.push(svg("text", { x: from + span / 2, y: 17 }, fitted));
    }
  }
  return [path("fill", fill), path("dense", dense), path("line", line), ...labels];
}

/** A name keeps its start, and a number its low digits, which are those that change. @param {string} text @param {number} room */
function shortened(text, room) {
  if (text.length <= room) return text;
  if (room < 2) return "";
  return /^\d/.test(text) ? `…${text.slice(1 - room)}` : `${text.slice(0, room - 1)}…`;
}

/** @param {Track} track @param {View} view */
function drawClock(track, view) {
  const [first, end] = visible(view);
  if (view.zoom < 5) {
    return [path("dense", `M${x(view, first)} ${HIGH}H${x(view, end)}V${LOW}H${x(view, first)}z`)];
  }
  const [after, before] = track.clock === "posedge" ? [HIGH, LOW] : [LOW, HIGH];
  let line = "";
  for (let step = first; step < end; step++) {
    line += `M${x(view, step) + 0.5} ${before}V${after}H${x(view, step + 0.5) + 0.5}V${before}H${
      x(view, step + 1) + 0.5
    }`;
  }
  return [path("line", line)];
}

/** @param {string} name @param {string} d */
function path(name, d) {
  return svg("path", { class: name, d });
}

/** The steps that get a number and a grid line. @param {View} view */
function numbered(view) {
  const least = (`${view.steps}`.length * CHARACTER + 12) / view.zoom;
  const power = 10 ** Math.max(0, Math.floor(Math.log10(least)));
  const every = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const [first, end] = visible(view);
  const steps = [];
  for (let step = Math.ceil(first / every) * every; step < end; step += every) steps.push(step);
  return steps;
}

/** @param {View} view @param {string} name @param {number} first @param {number} last */
function band(view, name, first, last = first) {
  const left = x(view, first);
  return svg("rect", {
    class: name,
    x: left,
    y: -2,
    width: Math.max(2, x(view, last + 1) - left),
    height: "200%",
  });
}

/** The grid, the marked steps and the cursor, behind the lanes. @param {View} view @param {readonly Marker[]} markers @param {number} cursor */
export function drawBackdrop(view, markers, cursor) {
  return [
    path("grid", numbered(view).map((step) => `M${x(view, step) + 0.5} 0v99999`).join("")),
    ...markers.map(({ step, last, tone }) => band(view, `band ${tone}`, step, last)),
    band(view, "cursor", cursor),
  ];
}

/**
 * Step numbers, with the markers above them and a dot for each step that prints.
 * @param {View} view @param {readonly Marker[]} markers @param {number} cursor @param {readonly number[]} printing
 */
export function drawRuler(view, markers, cursor, printing) {
  const centre = (/** @type {number} */ step) => (step + 0.5) * view.zoom - view.offset;
  const width = `${cursor}`.length * CHARACTER + 10;
  const inSight = centre(cursor) > -view.zoom && centre(cursor) < view.width + view.zoom;
  const at = inSight ? Math.max(width / 2, Math.min(view.width - width / 2, centre(cursor))) : -99;
  const [first, end] = visible(view);
  return [
    ...markers.map(({ step, last, tone }) => band(view, `band ${tone}`, step, last)),
    ...numbered(view).filter((step) =>
      Math.abs(centre(step) - at) >= Math.min(width + 4, Math.max(width, view.zoom - 1))
    )
      .map((step) => svg("text", { x: Math.max(centre(step), step ? -99 : 5 - view.offset), y: 31 }, step)),
    path(
      "prints",
      printing.filter((step) => step >= first && step < end).map((step) => `M${centre(step)} 37.5h0`).join(
        "",
      ),
    ),
    ...[...new Set(markers.map(({ step }) => step))].map((step) =>
      svg(
        "text",
        { class: "flag", x: Math.min(centre(step), step < end ? view.width - 7 : Infinity), y: 13 },
        markers.filter((marker) => marker.step === step).map(({ tone, glyph }) =>
          svg("tspan", { class: tone }, glyph)
        ),
      )
    ),
    svg("rect", { class: "thumb", x: at - width / 2, y: 19, width, height: 16, rx: 4 }),
    svg("text", { class: "thumb", x: at, y: 31 }, cursor),
  ];
}
