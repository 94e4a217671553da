import type { History, RunRecord, TaskRecord } from "./history_schema.ts";
import { dirname } from "path";
import { writeAtomically } from "../files/atomic.ts";
import { InputError, messageOf } from "../files/error.ts";
import { readText } from "../files/text.ts";
import { lockFolder } from "./lock.ts";
import type { Entry } from "./workdir.ts";

const RECORDS_PER_TASK = 30;
const RUNS = 1000;

/** What the history keeps of these tasks. */
export function recordRun(entries: readonly Entry[]): RunRecord {
  return {
    startedAt: entries.map(({ result }) => result.startedAt).sort()[0] ?? "",
    tasks: entries.map(({ id, result: { file, task, status, exitCode, seconds, cached, properties } }) => ({
      id,
      file,
      task,
      status,
      ok: exitCode === 0,
      seconds,
      cached,
      properties: Object.fromEntries(properties.map(({ name, status }) => [name, status])),
    })),
  };
}

/** Reads a history file. One that does not exist yet, or is empty, is an empty history. */
export async function readHistory(file: string): Promise<History> {
  try {
    if (Deno.statSync(file).size === 0) return { schema: 1, runs: [] };
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return { schema: 1, runs: [] };
  }
  const { checkHistory } = await import("./history_schema.ts");
  return checkHistory(await readText(file), file);
}

/** Adds a run to a history file and returns the runs before it. Reporting a run again replaces its record. */
export async function extendHistory(file: string, run: RunRecord): Promise<readonly RunRecord[]> {
  try {
    Deno.mkdirSync(dirname(file), { recursive: true });
    using _lock = await lockFolder(dirname(file));
    const { runs } = await readHistory(file);
    const ids = new Set(run.tasks.map(({ id }) => id));
    const earlier = runs.filter(({ startedAt, tasks }) =>
      startedAt !== run.startedAt || !tasks.every(({ id }) => ids.has(id))
    );
    writeAtomically(file, `${JSON.stringify({ schema: 1, runs: prune([...earlier, run]) })}\n`);
    return earlier;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot be written: ${messageOf(error)}`, { file });
  }
}

function prune(runs: readonly RunRecord[]): RunRecord[] {
  const seen = new Map<string, number>();
  const keep = (record: TaskRecord): TaskRecord[] => {
    const age = seen.get(record.id) ?? 0;
    seen.set(record.id, age + 1);
    return age >= RECORDS_PER_TASK ? [] : [age < 2 ? record : { ...record, properties: undefined }];
  };
  return runs.slice(-RUNS).reverse().map((run) => ({ ...run, tasks: run.tasks.flatMap(keep) }))
    .filter(({ tasks }) => tasks.length > 0).reverse();
}
