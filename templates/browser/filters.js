// @ts-check
/** @import { PropertyRow } from "../../core/report/view/overview.ts" */
import { all, h, icon, matching, one } from "browser/dom.js";
import { loadJson } from "browser/parts.js";
import { currentRoute, linkTo, remember } from "browser/route.js";

const MOST_PER_TASK = 10;
const MOST_FOUND = 300;

/**
 * Makes the overview's search and filters work.
 * @param {string | undefined} key Of the list of all properties, when there are too many to be on the page.
 * @returns {() => Promise<void>} Sets them from the address.
 */
export function overviewFilters(key) {
  const form = /** @type {HTMLFormElement} */ (one("#tasks form"));
  const field = (
    /** @type {string} */ name,
  ) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
  const items = all("#tasks [data-task]");
  /** @type {Map<string, PropertyRow[]> | undefined} */
  let stored;

  const apply = async () => {
    if (key && field("q").value.trim()) stored ??= new Map(await loadJson(key));
    const [query, show, tag] = ["q", "show", "tag"].map((name) => field(name).value.trim());
    const matches = matching(query);
    let [tasks, found] = [0, 0];
    for (const item of items) {
      const { task = "", show: classes = "", tags = "" } = item.dataset;
      const own = `${one(".status", item).textContent} ${one(".title", item).textContent}`;
      const list = one(".properties", item);
      const wanted = (!show || classes.split(" ").includes(show)) && (!tag || tags.split(" ").includes(tag));
      let hits = 0;
      if (key) {
        const rows = wanted && !matches(own) && stored?.get(task)?.filter((row) =>
              matches(`${own} ${row[1]} ${row[2]}`)
            ) || [];
        list.replaceChildren(...propertyItems(task, rows, found < MOST_FOUND ? MOST_PER_TASK : 0));
        hits = rows.length;
        found += Math.min(hits, MOST_PER_TASK);
      } else {
        for (const row of all("li", list)) {
          row.hidden = !matches(
            `${own} ${one("svg", row).getAttribute("aria-label")} ${one("a", row).textContent}`,
          );
          if (!row.hidden) hits++;
        }
      }
      item.hidden = !wanted || (hits === 0 && !matches(own));
      if (!item.hidden) tasks++;
    }
    one("#tasks .tasks").hidden = tasks === 0;
    one("#matches").textContent = !query && !show && !tag
      ? ""
      : tasks === 0
      ? "No task matches."
      : `${tasks} of ${items.length} tasks`;
  };

  form.onsubmit = (event) => event.preventDefault();
  form.oninput = () => {
    remember(Object.fromEntries(["q", "show", "tag"].map((name) => [name, field(name).value || undefined])));
    apply();
  };
  return async () => {
    const route = currentRoute();
    if (["q", "show", "tag"].every((name) => field(name).value === (route.get(name) ?? ""))) return;
    for (const name of ["q", "tag"]) field(name).value = route.get(name) ?? "";
    for (const radio of /** @type {HTMLInputElement[]} */ (all("[name=show]", form))) {
      radio.checked = radio.value === (route.get("show") ?? "");
    }
    await apply();
  };
}

/** @param {string} task @param {readonly PropertyRow[]} rows @param {number} most */
function propertyItems(task, rows, most) {
  const items = rows.slice(0, most).map(([tone, word, name, outcome]) =>
    h(
      "li",
      {},
      icon(tone, word),
      h("a", { class: "name stretched", "data-stop": true, href: linkTo({ task, property: name }) }, name),
      h("span", { class: "outcome" }, outcome),
    )
  );
  const left = rows.length - items.length;
  return left > 0 ? [...items, h("li", { class: "muted" }, `${left}${most ? " more" : ""} matching`)] : items;
}

/** Makes the search of a task's properties work. @param {HTMLElement} page */
export function propertyFilter(page) {
  const search = /** @type {HTMLInputElement | null} */ (page.querySelector("#properties input"));
  search?.addEventListener("input", () => {
    const matches = matching(search.value);
    for (const row of all("#properties tbody tr", page)) row.hidden = !matches(row.textContent ?? "");
  });
}
