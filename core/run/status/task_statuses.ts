import { extname, join } from "path";
import { locationOf, traceFile } from "../../report/sby_log.ts";
import { isBroken } from "../../taskfile/task.ts";
import type { Assignment } from "../executor.ts";
import type { PropertyResult, Status, TaskResult } from "../../result/result.ts";
import type { StatusJournal } from "./journal.ts";
import { formatRow } from "./rows.ts";

/** Passes the changes in one task's properties on to the status database and to `--live`. */
export class TaskStatuses {
  readonly #started = now();
  readonly #mode: string;
  /** Row ids are known only once the journal has been flushed. */
  readonly #task = { id: 0 };
  readonly #properties = new Map<string, { id: number; state: string }>();
  readonly #traces = new Map<string, number>();

  constructor(
    private readonly assignment: Assignment,
    private readonly live: readonly ("csv" | "jsonl")[],
    private readonly log: (line: string) => void,
    private readonly journal?: StatusJournal,
  ) {
    const { task, workdir } = assignment;
    const mode = this.#mode = isBroken(task) ? task.mode : task.options.mode;
    if (journal) journal.onFailure = log;
    journal?.add((database) => {
      this.#task.id = database.insert("task", { workdir, name: task.name, mode }, this.#started);
    });
  }

  /** A property with no verdict gets a row only when it has a depth, or its task has ended. */
  update(property: PropertyResult, result?: TaskResult): void {
    const { name, status } = property;
    const entry = this.#properties.get(name) ?? this.#register(property);
    const step = property.step ?? property.checked?.to;
    const trace = result?.traces.find((trace) => trace.name === property.trace);
    const path = trace && traceFile(trace);
    const state = `${status} ${step} ${path}`;
    if (state === entry.state || (status === "UNKNOWN" && step === undefined && !result)) return;
    entry.state = state;

    const time = now();
    const source = result?.status === "TIMEOUT" ? "timeout" : "task_status";
    const engine = /^engine_\d+/.exec(property.trace ?? "")?.[0] ?? property.engine;
    this.journal?.add((database) => {
      if (path && !this.#traces.has(path)) {
        const row = {
          task: this.#task.id,
          trace: trace.name.split("/").at(-1),
          path,
          kind: extname(path).slice(1),
        };
        this.#traces.set(path, database.insert("task_trace", row, time));
      }
      const data = JSON.stringify({ source, engine, step });
      const row = { task_property: entry.id, task_trace: this.#traces.get(path ?? ""), status, data };
      database.insert("task_property_status", row, time);
    });
    for (const format of this.live) {
      const row = {
        time: time - this.#started,
        task_name: this.assignment.task.name,
        mode: this.#mode,
        engine: engine ?? source,
        name,
        location: locationOf(property),
        kind: property.kind.toUpperCase(),
        status,
        trace: path && join(this.assignment.workdir, path),
        depth: step,
      };
      this.log(`${format}: ${formatRow(row, format)}`);
    }
  }

  /** Records the final status of each property. */
  settle(result: TaskResult): void {
    for (const property of result.properties) this.update(property, result);
  }

  finish(status: Status): void {
    const time = now();
    this.journal?.add((database) =>
      database.insert("task_status", { task: this.#task.id, status, data: "null" }, time)
    );
  }

  #register(property: PropertyResult): { id: number; state: string } {
    const [entry, time] = [{ id: 0, state: "" }, now()];
    this.#properties.set(property.name, entry);
    const path = (property.path ?? property.name.split(".")).map((part) =>
      part[0] === "$" ? part : `\\${part}`
    );
    const row = {
      src: locationOf(property),
      name: `[${path.map((part) => JSON.stringify(part)).join(", ")}]`,
      hdlname: property.name,
      kind: property.kind.toUpperCase(),
    };
    this.journal?.add((database) => {
      entry.id = database.insert("task_property", { ...row, task: this.#task.id }, time);
    });
    return entry;
  }
}

function now(): number {
  return Date.now() / 1000;
}
