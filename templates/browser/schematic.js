// @ts-check
/** @import { Layouter } from "../../core/report/schematics.ts" */
/** @import { ShownProperty } from "../../core/report/view/task.ts" */
/** @import { Module } from "./netlist_svg.js" */
/** @import { Recording } from "./recording.js" */
import { all, button, h, svg } from "browser/dom.js";
import { drawNetlist } from "browser/netlist_svg.js";
import { addressOf, loadJson, loadText, script } from "browser/parts.js";

const MARGIN = 24;
/** The outputs of a cone that are the property itself. */
const VERDICTS = ["holds", "enabled"];

/** The schematic of a property's cone. @param {string} key @param {Layouter} layouter @param {ShownProperty} property @param {Recording} [recording] */
export function schematicPanel(key, layouter, property, recording) {
  const canvas = h(
    "div",
    { class: "canvas", tabindex: 0, role: "group", "aria-label": "Schematic" },
    h("p", { class: "empty" }, "Laying out…"),
  );
  const header = h("header", {}, h("h2", {}, "Cone"));
  const element = h("section", { class: "card panel schematic" }, header, canvas);
  // The layout holds up the page for a moment, so the waveform is painted first.
  requestAnimationFrame(() =>
    setTimeout(async () => {
      try {
        if (!element.isConnected) return;
        const { drawing, note } = await layOut(key, layouter, property.path?.[0]);
        canvas.replaceChildren(drawing);
        if (note) element.append(h("p", { class: "caption" }, note));
        if (recording) header.append(showValues(drawing, recording, property));
        header.append(zoomButtons(drawing, canvas));
      } catch (error) {
        canvas.replaceChildren(
          h("p", { class: "empty" }, `No schematic: ${/** @type {Error} */ (error).message}`),
        );
      }
    }, 50)
  );
  return element;
}

/** @param {string} key @param {Layouter} layouter @param {string} [top] The name of the top module. */
async function layOut(key, layouter, top) {
  /** @type {[{ note?: string, modules: Record<string, Module> }, string]} */
  const [{ note, modules }, skin] = await Promise.all([loadJson(key), loadText(layouter.skin)]);
  for (const part of "netlistsvg" in globalThis ? [] : layouter.scripts) await script(await addressOf(part));
  const text = await drawNetlist(
    Reflect.get(globalThis, "netlistsvg"),
    skin,
    openRegisters(withoutPrefix(Object.values(modules)[0], `${top}.`)),
  );
  const drawing =
    /** @type {SVGSVGElement} */ (new DOMParser().parseFromString(text, "image/svg+xml").querySelector(
      "svg",
    ));
  // The skin is black on white, and its rules would reach every SVG of the page.
  for (const style of all("style", drawing)) style.remove();
  for (const styled of all("[style]", drawing)) styled.removeAttribute("style");
  drawing.setAttribute("role", "img");
  drawing.setAttribute("aria-label", "The logic that feeds the property");
  return { drawing, note };
}

/** @param {Module} module @param {string} prefix @returns {Module} */
function withoutPrefix({ ports = {}, cells }, prefix) {
  const short = (/** @type {string} */ name) => {
    const rest = name.slice(prefix.length);
    return name.startsWith(prefix) && !Object.hasOwn(ports, rest) ? rest : name;
  };
  return {
    cells,
    ports: Object.fromEntries(Object.entries(ports).map(([name, port]) => [short(name), port])),
  };
}

/**
 * Draws each named register as its value coming in and its next value going out. Without loops, the logic reads
 * from left to right.
 * @param {Module} module @returns {Module}
 */
function openRegisters(module) {
  const ports = new Map(Object.entries(module.ports ?? {}));
  const cells = Object.entries(module.cells ?? {}).filter(([, { type, connections: { D, Q } }]) => {
    const port = type === "$dff" &&
      [...ports].find(([name, { bits }]) => !VERDICTS.includes(name) && `${bits}` === `${Q}`);
    if (!port) return true;
    ports.set(port[0], { direction: "input", bits: Q }).set(`next ${port[0]}`, {
      direction: "output",
      bits: D,
    });
  });
  return { ports: Object.fromEntries(ports), cells: Object.fromEntries(cells) };
}

/** Writes values under the ports, and returns their caption. @param {SVGSVGElement} drawing @param {Recording} recording @param {ShownProperty} property */
function showValues(drawing, recording, property) {
  const labels = all("g[id^=cell_]", drawing).flatMap((port) => {
    const name = port.id.slice("cell_".length);
    const track = VERDICTS.includes(name) ? undefined : recording.find(name.replace(/^next /, ""));
    if (!track || track.clock) return [];
    const label = port.appendChild(svg("text", { class: "value", x: 13, y: 31 }));
    return [{ track, label, ahead: Number(name.startsWith("next ")) }];
  });
  const caption = h("small");
  const paint = () => {
    const step = recording.stepFor(property);
    caption.textContent = `values in step ${step}`;
    for (const { track, label, ahead } of labels) {
      label.textContent = step + ahead < recording.steps ? recording.valueOf(track, step + ahead) : "";
    }
  };
  recording.watch(paint);
  paint();
  return caption;
}

/** @param {SVGSVGElement} drawing @param {HTMLElement} canvas */
function zoomButtons(drawing, canvas) {
  const box = drawing.getBBox();
  const [width, height] = [box.width + 2 * MARGIN, box.height + 2 * MARGIN];
  drawing.setAttribute("viewBox", `${box.x - MARGIN} ${box.y - MARGIN} ${width} ${height}`);
  const fit = () => Math.min(1.3, (canvas.clientWidth - 2) / width, (canvas.clientHeight - 2) / height);
  let scale = 1;
  const setScale = (/** @type {number} */ next) => {
    const centre = [canvas.scrollLeft + canvas.clientWidth / 2, canvas.scrollTop + canvas.clientHeight / 2];
    drawing.setAttribute("width", `${width * next}`);
    drawing.setAttribute("height", `${height * next}`);
    canvas.scrollTo(
      centre[0] * next / scale - canvas.clientWidth / 2,
      centre[1] * next / scale - canvas.clientHeight / 2,
    );
    scale = next;
  };
  setScale(Math.max(0.8, fit()));
  const verdict = drawing.querySelector(`#cell_${VERDICTS[0]}`)?.getBoundingClientRect();
  const { left, top } = drawing.getBoundingClientRect();
  if (verdict) {
    canvas.scrollTo(
      verdict.right - left - canvas.clientWidth + 120,
      verdict.top - top - canvas.clientHeight / 2,
    );
  }
  return h(
    "span",
    { class: "joined" },
    button("Zoom out of the schematic", "−", () => setScale(Math.max(fit() / 2, scale / 1.4))),
    button("Fit the schematic", "Fit", () => setScale(fit())),
    button("Zoom into the schematic", "+", () => setScale(Math.min(4, scale * 1.4))),
    button("Enlarge the schematic", "Enlarge", () => {
      canvas.parentElement?.classList.toggle("enlarged");
      setScale(Math.max(0.8, fit()));
      canvas.parentElement?.scrollIntoView({ block: "nearest" });
    }),
  );
}
