/**
 * Sequences as nondeterministic automata, built on demand. A state is a term: what remains to be matched.
 * Reading one letter takes a term to its partial derivatives.
 */
import { ALWAYS, type Guard, type Guards, NEVER } from "./guards.ts";
import { type Term, type Terms, unbounded } from "./terms.ts";
import { type Valuation, valuationKey } from "./values.ts";

/** On the letters of `guard`, `rest` remains, and the local variables then have the values `after`. */
export type Derivative = readonly [guard: Guard, rest: Term, after: Valuation];

export class Derivatives {
  readonly #guards: Guards;
  readonly #known = new Map<string, readonly Derivative[]>();
  readonly #matchable = new Map<Term, boolean>();

  constructor(readonly terms: Terms) {
    this.#guards = terms.guards;
  }

  of(term: Term, valuation: Valuation = this.terms.values.arbitrary): readonly Derivative[] {
    const key = `${term.id} ${valuationKey(valuation)}`;
    let steps = this.#known.get(key);
    if (!steps) {
      const merged = new Map<string, Derivative>();
      for (const [guard, rest, after] of this.#derive(term, valuation)) {
        if (guard === NEVER) continue;
        const target = `${rest.id} ${valuationKey(after)}`;
        merged.set(target, [this.#guards.or(merged.get(target)?.[0] ?? NEVER, guard), rest, after]);
      }
      this.#known.set(key, steps = [...merged.values()]);
    }
    return steps;
  }

  /** Whether a match can still come, however the Booleans turn out: whether a word of top letters matches. */
  canMatch(term: Term): boolean {
    const known = this.#matchable;
    if (known.has(term)) return known.get(term)!;
    const cameFrom = new Map<Term, Term | undefined>([[term, undefined]]);
    for (const current of cameFrom.keys()) {
      for (const [guard, rest] of this.of(current)) {
        this.#guards.spend(1);
        if (!this.#guards.admitsTop(guard)) continue;
        if (rest.nullable || known.get(rest)) {
          for (let on: Term | undefined = current; on; on = cameFrom.get(on)) known.set(on, true);
          return true;
        }
        if (!known.has(rest) && !cameFrom.has(rest)) cameFrom.set(rest, current);
      }
    }
    for (const dead of cameFrom.keys()) known.set(dead, false);
    return false;
  }

  /** Whether a thread can leave the term and come back to it. */
  loops(term: Term): boolean {
    if (!unbounded(term)) return false;
    const next = (from: Term) => this.of(from).filter(([guard]) => this.#guards.real(guard) !== NEVER);
    const reached = new Set(next(term).map(([, rest]) => rest));
    for (const current of reached) {
      if (current === term) return true;
      this.#guards.spend(1);
      for (const [, rest] of next(current)) reached.add(rest);
    }
    return false;
  }

  #derive(term: Term, valuation: Valuation): readonly Derivative[] {
    const { terms } = this;
    const guards = this.#guards;
    const followed = (part: Term, next: Term) =>
      this.of(part, valuation).map((
        [guard, rest, after],
      ): Derivative => [guard, terms.then(rest, next), after]);
    switch (term.kind) {
      case "empty":
        return [];
      case "letter": {
        const { guard, condition } = term;
        const test = condition ? { ...condition, atom: terms.values.test(condition.atom, valuation) } : true;
        return [[guards.and(guard, guards.of(test)), terms.empty, valuation]];
      }
      case "assign":
        return [[ALWAYS, terms.empty, terms.values.assign(term.assignment, valuation)]];
      case "either":
        return [...this.of(term.left, valuation), ...this.of(term.right, valuation)];
      case "then":
        return [
          ...followed(term.left, term.right),
          ...(term.left.nullable ? this.of(term.right, valuation) : []),
        ];
      case "fuse":
        return this.of(term.left, valuation).flatMap(([guard, rest, between]): Derivative[] => [
          ...(rest === terms.empty ? [] : [[guard, terms.pair("fuse", rest, term.right), between] as const]),
          ...(rest.nullable ? this.of(term.right, between) : [])
            .map(([also, right, after]): Derivative => [guards.and(guard, also), right, after]),
        ]);
      case "both":
        // Neither side uses a variable that the other assigns, so they can share one valuation.
        return this.of(term.left, valuation).flatMap(([guard, left, between]) =>
          this.of(term.right, between)
            .map((
              [also, right, after],
            ): Derivative => [guards.and(guard, also), terms.pair("both", left, right), after])
        );
      case "repeat":
        return followed(term.body, terms.repeat(term.body, Math.max(term.min - 1, 0), term.max - 1));
      case "first": {
        // Only a real match ends the other threads. One that top would allow may yet not happen.
        const top = guards.of(false);
        const steps = term.threads.flatMap((thread) => this.of(thread, valuation));
        return [
          ...this.#together(steps).map((
            [guard, alive],
          ): Derivative => [guard, terms.first(alive), valuation]),
          ...steps.map(([guard, rest]): Derivative => [guards.and(guard, top), rest, valuation]),
        ];
      }
    }
  }

  /** The subset construction: the real letters, split by which threads they leave alive. */
  #together(steps: readonly Derivative[]): (readonly [Guard, readonly Term[]])[] {
    const guards = this.#guards;
    let classes: (readonly [Guard, readonly Term[]])[] = [[guards.not(guards.of(false)), []]];
    for (const [guard, rest] of steps) {
      classes = classes.flatMap(([letters, alive]) => [
        [guards.and(letters, guard), [...alive, rest]] as const,
        [guards.and(letters, guards.not(guard)), alive] as const,
      ]).filter(([letters]) => letters !== NEVER);
    }
    return classes.filter(([, alive]) => alive.length > 0);
  }
}
