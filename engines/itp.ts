import { MODES } from "../core/result/modes.ts";
import { InputError } from "../core/files/error.ts";
import { toAiger } from "../core/model/bits/aiger.ts";
import {
  type Bounded,
  type Engine,
  type Finding,
  fitsBits,
  type SolverContext,
  type Unbounded,
} from "../core/verify/engine.ts";
import { bmc3 } from "./abc/bounded.ts";
import { PLAIN } from "./abc/command.ts";
import { pdr } from "./abc/unbounded.ts";
import { ExternalRun, NAMED_RANK } from "./external.ts";
import { requireMode } from "./modes.ts";

/** `itp [BOUND [SKIP]]`: interpolation with itp-bmc. */
export const itp: Engine = {
  name: "itp",
  unsupportedOptions: ["smtc", "skip"],
  configure(words, task) {
    requireMode(task, "itp", "bmc", "prove");
    if (words.length > 2 || words.some((word) => !/^\d+$/.test(word))) {
      throw new InputError("itp takes two whole numbers at most: the bound, and the steps to skip");
    }
    const [bound = task.options.depth, skip = task.options.skip] = words.map(Number);
    if (skip >= bound) throw new InputError(`itp cannot skip ${skip} of ${bound} steps`);
    const kind = MODES[task.options.mode].bounded ? "bounded" : "unbounded";
    return {
      method: "complete",
      solver: {
        name: "itp",
        tool: "itp-bmc",
        rank: (question, shape) =>
          question.kind === kind && !("anyState" in question && question.anyState) && fitsBits(shape)
            ? NAMED_RANK
            : 0,
        solve: (question, context) => interpolate(question as Bounded | Unbounded, bound, skip, context),
      },
    };
  },
};

/**
 * itp-bmc gives no witness, and calls any circuit safe when it cannot run its SAT solver. ABC therefore
 * confirms each answer: it finds the witness at the depth that itp-bmc reports, or solves the question again.
 */
async function* interpolate(
  question: Bounded | Unbounded,
  bound: number,
  skip: number,
  context: SolverContext,
): AsyncGenerator<Finding> {
  const failsBy = await counterexampleBound(question, bound, skip, context);
  const withAbc = { ...context, program: await context.tools.require("abc"), stem: `${context.stem}_abc` };
  if (question.kind === "bounded") return yield* bmc3(question, PLAIN, withAbc);
  if (failsBy === undefined) return yield* pdr(question, PLAIN, withAbc);
  const search: Bounded = { ...question, kind: "bounded", from: 0, depth: failsBy + 1, each: false };
  for await (const finding of bmc3(search, PLAIN, withAbc)) {
    if (finding.kind === "witness") return yield finding;
  }
  throw new Error(`it reports a counterexample at bound ${failsBy}, where ABC finds none`);
}

async function counterexampleBound(
  { system, constraints, targets }: Bounded | Unbounded,
  bound: number,
  skip: number,
  context: SolverContext,
): Promise<number | undefined> {
  using run = new ExternalRun(context);
  const file = run.write("aig", toAiger(system.bits.circuit(constraints, targets), { merged: true }).bytes);
  // It puts this folder's name, unquoted, into shell commands.
  const env = { BMC_WORKDIR: "." };
  const output = (await Array.fromAsync(run.lines([`${bound}`, file, `${skip}`], { env, codes: [0, 1] })))
    .join("\n");
  const found = /Counterexample found at bound (\d+)/.exec(output);
  if (!found && !/Fixpoint reached|Safe up to bound/.test(output)) throw run.noAnswer();
  return found ? Number(found[1]) : undefined;
}
