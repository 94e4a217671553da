/** Tells the commands that read a design from those that change it on purpose, which a second reader cannot repeat. */
import { resolve } from "path";
import { InputError } from "../../files/error.ts";
import { decodeText } from "../../files/text.ts";
import type { Line } from "../../taskfile/task.ts";
import { filesNamed, linesOf, type Statement, statementsOf } from "../script/statements.ts";

const READS = /^(?:read\w*|verific|verilog_de(?:fines|faults)|hierarchy|chparam|design)$/;
/** These keep the value of every named signal, but for the choice of an x. */
const KEEPS_MEANING = new RegExp(
  "^(?:prep|proc\\w*|flatten|opt\\w*|clean|wreduce|memory(?:_collect|_map|_nordff)?|dffunmap|uniquify|check|stat|" +
    "select|cd|ls|log|logger|echo|dump|write_\\w+)$",
);

/** A script as far as it only reads. */
export interface ReadingScript {
  readonly lines: readonly Line[];
  /** The names of the commands that were left out and may have changed the design. */
  readonly changes: readonly string[];
}

/** `top` is the module whose parameters a second reader can set. */
export function readingScript(script: readonly Line[], directory: string, top: string): ReadingScript {
  const [lines, changes] = [[] as Line[], new Set<string>()];
  for (const statement of withCalledScripts(script, directory)) {
    const kept = statement.commands.filter((words) => onlyReads(words, top));
    for (const words of statement.commands) {
      if (!kept.includes(words) && !KEEPS_MEANING.test(words[0])) changes.add(words[0]);
    }
    if (kept.length === 0) continue;
    if (kept.length === statement.commands.length) lines.push(...statement.lines);
    else lines.push({ text: kept.map((words) => words.join(" ")).join("; "), line: statement.lines[0].line });
  }
  return { lines, changes: [...changes] };
}

/** Whether the selection of a `chparam` is the top module alone. */
export function selectsTop(modules: readonly string[] | undefined, top: string): boolean {
  return modules === undefined ||
    (modules.length === 1 && modules[0].replace(/^(?:\$abstract)?\\?/, "") === top);
}

function onlyReads(words: readonly string[], top: string): boolean {
  if (words[0] === "design" && !/^-reset/.test(words[1] ?? "")) {
    throw new InputError(`the script moves designs about with "design ${words[1]}"`);
  }
  if (words[0] === "chparam") return selectsTop(words.slice(words.lastIndexOf("-set") + 3), top);
  return READS.test(words[0]);
}

function withCalledScripts(script: readonly Line[], directory: string): Statement[] {
  return statementsOf(script).flatMap((statement) => {
    const [[name, file = "", labels] = [], other] = statement.commands;
    const [called] = name === "script" && !labels && !other ? filesNamed(file, directory) : [];
    if (called === undefined) return [statement];
    return withCalledScripts(linesOf(decodeText(Deno.readFileSync(resolve(directory, called)))), directory);
  });
}
