/**
 * Collects what `assay init` needs to know about a design. It works on tokens, so it accepts sources that
 * Yosys rejects.
 */
import { dirname, extname, join, resolve } from "path";
import { InputError } from "../../core/files/error.ts";
import { statOf } from "../../core/files/exists.ts";
import { didYouMean } from "../../core/files/suggest.ts";
import { readText } from "../../core/files/text.ts";
import { isBind } from "../../core/frontend/sva/structure/outline.ts";
import { type Macro, preprocess } from "../../core/verilog/preprocess.ts";
import { isName, skip, type Token, type Tokens } from "../../core/verilog/tokens.ts";
import { resetOption } from "./reset.ts";

export interface Survey {
  readonly top: string;
  /** Absolute paths, in the order in which to read them. */
  readonly sources: readonly string[];
  /** What the sources include, or load with $readmemh. */
  readonly companions: readonly string[];
  /** Where includes were found, other than beside the file that names them. */
  readonly includeFolders: readonly string[];
  /** The kinds of property in the top module and its submodules. */
  readonly has: Readonly<Record<"assert" | "cover" | "live", boolean>>;
  /** The expression that resets the top module, if it has an input for that. */
  readonly reset?: string;
  /** Modules that are used and were not found. */
  readonly missing: readonly string[];
}

/** A module, an interface or a package. */
interface Unit {
  readonly keyword: string;
  readonly file: string;
  readonly words: Set<string>;
  readonly tokens: Token[];
  /** The units that it instantiates or imports, or that are bound into it. */
  readonly uses: Set<string>;
}

/** The reserved words that can stand where the type or the name of an instance would. */
const RESERVED = new RegExp(
  "^(?:always\\w*|assert|assume|automatic|begin|bit|buf(?:if[01])?|byte|case[xz]?|cover|default|do|else|end\\w*|" +
    "final|for|foreach|forever|function|generate|if|iff|initial|int|integer|interface|let|logic|longint|" +
    "(?:macro)?module|modport|n?and|n?or|not(?:if[01])?|priority|property|pull(?:up|down)|real|reg|repeat|" +
    "restrict|return|sequence|shortint|(?:un)?signed|static|string|task|unique0?|void|wait|while|wire|xn?or)$",
);

/** Reads the files. For a missing module or package, it also reads a neighbouring file with that name. */
export async function surveyDesign(files: readonly string[], top?: string): Promise<Survey> {
  const reader = new Reader(files);
  for (const file of files) await reader.read(file);
  const own = [...reader.units.keys()];
  // Iterating a Map reaches the entries that are added on the way.
  for (const { uses } of reader.units.values()) for (const name of uses) await reader.seek(name);
  for (const [target, checker] of reader.binds) {
    await reader.seek(checker);
    // The target of a bind to an instance is not resolved, so its checker is treated as used by every module.
    for (const [name, unit] of reader.units) {
      if (name === target || (!reader.units.has(target) && name !== checker)) unit.uses.add(checker);
    }
  }

  const { units } = reader;
  const chosen = chooseTop(own, units, files, top);
  const reached = new Set([chosen]);
  for (const name of reached) units.get(name)?.uses.forEach((used) => reached.add(used));
  const holds = (word: string) => reached.values().some((name) => units.get(name)?.words.has(word));
  // A package must be read before its users, and those found later are the deeper ones.
  const packages = [...units.values()].filter(({ keyword }) => keyword === "package").map(({ file }) => file);
  const found = packages.filter((file) => !files.some((given) => resolve(given) === file)).reverse();
  return {
    top: chosen,
    sources: [...new Set([...found, ...packages, ...reader.sources])],
    companions: [...reader.companions].filter((path) => !reader.sources.has(path)),
    includeFolders: [...reader.includeFolders],
    has: { assert: holds("assert"), cover: holds("cover"), live: holds("assert") && holds("s_eventually") },
    reset: resetOption(units.get(chosen)!.tokens),
    missing: [...reached].filter((name) => !units.has(name)),
  };
}

