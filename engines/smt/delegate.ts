/** Hands a question to yosys-smtbmc, for the options that only it has. */
import { dirname } from "path";
import { DELIMITER } from "../../core/files/separators.ts";
import { toStateModule } from "../../core/model/smt/state_module.ts";
import type { Bounded, Finding, Induction, SolverContext } from "../../core/verify/engine.ts";
import { ExternalRun } from "../external.ts";
import { DIALECTS } from "./dialects.ts";
import { solveWithSmt } from "./solve.ts";

export interface Delegation {
  readonly solver: string;
  /** yosys-smtbmc's options. */
  readonly args: readonly string[];
  /** The options for the SMT solver itself. */
  readonly solverArgs: readonly string[];
  readonly seed?: number;
}

const SUBSTITUTES = ["yices", "bitwuzla", "z3", "cvc5"];

export async function* delegate(
  question: Bounded | Induction,
  delegation: Delegation,
  context: SolverContext,
): AsyncGenerator<Finding> {
  const solver = await installed([delegation.solver, ...SUBSTITUTES], context);
  // yosys-smtbmc cannot start the embedded z3. Its options change no answer, so assay's own driver can take
  // over.
  if (!solver) {
    const program = await context.tools.require("z3");
    return yield* solveWithSmt(question, { dialect: DIALECTS.z3 }, { ...context, program });
  }

  const { system, constraints, targets, depth } = question;
  const bounded = question.kind === "bounded" ? question : undefined;
  const model = toStateModule(constraints, system.terms.any(targets), bounded?.anyState);
  using run = new ExternalRun(context);
  run.write("smt2", model.text);
  run.write("smtc", "");
  const args = [
    ...["-s", solver.name, "--noprogress", ...solver.name === "z3" ? [] : ["--unroll"]],
    ...solver.name === delegation.solver ? delegation.solverArgs.flatMap((arg) => ["-S", arg]) : [],
    ...delegation.seed === undefined ? [] : ["--info", `(set-option :random-seed ${delegation.seed})`],
    ...delegation.args,
    ...bounded ? ["-t", `${bounded.from}:${depth}`] : ["-i", "-t", `${depth}`],
    // The path is relative, because yosys-smtbmc would replace a % in the work directory's name with a
    // number.
    ...["--dump-smtc", run.relativePath("smtc"), run.relativePath("smt2")],
  ];
  const env = { PATH: dirname(solver.path) + DELIMITER + (Deno.env.get("PATH") ?? "") };

  // yosys-smtbmc counts induction steps down to 0. If it reports no step, it is safe to assume the largest k.
  let [status, step]: [string | undefined, number] = [undefined, 0];
  for await (const line of run.lines(args, { cwd: context.workdir, env, codes: [0, 1] })) {
    status = /Status: (\w+)/.exec(line)?.[1].toUpperCase() ?? status;
    const started = /(?:Checking assertions|Trying induction) in step (\d+)/.exec(line);
    if (started) step = Number(started[1]);
    if (started && bounded) yield { kind: "bound", steps: step };
  }
  if (status === "FAILED") {
    yield {
      kind: "witness",
      witness: model.witness(Deno.readTextFileSync(run.path("smtc"))),
      shortest: true,
    };
  } else if (status !== "PASSED") throw run.noAnswer();
  else if (bounded) yield { kind: "bound", steps: depth };
  else yield { kind: "proof", method: `${depth - step}-induction`, k: depth - step };
}

async function installed(names: readonly string[], { tools }: SolverContext) {
  for (const name of names) {
    const path = (await tools.find(name))?.path;
    if (path) return { name, path };
  }
}
