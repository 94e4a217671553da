import { atStep, once } from "../model/terms/monitors.ts";
import type { Status } from "../result/result.ts";
import { checkBounded } from "./bounded.ts";
import type { CheckContext } from "./context.ts";
import { type Goal, goalsOf } from "./goals.ts";
import { replay } from "./replay.ts";
import { search } from "./search.ts";

/** Mode cover. */
export async function checkCovers(context: CheckContext, goals: readonly Goal[]): Promise<Status> {
  const status = await checkBounded(context, goals);
  if (!context.job.task.options.cover_assert) return status;
  return await failsOnTheWay(context, goals) ? "FAIL" : status;
}

/**
 * SBY checks assertions in whichever cover traces its solver happens to find. So that the status does not rest
 * on that luck, this asks whether any shortest run to a cover breaks one.
 */
async function failsOnTheWay(context: CheckContext, covers: readonly Goal[]): Promise<boolean> {
  const { model, model: { terms: t }, table, constraints } = context;
  const assertions = goalsOf(model, "assert");
  const reached = covers.flatMap((goal) => {
    const { step } = table.results.get(goal.property)!;
    return step === undefined ? [] : [{ ...goal, step }];
  });
  const broken = once(t, t.any(assertions.map(({ target }) => target)));
  const spoiled = reached.map(({ property, target, step }) => ({
    property,
    target: t.all([target, atStep(t, step), broken]),
  }));
  const depth = Math.max(-1, ...reached.map(({ step }) => step)) + 1;
  const { witnesses: [confirmed] } = await search(context, spoiled, {
    purpose: { name: "assertions", role: "auxiliary" },
    depth,
  });
  if (!confirmed) return false;
  const { met } = replay(confirmed, constraints, assertions);
  const step = met.findIndex((failing) => failing.length > 0);
  table.met({ ...confirmed, step, goals: met[step] });
  return true;
}
