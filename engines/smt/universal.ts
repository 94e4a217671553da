/** Two ways to ask for a run whose constraints hold whatever `$allconst` and `$allseq` are. */
import { literal, sortOf } from "../../core/model/smt/expression.ts";
import type { Universal, Unrolling } from "../../core/model/smt/unrolling.ts";
import { type Cone, coneOf } from "../../core/model/terms/cone.ts";
import { mask, type Term, type Witness } from "../../core/model/terms/term.ts";
import { simulate } from "../../core/sim/simulate.ts";
import type { Session } from "./session.ts";

const MOST_INSTANCES = 150;
/** Up to this many evaluations of terms, trying every value is quicker than asking the solver. */
const MOST_SIMULATED = 4_000_000;

export class TooManyInstances extends Error {}

type Check = (formula: string) => Promise<boolean>;

/** Gives the solver the constraints under a `forall`. */
export function byQuantifier(steps: Unrolling, last: number, session: Session): Check {
  const { variables, formula } = steps.forAll(last);
  session.say(
    `(assert (forall (${
      variables.map(({ name, term }) => `(${name} ${sortOf(term)})`).join(" ")
    }) ${formula}))\n`,
  );
  return (wanted) => session.satisfiable(wanted);
}

/**
 * Counterexample-guided refinement. It finds a run, searches for universal values that break it, adds those
 * values as constraints, and repeats until a run survives. That needs no quantifier and is usually much
 * quicker, but may take a round for every value. With `limited`, it gives up early.
 */
export function byInstances(steps: Unrolling, last: number, session: Session, limited: boolean): Check {
  const { variables, formula } = steps.forAll(last);
  const instance = (values: readonly string[]) =>
    within(variables.map(({ name }, i) => [name, values[i]]), formula);
  const trials = variables.map(({ name }) => `u${last}_${name}`);
  session.say(variables.map(({ term }, i) => `(declare-fun ${trials[i]} () ${sortOf(term)})\n`).join(""));
  const query = steps.witnessQuery(last);
  const cone = coneOf(steps.constraints);
  const combinations = 2 ** variables.reduce((bits, { term }) => bits + term.width, 0);

  async function breakBySolver(run: readonly string[][], isRun: string): Promise<bigint[] | undefined> {
    // The run's values are also substituted directly, so that the solver can simplify before it searches.
    if (!await session.satisfiable(`(and ${isRun} (not ${within(run, instance(trials))}))`)) return undefined;
    const found = await session.values(trials);
    return trials.map((name) => found.get(name) ?? 0n);
  }

  return async (wanted) => {
    for (let round = 0; await session.satisfiable(wanted); round++) {
      if (limited && round === MOST_INSTANCES) throw new TooManyInstances();
      const values = await session.values(query.names);
      const run = query.variables.map(([term, step]) => steps.at(term, step))
        .map((
          name,
          i,
        ) => [name, literal({ value: values.get(name) ?? 0n, width: query.variables[i][0].width })]);
      const isRun = `(and true ${run.map((pair) => `(= ${pair.join(" ")})`).join(" ")})`;
      const breaking = combinations * cone.order.length * (last + 1) <= MOST_SIMULATED
        ? breakBySimulation(steps.constraints, cone, query.witness(values), variables, combinations)
        : await breakBySolver(run, isRun);
      if (!breaking) return session.satisfiable(`(and ${wanted} ${isRun})`);
      const literals = breaking.map((value, i) => literal({ value, width: variables[i].term.width }));
      session.say(`(assert ${instance(literals)})\n`);
    }
    return false;
  };
}

/** The lowest universal values with which a run breaks a constraint, by trying them all. */
function breakBySimulation(
  constraints: readonly Term[],
  cone: Cone,
  run: Witness,
  variables: Universal["variables"],
  combinations: number,
): bigint[] | undefined {
  const witness = {
    ...run,
    registers: new Map(run.registers),
    inputs: run.inputs.map((values) => new Map(values)),
  };
  for (let combination = 0; combination < combinations; combination++) {
    let rest = BigInt(combination);
    const values = variables.map(({ term, step }) => {
      const value = rest & mask(term.width);
      rest >>= BigInt(term.width);
      if (term.op === "input") witness.inputs[step].set(term, value);
      else witness.registers.set(term, value);
      return value;
    });
    for (const step of simulate(cone, { witness })) {
      if (constraints.some(({ id }) => !step.values[id])) return values;
    }
  }
}

/**
 * Each binding gets its own `let`. After a `let` with several, Yices 2.7.0 leaves names bound and answers
 * wrongly.
 */
function within(bindings: readonly (readonly string[])[], formula: string): string {
  return `${bindings.map((pair) => `(let ((${pair.join(" ")})) `).join("")}${formula}${
    ")".repeat(bindings.length)
  }`;
}
