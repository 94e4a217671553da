import { MODES } from "../result/modes.ts";
import type { Engine } from "./engine.ts";
import { join } from "path";
import { elaborate, type Elaboration } from "../frontend/elaborate.ts";
import { digestOfFolder } from "./cache/digest.ts";
import type { Job, Verdict } from "../job/job.ts";
import { Journal } from "./journal.ts";
import { selectEngines, wrapsAddresses } from "./engine_lines.ts";
import { withYosys } from "../frontend/yosys/run.ts";
import { exportModel } from "../frontend/yosys/exports.ts";
import { Results } from "./cache/results.ts";

/** Runs a task in mode bmc, prove, cover, live, equiv or prep. */
export async function runFormal(given: Job, engines: readonly Engine[]): Promise<Verdict> {
  const { task: { options }, workdir } = given;
  const selection = selectEngines(given, engines);
  const sources = await digestOfFolder(join(workdir, "src"));
  const cache = await Results.open(given, selection, sources);
  const unchanged = await cache?.restoreTask();
  if (unchanged) return unchanged;

  let job = cache?.job ?? given;
  const journal = new Journal(job);
  job.progress("Yosys");
  const elaborating = MODES[options.mode].input === "pair"
    ? elaboratePair(job, sources)
    : elaborate(job, sources, wrapsAddresses(selection));
  const loading = import("./verify.ts");
  const facts = cache?.facts(journal);
  let verdict: Verdict = { status: "PASS" };
  try {
    const design = await elaborating;
    const sameModel = await cache?.restoreModel(design);
    if (sameModel) return sameModel;
    if (design.embedded) job = withYosys(job, await job.tools.embedded("yosys"));
    if (!design.modelFile) journal.uses(await job.tools.require("yosys"));
    for (const note of design.notes) journal.note(note);
    journal.warnings.push(...design.warnings);
    if (options.make_model.length > 0 && options.reset !== undefined) {
      journal.note(
        "The files of make_model do not apply the reset, so a tool that reads them must assume it.",
      );
    }
    for (const name of options.make_model) {
      await exportModel(job, name);
    }
    if (MODES[options.mode].checks) {
      verdict = await (await loading).verify(
        job,
        selection,
        design,
        journal,
        await facts,
      );
    }
    verdict = await withJournal(verdict, journal);
    if (!job.signal.aborted) await cache?.store(verdict);
    return verdict;
  } catch (error) {
    await journal.settle();
    if (job.signal.aborted) return withJournal({ status: "UNKNOWN" }, journal);
    throw error;
  }
}

async function elaboratePair(given: Job, sources: string): Promise<Elaboration> {
  const { options: { netlist, library }, script } = given.task;
  if (!(netlist ?? library) && !script.some(({ text }) => text.includes("read_liberty"))) {
    return elaborate(given, sources);
  }
  // Only a task with a cell library needs the thirty modules that read netlists.
  const { job, selfContained } = await (await import("./equivalence/sign_off.ts")).withCellLibraries(given);
  const design = await elaborate(job, sources);
  return { ...design, selfContained: design.selfContained && selfContained };
}

async function withJournal(verdict: Verdict, journal: Journal): Promise<Verdict> {
  const tools = await journal.settle();
  const engines = journal.runs.toSorted((a, b) => a.start - b.start);
  return { ...verdict, warnings: journal.warnings, notes: [...journal.notes], engines, tools };
}
