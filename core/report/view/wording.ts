/** How the page and the Markdown summary put results into words. */
import { traitsOfResult } from "../../result/modes.ts";
import type {
  HelperInvariant,
  PropertyResult,
  Status,
  TaskResult,
  TraceResult,
} from "../../result/result.ts";

/** Decides a colour and, with it, a shape. */
export type Tone = "pass" | "fail" | "error" | "unknown" | "expected" | "idle";

/** A status as it is shown: never a colour without a word. */
export interface Mark {
  readonly tone: Tone;
  readonly word: string;
}

/**
 * Formats a count, as in `1 task` or `2,000 tasks`. It avoids Intl, which takes longer to start than the
 * whole report.
 */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

export function grouped(count: number): string {
  return count < 1000 ? String(count) : String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Formats the fault coverage. It is never rounded up to 100% while a fault is undetected. */
export function faultCoverage({ detected, total }: { detected: number; total: number }): string {
  return `${Math.min(100 * detected / Math.max(1, total), detected < total ? 99.99 : 100).toFixed(2)}%`;
}

export function duration(seconds: number): string {
  if (seconds < 0.9995) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 59.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor(whole % 3600 / 60)} min`;
}

export function moment(iso: string): string {
  const time = new Date(iso);
  return Number.isNaN(time.getTime()) ? iso : `${time.toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

export function taskMark({ status, exitCode, expect }: TaskResult): Mark {
  if (exitCode === 0) {
    return status === "PASS"
      ? { tone: "pass", word: status }
      : { tone: "expected", word: `${status} as expected` };
  }
  if (expect.includes(status)) return { tone: "fail", word: `${status} with warnings` };
  if (status === "PASS") return { tone: "fail", word: "PASS, unexpected" };
  const tones = {
    FAIL: "fail",
    ERROR: "error",
    UNKNOWN: "unknown",
    TIMEOUT: "unknown",
    CANCELLED: "idle",
  } as const;
  return { tone: tones[status], word: status };
}

/** The counterexample to induction for a property, if there is one. */
export function inductionTrace(property: PropertyResult, { traces }: TaskResult): TraceResult | undefined {
  if (property.status !== "UNKNOWN" || property.trace === undefined) return undefined;
  return traces.find(({ name, kind }) => name === property.trace && kind === "induction");
}

function propertyMark(property: PropertyResult, result: TaskResult): Mark {
  const { kind, status, vacuous, method } = property;
  if (status === "FAIL") {
    return {
      tone: "fail",
      word: kind === "cover" ? "Not reached" : "Failed",
    };
  }
  if (status === "UNKNOWN") {
    return inductionTrace(property, result)
      ? { tone: "unknown", word: "Not proved" }
      : { tone: "idle", word: "Undecided" };
  }
  if (vacuous) return { tone: "unknown", word: "Vacuous" };
  return { tone: "pass", word: kind === "cover" ? "Reached" : method ? "Proved" : "Holds" };
}

/** How far a property was checked, in a few words. */
export function propertyOutcome(property: PropertyResult, result: TaskResult): string {
  const { kind, status, step, checked, method } = property;
  const range = checked &&
    (checked.from === checked.to ? `in step ${checked.to}` : `in steps ${checked.from} to ${checked.to}`);
  const at = step === undefined ? "" : ` in step ${step}`;
  if (property.skipped !== undefined) return "skipped";
  if (status === "UNKNOWN") {
    if (inductionTrace(property, result)) return "not proved, not refuted";
    return range ? `undecided; ${kind === "cover" ? "not reached" : "holds"} ${range}` : "undecided";
  }
  if (kind === "cover") {
    if (status === "PASS") return `reached${at}`;
    return method ? `never reached, by ${method}` : range ? `not reached ${range}` : "not reached";
  }
  if (status === "FAIL") return kind === "live" ? "fails on a run that loops for ever" : `fails${at}`;
  return method ? `proved by ${method}` : range ? `holds ${range}` : "holds";
}

/** The two signals that a property of an equivalence check compares. Its source line is only the port's declaration. */
export function comparedBy({ path }: PropertyResult, result: TaskResult): string[] | undefined {
  return traitsOfResult(result)?.input === "pair" && path
    ? ["gold", "gate"].map((side) => [side, ...path.slice(1)].join("."))
    : undefined;
}

/** What a task found, in one line. */
export function taskOutcome(result: TaskResult): string {
  const { status, error, patterns, faults, lint, properties, depth } = result;
  if (status === "ERROR") return error?.split("\n")[0] ?? "ended in an error";
  const parts = [...Map.groupBy(properties, (property) => propertyMark(property, result).word)]
    .sort(([a], [b]) => WORD_ORDER.indexOf(a) - WORD_ORDER.indexOf(b))
    .map(([word, { length }]) => {
      if (word !== "Holds") return `${grouped(length)} ${word.toLowerCase()}`;
      return `${grouped(length)} ${length === 1 ? "holds" : "hold"}${depth ? ` to depth ${depth}` : ""}`;
    });
  if (patterns) parts.push(`${grouped(patterns.matched)} of ${plural(patterns.total, "pattern")} match`);
  if (faults && faults.total > 0) parts.push(`${faultCoverage(faults)} coverage`);
  if (lint) {
    parts.push(`${plural(lint.findings.length, "finding")} from ${plural(lint.checks.length, "check")}`);
  }
  if (status === "TIMEOUT") parts.unshift("ran out of time");
  if (status === "CANCELLED") parts.unshift("cancelled");
  const traits = traitsOfResult(result);
  return parts.join(", ") ||
    (traits?.input === "design" && !traits.checks ? "model prepared" : "no properties");
}

const WORD_ORDER = [
  "Failed",
  "Not reached",
  "Not proved",
  "Vacuous",
  "Undecided",
  "Proved",
  "Holds",
  "Reached",
];

/**
 * The properties with their indices. Those that need attention come first, and the order is otherwise kept.
 */
export function byUrgency(result: TaskResult): { property: PropertyResult; index: number; mark: Mark }[] {
  const rank = ({ word }: Mark) => Math.min(WORD_ORDER.indexOf(word), WORD_ORDER.indexOf("Proved"));
  return result.properties.map((property, index) => ({
    property,
    index,
    mark: propertyMark(property, result),
  }))
    .sort((a, b) => rank(a.mark) - rank(b.mark));
}

/** Whether a property is a reason to look at its task. */
export function isCulprit({ word }: Mark): boolean {
  return WORD_ORDER.indexOf(word) <= WORD_ORDER.indexOf("Not proved");
}

/** The verdict on a whole run. */
export function runVerdict(results: readonly TaskResult[]): Mark {
  const bad = results.filter(({ exitCode }) => exitCode !== 0);
  const total = results.length;
  if (total === 0) return { tone: "idle", word: "No tasks ran" };
  if (bad.length === 0) {
    const verb = results.every(({ status }) => status === "PASS") ? "passed" : "ended as expected";
    return { tone: "pass", word: total === 1 ? `1 task ${verb}` : `All ${grouped(total)} tasks ${verb}` };
  }
  const tones = new Set(bad.map((result) => taskMark(result).tone));
  const broken = tones.has("fail") || tones.has("error");
  const verb = bad.some(({ status }) => status === "PASS")
    ? "did not end as expected"
    : bad.every(({ status }) => status === "FAIL")
    ? "failed"
    : broken
    ? "did not pass"
    : "reached no verdict";
  const subject = total === 1 ? "1 task" : `${grouped(bad.length)} of ${grouped(total)} tasks`;
  return { tone: broken ? "fail" : "unknown", word: `${subject} ${verb}` };
}

export const TRACE_TITLES: Readonly<Record<TraceResult["kind"], string>> = {
  counterexample: "Counterexample",
  cover: "Cover trace",
  induction: "Induction trace",
  example: "Example trace",
  enabling: "Enabling trace",
};

export function helperInvariantsAdvice(status: Status): string {
  return status === "PASS"
    ? "the proof found these assertions; with them in the source, induction alone closes"
    : "these assertions are proved; add them to the source, and the induction closes";
}

/** Helper invariants as lines of SystemVerilog, under a comment for each module. */
export function pastedLines(invariants: readonly HelperInvariant[]): string[] {
  return [...Map.groupBy(invariants, ({ module }) => module)].flatMap(([module, own]) => [
    `// in module ${module}`,
    ...own.map(({ assertion, hierarchical }) =>
      hierarchical ? `${assertion} // Yosys's own reader takes no hierarchical names` : assertion
    ),
  ]);
}
