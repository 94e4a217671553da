import { MODES } from "../result/modes.ts";
import { sourceLines } from "../frontend/source_lines.ts";
import type { Property } from "../model/model.ts";
import { fromStep } from "../model/terms/monitors.ts";
import { claimsUnreachable } from "./constants.ts";
import type { CheckContext } from "./context.ts";
import { listed } from "../files/listed.ts";
import type { Sample } from "./sample.ts";
import { search } from "./search.ts";
import { within } from "./concurrency.ts";
import { reach } from "./unbounded.ts";

/** Up to this size, a solver checks by default the assertions that random simulation did not enable. */
const CHEAP_GATES = 400;
/** A proof often has a small depth. One deeper search is quicker than a run of PDR for each assertion. */
const LEAST_PROOF_DEPTH = 12;
const SECONDS = { byDefault: 3, onRequest: 300 };

/**
 * Marks the passing assertions that can never be enabled. `wanted` asks the solvers whatever the design's size;
 * `--vacuity` also keeps a trace that enables each of the others.
 */
export async function checkVacuity(context: CheckContext, sample: Sample, wanted: boolean): Promise<void> {
  const { job: { task: { options }, checks }, model: { terms: t }, table, journal } = context;
  const linesOf = sourceLines(context.job.workdir);
  const passing = [...table.results].filter(([, { status }]) => status === "PASS").map(([property]) =>
    property
  )
    .filter((property) =>
      sample.enabled.has(property) || !claimsUnreachable(context.model, property, linesOf)
    );
  for (const property of passing) {
    if (property.enable === t.false) table.set(property, { vacuous: true });
    else if (sample.enabled.has(property)) table.set(property, { vacuous: false });
  }
  const undecided = () => passing.filter((property) => table.results.get(property)!.vacuous === undefined);
  const asked = checks.vacuity ? passing.filter(({ enable }) => enable !== t.false) : undecided();
  const thorough = wanted || checks.vacuity;
  if (asked.length > 0 && (thorough || sample.gates <= CHEAP_GATES)) {
    await within(
      SECONDS[checks.vacuity ? "onRequest" : "byDefault"],
      context.signal,
      (signal) => solve({ ...context, signal }, asked),
    );
  }

  const vacuous = passing.filter((property) => table.results.get(property)!.vacuous);
  if (vacuous.length > 0) {
    const when = MODES[options.mode].bounded
      ? `in steps ${options.skip}..${options.depth - 1}`
      : "in any step";
    const verb = vacuous.length > 1 ? "are not enabled" : "is not enabled";
    const names = vacuous.map(({ name }) => name);
    const message = `${listed(names)} ${verb} ${when}, and so cannot fail${
      MODES[options.mode].bounded ? " there" : ""
    }`;
    journal.warn("vacuous", message, vacuous[0].source, names);
  }
  const { length } = undecided();
  if (length === 0) return;
  const some = length === 1 ? "1 assertion" : `${length} assertions`;
  journal.note(
    checks.vacuity
      ? `For ${some}, the solvers did not find out in time whether it is ever enabled.`
      : `Random runs did not enable ${some}; --vacuity finds out whether any run does.`,
  );
}

async function solve(context: CheckContext, properties: readonly Property[]): Promise<void> {
  const { job: { task: { options }, checks }, model: { terms: t }, table } = context;
  const [from, { bounded }] = [options.skip, MODES[options.mode]];
  const depth = bounded ? options.depth : Math.max(options.depth, LEAST_PROOF_DEPTH);
  const purpose = { name: "vacuity", role: "auxiliary" } as const;
  const open = new Set(properties);
  const goals = () =>
    [...open].map((property) => ({ property, target: t.and(property.enable, fromStep(t, from)) }));
  const onWitness: Parameters<typeof search>[2]["onWitness"] = (confirmed) => {
    const fresh = confirmed.goals.filter(({ property }) => open.delete(property));
    for (const { property } of fresh) table.set(property, { vacuous: false });
    if (checks.vacuity && fresh.length > 0) {
      table.traces.push({ ...confirmed, goals: fresh, kind: "enabling" });
    }
  };
  let never =
    (await search(context, goals(), { purpose, from, depth, each: true, onWitness })).cleared >= depth;
  if (!bounded && open.size > 0) {
    const { proof } = await reach(context, goals(), { purpose, each: true, anyLength: true, onWitness });
    never = proof !== undefined;
  }
  if (never) open.forEach((property) => table.set(property, { vacuous: true }));
}
