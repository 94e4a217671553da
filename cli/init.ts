/** `assay init`: the files that a design needs for a first run, here and in CI. */
import { dirname, join, relative, resolve } from "path";
import { InputError, messageOf } from "../core/files/error.ts";
import { exists } from "../core/files/exists.ts";
import { findProject } from "../core/taskfile/project.ts";
import github from "../templates/ci/github-pages.yml" with { type: "text" };
import gitlab from "../templates/ci/gitlab-pages.yml" with { type: "text" };
import settings from "../templates/init/assay.toml" with { type: "text" };
import { describeFlags, parseArguments } from "./arguments.ts";
import { type Survey, surveyDesign } from "./init/survey.ts";
import { taskFileText, tasksFor } from "./init/task_file.ts";
import { print, withoutControlCharacters } from "./terminal.ts";

export const FLAGS = {
  top: { value: "MODULE", help: "The top module, when several could be" },
  ci: {
    value: "SERVICE",
    choices: ["github", "gitlab", "none"],
    help: "The workflow to write: github (the default), gitlab or none",
  },
  help: { short: "h", help: "Show this help" },
} as const;

const USAGE = "Usage: assay init DESIGN.sv… [--top MODULE] [--ci SERVICE]";

const WORKFLOWS = {
  github: { path: ".github/workflows/formal.yml", text: github },
  gitlab: { path: ".gitlab-ci.yml", text: gitlab },
} as const;

export async function main(args: string[]): Promise<number> {
  const { flags: { help, top, ci = "github" }, words } = parseArguments(args, FLAGS);
  if (help) {
    const about = "Writes a task file, assay.toml and a CI workflow for a design. It replaces no file.";
    print(`${USAGE}\n\n${about}\n\n${describeFlags(FLAGS)}`);
    return 0;
  }
  if (words.length === 0) throw new InputError("name the design's files", undefined, USAGE);
  const survey = await surveyDesign(words, top);
  const taskFile = `${survey.top.replace(/^\\/, "").replace(/\W/g, "_")}.sby`;
  const tasks = taskFileText(survey);

  const fresh = create(
    taskFile,
    tasks,
    ` for module ${survey.top}, with the tasks ${tasksFor(survey).join(", ")}`,
  );
  // A second assay.toml here would hide the project's own.
  create(findProject() ?? "assay.toml", settings);
  if (ci !== "none") {
    const { path, text } = WORKFLOWS[ci];
    const remark = "; it expects assay as a submodule in tools/assay, or change ASSAY in it";
    create(relative(".", join(repositoryRoot(), path)), text, remark);
  }
  if (fresh) adviceOn(survey).forEach((line) => print(withoutControlCharacters(`\n${line}`)));
  print(`\nNext: assay -f ${taskFile} --open`);
  return 0;
}

/** Creates a file. If the file exists, this changes nothing and returns false. */
function create(file: string, text: string, remark = ""): boolean {
  try {
    Deno.mkdirSync(dirname(file), { recursive: true });
    Deno.writeTextFileSync(file, text, { createNew: true });
  } catch (error) {
    if (!(error instanceof Deno.errors.AlreadyExists) || !exists(file)) {
      throw new InputError(`cannot be written: ${messageOf(error)}`, { file });
    }
    print(`Kept ${file}, which was already there`);
    return false;
  }
  print(withoutControlCharacters(`Wrote ${file}${remark}`));
  return true;
}

/**
 * The root of the git repository, where CI services look for workflows. Outside a repository it is the
 * current folder.
 */
function repositoryRoot(): string {
  for (let folder = resolve("."); folder !== dirname(folder); folder = dirname(folder)) {
    if (exists(join(folder, ".git"))) return folder;
  }
  return ".";
}

function adviceOn({ top, has, missing }: Survey): string[] {
  const advice: string[] = [];
  if (missing.length > 0) {
    advice.push(`No source was found for ${missing.join(", ")}. Add the files under [script] and [files].`);
  }
  if (!has.assert) {
    advice.push(
      `${top} has no assertions yet, so nothing can fail. Add one inside it, such as:\n` +
        "  `ifdef FORMAL\n    always @* assert (count <= LIMIT);\n  `endif",
    );
  }
  return advice;
}
