import { InputError, type Place } from "../../files/error.ts";
import type { Task } from "../../taskfile/task.ts";
import { describeExit } from "../../tools/lines.ts";
import type { Exit } from "../../tools/toolchain.ts";
import type { SourceLines } from "../source_lines.ts";
import { hintFor } from "./hints.ts";

/** An error that Yosys itself reported. */
export class YosysError extends InputError {
  /** The title of the last pass that it started. */
  pass = "";
  /** Whether its place is in a source, and not in the script. */
  inSource = false;
}

/** Yosys's complaint, placed in the user's own files where that is possible. */
export function yosysError(exit: Exit, task: Task, linesOf: SourceLines, embedded: boolean): YosysError {
  const output = `${exit.stderr}\n${exit.stdout}`;
  const [, file, line, reason] = ghdlComplaint(output) ??
    /^(.+?):(\d+)(?:[:.][\d.-]+)?: error: (.*)/m.exec(output) ??
    /^(?:(.+?):(\d+)(?:\.[\d.-]+)?: )?ERROR: (.*)/m.exec(output) ?? [];
  if (reason === undefined) return new YosysError(`Yosys failed: ${describeExit(exit)}`);
  const hint = hintFor(reason, embedded);
  const inSource = Boolean(file && Number(line) > 0);
  const place = inSource
    ? placeInSources({ file: file!, line: Number(line) }, task, linesOf)
    : blamedLine(reason, task);
  return Object.assign(new YosysError(`Yosys: ${reason}`, place, hint), { inSource });
}

/** GHDL prints its own messages, after which the plugin says only that it failed. The groups are file, line and reason. */
function ghdlComplaint(output: string): readonly (string | undefined)[] | undefined {
  if (!output.includes("vhdl import failed")) return undefined;
  if (output.includes("GHDL Bug occurred")) {
    const [, file, line] = /\((\S+):(\d+):\d+\)$/m.exec(output) ?? [];
    return [output, file, line, "GHDL crashed"];
  }
  return /^(.+?):(\d+):\d+:(?!\s*(?:warning|note|\(\w+ (?:warning|note)\)):)(?:\s*error:)?\s*(.*)/m.exec(
    output,
  ) ??
    /^()()(?:\S*: ?)?error: (.*)/m.exec(output) ?? undefined;
}

/** A place in `src/` as the user knows it: in the original file, or in the task file for a [file] section. */
export function placeInSources({ file, line }: Place, task: Task, linesOf: SourceLines): Place {
  const text = line === undefined ? undefined : linesOf(file)?.[line - 1];
  const inline = task.inlineFiles.find(({ name }) => name === file);
  if (inline && line !== undefined) {
    return { file: `${task.file}:${inline.line + line}: ${file}`, line, text };
  }
  return { file, line, text };
}

/** The script line that has the word which Yosys quotes. */
function blamedLine(reason: string, task: Task): Place {
  const word = /No such command: (\S+)|`(?:\\|\.\/)?([^']+)'|error code \d+: (.*)/.exec(reason)?.slice(1)
    .find(
      Boolean,
    );
  return { file: task.file, ...(word && task.script.find(({ text }) => text.includes(word))) };
}
