import { isBroken } from "../taskfile/task.ts";
import type { Toolchain } from "../tools/toolchain.ts";
import type { Assignment, Executor, RunControl, TaskSettings } from "./executor.ts";
import type { Status } from "../result/result.ts";
import { type Host, runTask } from "./run_task.ts";
import { openSlots } from "./slots.ts";
import { Journals, type StatusJournal } from "./status/journal.ts";

export interface LocalSettings {
  readonly tools: Toolchain;
  readonly engines: Host["engines"];
  /** How many programs may run at once. */
  readonly jobs?: number;
  /** One task at a time, which may still use every slot. */
  readonly sequential?: boolean;
}

const DATABASE_POLL_MS = 1000;

/** Runs tasks in this process. */
export function localExecutor(local: LocalSettings): Executor {
  return {
    async run(assignments, settings, control) {
      using slots = await openSlots(local.jobs);
      using journals = new Journals(assignments, settings.force ?? false);
      const host = { tools: local.tools, engines: local.engines, slots, shared: new Map() };
      const run = new LocalRun(assignments, settings, host, control, journals, local.sequential ?? false);
      await run.all();
    },
  };
}

/** The names of the tasks whose results cancel this one. */
export function cancellersOf({ task }: Assignment): readonly string[] {
  return isBroken(task) ? [] : task.cancelledBy;
}

function keyOf(file: string, name = ""): string {
  return `${file}\0${name}`;
}

class LocalRun {
  readonly #unstarted: Map<string, Assignment>;
  readonly #running = new Set<Promise<void>>();
  readonly #faults: unknown[] = [];
  /** For each task, a promise that resolves when the task has a status. */
  readonly #ends = new Map<string, PromiseWithResolvers<Status>>();

  constructor(
    assignments: readonly Assignment[],
    private readonly settings: TaskSettings,
    private readonly host: Host,
    private readonly control: RunControl,
    private readonly journals: Journals,
    private readonly sequential: boolean,
  ) {
    this.#unstarted = new Map(assignments.map((assignment) => [assignment.workdir, assignment]));
  }

  async all(): Promise<void> {
    const { signal } = this.control;
    while (this.#unstarted.size > 0 && this.#faults.length === 0) {
      const slot = await this.host.slots.acquire(signal).catch(() => undefined);
      if (!slot) break;
      this.#start(this.#unstarted.values().next().value!, slot);
      if (this.sequential) await Promise.all(this.#running);
      // Yield now and then, since tasks that never wait for a program would otherwise block signals and
      // timers.
      else if (this.#unstarted.size % 16 === 15) await new Promise((resume) => setTimeout(resume));
    }
    await Promise.all(this.#running);
    if (this.#faults.length > 0) throw this.#faults[0];
  }

  #start(assignment: Assignment, slot?: Disposable): void {
    this.#unstarted.delete(assignment.workdir);
    const work = this.#run(assignment).catch((fault) => void this.#faults.push(fault)).finally(() => {
      slot?.[Symbol.dispose]();
      this.#running.delete(work);
    });
    this.#running.add(work);
    const names = cancellersOf(assignment);
    if (names.length === 0 || this.sequential || !this.host.slots.elastic) return;
    // A task that expects to be cancelled may never end, so the tasks that cancel it must not wait for its
    // slot.
    for (const other of this.#unstarted.values()) {
      if (other.task.file === assignment.task.file && names.includes(other.task.name!)) this.#start(other);
    }
  }

  async #run(assignment: Assignment): Promise<void> {
    const { task, workdir } = assignment;
    using held = new DisposableStack();
    const journal = this.settings.setup ? undefined : held.use(this.journals.lease(assignment)).journal;
    const canceller = new AbortController();
    // As in SBY, sequential tasks cancel each other only through the status database.
    for (const name of this.sequential ? [] : cancellersOf(assignment)) {
      this.#end(task.file, name).promise.then(() => canceller.abort(`Cancelled by '${name}' task`));
    }
    if (journal && this.settings.statusCancels && cancellersOf(assignment).length > 0) {
      const look = () => lookForCancellation(journal, cancellersOf(assignment), canceller);
      look();
      held.adopt(setInterval(look, DATABASE_POLL_MS), clearInterval);
    }
    const control = { ...this.control, cancelled: canceller.signal, journal };
    const result = await runTask(assignment, this.settings, this.host, control);
    if (!result) return;
    this.#end(task.file, task.name).resolve(result.status);
    this.control.emit({ kind: "finished", workdir, result });
  }

  #end(file: string, name?: string): PromiseWithResolvers<Status> {
    const key = keyOf(file, name);
    return this.#ends.get(key) ?? this.#ends.set(key, Promise.withResolvers()).get(key)!;
  }
}

/** Aborts `canceller` if the status database holds a result of one of these tasks. */
export function lookForCancellation(
  journal: StatusJournal,
  names: readonly string[],
  canceller: AbortController,
): void {
  const ended = journal.firstEnded(names);
  if (!ended) return;
  canceller.abort(
    `Cancelled by '${ended.name}' task with status '${ended.status}' (--statusreset forgets earlier runs)`,
  );
}
