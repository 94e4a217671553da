// @ts-check
/** @import { ShownTrace } from "../../core/report/traces.ts" */
/** @import { Marker } from "./lanes.js" */
/** @import { Recording } from "./recording.js" */
import { button, h, icon, isTyping } from "browser/dom.js";
import { downloadLink } from "browser/parts.js";
import { signalPicker } from "browser/picker.js";
import { changeAt, radixesOf } from "browser/values.js";
import { WaveSheet } from "browser/wave_sheet.js";

const RADIX_TITLES = {
  "": "Auto",
  dec: "Decimal",
  signed: "Signed",
  hex: "Hex",
  bin: "Binary",
  ascii: "ASCII",
};
const MOST_PRINTS = 2000;

/**
 * The waveform viewer. The first marker is the step of interest.
 * @param {Recording} recording @param {ShownTrace} trace @param {readonly Marker[]} markers
 * @param {AbortSignal} leaving
 */
export function waveformViewer(recording, trace, markers, leaving) {
  const matter = trace.inputsThatMatter &&
    new Set(trace.inputsThatMatter.map((name) => recording.find(name)));
  const sheet = new WaveSheet(recording, {
    markers,
    printing: [...new Set((trace.prints ?? []).map(({ step }) => step))],
    isQuiet: (track) =>
      Boolean(
        matter && track.kind === "input" && track.path.length <= 2 && !track.clock && !matter.has(track),
      ),
  });
  const picker = signalPicker(recording);
  const toggle = h(
    "button",
    { type: "button", onclick: () => showPicker(Boolean(picker.hidden)) },
    "Signals",
  );
  const showPicker = (/** @type {boolean} */ shown) => {
    picker.hidden = !shown;
    toggle.setAttribute("aria-expanded", `${shown}`);
  };
  showPicker(innerWidth >= 1100);
  requestAnimationFrame(() => recording.changed());
  addEventListener("keydown", (event) => {
    if (isTyping(event)) return;
    if (event.key === "/") showPicker(true);
    else if (handleKey(event, sheet, markers[0]?.step)) event.preventDefault();
  }, { signal: leaving, capture: true });
  return h(
    "section",
    { class: "card waves", "aria-label": trace.title },
    h(
      "div",
      { class: "toolbar" },
      toggle,
      controls(sheet),
      markerButtons(recording, markers),
      downloads(trace),
    ),
    h("div", { class: "wave-body" }, picker, sheet.element),
    prints(recording, trace),
  );
}

/** @param {WaveSheet} sheet */
function controls(sheet) {
  const { recording } = sheet;
  const step = h("input", { type: "number", min: 0, max: recording.steps - 1, "aria-label": "Step" });
  step.style.width = `${`${recording.steps}`.length + 3}ch`;
  step.oninput = () => step.value !== "" && recording.moveTo(Number(step.value));
  recording.watch(() => step.value = `${recording.cursor}`);
  const options = Object.entries(RADIX_TITLES).map(([value, title]) => h("option", { value }, title));
  const radix = h("select", { "aria-label": "Radix", title: "Radix of every signal" }, options);
  radix.onchange = () => {
    for (const track of recording.tracks) track.radix = radixesOf(track).find((name) => name === radix.value);
    recording.changed();
  };
  return [
    h(
      "span",
      { class: "joined" },
      button("Previous step", "‹", () => recording.moveTo(recording.cursor - 1)),
      h("label", {}, "Step", step),
      button("Next step", "›", () => recording.moveTo(recording.cursor + 1)),
    ),
    h(
      "span",
      { class: "joined" },
      button("Zoom out", "−", () => sheet.zoomBy(1 / 1.6)),
      button("Fit the whole trace", "Fit", () => sheet.zoomBy(0)),
      button("Zoom in", "+", () => sheet.zoomBy(1.6)),
    ),
    radix,
  ];
}

