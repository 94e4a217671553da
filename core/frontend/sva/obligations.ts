/** Properties in negation normal form: what an attempt still owes, and what one letter makes of that. */
import { ALWAYS, type Guard, type Guards, NEVER } from "./guards.ts";
import { Unbuildable } from "./limits.ts";
import { includes, type Sequences, type Term, weakest } from "./sequences.ts";
import { negation, type Property } from "./syntax.ts";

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
  };

/** Equal obligations are one object. A strong one must be met in the end; a weak one may wait for ever. */
export type Obligation = Shape & { readonly id: number };

/** Obligations of which one must be met, in the order of their ids. The empty choice is a failure. */
export type Choice = readonly Obligation[];

/** On the letters of `guard`, `choice` is owed from the next letter on. */
export interface Demand {
  readonly guard: Guard;
  readonly choice: Choice;
}

const DUAL = {
  true: "false",
  false: "true",
  and: "or",
  or: "and",
  some: "every",
  every: "some",
  until: "release",
  release: "until",
} as const;

export function keyOf(choice: Choice): string {
  return choice.map((obligation) => obligation.id).join();
}

/** Whether meeting `narrow` meets `wide` too. */
function isWeaker(wide: Obligation, narrow: Obligation): boolean {
  if (wide.kind !== "some" || narrow.kind !== "some") return wide === narrow;
  return wide.then === narrow.then && wide.strong === narrow.strong && includes(wide.term, narrow.term);
}

export class Obligations {
  readonly #known = new Map<string, Obligation>();
  readonly #demands = new Map<Obligation, readonly Demand[]>();
  readonly #true: Obligation = this.#make({ kind: "true" });
  readonly #false: Obligation = this.#make({ kind: "false" });

  constructor(readonly guards: Guards, readonly sequences: Sequences) {}

