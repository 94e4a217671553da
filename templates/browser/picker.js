// @ts-check
/** @import { Recording, Track } from "./recording.js" */
import { all, h, matching } from "browser/dom.js";

/** @typedef {{ scopes: Map<string, Scope>, tracks: Track[], isMemory?: boolean }} Scope */

const PAGE = 200;

/** The design's hierarchy with a search box, where signals are ticked into the waveform. @param {Recording} recording */
export function signalPicker(recording) {
  /** @type {WeakMap<Element, Track>} */
  const trackOf = new WeakMap();
  const checkbox = (/** @type {Track} */ track, /** @type {string} */ label) => {
    const box = h("input", { type: "checkbox", checked: recording.chosen.includes(track) });
    box.onchange = () =>
      recording.choose(
        box.checked ? [...recording.chosen, track] : recording.chosen.filter((other) => other !== track),
      );
    trackOf.set(box, track);
    const title = `${track.name}: ${track.kind}`;
    return h("label", { title }, box, h("span", {}, label), h("small", {}, range(track)));
  };
  const addAll = (/** @type {Track[]} */ tracks) =>
    tracks.length > 1 && h("button", {
      type: "button",
      class: "link",
      onclick: () => recording.choose([...recording.chosen, ...tracks.slice(0, PAGE)]),
    }, tracks.length > PAGE ? `Add the first ${PAGE}` : `Add all ${tracks.length}`);

  /** @param {[string, Scope]} entry @param {boolean} [open] @returns {HTMLElement} */
  const branch = ([name, scope], open) => {
    const details = h(
      "details",
      { open },
      h("summary", {}, name, scope.isMemory && h("small", {}, " memory")),
    );
    const fill = () => {
      if (details.children.length > 1) return;
      details.append(h(
        "div",
        {},
        paged([...scope.scopes], (entry) => branch(entry)),
        paged(scope.tracks, (track) => checkbox(track, track.path.at(-1) ?? "")),
        addAll(scope.tracks),
      ));
    };
    if (open) fill();
    details.addEventListener("toggle", fill);
    return details;
  };

  const root = hierarchy(recording.tracks);
  const tree = h(
    "div",
    {},
    [...root.scopes].map((entry, index) => branch(entry, index === 0)),
    paged(root.tracks, (track) => checkbox(track, track.name)),
  );
  const found = h("div");
  const search = h("input", {
    type: "search",
    placeholder: "Search signals",
    "aria-label": "Search signals",
  });
  search.oninput = () => {
    const matches = matching(search.value);
    const tracks = recording.tracks.filter(({ name }) => matches(name));
    tree.hidden = search.value.trim() !== "";
    found.replaceChildren(
      tree.hidden
        ? h(
          "div",
          {},
          paged(tracks, (track) => checkbox(track, recording.shortName(track))),
          tracks.length === 0 ? h("p", { class: "muted" }, "No signal has that name.") : addAll(tracks),
        )
        : "",
    );
  };
  const element = h("div", { class: "picker" }, search, h("div", { class: "tree" }, tree, found));
  recording.watch(() => {
    const chosen = new Set(recording.chosen);
    for (const box of /** @type {HTMLInputElement[]} */ (all("[type=checkbox]", element))) {
      box.checked = chosen.has(/** @type {Track} */ (trackOf.get(box)));
    }
  });
  return element;
}

/** @param {Track} track */
export function range({ width, range }) {
  return range ? `[${range[0]}:${range[1]}]` : width > 1 ? `[${width - 1}:0]` : "";
}

/** @param {readonly Track[]} tracks */
function hierarchy(tracks) {
  /** @type {Scope} */
  const root = { scopes: new Map(), tracks: [] };
  for (const track of tracks) {
    const isWord = track.kind === "memory";
    let scope = root;
    for (
      const name of isWord
        ? track.path.with(-1, (track.path.at(-1) ?? "").replace(/\[[^[]*\]$/, ""))
        : track.path.slice(0, -1)
    ) {
      const inner = scope.scopes.get(name) ?? { scopes: new Map(), tracks: [] };
      scope.scopes.set(name, inner);
      scope = inner;
    }
    scope.isMemory ||= isWord;
    scope.tracks.push(track);
  }
  return root;
}

/** @template T @param {readonly T[]} items @param {(item: T) => HTMLElement} draw @returns {HTMLElement[]} */
function paged(items, draw) {
  const shown = items.slice(0, PAGE).map(draw);
  if (items.length <= PAGE) return shown;
  const more = h("button", { type: "button", class: "link" }, `Show more (${items.length - PAGE} left)`);
  more.onclick = () => more.replaceWith(...paged(items.slice(PAGE), draw));
  return [...shown, more];
}