function chooseTop(
  own: readonly string[],
  units: ReadonlyMap<string, Unit>,
  files: readonly string[],
  named?: string,
): string {
  const modules = own.filter((name) => units.get(name)!.keyword.endsWith("module"));
  if (modules.length === 0) throw new InputError("no module was found", { file: files[0] });
  if (named !== undefined) {
    if (modules.includes(named)) return named;
    const hint = `${didYouMean(named, modules)}The modules are ${modules.join(", ")}.`;
    throw new InputError(`there is no module "${named}"`, { file: files[0] }, hint);
  }
  const unused = modules.filter((name) =>
    ![...units].some(([user, { uses }]) => user !== name && uses.has(name))
  );
  if (unused.length === 1) return unused[0];
  const hint = "Name it with --top.";
  const listed = (unused.length > 0 ? unused : modules).join(", ");
  throw new InputError(`any of ${listed} could be the top module`, { file: files[0] }, hint);
}

class Reader {
  readonly units = new Map<string, Unit>();
  readonly sources = new Set<string>();
  readonly companions = new Set<string>();
  readonly includeFolders = new Set<string>();
  readonly binds: [target: string, checker: string][] = [];
  readonly #folders: readonly string[];
  readonly #macros = new Map<string, Macro>([["FORMAL", { body: "1" }], ["YOSYS", { body: "1" }]]);

  constructor(files: readonly string[]) {
    this.#folders = [...new Set([...files.map((file) => dirname(resolve(file))), resolve(".")])];
  }

  async read(file: string): Promise<void> {
    if (/^\.(vhdl?|sby|py|il)$/i.test(extname(file))) {
      throw new InputError("assay init reads Verilog and SystemVerilog", { file });
    }
    const path = resolve(file);
    if (this.sources.has(path)) return;
    this.sources.add(path);
    const { tokens } = await preprocess({ name: file, text: await readText(file) }, {
      macros: this.#macros,
      given: new Map(),
      slang: false,
      include: async (name, from) => {
        const beside = dirname(resolve(from));
        const folder = [beside, ...this.#folders].find((folder) => statOf(resolve(folder, name))?.isFile);
        if (folder === undefined) return undefined;
        if (folder !== beside) this.includeFolders.add(folder);
        this.companions.add(resolve(folder, name));
        return { name: resolve(folder, name), text: await readText(resolve(folder, name)) };
      },
    });
    this.#note(tokens, path);
  }

  async seek(name: string): Promise<void> {
    if (this.units.has(name)) return;
    const places = this.#folders.flatMap((folder) =>
      [`${name}.sv`, `${name}.v`].map((file) => join(folder, file))
    );
    const found = places.find((place) => statOf(place)?.isFile);
    if (found) await this.read(found);
  }

  #note(tokens: Tokens, file: string): void {
    let unit: Unit | undefined;
    for (const [at, { text }] of tokens.entries()) {
      const after = (offset: number) => tokens[at + offset]?.text ?? "";
      unit?.tokens.push(tokens[at]);
      if (isBind(tokens, at)) {
        const checker = tokens.findIndex((_, index) => index > at + 1 && startsInstance(tokens, index));
        if (checker > 0) this.binds.push([after(1), tokens[checker].text]);
      } else if (!unit && /^(?:(?:macro)?module|interface|package)$/.test(text)) {
        unit = { keyword: text, file, words: new Set(), tokens: [], uses: new Set() };
        this.units.set(after(/^(?:automatic|static)$/.test(after(1)) ? 2 : 1), unit);
      } else if (/^end(?:module|interface|package)$/.test(text)) unit = undefined;
      else if (/^\$readmem[hb]$/.test(text)) this.#load(after(2).slice(1, -1), file);
      else if (after(1) === "::") unit?.uses.add(text);
      else if (!/^(?:function|automatic|static|task|::|\.)$/.test(after(-1)) && startsInstance(tokens, at)) {
        unit?.uses.add(text);
      } else unit?.words.add(text);
    }
  }

  #load(name: string, from: string): void {
    const path = resolve(dirname(from), name);
    if (statOf(path)?.isFile) this.companions.add(path);
  }
}

/** Whether `TYPE [#(…)] NAME [[…]] (` starts here. */
function startsInstance(tokens: Tokens, at: number): boolean {
  const isOwnName = (index: number) => isName(tokens[index]) && !RESERVED.test(tokens[index].text);
  if (!isOwnName(at)) return false;
  const name = tokens[at + 1]?.text === "#" && tokens[at + 2] ? skip(tokens, at + 2) : at + 1;
  if (!isOwnName(name)) return false;
  const ports = tokens[name + 1]?.text === "[" ? skip(tokens, name + 1) : name + 1;
  return tokens[ports]?.text === "(" && /^[;,]$/.test(tokens[skip(tokens, ports)]?.text ?? "");
}
