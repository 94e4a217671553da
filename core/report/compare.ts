import { dirname, join } from "path";
import { InputError } from "../files/error.ts";
import { readHistory, recordRun } from "./history.ts";
import type { RunRecord, TaskRecord } from "./history_schema.ts";
import { nameEntries } from "./workdir.ts";

/** One difference from the earlier run. */
export interface Change {
  readonly kind: "new-failure" | "vanished" | "fixed" | "slower" | "faster";
  readonly task: string;
  readonly property?: string;
  readonly before: TaskRecord;
  /** Absent when the whole task has vanished. */
  readonly now?: TaskRecord;
}

/** This run beside earlier ones. */
export interface Comparison {
  /** When the latest of the earlier runs started. */
  readonly since: string;
  readonly changes: readonly Change[];
  /** The tasks that no earlier run has. */
  readonly added: ReadonlySet<string>;
  /** Each task's records, oldest first, ending with this run's. */
  readonly trends: ReadonlyMap<string, readonly TaskRecord[]>;
}

/** Reads a baseline: a history file, an earlier report, or work directories. */
export async function readBaseline(path: string): Promise<readonly RunRecord[]> {
  const info = await Deno.stat(path).catch(() => undefined);
  if (!info) throw new InputError("no such baseline", { file: path });
  if (info.isFile && !/\.html?$/i.test(path)) return (await readHistory(path)).runs;
  if (info.isFile) return readPage(path);
  const { runs } = await readHistory(join(path, "assay-data", "run.json"));
  if (runs.length > 0) return runs;
  const { findWorkdirs, loadResult } = await import("./load.ts");
  const found = [];
  for (const workdir of findWorkdirs([path])) {
    found.push({ workdir, result: await loadResult(workdir), own: false });
  }
  return [recordRun(nameEntries(found))];
}

async function readPage(path: string): Promise<readonly RunRecord[]> {
  const embedded = /<script type="application\/json" id="run">(.*?)<\/script>/.exec(
    Deno.readTextFileSync(path),
  );
  const { checkHistory } = await import("./history_schema.ts");
  const { runs } = embedded
    ? checkHistory(embedded[1], path)
    : await readHistory(join(dirname(path), "assay-data", "run.json"));
  if (runs.length === 0) throw new InputError("not a report of assay", { file: path });
  return runs;
}

/** Compares each task with its latest record in `baseline`. Trends come from `history`. */
export function compare(
  run: RunRecord,
  baseline: readonly RunRecord[],
  history: readonly RunRecord[],
): Comparison | undefined {
  const last = baseline.at(-1);
  if (!last) return undefined;
  const [inBaseline, inHistory] = [matcher(run, baseline), matcher(run, history)];
  const changes: Change[] = [];
  const added = new Set<string>();
  const matched = new Set<string>();
  for (const now of run.tasks) {
    const records = inBaseline(now);
    const before = records.findLast(({ status }) => status !== "CANCELLED") ?? records.at(-1);
    if (before) matched.add(before.id);
    else added.add(now.id);
    for (const change of before ? differences(before, now) : []) changes.push(change);
  }
  for (const before of last.tasks) {
    if (!matched.has(before.id)) changes.push({ kind: "vanished", task: before.id, before });
  }
  const trends = new Map(run.tasks.map((now) => [now.id, [...inHistory(now), now]]));
  return { since: last.startedAt, changes, added, trends };
}

/** Finds a task's earlier records by id, or else by file name and task where that is unambiguous. */
function matcher(run: RunRecord, earlier: readonly RunRecord[]): (task: TaskRecord) => TaskRecord[] {
  const short = ({ file, task }: TaskRecord) => `${file.split(/[\\/]/).at(-1)}\n${task}`;
  const records = earlier.flatMap(({ tasks }) => tasks);
  const byId = Map.groupBy(records, ({ id }) => id);
  const [byName, current] = [Map.groupBy(records, short), Map.groupBy(run.tasks, short)];
  return (task) => {
    const exact = byId.get(task.id);
    if (exact) return exact;
    const namesakes = byName.get(short(task)) ?? [];
    const sole = current.get(short(task))!.length === 1 &&
      namesakes.every(({ id }) => id === namesakes[0].id);
    return sole ? namesakes : [];
  };
}

function differences(before: TaskRecord, now: TaskRecord): Change[] {
  const change = (kind: Change["kind"], property?: string) => ({ kind, task: now.id, property, before, now });
  const [old, current] = [byStableName(before), byStableName(now)];
  const changes: Change[] = [];
  for (const [key, { name, status }] of current) {
    const was = old.get(key)?.status;
    if (status === "FAIL" && was !== "FAIL" && !now.ok) changes.push(change("new-failure", name));
    if (status === "PASS" && was === "FAIL" && !before.ok) changes.push(change("fixed", name));
  }
  const told = (kind: Change["kind"]) => changes.some((change) => change.kind === kind);
  if (before.ok && !now.ok && !told("new-failure")) changes.push(change("new-failure"));
  if (!before.ok && now.ok && !told("fixed")) changes.push(change("fixed"));
  // If a task stopped before it knew its properties, they must not be reported as vanished.
  if (current.size > 0 || now.status === "PASS" || now.status === "FAIL") {
    for (const [key, { name }] of old) if (!current.has(key)) changes.push(change("vanished", name));
  }
  const comparable = !before.cached && !now.cached && before.status === now.status;
  if (comparable && now.seconds > Math.max(before.seconds * 1.5, before.seconds + 1)) {
    changes.push(change("slower"));
  }
  if (comparable && before.seconds > Math.max(now.seconds * 1.5, now.seconds + 1)) {
    changes.push(change("faster"));
  }
  return changes;
}

/**
 * A property without a label is named after its line, which any edit above it changes. Such properties are
 * told apart by their order in their file and instance instead.
 */
function byStableName({ properties = {} }: TaskRecord): Map<string, { name: string; status: string }> {
  const stem = (name: string) => name.replace(POSITION, "$1#");
  const stable = new Map<string, { name: string; status: string }>();
  for (const [key, names] of Map.groupBy(Object.keys(properties), stem)) {
    if (names.length > 1) names.sort((a, b) => padded(a) < padded(b) ? -1 : 1);
    names.forEach((name, index) => stable.set(`${key}\n${index}`, { name, status: properties[name] }));
  }
  return stable;
}

/** The end of a name that Yosys made from a line number, or from a count of cells. */
const POSITION = /(\b_witness_\..*?_|[$@].*?\.\w+:|\$\w*\$)\d[\d_$.-]*$/;

function padded(name: string): string {
  return name.replace(/\d+/g, (digits) => digits.padStart(9, "0"));
}
