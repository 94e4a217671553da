import { absolute } from "../../files/absolute.ts";
import { messageOf } from "../../files/error.ts";
import type { Assignment } from "../executor.ts";
import { StatusDatabase } from "./database.ts";
import { databaseIn } from "./location.ts";

/** Long enough that a small task has its programs running before the database is opened. */
const FLUSH_MS = 150;

type Write = (database: StatusDatabase) => void;

/**
 * Writes to one status database in batches. A database error is reported once, and changes no task's status.
 */
export class StatusJournal implements Disposable {
  #pending: Write[] = [];
  #database?: StatusDatabase;
  #timer?: ReturnType<typeof setTimeout>;
  #failed = false;
  /** Called with the sentence that says why nothing more is recorded. */
  onFailure: (message: string) => void = () => {};

  constructor(private readonly path: string, private readonly afresh: boolean) {}

  add(write: Write): void {
    if (this.#failed) return;
    this.#pending.push(write);
    this.#timer ??= setTimeout(() => this.#flush(), FLUSH_MS);
  }

  /** The first of these tasks that has passed, failed or been cancelled, in this run or another. */
  firstEnded(names: readonly string[]): { name: string; status: string } | undefined {
    const sql = `SELECT name, status FROM task JOIN task_status ON task_status.task = task.id
      WHERE status IN ('PASS', 'FAIL', 'CANCELLED') AND name IN (SELECT value FROM json_each(?))`;
    this.#flush();
    try {
      return this.#database?.select<{ name: string; status: string }>(sql, JSON.stringify(names))[0];
    } catch {
      return undefined;
    }
  }

  #flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#failed) return;
    const writes = this.#pending.splice(0);
    try {
      const database = this.#database ??= new StatusDatabase(this.path, this.afresh);
      if (writes.length > 0) database.transaction(() => writes.forEach((write) => write(database)));
    } catch (error) {
      // The database's folder may not exist yet. Its first task makes it, and cancellations are checked
      // before that.
      if (writes.length === 0) return;
      this.#failed = true;
      this.onFailure(
        `${this.path} is not being written (${messageOf(error)}); --statusreset makes a new one`,
      );
    }
  }

  [Symbol.dispose](): void {
    if (this.#pending.length > 0) this.#flush();
    this.#failed = true;
    clearTimeout(this.#timer);
    this.#database?.[Symbol.dispose]();
    this.#database = undefined;
  }
}

/** The journals of one run. Each is open from the start of its first task to the end of its last. */
export class Journals implements Disposable {
  readonly #byPath = new Map<string, { journal: StatusJournal; users: number }>();
  readonly #paths = new Map<Assignment, string>();

  constructor(assignments: readonly Assignment[], force: boolean) {
    for (const assignment of assignments) {
      const { workdir, database, rerun } = assignment;
      const path = rerun ? databaseIn(workdir) : absolute(workdir, database ?? "status.sqlite");
      const entry = this.#byPath.get(path) ?? { journal: new StatusJournal(path, force && !rerun), users: 0 };
      entry.users++;
      this.#byPath.set(path, entry);
      this.#paths.set(assignment, path);
    }
  }

  lease(assignment: Assignment): { readonly journal: StatusJournal } & Disposable {
    const entry = this.#byPath.get(this.#paths.get(assignment)!)!;
    return {
      journal: entry.journal,
      [Symbol.dispose]() {
        if (--entry.users === 0) entry.journal[Symbol.dispose]();
      },
    };
  }

  [Symbol.dispose](): void {
    for (const { journal } of this.#byPath.values()) journal[Symbol.dispose]();
  }
}
