/** What `assay FILE.sby` and `assay run` do once they know which tasks are meant. */
import { join } from "path";
import { messageOf } from "../../core/files/error.ts";
import { loadReporter } from "../../core/report/reporter.ts";
import type { Placement } from "../../core/run/placement.ts";
import {
  type BrokenTask,
  type Executor,
  openToolchain,
  type ReadOptions,
  type RunEvent,
  type RunOutcome,
  runTasks,
  type Task,
  type TaskResult,
  type Toolchain,
  writeReport,
} from "../../api.ts";
import { isLive, print, printError } from "../terminal.ts";
import type { SharedFlags } from "./flags.ts";
import { Interrupt } from "./interrupt.ts";
import type { Settings } from "./settings.ts";
import { plainView, type View } from "./views.ts";
import { watch } from "./watch.ts";
import { LiveView } from "./live_view.ts";
import { openInBrowser } from "../../core/tools/browser.ts";

/** The tasks that a command line stands for. */
export interface Selection {
  /** The files and folders to watch, beside each task's own. */
  readonly places: readonly string[];
  /** "temporary" is a folder that is removed after the run. */
  readonly placement?: Placement | "temporary";
  read(options: ReadOptions): Promise<(Task | BrokenTask)[]>;
}

/** Runs the tasks, once or at every change, and returns the exit code. */
export async function runSession(
  selection: Selection,
  flags: SharedFlags,
  settings: Settings,
): Promise<number> {
  using interrupt = new Interrupt();
  await using tools = openToolchain(settings.toolchain);
  // This lookup and the report's preload only save time. Their errors are ignored, since the real use reports
  // them.
  if (!flags.setup && flags.executor !== "slurm") tools.find("yosys").catch(() => {});
  const session = new Session(selection, flags, settings, tools);
  try {
    if (flags.watch) await watch(session, selection.places, interrupt.signal);
    else {
      const outcome = await session.run(await session.read(interrupt.signal), interrupt.signal);
      if (!outcome.interrupted) return outcome.exitCode;
    }
  } catch (error) {
    if (!interrupt.signal.aborted) throw error;
  }
  return interrupt.exitCode;
}

export class Session {
  #opened = false;

  constructor(
    private readonly selection: Selection,
    private readonly flags: SharedFlags,
    private readonly settings: Settings,
    private readonly tools: Toolchain,
  ) {}

  read(signal: AbortSignal): Promise<(Task | BrokenTask)[]> {
    return this.selection.read({ ...this.settings.read, tools: this.tools, signal });
  }

  async run(tasks: readonly (Task | BrokenTask)[], signal: AbortSignal): Promise<RunOutcome> {
    const { selection, settings, tools } = this;
    using held = new DisposableStack();
    const placement = placementOf(selection, held);
    const executor = await this.#executor();
    const view = held.use(this.#view());
    const start = performance.now();
    let reporter: Promise<unknown> | undefined;
    const unfinished = new Map<string, TaskResult>();
    const onEvent = (event: RunEvent) => {
      if (event.kind === "interrupted") unfinished.set(event.workdir, event.known);
      // The report's code loads while the first task waits for its solvers.
      if (event.kind === "property") reporter ??= loadReporter().catch(() => {});
      view.show(event);
    };
    const outcome = await runTasks(tasks, { ...settings.run, placement, tools, executor, signal, onEvent });
    if (settings.run.setup) return outcome;
    view.conclude(outcome, (performance.now() - start) / 1000);
    if (outcome.results.size > 0 && !outcome.interrupted) {
      await this.#report(outcome.results, settings.report);
    }
    // Under --watch every edit interrupts the run. An unfinished run is not added to a history, or published.
    if (unfinished.size > 0 && !this.flags.watch) {
      const { output, title, singleFile } = settings.report;
      await this.#report(new Map([...outcome.results, ...unfinished]), { output, title, singleFile });
    }
    return outcome;
  }

  /**
   * Returns no executor for a local run. `--setup` is always local, because it is too quick to need a cluster
   * job.
   */
  async #executor(): Promise<Executor | undefined> {
    if (this.flags.executor !== "slurm" || this.flags.setup) return undefined;
    const { executorFor } = await import("./slurm.ts");
    return executorFor(this.selection.placement, this.settings, this.tools);
  }

  #view(): View {
    const { plain, live, setup } = this.flags;
    return plain || live || setup || !isLive() ? plainView() : new LiveView();
  }

  /** Writes the report. If that fails, the statuses and the exit code do not change. */
  async #report(results: RunOutcome["results"], options: Settings["report"]): Promise<void> {
    const workdirs = [...results.keys()];
    try {
      const output = options.output ??
        (this.selection.placement === "temporary"
          ? Deno.makeTempDirSync({ prefix: "assay-report-" })
          : join(workdirs[0], "report"));
      const page = await writeReport(workdirs, { ...options, output, results });
      print(`Report: ${page}`);
      if (!this.flags.open || this.#opened) return;
      this.#opened = openInBrowser(page);
      if (!this.#opened) printError("No program was found to open the report; set BROWSER to one.");
    } catch (error) {
      printError(`No report was written: ${messageOf(error)}`);
    }
  }
}

/** Where a selection's tasks run. A temporary folder is removed when `held` is disposed of. */
export function placementOf({ placement }: Selection, held: DisposableStack): Placement | undefined {
  if (placement !== "temporary") return placement;
  return { under: held.adopt(Deno.makeTempDirSync({ prefix: "assay-" }), removeQuietly) };
}

function removeQuietly(folder: string): void {
  try {
    Deno.removeSync(folder, { recursive: true });
  } catch { /* The system clears its temporary files. */ }
}
