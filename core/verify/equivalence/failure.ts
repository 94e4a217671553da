/** Looks for a run from the start that shows a difference on an output. */
import { inSlices, slice } from "../../job/slices.ts";
import { outputsOf } from "../../model/equivalence/outputs.ts";
import type { Miter } from "../../model/miter.ts";
import { fromStep, previously } from "../../model/terms/monitors.ts";
import { mask, type Register, type Term } from "../../model/terms/term.ts";
import { pause, within } from "../concurrency.ts";
import type { Goal, ReplayedWitness } from "../goals.ts";
import { confirm } from "../replay.ts";
import { search } from "../search.ts";
import { goalNamed, type MiterContext } from "./context.ts";
import { searchAfter } from "./continuation.ts";
import type { Mismatches } from "./mismatches.ts";
import type { Point } from "./points.ts";
import { merged, replacingState } from "./step.ts";

/** How long the points are worked on alone while none is known to differ. */
const PATIENCE_MS = 60_000;
const LONGEST_WAIT_MS = 2 ** 31 - 1;
/** A plain search gives the shortest run, so it has this long to itself. */
const HEAD_START_MS = 3000;
/** How long each way of following a difference is tried before the next. */
const SECONDS_A_TRY = 30;

/** A point that differs proves nothing, since the state that shows it may be unreachable. A replayed run does. */
export async function searchPlainly(
  context: MiterContext,
  goals: readonly Goal[],
  mismatches: Mismatches,
): Promise<ReplayedWitness | undefined> {
  const { skip: from, depth } = context.job.task.options;
  await Promise.race([pause(PATIENCE_MS, context.signal), mismatches.found]);
  return (await search(context, goals, { purpose: { name: "search", role: "main" }, from, depth }))
    .witnesses[0];
}

/** The tools to leave out of a question about gates: they would only take a core from a bit-level solver. */
async function wordLevelRivals({ portfolio, job }: MiterContext): Promise<(string | undefined)[]> {
  const { helpers } = portfolio.selection;
  const tools = helpers.flatMap(({ bitLevel, tool }) => bitLevel && tool ? job.tools.find(tool) : []);
  const installed = (await Promise.all(tools)).some(Boolean);
  return installed ? helpers.filter(({ bitLevel }) => !bitLevel).map(({ tool }) => tool) : [];
}

/**
 * On a large design a plain search stalls in proving that the early steps are equal. This one first finds the step
 * in which a differing point can part from its namesake. It then asks, as a test generator does, for a run in which
 * flipping that bit changes an output of gate, which compares two copies of the same logic.
 */
export async function propagate(
  context: MiterContext,
  goals: readonly Goal[],
  mismatches: Mismatches,
): Promise<ReplayedWitness | undefined> {
  const { model, model: { terms: t }, job: { task: { options: { skip, depth } } }, constraints, signal } =
    context;
  await Promise.race([pause(LONGEST_WAIT_MS, signal), mismatches.found]);
  await pause(HEAD_START_MS, signal);
  if (mismatches.causes.length === 0) return undefined;
  const except = await wordLevelRivals(context);
  const settings = { purpose: { name: "propagation", role: "auxiliary", except }, anyLength: true } as const;
  const breaches = await inSlices(slice(() => firstBreaches(model, mismatches)), signal);
  const breach = goalNamed(model, "a difference in a register", t.any([...breaches.values()]));
  const [parting] = (await search(context, [breach], { ...settings, depth })).witnesses;
  if (!parting) return undefined;

  const changes = await inSlices(slice(() => outputChanges(model, breaches, parting.step)), signal);
  const shown = goals.flatMap(({ property, target }) =>
    changes.has(property.path[1]) ? { property, target: t.and(changes.get(property.path[1])!, target) } : []
  );
  const from = Math.max(skip, parting.step);
  const fromThere = async (signal: AbortSignal) =>
    skip <= parting.step
      ? await searchAfter({ ...context, signal }, parting.witness, shown, { ...settings, depth })
      : undefined;
  const fromAnywhere = async (signal: AbortSignal) =>
    (await search({ ...context, signal }, shown, { ...settings, from, depth: from + depth })).witnesses.at(0);
  // A difference that arises at once can use the free start of every register, which makes the run short.
  const found = (parting.step <= 1 ? await within(SECONDS_A_TRY, signal, fromAnywhere) : undefined) ??
    await within(SECONDS_A_TRY, signal, fromThere) ?? await fromAnywhere(signal);
  return found &&
    { ...confirm({ ...found, claimed: goals, from: skip }, constraints, goals), shortest: false };
}

/**
 * For each point that differs, whether it fails in a step, provided that none has before. Until then gold may read
 * gate's registers in place of its own, so that a solver need not prove them equal again in every step.
 */
function firstBreaches(
  { terms: t, pair: { gate } }: Miter,
  { causes, assumed }: Mismatches,
): Map<Point, Term> {
  const shared = new Set<Term>([t.first, ...gate.state.map(gate.register)]);
  const copies = new Map<Register, Register>();
  const now = merged(t, assumed.flatMap(({ merge }) => merge ?? []), (state) => {
    if (state.op === "read" || shared.has(state)) return state;
    return copies.get(state) ?? copies.set(state, t.register(state.width, state.initial)).get(state)!;
  });
  const next = replacingState(t, (state) => state.op === "read" ? state : now(state.next));
  const breaches = new Map(causes.map((point) => {
    const broken = t.not(point.holds);
    return [point, t.ite(t.first, broken, previously(t, next(broken)))];
  }));
  // The map grows while it is walked.
  for (const [register, copy] of copies) copy.next = now(register.next);
  return breaches;
}

/** By name, whether an output differs in a copy of gate whose bits are flipped in `step` where points fail. */
function outputChanges(model: Miter, breaches: ReadonlyMap<Point, Term>, step: number): Map<string, Term> {
  const { terms: t, pair: { gate } } = model;
  const flips = new Map<Register, Term>();
  for (const [{ partners }, breach] of breaches) {
    for (const partner of partners) {
      const register = gate.register(partner);
      const isFlipped = t.and(breach, partners.length > 1 ? t.input(1) : t.true);
      const flip = t.and(
        t.repeat(isFlipped, register.width),
        t.constant(1n << BigInt(partner.bit), register.width),
      );
      flips.set(register, flips.has(register) ? t.or(flips.get(register)!, flip) : flip);
    }
  }
  const isLater = fromStep(t, step + 1);
  const registers = [...new Set(gate.state.map(gate.register))];
  const copies = new Map(
    registers.map((
      register,
    ) => [register, t.register(register.width, { value: 0n, known: mask(register.width) })]),
  );
  const inCopy = replacingState(t, (state) => {
    if (state.op === "read" || !copies.has(state)) return state;
    return t.ite(
      isLater,
      copies.get(state)!,
      flips.has(state) ? t.binary("xor", state, flips.get(state)!) : state,
    );
  });
  for (const [register, copy] of copies) copy.next = inCopy(register.next);
  return new Map([...outputsOf(gate, model.pair.observed)].map(([name, { value, floats }]) => {
    const shown = t.concat([value, floats]);
    return [name, t.not(t.eq(shown, inCopy(shown)))];
  }));
}
