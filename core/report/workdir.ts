import { isAbsolute, join, relative, resolve } from "path";
import { InputError, messageOf } from "../files/error.ts";
import { decodeText } from "../files/text.ts";
import type { TaskResult } from "../result/result.ts";
import { taskId } from "./identity.ts";

/** A file inside a work directory. */
export interface Found {
  readonly path: string;
  readonly bytes: number;
}

/** One task of a report. */
export interface Entry {
  /** Unique in the report. */
  readonly id: string;
  readonly workdir: string;
  readonly result: TaskResult;
  /** The result comes from this process, so the links in its work directory are ones that it made. */
  readonly own: boolean;
}

/**
 * Gives each task its id. If the same task comes from two work directories, the directory is added to the id.
 */
export function nameEntries(found: readonly Omit<Entry, "id">[]): Entry[] {
  const ids = found.map(({ result }) => taskId(result));
  const twins = Map.groupBy(found, (_, index) => ids[index]);
  const parents = new Map([...twins].map(([id, group]) => [id, commonParent(group)]));
  return found.map((entry, index) => {
    const id = ids[index];
    if (twins.get(id)!.length === 1) return { ...entry, id };
    return { ...entry, id: `${id} (${relative(parents.get(id)!, entry.workdir).replaceAll("\\", "/")})` };
  });
}

function commonParent(group: readonly { workdir: string }[]): string {
  let parent = resolve(group[0].workdir, "..");
  while (parent !== resolve(parent, "..") && !group.every(({ workdir }) => contains(parent, workdir))) {
    parent = resolve(parent, "..");
  }
  return parent;
}

function contains(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !/^\.\.([\\/]|$)/.test(way) && !isAbsolute(way);
}

/** A file of the work directory. A name or a link that leads out of it finds nothing. */
export function locate({ workdir, own }: Entry, name: string): Found | undefined {
  const path = resolve(workdir, name);
  try {
    if (!contains(workdir, path)) return undefined;
    if (!own && !contains(Deno.realPathSync(workdir), Deno.realPathSync(path))) return undefined;
    const { isFile, size } = Deno.statSync(path);
    return isFile ? { path, bytes: size } : undefined;
  } catch {
    return undefined;
  }
}

/** The text of a file that `locate` found. */
export function textOf({ path }: Found): string {
  try {
    return decodeText(Deno.readFileSync(path));
  } catch (error) {
    throw new InputError(`cannot be read: ${messageOf(error)}`, { file: path });
  }
}

/** The name in `src/` of a source that a result mentions. Amaranth and some scripts give absolute paths. */
export function sourceName({ sources }: TaskResult, file: string): string {
  const name = file.replaceAll("\\", "/").replace(/^(\.\/+)+/, "");
  if (Object.hasOwn(sources, name)) return name;
  const copied = Object.keys(sources).find((key) => sources[key].path === file && !sources[key].lineOffset);
  if (copied) return copied;
  for (const { index } of name.matchAll(/\/src(?=\/)/g)) {
    const tail = name.slice(index + "/src/".length);
    const folder = tail.split("/")[0];
    if (Object.hasOwn(sources, tail) || Object.hasOwn(sources, folder)) return tail;
  }
  return name;
}

/** The work directory's copy of a source, by its name in `src/`. */
export function locateSource(entry: Entry, name: string): Found | undefined {
  return isAbsolute(name) ? undefined : locate(entry, join("src", name));
}

/** Where the user wrote a line of a source: for an inline file, that is in the task file. */
export function origin(result: TaskResult, file: string, line: number): { path: string; line: number } {
  const name = sourceName(result, file);
  const { sources } = result;
  if (Object.hasOwn(sources, name)) {
    return { path: sources[name].path, line: line + sources[name].lineOffset };
  }
  const folder = Object.keys(sources).find((key) => name.startsWith(`${key.replace(/\/$/, "")}/`));
  return { path: folder ? join(sources[folder].path, name.slice(folder.length)) : file, line };
}
