/** Counts the properties of the source text against those of the netlist, and says what became of the missing ones. */
import { basename } from "path";
import type { Warning } from "../../result/result.ts";
import { warning } from "../../result/warnings.ts";
import type { Line } from "../../taskfile/task.ts";
import { literalValue } from "../../verilog/constant.ts";
import type { Token, Tokens } from "../../verilog/tokens.ts";
import type { ScriptReader, Source } from "../script/reads.ts";
import { linesOf, statementsOf, unquote } from "../script/statements.ts";
import { type Choice, tokensWithout } from "./hidden_text.ts";
import type { ScriptValue, Visit } from "./instances.ts";
import { NetlistPlaces } from "./netlist_places.ts";
import { type Statement, statementsIn } from "./statements.ts";

const NOUNS: Readonly<Record<string, string>> = {
  assert: "assertion",
  assume: "assumption",
  restrict: "assumption",
  cover: "cover",
};

export interface CountRequest {
  readonly reader: ScriptReader;
  readonly script: readonly Line[];
  /** The texts of the file lists and scripts that the script names. */
  readonly lists: readonly string[];
  readonly netlist: string;
  /** Whether some source has `translate_off`, or tests a macro that its reader sets. */
  readonly pragmas: boolean;
  readonly guards: boolean;
  /** Whether the script may have merged properties. */
  readonly merges: boolean;
}

export async function droppedProperties(request: CountRequest): Promise<Warning[]> {
  const { reader } = request;
  const sources = reader.sources.filter(({ design }) => design === reader.sources.at(-1)!.design);
  const commands = [request.script, ...request.lists.map(linesOf)].flatMap(statementsOf)
    .flatMap(({ commands }) => commands);
  const places = new NetlistPlaces(request.netlist);
  const top = reader.top?.replace(/^\\/, "") ?? places.top;
  const inDesign = (texts: readonly Tokens[]) =>
    statementsIn(texts, top, scriptValues(reader, top)).flatMap((statement) => {
      const visits = statement.visits.filter((visit) =>
        places.mayHave(visit) && !removedBy(commands, statement, visit, sources)
      );
      return visits.length > 0 ? [{ ...statement, visits }] : [];
    });

  const read = inDesign(sources.map(({ tokens }) => tokens));
  const warnings = read.flatMap((statement) => {
    const cause = places.hasProperty(statement) ? undefined : causeInReadText(statement, request.merges);
    return cause ? [dropped(statement, cause)] : [];
  });
  const known = new Set(read.map(({ key }) => key));
  for (const choices of choicesToUndo(request, commands.flat().join(" "))) {
    const statements = inDesign(await tokensWithout(choices, sources, reader));
    for (const statement of withoutAlternatives(statements, read, choices, sources)) {
      if (known.has(statement.key)) continue;
      known.add(statement.key);
      warnings.push(dropped(statement, choices.map((choice) => causeOf(choice, sources)).join(", and ")));
    }
  }
  return warnings;
}

/** One choice at a time, so that a warning names the one that matters, and then together. */
function choicesToUndo({ pragmas, guards }: CountRequest, settings: string): Choice[][] {
  const chosenByUser = {
    FORMAL: /(?:\b|-[DU])FORMAL\b/,
    SYNTHESIS: /(?:\b|-[DU])SYNTHESIS\b|-nosynthesis|--no-synthesis-define/,
  };
  const macros = (["FORMAL", "SYNTHESIS"] as const).filter((name) =>
    guards && !chosenByUser[name].test(settings)
  );
  const sets: Choice[][] = [...macros.map((name) => [name]), ...macros.length > 1 ? [macros] : []];
  return pragmas ? [...sets, ...[[], ...sets].map((some): Choice[] => [...some, "translate_off"])] : sets;
}

/**
 * A module may have one set of properties for formal tools and another for simulators. If the first is what was read,
 * it lacks nothing.
 */
function withoutAlternatives(
  statements: readonly Statement[],
  read: readonly Statement[],
  choices: readonly Choice[],
  sources: readonly Source[],
): readonly Statement[] {
  if (!choices.includes("FORMAL") || lacksFormal(sources)) return statements;
  const keys = new Set(statements.map(({ key }) => key));
  const unit = ({ assertion }: Statement) => assertion.scope.unit().name;
  const replaced = new Set(read.filter(({ key }) => !keys.has(key)).map(unit));
  return statements.filter((statement) => !replaced.has(unit(statement)));
}

/** Whether some source was read as Yosys's reader reads without `-formal`. */
function lacksFormal(sources: readonly Source[]): boolean {
  return sources.some(({ macros }) => macros.has("SYNTHESIS") || !macros.has("FORMAL"));
}

