/** Follows a script as Yosys would, to learn which sources it reads and with which macros. */
import { LIMITS } from "../../files/limits.ts";
import { dirname, isAbsolute, join, resolve } from "path";
import { InputError, type Place } from "../../files/error.ts";
import { readText } from "../../files/text.ts";
import type { Line } from "../../taskfile/task.ts";
import type { Overrides } from "../sva/bounds.ts";
import { literalValue } from "../../verilog/constant.ts";
import { definitionOf, type ReadOptions, readOptionsOf } from "./read_options.ts";
import { type Macro, preprocess, type Preprocessed, type SourceText } from "../../verilog/preprocess.ts";
import {
  filesNamed,
  filesReadUnseen,
  isFile,
  linesOf,
  listedWords,
  type Statement,
  statementsOf,
  unquote,
} from "./statements.ts";
import { needsVerific, withoutVerific } from "./verific.ts";

/** One reading of one file. */
export interface Source extends Preprocessed {
  readonly name: string;
  /** The file's text before preprocessing. */
  readonly text: string;
  readonly slang: boolean;
  /** The macros that were defined when the file was opened: by the reader, the script or earlier files. */
  readonly macros: ReadonlyMap<string, Macro>;
  /** The include folders. */
  readonly folders: readonly string[];
  /** The command's options without a value, such as `-sv`. */
  readonly flags: ReadonlySet<string>;
  /** Sources with the same number end up in one design. */
  readonly design: number;
}

/** A script's statement, with the words that name sources and other scripts resolved. */
export interface ResolvedStatement {
  readonly statement: Statement;
  readonly commands: readonly (readonly Word[])[];
  /** Whether it must be rewritten even if no source changes. */
  readonly translated: boolean;
}

export type Word = string | Source | {
  readonly script: string;
  readonly steps: readonly ResolvedStatement[];
};

export interface ParameterSetting {
  readonly name: string;
  /** As the script spells it. */
  readonly value: string;
  /** The selection that follows `chparam`. */
  readonly modules?: readonly string[];
}

export class ScriptReader {
  readonly sources: Source[] = [];
  /** Files that a Tcl script or `hierarchy -libdir` may read, with the command. */
  readonly unseen: { readonly name: string; readonly text: string; readonly place: Place }[] = [];
  readonly overrides: Overrides[] = [];
  readonly files: Set<string> = new Set();
  /** The top module that the script names last, if it names one. */
  top: string | undefined;
  /** The parameters that the script sets, in order. Those without a module are the top module's. */
  readonly parameters: ParameterSetting[] = [];
  usedVerific = false;
  #verific = false;
  #design = 0;
  #defaults: string[] = [];
  readonly #savedDefaults: string[][] = [];
  #macros = new Map<string, Macro>();

  constructor(readonly directory: string) {}

  /** `file` is the script's name in messages. */
  async follow(lines: readonly Line[], file: string, depth = 0): Promise<ResolvedStatement[]> {
    const steps: ResolvedStatement[] = [];
    for (const statement of statementsOf(lines)) {
      const place = { file, line: statement.lines[0].line, text: statement.lines[0].text };
      if (depth > LIMITS.nesting) throw new InputError("this script calls itself without end", place);
      const free = statement.commands.map((words) => this.#free(words, place));
      const commands: (readonly Word[])[] = [];
      for (const words of free.flat()) commands.push(await this.#command(words, statement, place, depth));
      steps.push({
        statement,
        commands,
        translated: free.some(([first], at) => first !== statement.commands[at]),
      });
    }
    return steps;
  }

  #free(words: readonly string[], place: Place): (readonly string[])[] {
    const [name, mode = ""] = words;
    if (name === "read" && /^-(?:no)?verific$/.test(mode)) {
      this.#verific = mode === "-verific";
      this.usedVerific ||= this.#verific;
      return this.#verific ? [] : [words];
    }
    if (name === "read" && mode.startsWith("-vhdl")) throw needsVerific(`read ${mode}`, place);
    const reads = name === "read" && this.#verific && /^-(?:sv|vlog|formal|[fF]$)/.test(mode);
    if (name !== "verific" && !reads) return [words];
    this.usedVerific = true;
    return withoutVerific(words.slice(1), place);
  }

  async #command(
    words: readonly string[],
    statement: Statement,
    place: Place,
    depth: number,
  ): Promise<readonly Word[]> {
    const [name, mode = "", ...rest] = words;
    if (name === "script" && filesNamed(mode, this.directory).length === 1) {
      const steps = await this.follow(linesOf(await this.#read(unquote(mode))), unquote(mode), depth + 1);
      return [name, { script: mode, steps }, ...rest];
    }
    const listed = name === "read_verilog_file_list" || (name === "read" && /^-[fF]$/.test(mode));
    if (listed) {
      return await this.#sources(["read_verilog", "-defer", "-sv", ...words.slice(1)], [], statement);
    }
    if (name === "read_verilog" || name === "read_slang") return await this.#sources(words, [], statement);
    if (name === "read" && /^-(?:sv|vlog|formal)/.test(mode)) {
      return await this.#sources(words, mode.startsWith("-vlog") ? [] : ["-sv"], statement);
    }
    this.#setting(words);
    for (const file of filesReadUnseen(words, this.directory)) {
      this.unseen.push({ name: file, text: await this.#read(file), place });
    }
    return words;
  }

  /** Takes note of a command that changes how later sources are read, or what their parameters are. */
  #setting(words: readonly string[]): void {
    const [name, mode = "", ...rest] = words;
    const command = `${name} ${mode}`;
    if (command === "read -define") this.#defines(rest.map((word) => `-D${word}`));
    else if (command === "read -undef") this.#defines(rest.map((word) => `-U${word}`));
    else if (name === "verilog_defines") this.#defines(words.slice(1));
    else if (command === "read -incdir") this.#defaults.push(...rest.map((word) => `-I${word}`));
    else if (command === "verilog_defaults -add") this.#defaults.push(...rest);
    else if (command === "verilog_defaults -clear") this.#defaults = [];
    else if (command === "verilog_defaults -push") this.#savedDefaults.push([...this.#defaults]);
    else if (command === "verilog_defaults -pop") this.#defaults = this.#savedDefaults.pop() ?? [];
    else if (name === "design" && /^-(?:reset|reset-vlog|stash|load|push|push-copy|pop)$/.test(mode)) {
      if (mode !== "-push-copy") this.#macros = new Map();
      if (mode !== "-push-copy" && mode !== "-reset-vlog") this.#design++;
    } else if (name === "chparam" || name === "hierarchy") {
      const starts = words.flatMap((word, at) => /^-(?:set|chparam)$/.test(word) ? [at] : []);
      this.#override(
        starts.map((at) => [words[at + 1], words[at + 2]] as const),
        name === "chparam" ? words.slice((starts.at(-1) ?? 0) + 3) : undefined,
      );
    }
    if (/^(?:hierarchy|prep|synth\w*)$/.test(name) && words.includes("-top")) {
      this.top = words[words.indexOf("-top") + 1];
    }
  }

  #override(settings: readonly (readonly [string, string])[], modules?: readonly string[]): void {
    this.parameters.push(...settings.map(([name, value = ""]) => ({ name, value, modules })));
    const values = settings.map(([name, value = ""]) => [name, literalValue(unquote(value)) ?? NaN] as const);
    if (values.length > 0) this.overrides.push(new Map(values));
  }

  #defines(words: readonly string[]): void {
    words.forEach((word, at) => {
      const [name, macro] = definitionOf(word.slice(2) || (words[at + 1] ?? ""), "");
      if (word.startsWith("-D")) this.#macros.set(name, macro);
      else if (word.startsWith("-U")) this.#macros.delete(name);
      else if (word === "-reset") this.#macros.clear();
    });
  }

