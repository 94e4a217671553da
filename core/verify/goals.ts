import { firing, type Model, ofKind, type Property, violation } from "../model/model.ts";
import type { Term, Witness } from "../model/terms/term.ts";

/** The solver that found a witness, a bound or a proof. */
export interface Finder {
  readonly name: string;
  readonly tool?: string;
  /** The engine line in whose folder its traces go. */
  readonly index: number;
}

/** A property, and the term that is true when it fails or, for a cover, is reached. */
export interface Goal {
  readonly property: Property;
  readonly target: Term;
}

/** A condition that a run must meet in every step. */
export interface Constraint {
  /** The assumption's name, or a description if the constraint is not one of the design's assumptions. */
  readonly name: string;
  readonly holds: Term;
  readonly property?: Property;
}

/** A witness that the simulator has confirmed. */
export interface ReplayedWitness {
  readonly witness: Witness;
  /** Its last step, and all the goals that it meets there. */
  readonly step: number;
  readonly goals: readonly Goal[];
  readonly by: Finder;
  /** False if the simulator could not check all that the solver claims. */
  readonly replayed: boolean;
  /** It is known that no run meets its goals in an earlier step of those that are checked. */
  readonly shortest?: boolean;
  readonly cached?: boolean;
}

export function goalsOf(model: Model, kind: "assert" | "cover"): Goal[] {
  return ofKind(model, kind).map((property) => ({ property, target: firing(model.terms, property) }));
}

/** In mode live, as in SBY, assertions are assumed. */
export function constraintsOf(model: Model, live: boolean): Constraint[] {
  const t = model.terms;
  const assumed = live ? ofKind(model, "assume", "assert") : ofKind(model, "assume");
  return [
    ...assumed.map((property) => ({ name: property.name, holds: t.not(violation(t, property)), property })),
    ...model.definitions.map((holds) => ({ name: "an smtlib2_module's expression", holds })),
  ].filter(({ holds }) => holds !== t.true);
}

export function termsOf(constraints: readonly Constraint[]): Term[] {
  return constraints.map(({ holds }) => holds);
}
