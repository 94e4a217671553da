/** Looks for a run from the start that shows a difference on an output. */
import { inSlices, slice } from "../../job/slices.ts";
import { outputsOf } from "../../model/equivalence/outputs.ts";
import type { Miter } from "../../model/miter.ts";
import { fromStep } from "../../model/terms/monitors.ts";
import { mask, type Register, type Term } from "../../model/terms/term.ts";
import { firstAnswer, pause } from "../concurrency.ts";
import type { Goal, ReplayedWitness } from "../goals.ts";
import { confirm } from "../replay.ts";
import { search } from "../search.ts";
import { goalNamed, type MiterContext } from "./context.ts";
import type { Mismatches } from "./mismatches.ts";
import type { Point } from "./points.ts";
import { replacingState } from "./step.ts";

/** How long the points are worked on alone while none is known to differ. */
const PATIENCE_MS = 60_000;
/** A plain search gives the shortest run, so it has this long to itself. */
const HEAD_START_MS = 3000;

/** A point that differs proves nothing, since the state that shows it may be unreachable. A replayed run does. */
export function findFailure(
  context: MiterContext,
  goals: readonly Goal[],
  mismatches: Mismatches,
): Promise<ReplayedWitness | undefined> {
  const { skip: from, depth } = context.job.task.options;
  async function plainly(signal: AbortSignal): Promise<ReplayedWitness | undefined> {
    await Promise.race([pause(PATIENCE_MS, signal), mismatches.found]);
    const purpose = { name: "search", role: "main" } as const;
    return (await search({ ...context, signal }, goals, { purpose, from, depth })).witnesses[0];
  }
  async function byPropagation(signal: AbortSignal): Promise<ReplayedWitness | undefined> {
    await Promise.race([pause(PATIENCE_MS, signal), mismatches.found]);
    await pause(HEAD_START_MS, signal);
    return mismatches.causes.length > 0
      ? propagate({ ...context, signal }, goals, mismatches.causes)
      : undefined;
  }
  return firstAnswer(context.signal, [plainly, byPropagation]);
}

/**
 * On a large design a plain search stalls in proving that the early steps are equal. This one first finds the step
 * in which a differing point can part from its namesake. It then asks, as a test generator does, for a run in which
 * flipping that bit changes an output of gate, which compares two copies of the same logic.
 */
async function propagate(
  context: MiterContext,
  goals: readonly Goal[],
  differing: readonly Point[],
): Promise<ReplayedWitness | undefined> {
  const { model, model: { terms: t }, job: { task: { options: { skip, depth } } }, constraints, signal } =
    context;
  const settings = { purpose: { name: "propagation", role: "auxiliary" }, anyLength: true } as const;
  const breach = goalNamed(
    model,
    "a difference in a register",
    t.not(t.all(differing.map(({ holds }) => holds))),
  );
  const [parting] = (await search(context, [breach], { ...settings, depth })).witnesses;
  if (!parting) return undefined;

  const changes = await inSlices(slice(() => outputChanges(model, differing, parting.step)), signal);
  const shown = goals.flatMap(({ property, target }) =>
    changes.has(property.path[1]) ? { property, target: t.and(changes.get(property.path[1])!, target) } : []
  );
  const from = Math.max(skip, parting.step);
  const [found] = (await search(context, shown, { ...settings, from, depth: from + depth })).witnesses;
  return found &&
    { ...confirm({ ...found, claimed: goals, from: skip }, constraints, goals), shortest: false };
}

/** By name, whether an output differs in a copy of gate whose bits are flipped in `step` where points fail. */
function outputChanges(model: Miter, differing: readonly Point[], step: number): Map<string, Term> {
  const { terms: t, pair: { gate } } = model;
  const flips = new Map<Register, Term>();
  for (const { partners, holds } of differing) {
    for (const partner of partners) {
      const register = gate.register(partner);
      const isFlipped = t.and(t.not(holds), partners.length > 1 ? t.input(1) : t.true);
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
