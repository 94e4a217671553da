import { MODES } from "../result/modes.ts";
import { join } from "path";
import { InputError } from "../files/error.ts";
import type { Job } from "../job/job.ts";
import { checkingDrivers } from "./drivers/check.ts";
import { withFallbacks } from "./retry.ts";
import { refuseImplicitNames } from "./implicit_names.ts";
import { statementsOf } from "./script/statements.ts";
import { keepingProperties } from "./properties/keep.ts";
import { keepingAddressBits } from "./script/address_bits.ts";
import type { Attempt } from "./attempt.ts";
import { needsLowering } from "./sva/detect.ts";
import type { Warning } from "../result/result.ts";
import type { ScriptReader } from "./script/reads.ts";
import { usesVhdl } from "./vhdl/commands.ts";
import { withVhdlPlaces } from "./vhdl/places.ts";
import { runYosys } from "./yosys/run.ts";
import { reachesOutside } from "./yosys/commands.ts";
import { basePasses, netlistPasses, preparationPasses } from "./yosys/passes.ts";
import { type ModelFile, modelFileOf } from "./model_file.ts";
import { listed } from "../files/listed.ts";
import { warning } from "../result/warnings.ts";
import { originalNames } from "./misreads/property_names.ts";
import type { RangeChecks } from "./misreads/range_checks.ts";
import { type Reading, readingOf } from "./reading.ts";
import { pairPasses } from "./yosys/pair.ts";

/** What Yosys made of a task's script. */
export interface Elaboration {
  /** The prepared design as Yosys's JSON; for `mode equiv`, the two designs. */
  readonly netlists: readonly string[];
  /** Whether it follows from the script and the files in `src/` alone. */
  readonly selfContained: boolean;
  /** Whether assay lowered concurrent assertions for it. */
  readonly lowered: boolean;
  /** Whether the embedded Yosys took the place of an older one. The task's later runs of Yosys then need it too. */
  readonly embedded?: boolean;
  /** The BTOR2 or AIGER file that the script names. There are no netlists then, and Yosys has not run. */
  readonly modelFile?: ModelFile;
  readonly notes: readonly string[];
  readonly warnings: readonly Warning[];
  /** The sources as the script reads them, with their macros, include folders, reader, top and parameters. */
  sources(): Promise<ScriptReader>;
}

const NETLIST_FILES = ["design.il", "design_prep.il", "design.json"];
const MODEL_FILES = ["design.ys", "design.log", ...NETLIST_FILES];
const MOST_SHARED = 8;
const RUNS_PROGRAM = /^\s*(!|exec\b)/;

type Shared = Map<string, Promise<{ workdir: string; elaboration: Elaboration }>>;

/**
 * Runs the script and prepares the design, in one run of Yosys. Tasks of one run that have the same script and
 * the same `sources` (a digest of `src/`) share the work. With `wraps`, Yosys is left to choose a word for an index
 * that is out of range.
 */
export async function elaborate(job: Job, sources: string, wraps = false): Promise<Elaboration> {
  const { script, options } = job.task;
  const folder = join(job.workdir, "src");
  const modelFile = modelFileOf(job.task, folder);
  if (modelFile) {
    const sources = async () => new (await import("./script/reads.ts")).ScriptReader(folder);
    return { modelFile, netlists: [], selfContained: true, lowered: false, notes: [], warnings: [], sources };
  }
  if (reachesOutside(script) || MODES[options.mode].input === "pair") return await build(job, wraps);
  if (!job.shared.has("elaborations")) job.shared.set("elaborations", new Map());
  const shared = job.shared.get("elaborations") as Shared;
  const key = JSON.stringify([
    sources,
    script.map(({ text }) => text),
    options.frontend,
    wraps,
    basePasses(options),
    preparationPasses(options, ""),
  ]);

  const earlier = await untilAborted(shared.get(key), job.signal);
  if (
    earlier?.elaboration.selfContained && !earlier.elaboration.lowered &&
    copyModel(earlier.workdir, job.workdir)
  ) {
    return earlier.elaboration;
  }
  const own = build(job, wraps).then((elaboration) => ({ workdir: job.workdir, elaboration }));
  shared.set(key, own);
  if (shared.size > MOST_SHARED) shared.delete(shared.keys().next().value!);
  return (await own).elaboration;
}

/** Another task's failure is its own: this one then tries for itself. */
function untilAborted<T>(
  work: Promise<T> | undefined,
  signal: AbortSignal,
): Promise<T | undefined> | undefined {
  return work && new Promise((resolve, reject) => {
    signal.throwIfAborted();
    signal.addEventListener("abort", () => reject(signal.reason), { once: true });
    work.then(resolve, () => resolve(undefined));
  });
}

function copyModel(from: string, to: string): boolean {
  try {
    for (const name of MODEL_FILES) Deno.copyFileSync(join(from, "model", name), join(to, "model", name));
    return true;
  } catch {
    return false;
  }
}

function build(job: Job, wraps: boolean): Promise<Elaboration> {
  return withFallbacks(job, async (own, attempt) => {
    await writeSourcesForSlang(own);
    const elaboration = await readAndPrepare(own, attempt, wraps);
    await refuseImplicitNames(own, elaboration.sources);
    return { ...elaboration, embedded: attempt.embedded, notes: [...attempt.notes, ...elaboration.notes] };
  });
}

