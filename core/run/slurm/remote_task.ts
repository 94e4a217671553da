import { join } from "path";
import { writeAtomically } from "../../files/atomic.ts";
import { exists } from "../../files/exists.ts";
import { type BrokenTask, isBroken } from "../../taskfile/task.ts";
import type { Toolchain } from "../../tools/toolchain.ts";
import type { Assignment, RunControl, RunEvent, TaskSettings } from "../executor.ts";
import type { TaskResult } from "../../result/result.ts";
import { runTask } from "../run_task.ts";
import { SlotPool } from "../slots.ts";
import type { StatusJournal } from "../status/journal.ts";
import { TaskStatuses } from "../status/task_statuses.ts";
import { logLine } from "../workdir/logfile.ts";

/**
 * A task that runs on another machine, as the run sees it. Its rows in the status database are written here,
 * because SQLite's write-ahead log is safe only between the processes of one machine.
 */
export class RemoteTask {
  /** Aborted, with a sentence as its reason, when another task's result makes this one needless. */
  readonly canceller: AbortController = new AbortController();
  result?: TaskResult;
  #statuses?: TaskStatuses;
  #progress?: string;

  constructor(
    readonly assignment: Assignment,
    readonly journal: StatusJournal,
    private readonly control: RunControl,
  ) {}

  /** Takes in an event from the task's job, and passes it on. */
  hear(event: RunEvent): void {
    // A database inside the work directory would be deleted by a retry, so it is written only at the end.
    if (event.kind === "property" && this.assignment.database) this.#rows().update(event.property);
    if (event.kind === "finished") {
      this.result = event.result;
      this.#rows().settle(event.result);
      this.#rows().finish(event.result.status);
    }
    this.control.emit(event);
  }

  /** Reports the state of the job in the log and on a live terminal. A repeated message is dropped. */
  tell(text: string): void {
    if (text === this.#progress) return;
    this.#progress = text;
    this.#log(text);
    this.control.emit({ kind: "progress", workdir: this.assignment.workdir, text });
  }

  /**
   * Ends a task that Slurm did not finish as ERROR, even under `expect error`. Its sources and log are kept.
   */
  async fail(error: string, settings: TaskSettings, tools: Toolchain): Promise<void> {
    const { task, workdir } = this.assignment;
    const { name, tags, file, config } = task;
    const { mode, expect } = isBroken(task) ? task : task.options;
    const excusable = expect.filter((status) => status !== "ERROR");
    const broken: BrokenTask = { name, tags, file, config, error, mode, expect: excusable };
    const assignment = { ...this.assignment, task: broken, rerun: exists(join(workdir, "config.sby")) };
    const engines = () => Promise.resolve([]);
    const host = { tools, engines, slots: new SlotPool(1, false), shared: new Map() };
    // A re-run starts a new log.
    const log = join(workdir, "logfile.txt");
    const fromNode = exists(log) ? Deno.readTextFileSync(log) : undefined;
    const result = await runTask(assignment, { ...settings, force: true }, host, this.control);
    try {
      if (fromNode) writeAtomically(log, fromNode + Deno.readTextFileSync(log));
    } catch { /* On a full disk the result says so. */ }
    this.hear({ kind: "finished", workdir, result: result! });
  }

  #rows(): TaskStatuses {
    return this.#statuses ??= new TaskStatuses(this.assignment, [], (line) => this.#log(line), this.journal);
  }

  #log(text: string): void {
    const { workdir } = this.assignment;
    this.control.emit({ kind: "log", workdir, line: logLine(workdir, text) });
  }
}
