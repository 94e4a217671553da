/** What a script's own text says about its effects. */
import { InputError } from "../../files/error.ts";
import type { Line } from "../../taskfile/task.ts";
import { splitCommands } from "../script/statements.ts";

/** Commands that start programs or load code, and `script`, whose file might come to hold any of them. */
const RUNS_CODE =
  /^(!.*|exec|tcl|plugin|script|shell|show|viz|connect_rpc|bugpoint|qbfsat|abc9?_exe|scratchpad)$/s;
const NAMES_PROGRAM = /^-(exe|script)$/;
/** Commands that leave files, or read some that Yosys does not report. */
const TOUCHES_FILES = /^(write_\w+|tee|dump|sim|sat|read_slang|verific|ghdl|mutate|json|jny|logger|fst2tb)$/;
const WRAPPERS = /^(tee|debug|trace|cover)$/;

/** A shell line is one word. Some commands run a quoted argument as a command, so quoted words are split further. */
function commandsOf({ text }: Line): (readonly string[])[] {
  if (text.trimStart().startsWith("!")) return [[text.trim()]];
  const unquoted = (words: readonly string[]) => words.join(" ").replace(/["#]/g, "");
  return splitCommands(text).flatMap((words) =>
    words[0][0] === "!" ? [words] : splitCommands(unquoted(words))
  );
}

function codeRunBy(words: readonly string[]): string | undefined {
  const candidates = WRAPPERS.test(words[0]) || words[0].endsWith(":") ? words : words.slice(0, 1);
  return candidates.find((word) => RUNS_CODE.test(word)) ?? words.find((word) => NAMES_PROGRAM.test(word));
}

/** Whether a script can start other programs. */
export function runsCode(script: readonly Line[]): boolean {
  return script.flatMap(commandsOf).some((words) => codeRunBy(words) !== undefined);
}

/** For `--no-exec`. */
export function refuseExecution(script: readonly Line[], file: string): void {
  for (const line of script) {
    const word = commandsOf(line).map(codeRunBy).find(Boolean) ??
      (line.text.endsWith("\\") ? "\\" : undefined);
    if (word === undefined) continue;
    const what = word.startsWith("!") ? "a shell command" : word === "\\" ? "a continued line" : `"${word}"`;
    throw new InputError(
      `--no-exec refuses ${what}`,
      { file, ...line },
      "Run without it if you trust this file.",
    );
  }
}

/** Whether the script's result may depend on more than the files in `src/`, or running it leaves more than a model. */
export function reachesOutside(script: readonly Line[]): boolean {
  return runsCode(script) || script.flatMap(commandsOf).some((words) =>
    TOUCHES_FILES.test(words[0]) ||
    words.some((word) =>
      /^(-[IL]|\+incdir\+)?([/~]|[A-Za-z]:[\\/])|\.\./.test(word) || word === "-f" || word === "-F"
    )
  );
}
