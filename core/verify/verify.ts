import { MODES } from "../result/modes.ts";
import { join } from "path";
import { InputError } from "../files/error.ts";
import { readText } from "../files/text.ts";
import { warnOfDroppedProperties } from "../frontend/properties/count.ts";
import type { Elaboration } from "../frontend/elaborate.ts";
import type { Model } from "../model/model.ts";
import { lowerInSlices } from "../model/netlist/lower.ts";
import { sourceLines } from "../frontend/source_lines.ts";
import type { Facts } from "./cache/facts.ts";
import { inSlices } from "../job/slices.ts";
import type { Job, Verdict } from "../job/job.ts";
import type { PropertyResult, SourceReading, Status } from "../result/result.ts";
import { decide, openContext } from "./decide.ts";
import { completeModel } from "./complete_model.ts";
import type { CheckContext } from "./context.ts";
import type { Journal } from "./journal.ts";
import { type EngineSelection, wrapsAddresses } from "./engine_lines.ts";
import { EngineError, SolversFailed } from "./engine_error.ts";
import { sample } from "./sample.ts";
import { checkStatus, warnOfModel } from "./sanity.ts";
import { appendSteps, writeTraces } from "./traces.ts";

const optional = () => import("./optional.ts");

/** From a prepared design to a cross-checked verdict with its traces. */
export async function verify(
  job: Job,
  selection: EngineSelection,
  design: Elaboration,
  journal: Journal,
  facts?: Facts,
): Promise<Verdict> {
  const model = await modelOf(job, selection, design, journal);
  const context = { ...openContext(job, model, selection, journal, facts), reported: true };
  const { table } = context;
  warnOfModel(context);
  if (design.netlists.length === 1) {
    journal.warnings.push(
      ...await warnOfDroppedProperties(job.task.script, design.sources, design.netlists[0]),
    );
  }
  let verdict: Verdict;
  try {
    using _saving = facts?.rememberRegularly(context);
    verdict = await conclude(context, design);
    await facts?.remember(context);
  } catch (error) {
    const refuted = error instanceof EngineError && !(error instanceof SolversFailed);
    await (refuted ? facts?.forget() : facts?.remember(context));
    if (!job.signal.aborted && !(error instanceof EngineError || error instanceof InputError)) throw error;
    verdict = job.signal.aborted
      ? { status: "UNKNOWN" }
      : { status: "ERROR", error: (error as Error).message };
  }

  const traces = await writeTraces(context, design.lowered);
  const checks = traces.flatMap(({ crossChecks }) => crossChecks ?? []);
  const dissent = checks.find(({ agrees }) => agrees === false);
  if (dissent) {
    verdict = {
      status: "ERROR",
      error: `${dissent.simulator} disagrees with the built-in simulator: ${dissent.note}`,
    };
  }
  for (const note of new Set(checks.filter(({ agrees }) => agrees === undefined).map(({ note }) => note))) {
    journal.warn("not-cross-checked", note);
  }
  const sourceReading = await readAgain(context, design, verdict);
  if (sourceReading.outcome === "disagrees") verdict = { status: "ERROR", error: sourceReading.note };
  if (verdict.status === "ERROR") {
    // After this error, none of the engines' PASS results can be trusted.
    for (const [property, { status, kind }] of table.results) {
      if (status === "PASS" && kind !== "cover") {
        table.set(property, { status: "UNKNOWN", method: undefined, certified: false });
      }
    }
  }
  const { unsupported, depth } = job.task.options;
  const skipped = unsupported === "skip"
    ? (await optional()).withSkipped(context, verdict.status)
    : undefined;
  const properties = [...table.results.values(), ...skipped?.listed ?? [], ...leftToModeLive(context)];
  const { helperInvariants } = journal;
  if (helperInvariants && verdict.status !== "ERROR") verdict = { ...verdict, helperInvariants };
  return { ...verdict, status: skipped?.status ?? verdict.status, depth, properties, traces, sourceReading };
}

