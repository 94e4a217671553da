/** Sanity checks that catch a vacuous or wrong PASS. */
import { MODES } from "../result/modes.ts";
import { variableName } from "../model/model.ts";
import { coneOf } from "../model/terms/cone.ts";
import type { Witness } from "../model/terms/term.ts";
import type { Status } from "../result/result.ts";
import { checkAssumptions, describeConflict } from "./assumptions.ts";
import { constantAsWritten } from "./constants.ts";
import type { CheckContext } from "./context.ts";
import { listed } from "../files/listed.ts";
import { goalsOf, termsOf } from "./goals.ts";
import { EngineError } from "./engine_error.ts";
import { replay } from "./replay.ts";
import type { Sample } from "./sample.ts";
import { checkVacuity } from "./vacuity.ts";

/** Warnings that follow from the model alone, whatever the status. */
export function warnOfModel(context: CheckContext): void {
  const { job: { task: { options } }, model, constraints, table, journal } = context;
  const { skip, depth } = options;
  const { checks, subjects, bounded, input } = MODES[options.mode];
  const properties = [...table.results.keys()].filter(({ kind }) => kind === checks);
  journal.warnings.push(...model.warnings);
  if (properties.length === 0) {
    journal.warn(
      "no-properties",
      `the design has no ${subjects}, so nothing was checked`,
    );
  }
  if (bounded && depth <= skip) {
    journal.warn("nothing-checked", `with depth ${depth} and skip ${skip}, no step is left to check`);
  }
  const resetSteps = options.reset === undefined ? 0 : options.reset_cycles ?? 1;
  if (bounded && skip < depth && depth <= resetSteps) {
    journal.warn("nothing-checked", `with depth ${depth}, no step is left to check after the reset`);
  }
  if (skip > 0) journal.note(`With skip ${skip}, steps 0..${skip - 1} were not checked.`);

  const constant = input === "pair" ? [] : constantAsWritten(context, properties);
  if (constant.length > 0) {
    const names = constant.map(({ name }) => name);
    const message = `${listed(names)} ${
      names.length > 1 ? "are" : "is"
    } constant, and so can say nothing about the design`;
    journal.warn("constant-property", message, constant[0].source, names);
  }

  if (![...model.origins.values()].some(({ kind }) => kind === "undriven")) return;
  const { inputs } = coneOf([
    ...termsOf(constraints),
    ...properties.flatMap(({ enable, condition }) => [enable, condition]),
  ]);
  const origins = inputs.flatMap((input) => model.origins.get(input) ?? []).filter(({ kind }) =>
    kind === "undriven"
  );
  const names = [...new Set(origins.flatMap((origin) => variableName(model, origin) ?? []))];
  if (names.length > 0) {
    journal.warn(
      "undriven-wire",
      `nothing drives ${listed(names)}, which the properties read; any value is taken in every step`,
      undefined,
      names,
    );
  }
}

/** Checks the engines' status by other means. Throws if that refutes it. */
export async function checkStatus(
  context: CheckContext,
  status: Status,
  sampled: () => Promise<Sample>,
  lowered: boolean,
): Promise<void> {
  const { job: { task: { options } }, journal, table, portfolio: { selection } } = context;
  const cover = MODES[options.mode].checks === "cover";
  if (context.model.memories.some(({ wraps, outOfRange }) => wraps && outOfRange.length > 0)) {
    await (await import("./out_of_range.ts")).checkAddresses(context);
  }
  // A witness shows that the assumptions can be met. A PASS or an unreached cover may be due to their conflict.
  if (cover ? status !== "FAIL" : status !== "PASS" && !(status === "UNKNOWN" && table.searchers.size > 0)) {
    return;
  }
  const sample = await sampled();
  const { violation } = sample;
  if (violation && (status === "PASS" || isProved(context, violation.target))) {
    refute(context, violation.witness());
  }

  const { run, conflict } = await checkAssumptions(context, options.depth, sample.example);
  if (conflict) {
    const message = describeConflict(conflict);
    const fatal = !cover && options.skip < options.depth &&
      selection.lines.some(({ conflictIsError }) => conflictIsError);
    const rest = `, so no run gets beyond step ${conflict.step - 1} and nothing after it was checked`;
    journal.warn(
      "assumptions-conflict",
      message + (conflict.step > 0 ? rest : ", so there is no run to check"),
      conflict.among[0]?.property?.source,
    );
    if (fatal) throw new EngineError(message);
  }
  if (status !== "PASS") return;
  if (run) {
    const replayed = refute(context, run);
    const by = { name: "simulation", index: 0 };
    if (table.results.size > 0) {
      table.traces.push({
        kind: "example",
        witness: run,
        step: run.inputs.length - 1,
        goals: [],
        by,
        replayed,
      });
    }
  }
  if (options.depth > options.skip || !MODES[options.mode].bounded) {
    await checkVacuity(context, sample, lowered);
  }
}

/** Whether the assertion with this index has a proof, as some may in a task that is UNKNOWN. */
function isProved({ model, table }: CheckContext, index: number): boolean {
  return table.results.get(goalsOf(model, "assert")[index].property)?.method !== undefined;
}

/**
 * Throws if a run violates an assertion that an engine passed. Returns whether the simulator could check the
 * whole run.
 */
function refute(
  { job: { task: { options } }, model, constraints, table }: CheckContext,
  witness: Witness,
): boolean {
  const { broken, met, complete } = replay(
    { witness },
    constraints,
    MODES[options.mode].checks === "live" ? [] : goalsOf(model, "assert"),
  );
  if (broken) {
    throw new EngineError(
      `the gate-level and word-level simulators disagree on ${broken.constraint.name} in step ${broken.step}`,
    );
  }
  const step = met.findIndex((failing, step) => step >= options.skip && failing.length > 0);
  if (step < 0 || !complete) return complete;
  const engine = table.results.get(met[step][0].property)!.engine ?? "the engine";
  const by = { name: "simulation", index: 0 };
  for (const { property } of met[step]) table.set(property, { status: "UNKNOWN", method: undefined });
  table.met({
    witness: { ...witness, inputs: witness.inputs.slice(0, step + 1) },
    step,
    goals: met[step],
    by,
    replayed: true,
  });
  throw new EngineError(
    `${engine} says that ${
      met[step][0].property.name
    } holds, but on the built-in simulator a random run that ` +
      `meets every assumption breaks it in step ${step}`,
  );
}
