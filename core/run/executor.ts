import type { BrokenTask, Task } from "../taskfile/task.ts";
import type { Checks } from "../job/job.ts";
import type { PropertyResult, TaskResult } from "../result/result.ts";
import type { Waiver } from "../result/waivers.ts";

/** A task and where it runs. Plain data, so it can travel to another machine. */
export interface Assignment {
  /** The task to run. */
  readonly task: Task | BrokenTask;
  /** As the user would write it, and unique in a run. */
  readonly workdir: string;
  /** The work directory already holds `config.sby` and `src/`, and keeps them. */
  readonly rerun?: boolean;
  /** The status database that it shares with its file's other tasks, relative to the work directory. */
  readonly database?: string;
  /** The JUnit file's name, without `.xml`. */
  readonly junit: string;
  /** A shell command that reproduces it. */
  readonly command: string;
}

/** The settings that all tasks of a run share. They are plain data, like an `Assignment`. */
export interface TaskSettings {
  /** The further checks to make, and the cache to use. */
  readonly checks: Checks;
  /** Replace what an earlier run left. */
  readonly force?: boolean;
  /** Link sources instead of copying them. */
  readonly link?: boolean;
  /** Fill the work directory, and stop. */
  readonly setup?: boolean;
  /** A warning adds 64 to the exit code. */
  readonly strict?: boolean;
  /** Waivers that apply in addition to those in the task files. */
  readonly waivers?: readonly Waiver[];
  /** Bytes, for all the programs of one task together. */
  readonly memoryLimit?: number;
  /** Let results in the status database cancel tasks, as well as those of this run. */
  readonly statusCancels?: boolean;
  /** Log each change of a property's status in these formats. */
  readonly live?: readonly ("csv" | "jsonl")[];
  /** Add stack traces to errors. */
  readonly stackTraces?: boolean;
}

/** Something that has happened to the task in a work directory. */
export type RunEvent =
  & { readonly workdir: string }
  & (
    | { readonly kind: "queued"; readonly file: string; readonly task?: string }
    | { readonly kind: "started" }
    /** A line of `logfile.txt`. */
    | { readonly kind: "log"; readonly line: string }
    /** A few words on what it is doing now. */
    | { readonly kind: "progress"; readonly text: string }
    | { readonly kind: "property"; readonly property: PropertyResult }
    /** Its result is on disk. A task that is interrupted, or only set up, has no such event. */
    | { readonly kind: "finished"; readonly result: TaskResult }
    /** What was known when the run was interrupted, with the status UNKNOWN. It is not the task's result. */
    | { readonly kind: "interrupted"; readonly known: TaskResult }
  );

/** The interface through which a run stops an executor and receives its events. */
export interface RunControl {
  /** Aborting it stops every task; those that had not finished are left with no status. */
  readonly signal: AbortSignal;
  /** Passes an event on. Each task must end with a `finished` event, unless the run is interrupted. */
  emit(event: RunEvent): void;
}

/** Runs tasks somewhere, starting them in the order given. Their work directories are ready for `runTask`. */
export interface Executor {
  /** Ends when no task is running any more, interrupted or not. */
  run(assignments: readonly Assignment[], settings: TaskSettings, control: RunControl): Promise<void>;
}
