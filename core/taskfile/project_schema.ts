import { basename, dirname, isAbsolute, join } from "path";
import { parse } from "toml";
import { z } from "zod";
import { InputError, messageOf } from "../files/error.ts";
import { LIMITS } from "../files/limits.ts";
import { didYouMean } from "../files/suggest.ts";
import { readText } from "../files/text.ts";
import { checkWarningCode } from "../result/waivers.ts";
import { expandPath } from "./paths.ts";

const path = z.string().min(1);
const flag = z.boolean().optional();

const TIME_FORMS = 'expected minutes, or a time such as "2:00:00" or "1-12"';

/** The format of assay.toml. Paths in it start from its own folder. */
export const projectSchema = z.strictObject({
  files: z.array(path).optional().describe(
    "The task files, folders and globs that `assay run` takes by default",
  ),
  exclude: z.array(path).optional().describe("Files, folders and globs that a search of folders leaves out"),
  workdirs: path.optional().describe("The folder under which `assay run` puts work directories"),
  jobs: z.int().min(1).optional().describe("How many programs may run at once"),
  toolchain: z.enum(["auto", "system", "embedded"]).optional(),
  dialect: z.literal(["2018", 2018]).optional(),
  strict: flag.describe("A warning fails the run"),
  memory_limit: z.string().optional().describe("For each task, such as 4G"),
  tools: z.record(z.string(), path).optional().describe("Programs by tool name: a path, or a name on PATH"),
  checks: z.strictObject({
    engines_as_written: flag,
    vacuity: flag,
    certify: flag,
    cross_check: z.array(z.enum(["icarus", "cxxrtl", "source"])).optional(),
    mutate: z.int().min(1).max(LIMITS.mutants).optional(),
    seed: z.int().min(0).max(2 ** 32 - 1).optional(),
  }).optional(),
  waivers: z.array(z.strictObject({
    code: z.string().describe("A code from docs/warnings.md"),
    properties: z.array(z.string().min(1)).min(1).optional().describe(
      "Names or FILE:LINE, in which * is any text; all by default",
    ),
    task: z.string().min(1).optional().describe("Only for tasks of this name"),
    file: path.optional().describe("Only for task files whose path ends in this"),
    reason: z.string().optional(),
  })).optional().describe("Warnings that do not fail a strict run"),
  cache: z.strictObject({ enabled: flag, directory: path.optional() }).optional(),
  report: z.strictObject({
    directory: path.optional(),
    single_file: flag,
    title: z.string().optional(),
    baseline: path.optional(),
    history: path.optional(),
    url: z.string().optional().describe("Where the report will be published"),
  }).optional(),
  slurm: z.strictObject({
    partition: z.string().min(1).optional(),
    cores: z.int().min(1).optional().describe("For each task; 1 by default"),
    memory: z.string().regex(/^\d+[KMGTkmgt]?$/, "expected a size such as 500M or 4G").optional()
      .describe("For each task, such as 4G"),
    time: z.union([z.int().min(1), z.string().regex(/^(\d+-)?\d+(:\d+){0,2}$/, TIME_FORMS)], TIME_FORMS)
      .optional()
      .describe("For each task: minutes, or as sbatch --time takes it, such as 2:00:00"),
    jobs: z.int().min(1).optional().describe("How many tasks may run at once"),
  }).optional().describe("What --executor slurm asks of the cluster"),
});

export type Project = Readonly<z.infer<typeof projectSchema>> & {
  /** Where the settings were read; absent when there is no assay.toml. */
  readonly file?: string;
};

export async function readProject(file: string): Promise<Project> {
  return parseProject(await readText(file, LIMITS.taskFileBytes), file);
}

export function parseProject(text: string, file: string): Project {
  const lines = text.split("\n");
  const at = (line?: number) => ({ file, line, text: line === undefined ? undefined : lines[line - 1] });
  let table: unknown;
  try {
    table = parse(text);
  } catch (error) {
    // smol-toml gives the line as a field, and @std/toml in its message.
    const [, written, cause] = /^(?:Invalid TOML document: |Parse error on line (\d+), column \d+: )*(.*)/
      .exec(messageOf(error))!;
    throw new InputError(
      `not TOML: ${cause}`,
      at(written ? Number(written) : (error as { line?: number }).line),
    );
  }
  const parsed = projectSchema.safeParse(table);
  if (parsed.success) {
    const waivers = parsed.data.waivers?.map((waiver, index) => {
      const line = lineOfWaiver(index, lines);
      checkWarningCode(waiver.code, at(line));
      return { ...waiver, origin: line ? `${file}:${line}` : file };
    });
    return { ...rebase(parsed.data, dirname(file)), ...waivers && { waivers }, file };
  }
  const [issue] = parsed.error.issues;
  const keys = issue.path.filter((key) => typeof key === "string");
  if (issue.code !== "unrecognized_keys") {
    throw new InputError(
      `${keys.join(".")}: ${issue.message.replace(/^Invalid \w+: /, "")}`,
      at(lineOf(keys, lines)),
    );
  }
  const unknown = [...keys, issue.keys[0]];
  const known = keysUnder(keys[0]);
  const hint = `${didYouMean(issue.keys[0], known)}The settings here are ${known.join(", ")}.`;
  throw new InputError(`unknown setting "${unknown.join(".")}"`, at(lineOf(unknown, lines)), hint);
}

function keysUnder(table?: string): string[] {
  const schema = table ? projectSchema.shape[table as "checks"].unwrap() : projectSchema;
  return Object.keys(
    schema instanceof z.ZodArray ? projectSchema.shape.waivers.unwrap().element.shape : schema.shape,
  );
}

/** Each waiver has one `code`, whether it is written as a table or inline. */
function lineOfWaiver(index: number, lines: readonly string[]): number | undefined {
  return lines.flatMap((text, at) =>
    [...text.replace(/#.*/, "").matchAll(/\bcode\s*=/g)].map(() => at + 1)
  )[index];
}

/** The parser keeps no places, so this looks for the line that starts with the key, after its table's. */
function lineOf(keys: readonly string[], lines: readonly string[]): number | undefined {
  let found = -1;
  for (const key of keys) {
    const next = lines.findIndex((line, index) =>
      index > found && /^[\s["']*([\w+-]+)/.exec(line)?.[1] === key
    );
    if (next >= 0) found = next;
  }
  return found < 0 ? undefined : found + 1;
}

function rebase(project: Project, folder: string): Project {
  const moved = (written: string) => {
    const expanded = expandPath(written);
    return isAbsolute(expanded) ? expanded : join(folder, expanded);
  };
  const optional = (written?: string) => written && moved(written);
  const program = (written: string) => {
    if (basename(expandPath(written)) === written) return written;
    return basename(moved(written)) === moved(written) ? `./${moved(written)}` : moved(written);
  };
  const { files, exclude, workdirs, tools, cache, report } = project;
  return {
    ...project,
    files: files?.map(moved),
    exclude: exclude?.map(moved),
    workdirs: optional(workdirs),
    tools: tools &&
      Object.fromEntries(Object.entries(tools).map(([name, written]) => [name, program(written)])),
    cache: { ...cache, directory: optional(cache?.directory) },
    report: {
      ...report,
      directory: optional(report?.directory),
      baseline: optional(report?.baseline),
      history: optional(report?.history),
    },
  };
}
