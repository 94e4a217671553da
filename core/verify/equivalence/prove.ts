import { listed } from "../../files/listed.ts";
import { inSlices, slice } from "../../job/slices.ts";
import type { Miter } from "../../model/miter.ts";
import type { Status } from "../../result/result.ts";
import { shapeOf } from "../candidates.ts";
import { firstAnswer } from "../concurrency.ts";
import type { CheckContext } from "../context.ts";
import { type Goal, goalsOf, type ReplayedWitness, termsOf } from "../goals.ts";
import { prove } from "../prove.ts";
import type { MiterContext } from "./context.ts";
import { type Correspondence, proveCorrespondence } from "./correspondence.ts";
import { propagate, searchPlainly } from "./failure.ts";
import { pointsBySimulation } from "./guesses.ts";
import { Mismatches } from "./mismatches.ts";
import { pointsByName } from "./points.ts";
import { stateOf } from "./state.ts";
import { namesOf, neverCompared, type Unpaired, unpairedState } from "./unpaired.ts";

/** Mode equiv. The context's model must be a miter. */
export async function proveEquivalence(checking: CheckContext): Promise<Status> {
  const context = { ...checking, model: checking.model as Miter };
  const unpaired = await inSlices(slice(() => unpairedState(context)), context.signal);
  if (unpaired.bits.length > 0) {
    context.journal.warn(
      "unpaired-state",
      `gate has no match for the start of ${
        namesOf(unpaired.bits)
      }, so outputs are compared only where they no longer depend on it`,
    );
  }
  const goals = goalsOf(context.model, "assert");
  const status = await (isMatchable(context, goals) ? proveByPoints : prove)(context, goals);
  return status === "PASS" && unpaired.bits.length > 0 ? requireComparison(context, unpaired) : status;
}

/** Whether the engine lines leave the method open, and the model is one that the simulator can judge. */
function isMatchable(
  { model, constraints, portfolio: { selection } }: MiterContext,
  goals: readonly Goal[],
): boolean {
  const proves = selection.lines.some(({ method, exclusive }) =>
    method === "auto" ||
    (!selection.asWritten && !exclusive && method !== "falsification" && method !== "none")
  );
  if (!proves) return false;
  const shape = shapeOf({
    system: model,
    constraints: termsOf(constraints),
    targets: goals.map(({ target }) => target),
  });
  return !shape.quantified && !shape.foreign;
}

/** Proves what can be proved, while the differences that this finds are followed to the outputs. */
async function proveByPoints(context: MiterContext, goals: readonly Goal[]): Promise<Status> {
  const mismatches = new Mismatches();
  let status: Status | undefined;
  try {
    const outcome = (await firstAnswer<Status | ReplayedWitness>(context.signal, [
      (signal) => proveInParts({ ...context, signal }, goals, mismatches),
      async (signal) =>
        stopsAtFailure(context) ? await propagate({ ...context, signal }, goals, mismatches) : undefined,
    ]))!;
    if (typeof outcome === "string") return status = outcome;
    context.table.met(outcome);
    return status = "FAIL";
  } finally {
    mismatches.report(context, status === "PASS");
  }
}

/** With --keep-going every failure is wanted, and the sequential proof finds them. */
function stopsAtFailure({ portfolio: { selection } }: MiterContext): boolean {
  return !selection.lines.some(({ keepGoing }) => keepGoing);
}

/** Proves the logic between matched registers point by point, and leaves the rest to a sequential proof. */
async function proveInParts(
  context: MiterContext,
  goals: readonly Goal[],
  mismatches: Mismatches,
): Promise<Status | ReplayedWitness> {
  const { model: { terms: t }, table, journal } = context;
  const found = (await firstAnswer<Correspondence | ReplayedWitness>(context.signal, [
    (signal) => matchRegisters({ ...context, signal }, goals, mismatches),
    async (signal) =>
      stopsAtFailure(context) ? await searchPlainly({ ...context, signal }, goals, mismatches) : undefined,
  ]))!;
  if ("witness" in found) return found;
  const { points, proved, by } = found;
  const invariant = t.all(points.map(({ holds }) => holds));
  const method = points.length > 0 ? "register correspondence" : "combinational equivalence";
  if (proved.length > 0) table.proved(proved, { method, by, invariant });
  const rest = goals.filter((goal) => !proved.includes(goal));
  if (points.length === 0) return rest.length === 0 ? "PASS" : prove(context, rest);
  journal.note(describeMatches(found));
  if (rest.length === 0) return "PASS";

  const lemma = { name: "that the matched registers are equal", holds: invariant };
  const earlier = table.proofs.length;
  const status = await prove({ ...context, constraints: [...context.constraints, lemma] }, rest);
  table.proofs.push(...table.proofs.splice(earlier).map((claim) => ({ ...claim, lemma: { invariant, by } })));
  return status;
}

async function matchRegisters(
  context: MiterContext,
  goals: readonly Goal[],
  mismatches: Mismatches,
): Promise<Correspondence> {
  const state = stateOf(context.model);
  const points = [...pointsByName(context.model, state.gold), ...await pointsBySimulation(context, state)];
  // An assertion from a constraint file may read a bit of gold that is x, whose value merging would change.
  const outputs = goals.filter(({ property }) => property.statement === undefined);
  return proveCorrespondence(context, points, outputs, mismatches);
}

function describeMatches({ points }: Correspondence): string {
  const bitsBy = (how: string) => new Set(points.flatMap(({ by, bits }) => by === how ? bits : []));
  const [named, simulated] = [bitsBy("name"), bitsBy("simulation")];
  return `Register bits of gold that are proved to match gate's: ${named.size} by name, ` +
    `${simulated.difference(named).size} by simulation.`;
}

/** An output that is never compared has not been shown to be equal. */
async function requireComparison(context: MiterContext, unpaired: Unpaired): Promise<Status> {
  const { table, journal } = context;
  const { properties, neverSet } = await neverCompared(context, unpaired);
  if (properties.length === 0) return "PASS";
  for (const property of properties) table.set(property, { status: "UNKNOWN", method: undefined });
  const cause = neverSet.length > 0 ? `, since no run was found that sets ${namesOf(neverSet)}` : "";
  journal.note(
    `Some or all of ${listed(properties.map(({ name }) => name))} is never compared${cause}. ` +
      "Give the register a reset, an initial value or the same name in both designs.",
  );
  return "UNKNOWN";
}
