/** Finds the states that attempts can reach, and decides how they keep the values of local variables. */
import { type Choice, choiceOf, type Demands, keyOf, type Thread } from "./demands.ts";
import type { Guard } from "./guards.ts";
import { SVA_LIMITS, TooLarge, Unbuildable } from "../limits.ts";
import type { Obligation } from "./obligations.ts";
import type { Value, Values } from "./values.ts";

/** As a source, the start of an attempt. As a target, its failure; for a cover, its success. */
export const OUTSIDE = 0;

/** A register, and the value that it takes. */
export type Load = readonly [register: Value, value: Value];

export interface Transition {
  readonly from: number;
  readonly to: number;
  readonly guard: Guard;
  readonly loads: readonly Load[];
}

/** Gives the choice as it is one tick later, and what must be stored for that. */
export type Keeping = (choice: Choice) => { readonly choice: Choice; readonly loads: readonly Load[] };

/** No history of fixed length holds the values that the local variables need. */
export class KeptTooLong extends Unbuildable {}

/** In an alternating automaton: on the letters of `guard`, one of the states `to` must follow `from`. */
export interface Clause {
  readonly from: number;
  readonly to: readonly number[];
  readonly guard: Guard;
}

/**
 * A value is what was assigned so many ticks ago, which all attempts can read from one history. A state then
 * includes the ages of its values, so attempts with different values never share one.
 */
export function inHistory(demands: Demands, values: Values): Keeping {
  const met = new Set<Obligation>();
  const aged = ({ obligation, valuation }: Thread) => {
    met.add(obligation);
    const later = valuation.map((value) => value && values.past(value));
    // A value that is older than the number of obligations has been round a loop of them.
    const old = later.find((value) => value && value.age > met.size);
    if (old) {
      const name = values.nameIn(1n << BigInt(old.variable));
      throw new KeptTooLong(`a local variable, "${name}", that keeps a value for an unbounded time`);
    }
    return demands.thread(obligation, later);
  };
  return (choice) => ({ choice: choiceOf(choice.map(aged)), loads: [] });
}

/** A value is in a register. All states share the registers, so the circuit must keep attempts apart. */
export function inRegisters(demands: Demands, values: Values): Keeping {
  return (choice) => {
    const registers = new Map<Value, Value>();
    const registerFor = (value: Value) => {
      const index = [...registers.keys()].filter(({ variable }) => variable === value.variable).length;
      if (!registers.has(value)) registers.set(value, values.register(value.variable, index));
      if (index > SVA_LIMITS.copies) {
        const name = values.nameIn(1n << BigInt(value.variable));
        throw new TooLarge(`more than ${SVA_LIMITS.copies} values of "${name}" at once in one attempt`);
      }
      return registers.get(value)!;
    };
    const threads = choice.toSorted((a, b) => a.obligation.id - b.obligation.id).map((
      { obligation, valuation },
    ) => demands.thread(obligation, valuation.map((value) => value && registerFor(value))));
    return {
      choice: choiceOf(threads),
      loads: Array.from(registers, ([value, register]) => [register, value]),
    };
  };
}

/** The universal automaton. A state is a choice, and all transitions whose guards hold are taken. */
export function universal(
  root: Thread,
  demands: Demands,
  keep: Keeping,
): { choices: Choice[]; transitions: Transition[] } {
  const choices: Choice[] = [[root]];
  const numbers = new Map([["", OUTSIDE]]);
  const transitions: Transition[] = [];
  for (let from = 0; from < choices.length; from++) {
    for (const demand of demands.of(choices[from])) {
      const { choice, loads } = keep(demand.choice);
      const key = keyOf(choice);
      if (!numbers.has(key)) numbers.set(key, choices.push(choice) - 1);
      transitions.push({ from, to: numbers.get(key)!, guard: demand.guard, loads });
    }
    checkSize(choices.length - 1, transitions.length);
  }
  return { choices, transitions };
}

/** The alternating automaton. A state is one thread, and its choices are left open. */
export function alternating(
  root: Thread,
  demands: Demands,
  keep: Keeping,
): { threads: Thread[]; clauses: Clause[] } {
  const threads = [root];
  const numbers = new Map<Thread, number>();
  const numberOf = (thread: Thread) =>
    numbers.get(thread) ?? numbers.set(thread, threads.push(thread) - 1).get(thread)!;
  const clauses: Clause[] = [];
  for (let from = 0; from < threads.length; from++) {
    for (const { guard, choice } of demands.of([threads[from]])) {
      clauses.push({ from, guard, to: keep(choice).choice.map(numberOf) });
    }
    checkSize(threads.length - 1, clauses.length);
  }
  return { threads, clauses };
}

export function registersOf(transitions: readonly Transition[]): Value[] {
  return [...new Set(transitions.flatMap(({ loads }) => loads.map(([register]) => register)))];
}

function checkSize(states: number, transitions: number): void {
  if (states > SVA_LIMITS.states) throw new TooLarge(`more than ${SVA_LIMITS.states} states`);
  if (transitions > SVA_LIMITS.transitions) {
    throw new TooLarge(`more than ${SVA_LIMITS.transitions} transitions`);
  }
}
