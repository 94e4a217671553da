import { dirname, join } from "path";
import { absolute } from "../../files/absolute.ts";
import { InputError, messageOf } from "../../files/error.ts";
import { statOf } from "../../files/exists.ts";
import { portablePath } from "../../report/identity.ts";
import type { Task } from "../../taskfile/task.ts";
import type { TaskResult } from "../../result/result.ts";
import { isWorkdir } from "../../files/workdir.ts";
import { cleanText } from "./clean_text.ts";

/** A file larger than this is copied without a look at its encoding. */
const LARGEST_CLEANED = 256 * 2 ** 20;

/** Fills `src/` with the task's [file] sections and then its [files]. */
export function fillSources(task: Task, workdir: string, link: boolean, log: (line: string) => void): void {
  const root = absolute(workdir, "src");
  Deno.mkdirSync(root, { recursive: true });
  const entries = [...task.inlineFiles, ...task.files];
  for (const entry of entries) {
    const target = join(root, entry.name);
    try {
      makeRoom(root, target);
      if ("text" in entry) {
        log(`Writing '${target}'.`);
        Deno.writeTextFileSync(target, entry.text);
        continue;
      }
      const found = statOf(entry.source);
      if (!found) throw new InputError(`no such file: ${entry.source}`);
      // A folder is not linked if a later entry goes inside it, since that entry would land in the user's own
      // folder.
      const shared = entries.some(({ name }) => entry.name === "." || name.startsWith(`${entry.name}/`));
      const linked = link && !shared && !needsCleaning(entry.source, found);
      log(`${linked ? "Link" : "Copy"} '${entry.source}' to '${target}'.`);
      if (linked) {
        Deno.symlinkSync(Deno.realPathSync(entry.source), target, { type: found.isFile ? "file" : "dir" });
      } else if (found.isDirectory) copyFolder(entry.source, target, [Deno.realPathSync(workdir)]);
      else if (found.isFile) copyFile(entry.source, target, found);
      else throw new InputError(`${entry.source} is neither a file nor a folder`);
    } catch (error) {
      const reason = error instanceof InputError
        ? error.reason
        : `cannot make src/${entry.name}: ${messageOf(error)}`;
      throw new InputError(reason, { file: task.file, line: entry.line });
    }
  }
}

/** Where each name in `src/` came from. */
export function sourceOrigins(task: Task): TaskResult["sources"] {
  return Object.fromEntries([
    ...task.inlineFiles.map(({ name, line }) => [name, { path: task.file, lineOffset: line }]),
    ...task.files.map(({ name, source }) => [name, { path: portablePath(absolute(source)), lineOffset: 0 }]),
  ]);
}

/** Makes the folders above a target, and makes sure that writing to it follows no link. */
function makeRoom(root: string, target: string): void {
  if (target === root) return;
  if (dirname(target) !== root) Deno.mkdirSync(dirname(target), { recursive: true });
  removeUnlessFolder(target);
}

function removeUnlessFolder(path: string): void {
  try {
    if (!Deno.lstatSync(path).isDirectory) Deno.removeSync(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

function needsCleaning(source: string, { isFile, size }: Deno.FileInfo): boolean {
  if (!isFile || size > LARGEST_CLEANED) return false;
  const bytes = Deno.readFileSync(source);
  return cleanText(bytes, source) !== bytes;
}

function copyFile(source: string, target: string, { size, mode }: Deno.FileInfo): void {
  if (size > LARGEST_CLEANED) return Deno.copyFileSync(source, target);
  const executable = ((mode ?? 0) & 0o100) !== 0;
  Deno.writeFileSync(target, cleanText(Deno.readFileSync(source), source), executable ? { mode: 0o755 } : {});
}

/**
 * Copies a folder, without the work directories in it. `skipped` holds the folders that would make the copy
 * endless.
 */
function copyFolder(source: string, target: string, skipped: readonly string[]): void {
  const real = Deno.realPathSync(source);
  if (skipped.includes(real)) return;
  Deno.mkdirSync(target, { recursive: true });
  for (const { name } of [...Deno.readDirSync(real)]) {
    const [from, to] = [join(real, name), join(target, name)];
    const found = statOf(from);
    removeUnlessFolder(to);
    if (found?.isFile) copyFile(from, to, found);
    else if (found?.isDirectory && !isWorkdir(from)) copyFolder(from, to, [...skipped, real]);
  }
}