/** They explain the marks in the ruler, and lead to them. @param {Recording} recording @param {readonly Marker[]} markers */
function markerButtons(recording, markers) {
  return markers.toSorted((a, b) => a.step - b.step).map(({ step, tone, glyph, text }) =>
    h(
      "button",
      { type: "button", class: `marker ${tone}`, onclick: () => recording.moveTo(step) },
      h("span", { "aria-hidden": "true" }, glyph),
      text,
    )
  );
}

/** @param {ShownTrace} trace */
export function downloads(trace) {
  return h(
    "span",
    { class: "downloads" },
    trace.downloads.length > 0 && icon("download"),
    trace.downloads.map(downloadLink),
  );
}

/** @param {Recording} recording @param {ShownTrace} trace */
function prints(recording, { prints = [] }) {
  if (prints.length === 0) return undefined;
  const shown = prints.slice(-MOST_PRINTS);
  const lines = shown.map(({ step, text }) =>
    h(
      "button",
      { type: "button", onclick: () => recording.moveTo(step) },
      h("span", {}, `step ${step}`),
      h("samp", {}, text.replace(/\n$/, "")),
    )
  );
  const list = h("div", { class: "prints" }, lines);
  recording.watch(() => {
    lines.forEach((line, index) => line.classList.toggle("current", shown[index].step === recording.cursor));
    const latest = lines[shown.findLastIndex(({ step }) => step <= recording.cursor)];
    if (latest) {
      list.scrollTop = Math.max(
        latest.offsetTop + latest.offsetHeight - list.clientHeight,
        Math.min(latest.offsetTop, list.scrollTop),
      );
    }
  });
  const count = shown.length < prints.length ? `the last ${shown.length} of ${prints.length}` : prints.length;
  return h("details", { open: true }, h("summary", {}, "$display output ", h("small", {}, count)), list);
}

/** @param {KeyboardEvent} event @param {WaveSheet} sheet @param {number | undefined} focus @returns {boolean} Whether it was ours. */
function handleKey({ key, shiftKey, altKey, target }, sheet, focus) {
  const { recording, selected } = sheet;
  const { cursor, chosen } = recording;
  const move = (/** @type {number} */ way) =>
    recording.moveTo(
      shiftKey && selected?.changes ? nextChange(selected.changes, cursor, way) : cursor + way,
    );
  const index = selected ? chosen.indexOf(selected) : -1;
  const step = (/** @type {number} */ way) => {
    const next = chosen[Math.max(0, Math.min(chosen.length - 1, index + way))];
    if (altKey && selected && index >= 0) {
      recording.choose(chosen.with(index, next).with(chosen.indexOf(next), selected));
    }
    sheet.select(altKey ? selected : next);
  };
  /** @type {Record<string, () => unknown>} */
  const anywhere = {
    ArrowLeft: () => move(-1),
    ArrowRight: () => move(1),
    "+": () => sheet.zoomBy(1.6),
    "=": () => sheet.zoomBy(1.6),
    "-": () => sheet.zoomBy(1 / 1.6),
    "0": () => sheet.zoomBy(0),
    f: () => recording.moveTo(focus ?? cursor),
    r: () => selected && sheet.nextRadix(selected),
  };
  /** @type {Record<string, () => unknown>} */
  const inSheet = {
    Home: () => recording.moveTo(0),
    End: () => recording.moveTo(Infinity),
    ArrowUp: () => step(-1),
    ArrowDown: () => step(1),
    Delete: () => {
      recording.choose(chosen.filter((track) => track !== selected));
      sheet.select(chosen[index + 1] ?? chosen[index - 1]);
    },
  };
  const action = (altKey ? undefined : anywhere[key]) ??
    (sheet.element.contains(/** @type {Node} */ (target)) ? inSheet[key] : undefined);
  action?.();
  return action !== undefined;
}

/** @param {readonly number[]} changes @param {number} step @param {number} way */
function nextChange(changes, step, way) {
  return changes[way > 0 ? changeAt(changes, step) + 1 : changeAt(changes, step - 1)] ?? step;
}
