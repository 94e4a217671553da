import type { AutotuneSettings } from "../../taskfile/autotune.ts";
import { checkEngineOptions } from "../../taskfile/options.ts";
import type { Task } from "../../taskfile/task.ts";
import type { Toolchain } from "../../tools/toolchain.ts";
import type { Engine, EngineSetup } from "../../verify/engine.ts";

const SMT_SOLVERS = ["yices", "bitwuzla", "boolector", "z3", "cvc5"];
const WORD_LEVEL = ["btor btormc", "btor pono"];
const BIT_LEVEL = ["abc bmc3", "abc ind", "abc pdr", "aiger aigbmc", "aiger suprove", "aiger rIC3"];

/** The engine lines worth timing on a task: those that suit it and whose programs are installed. */
export async function candidateLines(
  task: Task,
  { presat, mem, forall }: AutotuneSettings,
  engines: readonly Engine[],
  tools: Toolchain,
): Promise<string[]> {
  const smt = (forall === "on" ? ["z3", "cvc5"] : SMT_SOLVERS)
    .map((solver) => `smtbmc ${presat === "off" ? "--nopresat " : ""}${solver}`);
  // Only smtbmc makes conflicting assumptions an error, or takes quantifiers.
  const others = presat === "on" || forall === "on"
    ? []
    : [...(mem === "on" ? [] : BIT_LEVEL), ...WORD_LEVEL];
  const lines = [];
  for (const line of [...others, ...smt]) {
    const tool = setupOf(line, task, engines)?.solver?.tool;
    if (tool && await tools.find(tool)) lines.push(line);
  }
  return lines;
}

function setupOf(text: string, task: Task, engines: readonly Engine[]): EngineSetup | undefined {
  const [name, ...words] = text.split(" ");
  try {
    checkEngineOptions(task.options, [{ text, line: 0 }], task.file);
    return engines.find((engine) => engine.name === name)?.configure(words, task);
  } catch {
    return undefined;
  }
}
