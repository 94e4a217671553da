/** File lists, as `-f` and `-F` name them, and the library folders that `-y` names. */
import { dirname, isAbsolute, join, resolve } from "path";
import { LIMITS } from "../../files/limits.ts";
import { isName, type Tokens } from "../../verilog/tokens.ts";
import { RESERVED } from "../../verilog/words.ts";
import { settingsOf, wordsTaken } from "./read_options.ts";
import { isFile, listedWords, unquote } from "./statements.ts";

export interface ListContext {
  /** The folder in which the script runs. */
  readonly directory: string;
  read(name: string): Promise<string>;
}

const PLUS_OPTIONS: Readonly<Record<string, string>> = { define: "-D", incdir: "-I", libext: "-Y" };
const SIMULATOR_FLAG = /^-(?:v|sverilog|full64|timescale=.*|W.*|-.*)$/;
const TAKES_PATH = /^(?:-[Iy]|--libdir|--include-directory)$/;

/**
 * Puts the words of each list in its place, and spells `+define+`, `+incdir+` and `+libext+` as `-D`, `-I` and
 * `-Y`. Names in a `-F` list are relative to the list.
 */
export async function withLists(
  words: readonly string[],
  context: ListContext,
  base = ".",
  depth = 0,
): Promise<string[]> {
  const placed = (word: string) =>
    base === "." || isAbsolute(unquote(word)) ? word : join(base, unquote(word));
  const result: string[] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    const [, plus, values] = /^\+(define|incdir|libext)\+(.*)/.exec(word) ?? [];
    if (/^-[fF]$/.test(word) && at + 1 < words.length && depth < LIMITS.nesting) {
      const list = unquote(placed(words[++at]));
      const inner = listedWords(await context.read(list)).map(withVariables);
      result.push(...await withLists(inner, context, word === "-F" ? dirname(list) : ".", depth + 1));
    } else if (plus) {
      const settings = values.split("+").filter(Boolean);
      result.push(
        ...settings.map((value) => PLUS_OPTIONS[plus] + (plus === "incdir" ? placed(value) : value)),
      );
    } else if (TAKES_PATH.test(word) && at + 1 < words.length) {
      result.push(word, placed(words[++at]));
    } else if (/^-I./.test(word)) {
      result.push(`-I${placed(word.slice(2))}`);
    } else {
      const isPath = /[*?]/.test(word) || isFile(resolve(context.directory, placed(word)));
      result.push(isPath ? placed(word) : word);
    }
  }
  return result;
}

/** Replaces `$NAME`, `${NAME}` and `$(NAME)` from the environment. An unknown one stays, for the error to show. */
function withVariables(word: string): string {
  return word.replace(
    /\$(?:(\w+)|\{(\w+)\}|\((\w+)\))/g,
    (whole, ...names: string[]) => Deno.env.get(names.slice(0, 3).find(Boolean)!) ?? whole,
  );
}

/** The words to put before the sources: `read_verilog` takes its options first, and none that only a simulator knows. */
export function forReadVerilog(words: readonly string[], namesNoSource: (word: string) => boolean): string[] {
  const settings = settingsOf(words);
  const taken = wordsTaken(settings);
  const others = words.filter((word, at) => !taken.has(at) && namesNoSource(word));
  return [
    ...others.filter((word) => word[0] === "-" && !SIMULATOR_FLAG.test(word)),
    ...settings.filter(({ option }) => /^-[DI]$/.test(option)).map(({ option, value }) => option + value),
    ...settings.filter(({ option }) => option === "-setattr").flatMap(({ option, value }) => [option, value]),
    ...others.filter((word) => /^(?:[^-+]|\+\/)/.test(word)),
  ];
}

/** The names of the modules, interfaces and packages that a source declares. */
export function unitsDeclared(tokens: Tokens): string[] {
  return tokens.flatMap(({ text }, at) => {
    if (!/^(?:(?:macro)?module|interface|package|checker|primitive)$/.test(text)) return [];
    return tokens[at + (/^(?:automatic|static)$/.test(tokens[at + 1]?.text) ? 2 : 1)]?.text ?? [];
  });
}

/** The names that stand where a module, an interface or a package would. Some of them are types. */
export function unitsUsed(tokens: Tokens): string[] {
  const isPlain = (at: number) => isName(tokens[at]) && !RESERVED.has(tokens[at].text);
  return tokens.flatMap(({ text }, at) => {
    const next = tokens[at + 1]?.text;
    const used = next === "::" || next === "#" || isPlain(at + 1) ||
      (next === "." && isPlain(at + 2) && isPlain(at + 3));
    return used && isPlain(at) && !/^[:.]$/.test(tokens[at - 1]?.text) ? text : [];
  });
}

/** The file that holds a unit in one of the library folders. */
export function libraryFile(
  unit: string,
  { libraries, extensions }: {
    readonly libraries: readonly string[];
    readonly extensions: readonly string[];
  },
  directory: string,
): string | undefined {
  const endings = [...extensions.map((ending) => ending.replace(/^\.?/, ".")), ".v", ".sv"];
  return libraries.flatMap((folder) => endings.map((ending) => join(folder, unit + ending)))
    .find((file) => isFile(resolve(directory, file)));
}
