import { coneOf } from "../model/terms/cone.ts";
import { type Run, simulate } from "../sim/simulate.ts";
import { listed } from "../files/listed.ts";
import { type Constraint, type Goal, type ReplayedWitness, termsOf } from "./goals.ts";
import { EngineError } from "./engine_error.ts";
import type { Finder } from "./goals.ts";

/** What the simulator sees in a run. */
export interface Replay {
  /** The first constraint that does not hold; the run is not followed beyond it. */
  readonly broken?: { readonly constraint: Constraint; readonly step: number };
  /** By step, the goals that are met. */
  readonly met: readonly (readonly Goal[])[];
  /** Whether the simulator could evaluate every constraint and goal. */
  readonly complete: boolean;
}

export function replay(run: Run, constraints: readonly Constraint[], goals: readonly Goal[]): Replay {
  const cone = coneOf([...termsOf(constraints), ...goals.map(({ target }) => target)]);
  const complete = !cone.order.some((term) =>
    term.op === "foreign" || ("universal" in term && term.universal)
  );
  const met: Goal[][] = [];
  for (const { index, values } of simulate(cone, run)) {
    const constraint = constraints.find(({ holds }) => !values[holds.id]);
    if (constraint) return { broken: { constraint, step: index }, met, complete };
    met.push(goals.filter(({ target }) => values[target.id]));
  }
  return { met, complete };
}

/**
 * A solver's claim that its witness meets one of `claimed` in its last step, which is no earlier than `from`.
 */
export interface Claim extends Run {
  readonly by: Finder;
  readonly claimed: readonly Goal[];
  readonly from: number;
}

/** Replays a witness, and finds which of `goals` it meets. Throws unless the simulator agrees with the solver. */
export function confirm(
  claim: Claim,
  constraints: readonly Constraint[],
  goals: readonly Goal[],
): ReplayedWitness {
  const { witness, by, claimed, from } = claim;
  const step = witness.inputs.length - 1;
  const { broken, met, complete } = replay(claim, constraints, goals);
  if (!broken && step >= from && met[step].some((goal) => claimed.includes(goal))) {
    return { witness, step, goals: met[step], by, replayed: complete };
  }
  const names = claimed.map(({ property }) => property.name);
  const cover = claimed[0].property.kind === "cover";
  const said = `${names.length > 1 ? "one of " : ""}${listed(names, 3)} ${
    cover ? "is reached" : "fails"
  } in step ${step}`;
  const seen = broken
    ? `breaks the assumption ${broken.constraint.name} in step ${broken.step}`
    : step < from
    ? `ends before step ${from}, where checking starts`
    : `does not ${cover ? "reach it" : "make it fail"}`;
  throw new EngineError(`${by.name} says that ${said}, but on the built-in simulator its witness ${seen}`);
}
