import { coneOf } from "../model/terms/cone.ts";
import type { Purpose } from "./candidates.ts";
import { searchWithEngineLines } from "./bounded.ts";
import type { CheckContext } from "./context.ts";
import { type Constraint, type Goal, type ReplayedWitness, termsOf } from "./goals.ts";
import type { Proof } from "./property_table.ts";
import type { Finder } from "./goals.ts";
import { confirm } from "./replay.ts";
import type { Found } from "./search.ts";
import { firstAnswer } from "./concurrency.ts";

/** How the inductive step ended: it holds for this `k`, or it has a counterexample from an arbitrary state. */
export interface InductionOutcome {
  readonly holds?: { readonly k: number; readonly by: Finder };
  readonly inductionCounterexample?: ReplayedWitness;
}

export type KInduction = { readonly proof: Proof } | { readonly base: Found };

/** The constraints of an inductive step. If the design reads `$initstate`, they keep it low, as SBY does. */
export function stepConstraints(
  { model: { terms: t }, constraints }: CheckContext,
  goals: readonly Goal[],
): readonly Constraint[] {
  const { registers } = coneOf([...termsOf(constraints), ...goals.map(({ target }) => target)]);
  return registers.includes(t.first)
    ? [...constraints, { name: "that this is not step 0", holds: t.not(t.first) }]
    : constraints;
}

export async function inductiveStep(
  context: CheckContext,
  goals: readonly Goal[],
  depth: number,
  purpose: Purpose,
): Promise<InductionOutcome> {
  const { model, portfolio, signal } = context;
  const constraints = stepConstraints(context, goals);
  const problem = {
    system: model,
    constraints: termsOf(constraints),
    targets: goals.map(({ target }) => target),
  };
  for await (const answer of portfolio.ask({ kind: "induction", ...problem, depth }, purpose, signal)) {
    if (answer.kind !== "proof" && answer.kind !== "witness") continue;
    context.journal.winners.set(purpose.name, answer.by.name);
    if (answer.kind === "proof") return { holds: { k: answer.k ?? depth, by: answer.by } };
    // Every solver sees the same model, so a run that the simulator confirms refutes the step for all of them.
    return {
      inductionCounterexample: confirm(
        { ...answer, claimed: goals, from: depth, anyState: true },
        constraints,
        goals,
      ),
    };
  }
  return {};
}

/** Runs base case and step side by side. Once the step holds for some k, only k steps of the base case matter. */
export async function kInduction(
  context: CheckContext,
  goals: readonly Goal[],
  onStepFailed?: (counterexample?: ReplayedWitness) => void,
): Promise<KInduction> {
  const { job: { task: { options: { skip: from, depth } } }, portfolio: { selection }, table } = context;
  const offered = (half: string) =>
    selection.lines.some((line) => line.method !== "none" && (line.half ?? half) === half);
  const each = selection.lines.some(({ keepGoing }) => keepGoing);
  const startsLater = stepConstraints(context, goals).length - context.constraints.length;
  let [base, step]: [Found, InductionOutcome] = [{ witnesses: [], cleared: table.bound(goals, from) }, {}];
  const needed = () => step.holds ? Math.max(step.holds.k + startsLater, from > 0 ? depth : 0) : Infinity;
  const enough = () => offered("base case") && base.cleared >= needed() && !table.anyFails(goals);

  async function runBase(asking: CheckContext, upTo: number): Promise<true | undefined> {
    const onBound = (steps: number) => {
      base = { ...base, cleared: steps };
      return enough();
    };
    base = await searchWithEngineLines(
      asking,
      goals,
      { from: base.cleared, depth: upTo, each, onBound },
      "base case",
    );
    return enough() || base.witnesses.length > 0 || base.unwitnessed ? true : undefined;
  }
  async function runStep(signal: AbortSignal): Promise<true | undefined> {
    step = await inductiveStep({ ...context, signal }, goals, depth, {
      name: "induction",
      role: "main",
      half: "induction",
    });
    if (!step.holds) onStepFailed?.(step.inductionCounterexample);
    return enough() || undefined;
  }
  const decided = await firstAnswer(context.signal, [
    ...(offered("base case") ? [(signal: AbortSignal) => runBase({ ...context, signal }, depth)] : []),
    ...(offered("induction") ? [runStep] : []),
  ]);
  // If the induction step excludes step 0, as it does with `$initstate`, the base case needs one step more
  // than SBY checks.
  if (!decided && offered("base case") && base.cleared === depth && needed() === depth + 1) {
    await runBase(context, needed());
  }

  if (!step.holds || !enough()) return { base };
  const { k, by } = step.holds;
  return { proof: { method: `${k}-induction`, by: [by, ...table.searchers], k, baseSteps: needed() } };
}
