/** Divides a script's reading commands into runs of slang, each of which elaborates one hierarchy. */
import type { Place } from "../../files/error.ts";
import { unitsDeclared } from "../script/lists.ts";
import {
  isSource,
  loadsSlang,
  type ResolvedStatement,
  type ScriptReader,
  type Source,
  topNamedBy,
  type Word,
} from "../script/reads.ts";

export interface Command {
  readonly words: readonly Word[];
  readonly place: Place;
  /** The text of its here document. */
  readonly document?: string;
}

export interface SlangRun {
  /** One `read_slang`, or all the neighbouring commands that slang reads in place of Yosys's reader. */
  readonly reads: readonly Command[];
  /** Whether the script asked for Yosys's reader. */
  readonly standsIn: boolean;
  readonly sources: readonly Source[];
  /** The modules, interfaces and packages that the sources declare. */
  readonly units: ReadonlySet<string>;
  /** All commands before the last of the reads. */
  readonly before: readonly Command[];
  /** The other commands from the first of the reads on, until the script starts on another design. */
  readonly after: readonly Command[];
  /** The top module, if the script names one of the run's own. */
  readonly top?: string;
}

/** The commands of a script and of the scripts that it calls, in order. */
export function commandsIn(steps: readonly ResolvedStatement[]): Command[] {
  return steps.flatMap(({ commands, place, statement }) =>
    commands.flatMap((words): Command[] => {
      const script = words.find((word) => typeof word !== "string" && "script" in word);
      if (script) return commandsIn(script.steps);
      return [{ words, place, document: words === commands.at(-1) ? statement.document : undefined }];
    })
  );
}

/** Whether a command neither adds a module nor needs one. */
export function isSetting({ words }: Command): boolean {
  const name = String(words[0]);
  return /^(?:verilog_defaults|verilog_defines|slang_defaults|plugin|log|echo|logger|scratchpad)$/.test(
    name,
  ) ||
    (name === "read" && /^-(?:define|undef|incdir|noverific)$/.test(String(words[1])));
}

export function startsAnotherDesign({ words: [name, mode] }: Command): boolean {
  return name === "design" && /^-(?:reset|stash|load|push|pop)$/.test(String(mode));
}

export function runsOf(reader: ScriptReader): SlangRun[] {
  const commands = commandsIn(reader.steps);
  const groups: Command[][] = [];
  let open = false;
  for (const command of commands) {
    const { words } = command;
    if (words[0] === "read_slang") {
      groups.push([command]);
      open = false;
    } else if (words.some((word) => isSource(word) && word.slang)) {
      if (open) groups.at(-1)!.push(command);
      else groups.push([command]);
      open = true;
    } else if (!isSetting(command) && !/^(?:chparam|read\w*)$/.test(String(words[0]))) open = false;
  }
  return groups.map((reads, at) => runOf(reads, groups.slice(at + 1).flat(), commands));
}

function runOf(reads: readonly Command[], later: readonly Command[], commands: readonly Command[]): SlangRun {
  const sources = reads.flatMap(({ words }) => words.filter(isSource));
  const units = new Set(sources.flatMap(({ tokens }) => unitsDeclared(tokens)));
  const rest = commands.slice(commands.indexOf(reads[0])).filter((command) => !reads.includes(command));
  const upTo = (list: readonly Command[], isEnd: (command: Command) => boolean) =>
    list.some(isEnd) ? list.slice(0, list.findIndex(isEnd)) : list;
  // A later reading of a module of the same name is what the commands after it are about.
  const redeclares = (command: Command) =>
    later.includes(command) &&
    command.words.filter(isSource).some(({ tokens }) =>
      unitsDeclared(tokens).some((name) => units.has(name))
    );
  const after = upTo(rest, (command) => startsAnotherDesign(command) || redeclares(command));
  const standsIn = reads[0].words[0] !== "read_slang";
  const named = standsIn
    ? after.map(({ words }) => topNamedBy(words)).find((name) => name !== undefined)
    : undefined;
  return {
    reads,
    standsIn,
    sources,
    units,
    before: commands.slice(0, commands.indexOf(reads.at(-1)!)).filter(({ words }) => !loadsSlang(words)),
    after,
    top: named !== undefined && units.has(named) ? named : undefined,
  };
}
