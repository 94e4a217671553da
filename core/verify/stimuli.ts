import { MODES } from "../result/modes.ts";
import { join } from "path";
import { instanceModule, type ModuleUse } from "../model/netlist/instance_module.ts";
import { withDerivedValues } from "../sim/derived.ts";
import type { Recording } from "../sim/record.ts";
import type { Run } from "../sim/simulate.ts";
import { stimulusOf } from "../sim/stimulus.ts";
import { smtcText } from "../trace/smtc.ts";
import { testbenchText } from "../trace/testbench.ts";
import { ywText } from "../trace/yw.ts";
import type { Job } from "../job/job.ts";
import type { TraceResult } from "../result/result.ts";
import type { CheckContext } from "./context.ts";
import { crossCheck } from "../trace/cross_check.ts";

/** Writes a run in the forms that other tools can repeat, and has the simulators of `--cross-check` do so. */
export async function writeStimuli(
  { job, model, signal }: CheckContext,
  traceName: string,
  run: Run,
  { waveform, touched }: Recording,
  write: (format: string, ending: string, content: string) => void,
): Promise<TraceResult["crossChecks"]> {
  const { task: { options }, checks, tools, workdir } = job;
  const stimulus = stimulusOf(model, withDerivedValues(model, run), touched);
  write("yw", ".yw", ywText(stimulus));
  write("smtc", ".smtc", smtcText(stimulus));
  const bench = {
    top: options.tbtop,
    topModule: testedModule(job),
    waveform,
    cycleWidth: options.cycle_width,
  };
  write("testbench", "_tb.v", testbenchText(stimulus, bench));
  const simulators = checks.crossCheck?.filter((name) => name !== "source") ?? [];
  if (simulators.length === 0 || MODES[options.mode].input === "pair" || signal.aborted) {
    return undefined;
  }
  const results = [];
  for (const simulator of simulators) {
    results.push(await crossCheck(simulator, { tools, workdir, traceName, stimulus, waveform, signal }));
  }
  return results;
}

/** The module of the instance that the option `tbtop` names. */
function testedModule({ task: { options: { tbtop, mode } }, workdir, log }: Job): ModuleUse | undefined {
  if (tbtop === undefined || MODES[mode].input === "pair") return undefined;
  const module = instanceModule(
    JSON.parse(Deno.readTextFileSync(join(workdir, "model", "design.json"))),
    tbtop,
  );
  if (!module) log(`tbtop: the design has no instance "${tbtop}", so the test bench runs the top module`);
  return module;
}
