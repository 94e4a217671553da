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
  return await breaksAnAssertion(context, goals) ? "FAIL" : status;
}

/**
 * SBY checks assertions in whichever cover traces its solver happens to find. So that the status does not depend
 * on that choice, this asks whether any shortest run to a cover, with its appended steps, breaks one.
 */
async function breaksAnAssertion(context: CheckContext, covers: readonly Goal[]): Promise<boolean> {
  const { model, model: { terms: t }, table, constraints } = context;
  // Steps that are appended without the assumptions are not a legal run, so a failure in them does not count.
  const { append, append_assume } = context.job.task.options;
  const appended = append_assume ? append : 0;
  const assertions = goalsOf(model, "assert");
  const reached = covers.flatMap((goal) => {
    const { step } = table.results.get(goal.property)!;
    return step === undefined ? [] : [{ ...goal, step }];
  });
  const broken = once(t, t.any(assertions.map(({ target }) => target)));
  const failing = reached.map(({ property, target, step }) => ({
    property,
    target: t.all([once(t, t.and(target, atStep(t, step))), atStep(t, step + appended), broken]),
  }));
  const depth = Math.max(-1, ...reached.map(({ step }) => step + appended)) + 1;
  const { witnesses: [confirmed] } = await search(context, failing, {
    purpose: { name: "assertions", role: "auxiliary" },
    depth,
  });
  if (!confirmed) return false;
  const { met } = replay(confirmed, constraints, assertions);
  const step = met.findIndex((goals) => goals.length > 0);
  table.met({ ...confirmed, step, goals: met[step] });
  return true;
}
