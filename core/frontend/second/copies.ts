/** Copies the user's files for a second reader, and writes the one file that includes them with the script's macros. */
import { dirname, isAbsolute, join, relative, resolve } from "path";
import { decodeText } from "../../files/text.ts";
import type { ScriptReader, Source } from "../script/reads.ts";
import { isFile } from "../script/statements.ts";

/** The file that a second reader is given. */
export const MAIN_FILE = "assay_main.sv";

/** Macros that one of the readers defines by itself. */
const PREDEFINED = ["YOSYS", "FORMAL", "SYNTHESIS"];

/** The files that make up the design which a script leaves. */
export class SourceCopies {
  readonly sources: readonly Source[];
  /** The user's text of each file, by the name of its copy. */
  readonly texts: Map<string, string> = new Map();

  constructor(readonly reader: ScriptReader, readonly folder: string) {
    this.sources = reader.sources.filter(({ design }) => design === reader.sources.at(-1)!.design);
    for (const path of reader.files) this.texts.set(this.#nameOf(path), decodeText(Deno.readFileSync(path)));
    for (const source of this.sources) this.texts.set(this.copyOf(source), source.text);
  }

  get includeFolders(): string[] {
    const folders = this.sources.flatMap(({ folders }) => folders).map((folder) => this.#nameOf(folder));
    return [...new Set([".", ...folders])];
  }

  /** `before` gives the directives that go before a source, and `prelude` those that go before all of them. */
  write(
    edit: (text: string, name: string) => string,
    prelude: readonly string[] = [],
    before: (source: Source) => string[] = () => [],
  ): void {
    for (const [name, text] of this.texts) this.#save(name, edit(text, name));
    for (const name of this.#dataFiles()) {
      this.#save(name, decodeText(Deno.readFileSync(resolve(this.reader.directory, name))));
    }
    this.#save(MAIN_FILE, `${[...prelude, ...this.#inclusions(before)].join("\n")}\n`);
  }

  /** Each source sees the macros that the script gave it. Those that the sources define are the reader's business. */
  #inclusions(before: (source: Source) => string[]): string[] {
    const [lines, defined, fromFiles] = [[] as string[], new Set(PREDEFINED), new Set<string>()];
    for (const source of this.sources) {
      for (const name of defined) {
        if (fromFiles.has(name) && source.macros.has(name)) continue;
        lines.push(`\`undef ${name}`);
        defined.delete(name);
        fromFiles.delete(name);
      }
      for (const [name, { body }] of source.macros) {
        // Yosys takes any word for a name, as in `read -define -DFOO`. No source can use such a macro.
        if (!/^[a-zA-Z_][\w$]*$/.test(name)) continue;
        if (!defined.has(name)) lines.push(`\`define ${name} ${body}`);
        defined.add(name);
      }
      lines.push(...before(source), `\`include "${this.copyOf(source)}"`);
      for (const name of source.definitions.flatMap((line) => /^`define\s+([\w$]+)/.exec(line)?.[1] ?? [])) {
        defined.add(name);
        fromFiles.add(name);
      }
    }
    return lines;
  }

  /** The files in `src/` that a string names, as for `$readmemh`. */
  #dataFiles(): string[] {
    const strings = [
      ...this.sources.flatMap(({ tokens }) =>
        tokens.filter(({ text }) => text[0] === '"').map((t) => t.text)
      ),
      ...this.reader.parameters.map(({ value }) => value),
    ];
    return [...new Set(strings)].map((text) => text.slice(1, -1)).filter((name) =>
      /^(?!.*\.\.)[^\0]+$/.test(name) && !isAbsolute(name) && !this.texts.has(this.#nameOf(name)) &&
      isFile(resolve(this.reader.directory, name))
    );
  }

  copyOf(source: Source): string {
    return source.name.startsWith("<<")
      ? `assay_document_${this.sources.indexOf(source)}.sv`
      : this.#nameOf(source.name);
  }

  /** A file outside `src/` keeps its whole path, so that its own relative includes are found. */
  #nameOf(name: string): string {
    const path = resolve(this.reader.directory, name);
    const inside = relative(this.reader.directory, path) || ".";
    const outside = inside.startsWith("..") || isAbsolute(inside);
    return (outside ? join("assay_outside", path.replace(":", "")) : inside).replaceAll("\\", "/");
  }

  #save(name: string, text: string): void {
    Deno.mkdirSync(dirname(join(this.folder, name)), { recursive: true });
    Deno.writeTextFileSync(join(this.folder, name), text);
  }
}
