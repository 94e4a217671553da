/**
 * Sequences as nondeterministic automata, built on demand. A state is a term: what remains to be matched.
 * Reading one letter takes a term to its partial derivatives.
 */
import { ALWAYS, type Guard, type Guards, NEVER } from "./guards.ts";
import { Unbuildable } from "./limits.ts";
import { type Bound, type Condition, negation, type Range, type Sequence } from "./syntax.ts";

type Shape =
  | { readonly kind: "empty" }
  | { readonly kind: "letter"; readonly guard: Guard }
  | { readonly kind: "then" | "fuse" | "either" | "both"; readonly left: Term; readonly right: Term }
  | { readonly kind: "repeat"; readonly body: Term; readonly min: number; readonly max: number }
  | { readonly kind: "first"; readonly threads: readonly Term[] };

/** Equal terms are one object. A nullable term matches the empty word: reaching one ends a match. */
export type Term = Shape & { readonly id: number; readonly nullable: boolean };

export type Derivative = readonly [guard: Guard, rest: Term];

export class Sequences {
  readonly #terms = new Map<string, Term>();
  readonly #steps = new Map<Term, readonly Derivative[]>();
  readonly #matchable = new Map<Term, boolean>();
  readonly #empty: Term = this.#term("", true, { kind: "empty" });
  readonly #tick: Term = this.#term("1", false, { kind: "letter", guard: ALWAYS });

  /** `values` has the value of each constant expression among the bounds. */
  constructor(readonly guards: Guards, readonly values: readonly number[]) {}

