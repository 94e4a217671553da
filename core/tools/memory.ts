import { InputError } from "../files/error.ts";
import type { Process } from "./process.ts";

const POLL_MS = 50;

/** Watches the resident memory of one task's processes, and kills them when together they pass a limit. */
export class MemoryWatch {
  readonly #watched = new Map<Process, string>();
  #timer?: ReturnType<typeof setInterval>;

  constructor(private readonly limit: number, private readonly onExceeded: (message: string) => void) {
    if (residentBytes(Deno.pid) > 0) return;
    throw new InputError(
      "a memory limit cannot be kept here",
      undefined,
      "It needs `deno run -A`, and /proc or ps.",
    );
  }

  /** Counts a process until `work` is done. */
  watch(process: Process, name: string, work: Promise<unknown>): void {
    this.#watched.set(process, name);
    this.#timer ??= setInterval(() => this.#check(), POLL_MS);
    work.catch(() => {}).finally(() => {
      this.#watched.delete(process);
      if (this.#watched.size > 0) return;
      clearInterval(this.#timer);
      this.#timer = undefined;
    });
  }

  #check(): void {
    const processes = [...this.#watched.keys()];
    const used = processes.reduce((sum, { pid }) => sum + residentBytes(pid), 0);
    if (used <= this.limit) return;
    const names = [...new Set(this.#watched.values())].join(" and ");
    this.onExceeded(`${names} used ${megabytes(used)}, over the memory limit of ${megabytes(this.limit)}`);
    for (const process of processes) process.kill();
    this.#watched.clear();
  }
}

function megabytes(bytes: number): string {
  return `${Math.round(bytes / 2 ** 20)} MB`;
}

/** The resident memory of a process. On Linux it includes the process's descendants. */
function residentBytes(pid: number): number {
  try {
    if (Deno.build.os !== "linux") {
      const { stdout } = new Deno.Command("ps", { args: ["-o", "rss=", "-p", String(pid)] }).outputSync();
      return Number(new TextDecoder().decode(stdout)) * 1024;
    }
    const own = Number(/VmRSS:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${pid}/status`))?.[1] ?? 0) * 1024;
    return childrenOf(pid).reduce((sum, child) => sum + residentBytes(child), own);
  } catch {
    return 0;
  }
}

function childrenOf(pid: number): number[] {
  try {
    return Deno.readTextFileSync(`/proc/${pid}/task/${pid}/children`).split(" ").filter(Boolean).map(Number);
  } catch {
    return [];
  }
}
