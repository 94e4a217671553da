import { basename, join } from "path";
import { absolute, fromHere } from "../files/absolute.ts";
import { InputError } from "../files/error.ts";
import { MODEL_EXTENSION } from "../taskfile/model_task.ts";
import type { BrokenTask, Task } from "../taskfile/task.ts";
import type { Assignment } from "./executor.ts";

/** Where work directories go. By default, task `prove` of `a/fifo.sby` runs in `a/fifo_prove`. */
export type Placement =
  /** The one task runs here. With `rerun`, it is the `config.sby` there, and `src/` is used as it is. */
  | { readonly directory: string; readonly rerun?: boolean }
  /** In `PREFIX_prove`. */
  | { readonly prefix: string }
  /** In `UNDER/a/fifo_prove`. */
  | { readonly under: string };

/** What stands for the name of a task file that was read from standard input. */
export const STDIN = "<stdin>";

/** Gives each task its work directory. `flags` go into the command that reproduces it. */
export function assign(
  tasks: readonly (Task | BrokenTask)[],
  placement?: Placement,
  flags: readonly string[] = [],
): Assignment[] {
  if (placement && "directory" in placement && tasks.length !== 1) {
    throw new InputError("-d takes exactly one task", undefined, "Name the task, or use --prefix instead.");
  }
  const owners = new Map<string, Task | BrokenTask>();
  return tasks.map((task) => {
    if (/[\\/\0]/.test(task.name ?? "")) {
      const reason = `the task name "${task.name}" cannot be part of a directory's name`;
      throw new InputError(reason, { file: task.file }, "Rename it without slashes.");
    }
    const assignment = place(task, placement, flags);
    const owner = owners.get(absolute(assignment.workdir));
    if (owner) {
      const [first, second] = [owner, task].map(({ file, name }) => `${file} ${name ?? ""}`.trim());
      throw new InputError(`${first} and ${second} would share the directory ${assignment.workdir}`);
    }
    owners.set(absolute(assignment.workdir), task);
    return assignment;
  });
}

function place(
  task: Task | BrokenTask,
  placement: Placement | undefined,
  flags: readonly string[],
): Assignment {
  const { file, name } = task;
  const stem = file === STDIN
    ? "stdin"
    : file.replace(MODEL_EXTENSION.test(file) ? MODEL_EXTENSION : /\.sby$/, "");
  const suffix = name === undefined ? "" : `_${name}`;
  const junit = file === STDIN ? name ?? "junit" : basename(stem) + suffix;
  const named = name === undefined
    ? []
    : file === STDIN || name.startsWith("-")
    ? [`--task=${name}`]
    : [name];
  const command = commandLine(["assay", "-f", ...flags, ...(file === STDIN ? [] : [file]), ...named]);
  if (placement && "directory" in placement) {
    const { directory: workdir, rerun } = placement;
    if (!rerun) return { task, workdir, junit, command };
    const again = commandLine(["assay", "-f", ...flags, workdir]);
    return { task, workdir, rerun, junit: basename(absolute(workdir)), command: again };
  }
  const prefix = !placement
    ? stem
    : "prefix" in placement
    ? placement.prefix
    : join(placement.under, inward(stem));
  // A prefix such as "out/" puts the database's folder around the work directories, not beside them.
  const folder = /[\\/]$/.test(prefix) ? ".." : `../${basename(prefix)}`;
  const database = name === undefined ? undefined : `${folder}/status.sqlite`;
  return { task, workdir: prefix + suffix, database, junit, command };
}

/**
 * The relative path, with each `..` replaced by `_`, so that it stays inside the folder that it is joined to.
 */
function inward(path: string): string {
  return fromHere(path).split(/[\\/]/).map((part) => part === ".." ? "_" : part.replace(":", "")).join(
    "/",
  );
}

function commandLine(words: readonly string[]): string {
  return words.map((word) => /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)
    .join(" ");
}
