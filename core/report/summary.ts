/** A task's result in sentences, for the terminal, the log and the file named after the status. */
import { join } from "path";
import type { Cause, Mutant, PropertyResult, Source, TaskResult, TraceResult } from "../result/result.ts";
import { traceFile } from "./sby_log.ts";
import { faultCoverage, helperInvariantsAdvice, pastedLines, plural } from "./view/wording.ts";
import { origin } from "./workdir.ts";

export interface SummaryLine {
  readonly text: string;
  readonly tone: "good" | "bad" | "warning" | "plain";
}

export interface SummaryStyle {
  /** Put before the paths of traces. */
  readonly workdir?: string;
  /** Shorten no list. */
  readonly complete?: boolean;
}

/** A short summary lists at most this many items of each kind. */
const SHORT = 12;

/** Summarises a result, with the failures first. The lines do not include the message of an ERROR. */
export function summarize(result: TaskResult, style: SummaryStyle = {}): SummaryLine[] {
  const summary = new Summary(result, style);
  return [
    ...summary.properties(),
    ...summary.helperInvariants(),
    ...summary.gateLevel(),
    ...summary.mutants(),
    ...result.warnings.map(({ code, message, source }) =>
      caution(`warning ${code}: ${message}${summary.at(source)}`)
    ),
    ...(result.waived ?? []).map(({ code, message, source, reason }) =>
      plain(`waived ${code}: ${message}${summary.at(source)}${reason ? `; reason: ${reason}` : ""}`)
    ),
    ...result.notes.map((note) => plain(`note: ${note}`)),
    ...(result.sourceReading?.outcome === "agrees"
      ? [plain(`second reading: ${result.sourceReading.note}`)]
      : []),
    ...(result.certificate ? [plain(`certificate: ${join(style.workdir ?? "", result.certificate)}`)] : []),
    ...(result.cached ? [plain("note: this result comes from the cache; --no-cache solves it again")] : []),
  ];
}

/** One wrong value of a pattern. */
export function describeMismatch({ cell, expected, actual, arrival }: Mismatch): string {
  const late = arrival === undefined ? "" : `; it settles only at ${+arrival.toFixed(4)} ns`;
  return `${cell} is ${actual}, expected ${expected}${late}`;
}

type Mismatch = NonNullable<TaskResult["patterns"]>["mismatches"][number];

const good = (text: string): SummaryLine => ({ text, tone: "good" });
const bad = (text: string): SummaryLine => ({ text, tone: "bad" });
const caution = (text: string): SummaryLine => ({ text, tone: "warning" });
const plain = (text: string): SummaryLine => ({ text, tone: "plain" });

const START = "start";

/** The wording of each kind of cause. Causes with the same wording are listed together. */
const CAUSES: Readonly<Record<Cause["kind"], string>> = {
  uninitialised: START,
  anyconst: START,
  "x-value": "x values",
  undriven: "undriven wires",
  "past-before-reset": "$past from before the first step",
};

/** The steps in which all of these assertions are known to hold, as the end of a sentence. */
function commonBound(properties: readonly PropertyResult[]): string {
  const to = properties.reduce((least, { checked }) => Math.min(least, checked?.to ?? -1), Infinity);
  if (to < 0) return "";
  return `; ${properties.length > 1 ? "they hold" : "it holds"} in steps ${
    properties[0].checked!.from
  }..${to}`;
}

class Summary {
  readonly #traces: Map<string, TraceResult>;
  readonly #explained = new Set<TraceResult>();

  constructor(private readonly result: TaskResult, private readonly style: SummaryStyle) {
    this.#traces = new Map(result.traces.map((trace) => [trace.name, trace]));
  }

