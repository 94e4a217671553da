import { isBroken } from "../taskfile/task.ts";
import type { Assignment, Executor, RunControl, RunEvent, TaskSettings } from "./executor.ts";
import { PastTimes } from "./past_times.ts";
import type { TaskResult } from "../result/result.ts";
import { checkWorkdir, clearWorkdir } from "./workdir/claim.ts";
import { logLine } from "./workdir/logfile.ts";

/** What a run takes beside the settings of its tasks. */
export interface BatchSettings extends TaskSettings {
  /** Keep what an earlier run left, as `DIR.bak000` and so on. */
  readonly backup?: boolean;
  /** Start the tasks in the order given, not the longest first. */
  readonly sequential?: boolean;
}

/** The outcome of a run. */
export interface RunOutcome {
  /** By work directory, in the order of the tasks. A task that was interrupted or only set up is absent. */
  readonly results: ReadonlyMap<string, TaskResult>;
  /** The exit codes of those results, or-ed together. */
  readonly exitCode: number;
  /** The signal was aborted before every task had ended, so an exit code of 0 does not mean success. */
  readonly interrupted: boolean;
}

/**
 * Runs tasks and returns their results. If any work directory cannot be used, it throws before it changes
 * anything.
 */
export async function runBatch(
  assignments: readonly Assignment[],
  { backup, sequential, ...settings }: BatchSettings,
  executor: Executor,
  control: RunControl,
): Promise<RunOutcome> {
  const replacing = { force: settings.force, backup };
  for (const assignment of assignments) checkWorkdir(assignment, replacing);
  for (const assignment of assignments) {
    const { workdir, task } = assignment;
    const message = clearWorkdir(assignment, replacing);
    control.emit({ kind: "queued", workdir, file: task.file, task: task.name });
    if (message) control.emit({ kind: "log", workdir, line: logLine(workdir, message) });
  }

  const { cacheDirectory } = settings.checks;
  const times = cacheDirectory === undefined ? undefined : new PastTimes(cacheDirectory);
  const finished = new Map<string, TaskResult>();
  const emit = (event: RunEvent) => {
    if (event.kind === "finished") finished.set(event.workdir, event.result);
    control.emit(event);
  };
  const ordered = sequential || assignments.length === 1 ? assignments : inStartingOrder(assignments, times);
  await executor.run(ordered, settings, { signal: control.signal, emit });

  const results = new Map(
    assignments.filter(({ workdir }) => finished.has(workdir)).map((
      { workdir },
    ) => [workdir, finished.get(workdir)!]),
  );
  times?.record([...results.values()]);
  const exitCode = results.values().reduce((code, result) => code | result.exitCode, 0);
  return { results, exitCode, interrupted: control.signal.aborted && results.size < assignments.length };
}

/**
 * The longest tasks start first, so that none runs alone at the end. Tasks that others may cancel start last.
 */
function inStartingOrder(assignments: readonly Assignment[], times?: PastTimes): Assignment[] {
  const ranked = assignments.map((assignment) => {
    const { task } = assignment;
    const cancellable = !isBroken(task) && task.cancelledBy.length > 0;
    return { assignment, rank: cancellable ? -1 : times?.secondsOf(task.file, task.name) ?? 0 };
  });
  return ranked.sort((a, b) => b.rank - a.rank).map(({ assignment }) => assignment);
}
