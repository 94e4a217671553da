/** `assay run`: the tasks of many files and folders, in one run with one report. */
import { InputError } from "../core/files/error.ts";
import { exists } from "../core/files/exists.ts";
import { taskId } from "../core/report/identity.ts";
import { type Shard, takeShard } from "../core/run/shard.ts";
import { chooseTasks, type TaskFilter } from "../core/taskfile/choose.ts";
import { loadProject } from "../core/taskfile/project.ts";
import type { Project } from "../core/taskfile/project_schema.ts";
import { openToolchain, readTasks } from "../api.ts";
import { describeFlags, type FlagValues, parseArguments } from "./arguments.ts";
import { SHARED_FLAGS } from "./running/flags.ts";
import { runSession, type Selection } from "./running/session.ts";
import { settingsOf } from "./running/settings.ts";
import { print } from "./terminal.ts";
import { readHistory } from "../core/report/history.ts";

const OWN_FLAGS = {
  task: { short: "T", value: "GLOB", repeats: true, help: "Take the tasks whose names match" },
  tag: {
    value: "TAG",
    repeats: true,
    help: "Take the tasks with this tag. a,b is either; ~a is not; repeat for both",
  },
  all: { help: "Take every task, not only each file's default ones" },
  shard: { value: "I/N", help: "Take the Ith of N parts, balanced by the times in --history if it is given" },
  list: { help: "Print the tasks that would run, and stop" },
  workdirs: { value: "DIR", help: "Put the work directories under DIR, not beside their task files" },
} as const;

export const FLAGS = { ...OWN_FLAGS, ...SHARED_FLAGS } as const;

type Flags = FlagValues<typeof FLAGS>;

const HELP = `Usage: assay run [FILE.sby[:TASK] | FOLDER]… [TASK-GLOB]… [flags]

Runs the tasks of many files, replacing their earlier work directories, and writes one report. With no file or
folder, it takes the files in assay.toml, or else the current folder. Paths in a task file start from its folder.

Examples:
  assay run formal/                       Each file's default tasks
  assay run formal/ 'prove*'              Every task whose name starts with prove
  assay run a.sby:quick b.sby:cover       Just these two tasks
  assay run --tag axi --tag '~slow'       Every task that has the first tag and lacks the second
  assay run --shard 2/3 --workdirs out    This machine's third; "assay report" merges the three`;

export async function main(args: string[]): Promise<number> {
  const { flags, words } = parseArguments(args, FLAGS);
  if (flags.help) {
    print(
      `${HELP}\n\nChoosing tasks:\n${describeFlags(OWN_FLAGS)}\n\nAs for one file:\n${
        describeFlags(SHARED_FLAGS)
      }`,
    );
    return 0;
  }
  const project = await loadProject(flags.config);
  const shard = flags.shard === undefined ? undefined : readShard(flags.shard);
  const given = settingsOf({ force: true, ...flags }, project);
  // All shards must split by the same run times, so a shard never writes the history. "assay report
  // --history" does.
  const settings = shard ? { ...given, report: { ...given.report, history: undefined } } : given;

  const filter = readFilter(words, flags, project);
  const under = flags.workdirs ?? project.workdirs;
  const selection: Selection = {
    places: [...filter.places, ...filter.picks.map(({ file }) => file)],
    placement: flags.temporary ? "temporary" : under === undefined ? undefined : { under },
    async read(options) {
      const tasks = await chooseTasks(
        filter,
        (file, chosen) => readTasks(file, { ...options, ...chosen, relativeTo: "file" }),
      );
      return shard ? takeShard(tasks, shard, await pastTimes(flags.history)) : tasks;
    },
  };
  if (!flags.list) return await runSession(selection, flags, settings);

  await using tools = openToolchain(settings.toolchain);
  const tasks = await selection.read({ ...settings.read, tools });
  for (const { file, name } of tasks) print(name === undefined ? file : `${file}:${name}`);
  return 0;
}

function readFilter(words: readonly string[], flags: Flags, project: Project): TaskFilter {
  const [places, picks, globs] = [[], [], [...flags.task ?? []]] as [
    string[],
    TaskFilter["picks"][number][],
    string[],
  ];
  for (const word of words) {
    const [, file, name] = /^(.*\.sby):(.+)$/.exec(word) ?? [];
    if (name && !exists(word)) picks.push({ file, name });
    else (exists(word) || /[\/]|\.sby$/.test(word) ? places : globs).push(word);
  }
  if (places.length + picks.length === 0) places.push(...project.files ?? ["."]);
  const tags = (flags.tag ?? []).map((either) => either.split(","));
  return { places, exclude: project.exclude, picks, globs, tags, all: flags.all };
}

function readShard(text: string): Shard {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard takes I/N with I from 1 to N, such as 2/3, not "${text}"`);
}

async function pastTimes(file?: string): Promise<(id: string) => number | undefined> {
  const runs = file === undefined ? [] : (await readHistory(file)).runs;
  const timed = runs.flatMap(({ tasks }) => tasks).filter(({ cached, status }) =>
    !cached && status !== "CANCELLED"
  );
  const seconds = new Map(timed.map((record) => [taskId(record), record.seconds]));
  return (id) => seconds.get(id);
}
