import { InputError } from "../../core/files/error.ts";
import { didYouMean } from "../../core/files/suggest.ts";
import {
  type Engine,
  type EngineSetup,
  fitsBits,
  type Question,
  type Solver,
} from "../../core/verify/engine.ts";
import { allowsBitLevel } from "../autotune.ts";
import { requireMode } from "../modes.ts";
import { type AbcCommand, PLAIN } from "./command.ts";
import { withSmallMemories } from "../memory_abstraction.ts";
import { bmc3, induction } from "./bounded.ts";
import { pdr, sim3 } from "./unbounded.ts";

const COMMANDS = ["bmc3", "pdr", "sim3", "ind"];
const RANK = 50;
/**
 * Up to this depth, a memory of any size can be bit-blasted, because it is abstracted to a log of its
 * accesses.
 */
const LONGEST_LOG = 200;

/** `abc [--keep-going] [commands ;] bmc3|pdr|sim3|ind [ABC's options]`. */
export const abc: Engine = {
  name: "abc",
  unsupportedOptions: ["smtc", "skip"],
  autotuneLines: (settings) => allowsBitLevel(settings) ? ["abc bmc3", "abc ind", "abc pdr"] : [],
  helpers: [
    solver("bmc3", ["bounded"], PLAIN),
    solver("ind", ["induction"], PLAIN),
    solver("pdr", ["unbounded"], PLAIN),
  ],
  configure(words, task): EngineSetup {
    const keepGoing = words.includes("--keep-going");
    const rest = words.filter((word) => word !== "--keep-going");
    const before = rest.splice(0, rest.findLastIndex((word) => word.endsWith(";")) + 1).join(" ");
    const [name = "", ...args] = rest;
    const command = { before, args: args.join(" ") };
    const common = { keepGoing, runsCommands: before !== "" || /[;!]/.test(command.args) };
    switch (name) {
      case "bmc3":
        requireMode(task, "abc bmc3", "bmc", "cover");
        return { ...common, method: "complete", solver: solver(name, ["bounded"], command) };
      case "ind":
        requireMode(task, "abc ind", "prove");
        return { ...common, method: "induction", solver: solver(name, ["bounded", "induction"], PLAIN) };
      case "pdr":
        requireMode(task, "abc pdr", "prove", "live");
        return { ...common, method: "complete", solver: solver(name, ["unbounded"], command) };
      case "sim3":
        requireMode(task, "abc sim3", "bmc");
        return { ...common, method: "falsification", solver: solver(name, ["bounded"], command) };
      default: {
        const hint = `${didYouMean(name, COMMANDS)}abc takes ${COMMANDS.join(", ")}.`;
        throw new InputError(name ? `unknown ABC command "${name}"` : "abc needs a command", undefined, hint);
      }
    }
  },
};

function solver(name: string, answers: readonly Question["kind"][], command: AbcCommand): Solver {
  return {
    name: `abc ${name}`,
    tool: "abc",
    bitLevel: true,
    givesInvariant: answers.includes("unbounded"),
    rank(question, shape) {
      const logged = question.kind !== "unbounded" && name !== "sim3" && question.depth <= LONGEST_LOG;
      return answers.includes(question.kind) && fitsBits(logged ? { ...shape, memoryBits: 0 } : shape)
        ? RANK
        : 0;
    },
    async *solve(question, context) {
      if (question.kind === "unbounded") {
        return yield* pdr(question, command, context);
      }
      if (name === "sim3" && question.kind === "bounded") {
        return yield* sim3(question, command, context);
      }
      yield* withSmallMemories(
        question,
        (q) => q.kind === "bounded" ? bmc3(q, command, context) : induction(q, context),
      );
    },
  };
}
