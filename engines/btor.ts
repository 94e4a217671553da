import { InputError } from "../core/files/error.ts";
import { didYouMean } from "../core/files/suggest.ts";
import { fromStep } from "../core/model/terms/monitors.ts";
import type { Bounded, Engine, Finding, SolverContext } from "../core/verify/engine.ts";
import { allowsWordLevel } from "./autotune.ts";
import { ExternalRun, NAMED_RANK, searchesEveryStep, unknownExtent, untilTarget } from "./external.ts";
import { requireMode } from "./modes.ts";
import { toBtor } from "../core/model/btor.ts";

const SOLVERS = ["btormc", "pono"];

interface Settings {
  readonly args: readonly string[];
  readonly seed?: string;
}

/** `btor [--seed N] btormc|pono [the program's options]`. */
export const btor: Engine = {
  name: "btor",
  unsupportedOptions: ["smtc"],
  autotuneLines: (settings) => allowsWordLevel(settings) ? SOLVERS.map((name) => `btor ${name}`) : [],
  configure(words, task) {
    const rest = words.flatMap((word, at) => at === 0 && word.startsWith("--seed=") ? word.split("=") : word);
    const [, seed] = rest[0] === "--seed" ? rest.splice(0, 2) : [];
    if (seed !== undefined && !/^\d+$/.test(seed)) throw new InputError("--seed needs a whole number");
    const [name = "", ...args] = rest;
    if (!SOLVERS.includes(name)) {
      const hint = `${didYouMean(name, SOLVERS)}btor takes btormc or pono.`;
      throw new InputError(name ? `unknown BTOR solver "${name}"` : "btor needs a solver", undefined, hint);
    }
    if (name === "btormc") requireMode(task, "btor btormc", "bmc", "cover");
    else {
      requireMode(task, "btor pono", "bmc");
      if (seed !== undefined) throw new InputError("pono takes no seed");
      if (task.options.skip > 0) {
        throw new InputError("pono cannot skip steps", undefined, "btor btormc can.");
      }
    }
    return {
      method: "complete",
      solver: {
        name: `btor ${name}`,
        tool: name,
        rank: (question, { quantified, foreign }) =>
          question.kind === "bounded" && !question.anyState && !quantified && !foreign ? NAMED_RANK : 0,
        solve: (question, context) =>
          (name === "pono" ? pono : btormc)(question as Bounded, { args, seed }, context),
      },
    };
  },
};

async function* btormc(
  question: Bounded,
  { args, seed }: Settings,
  context: SolverContext,
): AsyncGenerator<Finding> {
  const { system: { terms: t }, constraints, targets, from, depth, each } = question;
  const model = toBtor(t, constraints, each ? targets : [t.any(targets)]);
  using run = new ExternalRun(context);
  const limits = ["--stop-first", each ? "0" : "1", "-v", "1", "-kmin", `${from}`, "-kmax", `${depth - 1}`];
  const env = seed === undefined ? undefined : { BTORSEED: seed };

  let [cleared, open, unexplained] = [from, each ? targets.length : 1, 0];
  let witness: string[] | undefined;
  for await (const line of run.lines([...limits, ...args, run.write("btor", model.text)], { env })) {
    const frame = /found (\d+) reachable .* at bound k = (\d+)/.exec(line);
    if (line === "sat") witness = [];
    else if (witness && line === ".") {
      const found = model.witness(witness);
      const target = each ? Number(/^b(\d+)/.exec(witness[0])?.[1] ?? NaN) : undefined;
      if (target !== undefined && !(target < targets.length)) {
        throw new Error("its witness names no property");
      }
      yield { kind: "witness", witness: found, target, shortest: found.inputs.length === cleared + 1 };
      [witness, open, unexplained] = [undefined, open - 1, unexplained - 1];
    } else if (witness) witness.push(line);
    else if (frame && Number(frame[2]) === cleared && open > 0) {
      // A frame counts as checked only when each property that failed in it has a witness.
      if ((unexplained += Number(frame[1])) !== 0) throw run.noAnswer();
      yield { kind: "bound", steps: ++cleared };
    }
  }
  if (open > 0 && cleared < depth) throw run.noAnswer();
}

/**
 * Pono's versions differ by one step in how they treat inputs in properties and constraints. So its model has
 * no constraints, and its property is a register that rises one step after a target is met.
 */
async function* pono(question: Bounded, { args }: Settings, context: SolverContext): AsyncGenerator<Finding> {
  const { system: { terms: t }, constraints, targets, from, depth } = question;
  const model = toBtor(t, constraints, [t.and(t.any(targets), fromStep(t, from))], true);
  using run = new ExternalRun(context);
  const command = [
    "--witness",
    "-v",
    "1",
    "-e",
    "bmc",
    "-k",
    `${depth}`,
    ...args,
    run.write("btor", model.text),
  ];
  const lines = await Array.fromAsync(run.lines(command, { codes: [0, 1, 255] }));
  if (lines.includes("sat")) {
    if (!lines.includes(".")) throw run.noAnswer();
    const witness = model.witness(lines.slice(lines.indexOf("sat"), lines.lastIndexOf(".")));
    yield {
      kind: "witness",
      witness: untilTarget(witness, question, from),
      shortest: searchesEveryStep(args),
    };
  } else if (lines.includes("unsat") || (lines.includes("unknown") && searchesEveryStep(args))) {
    yield { kind: "bound", steps: depth };
  } else throw lines.includes("unknown") ? unknownExtent(args) : run.noAnswer();
}
