import { MODES } from "../result/modes.ts";
import { type Model, ofKind, type Property } from "../model/model.ts";
import type { Facts } from "./cache/facts.ts";
import type { Job } from "../job/job.ts";
import type { Status } from "../result/result.ts";
import { checkBounded } from "./bounded.ts";
import type { CheckContext } from "./context.ts";
import { constraintsOf, goalsOf } from "./goals.ts";
import type { Journal } from "./journal.ts";
import { PropertyTable } from "./property_table.ts";
import type { EngineSelection } from "./engine_lines.ts";
import { Portfolio } from "./portfolio.ts";
import { EngineError } from "./engine_error.ts";
import { prove } from "./prove.ts";
import { checkCovers } from "./cover.ts";
import { checkLiveness } from "./live.ts";

/** The properties that the task's mode checks. */
export function judged(model: Model, { task: { options } }: Job): Property[] {
  const { checks = "assert" } = MODES[options.mode];
  return options.cover_assert ? ofKind(model, checks, "assert") : ofKind(model, checks);
}

export function openContext(
  job: Job,
  model: Model,
  selection: EngineSelection,
  journal: Journal,
  facts?: Facts,
): CheckContext {
  return {
    job,
    model,
    constraints: constraintsOf(model, MODES[job.task.options.mode].checks === "live"),
    portfolio: new Portfolio(job, model, selection, journal),
    journal,
    table: new PropertyTable(judged(model, job), (result) => job.update(result)),
    facts,
    signal: job.signal,
  };
}

/**
 * Runs the engines and derives the status from their findings, which are recorded in the context's property
 * table.
 */
export async function decide(context: CheckContext): Promise<Status> {
  const { job: { task: { options } }, model, portfolio: { selection } } = context;
  if (selection.lines.every(({ method }) => method === "none")) return "UNKNOWN";
  if (options.wait && selection.lines.length > 1) {
    const agreed = await compareLines(context);
    // If no line decides alone, a `--basecase` line and an `--induction` line may still do so together.
    if (agreed) return agreed;
  }
  const { checks, bounded, input } = MODES[options.mode];
  if (input === "pair") return (await import("./equivalence/prove.ts")).proveEquivalence(context);
  if (checks === "cover") return checkCovers(context, goalsOf(model, "cover"));
  if (checks === "live") return checkLiveness(context);
  return (bounded ? checkBounded : prove)(context, goalsOf(model, "assert"));
}

/** `wait on`: every line runs to its own end, and they must not contradict each other. */
async function compareLines(
  { job, model, journal, table, portfolio: { selection } }: CheckContext,
): Promise<Status | undefined> {
  const quiet = { ...job, update() {} };
  const runs = selection.lines.map(async (line) => {
    const own = openContext(quiet, model, { ...selection, lines: [line] }, journal);
    const status = await decide(own);
    job.log(`engine_${line.index}: Status returned by engine: ${status}`);
    return { line, status, table: own.table };
  });
  await Promise.allSettled(runs);
  const results = await Promise.all(runs);
  const [passed, failed] = ["PASS", "FAIL"].map((wanted) => results.find(({ status }) => status === wanted));
  if (passed && failed) {
    throw new EngineError(
      `the engines disagree: "${passed.line.text}" says PASS and "${failed.line.text}" FAIL`,
    );
  }
  const agreed = passed ?? failed;
  if (agreed) table.adopt(agreed.table);
  // As in SBY, each line that fails leaves a trace in its own folder.
  for (const other of results) {
    if (other !== agreed && other.status === "FAIL") table.traces.push(...other.table.traces);
  }
  return agreed?.status;
}