/** slang runs before the script does, so the commands that may write its sources run first. */
async function writeSourcesForSlang(job: Job): Promise<void> {
  const statements = statementsOf(job.task.script);
  const reads = job.task.options.frontend === "slang" ? /^read/ : /^read_slang$/;
  const last = statements.findLastIndex(({ commands }) => commands.some(([name]) => reads.test(name)));
  const lines = statements.slice(0, Math.max(last, 0)).flatMap(({ lines }) => lines)
    .filter(({ text }) => RUNS_PROGRAM.test(text));
  if (lines.length > 0) await runYosys({ ...job, log: () => {} }, "design", lines.map(({ text }) => text));
}

/** Most designs need one run of Yosys. One that assay adds logic to needs another, for the properties' names. */
async function readAndPrepare(job: Job, attempt: Attempt, wraps: boolean): Promise<Elaboration> {
  const quiet = { ...job, log: () => {} };
  const run = async (job: Job, attempt: Attempt) =>
    runOnce(job, await readingOf(job, attempt), attempt, wraps);
  const named = MODES[job.task.options.mode].input !== "pair";
  const reading = await readingOf(job, attempt);
  const renames = named && reading.guard.renames;
  const asWritten = renames
    ? await run(quiet, { ...attempt, uncorrected: true }).catch(unlessRefused)
    : undefined;
  // That run has put its own copies in the place of these.
  const first = await (renames ? run(job, attempt) : runOnce(job, reading, attempt, wraps));
  const rangeChecks = wraps ? undefined : await first.rangeChecks();
  const last = !rangeChecks ? first : await run(quiet, { ...attempt, rangeChecks }).catch(async (error) => {
    unlessRefused(error);
    return withUncheckedRanges(await run(quiet, attempt), rangeChecks, error);
  });
  const original = asWritten ?? first;
  return named && original !== last
    ? withNamesOf(original.elaboration, last.elaboration, job)
    : last.elaboration;
}

function unlessRefused(error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
}

function withUncheckedRanges(run: Run, { arrays }: RangeChecks, { reason }: InputError): Run {
  const what = listed([...arrays]) || "an array";
  const message =
    `Yosys may let an index that is out of range reach a word of ${what}, and cannot read the ` +
    `copy that checks it (${reason})`;
  const warnings = [...run.elaboration.warnings, warning("misread-index", message)];
  return { ...run, elaboration: { ...run.elaboration, warnings } };
}

function withNamesOf(original: Elaboration, reworded: Elaboration, { workdir }: Job): Elaboration {
  const renamed = originalNames(original.netlists[0], reworded.netlists[0]);
  for (const file of NETLIST_FILES.map((name) => join(workdir, "model", name))) {
    Deno.writeTextFileSync(file, renamed(Deno.readTextFileSync(file)));
  }
  return { ...reworded, netlists: reworded.netlists.map(renamed) };
}

interface Run {
  readonly elaboration: Elaboration;
  rangeChecks(): Promise<RangeChecks | undefined>;
}

async function runOnce(
  job: Job,
  reading: Reading,
  attempt: Attempt,
  wraps: boolean,
  again = false,
): Promise<Run> {
  const { options } = job.task;
  const version = await (await job.tools.require("yosys")).version();
  const pair = MODES[options.mode].input === "pair";
  const drivers = checkingDrivers(reading.script, job);
  const addressed = keepingAddressBits(drivers.script, wraps);
  const script = (pair ? addressed : keepingProperties(addressed)).map((
    { text },
  ) => text);
  const names = pair ? ["design_gold", "design_gate"] : ["design"];
  const passes = pair ? pairPasses(script, options) : [
    ...basePasses(options),
    "write_rtlil ../model/design.il",
    ...preparationPasses(options, version),
    "write_rtlil ../model/design_prep.il",
    ...netlistPasses("../model/design.json"),
  ];
  const running = runYosys(job, "design", [
    ...reading.guard.prelude,
    ...script,
    "",
    "select -clear",
    ...passes,
  ]);
  if (!reading.lowered && !again && job.task.script.some(({ text }) => RUNS_PROGRAM.test(text))) {
    // A source that the script itself writes can be looked at only now.
    await running.catch(() => {});
    if (needsLowering(job.task.script, join(job.workdir, "src"))) {
      return runOnce(job, await readingOf(job, attempt), attempt, wraps, true);
    }
  }
  const outside = await running;
  const inSources = (path: string) => path.startsWith(join(job.workdir, "src", "/"));
  const netlists = names.map((name) => readNetlist(join(job.workdir, "model", `${name}.json`)));
  const { warnings, modules } = drivers.finish();
  const elaboration = {
    netlists: usesVhdl(job.task)
      ? netlists.map((netlist) => withVhdlPlaces(netlist, job.task, join(job.workdir, "src")))
      : netlists,
    selfContained: outside.length === 0 && !reachesOutside(job.task.script) &&
      reading.files.every(inSources),
    lowered: reading.lowered,
    notes: reading.notes,
    warnings: [
      ...reading.warnings,
      ...await reading.guard.warnings(outside),
      ...warnings,
      ...reading.guard.indexWarnings(modules, attempt.rangeChecks?.arrays),
    ],
    sources: reading.sources,
  };
  return { elaboration, rangeChecks: () => reading.guard.rangeChecks(modules) };
}

/** Yosys does not notice when a write fails. */
function readNetlist(file: string): string {
  const text = Deno.readTextFileSync(file);
  if (/\n\}\s*$/.test(text.slice(-8))) return text;
  throw new InputError("Yosys could not write the whole netlist", { file }, "Is the disk full?");
}
