import { LIMITS } from "../../core/files/limits.ts";
import { readText } from "../../core/files/text.ts";
import { expandPath } from "../../core/taskfile/paths.ts";
import { TaskFile } from "../../core/taskfile/taskfile.ts";
import { openToolchain } from "../../core/tools/open.ts";
import type { Flag } from "../arguments.ts";
import { FLAGS as SBY_FLAGS } from "../sby/flags.ts";
import type { SubcommandModule, Subcommands } from "../subcommand.ts";

export interface Candidate {
  readonly word: string;
  readonly about?: string;
}

export interface Suggestions {
  readonly candidates: readonly Candidate[];
  /** The shell should offer files and folders too. */
  readonly files?: boolean;
}

type Flags = Readonly<Record<string, Flag>>;

/** A flag takes a path if its help text names the value with one of these words. */
const PATH_VALUE = /^(FILE|DIR|PATH|PREFIX|OUT|LIBRARY|X\.svg)$/;

/** Returns the completions of the last word, which may be empty. `words` does not include `assay` itself. */
export async function suggest(words: readonly string[], subcommands: Subcommands): Promise<Suggestions> {
  const current = words.at(-1) ?? "";
  const { candidates, files } = await possible(words.slice(0, -1), current, subcommands);
  return { candidates: candidates.filter(({ word }) => word.startsWith(current)), files };
}

async function possible(
  before: readonly string[],
  current: string,
  subcommands: Subcommands,
): Promise<Suggestions> {
  const subcommand = Object.hasOwn(subcommands, before[0]) ? before[0] : undefined;
  const { FLAGS: flags, ACTIONS: actions } = await grammarOf(subcommands, subcommand, before[1]);
  const { operands, awaiting } = scan(before.slice(subcommand ? 1 : 0), flags);
  const taskFiles = operands.filter((word) => word.endsWith(".sby"));

  const [joined = "", name = ""] = /^--([\w-]+)=/.exec(current) ?? [];
  const valued = awaiting ?? (Object.hasOwn(flags, name) ? name : undefined);
  if (valued !== undefined) {
    const { choices, value = "" } = flags[valued];
    const listed = valued === "task"
      ? await listedIn(taskFiles, "names")
      : valued === "tag"
      ? await listedIn(taskFiles, "tags")
      : [];
    return {
      candidates: (choices ?? listed).map((word) => ({ word: joined + word })),
      files: PATH_VALUE.test(value),
    };
  }
  if (current.startsWith("-")) {
    return {
      candidates: Object.entries(flags).map(([name, { help }]) => ({ word: `--${name}`, about: help })),
    };
  }
  if (before.length === 0) {
    return {
      candidates: Object.entries(subcommands).map(([word, { about }]) => ({ word, about })),
      files: true,
    };
  }
  if (actions) {
    return operands.length === 0
      ? { candidates: actions.map((word) => ({ word })) }
      : { candidates: [], files: true };
  }
  if (subcommand !== undefined && subcommand !== "run") return { candidates: [], files: true };

  const picked = subcommand && /^(.*\.sby):/.exec(current)?.[1];
  const names = (await listedIn(picked ? [picked] : taskFiles, "names")).filter((name) =>
    !operands.includes(name)
  );
  return {
    candidates: names.map((name) => ({ word: picked ? `${picked}:${name}` : name })),
    files: subcommand ? !picked : operands.length === 0,
  };
}

function grammarOf(
  subcommands: Subcommands,
  subcommand?: string,
  action?: string,
): Promise<Omit<SubcommandModule, "main">> {
  if (subcommand === undefined) return Promise.resolve({ FLAGS: SBY_FLAGS });
  const stats = subcommand === "netlist" && action === "stats";
  return stats ? import("../netlist_stats.ts") : subcommands[subcommand].load();
}

/**
 * Finds the positional arguments, and the flag whose value comes next. It accepts any command line, even a
 * wrong one.
 */
function scan(words: readonly string[], flags: Flags): { operands: string[]; awaiting?: string } {
  const operands: string[] = [];
  let awaiting: string | undefined;
  for (const word of words) {
    if (awaiting !== undefined) awaiting = undefined;
    else if (!word.startsWith("-")) operands.push(word);
    else {
      awaiting = Object.keys(flags).find((name) => {
        const { value, short } = flags[name];
        return value &&
          (word === `--${name}` ||
            (short && /^-[a-z]+$/i.test(word) && word.indexOf(short) === word.length - 1));
      });
    }
  }
  return { operands, awaiting };
}

/** Pressing Tab must not run a file's pycode, so the tasks that it would make are missing. */
async function listedIn(files: readonly string[], what: "names" | "tags"): Promise<string[]> {
  await using tools = openToolchain();
  const found = new Set<string>();
  for (const file of files) {
    try {
      const text = await readText(expandPath(file), LIMITS.taskFileBytes);
      using taskFile = new TaskFile(text, file, tools, { noExec: true });
      for (const name of (await taskFile.list())[what]) found.add(name);
    } catch { /* A run will say what is wrong with the file. */ }
  }
  // The shell inserts a candidate without quoting it, so names with special characters are left out.
  return [...found].filter((name) => /^[\p{L}\p{N}_.,+@%-]+$/u.test(name));
}
