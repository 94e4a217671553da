/**
 * Looks for helper invariants with which the assertions are inductive. Simulation only proposes candidates. A set
 * of them counts once the solvers have proved the base case and the inductive step of it and the assertions together.
 */
import { inSlices, type Slices } from "../../job/slices.ts";
import type { Property } from "../../model/model.ts";
import { type Cone, coneOf } from "../../model/terms/cone.ts";
import type { CheckContext } from "../context.ts";
import { type Finder, type Goal, type ReplayedWitness, termsOf } from "../goals.ts";
import { inductiveStep, stepConstraints } from "../induction.ts";
import type { Lemma } from "../property_table.ts";
import { search } from "../search.ts";
import { type Candidate, Candidates } from "./candidates.ts";
import { clauseText } from "./formula.ts";
import { Miner } from "./miner.ts";
import { Layout, rowsOf } from "./rows.ts";
import { Samples } from "./samples.ts";
import { type Scope, scopesOf } from "./scopes.ts";
import { constantsOf, templatesOf } from "./templates.ts";

export const PURPOSE = { name: "helper invariants", role: "auxiliary" } as const;

export interface Strengthening {
  readonly invariants: readonly Candidate[];
  /** The proof of the assertions and the invariants together. */
  readonly lemma: Lemma;
}

/** Why an attempt at a proof failed: a run from any state, or from an initial one. */
interface Refutation {
  readonly run: ReplayedWitness;
  readonly anyState: boolean;
}

/** Yields the first set of invariants that proves the goals, and then each smaller one. */
export async function* strengthenings(
  context: CheckContext,
  goals: readonly Goal[],
  failing: readonly Goal[],
): AsyncGenerator<Strengthening> {
  const cone = coneOf([
    ...[...failing, ...goals].map(({ target }) => target),
    ...termsOf(context.constraints),
  ]);
  const { modules, design } = scopesOf(context.model, cone);
  // Yosys's own reader takes no hierarchical names, so they are the last resort.
  for (
    const scopes of [modules, ...design ? [[...modules, design]] : []].filter(({ length }) => length > 0)
  ) {
    const { samples, candidates } = await inSlices(prepare(context, goals, cone, scopes), context.signal);
    for (let chosen; (chosen = await inSlices(candidates.choose(), context.signal));) {
      const outcome = await attempt(context, goals, chosen);
      if (!outcome) return;
      if ("lemma" in outcome) return yield* minimised(context, goals, outcome, candidates);
      const { run, anyState } = outcome;
      const failsGoal = run.goals.some((goal) => goals.includes(goal));
      if (failsGoal && !anyState) return;
      if (anyState) candidates.addCounterexample({ witness: run.witness, anyState }, failsGoal, chosen);
      const reachable = anyState ? !failsGoal && samples.areScarce && await runTo(context, run.goals) : run;
      if (reachable) samples.follow({ witness: reachable.witness });
    }
  }
}

/** A run from an initial state that meets one of the goals within the task's depth. */
async function runTo(context: CheckContext, goals: readonly Goal[]): Promise<ReplayedWitness | undefined> {
  const { depth } = context.job.task.options;
  return (await search(context, goals, { purpose: PURPOSE, depth, anyLength: true })).witnesses[0];
}

function* prepare(
  context: CheckContext,
  goals: readonly Goal[],
  cone: Cone,
  scopes: readonly Scope[],
): Slices<{ samples: Samples; candidates: Candidates }> {
  const [layout, constants] = [new Layout(scopes), constantsOf(cone)];
  const samples = new Samples(context, goals, layout);
  yield* samples.simulate();
  const miners: Miner[] = [];
  for (const scope of scopes) {
    const templates = yield* templatesOf(scope, rowsOf(scope, samples.settled), layout, constants);
    miners.push(new Miner(scope, templates, samples.blocks, layout));
  }
  return { samples, candidates: new Candidates(context.model.terms, layout, samples, miners) };
}

/** Leaves out each invariant in turn, the least readable first, and keeps it out if the proof still closes. */
async function* minimised(
  context: CheckContext,
  goals: readonly Goal[],
  best: Strengthening,
  candidates: Candidates,
): AsyncGenerator<Strengthening> {
  yield best;
  for (const invariant of best.invariants.toSorted((a, b) => b.cost - a.cost)) {
    const others = best.invariants.filter((other) => other !== invariant);
    if (candidates.areRefuted(others)) continue;
    const outcome = await attempt(context, goals, others);
    if (outcome && "lemma" in outcome) return yield* minimised(context, goals, outcome, candidates);
  }
}

/** A k-induction of the goals and the invariants together. Gives nothing if the solvers give up. */
async function attempt(
  context: CheckContext,
  goals: readonly Goal[],
  invariants: readonly Candidate[],
): Promise<Strengthening | Refutation | undefined> {
  const all = [...goals, ...invariants.map((invariant) => goalOf(context, invariant))];
  const { holds, inductionCounterexample } = await inductiveStep(
    context,
    all,
    context.job.task.options.depth,
    PURPOSE,
  );
  if (!holds) return inductionCounterexample && { run: inductionCounterexample, anyState: true };

  const { k } = holds;
  // A step that leaves out step 0 needs one step more of the base case.
  const baseSteps = k + stepConstraints(context, all).length - context.constraints.length;
  const searchers = new Set<Finder>();
  const { witnesses: [run], cleared } = await search(context, all, {
    purpose: PURPOSE,
    depth: baseSteps,
    anyLength: true,
    onBound: (_steps, _open, finder) => void searchers.add(finder),
  });
  if (run) return { run, anyState: false };
  if (cleared < baseSteps) return undefined;
  const proof = { method: `${k}-induction`, by: [holds.by, ...searchers], k, baseSteps };
  return { invariants, lemma: { goals: all, proof } };
}

function goalOf({ model: { terms: t } }: CheckContext, invariant: Candidate): Goal {
  const name = `the helper invariant ${clauseText(invariant)}`;
  const { holds: condition } = invariant;
  const property: Property = {
    kind: "assert",
    path: [name],
    name,
    condition,
    enable: t.true,
    clocked: false,
  };
  return { property, target: t.not(condition) };
}
