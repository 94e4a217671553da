/** What one letter makes of an obligation. */
import type { Derivatives } from "./derivatives.ts";
import { ALWAYS, type Guard, type Guards, NEVER } from "./guards.ts";
import type { Obligation, Obligations } from "./obligations.ts";
import { includes, weakest } from "./terms.ts";
import { restricted, type Valuation, valuationKey } from "./values.ts";

/** An obligation with the values of the local variables that it reads. Equal threads are one object. */
export interface Thread {
  readonly id: number;
  readonly obligation: Obligation;
  readonly valuation: Valuation;
}

/** Threads of which one must succeed, in the order of their ids. The empty choice is a failure. */
export type Choice = readonly Thread[];

/** On the letters of `guard`, `choice` is owed from the next letter on. */
export interface Demand {
  readonly guard: Guard;
  readonly choice: Choice;
}

export function keyOf(choice: Choice): string {
  return choice.map((thread) => thread.id).join();
}

/** The threads as a choice, without those that another makes needless. */
export function choiceOf(threads: readonly Thread[]): Choice {
  const covers = (wide: Thread, narrow: Thread) =>
    wide.valuation.every((value, variable) => value === narrow.valuation[variable]) &&
    isWeaker(wide.obligation, narrow.obligation);
  return weakest(threads, covers).sort((a, b) => a.id - b.id);
}

/** Whether meeting `narrow` meets `wide` too. */
function isWeaker(wide: Obligation, narrow: Obligation): boolean {
  if ("guard" in wide && "guard" in narrow) {
    return wide.kind === narrow.kind && wide.guard === narrow.guard && isWeaker(wide.body, narrow.body);
  }
  if (wide.kind !== "some" || narrow.kind !== "some") return wide === narrow;
  return wide.then === narrow.then && wide.strong === narrow.strong && includes(wide.term, narrow.term);
}

function failure(guard: Guard): Demand[] {
  return [{ guard, choice: [] }];
}

export class Demands {
  readonly #guards: Guards;
  readonly #derivatives: Derivatives;
  readonly #threads = new Map<string, Thread>();
  readonly #known = new Map<Thread, readonly Demand[]>();

  /** With `goesOn`, an attempt keeps its other obligations when one of them fails. */
  constructor(readonly obligations: Obligations, readonly goesOn: boolean) {
    this.#guards = obligations.sequences.terms.guards;
    this.#derivatives = obligations.derivatives;
  }

