/** Writes the rewritten copies of sources, and the script that reads them. */
import { basename, join, relative, resolve } from "path";
import type { Line } from "../../taskfile/task.ts";
import { printTokens } from "../../verilog/print.ts";
import type { Tokens } from "../../verilog/tokens.ts";
import type { ResolvedStatement, Source, Word } from "./reads.ts";

/** The new text of a source. */
export interface SourceChange {
  readonly tokens: Tokens;
  /** The options that `read_verilog` needs for the new text, beyond those that it has. */
  readonly flags?: readonly string[];
}

export interface Folders {
  /** Where Yosys runs. Nothing in it is changed. */
  readonly sourceDirectory: string;
  /** Where the copies go. */
  readonly outputDirectory: string;
}

/** Each copy keeps the original file names and lines for Yosys's messages and source attributes. */
export class ScriptWriter {
  #count = 0;

  constructor(readonly folders: Folders, readonly rewritten: ReadonlyMap<Source, SourceChange>) {}

  /** The new lines, or `undefined` if the old ones will do. */
  write(steps: readonly ResolvedStatement[]): Line[] | undefined {
    const results = steps.map((step) => this.#step(step));
    if (results.every((lines) => lines === undefined)) return undefined;
    return results.flatMap((lines, at) => lines ?? steps[at].statement.lines);
  }

  #step({ statement, commands, translated }: ResolvedStatement): Line[] | undefined {
    const copies = new Map(commands.flat().map((word) => [word, this.#copyOf(word)]));
    if (!translated && [...copies.values()].every((copy) => copy === undefined)) return undefined;
    const spelled = (word: Word) =>
      copies.get(word) ??
        (typeof word === "string" ? word : "script" in word ? word.script : quoted(word.name));
    const text = commands.flatMap((words) =>
      apart(words, (source) => this.rewritten.get(source)?.flags ?? [])
    )
      .map((words) => words.map(spelled).join(" ")).join("; ");
    const [first] = statement.lines;
    const keepsDocument = statement.document !== undefined && /<<\s*\S+$/.test(text);
    const document = keepsDocument ? statement.lines.slice(-statement.document!.split("\n").length) : [];
    return [{ text, line: first.line }, ...document];
  }

  #copyOf(word: Word): string | undefined {
    if (typeof word === "string") return undefined;
    if ("script" in word) {
      const lines = this.write(word.steps);
      return lines && this.#save(word.script, lines.map((line) => `${line.text}\n`).join(""));
    }
    const result = this.rewritten.get(word);
    if (!result) return undefined;
    const text = `${printTokens(result.tokens, word.slang)}${word.definitions.join("\n")}\n`;
    // The embedded Yosys has no working directory for slang to resolve ".." against.
    return this.#save(word.name, text, word.slang);
  }

  #save(original: string, text: string, absolute = false): string {
    const { outputDirectory, sourceDirectory } = this.folders;
    const name = basename(original).replace(/\.gz$/, "").replace(/[^\w.-]/g, "_");
    const path = join(outputDirectory, `${++this.#count}-${name}`);
    Deno.mkdirSync(outputDirectory, { recursive: true });
    Deno.writeTextFileSync(path, text);
    return quoted((absolute ? resolve(path) : relative(sourceDirectory, path)).replaceAll("\\", "/"));
  }
}

function quoted(name: string): string {
  return /\s/.test(name) ? `"${name}"` : name;
}

/** A command is split by file where a rewritten one needs more options, which the others must not get. */
function apart(words: readonly Word[], flagsOf: (source: Source) => readonly string[]): (readonly Word[])[] {
  const flags = words.map((word) => isSource(word) ? flagsOf(word) : []);
  if (flags.flat().length === 0) return [words];
  const first = words.findIndex(isSource);
  return words.slice(first).map((word, at) => [...words.slice(0, first), ...flags[first + at], word]);
}

function isSource(word: Word): word is Source {
  return typeof word !== "string" && "tokens" in word;
}
