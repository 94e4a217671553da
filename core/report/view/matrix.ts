import { linkTo, portablePath } from "../identity.ts";
import type { Entry } from "../workdir.ts";
import { type Mark, taskMark } from "./wording.ts";

interface Cell extends Mark {
  readonly name: string;
  readonly link: string;
}

/**
 * A table of one file's tasks by their tags. A row is one task or, if the tags form a grid, one combination
 * of the tags that are not columns.
 */
export interface Matrix {
  readonly file: string;

  readonly columns: readonly string[];
  readonly rows: readonly { label: string; cells: readonly (readonly Cell[])[] }[];
  /** Rarely used tags that have no column. */
  readonly leftOut: number;
}

const MOST_COLUMNS = 24;

/** A task's tags, without its own name. */
export function tagsOf({ result }: Entry): string[] {
  return result.tags.filter((tag) => tag !== result.task && tag !== "default");
}

/** One matrix for each file that has tags and several tasks. */
export function matrices(entries: readonly Entry[]): Matrix[] {
  return [...Map.groupBy(entries, ({ result }) => result.file)]
    .filter(([, tasks]) => tasks.length > 1 && tasks.some((task) => tagsOf(task).length > 0))
    .map(([file, tasks]) => matrix(portablePath(file), tasks));
}

function matrix(file: string, tasks: readonly Entry[]): Matrix {
  const holders = new Map<string, Set<Entry>>();
  for (const task of tasks) {
    for (const tag of tagsOf(task)) holders.set(tag, (holders.get(tag) ?? new Set()).add(task));
  }
  const cell = ({ id, result }: Entry) => ({
    ...taskMark(result),
    name: result.task,
    link: linkTo({ task: id }),
  });
  const families = familiesOf(holders, tasks.length);
  const axes = families.filter(({ size }) => size === tasks.length).map(({ tags }) => tags);
  const across = axes.findLast(({ length }) => length <= 8) ??
    axes.find(({ length }) => length <= MOST_COLUMNS);
  if (across && axes.length > 1) {
    const down = new Set(axes.filter((axis) => axis !== across).flat());
    const rows = [
      ...Map.groupBy(tasks, (task) => [...down].filter((tag) => holders.get(tag)!.has(task)).join(" · ")),
    ]
      .map(([label, row]) => ({
        label,
        cells: across.map((tag) => row.filter((task) => holders.get(tag)!.has(task)).map(cell)),
      }));
    return { file, columns: across, rows, leftOut: 0 };
  }
  const common = new Set(
    [...holders].sort(([, a], [, b]) => b.size - a.size).slice(0, MOST_COLUMNS).map(([tag]) => tag),
  );
  const columns = [...new Set([...families.flatMap(({ tags }) => tags), ...holders.keys()])].filter((tag) =>
    common.has(tag)
  );
  const rows = tasks.map((task) => ({
    label: task.result.task,
    cells: columns.map((tag) => holders.get(tag)!.has(task) ? [cell(task)] : []),
  }));
  return { file, columns, rows, leftOut: holders.size - columns.length };
}

/**
 * Groups mutually exclusive tags, such as the names of hosts. `size` counts the tasks that have a tag of the
 * group.
 */
function familiesOf(
  holders: ReadonlyMap<string, ReadonlySet<Entry>>,
  total: number,
): { tags: string[]; size: number }[] {
  const families: { tags: string[]; tasks: Set<Entry> }[] = [];
  for (const [tag, tasks] of holders) {
    if (tasks.size === total) continue;
    let family = families.find((family) => tasks.isDisjointFrom(family.tasks));
    if (!family) families.push(family = { tags: [], tasks: new Set() });
    family.tags.push(tag);
    for (const task of tasks) family.tasks.add(task);
  }
  return families.map(({ tags, tasks }) => ({ tags, size: tasks.size }));
}
