import { MODES } from "../result/modes.ts";
import { join } from "path";
import { absolute } from "../files/absolute.ts";
import { InputError, messageOf } from "../files/error.ts";
import { isBroken, type Task } from "../taskfile/task.ts";
import type { Toolchain } from "../tools/toolchain.ts";
import type { Engine } from "../verify/engine.ts";
import type { Assignment, RunControl, TaskSettings } from "./executor.ts";
import { exitCodeOf, STATUS_CODES } from "./exit_code.ts";
import type { Job, Slots, Verdict } from "../job/job.ts";
import { RUNNERS } from "./modes.ts";
import type { PropertyResult, Status, TaskResult } from "../result/result.ts";
import { applyWaivers, isFor } from "../result/waivers.ts";
import type { StatusJournal } from "./status/journal.ts";
import { TaskStatuses } from "./status/task_statuses.ts";
import { claimWorkdir } from "./workdir/claim.ts";
import { Logfile } from "./workdir/logfile.ts";
import { doneLine, logSummary, recordResult } from "./workdir/record.ts";
import { fillSources, sourceOrigins } from "./workdir/sources.ts";
import { refuseCode } from "./trust.ts";

/** The resources that a machine provides to its tasks. */
export interface Host {
  readonly tools: Toolchain;
  readonly engines: () => Promise<readonly Engine[]>;
  readonly slots: Slots;
  readonly shared: Map<string, unknown>;
}

export interface TaskControl extends RunControl {
  /** Aborted, with a sentence as its reason, when another task's result makes this one needless. */
  readonly cancelled?: AbortSignal;
  readonly journal?: StatusJournal;
}

/** Why a task was stopped, and the status that this gives it. */
class Stop extends Error {
  constructor(readonly status: Status, message: string) {
    super(message);
  }
}

/** How long a mode may take to return once it has been told to stop. */
const GRACE_MS = 5000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const INTERRUPTED = "The task was interrupted, so it has no status. This is what was known by then.";

/**
 * Runs one task, from an empty work directory to its result. The caller must hold a slot for it. Any error
 * becomes an ERROR result. A task that is interrupted, or only set up, has no result.
 */
export async function runTask(
  assignment: Assignment,
  settings: TaskSettings,
  host: Host,
  control: TaskControl,
): Promise<TaskResult | undefined> {
  const { task, workdir } = assignment;
  const conclude = startClock(assignment, settings);
  using held = new DisposableStack();
  const log = held.use(new Logfile(workdir, (line) => control.emit({ kind: "log", workdir, line })));
  control.emit({ kind: "started", workdir });
  try {
    held.use(claimWorkdir(assignment, settings));
    log.open();
  } catch (error) {
    const result = { ...conclude(failure(error, settings)), exitCode: STATUS_CODES.ERROR };
    log.write(`ERROR: ${result.error}\n${doneLine(result)}`);
    return result;
  }

  const statuses = new TaskStatuses(
    assignment,
    settings.live ?? [],
    (line) => log.write(line),
    control.journal,
  );
  let verdict: Verdict;
  try {
    if (!assignment.rerun) Deno.writeTextFileSync(join(workdir, "config.sby"), task.config);
    if (isBroken(task)) throw new InputError(task.error);
    if (!assignment.rerun) fillSources(task, workdir, settings.link ?? false, (line) => log.write(line));
    if (settings.setup) return void log.write("SETUP COMPLETE (rc=0)");
    if (settings.checks.noExec) {
      await refuseCode(task, workdir);
    }
    Deno.mkdirSync(join(workdir, "model"));
    verdict = await reachVerdict(task, settings, host, control, {
      workdir: absolute(workdir),
      log: (line) => log.write(line),
      progress: (text) => control.emit({ kind: "progress", workdir, text }),
      update(property) {
        statuses.update(property);
        control.emit({ kind: "property", workdir, property });
      },
    });
  } catch (error) {
    verdict = failure(error, settings);
  }

  const result = conclude(verdict);
  if (result.status === "UNKNOWN" && control.signal.aborted) {
    const known = { ...result, notes: [INTERRUPTED, ...result.notes] };
    logSummary(result, workdir, log);
    log.write("Interrupted, so the task has no status.");
    return void control.emit({ kind: "interrupted", workdir, known });
  }
  statuses.settle(result);
  const recorded = recordResult(result, assignment, log);
  statuses.finish(recorded.status);
  return recorded;
}

