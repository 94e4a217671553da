/** Claims a work directory for one task. This file has the lock, and the rules on what may be deleted. */
import { isWorkdir, LOCK } from "../../files/workdir.ts";
import { dirname, join } from "path";
import { absolute } from "../../files/absolute.ts";
import { InputError, messageOf } from "../../files/error.ts";
import { exists, statOf } from "../../files/exists.ts";
import { SEPARATOR } from "../../files/separators.ts";
import { isBroken } from "../../taskfile/task.ts";
import type { Assignment } from "../executor.ts";
import { STATUS_CODES } from "../exit_code.ts";

/** The files that state a verdict, in the order in which they are withdrawn. */
const VERDICT_FILES = ["status", ...Object.keys(STATUS_CODES), "result.json"];

/** The entries that a re-run replaces. */
const PRODUCTS = /^(model|report|logfile\.txt|engine_\d+|certificate|.*\.\d+\.\w+\.tmp)$/;

const DATABASE_FILES = /^(status\.sqlite(-wal|-shm)?|\.gitignore)$/;

/** What to do with a work directory that is already there. */
export interface Replacing {
  readonly force?: boolean;
  readonly backup?: boolean;
}

/** Throws if the task cannot use its work directory. It changes nothing. */
export function checkWorkdir({ workdir, rerun, task }: Assignment, { force, backup }: Replacing): void {
  const found = statOf(workdir);
  if (!found) return;
  if (!found.isDirectory) throw new InputError(`'${workdir}' is a file, so it cannot be the work directory`);
  if (exists(join(workdir, LOCK))) lock(workdir).close();
  if (rerun) return checkRerun(workdir, { force, backup });
  if (!holdsFiles(workdir)) return;
  if (!force && !backup) {
    throw new InputError(
      `Directory '${workdir}' already exists, use -f to overwrite the existing directory.`,
    );
  }
  if (!backup && !isWorkdir(workdir) && !namesIn(workdir).every((name) => DATABASE_FILES.test(name))) {
    const hint = "Remove it yourself, keep it with -b, or choose another place with -d or --prefix.";
    throw new InputError(
      `-f will not delete '${workdir}', which neither assay nor SBY made`,
      undefined,
      hint,
    );
  }
  const inside = Deno.realPathSync(workdir) + SEPARATOR;
  const needed = [".", task.file, ...(isBroken(task) ? [] : task.files.map(({ source }) => source))];
  const lost = needed.find((path) =>
    exists(path) && (Deno.realPathSync(path) + SEPARATOR).startsWith(inside)
  );
  if (lost) {
    throw new InputError(`'${workdir}' cannot be replaced, since this run needs '${absolute(lost)}' in it`);
  }
}

function checkRerun(workdir: string, { force, backup }: Replacing): void {
  if (backup) throw new InputError("-b cannot be used when running in an existing directory");
  // A folder of the user's own may have a task file called config.sby, and a model/ or a report/ too.
  if (!isWorkdir(workdir)) {
    const lost = namesIn(workdir).find((name) => isProduct(workdir, name));
    if (lost || !exists(join(workdir, "src"))) {
      const why = lost ? `a run there would delete '${join(workdir, lost)}'` : "it has no src/";
      const hint = `To run its task file, name ${join(workdir, "config.sby")}.`;
      throw new InputError(`neither assay nor SBY made '${workdir}', and ${why}`, undefined, hint);
    }
  }
  if (!force && exists(join(workdir, "model"))) {
    throw new InputError("Use -f to re-run in existing directory.");
  }
}

/**
 * Backs up or empties what an earlier run left, so that old results cannot be mistaken for new ones even if
 * the task never starts. Returns a line for the log if it did either.
 */
export function clearWorkdir(assignment: Assignment, { backup }: Replacing): string | undefined {
  const { workdir, rerun } = assignment;
  if (!exists(workdir) || !holdsFiles(workdir)) return undefined;
  try {
    if (backup) return moveAway(workdir);
    using _lock = lock(workdir);
    empty(assignment);
    return rerun ? undefined : `Removing directory '${absolute(workdir)}'.`;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot clear '${workdir}': ${messageOf(error)}`);
  }
}

/** Makes the directory and locks it, until the returned object is disposed of or the process ends. */
export function claimWorkdir(assignment: Assignment, replacing: Replacing): Disposable {
  const { workdir, database } = assignment;
  // Another run may have used the directory since this one cleared it.
  checkWorkdir(assignment, replacing);
  Deno.mkdirSync(workdir, { recursive: true });
  const held = lock(workdir);
  try {
    empty(assignment);
    if (!assignment.rerun) ignoreInGit(workdir);
    if (database) {
      const folder = dirname(join(workdir, database));
      const made = !exists(folder);
      Deno.mkdirSync(folder, { recursive: true });
      if (made) ignoreInGit(folder);
      Deno.writeTextFileSync(join(workdir, "status.path"), `${database}\n`);
    }
    return held;
  } catch (error) {
    held.close();
    throw error;
  }
}

/** Removes every file that states a verdict. */
export function withdrawVerdict({ workdir, junit }: Assignment): void {
  for (const name of [...VERDICT_FILES, `${junit}.xml`]) {
    try {
      Deno.removeSync(join(workdir, name));
    } catch { /* There is none, or a folder has its name. */ }
  }
}

function lock(workdir: string): Deno.FsFile {
  const file = Deno.openSync(join(workdir, LOCK), { create: true, write: true });
  try {
    if (file.tryLockSync(true)) return file;
  } catch {
    // Some network file systems have no locks.
    return file;
  }
  file.close();
  throw new InputError(`another run is using '${workdir}'`, undefined, "Wait for it, or use -d or --prefix.");
}

function empty({ workdir, rerun }: Assignment): void {
  const names = namesIn(workdir);
  const verdict = VERDICT_FILES.filter((name) => names.includes(name));
  const rest = names.filter((name) => !verdict.includes(name) && (!rerun || isProduct(workdir, name)));
  for (const name of [...verdict, ...rest]) Deno.removeSync(join(workdir, name), { recursive: true });
}

function isProduct(workdir: string, name: string): boolean {
  return VERDICT_FILES.includes(name) || PRODUCTS.test(name) || isJunit(join(workdir, name));
}

function isJunit(path: string): boolean {
  return path.endsWith(".xml") && statOf(path)?.isFile === true &&
    /^<\?xml.*\n<testsuites>/.test(Deno.readTextFileSync(path));
}

function moveAway(workdir: string): string {
  const nameOf = (index: number) => `${workdir.replace(/[\\/]+$/, "")}.bak${String(index).padStart(3, "0")}`;
  let index = 0;
  while (exists(nameOf(index))) index++;
  Deno.renameSync(workdir, nameOf(index));
  return `Moving directory '${workdir}' to '${nameOf(index)}'.`;
}

function ignoreInGit(folder: string): void {
  Deno.writeTextFileSync(join(folder, ".gitignore"), "*\n");
}

function namesIn(folder: string): string[] {
  return [...Deno.readDirSync(folder)].map(({ name }) => name).filter((name) => name !== LOCK);
}

function holdsFiles(folder: string): boolean {
  return [...Deno.readDirSync(folder)]
    .some(({ name, isDirectory }) => isDirectory ? holdsFiles(join(folder, name)) : name !== LOCK);
}
