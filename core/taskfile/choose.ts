import { normalize } from "path";
import { absolute } from "../files/absolute.ts";
import { InputError } from "../files/error.ts";
import { didYouMean } from "../files/suggest.ts";
import { globMatcher } from "../files/glob.ts";
import { findTaskFiles } from "./find.ts";
import { type BrokenTask, isBroken, type Task } from "./task.ts";

/** Which tasks of many files are wanted. */
export interface TaskFilter {
  /** Files, folders and globs. */
  readonly places: readonly string[];
  readonly exclude?: readonly string[];
  /** Single tasks, beside those of the places. */
  readonly picks: readonly { readonly file: string; readonly name: string }[];
  /** A task's name must match one of these, if there are any. */
  readonly globs: readonly string[];
  /** A task must have a tag from each list, where `~a` is the lack of `a`. */
  readonly tags: readonly (readonly string[])[];
  /** Every task of a file, not only its default ones. Globs and tags imply it. */
  readonly all?: boolean;
}

type AnyTask = Task | BrokenTask;
type Read = (file: string, chosen: { names?: string[]; all?: boolean }) => Promise<AnyTask[]>;

/** Each file may start a python3, whose time is mostly start-up, so several files are read at once. */
const FILES_AT_ONCE = 8;

/** The wanted tasks, each once. A glob or a tag that matches nothing is an error, since a run of no tasks would pass. */
export async function chooseTasks(filter: TaskFilter, read: Read): Promise<AnyTask[]> {
  const all = filter.all || filter.globs.length > 0 || filter.tags.length > 0;
  const picked = Map.groupBy(filter.picks, ({ file }) => normalize(file));
  const readings = [
    ...findTaskFiles(filter.places, filter.exclude).map((file) => () => read(file, { all })),
    ...[...picked].map(([file, picks]) => () => read(file, { names: picks.map(({ name }) => name) })),
  ];
  const found: AnyTask[][] = [];
  for (let at = 0; at < readings.length; at += FILES_AT_ONCE) {
    found.push(...await Promise.all(readings.slice(at, at + FILES_AT_ONCE).map((start) => start())));
  }
  const copies = Map.groupBy(found.flat(), ({ file, name }) => `${absolute(file)}\0${name ?? ""}`);
  const tasks = [...copies.values()].map(([first]) => first);
  if (!tasks.some(isUnreadable)) refuseMisspelling(tasks, filter);

  const matchers = filter.globs.map(globMatcher);
  const named = ({ name }: AnyTask) =>
    matchers.length === 0 || (name && matchers.some((matches) => matches(name)));
  const tagged = (task: AnyTask) => filter.tags.every((either) => either.some((tag) => hasTag(task, tag)));
  const chosen = tasks.filter((task) => isUnreadable(task) || (named(task) && tagged(task)));
  if (chosen.length === 0) throw new InputError("no task has all of those names and tags");
  return chosen;
}

/** Whether an error kept a file from listing its tasks. The wanted tasks may be in that file. */
function isUnreadable(task: AnyTask): boolean {
  return isBroken(task) && task.name === undefined;
}

function refuseMisspelling(tasks: readonly AnyTask[], filter: TaskFilter): void {
  const names = tasks.flatMap(({ name }) => name ?? []);
  const glob = filter.globs.find((glob) => !names.some(globMatcher(glob)));
  if (glob !== undefined) {
    throw new InputError(
      `"${glob}" is no file or folder, and matches no task`,
      undefined,
      didYouMean(glob, names).trim(),
    );
  }
  const tags = new Set([...names, ...tasks.flatMap((task) => task.tags)]);
  const tag = filter.tags.flat().map((tag) => tag.replace(/^~/, "")).find((tag) => !tags.has(tag));
  if (tag !== undefined) {
    throw new InputError(`no task has the tag "${tag}"`, undefined, didYouMean(tag, tags).trim());
  }
}

function hasTag(task: AnyTask, tag: string): boolean {
  return tag.startsWith("~") ? !hasTag(task, tag.slice(1)) : task.name === tag || task.tags.includes(tag);
}
