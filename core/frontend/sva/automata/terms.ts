/** What remains to be matched of a sequence, in the few operators to which all others reduce. */
import { ALWAYS, type Guard, type Guards } from "./guards.ts";
import type { Condition } from "../syntax/syntax.ts";
import type { Values, Variables } from "./values.ts";

type Pairing = "then" | "fuse" | "either" | "both";

type Shape =
  | { readonly kind: "empty" }
  /** The condition is one that reads local variables. Any other is a part of the guard. */
  | { readonly kind: "letter"; readonly guard: Guard; readonly condition?: Exclude<Condition, boolean> }
  /** Any one letter, on which a local variable is assigned. */
  | { readonly kind: "assign"; readonly assignment: number }
  | { readonly kind: Pairing; readonly left: Term; readonly right: Term }
  | { readonly kind: "repeat"; readonly body: Term; readonly min: number; readonly max: number }
  | { readonly kind: "first"; readonly threads: readonly Term[] };

/** How a term uses local variables. */
interface Flow {
  /** Those that it may read before it assigns them. */
  readonly reads: Variables;
  readonly mayWrite: Variables;
  readonly mustWrite: Variables;
}

/** Equal terms are one object. A nullable term matches the empty word: reaching one ends a match. */
export type Term = Shape & Flow & { readonly id: number; readonly nullable: boolean };

const NO_FLOW: Flow = { reads: 0n, mayWrite: 0n, mustWrite: 0n };

export class Terms {
  readonly #known = new Map<string, Term>();
  readonly empty: Term;
  readonly anyLetter: Term;

  constructor(readonly guards: Guards, readonly values: Values) {
    this.empty = this.#make("", true, { kind: "empty" });
    this.anyLetter = this.letter(ALWAYS);
  }

  /** One letter that meets both the guard and the condition. */
  letter(also: Guard, condition: Condition = true): Term {
    const { guards, values } = this;
    const reads = typeof condition === "boolean" ? 0n : values.reads(values.operands.atoms[condition.atom]);
    if (typeof condition === "boolean" || reads === 0n) {
      const guard = guards.and(also, guards.of(condition));
      return this.#make(`${guard}`, false, { kind: "letter", guard });
    }
    const key = `${also} ${condition.atom} ${condition.negated}`;
    return this.#make(key, false, { kind: "letter", guard: also, condition }, { ...NO_FLOW, reads });
  }

  assign(assignment: number): Term {
    const { values } = this;
    const [reads, writes] = [
      values.reads(values.operands.assignments[assignment]),
      values.writes(assignment),
    ];
    const flow = { reads, mayWrite: writes, mustWrite: writes };
    return this.#make(`assign ${assignment}`, false, { kind: "assign", assignment }, flow);
  }

  then(left: Term, right: Term): Term {
    if (left === this.empty || right === this.empty) return left === this.empty ? right : left;
    if (left.kind === "then") return this.then(left.left, this.then(left.right, right));
    return this.pair("then", left, right);
  }

  pair(kind: Pairing, left: Term, right: Term): Term {
    const nullable = kind === "either"
      ? left.nullable || right.nullable
      : kind !== "fuse" && left.nullable && right.nullable;
    return this.#make(`${kind} ${left.id} ${right.id}`, nullable, { kind, left, right }, {
      reads: left.reads | (kind === "then" || kind === "fuse" ? right.reads & ~left.mustWrite : right.reads),
      mayWrite: left.mayWrite | right.mayWrite,
      mustWrite: kind === "either" ? left.mustWrite & right.mustWrite : left.mustWrite | right.mustWrite,
    });
  }

  repeat(body: Term, least: number, max: number): Term {
    if (max === 0) return this.empty;
    if (least === 1 && max === 1) return body;
    const min = body.nullable ? 0 : least;
    const flow = { reads: body.reads, mayWrite: body.mayWrite, mustWrite: min > 0 ? body.mustWrite : 0n };
    return this.#make(`repeat ${body.id} ${min} ${max}`, min === 0, { kind: "repeat", body, min, max }, flow);
  }

  /** The earliest match of any of the threads, none of which assigns a local variable. */
  first(alive: readonly Term[]): Term {
    if (alive.some((thread) => thread.nullable)) return this.empty;
    const threads = weakest([...new Set(alive)], includes).sort((a, b) => a.id - b.id);
    const flow = { ...NO_FLOW, reads: threads.reduce((set, thread) => set | thread.reads, 0n) };
    return this.#make(`first ${threads.map((thread) => thread.id)}`, false, { kind: "first", threads }, flow);
  }

  withoutAssignments(term: Term): Term {
    if (term.kind === "assign") return this.anyLetter;
    if (term.mayWrite === 0n) return term;
    if (term.kind === "repeat") return this.repeat(this.withoutAssignments(term.body), term.min, term.max);
    if (!("left" in term)) return term;
    return this.pair(term.kind, this.withoutAssignments(term.left), this.withoutAssignments(term.right));
  }

  #make(key: string, nullable: boolean, shape: Shape, flow: Flow = NO_FLOW): Term {
    let term = this.#known.get(key);
    if (!term) {
      this.guards.spend(20);
      this.#known.set(key, term = { ...shape, ...flow, nullable, id: this.#known.size });
    }
    return term;
  }
}

/** Whether the term can go on for ever from where it stands. A cheap test that spares most terms a search. */
export function unbounded(term: Term): boolean {
  if (term.kind === "repeat") return term.max === Infinity || unbounded(term.body);
  if (term.kind === "first") return term.threads.some(unbounded);
  return "left" in term && (unbounded(term.left) || unbounded(term.right));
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
