import { MODES } from "../result/modes.ts";
import { join } from "path";
import { coneOf } from "../model/terms/cone.ts";
import { shortened } from "../model/terms/witness.ts";
import { record, type Recording } from "../sim/record.ts";
import { type Run, simulate } from "../sim/simulate.ts";
import { vcdText } from "../trace/vcd.ts";
import type { Status, TraceResult } from "../result/result.ts";
import type { Explanation } from "./explain.ts";
import type { CheckContext } from "./context.ts";
import { listed } from "../files/listed.ts";
import type { PendingTrace } from "./property_table.ts";
import { fstBytes } from "../trace/fst/write.ts";

const optional = () => import("./optional.ts");

/**
 * Applies the option `append` to the traces, and returns the status. It becomes FAIL if a cover's trace
 * cannot be extended.
 */
export async function appendSteps(context: CheckContext, status: Status): Promise<Status> {
  const { job: { task: { options: { append } } }, table: { traces }, journal } = context;
  if (append === 0) return status;
  const { withAppendedSteps } = await optional();
  for (const [index, trace] of traces.entries()) {
    if ((trace.kind !== "cover" && trace.kind !== "counterexample") || trace.inLoop) continue;
    const longer = await withAppendedSteps(context, trace);
    const names = listed(trace.goals.map(({ property }) => property.name));
    const note =
      `After ${names} in step ${trace.step}, ${append} steps could not be appended: no run that long meets the assumptions.`;
    traces[index] = longer ?? { ...trace, notes: [...trace.notes ?? [], note] };
    if (longer) continue;
    journal.note(note);
    if (trace.kind === "cover") status = "FAIL";
  }
  return status;
}

/** Writes every trace in the property table, and links the properties to them. */
export async function writeTraces(context: CheckContext, lowered: boolean): Promise<TraceResult[]> {
  const { job: { task: { options } }, table, portfolio: { selection } } = context;
  const numbered = MODES[options.mode].checks === "cover" ||
    selection.lines.some(({ keepGoing }) => keepGoing);
  const counts = new Map<string, number>();
  const results: TraceResult[] = [];
  for (const trace of table.traces.toSorted((a, b) => a.step - b.step)) {
    const word =
      { example: "example", induction: "trace_induct", enabling: "enabling" }[trace.kind as string] ??
        "trace";
    const stem = `engine_${trace.by.index}/${word}`;
    const count = counts.set(stem, (counts.get(stem) ?? -1) + 1).get(stem)!;
    const name = word === "enabling" || (word === "trace" && numbered) || count > 0
      ? `${stem}${count}`
      : stem;
    results.push(await writeTrace(context, trace, name, lowered));
  }
  return results;
}

/** Writes the files of an induction trace while the task still runs. `writeTraces` later writes them again. */
export async function writeEarly(
  context: CheckContext,
  trace: PendingTrace,
): Promise<Record<string, string>> {
  const run: Run = { witness: trace.witness, anyState: true };
  const { job } = context;
  const unchecked = { ...context, job: { ...job, checks: { ...job.checks, crossCheck: [] } } };
  const name = `engine_${trace.by.index}/trace_induct`;
  return (await writeFiles(unchecked, name, run, record(context.model, run), true)).files;
}

/** The waveforms of a run and, with `stimuli`, the files that replay it. */
async function writeFiles(
  context: CheckContext,
  name: string,
  run: Run,
  recording: Recording,
  stimuli: boolean,
): Promise<{ files: Record<string, string>; crossChecks: TraceResult["crossChecks"] }> {
  const { workdir, task: { options } } = context.job;
  Deno.mkdirSync(join(workdir, name, ".."), { recursive: true });
  const files: Record<string, string> = {};
  const write = (format: string, ending: string, content: string | Uint8Array) =>
    Deno.writeFileSync(
      join(workdir, files[format] = name + ending),
      typeof content === "string" ? new TextEncoder().encode(content) : content,
    );
  write("wave", ".wave.json", JSON.stringify(recording.waveform));
  const timing = { cycleWidth: options.cycle_width };
  if (options.vcd) write("vcd", ".vcd", vcdText(recording.waveform, timing));
  if (options.fst) write("fst", ".fst", fstBytes(recording.waveform, timing));
  const crossChecks = stimuli
    ? await (await optional()).writeStimuli(context, name, run, recording, write)
    : undefined;
  return { files, crossChecks };
}

async function writeTrace(
  context: CheckContext,
  pending: PendingTrace,
  name: string,
  lowered: boolean,
): Promise<TraceResult> {
  const { job: { checks, task: { options } }, model } = context;
  const { kind, goals, replayed } = pending;
  const evidence = kind === "counterexample" || kind === "cover";
  const { trace, ...explanation }: Explanation = evidence
    ? (await optional()).explain(context, pending)
    : { trace: pending };
  const unset = explanation.restsOn?.some(({ kind }) => kind === "uninitialised");
  const notes = options.reset === undefined && !unset ? trace.notes : [
    ...(await optional()).resetNotes(context, trace, explanation.restsOn),
    ...trace.notes ?? [],
  ];
  // A lasso's last step repeats the first of its loop.
  const witness = trace.inLoop ? shortened(trace.witness, trace.step) : trace.witness;
  const run: Run = { witness, anyState: kind === "induction" };
  const step = Math.min(trace.step, witness.inputs.length - 1);
  const recording = record(model, run);
  const stimuli = kind !== "example" || Boolean(checks.crossCheck?.length);
  const { files, crossChecks } = await writeFiles(context, name, run, recording, stimuli);

  if (kind !== "example") await link(context, { ...trace, step }, name, recording, lowered);
  return {
    name,
    kind,
    steps: witness.inputs.length,
    step: kind === "example" ? undefined : step,
    loopStart: loopStartOf(trace),
    properties: goals.map(({ property }) => property.name),
    files,
    replayed,
    prints: await printsOf(recording),
    ...explanation,
    crossChecks,
    notes: replayed ? notes?.slice() : [
      ...notes ?? [],
      "Not replayed in full: the simulator cannot judge $allconst, $allseq or smtlib2_module.",
    ],
  };
}

function loopStartOf({ inLoop, witness }: PendingTrace): number | undefined {
  return inLoop && simulate(coneOf([inLoop]), { witness }).find(({ values }) => values[inLoop.id])?.index;
}

async function printsOf({ printed }: Recording): Promise<TraceResult["prints"]> {
  if (printed.length === 0) return undefined;
  const { formatPrint } = await optional();
  return printed.map(({ print: { format, scope }, step, args }) => ({
    step,
    text: formatPrint(format, args, { step, scope }),
  }));
}

/** Points the trace's properties to it. */
async function link(
  context: CheckContext,
  { kind, step, goals, inLoop }: PendingTrace,
  name: string,
  { waveform }: Recording,
  lowered: boolean,
): Promise<void> {
  const { table } = context;
  const { describeCone, failingAttemptStart } = await optional();
  for (const { property } of goals) {
    if (kind === "enabling") table.set(property, { enablingTrace: name });
    if (kind === "enabling" || table.results.get(property)!.trace !== undefined) continue;
    table.set(property, { trace: name, cone: describeCone(context, property, kind === "counterexample") });
    if (inLoop) table.set(property, { step, sampledStep: undefined });
    else if (lowered && kind === "counterexample") {
      table.set(property, { attemptStart: failingAttemptStart(waveform, property.path, step) });
    }
  }
}
