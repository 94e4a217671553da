/** Proves some goals out of many, and lets later proofs assume them. Runs must be checked from step 0 on. */
import { listed } from "../files/listed.ts";
import type { Purpose } from "./candidates.ts";
import type { CheckContext } from "./context.ts";
import type { Finder, Goal, ReplayedWitness } from "./goals.ts";
import { inductiveStep, stepConstraints } from "./induction.ts";
import type { Lemma, Proof } from "./property_table.ts";
import { search } from "./search.ts";

/** The context in which the lemmas hold in every step. No run from an initial state is lost by that. */
export function assuming(context: CheckContext, lemmas: readonly Lemma[]): CheckContext {
  const { model: { terms: t }, constraints } = context;
  const added = lemmas.map(({ goals }) => ({
    name: `the lemma ${listed(goals.map(({ property }) => property.name), 3)}`,
    holds: t.not(t.any(goals.map(({ target }) => target))),
  }));
  return {
    ...context,
    constraints: [...constraints, ...added.filter(({ holds }) => holds !== t.true)],
    lemmas: [...context.lemmas ?? [], ...lemmas],
  };
}

/** A proof that was found in a context, with the lemmas that the context assumes. */
export function withLemmas({ lemmas }: CheckContext, proof: Proof): Proof {
  return lemmas ? { ...proof, lemmas } : proof;
}

export interface SubsetSearch {
  /** The largest k to try. */
  readonly depth: number;
  readonly purpose: Purpose;
  /** Called with each counterexample to the inductive step. The goals that it meets are dropped. */
  onCounterexample?(counterexample: ReplayedWitness): void;
}

/**
 * The largest subset of the goals that k-induction proves together, base case included (the Houdini algorithm).
 * Gives nothing if that subset is empty, or if the solvers give up.
 */
export async function inductiveSubset(
  context: CheckContext,
  goals: readonly Goal[],
  { depth, purpose, onCounterexample }: SubsetSearch,
): Promise<Lemma | undefined> {
  for (let kept = goals; kept.length > 0;) {
    const { holds, inductionCounterexample } = await inductiveStep(context, kept, depth, purpose);
    if (inductionCounterexample) {
      onCounterexample?.(inductionCounterexample);
      kept = kept.filter((goal) => !inductionCounterexample.goals.includes(goal));
      continue;
    }
    if (!holds) return undefined;
    const { k } = holds;
    // A step that leaves out step 0 needs one step more of the base case.
    const baseSteps = k + stepConstraints(context, kept).length - context.constraints.length;
    const { failing, by } = await baseCase(context, kept, baseSteps, purpose);
    if (failing.length > 0) kept = kept.filter((goal) => !failing.includes(goal));
    else if (!by) return undefined;
    else {
      const proof = { method: `${k}-induction`, by: [holds.by, ...by], k, baseSteps };
      return { goals: kept, proof: withLemmas(context, proof) };
    }
  }
}

/** The goals that are met before step `depth`. `by` is given if the others are known not to be. */
async function baseCase(
  context: CheckContext,
  goals: readonly Goal[],
  depth: number,
  { name, half, ...purpose }: Purpose,
): Promise<{ failing: readonly Goal[]; by?: readonly Finder[] }> {
  const by = new Set<Finder>();
  const { witnesses, cleared } = await search(context, goals, {
    purpose: { ...purpose, name: `${name}, base case`, half: half && "base case" },
    depth,
    each: true,
    anyLength: true,
    onBound: (_steps, _open, finder) => void by.add(finder),
  });
  return { failing: witnesses.flatMap(({ goals }) => goals), by: cleared >= depth ? [...by] : undefined };
}
