import type { Task } from "../taskfile/task.ts";
import type { Toolchain } from "../tools/toolchain.ts";
import type { PropertyResult, TaskResult } from "../result/result.ts";

/** How thoroughly to check, the same for every task of a run. Plain data, so it can travel to another machine. */
export interface Checks {
  /** Use only the engines that the task names. */
  readonly enginesAsWritten?: boolean;
  /** Solve whether each assertion can ever be enabled. */
  readonly vacuity?: boolean;
  /** Have a second solver check each proof. */
  readonly certify?: boolean;
  /** Replay traces on these simulators as well. `source` has a second front end read the source. */
  readonly crossCheck?: readonly ("icarus" | "cxxrtl" | "source")[];
  /** How many mutants to try. */
  readonly mutate?: number;
  /** Seeds random simulation and mutation. */
  readonly seed?: number;
  /** Refuse scripts that run programs or load plugins. */
  readonly noExec?: boolean;
  /** Where results are cached; absent when the cache is off. */
  readonly cacheDirectory?: string;
  /** The command that starts assay, which a script's `!assay …` lines run. */
  readonly selfCommand?: readonly string[];
}

/** The right to run programs. A running task holds one slot and asks for more to run engines side by side. */
export interface Slots {
  /** True when the user set no limit (no `-j`, no jobserver), so a task may run its engines without asking. */
  readonly elastic: boolean;
  /** Rejects with the signal's reason if that is aborted first. */
  acquire(signal: AbortSignal): Promise<Disposable>;
}

/** One task at work: all that a mode needs to reach a verdict. */
export interface Job {
  readonly task: Task;
  /** The absolute path of the work directory. `src/` is filled and `model/` exists. */
  readonly workdir: string;
  readonly checks: Checks;
  readonly tools: Toolchain;
  readonly slots: Slots;
  /** Values that the tasks of one run share, such as elaborated designs. */
  readonly shared: Map<string, unknown>;
  /** Aborted on timeout, cancellation or interrupt. The mode then returns what it knows, as UNKNOWN. */
  readonly signal: AbortSignal;
  /** When the task's timeout ends, by `performance.now()`. */
  readonly deadline?: number;
  /** A line for `logfile.txt` and the terminal. */
  log(line: string): void;
  /** A few words on what is happening now, for a live terminal. */
  progress(text: string): void;
  /** A property's state as soon as it is known; called first for every property, as UNKNOWN. */
  update(property: PropertyResult): void;
}

type Bookkeeping =
  | "schema"
  | "task"
  | "file"
  | "tags"
  | "mode"
  | "expect"
  | "exitCode"
  | "sources"
  | "command"
  | "startedAt"
  | "seconds"
  | "host";

/** A mode's part of the task's result. What it leaves out is empty. */
export type Verdict = Pick<TaskResult, "status"> & Partial<Omit<TaskResult, Bookkeeping>>;
