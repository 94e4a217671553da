/** The options of `read_verilog` and `read_slang` that bear on what a source says. */
import type { Macro } from "../../verilog/preprocess.ts";
import { unquote } from "./statements.ts";

export interface ReadOptions {
  readonly macros: ReadonlyMap<string, Macro>;
  readonly folders: readonly string[];
  /** The folders that `-y` names, and the endings of the files in them. */
  readonly libraries: readonly string[];
  readonly extensions: readonly string[];
  /** The options without a value, such as `-sv`. */
  readonly flags: ReadonlySet<string>;
  /** The indices of the words that may name sources. */
  readonly sources: readonly number[];
  /** `-G NAME=VALUE`, split. */
  readonly parameters: readonly (readonly [string, string])[];
  /** The modules that `--top` names. */
  readonly tops: readonly string[];
}

/** An option with a value, under its short name. It takes up `length` words from index `at`. */
export interface Setting {
  readonly option: string;
  readonly value: string;
  readonly at: number;
  readonly length: number;
}

/** Options whose value is the next word, and is no source. */
const TAKES_VALUE = new RegExp(
  "^(?:-[CDIUGWLTYjy]|-setattr|--(?:top|std|threads|compat|timescale|timing|(?:un)?define-macro|include-directory|" +
    "isystem|lib(?:dir|ext|map)|(?:unroll|error)-limit|blackboxed-module|max-[\\w-]+|dir-prefix|exclude-ext|" +
    "translate-off-format|map-keyword-version|defaultLibName|define-system-task|diag-(?:json|hierarchy)|" +
    "suppress-[\\w-]+|waiver-file|cmd-(?:ignore|rename)|ignore-directive|udp-handling))$",
);
const SHORT_NAMES: Readonly<Record<string, string>> = {
  "--define-macro": "-D",
  "--undefine-macro": "-U",
  "--include-directory": "-I",
  "--isystem": "-I",
  "--libdir": "-y",
  "--libext": "-Y",
  "--threads": "-j",
};

export function definitionOf(text: string, fallback: string): [string, Macro] {
  const [, name, body = fallback] = /^([^=]*)(?:=([^]*))?$/.exec(text)!;
  return [name, { body }];
}

export function settingsOf(words: readonly string[]): Setting[] {
  const settings: Setting[] = [];
  for (let at = 0; at < words.length; at++) {
    const joined = /^(-[DIUGYjy])(?!ydebug)(.+)|^(--[\w-]+)=(.*)/.exec(words[at]);
    if (!joined && !TAKES_VALUE.test(words[at])) continue;
    const written = joined ? joined[1] ?? joined[3] : words[at];
    const value = joined ? joined[2] ?? joined[4] : words[at + 1] ?? "";
    settings.push({ option: SHORT_NAMES[written] ?? written, value, at, length: joined ? 1 : 2 });
    if (!joined) at++;
  }
  return settings;
}

/** The indices of the words that the settings take up. */
export function wordsTaken(settings: readonly Setting[]): Set<number> {
  return new Set(settings.flatMap(({ at, length }) => length === 1 ? at : [at, at + 1]));
}

export function readOptionsOf(words: readonly string[], slang: boolean): ReadOptions {
  const settings = settingsOf(words);
  const taken = wordsTaken(settings);
  const others = [...words.keys()].filter((at) => !taken.has(at));
  const flags = new Set(others.map((at) => words[at]).filter((word) => word[0] === "-"));
  const valuesOf = (name: string) =>
    settings.filter(({ option }) => option === name).map(({ value }) => value);
  const listOf = (name: string) => valuesOf(name).flatMap((value) => unquote(value).split(","));
  const macros = new Map(predefined(flags, slang).map((name) => [name, { body: "1" } as Macro]));
  for (const value of valuesOf("-D")) macros.set(...definitionOf(value, slang ? "1" : ""));
  for (const name of valuesOf("-U")) macros.delete(name);
  return {
    macros,
    folders: slang ? listOf("-I") : valuesOf("-I"),
    libraries: listOf("-y"),
    extensions: listOf("-Y"),
    flags,
    sources: others.filter((at) => words[at][0] !== "-"),
    parameters: valuesOf("-G").map((value) => definitionOf(value, "")).map((
      [name, { body }],
    ) => [name, body]),
    tops: valuesOf("--top"),
  };
}

/** `read_slang` alone would define SYNTHESIS and not FORMAL, which hides most assertions. */
function predefined(flags: ReadonlySet<string>, slang: boolean): string[] {
  if (slang) return ["__slang__", "FORMAL"];
  return ["YOSYS", ...flags.has("-formal") ? ["FORMAL"] : flags.has("-nosynthesis") ? [] : ["SYNTHESIS"]];
}
