// @ts-check
/** @import { ShownFile } from "../../core/report/sources.ts" */
/** @import { ShownProperty, ShownTask } from "../../core/report/view/task.ts" */
/** @import { Recording } from "./recording.js" */
/** @import { Token } from "./syntax.js" */
import { all, h, icon } from "browser/dom.js";
import { linkTo } from "browser/route.js";
import { resolver } from "browser/scopes.js";
import { licenceLength, tokenise } from "browser/syntax.js";

/** @typedef {{ task: ShownTask, file: ShownFile, line?: number, property?: ShownProperty, recording?: Recording }} Subject */

/** Lines drawn at once on each side of the one that matters. */
const REACH = 400;
const MOST_TOKENS = 2000;
const MOST_REMARKS = 5;
const MOST_QUOTES = 1000;

/** @param {Token} token */
function drawToken({ kind, text }) {
  return kind === "" || kind === "name" ? text : h("span", { class: `t-${kind}` }, text);
}

/** A highlighted source, with statuses in its margin and values at the cursor's step, and its line of interest on its own. @param {string} text @param {Subject} subject */
export function sourceView(text, subject) {
  const { task, file, line: focus } = subject;
  const lines = tokenise(text, file.name);
  const element = h("div", {
    class: `source ${file.role}`,
    tabindex: 0,
    role: "group",
    "aria-label": file.name,
  });
  element.style.setProperty("--digits", `${`${lines.length}`.length}ch`);
  const [properties, remarks] = [byLine(task.properties, file), byLine(task.remarks, file)];
  const showValues = valuePainter(lines, subject, element);

  const drawLine = (/** @type {number} */ number) => {
    const here = properties.get(number) ?? [];
    const shown = here.find((property) => property === subject.property) ?? here[0];
    const said = [
      ...here.filter((p) =>
        subject.property ? p === subject.property : p.tone !== "pass" && p.tone !== "idle"
      )
        .map(({ tone, name, outcome }) => ({ tone, word: name, text: outcome })),
      ...remarks.get(number) ?? [],
    ];
    const label = here.map(({ name, outcome }) => `${name}: ${outcome}`).slice(0, 8).join("\n");
    const mark = shown
      ? h(
        "a",
        { href: linkTo({ task: task.id, property: shown.name }), title: label },
        icon(shown.tone, label),
      )
      : said[0] && icon(said[0].tone, said[0].word);
    const tokens = lines[number - 1];
    const code = h(
      "code",
      {},
      tokens.slice(0, MOST_TOKENS).map(drawToken),
      tokens.slice(MOST_TOKENS).map((t) => t.text).join(""),
    );
    const classes = number === focus ? `line focus ${subject.property?.tone ?? shown?.tone ?? ""}` : "line";
    const gutter = h("span", { class: "gutter" }, h("span", {}, mark), h("span", {}, number));
    const row = h("div", { class: classes, "data-line": number }, gutter, code);
    const notes = said.slice(0, MOST_REMARKS).map(({ tone, word, text }) =>
      h("div", { class: `remark ${tone}` }, h("div", {}, h("b", {}, word), " ", text))
    );
    if (said.length > MOST_REMARKS) {
      notes.push(h("div", { class: "remark" }, h("div", {}, `and ${said.length - MOST_REMARKS} more`)));
    }
    showValues?.(row, number, number === focus ? notes[0]?.firstElementChild : undefined);
    return [row, ...notes];
  };
  const drawLines = (/** @type {number} */ from, /** @type {number} */ to) =>
    Array.from({ length: Math.max(0, to - from + 1) }, (_, index) => drawLine(from + index)).flat();

  /** A button in place of lines. @param {number} from @param {number} to @param {"up" | "down"} way @param {string} [what] @returns {HTMLElement[]} */
  const folded = (from, to, way, what = "More") => {
    if (to < from) return [];
    const fold = h("button", { type: "button", class: "fold" }, `${what}: lines ${from} to ${to}`);
    fold.onclick = () => {
      const [start, end] = way === "up"
        ? [Math.max(from, to - 2 * REACH), to]
        : [from, Math.min(to, from + 2 * REACH)];
      fold.replaceWith(
        ...folded(from, start - 1, way),
        ...drawLines(start, end),
        ...folded(end + 1, to, way),
      );
    };
    return [fold];
  };

  const header = file.role === "source" ? licenceLength(lines) : 0;
  const licence = focus !== undefined && focus <= header ? 0 : header;
  const centre = Math.min(focus ?? licence + REACH, lines.length);
  const [first, last] = [Math.max(licence + 1, centre - REACH), Math.min(lines.length, centre + REACH)];
  element.append(h(
    "div",
    {},
    folded(1, licence, "down", "Licence header"),
    folded(licence + 1, first - 1, "up"),
    drawLines(first, last),
    folded(last + 1, lines.length, "down"),
  ));
  if (focus === undefined || focus < 1 || focus > lines.length) return { element };
  const pieces = statement(lines, focus, true).flatMap((tokens, index) => [
    index > 0 ? " " : "",
    ...tokens.filter(({ kind }) => kind !== "comment").map(drawToken),
  ]);
  const stated = subject.property?.compared?.join(" == ") ?? pieces.slice(0, MOST_TOKENS);
  const quoted = h("div", { class: "statement" }, h("code", {}, stated));
  showValues?.(quoted, focus, quoted);
  return { element, statement: quoted };
}

