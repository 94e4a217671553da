/** The `read_slang` command for a run, with the flags for formal use. */
import { resolve } from "path";
import { globMatcher } from "../../files/glob.ts";
import { settingsOf, wordsTaken } from "../script/read_options.ts";
import { isSource, type Word } from "../script/reads.ts";
import { unquote } from "../script/statements.ts";
import { quoted } from "../script/write.ts";
import { isName, skip, type Tokens } from "../../verilog/tokens.ts";
import { unitSpans } from "./edits.ts";
import { isSetting, type SlangRun } from "./runs.ts";

/** Processes stay, so that no optimisation folds the constants that slang puts on undriven variables. */
export const FORMAL_FLAGS = [
  "--no-proc",
  "--no-synthesis-define",
  "--ignore-timing",
  "--allow-hierarchical-const",
  "--allow-use-before-declare",
  "--allow-toplevel-iface-ports",
];

/** What slang takes for errors, and simulators and Yosys's reader let pass. */
const LENIENT = [
  "--relax-enum-conversions",
  "--relax-string-conversions",
  "--allow-merging-ansi-ports",
  "--allow-genblk-reference",
  ..."implicit-port-type-mismatch index-oob range-oob range-width-oob".split(" ").map((name) =>
    `-Wno-${name}`
  ),
];

const UNROLL_LIMIT = 1_000_000;

export function slangCommand(run: SlangRun, directory: string): Word[] {
  const own = run.standsIn ? standInWords(run) : scriptWords(run.reads[0].words.slice(1), directory);
  const has = (option: string) =>
    own.some((word) => typeof word === "string" && word.split("=")[0] === option);
  const usesGlobalClock = run.sources.some(({ tokens }) =>
    tokens.some(({ text }) => text === "$global_clock" || text === "gclk")
  );
  const flags = [
    ...FORMAL_FLAGS,
    ...LENIENT,
    // The port of a memory cannot be put on the global clock.
    ...usesGlobalClock ? ["--no-implicit-memories"] : [],
  ];
  return [
    "read_slang",
    // The embedded Yosys has no threads.
    "--threads=1",
    "-DFORMAL",
    ...has("--unroll-limit") ? [] : [`--unroll-limit=${UNROLL_LIMIT}`],
    ...flags.filter((flag) => !has(flag)),
    ...own,
  ];
}

/** assay has searched the library folders. The embedded Yosys has no working directory to resolve ".." against. */
function scriptWords(words: readonly Word[], directory: string): Word[] {
  const settings = settingsOf(words.map((word) => typeof word === "string" ? word : ""))
    .filter(({ option }) => /^-[jyYI]$/.test(option));
  const taken = wordsTaken(settings);
  const folders = settings.filter(({ option }) => option === "-I").flatMap(({ value }) =>
    unquote(value).split(",")
  )
    .map((folder) => resolve(directory, folder).replaceAll("\\", "/")).filter((folder) =>
      folder === quoted(folder)
    );
  return [...folders.map((folder) => `-I${folder}`), ...words.filter((_, at) => !taken.has(at))];
}

function standInWords(run: SlangRun): Word[] {
  return [
    // Yosys's reader lets a file see what earlier ones declare outside their modules.
    "--single-unit",
    ...run.top === undefined ? [] : ["--top", run.top],
    ...needsHierarchy(run) ? ["--best-effort-hierarchy"] : [],
    ...run.sources,
  ];
}

/** slang flattens a design unless it is told not to, so a later command could not select a module or an instance. */
export function needsHierarchy(run: SlangRun): boolean {
  const modules = run.sources.flatMap(({ tokens }) => unitSpans(tokens).map(({ name }) => name));
  const names = [
    ...modules.filter((name) => name !== run.top),
    ...run.sources.flatMap(({ tokens }) => instanceNames(tokens, new Set(modules))),
  ];
  const parts = selectingCommands(run).flatMap(({ words }) => words.slice(1).map(String))
    .flatMap((word) => word.split("/")).map((part) => part.replace(/^=?(?:[A-Za-z]:)?\\?/, ""));
  return parts.filter((part) => /^[^-].*\w|^\w/.test(part)).map(globMatcher)
    .some((matches) => names.some(matches));
}

/** The commands after the reads whose words may be selections. */
export function selectingCommands({ after }: SlangRun): SlangRun["after"] {
  return after.filter((command) =>
    !isSetting(command) && !command.words.some(isSource) &&
    !/^(?:chparam|hierarchy|prep|synth\w*|design|read\w*|write_\w+)$/.test(String(command.words[0]))
  );
}

function instanceNames(tokens: Tokens, modules: ReadonlySet<string>): string[] {
  return tokens.flatMap(({ text }, at) => {
    if (!modules.has(text) || /module$/.test(tokens[at - 1]?.text ?? "")) return [];
    const name = tokens[tokens[at + 1]?.text === "#" ? skip(tokens, at + 2) : at + 1];
    return isName(name) ? name.text : [];
  });
}

/** slang names the module of each instance below the top `module$path`. */
export function withInstanceModules(word: Word, run: SlangRun, made: ReadonlySet<string>): Word {
  if (typeof word !== "string") return word;
  return word.replace(
    /^(=?(?:t:)?\\?)([\w$]+)(?=\/|$)|(\/t:\\?)([\w$]+)$/g,
    (whole, _start, first, _later, second) =>
      run.units.has(first ?? second) && !made.has(`\\${first ?? second}`) ? `${whole}$*` : whole,
  );
}
