/** The half of mod.ts that runs tasks. The command line imports it alone, so that a run loads no gate-level code. */
import { loadReporter } from "./core/report/reporter.ts";
import type { ReportOptions } from "./core/report/site.ts";
import type { RunOutcome } from "./core/run/batch.ts";
import type { Engine } from "./core/verify/engine.ts";
import * as library from "./core/run/library.ts";
import type { BrokenTask, Task } from "./core/taskfile/task.ts";

export { InputError, type Place } from "./core/files/error.ts";
export type { ReportOptions } from "./core/report/site.ts";
export type { DiagramType } from "./core/report/diagram/draw.ts";
export type { Mode } from "./core/result/modes.ts";
export type { ReadSettings } from "./core/taskfile/taskfile.ts";
export type { BatchSettings, RunOutcome } from "./core/run/batch.ts";
export type {
  Bounded,
  Engine,
  EngineSetup,
  Finding,
  Induction,
  Problem,
  Question,
  Shape,
  Solver,
  SolverContext,
  Unbounded,
} from "./core/verify/engine.ts";
export type { Model, Property, PropertyKind, System } from "./core/model/model.ts";
export type {
  Constant,
  Foreign,
  Initial,
  Input,
  Memory,
  Operation,
  Operator,
  Read,
  Register,
  Slice,
  Term,
  TermBase,
  Witness,
  Write,
} from "./core/model/terms/term.ts";
export type { Assignment, Executor, RunControl, RunEvent, TaskSettings } from "./core/run/executor.ts";
export type { Placement } from "./core/run/placement.ts";
export type { Waiver } from "./core/result/waivers.ts";
export type { Checks } from "./core/job/job.ts";
export type { ReadOptions, RunOptions } from "./core/run/library.ts";
export type {
  PropertyResult,
  Source,
  Status,
  TaskResult,
  TraceResult,
  Warning,
} from "./core/result/result.ts";
export {
  type BrokenTask,
  type CopiedFile,
  type Dialect,
  type InlineFile,
  isBroken,
  type Line as TaskLine,
  type Options as TaskOptions,
  type Task,
} from "./core/taskfile/task.ts";
export { openToolchain } from "./core/tools/open.ts";
export type {
  Exit,
  Program,
  Running,
  RunOptions as ProgramOptions,
  Toolchain,
  ToolchainKind,
  ToolchainSettings,
} from "./core/tools/toolchain.ts";

/**
 * Reads the tasks of a `.sby` file. A task whose text is wrong comes back as a {@link BrokenTask}, which runs to
 * ERROR. A file that cannot be read, or a name that it does not declare, throws an {@link InputError}.
 *
 * ```ts
 * import { isBroken, readTasks } from "@assay/assay";
 *
 * const text = "[tasks]\nquick\ndeep\n[options]\nmode bmc\ndeep: depth 50\n[script]\nread -formal top.sv\n";
 * const [deep] = await readTasks("demo.sby", { text, names: ["deep"] });
 * if (isBroken(deep) || deep.options.depth !== 50) throw new Error("the tag should set the depth");
 * ```
 */
export function readTasks(file: string, options: library.ReadOptions = {}): Promise<(Task | BrokenTask)[]> {
  return library.readTasks(file, options);
}

/**
 * Runs tasks, each in its work directory. Whatever goes wrong in a task is its result. It throws an
 * {@link InputError}, before anything is changed, if a work directory is in use or may not be replaced.
 *
 * ```ts
 * import { type Engine, readTasks, runTasks } from "@assay/assay";
 *
 * const shrug: Engine = {
 *   name: "shrug",
 *   configure: () => ({ method: "complete", solver: { name: "shrug", rank: () => 1, async *solve() {} } }),
 * };
 * const source = "module a(input b); always @* assert (b); endmodule";
 * const design = `[script]\nread -formal a.sv\nprep -top a\n[file a.sv]\n${source}`;
 * const tasks = await readTasks("demo.sby", { text: `[options]\nmode bmc\n[engines]\nshrug\n${design}` });
 * const under = Deno.makeTempDirSync();
 * const options = { placement: { under }, engines: [shrug], checks: { enginesAsWritten: true } };
 * const [result] = (await runTasks(tasks, options)).results.values();
 * if (result.status !== "UNKNOWN") throw new Error("an engine that finds nothing decides nothing");
 * Deno.removeSync(under, { recursive: true });
 * ```
 */
export function runTasks(
  tasks: readonly (Task | BrokenTask)[],
  options: library.RunOptions = {},
): Promise<RunOutcome> {
  return library.runTasks(tasks, options, builtInEngines);
}

/** The engines that come with assay, for an engine of your own to build on. */
export async function builtInEngines(): Promise<readonly Engine[]> {
  return (await import("./engines/registry.ts")).ENGINES;
}

/** Builds one HTML report from the work directories of any runs, and returns the absolute path of its page. */
export async function writeReport(workdirs: readonly string[], options: ReportOptions): Promise<string> {
  return await (await loadReporter()).writeReport(workdirs, options);
}