/** Highlights the statements that a template has quoted. @param {HTMLElement} page */
export function highlightQuotes(page) {
  for (const code of all("[data-source]", page).slice(0, MOST_QUOTES)) {
    const lines = tokenise(code.textContent ?? "", code.dataset.source ?? "");
    code.replaceChildren(
      ...lines.flatMap((tokens, index) => [index > 0 ? "\n" : "", ...tokens.map(drawToken)]),
    );
  }
}

/** Scrolls a source that is on the page to its line of interest. @param {HTMLElement} source */
export function revealFocus(source) {
  const line = /** @type {HTMLElement | null} */ (source.querySelector(".focus"));
  if (line) source.scrollTop = line.offsetTop - source.clientHeight * 0.4;
}

/** Where the user wrote a file, when that is not simply under its name. @param {ShownFile} file @param {number} [line] */
export function originOf({ name, origin }, line) {
  if (!origin || origin.path === name) return "";
  if (line !== undefined) return `${origin.path}:${line + origin.offset}`;
  return origin.offset ? `written in ${origin.path} from line ${origin.offset + 1}` : origin.path;
}

/** @template {{ source?: { file: string, line: number } }} T @param {readonly T[]} items @param {ShownFile} file */
function byLine(items, file) {
  /** @type {Map<number, T[]>} */
  const lines = new Map();
  for (const item of items) {
    if (file.role !== "source" || item.source?.file !== file.name) continue;
    lines.set(item.source.line, lines.get(item.source.line) ?? []).get(item.source.line)?.push(item);
  }
  return lines;
}

/**
 * Keeps the values of the signals on each line beside it, for the lines in sight.
 * @param {Token[][]} lines @param {Subject} subject @param {HTMLElement} root
 */
function valuePainter(lines, { recording, file, property }, root) {
  if (!recording) return undefined;
  const resolve = resolver(recording, file.name, lines, property);
  const compared = property?.compared?.flatMap((label) => {
    const track = recording.find(label);
    return track ? { label, track } : [];
  });
  /** @type {WeakMap<Element, () => void>} */
  const painters = new WeakMap();
  /** @type {Set<Element>} */
  const inSight = new Set();
  const observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) painters.get(target)?.();
      inSight[isIntersecting ? "add" : "delete"](target);
    }
  }, { root, rootMargin: "200px" });
  recording.watch(() => inSight.forEach((row) => painters.get(row)?.()));

  /** @param {HTMLElement} row @param {number} number @param {Element | null} [remark] The property's own remark. */
  return (row, number, remark) => {
    const found = remark && compared ||
      statement(lines, number, Boolean(remark)).flat().flatMap(({ kind, text }) =>
        kind === "name" && resolve(text, number) || []
      );
    const signals = new Map(
      found.filter(({ track }) => !track.clock).slice(0, 12).map(({ label, track }) => [label, track]),
    );
    if (signals.size === 0) return;
    const values = (remark ?? row).appendChild(h("span", { class: "values" }));
    const paint = () => {
      const step = remark ? recording.stepFor(property) : recording.cursor;
      values.replaceChildren(
        remark ? h("i", {}, `${step === recording.cursor ? "In" : "Sampled in"} step ${step}:`) : "",
        ...[...signals].map(([label, track]) =>
          h(
            "span",
            {
              title: `Show ${track.name} in the waveform`,
              onclick: () => recording.choose([...recording.chosen, track]),
            },
            `${label} = `,
            h("b", {}, recording.valueOf(track, step)),
          )
        ),
      );
    };
    if (remark) recording.watch(paint);
    else observer.observe(row);
    painters.set(row, paint);
  };
}

/** A line; with `whole`, those up to the semicolon if that comes soon. @param {Token[][]} lines @param {number} number @param {boolean} whole */
function statement(lines, number, whole) {
  const next = lines.slice(number - 1, number + (whole ? 7 : 0));
  const end = next.findIndex((tokens) => tokens.some(({ kind, text }) => kind === "" && text.includes(";")));
  return next.slice(0, Math.max(0, end) + 1);
}
