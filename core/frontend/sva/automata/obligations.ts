/** Properties in negation normal form: what an attempt owes. */
import type { Derivatives } from "./derivatives.ts";
import type { Guard } from "./guards.ts";
import type { Sequences } from "./sequences.ts";
import { type Clock, leadingClocks, negation, type Property, type PropertyOf } from "../syntax/syntax.ts";
import type { Term } from "./terms.ts";
import type { Variables } from "./values.ts";

type Shape =
  | { readonly kind: "true" | "false" }
  | { readonly kind: "and" | "or"; readonly left: Obligation; readonly right: Obligation }
  /** `then` holds from the end of some match of the term, or from the end of every match. */
  | {
    readonly kind: "some" | "every";
    readonly term: Term;
    readonly then: Obligation;
    readonly strong: boolean;
  }
  | {
    readonly kind: "until" | "release";
    readonly left: Obligation;
    readonly right: Obligation;
    readonly strong: boolean;
  }
  /** A letter of `guard` ends whatever is left of `body`, as a success or as a failure. */
  | { readonly kind: "accept" | "reject"; readonly guard: Guard; readonly body: Obligation };

/**
 * Equal obligations are one object. A strong one must be met in the end; a weak one may wait for ever. `reads` are
 * the local variables whose values it needs.
 */
export type Obligation = Shape & { readonly id: number; readonly reads: Variables };

const DUAL = {
  true: "false",
  false: "true",
  and: "or",
  or: "and",
  some: "every",
  every: "some",
  until: "release",
  release: "until",
  accept: "reject",
  reject: "accept",
} as const;

export class Obligations {
  readonly #known = new Map<string, Obligation>();
  readonly #negations = new Map<Obligation, Obligation>();
  readonly true: Obligation = this.make({ kind: "true" });
  readonly false: Obligation = this.make({ kind: "false" });
  /** What the property has that IEEE 1800, 16.12.22 forbids, although Annex F gives it a meaning. */
  degeneracy?: string;

  constructor(readonly sequences: Sequences, readonly derivatives: Derivatives) {}

