import { dirname, join, resolve } from "path";
import { InputError } from "../../core/files/error.ts";
import { statOf } from "../../core/files/exists.ts";
import { isWorkdir } from "../../core/files/workdir.ts";
import { type BrokenTask, isBroken, type Task } from "../../api.ts";
import { print, printError } from "../terminal.ts";

/** What is done again after each change. */
interface Watched {
  read(signal: AbortSignal): Promise<(Task | BrokenTask)[]>;
  run(tasks: readonly (Task | BrokenTask)[], signal: AbortSignal): Promise<unknown>;
}

/**
 * Polling works on network file systems and with editors that save by replacing a file. Change notifications
 * do not.
 */
const POLL_MS = 200;

/** Runs the tasks, and again whenever one of their files changes, stopping a run that is under way. */
export async function watch(
  session: Watched,
  places: readonly string[],
  interrupted: AbortSignal,
): Promise<void> {
  while (!interrupted.aborted) {
    const changed = new AbortController();
    const signal = AbortSignal.any([interrupted, changed.signal]);
    const stamps: (() => boolean)[] = [unchanged(places, (name) => name.endsWith(".sby"))];
    const timer = setInterval(() => stamps.every((holds) => holds()) || changed.abort(), POLL_MS);
    try {
      const tasks = await session.read(signal);
      stamps.push(unchanged([...new Set(tasks.flatMap(filesOf))], () => true));
      await session.run(tasks, signal);
    } catch (error) {
      if (error instanceof InputError) printError(`ERROR: ${error.message}`);
      else if (!signal.aborted) throw error;
    }
    if (!signal.aborted) {
      print("Watching for changes; Ctrl-C stops.");
      await new Promise((resume) => signal.addEventListener("abort", resume));
    }
    clearInterval(timer);
  }
}

/** The files to watch for a task: its task file, its [files], and any absolute paths in its script. */
function filesOf(task: Task | BrokenTask): string[] {
  if (isBroken(task)) return [task.file];
  const named = task.script.flatMap(({ text }) => text.match(/(?<=^|\s)\/[^\s;]+/g) ?? []);
  return [
    task.file,
    ...task.files.map(({ source }) => source),
    ...named.filter((path) => statOf(path)?.isFile),
  ];
}

/**
 * Returns a function that checks whether these files, and the wanted files in these folders, have stayed
 * unchanged.
 */
function unchanged(paths: readonly string[], wanted: (name: string) => boolean): () => boolean {
  const stamp = () => paths.flatMap((path) => stampsOf(resolve(path), wanted)).join("\n");
  const before = stamp();
  return () => stamp() === before;
}

function stampsOf(path: string, wanted: (name: string) => boolean): string[] {
  const found = statOf(path);
  if (!found?.isDirectory) return [`${path} ${found?.mtime?.getTime()} ${found?.size}`];
  try {
    if (isWorkdir(path) || statOf(join(path, "assay-data")) || dirname(path) === path) return [];
    return [...Deno.readDirSync(path)]
      .filter(({ name, isDirectory }) =>
        !/^(\.|node_modules$|status\.sqlite)/.test(name) && (isDirectory || wanted(name))
      )
      .flatMap(({ name, isSymlink }) =>
        isSymlink && statOf(join(path, name))?.isDirectory ? [] : stampsOf(join(path, name), wanted)
      );
  } catch {
    return [];
  }
}
