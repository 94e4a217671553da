/** The library's way to read and run tasks. api.ts adds the built-in engines. */
import { LIMITS } from "../files/limits.ts";
import { readText } from "../files/text.ts";
import { MODEL_EXTENSION, modelTaskText } from "../taskfile/model_task.ts";
import type { BrokenTask, Task } from "../taskfile/task.ts";
import { type ReadSettings, TaskFile } from "../taskfile/taskfile.ts";
import { openToolchain } from "../tools/open.ts";
import type { Toolchain } from "../tools/toolchain.ts";
import { type BatchSettings, runBatch, type RunOutcome } from "./batch.ts";
import type { Engine } from "../verify/engine.ts";
import type { Executor, RunEvent } from "./executor.ts";
import type { Checks } from "../job/job.ts";
import { localExecutor } from "./local.ts";
import { assign, type Placement } from "./placement.ts";

/** Which tasks to read from a file, and how. */
export interface ReadOptions extends ReadSettings {
  /** The tasks wanted. With none, the file's default tasks. */
  readonly names?: readonly string[];
  /** With no names, every task instead. */
  readonly all?: boolean;
  /** The file's content, if it is not to be read from disk. */
  readonly text?: string;
  /** Where python3 is found, for pycode. */
  readonly tools?: Toolchain;
}

/** How to run tasks. */
export interface RunOptions extends Omit<BatchSettings, "checks"> {
  /** Where the work directories go. */
  readonly placement?: Placement;
  /** The further checks to make. There is no cache unless this names a `cacheDirectory`. */
  readonly checks?: Checks;
  /** How many programs may run at once. By default, what GNU make allows, or one task for each core. */
  readonly jobs?: number;
  /** Engines of your own. One with the name of a built-in engine takes its place. */
  readonly engines?: readonly Engine[];
  /** The programs to use. By default those on PATH, or else the embedded ones. */
  readonly tools?: Toolchain;
  /**
   * Runs the tasks somewhere other than in this process. `jobs`, `engines` and `tools` are then up to the
   * executor.
   */
  readonly executor?: Executor;
  /** The flags to show in each result's `command`. */
  readonly commandFlags?: readonly string[];
  /** Aborting it ends every program. Tasks that had finished keep their results. */
  readonly signal?: AbortSignal;
  /** Called for each event of the run. */
  readonly onEvent?: (event: RunEvent) => void;
}

export async function readTasks(file: string, options: ReadOptions): Promise<(Task | BrokenTask)[]> {
  await using own = options.tools ? undefined : openToolchain();
  const text = options.text ??
    await (MODEL_EXTENSION.test(file) ? modelTaskText(file) : readText(file, LIMITS.taskFileBytes));
  using taskFile = new TaskFile(text, file, options.tools ?? own!, options);
  return await taskFile.tasks(options.names, options.all);
}

export async function runTasks(
  tasks: readonly (Task | BrokenTask)[],
  options: RunOptions,
  builtIn: () => Promise<readonly Engine[]>,
): Promise<RunOutcome> {
  const {
    placement,
    checks = {},
    jobs,
    engines: extra = [],
    tools,
    executor,
    commandFlags,
    signal,
    onEvent,
    ...settings
  } = options;
  await using own = tools ? undefined : openToolchain();
  const engines =
    async () => [...extra, ...(await builtIn()).filter(({ name }) => !extra.some((e) => e.name === name))];
  return await runBatch(
    assign(tasks, placement, commandFlags),
    { ...settings, checks },
    executor ?? localExecutor({ tools: tools ?? own!, engines, jobs, sequential: settings.sequential }),
    { signal: signal ?? new AbortController().signal, emit: onEvent ?? (() => {}) },
  );
}
