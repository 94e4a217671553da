import { atStep, once } from "../model/terms/monitors.ts";
import type { Input } from "../model/terms/term.ts";
import type { CheckContext } from "./context.ts";
import type { PendingTrace } from "./property_table.ts";
import { replay } from "./replay.ts";
import { search } from "./search.ts";

/** The trace with the task's `append` steps after it, or `undefined` if the assumptions allow no such run. */
export async function withAppendedSteps(
  context: CheckContext,
  trace: PendingTrace,
): Promise<PendingTrace | undefined> {
  const { job: { task: { options: { append, append_assume } } }, model: { terms: t }, constraints } = context;
  const { witness, step, goals } = trace;
  const steps = step + 1 + append;
  for (const inputs of [witness.inputs.at(-1)!, new Map<Input, bigint>()]) {
    const padded = {
      ...witness,
      inputs: Array.from({ length: steps }, (_, i) => witness.inputs[i] ?? inputs),
    };
    if (!append_assume || !replay({ witness: padded }, constraints, []).broken) {
      return { ...trace, witness: padded };
    }
  }
  const target = once(t, t.all([atStep(t, step), ...goals.map(({ target }) => target)]));
  const options = {
    purpose: { name: "appending", role: "auxiliary" },
    from: steps - 1,
    depth: steps,
  } as const;
  const { witnesses: [confirmed] } = await search(
    context,
    [{ property: goals[0].property, target }],
    options,
  );
  return confirmed && { ...trace, witness: confirmed.witness };
}
