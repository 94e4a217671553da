/** Notes for a trace, which say which of its steps are the reset, or that the task may need a reset. */
import { impliedValues, resetValues } from "../model/reset.ts";
import { resetsIn, topInputs } from "../model/reset_expression.ts";
import type { Model } from "../model/model.ts";
import { coneOf } from "../model/terms/cone.ts";
import type { Cause } from "../result/result.ts";
import { isResetName, resetByName } from "../verilog/reset_names.ts";
import { find } from "../verilog/tokens.ts";
import type { CheckContext } from "./context.ts";
import type { PendingTrace } from "./property_table.ts";

/** How many inputs are tried when none is named like a reset. */
const MOST_UNNAMED = 16;

const PARTS_MAY_RETURN =
  "One side of its && may hold again later. If each is a reset of its own, put a comma between them.";

export function resetNotes(
  context: CheckContext,
  trace: PendingTrace,
  restsOn: readonly Cause[] = [],
): string[] {
  const { job: { task: { options } }, model } = context;
  if (options.reset !== undefined) {
    const last = (options.reset_cycles ?? 1) - 1;
    const steps = last > 0 ? `Steps 0..${last} are` : "Step 0 is";
    if (trace.kind === "induction") return [];
    const joined = !options.reset_again && resetsIn(options.reset).some((reset) => find(reset, "&&") >= 0);
    return [`${steps} the reset (${options.reset}).`, ...joined ? [PARTS_MAY_RETURN] : []];
  }
  const atOnce = trace.step === 0 ||
    (trace.step === 1 && trace.goals.some(({ property }) => property.clocked));
  const unset = restsOn.filter(({ kind }) => kind === "uninitialised");
  const reset = trace.kind === "counterexample" && atOnce && unset.length > 0 && resetFor(model, trace);
  return reset
    ? [`The design has not been reset. To start it with a reset, add "reset ${reset}" to [options].`]
    : [];
}

/**
 * Suggests a reset expression: the input and level that give the most registers in the failing properties'
 * cone a constant value. If some inputs are named like resets, only those are tried.
 */
function resetFor(model: Model, { goals }: PendingTrace): string | undefined {
  const t = model.terms;
  const cone = coneOf(goals.map(({ target }) => target));
  const origins = new Map(
    cone.registers.flatMap((one) => model.origins.has(one) ? [[one, model.origins.get(one)!]] : []),
  );
  const inputs = [...topInputs(model)].filter(([, { term }]) =>
    term.width === 1 && cone.order.includes(term)
  );
  const named = inputs.filter(([name]) => isResetName(name));
  const candidates = (named.length > 0 ? named : inputs.slice(0, MOST_UNNAMED)).flatMap(([name, { term }]) =>
    [[name, term] as const, [`!${name}`, t.not(term)] as const].map(([text, level]) => (
      { text, set: resetValues({ ...model, origins }, impliedValues(t, level), 1).size }
    ))
  );
  const [best] = candidates.filter(({ set }) => set > 0).sort((a, b) => b.set - a.set);
  if (best || named.length === 0) return best?.text;
  // The input sets no register directly, as when it passes through a synchroniser, so its name decides the
  // level.
  return resetByName(named[0][0]);
}
