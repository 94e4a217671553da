import { type Process, startProcess } from "./process.ts";
import { searchPath } from "./search.ts";
import type { RunOptions } from "./toolchain.ts";

/** The programs of most small tasks end within this time, so those runs never start the reaper. */
const REAPER_DELAY_MS = 400;

/** The command that runs one of assay's own helper programs. They import only files beside them. */
export function helperCommand(script: URL, ...v8Flags: string[]): string[] {
  const flags = v8Flags.length > 0 ? [`--v8-flags=${v8Flags.join(",")}`] : [];
  return [Deno.execPath(), "run", "-A", "--no-config", "--no-check", "--quiet", ...flags, script.href];
}

/**
 * The prefix that gives a command a parent-death signal and its own process group, if util-linux is
 * installed. Deno can make the group too, but only by forking this whole process, which takes four times as
 * long.
 */
function launcher(): string[] {
  if (Deno.build.os !== "linux") return [];
  const [setpriv, setsid] = ["setpriv", "setsid"].map((name) => searchPath(name, "/usr/bin:/bin"));
  // BusyBox's setpriv, a link, has no --pdeathsig.
  return setpriv && setsid && !Deno.lstatSync(setpriv).isSymlink
    ? [setpriv, "--pdeathsig", "KILL", setsid]
    : [];
}

/**
 * Tracks every process of a run, so that none outlives it, even if assay gets SIGKILL. A reaper process kills
 * their process groups when its pipe from assay closes. Until the reaper has started, Linux's parent-death
 * signal kills them.
 */
export class Children implements AsyncDisposable {
  readonly #running = new Set<Process>();
  readonly #launcher = launcher();
  #reaper?: Process;
  #disposed = false;

  start(command: readonly string[], options: RunOptions): Process {
    const guarded = this.#launcher.length > 0;
    // The parent-death signal reaches only the program itself.
    if (options.startsOthers) this.#startReaper();
    const child = startProcess([...this.#launcher, ...command], options, guarded);
    this.#running.add(child);
    this.#reaper?.write(`+${child.pid}\n`);
    const timer = setTimeout(() => this.#startReaper(), guarded ? REAPER_DELAY_MS : 0);
    child.exited.catch(() => {}).finally(() => {
      clearTimeout(timer);
      this.#running.delete(child);
      this.#reaper?.write(`-${child.pid}\n`);
    });
    return child;
  }

  #startReaper(): void {
    if (this.#reaper || this.#disposed) return;
    const command = helperCommand(new URL("./reaper.ts", import.meta.url));
    // The reaper must outlive assay, so it uses only setsid from the launcher, and gets no parent-death
    // signal.
    const setsid = this.#launcher.slice(-1);
    this.#reaper = startProcess([...setsid, ...command], { interactive: true }, setsid.length > 0);
    for (const child of this.#running) this.#reaper.write(`+${child.pid}\n`);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#disposed = true;
    const all = [...this.#running, ...(this.#reaper ? [this.#reaper] : [])];
    for (const child of all) child.kill();
    await Promise.allSettled(all.map((child) => child.exited));
  }
}
