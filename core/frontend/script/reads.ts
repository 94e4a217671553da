/** Follows a script as Yosys would, to learn which sources it reads and with which macros. */
import { LIMITS } from "../../files/limits.ts";
import { dirname, isAbsolute, resolve } from "path";
import { InputError, type Place } from "../../files/error.ts";
import { readText } from "../../files/text.ts";
import type { Line } from "../../taskfile/task.ts";
import type { Overrides } from "../sva/structure/bounds.ts";
import { literalValue } from "../../verilog/constant.ts";
import { forReadVerilog, libraryFile, unitsDeclared, unitsUsed, withLists } from "./lists.ts";
import { type ReadOptions, readOptionsOf } from "./read_options.ts";
import { ReadSettings } from "./settings.ts";
import { type Macro, preprocess, type Preprocessed, type SourceText } from "../../verilog/preprocess.ts";
import {
  filesNamed,
  filesReadUnseen,
  isFile,
  linesOf,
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
  /** Whether slang reads it, because the script says so or in place of Yosys's reader. */
  readonly slang: boolean;
  /** Whether only a preprocessed copy gives the reader the right text. */
  readonly needsCopy: boolean;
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
  readonly place: Place;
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

const PREDEFINED = ["YOSYS", "FORMAL", "SYNTHESIS"];

export class ScriptReader {
  readonly sources: Source[] = [];
  /** Files that a Tcl script or `hierarchy -libdir` may read, with the command. */
  readonly unseen: { readonly name: string; readonly text: string; readonly place: Place }[] = [];
  readonly overrides: Overrides[] = [];
  readonly files: Set<string> = new Set();
  /** The names that renamed modules have in the source. */
  readonly #sourceNames = new Map<string, string | undefined>();
  /** The top module that the script names last, if it names one, by its name in the source. */
  top: string | undefined;
  /** The parameters that the script sets, in order. Those without a module are the top module's. */
  readonly parameters: ParameterSetting[] = [];
  /** The words of reading commands that name no file. */
  readonly missing: { readonly name: string; readonly place: Place }[] = [];
  /** The statements of the script that was followed last. */
  steps: readonly ResolvedStatement[] = [];
  usedSlang = false;
  usedVerific = false;
  #verific = false;
  readonly #settings = new ReadSettings();
  /** The commands that Yosys would not understand as the script spells them. */
  readonly #respelled = new Set<readonly Word[]>();

  /** With `throughSlang`, slang is to read the sources of `read` and `read_verilog` too. */
  constructor(readonly directory: string, readonly throughSlang: boolean = false) {}

  /** Whether the script must be written anew even if no rewrite changes a source. */
  get needsRewriting(): boolean {
    return this.usedSlang || this.#respelled.size > 0 || this.sources.some((source) => source.needsCopy);
  }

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
        place,
        translated: free.some(([first], at) => first !== statement.commands[at]) ||
          commands.some((command) => this.#respelled.has(command)),
      });
    }
    return this.steps = steps;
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
      return await this.#sources(["read_verilog", "-defer", "-sv", ...words.slice(1)], [], statement, place);
    }
    if (name === "read_verilog" || name === "read_slang") {
      return await this.#sources(words, [], statement, place);
    }
    if (name === "read" && /^-(?:sv|vlog|formal)/.test(mode)) {
      return await this.#sources(words, mode.startsWith("-vlog") ? [] : ["-sv"], statement, place);
    }
    this.#settings.follow(words);
    this.#hierarchy(words);
    this.usedSlang ||= loadsSlang(words);
    for (const file of filesReadUnseen(words, this.directory)) {
      this.unseen.push({ name: file, text: await this.#read(file), place });
    }
    return words;
  }

  /** Takes note of a command that names the top module or sets parameters. */
  #hierarchy(words: readonly string[]): void {
    if (words[0] === "chparam" || words[0] === "hierarchy") {
      const starts = words.flatMap((word, at) => /^-(?:set|chparam)$/.test(word) ? [at] : []);
      this.#override(
        starts.map((at) => [words[at + 1], words[at + 2]] as const),
        words[0] === "chparam" ? words.slice((starts.at(-1) ?? 0) + 3) : undefined,
      );
    }
    if (words[0] === "rename" && words.length === 3) {
      this.#sourceNames.set(words[2], words[1] === "-top" ? this.top : words[1]);
    }
    const top = topNamedBy(words);
    if (top !== undefined) this.top = this.#sourceNames.get(top) ?? top;
  }

  #override(settings: readonly (readonly [string, string])[], modules?: readonly string[]): void {
    this.parameters.push(...settings.map(([name, value = ""]) => ({ name, value, modules })));
    const values = settings.map(([name, value = ""]) => [name, literalValue(unquote(value)) ?? NaN] as const);
    if (values.length > 0) this.overrides.push(new Map(values));
  }

  async #sources(
    written: readonly string[],
    implied: readonly string[],
    statement: Statement,
    place: Place,
  ): Promise<readonly Word[]> {
    const [name] = written;
    const slang = name === "read_slang";
    const defaults = slang ? this.#settings.slang.words : [];
    const lists = { directory: this.directory, read: (file: string) => this.#read(file) };
    const words = await withLists([...defaults, ...written.slice(1)], lists);
    const before = slang ? [] : [...this.#settings.verilog.words, ...implied];
    const options = readOptionsOf([...before, ...words], slang);
    this.#override(options.parameters);
    this.top = options.tops.at(-1) ?? this.top;
    this.usedSlang ||= slang;
    if (options.flags.has("-lib")) return written;
    const shared = slang
      ? (options.flags.has("--single-unit") ? new Map() : undefined)
      : this.#settings.macros;
    const source = (text: SourceText) => this.#source(text, options, slang, shared ?? new Map());
    const first = this.sources.length;
    const result: Word[] = [];
    for (const [at, word] of words.entries()) {
      if (word.startsWith("<<") && statement.document !== undefined) {
        result.push(await source({ name: words.slice(at).join(""), text: statement.document }));
        break;
      }
      const named = options.sources.includes(before.length + at);
      const files = named ? filesNamed(word, this.directory) : [];
      if (files.length === 0) result.push(word);
      if (files.length === 0 && named && word[0] !== "+") this.missing.push({ name: unquote(word), place });
      for (const file of files) result.push(await source({ name: file, text: await this.#read(file) }));
    }
    await this.#libraries(first, options, source);
    const found = this.sources.slice(first).filter((one) => !result.includes(one));
    const packages = found.filter(({ tokens }) => tokens.some(({ text }) => text === "endpackage")).reverse();
    const all = [...packages, ...result, ...found.filter((one) => !packages.includes(one))];
    const listed = written.some((word) => /^(?:-[fFyv]$|\+(?:define|incdir|libext)\+)/.test(word));
    if (slang || !listed) return [name, ...all];
    const command = [name, ...forReadVerilog(words, (word) => all.includes(word)), ...all.filter(isSource)];
    this.#respelled.add(command);
    return command;
  }

  /** Reads the files of the library folders that hold what the sources from `first` on use and none declares. */
  async #libraries(
    first: number,
    options: ReadOptions,
    read: (text: SourceText) => Promise<Source>,
  ): Promise<void> {
    if (options.libraries.length === 0) return;
    const known = new Set(
      this.sources.filter(({ design }) => design === this.#settings.design)
        .flatMap(({ tokens }) => unitsDeclared(tokens)),
    );
    for (let at = first; at < this.sources.length; at++) {
      for (const unit of unitsUsed(this.sources[at].tokens)) {
        if (known.has(unit)) continue;
        known.add(unit);
        const name = libraryFile(unit, options, this.directory);
        if (name === undefined) continue;
        const { tokens } = await read({ name, text: await this.#read(name) });
        for (const declared of unitsDeclared(tokens)) known.add(declared);
      }
    }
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
    const unwanted = slang ? [] : PREDEFINED.filter((name) => this.#settings.undefined.has(name));
    const given = new Map([...options.macros].filter(([name]) => !unwanted.includes(name)));
    const defined = new Map([...given, ...macros]);
    const preprocessed = await preprocess(text, { macros, given, slang, include });
    const source = {
      ...preprocessed,
      ...text,
      slang: slang || this.throughSlang,
      needsCopy: slang || this.throughSlang || given.size < options.macros.size,
      macros: defined,
      folders: options.folders,
      flags: options.flags,
      design: this.#settings.design,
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

export function isSource(word: Word): word is Source {
  return typeof word !== "string" && "tokens" in word;
}

export function topNamedBy(words: readonly Word[]): string | undefined {
  const at = /^(?:hierarchy|prep|synth\w*)$/.test(String(words[0])) ? words.indexOf("-top") : -1;
  return at < 0 ? undefined : String(words[at + 1]).replace(/^\\/, "");
}

export function loadsSlang([name, ...rest]: readonly Word[]): boolean {
  return name === "plugin" && rest.some((word) => /(?:^|\/)slang(?:\.so)?$/.test(String(word)));
}
