import { basename } from "path";
import type { PropertyResult, TaskResult } from "../result/result.ts";
import { taskId } from "./identity.ts";
import { labelOf, locationOf, scopeOf, traceFile } from "./sby_log.ts";
import { describeMismatch } from "./summary.ts";

interface TestCase {
  readonly name: string;
  readonly seconds?: number;
  /** Attributes that SBY adds to the format. */
  readonly details?: Attributes;
  readonly outcome?: Outcome;
}

interface Outcome {
  readonly element: "failure" | "error" | "skipped";
  readonly type?: string;
  readonly message?: string;
}

interface Suite {
  readonly result: TaskResult;
  readonly package: string;
  readonly name: string;
  readonly cases: readonly TestCase[];
  readonly log: string;
}

type Attributes = Readonly<Record<string, string | number | undefined>>;

/**
 * The JUnit file of a work directory, with SBY's names. As in SBY, a failed property is a failure even if it
 * is expected.
 */
export function taskJunit(result: TaskResult, log = ""): string {
  const name = result.task.trim() || "default";
  return document([{ result, package: basename(result.file, ".sby"), name, cases: casesOf(result), log }]);
}

/** One JUnit file for many tasks. It holds a failure or an error only for a task whose exit code is not 0. */
export function mergedJunit(results: readonly TaskResult[]): string {
  return document(results.map((result) => {
    const cases = casesOf(result).map((test): TestCase =>
      result.exitCode === 0 && test.outcome?.element === "failure"
        ? { ...test, outcome: { element: "skipped", message: `As expected: ${test.outcome.message}` } }
        : test
    );
    return {
      result,
      package: taskId({ ...result, task: "" }),
      name: taskId(result).trim() || "default",
      cases,
      log: "",
    };
  }));
}

function casesOf(result: TaskResult): TestCase[] {
  const traces = new Map(result.traces.map((trace) => [trace.name, traceFile(trace)]));
  return [
    { name: "build execution", seconds: result.seconds, outcome: outcomeOfTask(result) },
    ...result.properties.map((property) => propertyCase(property, traces.get(property.trace ?? ""))),
    ...lintCases(result),
    ...patternCases(result),
  ];
}

function outcomeOfTask({ status, expect, exitCode, error, warnings }: TaskResult): Outcome | undefined {
  if (exitCode === 0) return undefined;
  if (status === "ERROR") return { element: "error", type: "ERROR", message: error };
  if (expect.includes(status)) {
    const message = warnings.map(({ code, message }) => `warning ${code}: ${message}`).join("\n");
    return { element: "failure", type: "WARNING", message };
  }
  const message = `Task returned status ${status}.`;
  return expect.join() === "PASS"
    ? { element: "failure", type: status, message }
    : { element: "failure", type: "EXPECT", message: `${message} Expected values were: ${expect.join(" ")}` };
}

function propertyCase(property: PropertyResult, tracefile?: string): TestCase {
  const [type, location, scope] = [property.kind.toUpperCase(), locationOf(property), scopeOf(property)];
  const id = labelOf(property);
  const name = location
    ? `Property ${type} in ${scope} at ${location}`
    : `Property ${type} ${id} in ${scope}`;
  const message = `${name} failed.${tracefile ? ` Trace file: ${tracefile}` : ""}`;
  const outcomes = {
    PASS: undefined,
    UNKNOWN: { element: "skipped" },
    FAIL: { element: "failure", type, message },
  } as const;
  return { name, details: { type, location, id, tracefile }, outcome: outcomes[property.status] };
}

function lintCases({ lint }: TaskResult): TestCase[] {
  const found = new Set(lint?.findings.map(({ check }) => check));
  return [
    ...(lint?.checks ?? []).filter((check) => !found.has(check)).map((check) => ({ name: `Check ${check}` })),
    ...(lint?.findings ?? []).map(({ check, message, file, line }): TestCase => ({
      name: `Check ${check} at ${file}:${line}: ${message}`,
      details: { location: `${file}:${line}` },
      outcome: { element: "failure", type: check, message },
    })),
  ];
}

function patternCases({ patterns }: TaskResult): TestCase[] {
  if (!patterns) return [];
  const mismatches = Map.groupBy(patterns.mismatches, ({ pattern }) => pattern);
  const failing = patterns.failing.map((pattern): TestCase => {
    const cells = (mismatches.get(pattern) ?? []).map(describeMismatch);
    const message = `Pattern ${pattern} does not match${cells.length > 0 ? `: ${cells.join("; ")}` : ""}`;
    return { name: `Pattern ${pattern}`, outcome: { element: "failure", type: "MISMATCH", message } };
  });
  return patterns.matched > 0 ? [{ name: "Patterns that match" }, ...failing] : failing;
}

function document(suites: readonly Suite[]): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites>\n${
    suites.map(suiteXml).join("")
  }</testsuites>\n`;
}

function suiteXml({ result, name, cases, log, ...suite }: Suite, id: number): string {
  const count = (element: Outcome["element"]) =>
    cases.filter(({ outcome }) => outcome?.element === element).length;
  const head = attributes({
    timestamp: result.startedAt.slice(0, 19),
    hostname: result.host.trim() || "localhost",
    package: suite.package,
    id,
    name,
    tests: cases.length,
    errors: count("error"),
    failures: count("failure"),
    time: result.seconds.toFixed(3),
    skipped: count("skipped"),
  });
  const os = Deno.build.os[0].toUpperCase() + Deno.build.os.slice(1);
  const properties = Object.entries({ os, expect: result.expect.join(", "), status: result.status });
  return [
    `<testsuite${head}>`,
    "<properties>",
    ...properties.map(([name, value]) => `<property${attributes({ name, value })}/>`),
    "</properties>",
    ...cases.map((test) => caseXml(test, name)),
    `<system-out>${escape(log)}</system-out>`,
    "<system-err></system-err>",
    "</testsuite>\n",
  ].join("\n");
}

function caseXml({ name, seconds, details, outcome }: TestCase, classname: string): string {
  const inside = outcome
    ? `<${outcome.element}${attributes({ type: outcome.type, message: outcome.message })} />\n`
    : "";
  return `<testcase${
    attributes({ classname, name, time: seconds?.toFixed(3) ?? 0, ...details })
  }>\n${inside}</testcase>`;
}

function attributes(values: Attributes): string {
  return Object.entries(values).filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${escape(String(value)).replaceAll("\n", "&#10;")}"`).join("");
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Escapes text for XML, which cannot represent most control characters at all. */
function escape(text: string): string {
  return text.toWellFormed().replace(/[&<>"]|[^\t\n\r -\ufffd]/g, (mark) => ENTITIES[mark] ?? "\ufffd");
}