  properties(): SummaryLine[] {
    const { properties, status, traces } = this.result;
    const groups = Object.groupBy(
      properties,
      (property) =>
        property.status === "UNKNOWN" && this.#inductionTrace(property) ? "unproved" : property.status,
    );
    const describe = (property: PropertyResult) => this.#property(property);
    const open = groups.UNKNOWN ?? [];
    // After a failure, undecided properties are only counted. Naming them would suggest that they failed too.
    const counted = groups.FAIL || groups.unproved || status === "ERROR";
    const example = traces.find(({ kind }) => kind === "example");
    return [
      ...this.#some(groups.FAIL ?? [], "failing properties", describe),
      ...this.#some(groups.unproved ?? [], "unproved properties", describe),
      ...(counted ? [] : this.#some(open, "undecided properties", describe)),
      ...this.#some(groups.PASS ?? [], "passing properties", describe),
      ...(counted && open.length > 0
        ? [
          plain(
            `no verdict on ${plural(open.length, "property", "properties")}${
              status === "ERROR" || groups.FAIL ? "" : commonBound(open)
            }`,
          ),
        ]
        : []),
      ...(example && traceFile(example) ? [plain(`example trace: ${this.#path(example)}`)] : []),
    ];
  }

  /** The list is never shortened, because the proof needs all of it. */
  helperInvariants(): SummaryLine[] {
    const { helperInvariants = [], status } = this.result;
    if (helperInvariants.length === 0) return [];
    return [
      plain(`${helperInvariantsAdvice(status)}:`),
      ...pastedLines(helperInvariants).map((line) => plain(`  ${line}`)),
    ];
  }

  gateLevel(): SummaryLine[] {
    const { lint, patterns, timing, faults } = this.result;
    const lines: SummaryLine[][] = [];
    if (lint) {
      const total = `${plural(lint.findings.length, "finding")} from ${plural(lint.checks.length, "check")}`;
      lines.push(
        this.#some(
          lint.findings,
          "findings",
          (found) => [bad(`${found.check}: ${found.message}${this.at(found)}`)],
        ),
        [(lint.findings.length > 0 ? bad : good)(total)],
      );
    }
    if (patterns) {
      const { total, matched, failing, mismatches, activity } = patterns;
      lines.push(
        [(matched < total ? bad : good)(`${matched} of ${total} patterns match`)],
        failing.length > 0 ? [bad(`failing patterns: ${this.#list(failing.map(String))}`)] : [],
        this.#some(
          mismatches,
          "mismatches",
          (found) => [plain(`  pattern ${found.pattern}: ${describeMismatch(found)}`)],
        ),
        activity
          ? [
            plain(
              `${plural(activity.transitions, "transition")} and ${
                plural(activity.hazards, "hazard")
              } reach compared values`,
            ),
          ]
          : [],
      );
    }
    if (timing) {
      const { latestArrival, capture, prematureCaptures } = timing;
      const captures = capture === undefined
        ? ""
        : `; ${plural(prematureCaptures, "premature capture")} at ${capture} ns`;
      lines.push([
        (prematureCaptures > 0 ? bad : plain)(`latest arrival ${+latestArrival.toFixed(4)} ns${captures}`),
      ]);
    }
    if (faults) {
      const share = faultCoverage(faults);
      lines.push([plain(`${faults.detected} of ${faults.total} stuck-at faults detected (${share})`)]);
    }
    return lines.flat();
  }

  mutants(): SummaryLine[] {
    if (!this.result.mutation) return [];
    const { mutants, seed } = this.result.mutation;
    const having = (wanted: Mutant["outcome"]) => mutants.filter(({ outcome }) => outcome === wanted);
    const survivors = having("survived").sort(({ source: a }, { source: b }) =>
      a?.file === b?.file ? (a?.line ?? 0) - (b?.line ?? 0) : (a?.file ?? "") < (b?.file ?? "") ? -1 : 1
    );
    const counts = (["killed", "survived", "equivalent", "undecided"] as const)
      .map((outcome) => `${having(outcome).length} ${outcome}`);
    return [
      (survivors.length > 0 ? caution : good)(
        `${plural(mutants.length, "mutant")} (seed ${seed}): ${counts.join(", ")}`,
      ),
      ...this.#some(survivors, "survivors", ({ description, source }) => [
        caution(`  survived: ${description}${this.at(source)}`),
      ]),
    ];
  }

  /** The place in the user's own file. */
  at(source?: Source): string {
    if (!source) return "";
    const { path, line } = origin(this.result, source.file, source.line);
    return ` (${path}:${line})`;
  }

  #property(property: PropertyResult): SummaryLine[] {
    const { name, kind, status, step, checked, method, source } = property;
    const range = checked ? ` in steps ${checked.from}..${checked.to}` : "";
    const when = step === undefined ? "" : ` in step ${step}`;
    const trace = this.#traces.get(property.trace ?? "");
    const said = (line: (text: string) => SummaryLine, text: string) => [
      line(`${name} ${text}${this.at(source)}`),
      ...(trace && (status !== "PASS" || kind === "cover") ? this.#trace(trace) : []),
    ];
    if (property.skipped !== undefined) return said(caution, "is not checked");
    if (status === "UNKNOWN") {
      const sofar = range && `${kind === "cover" ? "unreached" : "holds"}${range}`;
      if (this.#inductionTrace(property)) {
        return said(caution, `not proved, not refuted${sofar && `; it ${sofar}`}`);
      }
      return said(caution, `undecided${sofar && `; ${sofar}`}`);
    }
    if (kind === "cover") {
      return status === "PASS" ? said(good, `reached${when}`) : said(bad, `unreached${range}`);
    }
    if (status === "FAIL") {
      const attempt = property.attemptStart === undefined
        ? ""
        : `, in the attempt from step ${property.attemptStart}`;
      return said(bad, kind === "live" ? "fails on a run that loops for ever" : `fails${when}${attempt}`);
    }
    const unread = this.result.sourceReading?.outcome === "not checked" ? " on the netlist only" : "";
    const marks = `${property.certified ? `, certified${unread}` : ""}${
      property.vacuous ? ", but is never enabled" : ""
    }`;
    const verdict = method ? `proved by ${method}` : range ? `holds${range}` : "was not checked in any step";
    return said(property.vacuous || !(method || range) ? caution : good, verdict + marks);
  }

  #trace(trace: TraceResult): SummaryLine[] {
    const label = trace.kind === "induction"
      ? "induction trace, from a state that may be unreachable"
      : "trace";
    const head = traceFile(trace) ? [plain(`  ${label}: ${this.#path(trace)}`)] : [];
    if (this.#explained.has(trace)) return head;
    this.#explained.add(trace);
    const { loopStart, steps, inputsThatMatter, restsOn = [], prints = [], crossChecks = [], notes = [] } =
      trace;
    const facts = [
      ...(loopStart === undefined ? [] : [`steps ${loopStart}..${steps - 1} repeat for ever`]),
      ...(trace.replayed ? [] : ["it was not replayed"]),
      ...(inputsThatMatter?.length ? [`inputs that matter: ${this.#list(inputsThatMatter)}`] : []),
      ...[...Map.groupBy(restsOn, ({ kind }) => CAUSES[kind])].map(([what, causes]) =>
        this.#restsOn(what, causes)
      ),
      ...crossChecks.map(({ simulator, agrees, note }) =>
        `${simulator} ${agrees === undefined ? "could not check it" : agrees ? "agrees" : "disagrees"}${
          note && `: ${note}`
        }`
      ),
      ...notes,
    ];
    return [
      ...head,
      ...facts.map((fact) => plain(`  ${fact}`)),
      ...this.#some(
        prints,
        "lines of $display output",
        ({ step, text }) =>
          text.replace(/\n$/, "").split("\n").map((line) => plain(`  step ${step} prints: ${line}`)),
      ),
    ];
  }

  #restsOn(what: string, causes: readonly Cause[]): string {
    const atStart = what === START;
    const values = this.#list(
      causes.map(({ signal, value, step }) =>
        signal + (value === undefined ? "" : `=${value}`) +
        (atStart || step === undefined ? "" : ` in step ${step}`)
      ),
    );
    return atStart
      ? `the trace starts with ${values}, which no initial value rules out`
      : `it rests on ${what}: ${values}`;
  }

  #inductionTrace({ trace }: PropertyResult): boolean {
    return this.#traces.get(trace ?? "")?.kind === "induction";
  }

  #path(trace: TraceResult): string {
    return join(this.style.workdir ?? "", traceFile(trace)!);
  }

  #list(words: readonly string[]): string {
    const long = !this.style.complete && words.length > SHORT;
    const named = long ? [...words.slice(0, SHORT), `${words.length - SHORT} more`] : words;
    return named.length < 2 ? named.join() : `${named.slice(0, -1).join(", ")} and ${named.at(-1)}`;
  }

  #some<T>(items: readonly T[], what: string, describe: (item: T) => SummaryLine[]): SummaryLine[] {
    if (this.style.complete || items.length <= SHORT + 1) return items.flatMap(describe);
    const rest = `and ${items.length - SHORT} more ${what}, in ${
      join(this.style.workdir ?? "", this.result.status)
    }`;
    return [...items.slice(0, SHORT).flatMap(describe), plain(rest)];
  }
}
