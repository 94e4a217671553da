// @ts-check
/** Shows the page that the address names. The overview is already in the document. */
/** @import { Layouter } from "../../core/report/schematics.ts" */
/** @import { ShownTask } from "../../core/report/view/task.ts" */
import { setUpKeys, setUpTheme } from "browser/chrome.js";
import { addCopyButtons, all, h, one } from "browser/dom.js";
import { diagramPage, filePage } from "browser/file.js";
import { overviewFilters, propertyFilter } from "browser/filters.js";
import { loadJson } from "browser/parts.js";
import { propertyPage } from "browser/property.js";
import { currentRoute, linkTo } from "browser/route.js";
import { highlightQuotes, revealFocus } from "browser/source.js";

/** @typedef {{ tasks: [id: string, key: string][], properties?: string, layouter?: Layouter }} Index */

/**
 * @param {Index} index @param {URLSearchParams} route @param {AbortSignal} leaving
 * @returns {Promise<{ page: HTMLElement, title?: string }>}
 */
async function detailPage({ tasks, layouter }, route, leaving) {
  /** @template T @param {string} parameter @param {readonly T[]} items @param {(item: T) => string} nameOf */
  const named = (parameter, items, nameOf) => {
    const name = route.get(parameter);
    const item = items.find((item) => nameOf(item) === name);
    if (name !== null && !item) throw new Error(`This report has no ${parameter} “${name}”.`);
    return item;
  };
  /** @type {ShownTask & { html: string }} */
  const task = await loadJson(named("task", tasks, ([id]) => id)?.[1] ?? "");
  const property = named("property", task.properties, ({ name }) => name);
  const trace = named("trace", task.traces, ({ name }) => name);
  const file = named("file", task.files, ({ name }) => name) ?? named("view", task.files, ({ role }) => role);
  if (file) {
    return { page: await filePage(task, file, Number(route.get("line")) || undefined), title: file.name };
  }
  const diagram = named("diagram", task.diagrams, ({ type }) => type);
  if (diagram) return { page: await diagramPage(diagram), title: diagram.title };
  if (property || trace) {
    return {
      page: await propertyPage({ task, property, trace, layouter, leaving }),
      title: property?.name ?? trace?.title,
    };
  }
  const page = h("div");
  // The only markup that the browser is handed: task.eta's, in which Eta has escaped every value.
  page.innerHTML = task.html;
  highlightQuotes(page);
  addCopyButtons(page);
  propertyFilter(page);
  return { page };
}

/** @param {Error} error */
function notFound({ message }) {
  const page = h(
    "div",
    { class: "page" },
    h(
      "section",
      { class: "verdict" },
      h("h1", { tabindex: -1 }, "Not in this report"),
      h("p", { class: "lead" }, message),
    ),
    h("a", { href: "#" }, "Go to the overview"),
  );
  return { page, title: "Not found" };
}

function start() {
  /** @type {Index} */
  const index = JSON.parse(one("#index").textContent ?? "");
  const [overview, detail, home] = [one("#overview"), one("#detail"), document.title];
  const setFilters = overviewFilters(index.properties);
  let visit = new AbortController();
  let overviewScroll = 0;

  const show = async () => {
    visit.abort();
    const { signal } = visit = new AbortController();
    const route = currentRoute();
    const task = route.get("task");
    const shown = task === null ? undefined : await detailPage(index, route, signal).catch(notFound);
    if (!shown) await setFilters();
    if (signal.aborted) return;
    const returning = overview.hidden && !shown;
    if (!overview.hidden) overviewScroll = scrollY;
    [overview.hidden, detail.hidden] = [Boolean(shown), !shown];
    document.documentElement.classList.remove("opening");
    detail.replaceChildren(shown?.page ?? "");
    const crumbs = !shown
      ? []
      : shown.title
      ? [h("a", { href: linkTo({ task: task ?? "" }) }, task), h("span", {}, shown.title)]
      : [h("span", {}, task)];
    one("#crumbs").replaceChildren(...crumbs);
    document.title = shown ? [shown.title, task].filter(Boolean).join(" · ") : home;
    if (!shown && !returning) return;
    scrollTo(0, shown ? 0 : overviewScroll);
    one("h1", shown ? detail : overview).focus({ preventScroll: true });
    all(".source", detail).forEach(revealFocus);
  };

  highlightQuotes(overview);
  addCopyButtons(overview);
  setUpTheme();
  setUpKeys();
  addEventListener("hashchange", show);
  show();
}

start();
