/** Writes the rewritten copies of sources, and the script that reads them. */
import { basename, join, relative, resolve } from "path";
import type { Line } from "../../taskfile/task.ts";
import { printTokens } from "../../verilog/print.ts";
import type { Tokens } from "../../verilog/tokens.ts";
import { isSource, type ResolvedStatement, type Source, type Word } from "./reads.ts";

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
  /** Commands to write in place of those of the script. */
  readonly replaced: Map<readonly Word[], readonly (readonly Word[])[]> = new Map();
  readonly #copies = new Map<Word, string>();
  #count = 0;

  constructor(readonly folders: Folders, readonly rewritten: ReadonlyMap<Source, SourceChange>) {}

  /** The new lines, or `undefined` if the old ones will do. */
  write(steps: readonly ResolvedStatement[]): Line[] | undefined {
    const results = steps.map((step) => this.#step(step));
    if (results.every((lines) => lines === undefined)) return undefined;
    return results.flatMap((lines, at) => lines ?? steps[at].statement.lines);
  }

  /** A command as it reads the copies. */
  spell(command: readonly Word[]): string {
    const spelled = (word: Word) =>
      this.copyOf(word) ??
        (typeof word === "string" ? word : "script" in word ? word.script : quoted(word.name));
    return (this.replaced.get(command) ?? [command])
      .flatMap((words) => apart(words, (source) => this.rewritten.get(source)?.flags ?? []))
      .map((words) => words.map(spelled).join(" ")).join("; ");
  }

  #step({ statement, commands, translated }: ResolvedStatement): Line[] | undefined {
    const changes = (command: readonly Word[]) =>
      this.replaced.has(command) || command.some((word) => this.copyOf(word) !== undefined);
    if (!translated && !commands.some(changes)) return undefined;
    const text = commands.map((command) => this.spell(command)).filter(Boolean).join("; ");
    const [first] = statement.lines;
    const keepsDocument = statement.document !== undefined && /<<\s*\S+$/.test(text);
    const document = keepsDocument ? statement.lines.slice(-statement.document!.split("\n").length) : [];
    return [{ text, line: first.line }, ...document];
  }

  /** The name of the copy of a source or a script, if it needs one. */
  copyOf(word: Word): string | undefined {
    if (typeof word === "string") return undefined;
    const copy = this.#copies.get(word) ??
      ("script" in word ? this.#copyScript(word) : this.#copySource(word));
    if (copy !== undefined) this.#copies.set(word, copy);
    return copy;
  }

  #copyScript({ script, steps }: Exclude<Word, string | Source>): string | undefined {
    const lines = this.write(steps);
    return lines && this.#save(script, lines.map((line) => `${line.text}\n`).join(""));
  }

  #copySource(source: Source): string | undefined {
    const tokens = this.rewritten.get(source)?.tokens ?? (source.needsCopy ? source.tokens : undefined);
    if (!tokens) return undefined;
    // Every file that slang reads is a copy, so none of them needs the macros of another.
    const definitions = source.slang ? [] : source.definitions;
    // The embedded Yosys has no working directory for slang to resolve ".." against.
    return this.#save(
      source.name,
      `${printTokens(tokens, source.slang)}${definitions.join("\n")}\n`,
      source.slang,
    );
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

export function quoted(name: string): string {
  return /\s/.test(name) ? `"${name}"` : name;
}

/** A command is split by file where a rewritten one needs more options, which the others must not get. */
function apart(words: readonly Word[], flagsOf: (source: Source) => readonly string[]): (readonly Word[])[] {
  const flags = words.map((word) => isSource(word) ? flagsOf(word) : []);
  if (flags.flat().length === 0) return [words];
  const first = words.findIndex(isSource);
  return words.slice(first).map((word, at) => [...words.slice(0, first), ...flags[first + at], word]);
}
