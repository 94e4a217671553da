/**
 * A property as a universal automaton. Each state is one thing that some attempt still owes. Attempts that owe
 * the same share a state, so one flip-flop a state tracks any number of overlapping attempts exactly.
 */
import { cycles } from "./cycles.ts";
import { Demands } from "./demands.ts";
import { Derivatives } from "./derivatives.ts";
import { type Guard, Guards, NEVER } from "./guards.ts";
import { SVA_LIMITS, TooLarge, Unbuildable } from "../limits.ts";
import { leastWidthOf, type Local } from "../syntax/locals.ts";
import { nonvacuous } from "./nonvacuous.ts";
import { type Obligation, Obligations } from "./obligations.ts";
import type { ParsedProperty } from "../syntax/parse.ts";
import { Sequences } from "./sequences.ts";
import {
  alternating,
  type Clause,
  inHistory,
  inRegisters,
  KeptTooLong,
  registersOf,
  type Transition,
  universal,
} from "./states.ts";
import { Terms } from "./terms.ts";
import { Values } from "./values.ts";

export interface Automaton {
  readonly guards: Guards;
  readonly values: Values;
  /** States count from 1. */
  readonly states: number;
  readonly transitions: readonly Transition[];
  /** By state, from `OUTSIDE`: the letters on which it looks at more than an antecedent. */
  readonly checks: readonly Guard[];
  /** The states that an attempt must not stay among for ever. */
  readonly mustLeave: readonly number[];
  /**
   * How attempts are kept apart if local variables are in registers. One failing path, which the solver picks,
   * refutes an assertion, and one success reaches a cover. An assumption binds every path.
   */
  readonly registers?: "one path" | "every content";
  /** What judges endless runs where `mustLeave` cannot. */
  readonly alternating?: Alternating;
  /** What is wrong with one of its sequences, if the standard forbids it. */
  readonly degeneracy?: string;
}

/** The automaton of an assumption, or of the negation of an assertion. The solver makes its choices. */
export interface Alternating {
  readonly negated: boolean;
  readonly states: number;
  readonly clauses: readonly Clause[];
  /** The states that a thread must not stay among for ever. */
  readonly mustLeave: readonly number[];
}

export interface Purpose {
  /** `matches` reports every match of the antecedent of an implication, as `.triggered` needs. */
  readonly role: "assert" | "assume" | "cover" | "matches";
  /** Whether endless runs are judged, so that `mustLeave` has to be exact. */
  readonly liveness: boolean;
  readonly locals: readonly Local[];
  /** If a letter is a step of the global clock: for each clock, the atom that says that it ticks. */
  readonly ticks?: readonly number[];
}

/** `bounds` has the value of each constant expression among the property's delays and counts. */
export function buildAutomaton(
  parsed: ParsedProperty,
  bounds: readonly number[],
  purpose: Purpose,
): Automaton {
  try {
    return build(parsed, bounds, purpose, false);
  } catch (error) {
    const stores = parsed.operands.assignments.length > 0;
    if (!stores || !(error instanceof KeptTooLong || error instanceof TooLarge)) throw error;
    const automaton = build(parsed, bounds, purpose, true);
    const bits = registersOf(automaton.transitions).reduce(
      (sum, { variable }) => sum + leastWidthOf(purpose.locals[variable]),
      0,
    );
    if (automaton.registers !== "every content" || bits <= SVA_LIMITS.storedBits) return automaton;
    if (error instanceof TooLarge) throw error;
    const place = purpose.role === "assume" ? "an assumption" : "a sequence under .triggered";
    throw new Unbuildable(
      `${error.message} is not supported in ${place} that then keeps more than ${SVA_LIMITS.storedBits} bits; ` +
        "give its delays and repetitions an end",
    );
  }
}

function build(
  { property, operands }: ParsedProperty,
  bounds: readonly number[],
  { role, liveness, locals, ticks }: Purpose,
  stored: boolean,
): Automaton {
  const guards = new Guards();
  const values = new Values(
    operands,
    locals.map(({ name }) => name),
    operands.atoms.length + operands.clocks.length,
  );
  const terms = new Terms(guards, values);
  const obligations = new Obligations(new Sequences(terms, bounds, ticks), new Derivatives(terms));
  const demands = new Demands(obligations, role === "matches");
  const holds = obligations.of(property);
  // A cover is reached when the claim that it never succeeds fails.
  const root = role === "cover"
    ? obligations.not(obligations.and(holds, nonvacuous(property, obligations)))
    : holds;
  const keep = (stored ? inRegisters : inHistory)(demands, values);
  const { choices, transitions } = universal(demands.thread(root, values.unassigned), demands, keep);
  const checks = choices.map((choice) =>
    choice.reduce((sum, one) => guards.or(sum, demands.checks(one.obligation, one.valuation)), NEVER)
  );
  const fatesIn = (cycle: readonly number[]) =>
    new Set(cycle.flatMap((state) => choices[state]).map(({ obligation }) => demands.endless(obligation)));
  const waiting = role === "cover"
    ? []
    : cycles(choices.length, transitions).filter((cycle) => fatesIn(cycle).has("fails"));
  const mixed = liveness && waiting.some((cycle) => fatesIn(cycle).has("holds"));
  if (mixed && stored) {
    throw new Unbuildable(
      "a local variable that keeps a value for an unbounded time is not supported in a choice between an " +
        "eventuality and something that may wait for ever",
    );
  }
  return {
    guards,
    values,
    states: choices.length - 1,
    transitions,
    checks,
    mustLeave: waiting.flat(),
    registers: registersOf(transitions).length === 0
      ? undefined
      : role === "assert" || role === "cover"
      ? "one path"
      : "every content",
    alternating: mixed ? alternatingFor(holds, role === "assert", demands, values) : undefined,
    degeneracy: obligations.degeneracy,
  };
}

function alternatingFor(holds: Obligation, negated: boolean, demands: Demands, values: Values): Alternating {
  const root = demands.thread(negated ? demands.obligations.not(holds) : holds, values.unassigned);
  const { threads, clauses } = alternating(root, demands, inHistory(demands, values));
  const mustLeave = [...threads.keys()].slice(1).filter((state) =>
    demands.endless(threads[state].obligation) === "fails"
  );
  return { negated, states: threads.length - 1, clauses, mustLeave };
}
