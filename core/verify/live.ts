import { lassos } from "../model/liveness.ts";
import { ofKind } from "../model/model.ts";
import type { Status } from "../result/result.ts";
import type { CheckContext } from "./context.ts";
import { listed } from "../files/listed.ts";
import { termsOf } from "./goals.ts";
import { prove } from "./prove.ts";
import { within } from "./concurrency.ts";
import { reach } from "./unbounded.ts";

const FAIRNESS_CHECK_SECONDS = 5;

/** Mode live, by reduction to safety. */
export async function checkLiveness(context: CheckContext): Promise<Status> {
  const { model, constraints, table, journal } = context;
  const [live, fair] = [ofKind(model, "live"), ofKind(model, "fair")];
  const { targets, fairLoop, inLoop } = lassos(model, termsOf(constraints), live, fair);
  const status = await prove(context, live.map((property, index) => ({ property, target: targets[index] })));
  // An induction counterexample is about the registers that the reduction adds, so it is not shown.
  const failures = table.traces.splice(0).filter(({ kind }) => kind === "counterexample");
  table.traces.push(...failures.map((trace) => ({ ...trace, inLoop })));

  if (status === "PASS" && live.length > 0 && fair.length > 0) {
    const options = { purpose: { name: "fairness", role: "auxiliary" }, anyLength: true } as const;
    const goal = { property: fair[0], target: fairLoop };
    const found = await within(
      FAIRNESS_CHECK_SECONDS,
      context.signal,
      (signal) => reach({ ...context, signal }, [goal], options),
    );
    if (found?.proof) {
      const names = listed(fair.map(({ name }) => name));
      journal.warn(
        "assumptions-conflict",
        `no endless run meets the fairness assumptions (${names}), so nothing was checked`,
      );
    }
  }
  return status;
}
