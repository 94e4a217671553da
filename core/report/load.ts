import { join, resolve } from "path";
import { InputError, messageOf } from "../files/error.ts";
import { readText } from "../files/text.ts";
import { type TaskResult, taskResultSchema } from "../result/result.ts";

const SKIPPED = new Set([".git", "node_modules", "assay-data"]);

/** The work directories at or under each of these paths, in order and without repeats. */
export function findWorkdirs(paths: readonly string[]): string[] {
  const found = new Map<string, string>();
  for (const path of paths) {
    const workdirs = search(path.replace(/(^|[\\/])result\.json$/, "$1."), path);
    if (workdirs.length === 0) {
      const hint = "Name the work directories that assay left, or a folder that holds them.";
      throw new InputError("no work directory with a result.json here", { file: path }, hint);
    }
    for (const workdir of workdirs) found.set(Deno.realPathSync(workdir), workdir);
  }
  return [...found.values()];
}

function search(folder: string, named: string): string[] {
  let children: Deno.DirEntry[];
  try {
    children = [...Deno.readDirSync(folder)];
  } catch (error) {
    const reason = error instanceof Deno.errors.NotFound
      ? "no such folder"
      : error instanceof Deno.errors.NotADirectory
      ? "not a folder"
      : `cannot be read: ${messageOf(error)}`;
    throw new InputError(reason, { file: named });
  }
  const has = (name: string) => children.some((child) => child.name === name);
  if (has("result.json")) return [resolve(folder)];
  if (has("config.sby") && has("logfile.txt")) {
    // Skipping this directory would give a passing report for a run that was killed.
    const hint = "Its run did not finish, or was not assay's. Run the task again, or remove the directory.";
    throw new InputError("this work directory has no result.json", { file: folder }, hint);
  }
  return children.filter(({ isDirectory, name }) => isDirectory && !SKIPPED.has(name))
    .map(({ name }) => join(folder, name))
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .flatMap((child) => search(child, child));
}

/** Reads and checks the `result.json` of a work directory. */
export async function loadResult(workdir: string): Promise<TaskResult> {
  const file = join(workdir, "result.json");
  const text = await readText(file);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const line = /\(line (\d+)/.exec(messageOf(error))?.[1];
    const place = { file, line: line ? Number(line) : undefined };
    throw new InputError(`not JSON: ${messageOf(error)}`, place, "Run the task again, or copy it again.");
  }
  const schema = (json as { schema?: unknown } | null)?.schema;
  if (typeof schema === "number" && schema > 1) {
    throw new InputError(
      `written by a newer assay (schema ${schema})`,
      { file },
      "Upgrade assay to read it.",
    );
  }
  const checked = taskResultSchema.safeParse(json);
  if (checked.success) return checked.data;
  const { path, message } = checked.error.issues[0];
  const field = path.map((key) => typeof key === "number" ? `[${key}]` : `.${String(key)}`).join("").slice(1);
  throw new InputError(`not a result of assay: ${field ? `${field}: ` : ""}${message}`, { file });
}