  async #sources(
    written: readonly string[],
    implied: readonly string[],
    statement: Statement,
  ): Promise<Word[]> {
    const slang = written[0] === "read_slang";
    const words = await this.#withLists(written.slice(1), ".", slang, 0);
    const before = slang ? [] : [...this.#defaults, ...implied];
    const options = readOptionsOf([...before, ...words], slang);
    this.#override(options.parameters);
    this.top = options.tops.at(-1) ?? this.top;
    if (options.flags.has("-lib")) return [...written];
    const shared = slang ? (options.flags.has("--single-unit") ? new Map() : undefined) : this.#macros;
    const source = (text: SourceText) => this.#source(text, options, slang, shared ?? new Map());
    const result: Word[] = [written[0]];
    for (const [at, word] of words.entries()) {
      if (word.startsWith("<<") && statement.document !== undefined) {
        return [...result, await source({ name: words.slice(at).join(""), text: statement.document })];
      }
      const names = options.sources.includes(before.length + at) ? filesNamed(word, this.directory) : [];
      if (names.length === 0) result.push(word);
      for (const name of names) result.push(await source({ name, text: await this.#read(name) }));
    }
    return result;
  }

  /** Puts the words of each `-f` and `-F` list in its place. Names in a `-F` list are relative to the list. */
  async #withLists(words: readonly string[], base: string, slang: boolean, depth: number): Promise<string[]> {
    const placed = (name: string) => base === "." || isAbsolute(name) ? name : join(base, name);
    const result: string[] = [];
    for (let at = 0; at < words.length; at++) {
      const [, plus, values] = /^\+(define|incdir)\+(.*)/.exec(words[at]) ?? [];
      if (/^-[fF]$/.test(words[at]) && at + 1 < words.length && depth < LIMITS.nesting) {
        const list = placed(unquote(words[++at]));
        const inner = listedWords(await this.#read(list));
        result.push(
          ...await this.#withLists(inner, words[at - 1] === "-F" ? dirname(list) : ".", slang, depth + 1),
        );
      } else if (plus) {
        const settings = values.split("+").filter(Boolean).map((value) =>
          plus === "define" ? `-D${value}` : `-I${placed(value)}`
        );
        // read_verilog takes its options before its files.
        result.splice(slang || depth === 0 ? result.length : 0, 0, ...settings);
      } else {result.push(
          base !== "." && isFile(resolve(this.directory, placed(words[at]))) ? placed(words[at]) : words[at],
        );}
    }
    return result;
  }

  async #source(
    text: SourceText,
    options: ReadOptions,
    slang: boolean,
    macros: Map<string, Macro>,
  ): Promise<Source> {
    const include = async (name: string, from: string) => {
      const beside = dirname(from) === "." ? name : `${dirname(from)}/${name}`;
      const inFolders = options.folders.map((folder) => `${folder}/${name}`);
      const found =
        (isAbsolute(name) ? [name] : slang ? [beside, ...inFolders, name] : [name, beside, ...inFolders])
          .find((path) => isFile(resolve(this.directory, path)));
      return found === undefined ? undefined : { name: found, text: await this.#read(found) };
    };
    const defined = new Map([...options.macros, ...macros]);
    const preprocessed = await preprocess(text, { macros, given: options.macros, slang, include });
    const source = {
      ...preprocessed,
      ...text,
      slang,
      macros: defined,
      folders: options.folders,
      flags: options.flags,
      design: this.#design,
    };
    this.sources.push(source);
    return source;
  }

  #read(name: string): Promise<string> {
    const path = resolve(this.directory, name);
    this.files.add(path);
    return readText(path);
  }
}