  of(property: Property): Obligation {
    switch (property.kind) {
      case "sequence":
      case "weak":
      case "strong": {
        const term = this.#matchable(this.sequences.of(property.sequence));
        if (term.nullable) this.degeneracy ??= "can match no cycle at all, which does not count as a success";
        return this.some(term, this.true, property.kind === "strong");
      }
      case "|->":
      case "|=>":
        return this.every(this.antecedent(property), this.of(property.consequent));
      case "#-#":
      case "#=#":
        return this.some(this.antecedent(property), this.of(property.consequent));
      case "not":
        return this.not(this.of(property.body));
      case "and":
      case "or":
        return this.make({
          kind: property.kind,
          left: this.of(property.left),
          right: this.of(property.right),
        });
      case "implies":
        return this.or(this.not(this.of(property.left)), this.of(property.right));
      case "iff": {
        const [left, right] = [this.of(property.left), this.of(property.right)];
        return this.and(this.or(this.not(left), right), this.or(this.not(right), left));
      }
      case "always":
      case "s_always":
        return this.every(this.#window(property), this.of(property.body), property.kind === "s_always");
      case "eventually":
      case "s_eventually":
        return this.some(this.#window(property), this.of(property.body), property.kind === "s_eventually");
      case "until":
      case "s_until":
      case "until_with":
      case "s_until_with": {
        const [left, right] = [this.of(property.left), this.of(property.right)];
        const end = property.kind.endsWith("_with") ? this.and(left, right) : right;
        return this.until(left, end, property.clock, property.kind.startsWith("s_"));
      }
      case "if": {
        const { clock, condition, then, otherwise } = property;
        const left = this.every(this.sequences.atTick(clock, condition), this.of(then));
        if (!otherwise) return left;
        return this.and(
          left,
          this.every(this.sequences.atTick(clock, negation(condition)), this.of(otherwise)),
        );
      }
      default: {
        const kind = property.kind.endsWith("accept_on") ? "accept" : "reject";
        return this.make({ kind, guard: this.abortCondition(property), body: this.of(property.body) });
      }
    }
  }

  and(left: Obligation, right: Obligation): Obligation {
    return this.make({ kind: "and", left, right });
  }

  or(left: Obligation, right: Obligation): Obligation {
    return this.make({ kind: "or", left, right });
  }

  some(term: Term, then: Obligation, strong = true): Obligation {
    return this.make({ kind: "some", term, then, strong });
  }

  every(term: Term, then: Obligation, strong = false): Obligation {
    return this.make({ kind: "every", term, then, strong });
  }

  /** Both sides are looked at on the ticks of the clock only. */
  until(left: Obligation, right: Obligation, clock: Clock, strong: boolean): Obligation {
    if (!this.sequences.ticks) return this.make({ kind: "until", left, right, strong });
    const tick = this.sequences.terms.letter(this.sequences.tick(clock));
    return this.make({ kind: "until", left: this.every(tick, left), right: this.some(tick, right), strong });
  }

  not(obligation: Obligation): Obligation {
    if (!this.#negations.has(obligation)) this.#negations.set(obligation, this.make(this.#dual(obligation)));
    return this.#negations.get(obligation)!;
  }

  /** The term at whose end the consequent starts. */
  antecedent({ kind, antecedent, consequent }: PropertyOf<"|->" | "|=>" | "#-#" | "#=#">): Term {
    const term = this.sequences.of(antecedent);
    return this.#matchable(kind[1] === "-" ? term : this.sequences.oneLater(term, leadingClocks(consequent)));
  }

  abortCondition(
    { kind, condition, clock }: PropertyOf<"accept_on" | "reject_on" | "sync_accept_on" | "sync_reject_on">,
  ): Guard {
    const { guards } = this.sequences.terms;
    const holds = guards.of(condition);
    return guards.real(kind.startsWith("sync_") ? guards.and(holds, this.sequences.tick(clock)) : holds);
  }

  make(shape: Shape): Obligation {
    const key = `${shape.kind} ${partsOf(shape)} ${"strong" in shape && shape.strong}`;
    if (!this.#known.has(key)) {
      this.#known.set(key, { ...shape, id: this.#known.size, reads: readsOf(shape) });
    }
    return this.#known.get(key)!;
  }

  #dual(obligation: Obligation): Shape {
    if ("term" in obligation) {
      const { kind, term, then, strong } = obligation;
      return { kind: DUAL[kind], term, then: this.not(then), strong: !strong };
    }
    if ("guard" in obligation) {
      return { kind: DUAL[obligation.kind], guard: obligation.guard, body: this.not(obligation.body) };
    }
    if (!("left" in obligation)) return { kind: DUAL[obligation.kind] };
    const sides = { left: this.not(obligation.left), right: this.not(obligation.right) };
    return "strong" in obligation
      ? { kind: DUAL[obligation.kind], ...sides, strong: !obligation.strong }
      : { kind: DUAL[obligation.kind], ...sides };
  }

  /** The term that ends at each tick in the range. */
  #window({ range, clock }: PropertyOf<"always" | "s_always" | "eventually" | "s_eventually">): Term {
    const [min, max] = this.sequences.range(range);
    // An empty match counts for nothing here, and allowing it saves a state.
    return this.sequences.terms.repeat(this.sequences.atTick(clock), min === 0 ? 0 : min + 1, max + 1);
  }

  #matchable(term: Term): Term {
    if (!this.derivatives.canMatch(term)) this.degeneracy ??= "can never match, whatever its signals do";
    return term;
  }
}

function partsOf(shape: Shape): number[] {
  if ("term" in shape) return [shape.term.id, shape.then.id];
  if ("guard" in shape) return [shape.guard, shape.body.id];
  return "left" in shape ? [shape.left.id, shape.right.id] : [];
}

function readsOf(shape: Shape): Variables {
  if ("term" in shape) return shape.term.reads | (shape.then.reads & ~shape.term.mustWrite);
  if ("guard" in shape) return shape.body.reads;
  return "left" in shape ? shape.left.reads | shape.right.reads : 0n;
}
