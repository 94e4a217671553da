import { InputError } from "../../core/files/error.ts";
import { didYouMean } from "../../core/files/suggest.ts";
import type { Engine, EngineSetup, Solver } from "../../core/verify/engine.ts";
import { NAMED_RANK } from "../external.ts";
import { requireMode } from "../modes.ts";
import type { Delegation } from "./delegate.ts";
import { DIALECTS } from "./dialects.ts";
import { readPassedOn } from "./passed_on.ts";
import type { SmtSettings } from "./solve.ts";

/** These choose among encodings or displays of yosys-smtbmc's own, and change no answer. */
const WITHOUT_EFFECT = ["--syn", "--stbv", "--stdt", "--unroll", "--nounroll", "--progress", "--presat"];
const OPTIONS = [
  ...WITHOUT_EFFECT,
  ...["--nomem", "--nopresat", "--dumpsmt2", "--basecase", "--induction", "--keep-going", "--seed"],
];
/** From this size on, a memory is better kept as an array than as bits. */
const LARGE_MEMORY_BITS = 2 ** 14;

const driver = () => import("./driver.ts");

/** `smtbmc [options] [solver [solver options]] [-- yosys-smtbmc options]`, through our own SMT-LIB driver. */
export const smtbmc: Engine = {
  name: "smtbmc",
  helpers: ["yices", "bitwuzla", "z3"].map((name) => smtSolver(name, {})),
  autotuneLines: ({ presat, forall }) =>
    (forall === "on" ? ["z3", "cvc5"] : ["yices", "bitwuzla", "boolector", "z3", "cvc5"])
      .map((solver) => `smtbmc ${presat === "off" ? "--nopresat " : ""}${solver}`),
  configure(words, task): EngineSetup {
    requireMode(task, "smtbmc", "bmc", "prove", "cover");
    const { options, seed, solver, args, passedOn } = readLine(words);
    if (!Object.hasOwn(DIALECTS, solver)) {
      const known = Object.keys(DIALECTS);
      throw new InputError(
        `unknown solver "${solver}"`,
        undefined,
        `${didYouMean(solver, known)}smtbmc knows ${known.join(", ")}.`,
      );
    }
    if (options.has("--basecase") && options.has("--induction")) {
      throw new InputError("--basecase and --induction exclude each other");
    }
    const extra = readPassedOn(passedOn);
    const dump = options.has("--dumpsmt2");
    return {
      method: "induction",
      solver: extra.args.length > 0
        ? delegatingSolver({ solver, args: extra.args, solverArgs: args, seed })
        : smtSolver(solver, { args, seed, dump, withoutArrays: options.has("--nomem") }),
      constraintFiles: extra.constraintFiles,
      runsCommands: extra.args.includes("--dump-smt2"),
      half: options.has("--basecase") ? "base case" : options.has("--induction") ? "induction" : undefined,
      keepGoing: options.has("--keep-going") || extra.keepGoing,
      conflictIsError: options.has("--presat") || !options.has("--nopresat"),
      wrapsAddresses: true,
      startsAtOnce: extra.args.length > 0,
      exclusive: dump || seed !== undefined || extra.args.length > 0,
    };
  },
};

function readLine(words: readonly string[]) {
  const rest = words.flatMap((word) => word.startsWith("--seed=") ? word.split("=") : word);
  const options = new Set<string>();
  let seed: number | undefined;
  while (rest[0]?.startsWith("-")) {
    const option = rest.shift()!;
    // As in SBY, a first `--` only ends the engine's own options.
    if (option === "--") break;
    if (!OPTIONS.includes(option)) {
      throw new InputError(`unknown smtbmc option ${option}`, undefined, didYouMean(option, OPTIONS).trim());
    }
    options.add(option);
    if (option !== "--seed") continue;
    if (!/^\d+$/.test(rest[0] ?? "")) throw new InputError("--seed needs a whole number");
    seed = Number(rest.shift());
  }
  const [, ...passedOn] = rest.includes("--") ? rest.splice(rest.indexOf("--")) : [];
  const [solver = "yices", ...args] = rest;
  return { options, seed, solver, args, passedOn };
}

function smtSolver(name: string, settings: Omit<SmtSettings, "dialect">): Solver {
  const dialect = DIALECTS[name];
  return {
    name: `smtbmc ${name}`,
    tool: name,
    rank(question, shape) {
      if (question.kind === "unbounded" || (shape.foreign && !dialect.general)) {
        return 0;
      }
      if (shape.quantified && question.kind === "induction") return 0;
      return dialect.rank + (shape.memoryBits > LARGE_MEMORY_BITS ? 10 : 0);
    },
    async *solve(question, context) {
      if (question.kind === "unbounded") return;
      yield* (await driver()).solveWithSmt(question, { ...settings, dialect }, context);
    },
  };
}

function delegatingSolver(delegation: Delegation): Solver {
  return {
    name: "yosys-smtbmc",
    tool: "smtbmc",
    rank: (question, { quantified, foreign }) =>
      question.kind === "unbounded" || quantified || foreign ? 0 : NAMED_RANK,
    async *solve(question, context) {
      if (question.kind !== "unbounded") {
        yield* (await driver()).delegate(question, delegation, context);
      }
    },
  };
}
