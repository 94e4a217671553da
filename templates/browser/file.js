// @ts-check
/** @import { ShownDiagram } from "../../core/report/design_diagrams.ts" */
/** @import { ShownFile } from "../../core/report/sources.ts" */
/** @import { ShownTask } from "../../core/report/view/task.ts" */
import { h } from "browser/dom.js";
import { loadText } from "browser/parts.js";
import { linkTo } from "browser/route.js";
import { originOf, sourceView } from "browser/source.js";

/** The page of a source, a task file or a log. @param {ShownTask} task @param {ShownFile} file @param {number} [line] */
export async function filePage(task, file, line) {
  const tabs = task.files.map((other) =>
    h("a", {
      href: linkTo({
        task: task.id,
        ...other.role === "source" ? { file: other.name } : { view: other.role },
      }),
      "aria-current": other === file && "page",
    }, other.name)
  );
  return h(
    "div",
    { class: "page wide file" },
    h("nav", { class: "tabs", "aria-label": "Files" }, tabs),
    h(
      "section",
      { class: "card panel" },
      h(
        "header",
        {},
        h("h1", { class: "name", tabindex: -1 }, file.name),
        h("span", { class: "where" }, originOf(file)),
      ),
      sourceView(await loadText(file.key), { task, file, line }).element,
    ),
  );
}

/** The page of a drawing of the whole design. @param {ShownDiagram} diagram */
export async function diagramPage({ key, title, type, fault }) {
  if (key === undefined) throw new Error(fault);
  // As an image, nothing in the drawing can reach the page.
  const src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(await loadText(key))}`;
  return h(
    "div",
    { class: "page wide file" },
    h(
      "section",
      { class: "card panel" },
      h(
        "header",
        {},
        h("h1", { tabindex: -1 }, title),
        h("a", { class: "where", href: src, download: `${type}.svg` }, `${type}.svg`),
      ),
      h(
        "div",
        { class: "drawing", tabindex: 0, role: "group", "aria-label": title },
        h("img", { src, alt: title }),
      ),
    ),
  );
}
