/** Reads the user's files with the one of the embedded Yosys's two front ends that did not read them first. */
import { join } from "path";
import { InputError } from "../../files/error.ts";
import type { Options } from "../../taskfile/task.ts";
import type { Program } from "../../tools/toolchain.ts";
import { printTokens } from "../../verilog/print.ts";
import { implicitNames, unresolvedNames } from "../implicit_names.ts";
import { safeTokens } from "../misreads/safe_text.ts";
import type { Source } from "../script/reads.ts";
import { netlistPasses, preparationPasses } from "../yosys/passes.ts";
import { withoutColours } from "../yosys/run.ts";
import { MAIN_FILE, type SourceCopies } from "./copies.ts";
import {
  inStandardWords,
  type Omissions,
  STAND_IN_MACROS,
  withoutProperties,
  withPlaces,
  withStandInWires,
} from "./edits.ts";
import { selectsTop } from "./script.ts";

export interface SecondRequest {
  readonly copies: SourceCopies;
  readonly top: string;
  readonly options: Options;
  /** The embedded Yosys. */
  readonly yosys: Program;
  readonly signal: AbortSignal;
}

/** What a reader objects to. */
interface Complaint {
  readonly file?: string;
  readonly line: number;
  readonly reason: string;
}

const TEMPORAL = new RegExp(
  "^(?:\\|[-=]>|#[-=]?#|\\[(?:\\*|->|=|\\+\\])|and|or|not|if|case|implies|intersect|within|throughout|first_match|" +
    "strong|weak|(?:s_)?(?:until|until_with|always|nexttime|eventually)|(?:sync_)?(?:accept|reject)_on)$",
);
const CLOCKED_OR_TEMPORAL = new RegExp(`^(?:@|iff)$|${TEMPORAL.source}`);

/** They make slang as lenient as Yosys's reader, and have it skip the same text. */
const SLANG_FLAGS = [
  "--threads 1 --single-unit --compat vcs --error-limit 0 --timescale 1ns/1ps --ignore-timing",
  "--allow-use-before-declare --allow-hierarchical-const --unroll-limit 100000 --no-synthesis-define",
  "--ignore-directive default_nettype --no-default-translate-off-format",
  "--translate-off-format synopsys,translate_off,translate_on",
  "--translate-off-format synthesis,translate_off,translate_on",
].join(" ");

/** slang does not know the attribute `gclk`, so what such a wire clocks is made to move in every step. */
const GLOBAL_CLOCK_PASSES = [
  "opt_clean",
  "async2sync a:gclk %a %co1:+$check[TRG] t:$check %i",
  "formalff -clk2ff a:gclk %a %co1:+$dff[CLK] t:$dff %i",
];

/** How often slang is asked again without the properties that it refused. */
const MOST_ATTEMPTS = 3;

/** The prepared design as slang reads it, as Yosys's JSON. */
export async function readWithSlang(request: SecondRequest): Promise<string> {
  const { copies, top, options } = request;
  const omissions = omissionsOf(copies, options.multiclock ? CLOCKED_OR_TEMPORAL : TEMPORAL);
  const uses = (word: RegExp) => copies.texts.values().some((text) => word.test(text));
  const command = [
    `read_slang ${SLANG_FLAGS} --top ${top}`,
    ...copies.includeFolders.map((folder) => `-I ${folder}`),
    ...parametersOf(request).map(([name, value]) => `-G ${name}=${value}`),
    MAIN_FILE,
  ].join(" ");
  const passes = uses(/\bgclk\b|\$global_clock/) ? GLOBAL_CLOCK_PASSES : [];
  const keywords = keywordMacros(copies);
  const refused: Complaint[] = [];
  for (let attempt = 1;; attempt++) {
    const edit = (text: string, name: string) => {
      const lines = new Set(refused.filter(({ file }) => file === name).map(({ line }) => line));
      const standard = inStandardWords(
        withoutProperties(text, { ...omissions, refused: (line) => lines.has(line) }),
      );
      const edited = withStandInWires(withPlaces(standard, name, keywords));
      // slang's own macro cannot be undefined, and both readers must take the same branches.
      return edited.replaceAll("__slang__", "__other__");
    };
    copies.write(edit, STAND_IN_MACROS, keywordsOf);
    const last = attempt === MOST_ATTEMPTS;
    const outcome = await run(request, [last ? `${command} --ignore-assertions` : command], passes);
    if (typeof outcome === "string") return outcome;
    if (last) throw refusal(outcome[0]);
    refused.push(...outcome);
  }
}

