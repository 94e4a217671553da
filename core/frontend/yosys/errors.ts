import { InputError, type Place } from "../../files/error.ts";
import type { Task } from "../../taskfile/task.ts";
import { describeExit } from "../../tools/lines.ts";
import type { Exit } from "../../tools/toolchain.ts";
import type { SourceLines } from "../source_lines.ts";

const HINTS: readonly [RegExp, string][] = [
  [
    /Can't open input file|File `.*' not found/,
    "Yosys runs in src/, which holds what [files] and [file] sections name.",
  ],
  [/No such command: (sim|exec)\b/, "The embedded Yosys lacks this command; install Yosys to use it."],
  [
    /No such command|internal cell .*\$check|Unknown option/,
    "A newer Yosys may know it: try --toolchain embedded.",
  ],
  [/Design has no top module/, "Name it in the script, as in `prep -top NAME`."],
  [/clk2fflogic/, "Add `multiclock on` to [options]."],
  [
    /blackbox\/whitebox module/,
    "Read that module's source, or add `cutpoint -blackbox` to leave its outputs free.",
  ],
];

/** Yosys's complaint, placed in the user's own files where that is possible. */
export function yosysError(exit: Exit, task: Task, linesOf: SourceLines): InputError {
  const output = `${exit.stderr}\n${exit.stdout}`;
  const [, file, line, reason] = /^(.+?):(\d+)(?:[:.][\d.-]+)?: error: (.*)/m.exec(output) ??
    /^(?:(.+?):(\d+)(?:\.[\d.-]+)?: )?ERROR: (.*)/m.exec(output) ?? [];
  if (reason === undefined) return new InputError(`Yosys failed: ${describeExit(exit)}`);
  const hint = HINTS.find(([pattern]) => pattern.test(reason))?.[1] ??
    "model/design.log has Yosys's whole log.";
  const place = file && Number(line) > 0
    ? placeInSources({ file, line: Number(line) }, task, linesOf)
    : blamedLine(reason, task);
  return new InputError(`Yosys: ${reason}`, place, hint);
}

/** A place in `src/` as the user knows it: in the original file, or in the task file for a [file] section. */
function placeInSources({ file, line }: Place, task: Task, linesOf: SourceLines): Place {
  const text = line === undefined ? undefined : linesOf(file)?.[line - 1];
  const inline = task.inlineFiles.find(({ name }) => name === file);
  if (inline && line !== undefined) {
    return { file: `${task.file}:${inline.line + line}: ${file}`, line, text };
  }
  return { file, line, text };
}

/** The script line that has the word which Yosys quotes. */
function blamedLine(reason: string, task: Task): Place {
  const word = /No such command: (\S+)|`\\?([^']+)'|error code \d+: (.*)/.exec(reason)?.slice(1).find(
    Boolean,
  );
  return { file: task.file, ...(word && task.script.find(({ text }) => text.includes(word))) };
}