/** Runs the task's mode within its limits. If the whole run is interrupted first, gives what is known as UNKNOWN. */
async function reachVerdict(
  task: Task,
  settings: TaskSettings,
  host: Host,
  control: TaskControl,
  view: Pick<Job, "workdir" | "log" | "progress" | "update">,
): Promise<Verdict> {
  using limits = new DisposableStack();
  const stopper = limits.adopt(new AbortController(), (stopper) => stopper.abort());
  const { signal } = stopper;
  const stop = (status: Status, message: string) => stopper.abort(new Stop(status, message));
  limits.use(onAbort(control.signal, () => stopper.abort(control.signal.reason)));
  if (control.cancelled) {
    limits.use(onAbort(control.cancelled, (reason) => stop("CANCELLED", String(reason))));
  }
  const { mode, timeout } = task.options;
  const allowedMs = Math.max(timeout ?? Infinity, 1) * 1000;
  const deadline = performance.now() + allowedMs;
  if (timeout !== undefined) {
    const late = () => stop("TIMEOUT", `Reached TIMEOUT (${timeout} seconds). Terminating all subprocesses.`);
    limits.adopt(setTimeout(late, Math.min(allowedMs, LONGEST_TIMER_MS)), clearTimeout);
  }
  const tools = settings.memoryLimit
    ? host.tools.withMemoryLimit(settings.memoryLimit, (message) => stop("ERROR", message))
    : host.tools;

  const seen = new Map<string, PropertyResult>();
  const update = (property: PropertyResult) => {
    seen.set(property.name, property);
    view.update(property);
  };
  const work = async () => {
    const [run, engines] = await Promise.all([
      RUNNERS[mode](),
      MODES[mode].input !== "netlist" ? host.engines() : [],
    ]);
    signal.throwIfAborted();
    const { slots, shared } = host;
    return await run({
      ...view,
      task,
      checks: settings.checks,
      tools,
      slots,
      shared,
      signal,
      deadline,
      update,
    }, engines);
  };
  const overdue = Promise.withResolvers<Verdict>();
  limits.use(onAbort(signal, () => {
    limits.adopt(setTimeout(() => overdue.resolve({ status: "UNKNOWN" }), GRACE_MS), clearTimeout);
  }));
  const verdict = await Promise.race([work(), overdue.promise]).catch((error) => failure(error, settings));

  if (!signal.aborted || verdict.status === "PASS" || verdict.status === "FAIL") return verdict;
  const known = { properties: [...seen.values()], ...verdict };
  if (!(signal.reason instanceof Stop)) return { ...known, status: "UNKNOWN", error: undefined };
  const { status, message } = signal.reason;
  const stopped = { ...known, status };
  if (status === "ERROR") return { ...stopped, error: message };
  view.log(message);
  return {
    ...stopped,
    error: undefined,
    notes: [...verdict.notes ?? [], ...(status === "CANCELLED" ? [message] : [])],
  };
}

/** Calls back when the signal is aborted, or at once if it has been. */
function onAbort(signal: AbortSignal, callback: (reason: unknown) => void): Disposable {
  const listener = () => callback(signal.reason);
  if (signal.aborted) listener();
  else signal.addEventListener("abort", listener, { once: true });
  return { [Symbol.dispose]: () => signal.removeEventListener("abort", listener) };
}

function failure(thrown: unknown, { stackTraces }: TaskSettings): Verdict {
  // An error with a `code` comes from a system call and not from a bug in assay, so it needs no stack trace.
  const plain = thrown instanceof InputError || (thrown instanceof Error && "code" in thrown);
  const stack = thrown instanceof Error && (stackTraces || !plain) ? thrown.stack : undefined;
  return { status: "ERROR", error: stack ?? messageOf(thrown) };
}

/** Records the start time, and returns the function that turns a verdict into a complete result. */
function startClock(
  { task, command }: Assignment,
  { strict, waivers = [] }: TaskSettings,
): (verdict: Verdict) => TaskResult {
  const [startedAt, start] = [new Date().toISOString(), performance.now()];
  const sound = isBroken(task) ? undefined : task;
  const { mode, expect } = isBroken(task) ? task : task.options;
  return ({ status, ...verdict }) => {
    const { warnings, waived, notes } = applyWaivers(
      [...sound?.warnings ?? [], ...verdict.warnings ?? []],
      [...sound?.waivers ?? [], ...waivers.filter((waiver) => isFor(waiver, absolute(task.file), task.name))],
      verdict.properties ?? [],
    );
    // Many warnings are checked only after a PASS, so only then can a waiver be reported as unused.
    const unmatched = status === "PASS" ? notes : [];
    return {
      schema: 1,
      task: task.name ?? "",
      file: task.file,
      tags: [...task.tags],
      mode,
      status,
      expect: [...expect],
      exitCode: exitCodeOf({ status, expect: [...expect], warnings }, strict),
      ...verdict,
      cached: verdict.cached ?? false,
      warnings,
      ...waived.length > 0 && { waived },
      notes: [...verdict.notes ?? [], ...unmatched],
      properties: verdict.properties ?? [],
      traces: verdict.traces ?? [],
      engines: verdict.engines ?? [],
      tools: verdict.tools ?? {},
      sources: sound ? sourceOrigins(sound) : {},
      command,
      startedAt,
      seconds: Math.round(performance.now() - start) / 1000,
      host: Deno.hostname(),
    };
  };
}
