// @ts-check
/** @import { Marker, View } from "./lanes.js" */
/** @import { Recording, Track } from "./recording.js" */
import { button, h, svg } from "browser/dom.js";
import { drawBackdrop, drawLane, drawRuler, ROW } from "browser/lanes.js";
import { range } from "browser/picker.js";
import { radixesOf } from "browser/values.js";

/** @typedef {{ element: HTMLElement, value: HTMLElement, radix: HTMLElement, lane: SVGElement }} Row */
/** @typedef {{ markers: readonly Marker[], printing: readonly number[], isQuiet: (track: Track) => boolean }} Annotations */

const MOST_ZOOM = 240;
/** Browsers cannot scroll much further. */
const MOST_PIXELS = 1.5e7;

/** The scrolling rows of a waveform. Only what is in sight is drawn, or even loaded. */
export class WaveSheet {
  /** @type {Map<Track, Row>} */
  #rows = new Map();
  /** @type {readonly Track[]} */
  #listed = [];
  /** Pixels a step; undefined until the sheet has a size. @type {number | undefined} */
  #zoom;
  #cursor = -1;
  /** @type {Track | undefined} */
  selected;

  #ruler = svg("svg", { class: "ruler", "aria-hidden": "true" });
  #backdrop = svg("svg", { class: "backdrop", "aria-hidden": "true" });
  #corner = h("div", { class: "label" }, h("span", {}, "Signal"), h("span", {}, "Value"));
  #list = h("div", { class: "wave-rows" });
  #pinned = h(
    "div",
    { class: "pinned" },
    h("div", { class: "wave-head" }, this.#corner, this.#ruler),
    this.#list,
  );
  #extent = h("div", {}, this.#pinned);
  element = h("div", { class: "sheet", tabindex: 0, role: "group", "aria-label": "Waveform" }, this.#extent);

  /** @param {Recording} recording @param {Annotations} annotations */
  constructor(recording, annotations) {
    this.recording = recording;
    this.annotations = annotations;
    recording.watch(() => this.draw());
    new ResizeObserver(() => requestAnimationFrame(() => this.draw())).observe(this.element);
    this.element.addEventListener("scroll", () => this.draw());
    this.element.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-Math.max(-50, Math.min(50, event.deltaY)) / 200), this.#stepAt(event));
    }, { passive: false });
    const point = (/** @type {MouseEvent} */ event) => {
      if (/** @type {Element} */ (event.target).closest("svg")) recording.moveTo(this.#stepAt(event));
    };
    this.element.addEventListener("click", point);
    this.element.addEventListener("mousemove", (event) => event.buttons === 1 && point(event));
  }

  /** @returns {View} */
  get #view() {
    const width = Math.max(40, this.element.clientWidth - this.#corner.offsetWidth);
    const { steps } = this.recording;
    const zoom = Math.max(this.#zoom ?? 28, Math.min(width / steps, MOST_ZOOM));
    return { zoom, width, steps, offset: this.element.scrollLeft };
  }

  /** @param {MouseEvent} event */
  #stepAt(event) {
    const { offset, zoom } = this.#view;
    return (event.clientX - this.#ruler.getBoundingClientRect().left + offset) / zoom;
  }

  /** Zooms about a step; a factor of 0 fits the whole trace. @param {number} factor @param {number} [about] */
  zoomBy(factor, about = this.recording.cursor + 0.5) {
    const { zoom, offset, steps } = this.#view;
    this.#zoom = Math.min(zoom * factor, MOST_ZOOM, MOST_PIXELS / steps);
    this.#resize();
    this.element.scrollLeft = about * this.#view.zoom - (about * zoom - offset);
    this.draw();
  }

  /** @param {Track} track */
  nextRadix(track) {
    const radixes = radixesOf(track);
    track.radix = radixes[(radixes.indexOf(track.radix ?? radixes[0]) + 1) % radixes.length];
    this.recording.changed();
  }

  /** @param {Track | undefined} track */
  select(track) {
    this.selected = track;
    this.draw();
    const top = this.recording.chosen.findIndex((other) => other === track) * ROW;
    const room = this.element.clientHeight - this.#corner.offsetHeight - ROW;
    if (top >= 0) this.element.scrollTop = Math.max(top - room, Math.min(top, this.element.scrollTop));
  }

  draw() {
    if (this.element.clientWidth === 0) return;
    const { recording, annotations: { markers, printing } } = this;
    this.#listRows();
    this.#resize();
    this.#followCursor();
    const view = this.#view;
    this.#ruler.replaceChildren(...drawRuler(view, markers, recording.cursor, printing));
    this.#backdrop.replaceChildren(...drawBackdrop(view, markers, recording.cursor));
    const first = Math.max(0, Math.floor(this.element.scrollTop / ROW) - 8);
    for (
      const track of recording.chosen.slice(first, first + Math.ceil(this.element.clientHeight / ROW) + 24)
    ) {
      const { element, value, radix, lane } = this.#rowOf(track);
      element.classList.toggle("selected", track === this.selected);
      value.textContent = value.title = recording.valueOf(track);
      radix.textContent = track.radix ?? radixesOf(track)[0];
      lane.replaceChildren(...recording.has(track) ? drawLane(track, view) : []);
    }
  }

  #resize() {
    const { zoom, steps } = this.#view;
    this.#pinned.style.width = `${this.element.clientWidth}px`;
    this.#extent.style.width = `${Math.floor(this.#corner.offsetWidth + steps * zoom)}px`;
  }

  #followCursor() {
    const { cursor } = this.recording;
    if (cursor === this.#cursor) return;
    this.#cursor = cursor;
    const { zoom, offset, width } = this.#view;
    // What led to a step matters more than what follows it.
    if (cursor * zoom < offset - zoom / 2) this.element.scrollLeft = cursor * zoom - width / 4;
    else if ((cursor + 0.5) * zoom > offset + width) {
      this.element.scrollLeft = (cursor + 1) * zoom - width * 0.8;
    }
  }

  #listRows() {
    const { chosen } = this.recording;
    if (chosen === this.#listed) return;
    const grew = this.#listed.length > 0 && chosen.length > this.#listed.length;
    this.#listed = chosen;
    const hint = chosen.length === 0 ? h("p", { class: "empty" }, "No signals are chosen.") : "";
    this.#list.replaceChildren(this.#backdrop, ...chosen.map((track) => this.#rowOf(track).element), hint);
    const longest = Math.max(
      10,
      ...chosen.map((track) => this.recording.shortName(track).length + range(track).length),
    );
    this.element.style.setProperty("--name", `${Math.min(longest, 40) * 7.3}px`);
    if (grew) this.element.scrollTop = this.element.scrollHeight;
  }

  /** @param {Track} track @returns {Row} */
  #rowOf(track) {
    const known = this.#rows.get(track);
    if (known) return known;
    const { recording } = this;
    const name = recording.shortName(track);
    const quiet = this.annotations.isQuiet(track);
    const value = h("span", { class: "value" });
    const radix = button(`Change the radix of ${name}`, "", () => this.nextRadix(track));
    const remove = button(
      `Remove ${name}`,
      "×",
      () => recording.choose(recording.chosen.filter((t) => t !== track)),
    );
    radix.hidden = radixesOf(track).length < 2;
    radix.tabIndex = remove.tabIndex = -1;
    const lane = svg("svg", { class: "lane", "aria-hidden": "true" });
    const title = `${track.name}: ${quiet ? "an input that does not matter here" : track.kind}`;
    const label = h(
      "div",
      { class: "label" },
      h("span", { class: "signal", title }, h("bdi", {}, name, h("small", {}, range(track)))),
      h("span", { class: "actions" }, radix, remove),
      value,
    );
    const classes = `wave-row ${track.clock ? "clock" : track.kind}${quiet ? " quiet" : ""}`;
    const element = h(
      "div",
      { class: classes, "data-signal": track.name, onclick: () => this.select(track) },
      label,
      lane,
    );
    const row = { element, value, radix, lane };
    this.#rows.set(track, row);
    return row;
  }
}
