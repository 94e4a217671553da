import type { Property } from "../model/model.ts";
import type { Witness } from "../model/terms/term.ts";
import type { CheckContext } from "./context.ts";
import { listed } from "../files/listed.ts";
import type { Constraint } from "./goals.ts";
import { search } from "./search.ts";

/** Assumptions that cannot all hold up to a step. Without any one of them, the others can. */
export interface Conflict {
  readonly step: number;
  readonly among: readonly Constraint[];
}

/**
 * Finds a run of `steps` steps that meets the assumptions, or the conflict that rules one out. It returns
 * neither if the solvers give up. `known` is the longest such run found so far.
 */
export async function checkAssumptions(
  context: CheckContext,
  steps: number,
  known?: Witness,
): Promise<{ run?: Witness; conflict?: Conflict }> {
  let run = known;
  const reached = () => run?.inputs.length ?? 0;
  if (reached() >= steps || (context.constraints.length === 0 && run)) return { run };
  const whole = await runOf(context, steps, context.constraints);
  if (whole !== "none") return { run: whole ?? run };

  // The conflict is usually in the step where simulation stopped, so the binary search tries that step first.
  let impossible = steps;
  for (let guess = reached() + 1; reached() + 1 < impossible; guess = (reached() + impossible) >> 1) {
    const found = await runOf(context, guess, context.constraints);
    if (found === undefined) break;
    if (found === "none") impossible = guess;
    else run = found;
  }
  const clash = async (some: readonly Constraint[]) => await runOf(context, impossible, some) === "none";
  return {
    run,
    conflict: { step: impossible - 1, among: await minimal([], context.constraints, clash, false) },
  };
}

export function describeConflict({ step, among }: Conflict): string {
  const names = listed(among.map(({ name }) => name), 20);
  return among.length > 1
    ? `assumptions ${names} conflict in step ${step}`
    : `assumption ${names} cannot be met in step ${step}`;
}

async function runOf(
  context: CheckContext,
  steps: number,
  constraints: readonly Constraint[],
): Promise<Witness | "none" | undefined> {
  const { true: always } = context.model.terms;
  const property: Property = {
    kind: "cover",
    path: [],
    name: "a run",
    condition: always,
    enable: always,
    clocked: false,
  };
  const purpose = { name: "assumptions", role: "auxiliary" } as const;
  const options = { purpose, from: steps - 1, depth: steps, constraints };
  const { witnesses, cleared } = await search(context, [{ property, target: always }], options);
  return witnesses[0]?.witness ?? (cleared === steps ? "none" : undefined);
}

/**
 * A minimal subset of `suspects` that is unsatisfiable together with `kept`, found by Junker's QuickXplain.
 */
async function minimal(
  kept: readonly Constraint[],
  suspects: readonly Constraint[],
  clash: (some: readonly Constraint[]) => Promise<boolean>,
  keptGrew: boolean,
): Promise<readonly Constraint[]> {
  if (keptGrew && await clash(kept)) return [];
  if (suspects.length <= 1) return suspects;
  const [first, second] = [suspects.slice(0, suspects.length >> 1), suspects.slice(suspects.length >> 1)];
  const ofSecond = await minimal([...kept, ...first], second, clash, true);
  return [...await minimal([...kept, ...ofSecond], first, clash, ofSecond.length > 0), ...ofSecond];
}
