import { join } from "path";
import { writeAtomically } from "../../files/atomic.ts";
import { messageOf } from "../../files/error.ts";
import { taskJunit } from "../../report/junit.ts";
import { sbyEngineLines, sbySummary } from "../../report/sby_log.ts";
import { summarize } from "../../report/summary.ts";
import type { Assignment } from "../executor.ts";
import { STATUS_CODES } from "../exit_code.ts";
import type { TaskResult } from "../../result/result.ts";
import { withdrawVerdict } from "./claim.ts";
import { type Logfile, logLine } from "./logfile.ts";

/**
 * Writes a result into its work directory and ends the log. Each file is written atomically, and the two that
 * scripts wait for come last. If any cannot be written, all are removed and the returned result is ERROR.
 */
export function recordResult(result: TaskResult, assignment: Assignment, log: Logfile): TaskResult {
  const { workdir } = assignment;
  const lines = [...sbySummary(result, workdir), ...summarize(result, { workdir }).map(({ text }) => text)];
  if (result.error) log.write(`ERROR: ${result.error}`);
  log.write([...sbyEngineLines(result), ...lines.map((line) => `summary: ${line}`)].join("\n"));
  let recorded = result;
  try {
    writeFiles(result, assignment, log.text);
  } catch (cause) {
    withdrawVerdict(assignment);
    const error = `the result (${result.status}) cannot be written to ${workdir}: ${messageOf(cause)}`;
    recorded = { ...result, status: "ERROR", error, exitCode: STATUS_CODES.ERROR };
    log.write(`ERROR: ${error}`);
  }
  log.write(doneLine(recorded));
  return recorded;
}

export function doneLine({ status, exitCode }: { status: string; exitCode: number }): string {
  return `DONE (${status}, rc=${exitCode})`;
}

/** Logs what is known of a task that has no status. */
export function logSummary(known: TaskResult, workdir: string, log: Logfile): void {
  for (const { text } of summarize(known, { workdir, complete: true })) log.write(`so far: ${text}`);
}

function writeFiles(result: TaskResult, { workdir, junit }: Assignment, log: string): void {
  const { status, exitCode, seconds, error } = result;
  const summary = [
    ...(error ? [`ERROR: ${error}`] : []),
    ...sbySummary(result),
    ...summarize(result, { complete: true }).map(({ text }) => text),
  ];
  writeAtomically(join(workdir, "result.json"), `${JSON.stringify(result, null, 2)}\n`);
  writeAtomically(
    join(workdir, `${junit}.xml`),
    taskJunit(result, `${log}${logLine(workdir, doneLine(result))}\n`),
  );
  writeAtomically(join(workdir, status), `${summary.join("\n")}\n`);
  writeAtomically(join(workdir, "status"), `${status} ${exitCode} ${Math.floor(seconds)}\n`);
}
