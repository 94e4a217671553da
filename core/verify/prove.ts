import { MODES } from "../result/modes.ts";
import { fromStep } from "../model/terms/monitors.ts";
import type { RecalledProof } from "./cache/facts.ts";
import type { Status } from "../result/result.ts";
import { searchWithEngineLines, unwitnessed } from "./bounded.ts";
import { kInduction } from "./induction.ts";
import type { CheckContext } from "./context.ts";
import { listed } from "../files/listed.ts";
import type { Goal, ReplayedWitness } from "./goals.ts";
import type { Proof } from "./property_table.ts";
import { firstAnswer, pause } from "./concurrency.ts";
import { reach } from "./unbounded.ts";

/** How long the method that the task names works alone before the other method is started too. */
const HEAD_START_MS = { complete: 400, induction: 3000 };

/** Modes prove, equiv and live: for all steps. */
export async function prove(context: CheckContext, goals: readonly Goal[]): Promise<Status> {
  const { table, facts, portfolio: { selection } } = context;
  const recalled = await facts?.recallProofs(context, goals) ?? new Map<Goal, RecalledProof>();
  const changed = goals.filter((goal) => !recalled.has(goal));
  // What has been proved for every step may be assumed, which an induction often needs.
  const lemmas = [...recalled.keys()]
    .map(({ property, target }) => ({ name: property.name, holds: context.model.terms.not(target) }));
  let outcome = await attempt({ ...context, constraints: [...context.constraints, ...lemmas] }, changed);
  if (outcome.status === "UNKNOWN" && recalled.size > 0) outcome = await attempt(context, goals);
  else recalled.forEach((how, { property }) => table.set(property, { ...how, status: "PASS", cached: true }));

  if (outcome.status === "UNKNOWN" && outcome.inductionCounterexample) {
    const notes = adviceOnInduction(
      context,
      outcome.inductionCounterexample,
      selection.lines.every(({ method }) => method === "induction"),
    );
    table.traces.push({ ...outcome.inductionCounterexample, kind: "induction", notes });
  }
  return outcome.status;
}

async function attempt(
  context: CheckContext,
  goals: readonly Goal[],
): Promise<{ status: Status; inductionCounterexample?: ReplayedWitness }> {
  const { job: { task: { options }, checks }, model: { terms: t }, table, portfolio: { selection } } =
    context;
  const uses = (method: string) => selection.lines.some((line) => line.method === method);
  const each = selection.lines.some(({ keepGoing }) => keepGoing);
  if (!uses("auto") && !uses("complete") && !uses("induction")) {
    const { witnesses } = await searchWithEngineLines(
      context,
      goals,
      { from: options.skip, depth: options.depth, each },
    );
    return { status: witnesses.length > 0 ? "FAIL" : "UNKNOWN" };
  }
  if (goals.every(({ target }) => target === t.false)) {
    return { status: conclude(context, goals, { method: "constant folding", by: [], invariant: t.true }) };
  }

  let inductionCounterexample: ReplayedWitness | undefined;
  const [inductionFailed, completeFailed] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  // In modes live and equiv the question is rarely inductive, so `auto` starts with the complete method there.
  const inductionFirst = uses("induction") || (uses("auto") && MODES[options.mode].inductionFirst);
  async function byInduction(signal: AbortSignal): Promise<Status | undefined> {
    if (!inductionFirst) await Promise.race([pause(HEAD_START_MS.complete, signal), completeFailed.promise]);
    const result = await kInduction({ ...context, signal }, goals, inductionFailed.resolve);
    if ("proof" in result) return conclude(context, goals, result.proof);
    inductionCounterexample = result.inductionCounterexample;
    if (result.base.unwitnessed) return unwitnessed(context, result.base.unwitnessed);
    return result.base.witnesses.length > 0 ? "FAIL" : undefined;
  }
  async function completely(signal: AbortSignal): Promise<Status | undefined> {
    if (inductionFirst && !uses("complete")) {
      await Promise.race([pause(HEAD_START_MS.induction, signal), inductionFailed.promise]);
    }
    const counted = new Map(
      goals.map((goal) => [{ ...goal, target: t.and(goal.target, fromStep(t, options.skip)) }, goal]),
    );
    const purpose = { name: "proof", role: "main" } as const;
    const onWitness = (confirmed: ReplayedWitness) =>
      table.met({ ...confirmed, goals: confirmed.goals.map((goal) => counted.get(goal)!) });
    const settings = {
      purpose,
      each,
      miter: MODES[options.mode].input === "pair",
      invariant: checks.certify,
      onWitness,
    };
    const { witnesses, proof, unwitnessed: by } = await reach(
      { ...context, signal },
      [...counted.keys()],
      settings,
    );
    if (proof) conclude(context, table.open([...counted.keys()]), proof);
    if (by) return unwitnessed(context, by);
    return witnesses.length > 0 ? "FAIL" : proof ? "PASS" : void completeFailed.resolve();
  }

  const helped = uses("auto") ||
    (!selection.asWritten && !each && !selection.lines.some(({ exclusive }) => exclusive));
  const status = await firstAnswer(context.signal, [
    ...(uses("induction") || helped ? [byInduction] : []),
    ...(uses("complete") || uses("auto") ? [completely] : []),
  ]);
  return { status: status ?? "UNKNOWN", inductionCounterexample };
}

function conclude(
  { job: { task: { options: { skip, depth } } }, table, journal }: CheckContext,
  goals: readonly Goal[],
  proof: Proof,
): Status {
  table.proved(goals, proof);
  if ("k" in proof && skip > 0 && skip + proof.k > depth) {
    const message = `the proof is a ${proof.method}, but with skip ${skip} the base case covers only ` +
      `${Math.max(0, depth - skip)} steps; a depth of ${skip + proof.k} would complete it`;
    journal.warn("incomplete-base-case", message);
  }
  return "PASS";
}

function adviceOnInduction(
  { job: { task: { options } } }: CheckContext,
  inductionCounterexample: ReplayedWitness,
  onlyInduction: boolean,
): string[] {
  const names = listed(inductionCounterexample.goals.map(({ property }) => property.name));
  return [
    `${names}: not proved, not refuted. This trace starts in an arbitrary state, which the design may never reach.`,
    `To get a proof, assert what rules that state out, or raise depth above ${options.depth}` +
    (onlyInduction ? ", or use the engine `auto`, which looks for such assertions itself." : "."),
  ];
}
