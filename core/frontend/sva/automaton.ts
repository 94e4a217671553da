/**
 * A property as a universal automaton. Each state is one thing that some attempt still owes. Attempts that owe
 * the same share a state, so one flip-flop a state tracks any number of overlapping attempts exactly.
 */
import { type Guard, Guards, NEVER } from "./guards.ts";
import { SVA_LIMITS, TooLarge, Unbuildable } from "./limits.ts";
import { type Choice, keyOf, Obligations } from "./obligations.ts";
import { Sequences } from "./sequences.ts";
import type { Property } from "./syntax.ts";

/** As a source, the start of an attempt. As a target, its failure; for a cover, its success. */
export const OUTSIDE = 0;

export interface Transition {
  readonly from: number;
  readonly to: number;
  readonly guard: Guard;
}

export interface Automaton {
  readonly guards: Guards;
  /** States count from 1. */
  readonly states: number;
  readonly transitions: readonly Transition[];
  /** By state, from `OUTSIDE`: the letters on which it looks at more than an antecedent. */
  readonly checks: readonly Guard[];
  /** The states that an attempt must not stay among for ever. */
  readonly mustLeave: readonly number[];
}

export interface Purpose {
  readonly cover: boolean;
  /** Whether endless runs are judged, so that `mustLeave` has to be exact. */
  readonly liveness: boolean;
}

/** `values` has the value of each constant expression among the property's bounds. */
export function buildAutomaton(property: Property, values: readonly number[], purpose: Purpose): Automaton {
  const guards = new Guards();
  const obligations = new Obligations(guards, new Sequences(guards, values));
  // A cover is reached when the claim that it never succeeds fails.
  const root = purpose.cover ? obligations.not(obligations.witnessed(property)) : obligations.of(property);
  const choices: Choice[] = [[root]];
  const numbers = new Map([["", OUTSIDE]]);
  const transitions: Transition[] = [];
  for (let from = 0; from < choices.length; from++) {
    for (const { guard, choice } of obligations.demands(choices[from])) {
      const key = keyOf(choice);
      if (!numbers.has(key)) numbers.set(key, choices.push(choice) - 1);
      transitions.push({ from, to: numbers.get(key)!, guard });
    }
    if (choices.length - 1 > SVA_LIMITS.states) throw new TooLarge(`more than ${SVA_LIMITS.states} states`);
    if (transitions.length > SVA_LIMITS.transitions) {
      throw new TooLarge(`more than ${SVA_LIMITS.transitions} transitions`);
    }
  }
  const checks = choices.map((choice) =>
    choice.reduce((sum, one) => guards.or(sum, obligations.checks(one)), NEVER)
  );
  const mustLeave = purpose.cover ? [] : cycles(choices.length, transitions).flatMap((cycle) => {
    const fates = new Set(cycle.flatMap((state) => choices[state]).map((one) => obligations.endless(one)));
    if (fates.has("fails") && fates.has("holds") && purpose.liveness) {
      throw new Unbuildable(
        "a choice between an eventuality and something that may wait for ever is not supported",
      );
    }
    return fates.has("fails") ? cycle : [];
  });
  return { guards, states: choices.length - 1, transitions, checks, mustLeave };
}

/** The strongly connected components that hold a cycle, by Kosaraju's two searches. */
function cycles(count: number, transitions: readonly Transition[]): number[][] {
  const [forward, backward] = [0, 1].map(() => Array.from({ length: count }, (): number[] => []));
  for (const { from, to } of transitions.filter(({ to }) => to !== OUTSIDE)) {
    forward[from].push(to);
    backward[to].push(from);
  }
  const finished: number[] = [];
  const seen = new Set([OUTSIDE]);
  for (const stack = [{ state: OUTSIDE, next: 0 }]; stack.length > 0;) {
    const top = stack[stack.length - 1];
    const state = forward[top.state][top.next++];
    if (state === undefined) finished.push(stack.pop()!.state);
    else if (!seen.has(state)) {
      seen.add(state);
      stack.push({ state, next: 0 });
    }
  }
  return finished.reverse().flatMap((root) => {
    if (!seen.delete(root)) return [];
    const component = [root];
    for (const state of component) component.push(...backward[state].filter((from) => seen.delete(from)));
    return component.length > 1 || forward[root].includes(root) ? [component] : [];
  });
}
