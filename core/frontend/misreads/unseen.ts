/** What a script may read that cannot be known from its text before it runs. */
import { resolve } from "path";
import { LIMITS } from "../../files/limits.ts";
import { decodeText } from "../../files/text.ts";
import type { Line } from "../../taskfile/task.ts";
import { filesNamed, linesOf, statementsOf } from "../script/statements.ts";

type Words = readonly string[];

const RUNS_CODE = /^(?:!|(?:exec|tcl|plugin|script|shell|connect_rpc)$)/;
const READS = /^(?:read(?:_verilog\w*)?|script|tcl|verilog_de\w+)$/;

export interface ScriptSurvey {
  /** Whether Yosys may read Verilog that following the script does not find, or finds in another state. */
  readonly readsUnseen: boolean;
  /** The lines before the first command that may change a file or a macro out of sight. */
  readonly predictable: readonly Line[];
  /** Every command, with those of the scripts and the text of the Tcl files that it runs. */
  readonly text: string;
}

export function surveyScript(script: readonly Line[], directory: string): ScriptSurvey {
  const statements = statementsOf(script).map(({ lines }) => ({
    lines,
    commands: commandsOf(lines, directory),
  }));
  const first = statements.findIndex(({ commands }) =>
    commands.some((words) => changesUnseen(words, directory))
  );
  const commands = statements.flatMap((statement) => statement.commands);
  const tcl = commands.filter(([name]) => name === "tcl").map(([, file]) => textOf(file, directory));
  return {
    readsUnseen: first >= 0 || commands.some(readsUnseen),
    predictable: first < 0 ? script : statements.slice(0, first).flatMap(({ lines }) => lines),
    text: [...commands.map((words) => words.join(" ")), ...tcl].join("\n"),
  };
}

/** A `script` command stays only if its file cannot be read yet. */
function commandsOf(lines: readonly Line[], directory: string, depth = 0): Words[] {
  return statementsOf(lines).flatMap(({ lines: [{ text }], commands }) =>
    text.trimStart().startsWith("!") ? [["!"]] : commands.flatMap((words) => {
      const inner = words[0] === "script" && depth < LIMITS.nesting ? textOf(words[1], directory) : undefined;
      return inner === undefined ? [words] : commandsOf(linesOf(inner), directory, depth + 1);
    })
  );
}

function changesUnseen([name, ...rest]: Words, directory: string): boolean {
  if (RUNS_CODE.test(name) || name === "write_file") return true;
  if (name.startsWith("write_")) return filesNamed(rest.at(-1) ?? "", directory).length > 0;
  const wraps = /^(?:tee|debug|trace|cover|.*:)$/.test(name);
  return wraps && rest.some((word) => READS.test(word) || RUNS_CODE.test(word));
}

function readsUnseen(words: Words): boolean {
  return words[0] === "write_verilog" ||
    words.some((word, at) => word === "-libdir" || (word === "-map" && !/^[+%]/.test(words[at + 1] ?? "+")));
}

function textOf(word: string | undefined, directory: string): string | undefined {
  const [file] = filesNamed(word ?? "", directory);
  try {
    return file === undefined ? undefined : decodeText(Deno.readFileSync(resolve(directory, file)));
  } catch {
    return undefined;
  }
}