function causeOf(choice: Choice, sources: readonly Source[]): string {
  if (choice === "translate_off") return "the reader skips the text after translate_off";
  if (!lacksFormal(sources)) {
    return choice === "FORMAL"
      ? "assay defines FORMAL for slang (-U FORMAL undoes that)"
      : "assay leaves SYNTHESIS undefined for slang (-D SYNTHESIS defines it)";
  }
  if (sources.every(({ macros }) => macros.has("__slang__"))) {
    return `slang read the sources ${choice === "FORMAL" ? "without FORMAL" : "with SYNTHESIS"} defined`;
  }
  return `a read without -formal ${choice === "FORMAL" ? "leaves FORMAL undefined" : "defines SYNTHESIS"}`;
}

/** Why a statement that the reader saw has no cell, if that is no doing of the user's. */
function causeInReadText({ assertion, visits }: Statement, mayMerge: boolean): string | undefined {
  const certain = visits.filter(({ undecided }) => undecided.length === 0);
  // A reader drops a branch whose condition is constant, and a loop that makes no round.
  const { conditions = [], obstacle } = assertion.procedure ?? {};
  const dependsOnSignal = (condition: Tokens) =>
    condition.some(({ text }) => assertion.scope.chain().some((scope) => scope.isSignal(text)));
  if (certain.length === 0 || obstacle || !conditions.every(dependsOnSignal)) return undefined;
  const bind = certain.flatMap(({ sites }) => sites).find(({ bind }) => bind)?.bind;
  if (bind?.scope.kind === "module") {
    return `the bind at ${placeOf(bind.keyword)} was not applied, as it stands in ${bind.scope.name}, ` +
      "which is not below the top module";
  }
  if (bind) return `the bind at ${placeOf(bind.keyword)} was not applied`;
  return mayMerge && conditions.length === 0
    ? "the script's optimisations merged it with another"
    : undefined;
}

function scriptValues({ parameters }: ScriptReader, top: string): ScriptValue {
  return (module, name) => {
    const setting = parameters.findLast((setting) =>
      setting.name === name && (setting.modules ? selects(setting.modules, [module]) : module === top)
    );
    return setting && (literalValue(unquote(setting.value)) ?? NaN);
  };
}

/** Whether the script or an option of the reader leaves the statement out on purpose. */
function removedBy(
  commands: readonly (readonly string[])[],
  { assertion: { keyword, label, procedure } }: Statement,
  { names }: Visit,
  sources: readonly Source[],
): boolean {
  const kind = keyword.text === "restrict" ? "assume" : keyword.text;
  const flags = [`-no${keyword.text}`, "--ignore-assertions"];
  if (procedure?.keyword.text === "initial") flags.push("--ignore-initial");
  if (sources.some((source) => flags.some((flag) => source.flags.has(flag)))) return true;
  const own = [...names, label?.text ?? "", `$${kind}`, "$check"];
  return commands.some(([name, ...args]) => {
    const selection = args.filter((word) => word[0] !== "-");
    if (/^(?:delete|cutpoint|blackbox)$/.test(name)) return selection.length > 0 && selects(selection, own);
    const kinds = args.filter((word) => /^-(?:assert|assume|cover|live|fair)$/.test(word));
    return name === "chformal" && args.includes("-remove") &&
      (kinds.length === 0 || kinds.includes(`-${kind}`)) &&
      selects(selection, own);
  });
}

/** Whether a selection may take in something with these names. What cannot be judged by names is taken to. */
function selects(selection: readonly string[], names: readonly string[]): boolean {
  const matches = (part: string) => {
    const [, kind = "n", pattern] = /^(?:(\w):)?(?:\$abstract)?\\?(.*)/.exec(part.replace(/^=/, ""))!;
    if (/[wiox]/.test(kind)) return false;
    if (!/[nNct]/.test(kind) || /^[@%]/.test(pattern)) return true;
    const source = pattern.replace(/[.+^${}()|[\]\\]/g, "\\$&").replaceAll("?", ".").replaceAll("*", ".*");
    const glob = new RegExp(`^${source}$`);
    return names.some((name) => glob.test(name)) || names.includes(pattern.split(".").at(-1)!);
  };
  return selection.length === 0 || selection.some((word) => word.split("/").every(matches));
}

function placeOf({ file, line }: Token): string {
  return `${basename(file)}:${line}`;
}

function dropped({ assertion: { keyword, label }, visits }: Statement, cause: string): Warning {
  const subject = `the ${NOUNS[keyword.text]} ${label ? `${label.text} ` : ""}at ${placeOf(keyword)}`;
  const source = { file: keyword.file, line: keyword.line };
  // A waiver names the property by the top module, the instances and the label.
  const paths = visits.map(({ names }) => names.filter((_, at) => at === 0 || at % 2 === 1).join("."));
  const names = label && [...new Set(paths)].map((path) => `${path}.${label.text}`);
  return warning("dropped-property", `${subject} is not in the model, because ${cause}`, source, names);
}
