import { join } from "path";
import { absolute } from "../files/absolute.ts";
import { writeAtomically } from "../files/atomic.ts";
import type { TaskResult } from "../result/result.ts";

/** Quicker tasks are not recorded, because their starting order makes little difference. */
const NOTABLE_SECONDS = 1;
const MOST_ENTRIES = 5000;

/**
 * The last run times of slow tasks, kept in the cache directory. They are only a hint, so errors are ignored.
 */
export class PastTimes {
  #times?: Map<string, number>;

  constructor(private readonly folder: string) {}

  /** 0 for a task that was quick, or has not run. */
  secondsOf(file: string, task = ""): number {
    this.#times ??= this.#read();
    return this.#times.size === 0 ? 0 : Number(this.#times.get(keyOf(file, task))) || 0;
  }

  record(results: readonly TaskResult[]): void {
    const notable = results.filter(({ file, task, cached, status, seconds }) =>
      !cached && status !== "CANCELLED" && (seconds >= NOTABLE_SECONDS || this.#times?.has(keyOf(file, task)))
    );
    if (notable.length === 0) return;
    const times = this.#read();
    for (const { file, task, seconds } of notable) {
      times.delete(keyOf(file, task));
      if (seconds >= NOTABLE_SECONDS) times.set(keyOf(file, task), seconds);
    }
    try {
      Deno.mkdirSync(this.folder, { recursive: true });
      writeAtomically(join(this.folder, "times.json"), JSON.stringify([...times].slice(-MOST_ENTRIES)));
    } catch { /* The next run will start its tasks in the order given. */ }
  }

  #read(): Map<string, number> {
    try {
      return new Map(JSON.parse(Deno.readTextFileSync(join(this.folder, "times.json"))));
    } catch {
      return new Map();
    }
  }
}

function keyOf(file: string, task: string): string {
  return `${absolute(file)} ${task}`;
}