  thread(obligation: Obligation, all: Valuation): Thread {
    const valuation = restricted(all, obligation.reads);
    const key = `${obligation.id} ${valuationKey(valuation)}`;
    if (!this.#threads.has(key)) this.#threads.set(key, { id: this.#threads.size, obligation, valuation });
    return this.#threads.get(key)!;
  }

  /** What the next letter leaves of a choice. */
  of(choice: Choice): readonly Demand[] {
    return choice.map(({ obligation, valuation }) => this.#of(obligation, valuation))
      .reduce((some, others) => this.#either(some, others));
  }

  /** The letters on which more than an antecedent is looked at. Only those can fail it. */
  checks(obligation: Obligation, valuation: Valuation): Guard {
    const guards = this.#guards;
    switch (obligation.kind) {
      case "true":
        return NEVER;
      case "and":
      case "or":
      case "until":
        return guards.or(this.checks(obligation.left, valuation), this.checks(obligation.right, valuation));
      case "accept":
        return guards.and(guards.not(obligation.guard), this.checks(obligation.body, valuation));
      case "reject":
        return guards.or(obligation.guard, this.checks(obligation.body, valuation));
    }
    if (obligation.kind !== "every" || obligation.strong) return ALWAYS;
    return this.#derivatives.of(obligation.term, valuation).filter(([, rest]) => rest.nullable).reduce(
      (sum, [guard, , after]) =>
        guards.or(sum, guards.and(guards.real(guard), this.checks(obligation.then, after))),
      NEVER,
    );
  }

  /** How an obligation that can stay pending for ever fares if it does. */
  endless(obligation: Obligation): "fails" | "holds" | undefined {
    if ("guard" in obligation) return this.endless(obligation.body);
    if (!("strong" in obligation) || ("term" in obligation && !this.#derivatives.loops(obligation.term))) {
      return;
    }
    return obligation.strong ? "fails" : "holds";
  }

  #of(obligation: Obligation, valuation: Valuation): readonly Demand[] {
    const thread = this.thread(obligation, valuation);
    if (!this.#known.has(thread)) this.#known.set(thread, this.#expand(obligation, thread.valuation));
    return this.#known.get(thread)!;
  }

  #later(obligation: Obligation, valuation: Valuation): Demand[] {
    return [{ guard: ALWAYS, choice: [this.thread(obligation, valuation)] }];
  }

  #expand(obligation: Obligation, valuation: Valuation): readonly Demand[] {
    if ("term" in obligation) return this.#afterMatches(obligation, valuation);
    if ("guard" in obligation) return this.#aborted(obligation, valuation);
    if (!("left" in obligation)) return obligation.kind === "true" ? [] : failure(ALWAYS);
    const [left, right] = [this.#of(obligation.left, valuation), this.#of(obligation.right, valuation)];
    switch (obligation.kind) {
      case "and":
        return this.#tidy([...left, ...right]);
      case "or":
        return this.#either(left, right);
      case "until":
        return this.#either(right, [...left, ...this.#later(obligation, valuation)]);
      case "release":
        return this.#tidy([...right, ...this.#either(left, this.#later(obligation, valuation))]);
    }
  }

  #afterMatches(
    obligation: Obligation & { kind: "some" | "every" },
    valuation: Valuation,
  ): readonly Demand[] {
    const guards = this.#guards;
    const branches = this.#derivatives.of(obligation.term, valuation).flatMap(([letters, rest, after]) => {
      const guard = guards.real(letters);
      if (guard === NEVER) return [];
      const owed = rest.nullable ? [this.#of(obligation.then, after)] : [];
      if (this.#derivatives.canMatch(rest)) {
        owed.push(this.#later(this.obligations.make({ ...obligation, term: rest }), after));
      }
      return owed.map((demands) => ({ guard, demands }));
    });
    if (obligation.kind === "every") {
      return this.#tidy(branches.flatMap(({ guard, demands }) => this.#either(failure(guard), demands)));
    }
    return branches.reduce<readonly Demand[]>(
      (sum, { guard, demands }) => this.#either(sum, [...failure(guards.not(guard)), ...demands]),
      failure(ALWAYS),
    );
  }

  /** Whatever is pending could still succeed and could still fail, so the abort alone decides it. */
  #aborted(abort: Obligation & { kind: "accept" | "reject" }, valuation: Valuation): readonly Demand[] {
    const guards = this.#guards;
    const wrapped = (thread: Thread) =>
      this.thread(this.obligations.make({ ...abort, body: thread.obligation }), thread.valuation);
    const otherwise = this.#of(abort.body, valuation).map(({ guard, choice }) => ({
      guard: guards.and(guard, guards.not(abort.guard)),
      choice: choiceOf(choice.map(wrapped)),
    }));
    return this.#tidy(abort.kind === "accept" ? otherwise : [...failure(abort.guard), ...otherwise]);
  }

  /** The disjunction of two conjunctions. */
  #either(some: readonly Demand[], others: readonly Demand[]): Demand[] {
    return this.#tidy(some.flatMap((one) =>
      others.flatMap((other) => {
        const guard = this.#guards.and(one.guard, other.guard);
        if (guard === NEVER) return [];
        this.#guards.spend(one.choice.length * other.choice.length);
        return { guard, choice: choiceOf([...one.choice, ...other.choice]) };
      })
    ));
  }

  /** Merges equal choices, and drops a choice on the letters where a part of it is owed anyway. */
  #tidy(demands: readonly Demand[]): Demand[] {
    const guards = this.#guards;
    const merged = new Map<string, Demand>();
    for (const { guard, choice } of demands) {
      const key = keyOf(choice);
      merged.set(key, { choice, guard: guards.or(merged.get(key)?.guard ?? NEVER, guard) });
    }
    const kept: Demand[] = [];
    for (const demand of [...merged.values()].sort((a, b) => a.choice.length - b.choice.length)) {
      let { guard } = demand;
      guards.spend(kept.length);
      for (const part of this.goesOn ? [] : kept) {
        if (part.choice.every((member) => demand.choice.includes(member))) {
          guard = guards.and(guard, guards.not(part.guard));
        }
      }
      if (guard !== NEVER) kept.push({ guard, choice: demand.choice });
    }
    return kept;
  }
}
