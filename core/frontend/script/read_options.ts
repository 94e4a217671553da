/** The options of `read_verilog` and `read_slang` that bear on what a source says. */
import type { Macro } from "../../verilog/preprocess.ts";
import { unquote } from "./statements.ts";

export interface ReadOptions {
  readonly macros: ReadonlyMap<string, Macro>;
  readonly folders: readonly string[];
  /** The options without a value, such as `-sv`. */
  readonly flags: ReadonlySet<string>;
  /** The indices of the words that may name sources. */
  readonly sources: readonly number[];
  /** `-G NAME=VALUE`, split. */
  readonly parameters: readonly (readonly [string, string])[];
  /** The modules that `--top` names. */
  readonly tops: readonly string[];
}

/** Options whose value is the next word, and is no source. */
const TAKES_VALUE =
  /^(?:-[DIUGWLTYjy]|-setattr|--(?:top|std|threads|compat|timescale|define-macro|undefine-macro|include-directory|isystem|libdir|libext|unroll-limit|error-limit|blackboxed-module|max-[\w-]+))$/;
const LONG_NAMES: ReadonlyMap<string, string> = new Map(
  [["--define-macro", "-D"], ["--undefine-macro", "-U"], ["--include-directory", "-I"], ["--isystem", "-I"]],
);

export function definitionOf(text: string, fallback: string): [string, Macro] {
  const [, name, body = fallback] = /^([^=]*)(?:=([^]*))?$/.exec(text)!;
  return [name, { body }];
}

export function readOptionsOf(words: readonly string[], slang: boolean): ReadOptions {
  const macros = new Map<string, Macro>();
  const [folders, flags, sources] = [[] as string[], new Set<string>(), [] as number[]];
  const parameters: [string, string][] = [];
  const settings = words.flatMap((word, at): [string, string][] => {
    if (TAKES_VALUE.test(words[at - 1] ?? "")) return [];
    if (TAKES_VALUE.test(word)) return [[word, words[at + 1] ?? ""]];
    const [, plus, list] = /^\+(define|incdir)\+(.*)/.exec(word) ?? [];
    if (plus) return list.split("+").map((value) => [plus === "define" ? "-D" : "-I", value]);
    const joined = /^(-[DIUG])(.+)|^(--[\w-]+)=(.*)/.exec(word);
    if (joined) return [[joined[1] ?? joined[3], joined[2] ?? joined[4]]];
    if (word[0] === "-") flags.add(word);
    else sources.push(at);
    return [];
  });
  if (slang) macros.set("__slang__", { body: "1" });
  const predefined = slang
    ? (flags.has("--no-synthesis-define") ? [] : ["SYNTHESIS"])
    : ["YOSYS", flags.has("-formal") ? "FORMAL" : flags.has("-nosynthesis") ? "" : "SYNTHESIS"];
  for (const name of predefined) macros.set(name, { body: "1" });
  for (const [written, value] of settings) {
    const option = LONG_NAMES.get(written) ?? written;
    const [name, macro] = definitionOf(value, slang ? "1" : "");
    if (option === "-D") macros.set(name, macro);
    else if (option === "-U") macros.delete(name);
    else if (option === "-G") parameters.push([name, macro.body]);
    else if (option === "-I") folders.push(...(slang ? unquote(value).split(",") : [value]));
  }
  const tops = settings.filter(([option]) => option === "--top").map(([, name]) => name);
  return { macros, folders, flags, sources, parameters, tops };
}
