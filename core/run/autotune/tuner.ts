/** `--autotune`: times one engine line after another on a task, each in a work directory of its own. */
import { join } from "path";
import { InputError, messageOf } from "../../files/error.ts";
import { type AutotuneSettings, checkAutotune } from "../../taskfile/autotune.ts";
import { readSections } from "../../taskfile/sections.ts";
import { isBroken, type Task } from "../../taskfile/task.ts";
import { candidateLines } from "./lines.ts";
import type { Assignment, RunControl, TaskSettings } from "../executor.ts";
import { STATUS_CODES } from "../exit_code.ts";
import type { TaskResult } from "../../result/result.ts";
import { type Host, runTask } from "../run_task.ts";
import { SlotPool } from "../slots.ts";
import { checkWorkdir, claimWorkdir, clearWorkdir, type Replacing } from "../workdir/claim.ts";
import { Logfile } from "../workdir/logfile.ts";
import { doneLine } from "../workdir/record.ts";

interface Trial {
  readonly index: number;
  readonly line: string;
  readonly result: TaskResult;
  /** The time without Yosys's share, which is the same for all candidates. */
  readonly seconds: number;
}

type Tuning = Pick<Host, "tools" | "engines"> & {
  /** From `--autotune-config`; it wins over the task's own section. */
  readonly overrides?: AutotuneSettings;
};

/** Logs the engine lines from slowest to quickest, and returns the exit code. */
export async function autotune(
  assignment: Assignment,
  settings: TaskSettings & Replacing,
  tuning: Tuning,
  control: RunControl,
): Promise<number> {
  const { task, workdir } = assignment;
  checkWorkdir(assignment, settings);
  clearWorkdir(assignment, settings);
  using _claim = claimWorkdir(assignment, settings);
  using log = new Logfile(workdir, (line) => control.emit({ kind: "log", workdir, line }));
  log.open();
  let end = { status: "ERROR", exitCode: STATUS_CODES.ERROR };
  try {
    if (!assignment.rerun) Deno.writeTextFileSync(join(workdir, "config.sby"), task.config);
    if (isBroken(task)) throw new InputError(task.error);
    const tuner = new Tuner(tunable(task, assignment), assignment, settings, tuning, control, log);
    end = await tuner.run();
  } catch (error) {
    control.signal.throwIfAborted();
    log.write(`ERROR: ${messageOf(error)}`);
  }
  log.write(doneLine(end));
  return end.exitCode;
}

function tunable(task: Task, { rerun, workdir }: Assignment): Task {
  if (task.options.expect.includes("TIMEOUT")) {
    throw new InputError("a task that expects a timeout cannot be tuned");
  }
  const lines = task.config.split("\n").map((text, index) => ({ text, line: index + 1 }));
  const expect = readSections(lines, task.file).options.has("expect")
    ? task.options.expect
    : ["PASS", "FAIL"] as const;
  const sources = rerun
    ? { inlineFiles: [], files: [{ name: ".", source: join(workdir, "src"), line: 1 }] }
    : {};
  return { ...task, ...sources, options: { ...task.options, expect } };
}

class Tuner {
  readonly #tuning: AutotuneSettings;
  readonly #finished: Trial[] = [];
  readonly #failed: Trial[] = [];
  readonly #shared = new Map<string, unknown>();
  #started = 0;

  constructor(
    private readonly task: Task,
    private readonly assignment: Assignment,
    private readonly settings: TaskSettings,
    private readonly host: Tuning,
    private readonly control: RunControl,
    private readonly log: Logfile,
  ) {
    this.#tuning = { ...checkAutotune(task.autotune, task.file), ...host.overrides };
  }

