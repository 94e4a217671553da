// @ts-check
/** The page of a property, or of a trace on its own. */
/** @import { Layouter } from "../../core/report/schematics.ts" */
/** @import { ShownTrace } from "../../core/report/traces.ts" */
/** @import { ShownProperty, ShownTask } from "../../core/report/view/task.ts" */
import { firstChoice } from "browser/choice.js";
import { copyButton, h, icon } from "browser/dom.js";
import { explanation, markersOf } from "browser/explanation.js";
import { loadJson, loadText } from "browser/parts.js";
import { Recording } from "browser/recording.js";
import { currentRoute, linkTo, remember } from "browser/route.js";
import { schematicPanel } from "browser/schematic.js";
import { originOf, sourceView } from "browser/source.js";
import { downloads, waveformViewer } from "browser/waveform.js";

/** @typedef {{ task: ShownTask, property?: ShownProperty, trace?: ShownTrace, layouter?: Layouter, leaving: AbortSignal }} Place */

/** @param {Place} place */
export async function propertyPage(place) {
  const { task, property, layouter, leaving } = place;
  const traces = tracesOf(task, property);
  const trace = place.trace ?? traces[0];
  const subjects = property
    ? [property]
    : task.properties.filter(({ name }) => trace.properties.includes(name));
  const subject = subjects[0] ?? task.properties.find(({ source }) => source);
  const file = task.files.find(({ name, role }) =>
    role === "source" && (!subject?.source || name === subject.source.file)
  );
  const [recording, text] = await Promise.all([
    trace?.wave === undefined ? undefined : loadJson(trace.wave).then((wave) => new Recording(wave)),
    file && loadText(file.key),
  ]);
  const markers = trace ? markersOf(trace, subjects[0]) : [];
  if (recording) {
    restoreView(
      recording,
      firstChoice(recording, trace, subjects),
      markers[0]?.step ?? trace.step ?? 0,
      leaving,
    );
  }
  const line = subjects[0]?.source?.line;
  const source = file && text !== undefined
    ? sourceView(text, { task, file, line, property: subjects[0], recording })
    : undefined;
  const panels = [
    file && source
      ? h(
        "section",
        { class: "card panel" },
        h(
          "header",
          {},
          h("h2", {}, "Source"),
          h(
            "a",
            { class: "name", href: linkTo({ task: task.id, file: file.name, line }) },
            line ? `${file.name}:${line}` : file.name,
          ),
          h("span", { class: "where" }, originOf(file, line)),
        ),
        source.element,
      )
      : subject?.source &&
        h(
          "p",
          { class: "card empty" },
          `${subject.source.file} is not in the work directory, so it is not shown.`,
        ),
    property?.schematic !== undefined && layouter &&
    schematicPanel(property.schematic, layouter, property, recording),
  ];
  return h(
    "div",
    { class: "page wide" },
    property ? propertyHeading(task, property) : traceHeading(trace),
    traces.length > 1 && property && h(
      "nav",
      { class: "tabs", "aria-label": "Traces" },
      traces.map(({ name, title }) =>
        h("a", {
          href: linkTo({ task: task.id, property: property.name, trace: name }),
          "aria-current": name === trace.name && "true",
        }, title)
      ),
    ),
    trace && explanation(task, trace, property, property && source?.statement),
    recording ? waveformViewer(recording, trace, markers, leaving) : trace &&
      h(
        "div",
        { class: "card toolbar" },
        "The work directory has no waveform for this trace.",
        downloads(trace),
      ),
    h("div", { class: "panels" }, panels),
  );
}

/** @param {ShownTask} task @param {ShownProperty} [property] */
function tracesOf({ traces }, property) {
  const named = [property?.trace, property?.enablingTrace].flatMap((name) =>
    traces.find((trace) => trace.name === name) ?? []
  );
  const example = property?.status === "PASS" && property.kind !== "cover" &&
    traces.find(({ kind }) => kind === "example");
  return [...new Set(example ? [...named, example] : named)];
}

/**
 * Takes the cursor and the signals from the address, and keeps them there, so that a link shows what its sender saw.
 * @param {Recording} recording @param {Recording["chosen"]} signals @param {number} step @param {AbortSignal} leaving
 */
function restoreView(recording, signals, step, leaving) {
  const route = currentRoute();
  const names = () => recording.chosen.map((track) => recording.shortName(track)).join(" ");
  recording.choose(signals);
  const usual = names();
  const asked = route.get("signals")?.split(" ").flatMap((name) => recording.find(name) ?? []);
  if (asked) recording.choose(asked);
  recording.moveTo(Number(route.get("step") ?? step));
  recording.watch(() => {
    if (leaving.aborted) return;
    remember({
      step: recording.cursor === step ? undefined : recording.cursor,
      signals: names() === usual ? undefined : names(),
    });
  });
}

/** @param {ShownTask} task @param {ShownProperty} property */
function propertyHeading(task, property) {
  const { tone, name, outcome, kind, engine, trace, status, replayed, certified, vacuous, cached } = property;
  const hasWitness = status === (kind === "cover" ? "PASS" : "FAIL");
  const facts = [
    { assert: "assertion", cover: "cover", live: "liveness" }[kind],
    status === "FAIL" && task.ok && "as the task expects",
    engine && `by ${engine}`,
    replayed
      ? "replayed on the simulator"
      : hasWitness && (trace === undefined ? "no witness to replay" : "not replayed"),
    certified ? "certified by a second solver" : property.method && "not certified",
    certified && task.readingUnchecked && "the reading of the source was not checked",
    vacuous ? "it is never enabled" : vacuous === false && "not vacuous",
    (cached || task.cached) && "from the cache",
  ];
  const index = task.properties.indexOf(property);
  const neighbour = (/** @type {string} */ rel, /** @type {number} */ way, /** @type {string} */ label) => {
    const other = task.properties[index + way];
    return other &&
      h("a", {
        class: "button",
        rel,
        href: linkTo({ task: task.id, property: other.name }),
        title: other.name,
      }, label);
  };
  return h(
    "section",
    { class: `verdict compact ${tone}` },
    h("h1", { tabindex: -1 }, icon(tone), h("span", { class: "name" }, name)),
    h(
      "div",
      { class: "actions" },
      neighbour("prev", -1, "‹ Previous"),
      neighbour("next", 1, "Next ›"),
      copyButton("Copy link", () => location.href),
    ),
    h(
      "p",
      { class: "meta" },
      h(
        "b",
        { class: `pill ${tone}` },
        outcome[0].toUpperCase() + outcome.slice(1),
        vacuous && ", vacuously",
      ),
      facts.map((fact) => fact && h("span", {}, fact)),
    ),
  );
}

/** @param {ShownTrace} trace */
function traceHeading({ title, name, kind, steps, replayed }) {
  const facts = [
    ...kind === "induction" ? ["not proved, not refuted"] : [],
    name,
    `${steps} step${steps === 1 ? "" : "s"}`,
    replayed ? "replayed on the simulator" : "not replayed",
  ];
  return h(
    "section",
    { class: "verdict compact" },
    h("h1", { tabindex: -1 }, title),
    h("div", { class: "actions" }, copyButton("Copy link", () => location.href)),
    h("p", { class: "meta" }, facts.map((fact) => h("span", {}, fact))),
  );
}