/** The prepared design as Yosys's own reader reads it. */
export async function readWithYosys(request: SecondRequest): Promise<string> {
  const { copies, top } = request;
  const omissions = { ...omissionsOf(copies, CLOCKED_OR_TEMPORAL), declarations: true };
  // slang skips the text after any tool's translate_off, and Yosys's reader only after that of two.
  const skipped = /(?<=\/[/*]\s*)(?:pragma|xilinx|synopsys|synthesis)\s+(?:translate|synthesis)_(on|off)/g;
  const safe = safeTexts(copies);
  const folders = copies.includeFolders.map((folder) => `-I${folder}`).join(" ");
  const parameters = parametersOf(request).map(([name, value]) => `-chparam ${name} ${value}`).join(" ");
  let invented: Complaint[] = [];
  const attempt = async (omissions: Omissions): Promise<string | Complaint[]> => {
    copies.write((text, name) =>
      withoutProperties(safe.get(name) ?? text, omissions).replace(skipped, "synopsys translate_$1")
    );
    const outcome = await run(request, [
      `read_verilog -sv -formal -defer ${folders} ${MAIN_FILE}`,
      `hierarchy -check -top ${top} ${parameters}`,
      "proc -noopt",
    ]);
    if (typeof outcome !== "string") return outcome;
    invented = inventedWires(copies);
    return invented.length > 0 ? invented : outcome;
  };
  let outcome = await attempt(omissions);
  const lines = new Set(invented.map(({ line }) => line));
  if (lines.size > 0) outcome = await attempt({ ...omissions, refused: (line) => lines.has(line) });
  // This reader stops at its first error, so the last attempt leaves out every property.
  if (typeof outcome !== "string") outcome = await attempt({ ...omissions, refused: () => true });
  if (typeof outcome === "string") return outcome;
  throw refusal(outcome[0]);
}

/** Yosys's reader makes a new wire of a name such as `fifo.count`, which is no reading of the source. */
function inventedWires({ folder, sources }: SourceCopies): Complaint[] {
  return unresolvedNames(implicitNames(logIn(folder)), sources.map(({ tokens }) => tokens))
    .map(({ name, place }) => ({
      file: place?.file,
      line: place?.line ?? 0,
      reason: `it cannot resolve "${name}"`,
    }));
}

/** The embedded Yosys's reader can lose an assignment. It would then be the one that disagrees with the source. */
function safeTexts(copies: SourceCopies): Map<string, string> {
  return new Map(copies.sources.flatMap((source): [string, string][] => {
    const tokens = safeTokens({ ...source, slang: false }, true);
    if (tokens === source.tokens) return [];
    const text = printTokens(tokens, false);
    return [[copies.copyOf(source), `${text}${source.definitions.join("\n")}\n`]];
  }));
}

/** What no second reader takes: temporal properties, and the macros that write concurrent ones. */
export function omissionsOf({ sources }: SourceCopies, concurrent: RegExp | true): Omissions {
  const definitions = sources.flatMap(({ definitions }) => definitions);
  const macros = new Set<string>();
  for (let size = -1; size < macros.size;) {
    size = macros.size;
    for (const [, name, body] of definitions.map((line) => /^`define\s+([\w$]+)([^]*)/.exec(line) ?? [])) {
      const writes = body?.match(/\bproperty\s*\(|`\w+/g)?.some((word) =>
        word[0] !== "`" || macros.has(word)
      );
      if (writes) macros.add(`\`${name}`);
    }
  }
  // Named properties and defaults can give any concurrent property a clock or a delay.
  const declares = sources.some(({ tokens }) =>
    tokens.some(({ text }, at) =>
      /^end(?:property|sequence|clocking)$/.test(text) ||
      (text === "disable" && tokens[at - 1]?.text === "default")
    )
  );
  return { concurrent: declares || concurrent, macros, declarations: false, refused: () => false };
}

/** The macros that stand for nothing but the keyword of a property, wherever they are defined. */
function keywordMacros({ sources }: SourceCopies): Set<string> {
  const definitions = sources.flatMap(({ definitions }) => definitions).filter((line) =>
    line.startsWith("`define")
  );
  const byName = Map.groupBy(definitions, (line) => `\`${line.split(/[^\w$]+/)[2]}`);
  const isKeyword = (line: string) =>
    /^`define\s+\S+\s+(?:assert|assume|cover|restrict)\s*(?:\/\/.*)?$/.test(line);
  return new Set(byName.keys().filter((name) => byName.get(name)!.every(isKeyword)));
}

/** The top module's parameters as the script sets them last. */
export function parametersOf({ copies, top }: Pick<SecondRequest, "copies" | "top">): [string, string][] {
  const settings = copies.reader.parameters.filter(({ modules }) => selectsTop(modules, top));
  return [...new Map(settings.map(({ name, value }) => [name, value]))];
}

/** Plain Verilog may use SystemVerilog's keywords as names. */
function keywordsOf({ flags }: Source): string[] {
  return [`\`begin_keywords "${flags.has("-sv") || flags.has("-formal") ? "1800-2017" : "1364-2005"}"`];
}

/** Gives the netlist, or else the reader's complaints. */
async function run(
  { copies: { folder }, options, yosys, signal }: SecondRequest,
  reading: readonly string[],
  passes: readonly string[] = [],
): Promise<string | Complaint[]> {
  const settings = { ...options, skip_prep: false, assume_early: false, witrename: false };
  const commands = [
    ...reading,
    "setattr -mod -unset blackbox =*",
    "delete t:$print",
    "setattr -set keep 1 t:$check",
    "tribuf -formal",
    "memory_collect",
    // Each x becomes a free value before any pass can choose a value for it.
    "setundef -anyseq",
    ...passes,
    ...preparationPasses(settings, await yosys.version()),
    ...netlistPasses("assay_second.json"),
  ];
  Deno.writeTextFileSync(join(folder, "assay_second.ys"), `${commands.join("\n")}\n`);
  const args = ["-q", "-l", "assay_second.log", "-s", "assay_second.ys"];
  const { code, stderr } = await yosys.start(args, { cwd: folder, signal }).exited;
  if (code === 0) return Deno.readTextFileSync(join(folder, "assay_second.json"));
  return complaintsIn(`${logIn(folder)}\n${withoutColours(stderr)}`);
}

function logIn(folder: string): string {
  return withoutColours(Deno.readTextFileSync(join(folder, "assay_second.log")));
}

function complaintsIn(log: string): Complaint[] {
  const errors = log.matchAll(/^(?:(?:\.\/)?(.+?):(\d+)(?:[:.][\d.-]+)?: )?(?:error|ERROR): (.*)/gm);
  const complaints = Array.from(errors, ([, file, line, reason]) => ({ file, line: Number(line), reason }));
  return complaints.length > 0 ? complaints : [{ line: 0, reason: "it stopped without a message" }];
}

function refusal({ file, line, reason }: Complaint): InputError {
  return new InputError(reason, file === undefined ? undefined : { file, line });
}
