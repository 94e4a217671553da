import { setTimeout as sleep } from "node:timers/promises";
import { dirname, resolve } from "path";
import { messageOf } from "../../files/error.ts";
import type { Toolchain, ToolchainSettings } from "../../tools/toolchain.ts";
import type { Executor, RunEvent, TaskSettings } from "../executor.ts";
import { cancellersOf, lookForCancellation } from "../local.ts";
import { Journals } from "../status/journal.ts";
import { Cluster, hasEnded, type JobState, outputOf, type Resources } from "./cluster.ts";
import { endingOf } from "./endings.ts";
import type { Mailbox } from "./mailbox.ts";
import { RemoteTask } from "./remote_task.ts";
import { createSpool, eventsOf, type Instruction, instructionsOf, removeSpool } from "./spool.ts";

export interface SlurmSettings {
  /** Where Slurm's commands are found. */
  readonly tools: Toolchain;
  /** Which programs the jobs use. Each looks for them on its own node. */
  readonly toolchain: ToolchainSettings;
  readonly resources: Resources;
  /** Starts a program that calls `runAttempt`. It gets the spool, and two numbers whose sum is the attempt. */
  readonly workerCommand: readonly string[];
  /** One task at a time. */
  readonly sequential?: boolean;
}

/** One attempt to run a task, as one Slurm job. */
interface Attempt {
  readonly task: RemoteTask;
  readonly retry: boolean;
  readonly array: string;
  /** Such as `12_3`. */
  readonly job: string;
  readonly instructions: Mailbox<Instruction>;
  readonly events: Mailbox<RunEvent>;
  /** Its job has left the queue, as far as we know. */
  placed: boolean;
  /** Its job has sent an event. */
  started: boolean;
}

const EVENT_POLL_MS = 200;

/**
 * Results arrive through files, so squeue is polled only to find lost jobs, and less often as the run gets
 * older.
 */
const QUEUE_POLL_MS = { least: 2000, most: 30_000, shareOfAge: 1 / 20 } as const;

/** Jobs start in order, so only this many of the queued jobs are polled for events. */
const MOST_QUEUED_POLLED = 64;

/** Slurm's default KillWait, and a little more. */
const CANCEL_WAIT_MS = 40_000;

/** Runs each task as a job of a Slurm array, on a file system that the nodes share with this machine. */
export function slurmExecutor(slurm: SlurmSettings): Executor {
  return {
    async run(assignments, settings, control) {
      if (assignments.length === 0) return;
      const resources = slurm.sequential ? { ...slurm.resources, jobs: 1 } : slurm.resources;
      const cluster = await Cluster.open(slurm.tools, resources);
      await using held = new AsyncDisposableStack();
      const spool = held.adopt(createSpool(dirname(resolve(assignments[0].workdir))), removeSpool);
      const journals = held.use(new Journals(assignments, settings.force ?? false));
      const leases = new Map(assignments.map((assignment) => {
        const lease = journals.lease(assignment);
        return [new RemoteTask(assignment, lease.journal, control), lease];
      }));
      const run = held.use(new SlurmRun({ ...slurm, resources }, settings, cluster, spool, leases));
      await run.all(control.signal);
    },
  };
}

class SlurmRun implements AsyncDisposable {
  readonly #unsubmitted: RemoteTask[];
  readonly #live = new Set<Attempt>();
  /** The tasks that another task's result can cancel. */
  readonly #cancellable: readonly RemoteTask[];
  #attempts = 0;

  constructor(
    private readonly slurm: SlurmSettings,
    private readonly settings: TaskSettings,
    private readonly cluster: Cluster,
    private readonly spool: string,
    /** Each task's hold on its status database. */
    private readonly leases: ReadonlyMap<RemoteTask, Disposable>,
  ) {
    this.#unsubmitted = [...leases.keys()];
    this.#cancellable = this.#unsubmitted.filter(({ assignment }) => cancellersOf(assignment).length > 0);
    for (const task of this.#cancellable) {
      task.canceller.signal.addEventListener("abort", () => {
        for (const attempt of this.#live) if (attempt.task === task) passOnCancellation(attempt);
      });
    }
  }

  async all(signal: AbortSignal): Promise<void> {
    const start = Date.now();
    let nextLook = start + QUEUE_POLL_MS.least;
    this.#lookForCancellations();
    while (!signal.aborted && this.#live.size + this.#unsubmitted.length > 0) {
      // Slurm limits running jobs for each array separately, so with a `jobs` limit the arrays run one after
      // another.
      if (this.#unsubmitted.length > 0 && (this.#live.size === 0 || !this.slurm.resources.jobs)) {
        await this.#submit(this.#unsubmitted.splice(0, this.cluster.arraySize), false);
      }
      await sleep(EVENT_POLL_MS);
      let waiting = 0;
      for (const attempt of this.#live) {
        if (attempt.placed || waiting++ < MOST_QUEUED_POLLED) this.#listen(attempt);
      }
      if (Date.now() < nextLook || this.#live.size === 0) continue;
      this.#lookForCancellations();
      await this.#lookAtQueue();
      const { least, most, shareOfAge } = QUEUE_POLL_MS;
      nextLook = Date.now() + Math.min(most, Math.max(least, (Date.now() - start) * shareOfAge));
    }
  }

  async #submit(tasks: readonly RemoteTask[], retry: boolean): Promise<void> {
    const { toolchain, resources: { cores = 1 }, workerCommand } = this.slurm;
    const { spool, settings } = this;
    const first = this.#attempts;
    const pending = tasks.map((task) => {
      const number = this.#attempts++;
      const [instructions, events] = [
        instructionsOf(spool, number).create(),
        eventsOf(spool, number).create(),
      ];
      const { assignment } = task;
      instructions.send([{ kind: "run", assignment, settings, toolchain, cwd: Deno.cwd(), cores, retry }]);
      passOnCancellation({ task, instructions });
      return { task, retry, instructions, events, placed: false, started: false };
    });
    const array = await this.cluster.submit([...workerCommand, spool, String(first)], tasks.length, spool);
    for (const [index, attempt] of pending.entries()) {
      this.#live.add({ ...attempt, array, job: `${array}_${index}` });
      attempt.task.tell(`Submitted to Slurm as job ${array}_${index}`);
    }
  }

  #listen(attempt: Attempt): void {
    const { task } = attempt;
    for (const event of attempt.events.receive()) {
      attempt.placed = attempt.started = true;
      task.hear(event);
    }
    if (!task.result) return;
    this.#live.delete(attempt);
    this.#retire(task);
  }

