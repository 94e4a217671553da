import { inSlices, slice, type Slices } from "../../job/slices.ts";
import { type Cone, coneOf } from "../../model/terms/cone.ts";
import { mask, type Witness } from "../../model/terms/term.ts";
import { simulate } from "../../sim/simulate.ts";
import { type Goal, type ReplayedWitness, termsOf } from "../goals.ts";
import { type Search, search } from "../search.ts";
import type { MiterContext } from "./context.ts";
import { replacingState } from "./step.ts";

/**
 * Searches only the runs that go on from the last state of `prefix`. With every register known, the first steps
 * are small. The answer includes the prefix, and has not been replayed as a whole.
 */
export async function searchAfter(
  context: MiterContext,
  prefix: Witness,
  goals: readonly Goal[],
  options: Pick<Search, "purpose" | "depth" | "anyLength">,
): Promise<Pick<ReplayedWitness, "witness" | "by"> | undefined> {
  const { model: { terms: t }, constraints, signal } = context;
  const cone = coneOf([...termsOf(constraints), ...goals.map(({ target }) => target)]);
  if (cone.memories.length > 0) return undefined;
  const state = await inSlices(lastValues(cone, prefix), signal);
  const copies = new Map(cone.registers.map((register) => [
    register,
    t.register(register.width, { value: state[register.id], known: mask(register.width) }),
  ]));
  const later = replacingState(t, (own) => own.op === "read" ? own : copies.get(own)!);
  await inSlices(slice(() => copies.forEach((copy, register) => copy.next = later(register.next))), signal);

  const [found] = (await search(context, goals.map((goal) => ({ ...goal, target: later(goal.target) })), {
    ...options,
    constraints: constraints.map((constraint) => ({ ...constraint, holds: later(constraint.holds) })),
  })).witnesses;
  return found &&
    {
      by: found.by,
      witness: { ...prefix, inputs: [...prefix.inputs.slice(0, -1), ...found.witness.inputs] },
    };
}

function* lastValues(cone: Cone, witness: Witness): Slices<readonly bigint[]> {
  let last: readonly bigint[] = [];
  for (const { values } of simulate(cone, { witness })) {
    last = values;
    yield;
  }
  return last;
}
