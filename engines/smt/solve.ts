import { join } from "path";
import { forEach, inSlices } from "../../core/job/slices.ts";
import { Unrolling } from "../../core/model/smt/unrolling.ts";
import type { Witness } from "../../core/model/terms/term.ts";
import type { Bounded, Finding, Induction, SolverContext } from "../../core/verify/engine.ts";
import type { Dialect } from "./dialects.ts";
import { Session } from "./session.ts";
import { byInstances, byQuantifier, TooManyInstances } from "./universal.ts";

export interface SmtSettings {
  readonly dialect: Dialect;
  /** The user's own options for the solver. */
  readonly args?: readonly string[];
  readonly withoutArrays?: boolean;
  readonly seed?: number;
  /** Keep what is sent in a file. */
  readonly dump?: boolean;
}

export async function* solveWithSmt(
  question: Bounded | Induction,
  settings: SmtSettings,
  context: SolverContext,
  quantifiers = false,
): AsyncGenerator<Finding> {
  const { dialect, args = [], withoutArrays, seed, dump } = settings;
  const { program, directory, stem, signal } = context;
  const suffix = stem === "search" || stem === "base_case"
    ? ""
    : stem === "induction"
    ? "_induct"
    : `_${stem}`;
  const transcript = dump ? join(directory, `trace${suffix}.smt2`) : undefined;
  using session = new Session(program, [...dialect.args, ...args], signal, transcript, dialect.scopes);
  const anyState = question.kind === "induction" || question.anyState;
  const style = { anyState, withoutArrays, equations: dialect.equations };
  const steps = new Unrolling(question.system, question.constraints, question.targets, style);
  if (seed !== undefined) session.say(`(set-option :random-seed ${seed})\n`);
  session.say(`(set-option :produce-models true)\n(set-logic ${quantifiers ? "BV" : steps.logic})\n`);
  if (question.kind === "induction") return yield* induct(question, steps, session);
  if (!steps.quantified) {
    return yield* search(question, steps, session, signal, () => (formula) => session.satisfiable(formula));
  }

  try {
    const checkIn = (step: number) =>
      quantifiers
        ? byQuantifier(steps, step, session)
        : byInstances(steps, step, session, dialect.general === true);
    yield* search(question, steps, session, signal, checkIn);
  } catch (error) {
    if (!(error instanceof TooManyInstances)) throw error;
    yield* solveWithSmt(question, settings, context, true);
  }
}

/**
 * Bounded search. For each step, `checkIn` returns the function that checks whether a formula is satisfiable.
 */
async function* search(
  question: Bounded,
  steps: Unrolling,
  session: Session,
  signal: AbortSignal,
  checkIn: (step: number) => (formula: string) => Promise<boolean>,
): AsyncGenerator<Finding> {
  let open = [...question.targets.keys()];
  const unroll = (step: number) => session.say(steps.step(step) + steps.assume(step));
  await inSlices(forEach(Array(question.from).keys(), unroll), signal);
  for (let step = question.from; step < question.depth && open.length > 0; step++) {
    unroll(step);
    const satisfiable = checkIn(step);
    const name = (target: number) => steps.at(question.targets[target], step);
    while (open.length > 0 && await satisfiable(anyOf(open.map(name)))) {
      const values = await session.values(
        open.map(name).filter((text) => text !== "true" && text !== "false"),
      );
      const met = new Set(open.filter((target) => name(target) === "true" || values.get(name(target))));
      const [target] = met;
      yield { kind: "witness", witness: await witnessOf(steps, step, session), target, shortest: true };
      if (!question.each || met.size === 0) return;
      open = open.filter((other) => !met.has(other));
    }
    // Asserting that no target is met in this step makes the later steps quicker to solve.
    if (!steps.quantified) session.say(`(assert (not ${anyOf(open.map(name))}))\n`);
    yield { kind: "bound", steps: step + 1 };
  }
}

async function* induct(question: Induction, steps: Unrolling, session: Session): AsyncGenerator<Finding> {
  for (let k = 0;; k++) {
    session.say(steps.step(k) + steps.assume(k));
    const met = anyOf(question.targets.map((target) => steps.at(target, k)));
    if (!await session.satisfiable(met)) return yield { kind: "proof", method: `${k}-induction`, k };
    if (k === question.depth) {
      return yield { kind: "witness", witness: await witnessOf(steps, k, session), shortest: true };
    }
    session.say(`(assert (not ${met}))\n`);
  }
}

function anyOf(formulas: readonly string[]): string {
  return formulas.length > 1 ? `(or ${formulas.join(" ")})` : formulas[0] ?? "false";
}

async function witnessOf(steps: Unrolling, last: number, session: Session): Promise<Witness> {
  const query = steps.witnessQuery(last);
  return query.witness(await session.values(query.names));
}
