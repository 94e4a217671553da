/** A result in the words of SBY's log, which users' scripts search. */
import { traitsOfResult } from "../result/modes.ts";
import { join } from "path";
import type { PropertyResult, TaskResult, TraceResult } from "../result/result.ts";

/** In the log, SBY's summary lists at most this many items of each kind. */
const SHORT = 5;

/** As Yosys gives it, such as `top.sv:4.12-4.30`; "" if it is not known. */
export function locationOf({ source }: PropertyResult): string {
  return source ? source.span ?? `${source.file}:${source.line}` : "";
}

/** The file of a trace that a person would open. */
export function traceFile({ files }: TraceResult): string | undefined {
  return files.fst ?? files.vcd ?? files.yw;
}

/** The module or instance that holds a property. */
export function scopeOf({ name, path }: PropertyResult): string {
  return (path ?? name.split(".")).slice(0, -1).filter((part) => part !== "_witness_").join(".");
}

/** A property's name within its scope. */
export function labelOf(property: PropertyResult): string {
  return (property.path?.join(".") ?? property.name).slice(scopeOf(property).length).replace(/^\./, "");
}

interface Shown {
  readonly trace: TraceResult;
  readonly properties: readonly PropertyResult[];
}

function shownTraces({ traces, properties }: TaskResult): Shown[] {
  const byName = new Map(properties.map((property) => [property.name, property]));
  return traces.filter(({ kind }) => kind === "counterexample" || kind === "cover" || kind === "induction")
    .map((trace) => ({
      trace,
      // Scripts count the lines about reached covers, so each cover is reported only once.
      properties: trace.properties.flatMap((name) => byName.get(name) ?? [])
        .filter((property) => property.kind !== "cover" || property.trace === trace.name),
    }));
}

/** What yosys-smtbmc prints as it finds each trace and as it ends, and SBY's line on its status. */
export function sbyEngineLines(result: TaskResult): string[] {
  const found = shownTraces(result).filter(({ trace }) => trace.kind !== "induction")
    .flatMap((shown) => traceLines(shown).map((line) => `${shown.trace.name.split("/")[0]}: ${line}`));
  const engine = decidingEngine(result);
  if (!engine) return found;
  const ending = [
    ...unreachedCovers(result).map((cover) =>
      `Unreached cover statement at ${scopeOf(cover)}: ${described(cover)}`
    ),
    ...(isInductive(result) ? ["Temporal induction successful."] : []),
    `Status: ${result.status === "PASS" ? "passed" : "failed"}`,
    `Status returned by engine: ${engine.returned}`,
  ];
  return [...found, ...ending.map((line) => `${engine.folder}: ${line}`)];
}

function traceLines({ trace, properties }: Shown): string[] {
  const events = properties.map((property) => {
    const where = `${scopeOf(property)}: ${described(property)}`;
    if (property.kind === "cover") return `Reached cover statement in step ${property.step} at ${where}`;
    if (property.statement) return `Assert src/${locationOf(property)} failed: ${property.statement}`;
    const again = property.trace !== undefined && property.trace !== trace.name;
    return `Assert failed in ${where}${again ? " [failed before]" : ""}`;
  });
  return [
    ...(trace.kind === "counterexample" && trace.loopStart === undefined ? ["BMC failed!"] : []),
    ...events,
    ...(trace.files.vcd ? [`Writing trace to VCD file: ${trace.files.vcd}`] : []),
    ...(trace.files.yw ? [`Writing trace to Yosys witness file: ${trace.files.yw}`] : []),
  ];
}

/** A property by its label, or by its place if Yosys made up its name. */
function described(property: PropertyResult): string {
  const [label, location] = [labelOf(property), locationOf(property)];
  return location && /^(_witness_\.|\$)/.test(label) ? `${location} (${label})` : label;
}

/** The solver behind a PASS or a FAIL, if one was asked. */
function decidingEngine(
  { status, properties, engines }: TaskResult,
): { folder: string; name: string; returned: string } | undefined {
  if (status !== "PASS" && status !== "FAIL") return undefined;
  const name = properties.find((property) => property.status === status && property.engine)?.engine;
  if (!name) return undefined;
  const index = engines.find((run) => run.name === name)?.index ?? 0;
  return { folder: `engine_${index}`, name, returned: status === "PASS" ? "pass" : "FAIL" };
}

/**
 * SBY's summary. With `workdir`, it is the short form for the log. Without, it is the full form for the
 * status file.
 */
export function sbySummary(result: TaskResult, workdir?: string): string[] {
  const some = <T>(items: readonly T[], what: string, describe: (item: T) => string | string[]) => {
    const left = workdir === undefined ? 0 : Math.max(0, items.length - SHORT);
    return [
      ...items.slice(0, items.length - left).flatMap(describe),
      ...(left ? [what.replace("#", `${left}`)] : []),
    ];
  };
  const traces = some(shownTraces(result), "and # further traces", ({ trace, properties }) => {
    const file = traceFile(trace);
    const path = file === undefined ? `<${trace.name}>` : join(workdir ?? "", file);
    if (trace.kind === "induction") return `induction trace: ${path}`;
    return [
      `${trace.kind} trace: ${path}`,
      ...some(properties, "  and # further properties", (p) => event(p, trace)),
    ];
  });
  const [unreached, engine] = [unreachedCovers(result), decidingEngine(result)];
  const cases = isInductive(result) ? [" for basecase", " for induction"] : [""];
  return [
    `Elapsed clock time [H:MM:SS (secs)]: ${clock(result.seconds)}`,
    `Elapsed process time [H:MM:SS (secs)]: ${clock(programSeconds(result))}`,
    ...(engine
      ? cases.map((part) => `${engine.folder} (${engine.name}) returned ${engine.returned}${part}`)
      : []),
    ...traces,
    ...(unreached.length > 0 ? ["unreached cover statements:"] : []),
    ...some(
      unreached,
      "  and # further properties",
      (property) => `  ${property.name} at ${locationOf(property)}`,
    ),
    ...(isInductive(result) ? ["successful proof by k-induction."] : []),
  ];
}

function unreachedCovers({ properties }: TaskResult): PropertyResult[] {
  return properties.filter(({ kind, status }) => kind === "cover" && status === "FAIL");
}

function isInductive(result: TaskResult): boolean {
  return result.status === "PASS" && traitsOfResult(result)?.inductionFirst === true &&
    result.properties.some(({ method }) => method?.includes("induction"));
}

/** Deno cannot ask for a child's processor time, so this adds up how long Yosys and each solver ran. */
function programSeconds({ engines, cached, seconds }: TaskResult): number {
  if (cached || engines.length === 0) return seconds;
  return engines.reduce((sum, run) => sum + run.seconds, engines[0].start);
}

function event(property: PropertyResult, trace: TraceResult): string {
  const what = property.kind === "cover" ? "reached cover statement" : "failed assertion";
  const step = property.trace === trace.name ? property.step : undefined;
  return `  ${what} ${property.name} at ${locationOf(property)}${step === undefined ? "" : ` step ${step}`}`;
}

function clock(seconds: number): string {
  const two = (part: number) => String(Math.floor(part) % 60).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${two(seconds / 60)}:${two(seconds)} (${Math.floor(seconds)})`;
}