  async run(): Promise<{ status: string; exitCode: number }> {
    const { task, host, log } = this;
    const lines = await candidateLines(task, this.#tuning, await host.engines(), host.tools);
    if (lines.length === 0) {
      throw new InputError(
        `no installed engine suits this ${task.options.mode} task and its [autotune] section`,
      );
    }
    log.write(`testing ${lines.length} engine configurations...`);
    const pending = lines.map((line) => ({ line, softTimeout: this.#tuning.soft_timeout ?? 60 }));
    const { parallel = "auto" } = this.#tuning;
    await Promise.all(
      Array.from({
        length: parallel === "auto" ? navigator.hardwareConcurrency : Math.min(parallel, lines.length),
      }, async () => {
        for (let next = pending.shift(); next; next = pending.shift()) {
          const again = await this.#try(next.line, pending.length > 0 ? next.softTimeout : Infinity);
          if (again) pending.push({ ...next, softTimeout: 2 * next.softTimeout });
        }
      }),
    );
    return this.#conclude();
  }

  /**
   * The time after which a candidate is stopped, because it has timed out or is much slower than the best so
   * far.
   */
  #deadline(): number {
    const { timeout = this.task.options.timeout, wait = { percent: 50, seconds: 10 } } = this.#tuning;
    const best = Math.min(...this.#finished.map(({ result }) => result.seconds));
    return Math.min(
      typeof timeout === "number" ? timeout : Infinity,
      best * (1 + wait.percent / 100) + wait.seconds,
    );
  }

  /** Returns whether the line reached the soft timeout and should be tried again later. */
  async #try(line: string, softTimeout: number): Promise<boolean> {
    const index = this.#started++;
    const say = (text: string) => this.log.write(`engine_${index} (${line}): ${text}`);
    say("starting...");
    const task = {
      ...this.task,
      engines: [{ text: line, line: 0 }],
      options: { ...this.task.options, timeout: undefined },
    };
    const assignment = {
      ...this.assignment,
      task,
      workdir: join(this.assignment.workdir, `engine_${index}`),
      rerun: false,
      database: undefined,
    };
    const checks = {
      enginesAsWritten: true,
      noExec: this.settings.checks.noExec,
      selfCommand: this.settings.checks.selfCommand,
    };
    const host = { ...this.host, slots: new SlotPool(1, true), shared: this.#shared };
    const [stopper, start] = [new AbortController(), performance.now()];
    const elapsed = () => (performance.now() - start) / 1000;
    const watch = setInterval(
      () => elapsed() > Math.min(softTimeout, this.#deadline()) && stopper.abort("Too slow"),
      100,
    );
    const control = { signal: this.control.signal, cancelled: stopper.signal, emit() {} };
    const result = await runTask(
      assignment,
      { checks, memoryLimit: this.settings.memoryLimit },
      host,
      control,
    )
      .finally(() => clearInterval(watch));
    this.control.signal.throwIfAborted();

    if (!result || result.status === "CANCELLED") {
      const again = elapsed() < this.#deadline();
      say(`timeout (${Math.round(elapsed())} seconds${again ? ", will be retried if necessary" : ""})`);
      return again;
    }
    const first = Math.min(...result.engines.map(({ start }) => start));
    const seconds = result.seconds - (result.engines.length > 0 ? first : 0);
    (result.exitCode === 0 ? this.#finished : this.#failed).push({ index, line, result, seconds });
    const outcome = `${result.exitCode === 0 ? "succeeded" : "failed"} (status=${result.status})`;
    say(result.error ? `${outcome}: ${result.error}` : `${outcome}, took ${seconds.toFixed(2)} seconds`);
    return false;
  }

  #conclude(): { status: string; exitCode: number } {
    const ranked = this.#finished.toSorted((a, b) => a.seconds - b.seconds);
    if (this.#failed.length > 0) {
      const lines = this.#failed.map(({ index, line, result }) =>
        `  engine_${index}: ${line} (status=${result.status})`
      );
      this.log.write(["failed engines:", ...lines].join("\n"));
    }
    if (ranked.length > 0) {
      const lines = ranked.map(({ index, line, seconds, result }, place) =>
        `  #${place + 1}: engine_${index}: ${line} (${seconds.toFixed(2)} seconds, status=${result.status})`
      );
      this.log.write(["finished engines:", ...lines.reverse()].join("\n"));
    }
    const statuses = new Set([...ranked, ...this.#failed].map(({ result }) => result.status));
    if (statuses.has("PASS") && statuses.has("FAIL")) {
      throw new InputError("the engines disagree on PASS and FAIL");
    }
    if (ranked.length > 0) return { status: "AUTOTUNED", exitCode: 0 };
    const status = statuses.size === 0
      ? "TIMEOUT"
      : statuses.size === 1 && statuses.has("ERROR")
      ? "ERROR"
      : "FAIL";
    return { status, exitCode: STATUS_CODES[status] };
  }
}