  /** Stops tracking a task that has its result. */
  #retire(task: RemoteTask): void {
    this.leases.get(task)![Symbol.dispose]();
    // As in a local run, sequential tasks cancel each other only through the status database.
    if (this.slurm.sequential) return;
    const { file, name = "" } = task.assignment.task;
    for (const { assignment, canceller } of this.#cancellable) {
      if (assignment.task.file !== file || !cancellersOf(assignment).includes(name)) continue;
      canceller.abort(`Cancelled by '${name}' task`);
    }
  }

  #lookForCancellations(): void {
    for (const { assignment, journal, canceller, result } of this.#cancellable) {
      if (!this.settings.statusCancels || result || canceller.signal.aborted) continue;
      lookForCancellation(journal, cancellersOf(assignment), canceller);
    }
  }

  /** Finds the jobs that have ended without a result, and runs their tasks again or gives them up. */
  async #lookAtQueue(): Promise<void> {
    const states = await this.#states();
    if (!states) return;
    const again: RemoteTask[] = [];
    for (const attempt of [...this.#live]) {
      const job = states.get(attempt.job);
      if (job?.state !== "PENDING") attempt.placed = true;
      else if (!attempt.placed && job.reason !== "None") {
        attempt.task.tell(`Waiting in Slurm (${job.reason})`);
      }
      if (!hasEnded(job)) continue;
      this.#listen(attempt);
      if (!attempt.task.result && await this.#writeOff(attempt, job)) again.push(attempt.task);
    }
    while (again.length > 0) await this.#retry(again.splice(0, this.cluster.arraySize));
  }

  /** Deals with a job that ended without a result. Returns true if its task should be tried again. */
  async #writeOff(attempt: Attempt, job?: JobState): Promise<boolean> {
    this.#live.delete(attempt);
    // A node that Slurm cannot reach may still be running the task, and still see the file system.
    attempt.instructions.send([{ kind: "stop" }]);
    const { cause, lost, hint } = endingOf(job?.state, attempt.started);
    if (lost && !attempt.retry) {
      attempt.task.tell(`Job ${attempt.job} ${cause}, so the task will run once more`);
      return true;
    }
    const headline = `Slurm job ${attempt.job}${attempt.retry ? ", the task's second," : ""} ${cause}`;
    const lines = [headline, outputOf(this.spool, attempt.job), hint].filter(Boolean);
    await attempt.task.fail(lines.join("\n"), this.settings, this.slurm.tools);
    this.#retire(attempt.task);
    return false;
  }

  /** Submits these tasks again. The other tasks continue even if Slurm refuses them. */
  async #retry(tasks: readonly RemoteTask[]): Promise<void> {
    try {
      await this.#submit(tasks, true);
    } catch (error) {
      for (const task of tasks) {
        await task.fail(`the task's job was lost, and ${messageOf(error)}`, this.settings, this.slurm.tools);
        this.#retire(task);
      }
    }
  }

  /**
   * The states of the jobs, or `undefined` while the controller does not answer. Jobs keep running without
   * it.
   */
  async #states(): Promise<Map<string, JobState> | undefined> {
    try {
      return await this.cluster.states(this.#arrays());
    } catch (error) {
      this.#tellOnce(messageOf(error));
    }
  }

  #arrays(): string[] {
    return [...new Set(this.#live.values().map(({ array }) => array))];
  }

  #tellOnce(text: string): void {
    this.#live.values().next().value?.task.tell(text);
  }

  /** Cancels the jobs that are left, and waits until they have gone. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#live.size === 0) return;
    const arrays = this.#arrays();
    try {
      await this.cluster.cancel(arrays);
      for (
        const deadline = Date.now() + CANCEL_WAIT_MS;
        Date.now() < deadline;
        await sleep(2 * EVENT_POLL_MS)
      ) {
        if ((await this.cluster.states(arrays)).values().every(hasEnded)) break;
      }
    } catch (error) {
      this.#tellOnce(`${messageOf(error)}; the jobs will stop when they find that the run has ended`);
    }
    for (const attempt of this.#live) this.#listen(attempt);
  }
}

function passOnCancellation({ task, instructions }: Pick<Attempt, "task" | "instructions">): void {
  const { aborted, reason } = task.canceller.signal;
  if (aborted) instructions.send([{ kind: "cancel", reason: String(reason) }]);
}