  of(property: Property): Obligation {
    switch (property.kind) {
      case "sequence": {
        const term = this.sequences.of(property.sequence);
        if (term.nullable) {
          throw new Unbuildable("a sequence that can match no cycle at all is not a property");
        }
        return this.#make({ kind: "some", term: this.#matchable(term), then: this.#true, strong: false });
      }
      case "|->":
      case "|=>":
        return this.#implies(this.#antecedent(property), this.of(property.consequent));
      case "not":
        return this.not(this.of(property.body));
      case "s_eventually":
        return this.#make({ kind: "until", left: this.#true, right: this.of(property.body), strong: true });
      case "until":
        return this.#make({
          kind: "until",
          left: this.of(property.left),
          right: this.of(property.right),
          strong: false,
        });
      case "and":
      case "or":
        return this.#make({
          kind: property.kind,
          left: this.of(property.left),
          right: this.of(property.right),
        });
      case "if": {
        const left = this.#implies(this.sequences.letter(property.condition), this.of(property.then));
        if (!property.otherwise) return left;
        const right = this.#implies(
          this.sequences.letter(negation(property.condition)),
          this.of(property.otherwise),
        );
        return this.#make({ kind: "and", left, right });
      }
    }
  }

  /** The property holds, and not vacuously (IEEE 1800, 16.14.8): what a cover looks for. */
  witnessed(property: Property): Obligation {
    return this.#make({ kind: "and", left: this.of(property), right: this.#nonvacuous(property) });
  }

  not(obligation: Obligation): Obligation {
    switch (obligation.kind) {
      case "true":
      case "false":
        return this.#make({ kind: DUAL[obligation.kind] });
      case "some":
      case "every": {
        const { kind, term, then, strong } = obligation;
        return this.#make({ kind: DUAL[kind], term, then: this.not(then), strong: !strong });
      }
    }
    const sides = { left: this.not(obligation.left), right: this.not(obligation.right) };
    return "strong" in obligation
      ? this.#make({ kind: DUAL[obligation.kind], ...sides, strong: !obligation.strong })
      : this.#make({ kind: DUAL[obligation.kind], ...sides });
  }

  /** What the next letter leaves of a choice. */
  demands(choice: Choice): readonly Demand[] {
    return choice.map((obligation) => this.#demandsOf(obligation)).reduce((a, b) => this.#either(a, b));
  }

  /** The letters on which more than an antecedent is looked at. Only those can fail it. */
  checks(obligation: Obligation): Guard {
    const { guards } = this;
    if (obligation.kind === "and" || obligation.kind === "or") {
      return guards.or(this.checks(obligation.left), this.checks(obligation.right));
    }
    if (obligation.kind === "until") {
      return guards.or(this.checks(obligation.left), this.checks(obligation.right));
    }
    if (obligation.kind !== "every" || obligation.strong) return obligation === this.#true ? NEVER : ALWAYS;
    const matches = this.sequences.steps(obligation.term).filter(([, rest]) => rest.nullable)
      .reduce((sum, [guard]) => guards.or(sum, guards.real(guard)), NEVER);
    return guards.and(matches, this.checks(obligation.then));
  }

  /** How an obligation that can stay pending for ever fares if it does. */
  endless(obligation: Obligation): "fails" | "holds" | undefined {
    if (!("strong" in obligation) || ("term" in obligation && !this.sequences.loops(obligation.term))) return;
    return obligation.strong ? "fails" : "holds";
  }

  #antecedent(property: Property & { kind: "|->" | "|=>" }): Term {
    const term = this.sequences.of(property.antecedent);
    return this.#matchable(property.kind === "|->" ? term : this.sequences.oneLater(term));
  }

  #matchable(term: Term): Term {
    if (this.sequences.canMatch(term)) return term;
    throw new Unbuildable("a sequence in this property can never match, whatever its signals do");
  }

  #implies(term: Term, then: Obligation): Obligation {
    return this.#make({ kind: "every", term, then, strong: false });
  }

  #nonvacuous(property: Property): Obligation {
    const after = (term: Term, then: Property) =>
      this.#make({ kind: "some", term, then: this.#nonvacuous(then), strong: true });
    switch (property.kind) {
      case "sequence":
        return this.#true;
      case "not":
        return this.#nonvacuous(property.body);
      case "|->":
      case "|=>":
        return after(this.#antecedent(property), property.consequent);
      case "if": {
        const { condition, then, otherwise } = property;
        const right = otherwise ? after(this.sequences.letter(negation(condition)), otherwise) : this.#false;
        return this.#make({ kind: "or", left: after(this.sequences.letter(condition), then), right });
      }
    }
    const parts = ("body" in property ? [property.body] : [property.left, property.right])
      .map((part) => this.#nonvacuous(part));
    if (parts.includes(this.#true)) return this.#true;
    if (property.kind === "and" || property.kind === "or") {
      return this.#make({ kind: "or", left: parts[0], right: parts[1] });
    }
    throw new Unbuildable(`a cover of an implication under "${property.kind}" is not supported`);
  }

  #demandsOf(obligation: Obligation): readonly Demand[] {
    let demands = this.#demands.get(obligation);
    if (!demands) this.#demands.set(obligation, demands = this.#expand(obligation));
    return demands;
  }

  #expand(obligation: Obligation): readonly Demand[] {
    const { guards } = this;
    const failure = (guard: Guard): Demand[] => [{ guard, choice: [] }];
    const later = (next: Obligation): Demand[] => [{ guard: ALWAYS, choice: [next] }];
    switch (obligation.kind) {
      case "true":
        return [];
      case "false":
        return failure(ALWAYS);
      case "some":
      case "every": {
        const branches = this.sequences.steps(obligation.term).flatMap(([letters, rest]) => {
          const guard = guards.real(letters);
          const owed = rest.nullable ? [this.#demandsOf(obligation.then)] : [];
          if (this.sequences.canMatch(rest)) owed.push(later(this.#make({ ...obligation, term: rest })));
          return guard === NEVER ? [] : owed.map((demands) => ({ guard, demands }));
        });
        if (obligation.kind === "every") {
          return this.#tidy(branches.flatMap(({ guard, demands }) => this.#either(failure(guard), demands)));
        }
        return branches.reduce<readonly Demand[]>(
          (sum, { guard, demands }) => this.#either(sum, [...failure(guards.not(guard)), ...demands]),
          failure(ALWAYS),
        );
      }
    }
    const [left, right] = [this.#demandsOf(obligation.left), this.#demandsOf(obligation.right)];
    switch (obligation.kind) {
      case "and":
        return this.#tidy([...left, ...right]);
      case "or":
        return this.#either(left, right);
      case "until":
        return this.#either(right, [...left, ...later(obligation)]);
      case "release":
        return this.#tidy([...right, ...this.#either(left, later(obligation))]);
    }
  }

  /** The disjunction of two conjunctions. */
  #either(some: readonly Demand[], others: readonly Demand[]): Demand[] {
    return this.#tidy(some.flatMap((one) =>
      others.flatMap((other) => {
        const guard = this.guards.and(one.guard, other.guard);
        if (guard === NEVER) return [];
        this.guards.spend(one.choice.length * other.choice.length);
        return {
          guard,
          choice: weakest([...one.choice, ...other.choice], isWeaker).sort((a, b) => a.id - b.id),
        };
      })
    ));
  }

  /** Merges equal choices, and drops a choice on the letters where a part of it is owed anyway. */
  #tidy(demands: readonly Demand[]): Demand[] {
    const { guards } = this;
    const merged = new Map<string, Demand>();
    for (const { guard, choice } of demands) {
      const key = keyOf(choice);
      merged.set(key, { choice, guard: guards.or(merged.get(key)?.guard ?? NEVER, guard) });
    }
    const kept: Demand[] = [];
    for (const demand of [...merged.values()].sort((a, b) => a.choice.length - b.choice.length)) {
      let { guard } = demand;
      guards.spend(kept.length);
      for (const part of kept) {
        if (part.choice.every((member) => demand.choice.includes(member))) {
          guard = guards.and(guard, guards.not(part.guard));
        }
      }
      if (guard !== NEVER) kept.push({ guard, choice: demand.choice });
    }
    return kept;
  }

  #make(shape: Shape): Obligation {
    const parts = "term" in shape
      ? [shape.term, shape.then]
      : "left" in shape
      ? [shape.left, shape.right]
      : [];
    const key = `${shape.kind} ${parts.map((part) => part.id)} ${"strong" in shape && shape.strong}`;
    if (!this.#known.has(key)) this.#known.set(key, { ...shape, id: this.#known.size });
    return this.#known.get(key)!;
  }
}