/** The assertions that no finite trace can break. As in SBY, they do not keep a task of another mode from passing. */
function leftToModeLive({ job, model }: CheckContext): PropertyResult[] {
  if (MODES[job.task.options.mode].checks !== "assert") return [];
  return model.properties.filter(({ kind }) => kind === "live").map(({ name, path, source }) => ({
    name,
    kind: "live",
    status: "UNKNOWN",
    source,
    replayed: false,
    certified: false,
    path: [...path],
    skipped: "only mode live checks it",
  }));
}

/**
 * Runs the second reading. Replays and certificates all start from the first reading, so they cannot check
 * it.
 */
async function readAgain(
  context: CheckContext,
  design: Elaboration,
  { status }: Verdict,
): Promise<SourceReading> {
  const { job: { checks }, journal } = context;
  const asked = checks.certify || checks.crossCheck?.includes("source");
  if (!asked || status === "ERROR") {
    const reason = asked ? "the task ended in an error first" : "--cross-check source does that";
    return { outcome: "not checked", note: `the reading of the source was not checked; ${reason}` };
  }
  // The late import saves about a dozen modules, which only `--certify` and `--cross-check source` need.
  const { checkSourceReading } = await import("./source_check/check.ts");
  const reading = await checkSourceReading(context, design);
  if (reading.outcome === "not checked") journal.warn("not-cross-checked", reading.note);
  return reading;
}

async function designModel(
  { task: { options }, workdir, signal }: Job,
  selection: EngineSelection,
  { netlists, modelFile }: Elaboration,
): Promise<Model> {
  if (modelFile) {
    const { readModelFile } = await import("../model/read/model_file.ts");
    return await readModelFile(modelFile, join(workdir, "src"), MODES[options.mode].checks === "live");
  }
  const linesOf = sourceLines(workdir);
  const lowering = { wrapAddresses: wrapsAddresses(selection), linesOf };
  return inSlices(lowerInSlices(JSON.parse(netlists[0]), lowering), signal);
}

async function modelOf(
  job: Job,
  selection: EngineSelection,
  design: Elaboration,
  journal: Journal,
): Promise<Model> {
  const { task: { options }, workdir } = job;
  const bare = MODES[options.mode].input === "pair"
    ? await (await import("./equivalence/model.ts")).miterOf(job, design.netlists, selection, journal)
    : await designModel(job, selection, design);
  let model = await completeModel(bare, job.task, design.netlists);
  const names = new Set([
    ...options.smtc ? [`src/${options.smtc}`] : [],
    ...selection.lines.flatMap((line) => line.constraintFiles ?? []),
  ]);
  if (names.size === 0) return model;
  const { withConstraints } = await optional();
  for (const name of names) {
    const asserts = MODES[options.mode].checks !== "cover";
    model = withConstraints(model, await readText(join(workdir, name)), name.replace(/^src\//, ""), {
      asserts,
    });
  }
  return model;
}

async function conclude(context: CheckContext, { netlists, lowered }: Elaboration): Promise<Verdict> {
  const { job: { checks, task: { options } }, journal } = context;
  let status: Status = await decide(context);
  await checkStatus(context, status, () => inSlices(sample(context), context.signal), lowered);
  status = await appendSteps(context, status);

  const certificate = checks.certify ? await (await optional()).certify(context) : undefined;
  if (!checks.mutate) return { status, certificate };
  if (status !== "PASS" || !MODES[options.mode].mutable || netlists.length === 0) {
    journal.note(
      "Mutants are tried only for a design that Yosys reads, and that passes in mode bmc, prove or live.",
    );
    return { status, certificate };
  }
  // The late import saves about two dozen modules of mode equiv, which compares each mutant with the design.
  const { mutate } = await import("./mutate.ts");
  const mutation = await mutate(context, JSON.parse(netlists[0]), checks.mutate);
  return { status, certificate, mutation };
}
