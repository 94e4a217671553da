import type { Property } from "../model/model.ts";
import type { Term } from "../model/terms/term.ts";
import type { PropertyResult, TraceResult } from "../result/result.ts";
import { EngineError } from "./engine_error.ts";
import type { Goal, ReplayedWitness } from "./goals.ts";
import type { Finder } from "./goals.ts";

/** A run that is to be written as a trace. */
export interface PendingTrace extends ReplayedWitness {
  readonly kind: TraceResult["kind"];
  readonly notes?: readonly string[];
  /** True from the first step of a lasso's loop on. */
  readonly inLoop?: Term;
}

/** Why some goals can never be met, in enough detail for another solver to check it. */
export type Proof =
  & {
    readonly method: string;
    readonly by: readonly Finder[];
    /** What it assumes in every step. Each was proved before it. */
    readonly lemmas?: readonly Lemma[];
  }
  & ({ readonly k: number; readonly baseSteps: number } | { readonly invariant?: Term });

/** Goals that have been proved. They need not be properties of the task. */
export interface Lemma {
  readonly goals: readonly Goal[];
  readonly proof: Proof;
}

/** An inductive invariant that a proof assumes, and the solvers that proved it. */
export interface Invariant {
  readonly invariant: Term;
  readonly by: readonly Finder[];
}

/** A proof of some of the task's properties. */
export interface ProvedGoals extends Lemma {
  /** What the proof and all of its lemmas assume. */
  readonly lemma?: Invariant;
}

/**
 * What is known so far about each property. A task that is stopped early reports the table's current state.
 */
export class PropertyTable {
  readonly traces: PendingTrace[] = [];
  readonly proofs: ProvedGoals[] = [];
  /** The solvers that searched the steps that `checked` gives. */
  readonly searchers: Set<Finder> = new Set();
  readonly #results = new Map<Property, PropertyResult>();

  constructor(properties: readonly Property[], private readonly announce?: (result: PropertyResult) => void) {
    for (const property of properties) {
      const { name, path, source, kind } = property;
      const result: PropertyResult = {
        name,
        kind: kind as PropertyResult["kind"],
        status: "UNKNOWN",
        source,
        replayed: false,
        certified: false,
        path: [...path],
        statement: property.statement,
      };
      this.#results.set(property, result);
      announce?.(result);
    }
  }

  get results(): ReadonlyMap<Property, PropertyResult> {
    return this.#results;
  }

  set(property: Property, known: Partial<PropertyResult>): void {
    const before = this.#results.get(property)!;
    const after = { ...before, ...known };
    this.#results.set(property, after);
    if (after.status !== before.status || after.checked?.to !== before.checked?.to) this.announce?.(after);
  }

  /** Records that no run meets these goals in the steps `from` to `steps - 1`. */
  cleared(goals: readonly Goal[], from: number, steps: number, engine?: string): void {
    for (const goal of goals) {
      if (steps <= this.bound([goal], from)) continue;
      this.set(goal.property, { checked: { from, to: steps - 1 }, engine });
    }
  }

  /** The first step, from `from` on, in which one of the goals is not known to be clear. */
  bound(goals: readonly Goal[], from: number): number {
    const ends = goals.map(({ property }) => (this.#results.get(property)!.checked?.to ?? -1) + 1);
    return Math.max(from, ends.reduce((least, end) => Math.min(least, end), ends[0] ?? 0));
  }

  proved(goals: readonly Goal[], proof: Proof): void {
    // Two solvers that race can disagree, and the witness has been replayed.
    const failed = goals.find((goal) => this.anyFails([goal]));
    if (failed) {
      throw new EngineError(`${proof.by[0]?.name} reports a proof of ${failed.property.name}, which fails`);
    }
    this.proofs.push({ goals, proof });
    const known = {
      status: "PASS",
      method: proof.method,
      engine: proof.by[0]?.name,
      checked: undefined,
    } as const;
    for (const { property } of goals) this.set(property, known);
  }

  /** Records a failure or a reached cover, for those of its goals that were still open. */
  met(confirmed: ReplayedWitness, inLoop?: Term): void {
    const cover = confirmed.goals[0].property.kind === "cover";
    this.traces.push({ ...confirmed, kind: cover ? "cover" : "counterexample", inLoop });
    const { step, replayed, cached } = confirmed;
    for (const { property } of confirmed.goals) {
      if (this.#results.get(property)!.status !== "UNKNOWN") continue;
      const sampledStep = property.clocked && step > 0 && !inLoop ? step - 1 : undefined;
      const known = { step, sampledStep, replayed, cached, engine: confirmed.by.name, checked: undefined };
      this.set(property, { status: cover ? "PASS" : "FAIL", ...known });
    }
  }

  /** As `met`, but throws if a solver has claimed a proof that one of the goals is never met. */
  refuted(confirmed: ReplayedWitness): void {
    const proved = confirmed.goals.map(({ property }) => this.#results.get(property)!).find(({ method }) =>
      method
    );
    if (!proved) return this.met(confirmed);
    throw new EngineError(
      `${proved.engine} reports a proof of ${proved.name}, but ${confirmed.by.name} breaks it in step ${confirmed.step}`,
    );
  }

  /** Takes over all that another table for the same properties knows. */
  adopt(other: PropertyTable): void {
    for (const [property, result] of other.results) this.set(property, result);
    this.traces.push(...other.traces);
    this.proofs.push(...other.proofs);
    for (const searcher of other.searchers) this.searchers.add(searcher);
  }

  anyFails(goals: readonly Goal[]): boolean {
    return goals.some(({ property }) => this.#results.get(property)!.status === "FAIL");
  }

  /** The goals that have neither been met nor settled. */
  open(goals: readonly Goal[]): Goal[] {
    return goals.filter(({ property }) => this.#results.get(property)!.status === "UNKNOWN");
  }
}
