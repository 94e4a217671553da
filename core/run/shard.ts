import { taskId } from "../report/identity.ts";

/** One of `count` parts of a run, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/**
 * The tasks of one shard. The split depends only on the tasks' names and on `secondsOf`, so machines that
 * agree on those run each task exactly once between them. A task with no known time is given a typical one.
 */
export function takeShard<T extends { readonly file: string; readonly name?: string }>(
  tasks: readonly T[],
  { index, count }: Shard,
  secondsOf: (id: string) => number | undefined = () => undefined,
): T[] {
  const named = tasks.map((task) => ({ task, id: taskId({ file: task.file, task: task.name ?? "" }) }));
  const known = named.flatMap(({ id }) => secondsOf(id) ?? []).sort((a, b) => a - b);
  const middling = known[known.length >> 1] ?? 1;
  const weighed = named.map((entry) => ({
    ...entry,
    weight: Math.max(secondsOf(entry.id) ?? middling, 0.01),
  }))
    .sort((a, b) => b.weight - a.weight || (a.id < b.id ? -1 : 1));
  const loads = new Array<number>(Math.min(count, tasks.length)).fill(0);
  const taken = new Set<T>();
  for (const { task, weight } of weighed) {
    const lightest = loads.reduce((best, load, shard) => load < loads[best] ? shard : best, 0);
    loads[lightest] += weight;
    if (lightest === index - 1) taken.add(task);
  }
  return tasks.filter((task) => taken.has(task));
}