  /** The derived operators are rewritten as IEEE 1800, F.3.4 defines them. */
  of(sequence: Sequence): Term {
    const anything = this.#repeat(this.#tick, 0, Infinity);
    switch (sequence.kind) {
      case "boolean":
        return this.letter(sequence.condition);
      case "delay":
        return this.#delay(sequence.left && this.of(sequence.left), sequence.range, this.of(sequence.right));
      case "repeat":
        return this.#repeat(this.of(sequence.body), ...this.#range(sequence.range));
      case "goto":
      case "nonconsecutive": {
        const wait = this.#repeat(this.letter(negation(sequence.condition)), 0, Infinity);
        const hits = this.#repeat(
          this.#then(wait, this.letter(sequence.condition)),
          ...this.#range(sequence.range),
        );
        return sequence.kind === "goto" ? hits : this.#then(hits, wait);
      }
      case "first_match":
        return this.#first([this.of(sequence.body)]);
    }
    const [left, right] = [this.of(sequence.left), this.of(sequence.right)];
    switch (sequence.kind) {
      case "or":
        return this.#pair("either", left, right);
      case "intersect":
        return this.#pair("both", left, right);
      case "throughout":
        return this.#pair("both", this.#repeat(left, 0, Infinity), right);
      case "within":
        return this.#pair("both", this.#then(anything, this.#then(left, anything)), right);
      case "and":
        return this.#pair(
          "either",
          this.#pair("both", this.#then(left, anything), right),
          this.#pair("both", left, this.#then(right, anything)),
        );
    }
  }

  letter(condition: Condition): Term {
    const guard = this.guards.of(condition);
    return this.#term(`${guard}`, false, { kind: "letter", guard });
  }

  /** `term ##1 1`. */
  oneLater(term: Term): Term {
    return this.#then(term, this.#tick);
  }

  steps(term: Term): readonly Derivative[] {
    let steps = this.#steps.get(term);
    if (!steps) {
      const merged = new Map<Term, Guard>();
      for (const [guard, rest] of this.#derive(term)) {
        if (guard !== NEVER) merged.set(rest, this.guards.or(merged.get(rest) ?? NEVER, guard));
      }
      this.#steps.set(term, steps = Array.from(merged, ([rest, guard]) => [guard, rest]));
    }
    return steps;
  }

  /** Whether a match can still come, however the Booleans turn out: whether a word of top letters matches. */
  canMatch(term: Term): boolean {
    const known = this.#matchable;
    if (known.has(term)) return known.get(term)!;
    const cameFrom = new Map<Term, Term | undefined>([[term, undefined]]);
    for (const current of cameFrom.keys()) {
      for (const [guard, rest] of this.steps(current)) {
        this.guards.spend(1);
        if (!this.guards.admitsTop(guard)) continue;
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
    const next = (from: Term) => this.steps(from).filter(([guard]) => this.guards.real(guard) !== NEVER);
    const reached = new Set(next(term).map(([, rest]) => rest));
    for (const current of reached) {
      if (current === term) return true;
      this.guards.spend(1);
      for (const [, rest] of next(current)) reached.add(rest);
    }
    return false;
  }

  #derive(term: Term): readonly Derivative[] {
    const { guards } = this;
    switch (term.kind) {
      case "empty":
        return [];
      case "letter":
        return [[term.guard, this.#empty]];
      case "either":
        return [...this.steps(term.left), ...this.steps(term.right)];
      case "then":
        return [
          ...this.steps(term.left).map(([guard, rest]): Derivative => [guard, this.#then(rest, term.right)]),
          ...(term.left.nullable ? this.steps(term.right) : []),
        ];
      case "fuse":
        return this.steps(term.left).flatMap(([guard, rest]): Derivative[] => [
          ...(rest === this.#empty ? [] : [[guard, this.#pair("fuse", rest, term.right)] as const]),
          ...(rest.nullable ? this.steps(term.right) : []).map((
            [also, after],
          ): Derivative => [guards.and(guard, also), after]),
        ]);
      case "both":
        return this.steps(term.left).flatMap(([guard, left]) =>
          this.steps(term.right).map((
            [also, right],
          ): Derivative => [guards.and(guard, also), this.#pair("both", left, right)])
        );
      case "repeat": {
        const more = this.#repeat(term.body, Math.max(term.min - 1, 0), term.max - 1);
        return this.steps(term.body).map(([guard, rest]) => [guard, this.#then(rest, more)]);
      }
      case "first": {
        // Only a real match ends the other threads. One that top would allow may yet not happen.
        const top = guards.of(false);
        const hoped = term.threads.flatMap((thread) => this.steps(thread));
        return [
          ...this.#together(term.threads).map(([guard, alive]): Derivative => [guard, this.#first(alive)]),
          ...hoped.map(([guard, rest]): Derivative => [guards.and(guard, top), rest]),
        ];
      }
    }
  }

  /** The subset construction: the real letters, split by which threads they leave alive. */
  #together(threads: readonly Term[]): (readonly [Guard, readonly Term[]])[] {
    const { guards } = this;
    let classes: (readonly [Guard, readonly Term[]])[] = [[guards.not(guards.of(false)), []]];
    for (const [guard, rest] of threads.flatMap((thread) => this.steps(thread))) {
      classes = classes.flatMap(([letters, alive]) => [
        [guards.and(letters, guard), [...alive, rest]] as const,
        [guards.and(letters, guards.not(guard)), alive] as const,
      ]).filter(([letters]) => letters !== NEVER);
    }
    return classes.filter(([, alive]) => alive.length > 0);
  }

  #range(range: Range): [number, number] {
    const value = (bound: Bound) => typeof bound === "number" ? bound : this.values[bound.expression];
    const [min, max] = [value(range.min), value(range.max)];
    if (min < 0 || max < min) {
      throw new Unbuildable(`[${min}:${max === Infinity ? "$" : max}] is not a range of cycles`);
    }
    return [min, max];
  }

  #delay(left: Term | undefined, range: Range, right: Term): Term {
    const [min, max] = this.#range(range);
    if (!left) return this.#then(this.#repeat(this.#tick, min, max), right);
    if (max === 0) return this.#pair("fuse", left, right);
    const later = this.#then(
      left,
      this.#then(this.#repeat(this.#tick, Math.max(min - 1, 0), max - 1), right),
    );
    return min > 0 ? later : this.#pair("either", this.#pair("fuse", left, right), later);
  }

  #then(left: Term, right: Term): Term {
    if (left === this.#empty || right === this.#empty) return left === this.#empty ? right : left;
    if (left.kind === "then") return this.#then(left.left, this.#then(left.right, right));
    return this.#pair("then", left, right);
  }

  #pair(kind: "then" | "fuse" | "either" | "both", left: Term, right: Term): Term {
    const nullable = kind === "either"
      ? left.nullable || right.nullable
      : kind !== "fuse" && left.nullable && right.nullable;
    return this.#term(`${kind} ${left.id} ${right.id}`, nullable, { kind, left, right });
  }

  #repeat(body: Term, least: number, max: number): Term {
    if (max === 0) return this.#empty;
    if (least === 1 && max === 1) return body;
    const min = body.nullable ? 0 : least;
    return this.#term(`repeat ${body.id} ${min} ${max}`, min === 0, { kind: "repeat", body, min, max });
  }

  #first(alive: readonly Term[]): Term {
    if (alive.some((thread) => thread.nullable)) return this.#empty;
    const threads = weakest([...new Set(alive)], includes).sort((a, b) => a.id - b.id);
    return this.#term(`first ${threads.map((thread) => thread.id)}`, false, { kind: "first", threads });
  }

  #term(key: string, nullable: boolean, shape: Shape): Term {
    let term = this.#terms.get(key);
    if (!term) {
      if (key.length > 1) this.guards.spend(20);
      this.#terms.set(key, term = { ...shape, nullable, id: this.#terms.size });
    }
    return term;
  }
}

/** Whether the term can go on for ever from where it stands. A cheap test that spares most terms a search. */
function unbounded(term: Term): boolean {
  switch (term.kind) {
    case "empty":
    case "letter":
      return false;
    case "repeat":
      return term.max === Infinity || unbounded(term.body);
    case "first":
      return term.threads.some(unbounded);
    default:
      return unbounded(term.left) || unbounded(term.right);
  }
}

/**
 * Whether every match of `narrow` is one of `wide`, as far as their shapes show. In `a ##[1:9] b` a later `a`
 * leaves a wider window than an earlier one, so only the latest needs a thread, not every subset of them.
 */
export function includes(wide: Term, narrow: Term): boolean {
  if (wide === narrow || (narrow.kind === "empty" && wide.nullable)) return true;
  if (wide.kind === "repeat" && narrow.kind === "repeat") {
    return wide.body === narrow.body && wide.min <= narrow.min && wide.max >= narrow.max;
  }
  if (!("left" in wide)) return false;
  const alike = "left" in narrow && wide.kind === narrow.kind;
  if (alike && includes(wide.left, narrow.left) && includes(wide.right, narrow.right)) return true;
  return wide.kind === "then" && wide.left.nullable && wide.right === narrow;
}

/** The alternatives that no other one makes needless. */
export function weakest<T>(alternatives: readonly T[], covers: (wide: T, narrow: T) => boolean): T[] {
  return alternatives.reduce<T[]>(
    (kept, next) =>
      kept.some((one) => covers(one, next)) ? kept : [...kept.filter((one) => !covers(next, one)), next],
    [],
  );
}
