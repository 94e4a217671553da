// @ts-check
/** The parts that every page has: the theme and the keyboard. */
import { all, isTyping, one } from "browser/dom.js";

export function setUpTheme() {
  const { dataset } = document.documentElement;
  try {
    dataset.theme = localStorage.getItem("assay-theme") ?? "";
  } catch { /* Storage may be switched off. */ }
  one("#theme").onclick = () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const next = (dataset.theme || system) === "dark" ? "light" : "dark";
    dataset.theme = next === system ? "" : next;
    try {
      localStorage.setItem("assay-theme", dataset.theme);
    } catch { /* The choice then lasts as long as the page. */ }
  };
}

export function setUpKeys() {
  const inSight = (/** @type {string} */ selector) => all(selector).filter((element) => element.offsetParent);
  const help = () => /** @type {HTMLDialogElement} */ (one("#shortcuts")).showModal();
  const step = (/** @type {string} */ rel, /** @type {number} */ way) => {
    const stops = inSight("[data-stop]");
    if (stops.length === 0) inSight(`a[rel=${rel}]`)[0]?.click();
    else stops[Math.max(0, stops.findIndex((stop) => stop === document.activeElement) + way)]?.focus();
  };
  /** @type {Record<string, () => unknown>} */
  const actions = {
    "/": () => inSight("input[type=search]")[0]?.focus(),
    "?": help,
    j: () => step("next", 1),
    k: () => step("prev", -1),
    u: () => all(".bar nav a").at(-1)?.click(),
  };
  one("#keys").onclick = help;
  addEventListener("keydown", (event) => {
    if (event.key === "Escape" && event.target instanceof HTMLInputElement) event.target.blur();
    if (isTyping(event) || event.altKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  });
}
