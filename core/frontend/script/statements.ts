/** Splits a Yosys script into commands, as Yosys does, and finds the files that their words name. */
import { basename, dirname, join, resolve } from "path";
import { globMatcher, hasWildcard } from "../../files/glob.ts";
import type { Line } from "../../taskfile/task.ts";

/** One line of a script, with the lines that continue it and the text of its `<<EOT` document. */
export interface Statement {
  readonly lines: readonly Line[];
  /** The words of each command. Quoted words keep their quotes. */
  readonly commands: readonly (readonly string[])[];
  readonly document?: string;
}

export function statementsOf(script: readonly Line[]): Statement[] {
  const statements: Statement[] = [];
  for (let at = 0; at < script.length;) {
    const first = at;
    let text = script[at++].text;
    while (text.endsWith("\\") && at < script.length) text = text.slice(0, -1) + script[at++].text;
    const commands = splitCommands(text);
    const marker = commands.at(-1)?.join(" ").match(/ <<\s*(\S+)$/)?.[1];
    let document: string | undefined;
    if (marker !== undefined) {
      const start = at;
      while (at < script.length && !script[at].text.trimStart().startsWith(marker)) at++;
      document = script.slice(start, at++).map((line) => `${line.text}\n`).join("");
    }
    statements.push({ lines: script.slice(first, at), commands, document });
  }
  return statements;
}

/** The words of each command on one line. */
export function splitCommands(text: string): string[][] {
  if (text.trimStart().startsWith("!")) return [];
  const commands: string[][] = [[]];
  for (const word of text.match(/".*?";*(?=\s|$)|\S+/g) ?? []) {
    if (word.startsWith("#")) break;
    const bare = word.replace(/;+$/, "");
    if (bare) commands.at(-1)!.push(bare);
    const semicolons = word.length - bare.length;
    if (semicolons === 2) commands.push(["clean"]);
    if (semicolons === 3) commands.push(["clean", "-purge"]);
    if (semicolons > 0) commands.push([]);
  }
  return commands.filter((words) => words.length > 0).map(withoutQuietTee);
}

/** `tee -q` with no file only keeps a command's output out of the log. */
function withoutQuietTee(words: string[]): string[] {
  return words[0] === "tee" && words[1] === "-q" && /^\w/.test(words[2] ?? "") ? words.slice(2) : words;
}

export function linesOf(text: string): Line[] {
  return text.split("\n").map((line, index) => ({ text: line, line: index + 1 }));
}

export function unquote(word: string): string {
  return word.replace(/^"(.*)"$/, "$1");
}

/** The words of a command file, such as `-f` names, without its comments. */
export function listedWords(text: string): string[] {
  return text.replace(/\/\*[^]*?\*\/(?=\s|$)|(?<=^|\s)(?:\/\/|#).*/g, " ").match(/"[^"]*"|\S+/g) ?? [];
}

export function isFile(path: string): boolean {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}

/** The existing files that a word names, with wildcards expanded, spelled as Yosys would spell them. */
export function filesNamed(word: string, directory: string): string[] {
  const name = unquote(word).replace(/^~(?=\/)/, (tilde) => Deno.env.get("HOME") ?? tilde);
  return expandWildcards(name, directory).filter((file) => isFile(resolve(directory, file)));
}

function expandWildcards(pattern: string, directory: string): string[] {
  if (!hasWildcard(pattern) || isFile(resolve(directory, pattern))) return [pattern];
  const glob = basename(pattern);
  const matches = globMatcher(glob);
  const wanted = (name: string) => matches(name) && (glob.startsWith(".") || !name.startsWith("."));
  return expandWildcards(dirname(pattern), directory).flatMap((folder) => {
    try {
      return Array.from(Deno.readDirSync(resolve(directory, folder)), (entry) => entry.name)
        .filter(wanted).sort().map((name) => join(folder, name));
    } catch {
      return [];
    }
  });
}

/** The Verilog files that a command may read without naming them: those of a Tcl script or a library folder. */
export function filesReadUnseen(words: readonly string[], directory: string): string[] {
  const folders = words[0] === "tcl"
    ? [".", "*"]
    : words.filter((_, at) => words[0] === "hierarchy" && words[at - 1] === "-libdir");
  return folders.flatMap((folder) =>
    ["v", "sv"].flatMap((suffix) => filesNamed(`${unquote(folder)}/*.${suffix}`, directory))
  );
}
