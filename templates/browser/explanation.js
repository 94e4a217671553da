// @ts-check
/** What a trace means, in words and as marks on its steps. */
/** @import { ShownTrace } from "../../core/report/traces.ts" */
/** @import { ShownProperty, ShownTask } from "../../core/report/view/task.ts" */
/** @import { Marker } from "./lanes.js" */
import { h, icon } from "browser/dom.js";
import { linkTo } from "browser/route.js";

const FOCUS = {
  counterexample: { tone: "fail", glyph: "✕", text: "Fails" },
  cover: { tone: "pass", glyph: "✓", text: "Reached" },
  induction: { tone: "unknown", glyph: "▲", text: "Induction breaks" },
  enabling: { tone: "pass", glyph: "✓", text: "Enabled" },
  example: undefined,
};

const CAUSES = {
  uninitialised: "has no initial value",
  "x-value": "is an x",
  undriven: "has no driver",
  "past-before-reset": "is a $past from before the first step",
  anyconst: "is a free constant",
};

const MEANINGS = {
  induction:
    "This is not a failure: the trace starts in an arbitrary state, which the design may never reach.",
  example: "One run that meets every assumption. It shows that there was something to check.",
  enabling: "This run enables the assertion, so it does not hold vacuously.",
  counterexample: undefined,
  cover: undefined,
};

/** The step of interest comes first. @param {ShownTrace} trace @param {ShownProperty} [property] @returns {Marker[]} */
export function markersOf(trace, property) {
  const own = property?.trace === trace.name ? property : undefined;
  const [focus, step] = [FOCUS[trace.kind], own?.step ?? trace.step];
  const { loopStart, steps } = trace;
  /** @type {Marker[]} */
  const markers = [];
  if (focus && step !== undefined && loopStart === undefined) {
    markers.push({ ...focus, step, text: `${focus.text} in step ${step}` });
  }
  if (loopStart !== undefined) {
    const text = loopStart >= steps - 1
      ? `Step ${loopStart} repeats for ever`
      : `Steps ${loopStart} to ${steps - 1} repeat for ever`;
    markers.push({ step: loopStart, last: steps - 1, tone: "loop", glyph: "↻", text });
  }
  if (own?.sampledStep !== undefined) {
    markers.push({
      step: own.sampledStep,
      tone: "sampled",
      glyph: "◆",
      text: `Sampled in step ${own.sampledStep}`,
    });
  }
  if (own?.attemptStart !== undefined) {
    markers.push({
      step: own.attemptStart,
      tone: "loop",
      glyph: "►",
      text: `Attempt begins in step ${own.attemptStart}`,
    });
  }
  return markers;
}

/** What a trace rests on and who has confirmed it. @param {ShownTask} task @param {ShownTrace} trace @param {ShownProperty} [property] @param {HTMLElement} [statement] */
export function explanation(task, trace, property, statement) {
  const { restsOn = [], inputsThatMatter: inputs, crossChecks = [], notes = [] } = trace;
  const causes = restsOn.map(({ kind, signal, value, step, source }) =>
    h(
      "li",
      {},
      h("code", {}, signal),
      ` ${CAUSES[kind]}`,
      value !== undefined && ["; the trace takes it as ", h("code", {}, value)],
      step !== undefined && ` in step ${step}`,
      source &&
        [
          " ",
          h(
            "a",
            { class: "where", href: linkTo({ task: task.id, ...source }) },
            `${source.file}:${source.line}`,
          ),
        ],
    )
  );
  const checks = crossChecks.map(({ simulator, agrees, note }) => {
    const [tone, word] = agrees === undefined
      ? ["idle", "did not run"]
      : agrees
      ? ["pass", "agrees"]
      : ["fail", "disagrees"];
    return h(
      "li",
      {},
      icon(tone),
      ` ${simulator} ${word}`,
      note && h("span", { class: "muted" }, `: ${note}`),
    );
  });
  const others = trace.properties.filter((name) => name !== property?.name).map((name) =>
    h(
      "li",
      {},
      h("a", { class: "name", href: linkTo({ task: task.id, property: name, trace: trace.name }) }, name),
    )
  );
  const rows = [
    statement && [h("dt", {}, property?.kind === "cover" ? "Cover" : "Assertion"), h("dd", {}, statement)],
    row("Rests on", causes),
    inputs && row(
      "Inputs that matter",
      inputs.length === 0
        ? [h("li", {}, "None: every input can stay at zero.")]
        : inputs.map((name) => h("li", {}, h("code", {}, name))),
      "inline",
    ),
    row("Cross-checks", checks),
    row(property ? "Also in this trace" : "Properties", others, "inline"),
    row(trace.kind === "induction" ? "What to try" : "Notes", notes.map((note) => h("li", {}, note))),
  ].flatMap((cells) => cells ?? []);
  const meaning = MEANINGS[trace.kind];
  if (!meaning && rows.length === 0) return undefined;
  return h(
    "section",
    { class: `card explanation ${trace.kind}`, "aria-label": "Explanation" },
    meaning && h("p", {}, meaning),
    rows.length > 0 && h("dl", { class: "facts" }, rows),
  );
}

/** @param {string} title @param {HTMLElement[]} items @param {string} [layout] */
function row(title, items, layout) {
  if (items.length === 0) return undefined;
  const most = layout ? 12 : 4;
  const more = h("li", {}, h("button", { type: "button", class: "link" }, `and ${items.length - most} more`));
  more.onclick = () => more.replaceWith(...items.slice(most));
  return [
    h("dt", {}, title),
    h("dd", {}, h("ul", { class: layout }, items.slice(0, most), items.length > most && more)),
  ];
}
