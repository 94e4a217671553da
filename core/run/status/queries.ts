/** What `--status`, `--taskstatus` and `--statusfmt` print. */
import { join } from "path";
import type { StatusDatabase } from "./database.ts";
import type { StatusRow } from "./rows.ts";

interface Joined {
  readonly task_name: string | null;
  readonly mode: string;
  readonly workdir: string;
  readonly name: string;
  readonly location: string;
  readonly kind: string;
  readonly status: string | null;
  readonly data: string | null;
  readonly time: number;
  readonly path: string | null;
}

function joined(database: StatusDatabase, latest: boolean): Joined[] {
  return database.select<Joined>(`
    SELECT t.name AS task_name, t.mode, t.workdir, p.hdlname AS name, p.src AS location, p.kind,
      s.status, s.data, s.created - t.created AS time, w.path
    FROM task t JOIN task_property p ON p.task = t.id
      LEFT JOIN task_property_status s ON s.task_property = p.id
      LEFT JOIN task_trace w ON w.id = s.task_trace
    ${latest ? "WHERE t.id IN (SELECT max(id) FROM task GROUP BY workdir)" : ""}
    ORDER BY s.id`);
}

/** One line for each name, with every verdict that it has had. */
function verdictLines(rows: readonly { name: string | null; status: string | null }[]): string[] {
  const groups = Map.groupBy(rows, ({ name }) => name ?? "None");
  return [...groups.keys()].sort().map((name) => {
    const verdicts = new Set(groups.get(name)!.map(({ status }) => status ?? "UNKNOWN"));
    if (verdicts.size > 1) verdicts.delete("UNKNOWN");
    return `${name} ${[...verdicts].sort().join(",")}`;
  });
}

export function propertyVerdicts(database: StatusDatabase, latest: boolean): string[] {
  return verdictLines(joined(database, latest));
}

export function taskVerdicts(database: StatusDatabase): string[] {
  return verdictLines(
    database.select("SELECT name, status FROM task t LEFT JOIN task_status s ON s.task = t.id"),
  );
}

/**
 * The most informative row for each task, property and verdict: the earliest for a failure, and otherwise the
 * deepest.
 */
export function bestRows(database: StatusDatabase, tasks: readonly string[], latest: boolean): StatusRow[] {
  const rows = joined(database, latest)
    .filter(({ status, task_name }) => status !== null && (tasks.length === 0 || tasks.includes(task_name!)))
    .map(({ data, path, workdir, task_name, status, ...row }): StatusRow => {
      const { engine, source, step } = JSON.parse(data ?? "null") ?? {};
      const trace = path === null ? undefined : join(workdir, path);
      return {
        ...row,
        task_name: task_name ?? undefined,
        status: status!,
        engine: engine ?? source,
        depth: step,
        trace,
      };
    });
  return [...Map.groupBy(rows, ({ task_name, name }) => `${task_name}\0${name}`).values()].flatMap(
    (history) => {
      const byStatus = Map.groupBy(history, ({ status }) => status);
      if (byStatus.size > 1) byStatus.delete("UNKNOWN");
      return [...byStatus.values()].map((rows) =>
        rows.reduce((best, row) => saysMore(row, best) ? row : best)
      );
    },
  );
}

function saysMore(later: StatusRow, best: StatusRow): boolean {
  if (later.depth === best.depth) return best.trace === undefined || /\.(vcd|fst)$/.test(later.trace ?? "");
  if (later.depth === undefined || best.depth === undefined) return best.depth === undefined;
  return later.status === "FAIL" ? later.depth < best.depth : later.depth > best.depth;
}
