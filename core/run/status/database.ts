/** SBY's status database. The schema's text must be exactly SBY's, because SBY compares it. */
import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";

const COLUMNS = {
  task: { workdir: "TEXT", name: "TEXT", mode: "TEXT" },
  task_status: { task: "INTEGER", status: "TEXT", data: "TEXT" },
  task_property: { task: "INTEGER", src: "TEXT", name: "TEXT", hdlname: "TEXT", kind: "TEXT" },
  task_property_status: { task_property: "INTEGER", task_trace: "INTEGER", status: "TEXT", data: "TEXT" },
  task_trace: { task: "INTEGER", trace: "TEXT", path: "TEXT", kind: "TEXT", engine_case: "TEXT" },
} as const;

export type Table = keyof typeof COLUMNS;
export type Row<T extends Table> = { readonly [Column in keyof typeof COLUMNS[T]]?: string | number };

/** Every INTEGER column refers to the table of its name. */
function definition(table: Table): string {
  const columns = Object.entries(COLUMNS[table]);
  const parts = [
    "id INTEGER PRIMARY KEY",
    ...columns.map(([name, type]) => `${name} ${type}`),
    "created REAL",
    ...columns.filter(([, type]) => type === "INTEGER").map(([name]) =>
      `FOREIGN KEY(${name}) REFERENCES ${name}(id)`
    ),
  ];
  return `${table} (\n    ${parts.join(",\n    ")}\n)`;
}

const TABLES = Object.keys(COLUMNS) as Table[];
const BUSY_MS = 5000;

export class StatusDatabase implements Disposable {
  readonly #sqlite: DatabaseSync;
  readonly #inserts = new Map<Table, StatementSync>();

  /** With `afresh`, earlier runs are forgotten, unless another process has the database open. */
  constructor(path: string, afresh = false) {
    this.#sqlite = new DatabaseSync(path, { enableForeignKeyConstraints: false });
    try {
      this.#sqlite.exec("PRAGMA synchronous=0");
      const forget = afresh && this.#isAlone();
      this.#sqlite.exec(`PRAGMA busy_timeout=${BUSY_MS}`);
      this.#useWriteAheadLog();
      this.transaction(() => forget ? this.#recreate() : this.#create());
    } catch (error) {
      this.#sqlite.close();
      throw error;
    }
  }

  /** False for a database from an SBY with other tables. */
  hasSchema(): boolean {
    const found = this.select<{ sql: string }>("SELECT sql FROM sqlite_master").map(({ sql }) => sql);
    return TABLES.every((table) => found.includes(`CREATE TABLE ${definition(table)}`));
  }

  reset(): void {
    this.transaction(() => this.#recreate());
  }

  transaction(body: () => void): void {
    this.#sqlite.exec("BEGIN IMMEDIATE");
    try {
      body();
      this.#sqlite.exec("COMMIT");
    } finally {
      if (this.#sqlite.isTransaction) this.#sqlite.exec("ROLLBACK");
    }
  }

  /** Returns the new row's id. `created` is in seconds since 1970. */
  insert<T extends Table>(table: T, row: Row<T>, created: number): number {
    const columns = Object.keys(COLUMNS[table]) as (keyof Row<T>)[];
    const statement = this.#inserts.get(table) ??
      this.#sqlite.prepare(
        `INSERT INTO ${table} (${columns}, created) VALUES (${"?, ".repeat(columns.length)}?)`,
      );
    this.#inserts.set(table, statement);
    return Number(statement.run(...columns.map((column) => row[column] ?? null), created).lastInsertRowid);
  }

  select<T>(sql: string, ...values: SQLInputValue[]): T[] {
    return this.#sqlite.prepare(sql).all(...values) as T[];
  }

  /** SQLite leaves write-ahead mode only for a connection that is the only one. */
  #isAlone(): boolean {
    try {
      this.#sqlite.exec("PRAGMA journal_mode=MEMORY");
      return true;
    } catch {
      return false;
    }
  }

  /** If two runs make this change at once, SQLite can report "locked" to both without waiting. */
  #useWriteAheadLog(): void {
    for (let attempt = 1;; attempt++) {
      try {
        return this.#sqlite.exec("PRAGMA journal_mode=WAL");
      } catch (error) {
        if (attempt === 20 || !/locked/.test(String(error))) throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5 + 20 * Math.random());
      }
    }
  }

  #create(): void {
    for (const table of TABLES) this.#sqlite.exec(`CREATE TABLE IF NOT EXISTS ${definition(table)}`);
  }

  #recreate(): void {
    for (
      const { name } of this.select<{ name: string }>("SELECT name FROM sqlite_master WHERE type = 'table'")
    ) {
      this.#sqlite.exec(`DROP TABLE "${name.replaceAll('"', '""')}"`);
    }
    this.#create();
  }

  [Symbol.dispose](): void {
    this.#sqlite.close();
  }
}
