/** Repeats a trace on a simulator that is not ours, and compares every named signal in every step. */
import { basename, dirname, join, relative } from "path";
import { type JsonDesign, numberOf } from "../model/netlist/yosys_json.ts";
import type { Toolchain } from "../tools/toolchain.ts";
import { Unsupported } from "./cross_check/builder.ts";
import { cxxrtl } from "./cross_check/cxxrtl.ts";
import { icarus } from "./cross_check/icarus.ts";
import { buildRig, type Rig } from "./cross_check/rig.ts";
import { type Bench, runIn, type Simulator } from "./cross_check/simulator.ts";
import type { Stimulus } from "../sim/named_witness.ts";
import { valuesOf, type Waveform } from "../sim/waveform.ts";

export interface CrossCheckRequest {
  readonly tools: Toolchain;
  readonly workdir: string;
  /** The trace's path in the work directory, without an ending. */
  readonly traceName: string;
  readonly stimulus: Stimulus;
  readonly waveform: Waveform;
  readonly signal: AbortSignal;
}

export interface CrossCheck {
  readonly simulator: string;
  /** Absent when the simulator could not run. */
  readonly agrees?: boolean;
  readonly note: string;
}

const SIMULATORS = { icarus, cxxrtl };

/** Cells that Yosys's Verilog and C++ writers do not both know. */
const NEEDS_MAPPING = /^\$(alu|lcu|fa|lut|sop|bmux|demux)$/;

/** The simulator's files stay in `<traceName>_<simulator>/` unless it agrees. */
export async function crossCheck(
  name: keyof typeof SIMULATORS,
  request: CrossCheckRequest,
): Promise<CrossCheck> {
  const { tools, workdir, traceName, waveform, signal } = request;
  const simulator = SIMULATORS[name];
  for (const tool of simulator.needs) {
    if (!await tools.find(tool)) {
      return { simulator: name, note: `${tool} was not found; ${simulator.install}` };
    }
  }
  const folder = join(workdir, dirname(traceName), `${basename(traceName)}_${name}`);
  Deno.mkdirSync(folder, { recursive: true });
  const bench = { tools, folder, signal };
  try {
    const rig = await writeRig(simulator, request, bench);
    const outcome = compare(simulator, rig, waveform, await simulator.run(rig, waveform.steps, bench));
    if (outcome.agrees) Deno.removeSync(folder, { recursive: true });
    return { simulator: name, ...outcome };
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    return { simulator: name, note: `${simulator.title} could not run the design: ${error.message}` };
  }
}

async function writeRig({ backEnd }: Simulator, request: CrossCheckRequest, bench: Bench): Promise<Rig> {
  const { workdir, stimulus, waveform } = request;
  const yosys = await bench.tools.require("yosys");
  const run = (...commands: string[]) => runIn(bench, yosys, ["-q", "-p", commands.join("; ")]);
  await run(
    `read_rtlil ${relative(bench.folder, join(workdir, "model", "design_prep.il"))}`,
    "setattr -unset keep_hierarchy",
    "setattr -mod -unset keep_hierarchy",
    "flatten -wb",
    "dffunmap",
    "maccmap -unmap",
    "memory_collect",
    "write_json flat.json",
  );
  const { modules }: JsonDesign = JSON.parse(Deno.readTextFileSync(join(bench.folder, "flat.json")));
  const top = Object.values(modules).find(({ attributes }) => numberOf(attributes.top)) ??
    modules[stimulus.top];
  if (!top) throw new Unsupported(`the prepared design has no module ${stimulus.top}`);

  const rig = buildRig(top, stimulus, waveform);
  const inputsAt = (step: number) =>
    rig.inputs.map(({ values, width }) => values[step].toString(2).padStart(width, "0"));
  const inputs = Array.from({ length: stimulus.steps }, (_, step) => `${inputsAt(step).join(" ")}\n`);
  Deno.writeTextFileSync(join(bench.folder, "inputs.txt"), inputs.join(""));
  Deno.writeTextFileSync(join(bench.folder, "rig.json"), rig.json);
  const coarse = [...rig.cellTypes].filter((type) => NEEDS_MAPPING.test(type)).map((type) => `t:${type}`);
  const hasGates = coarse.length > 0 || [...rig.cellTypes].some((type) => type.startsWith("$_"));
  await run(
    "read_json rig.json",
    "hierarchy -top rig",
    ...coarse.length > 0 ? [`techmap ${coarse.join(" ")}`] : [],
    ...hasGates ? ["techmap -autoproc -max_iter 1 -map +/simcells.v t:$_*"] : [],
    "opt_clean",
    ...backEnd,
  );
  return rig;
}

function compare(
  { title }: Simulator,
  rig: Rig,
  { steps }: Waveform,
  output: string,
): Omit<CrossCheck, "simulator"> {
  const rows = output.split("\n").filter((line) => line.startsWith("=")).map((line) =>
    line.trim().split(" ").slice(1)
  );
  if (rows.length !== steps || rows.some((row) => row.length !== rig.outputs.length)) {
    throw new Unsupported(`it printed ${rows.length} steps of ${steps}, or not every signal`);
  }
  if (rig.missing.length > 0) {
    return {
      agrees: false,
      note: `${rig.missing[0].path.join(".")} is in the trace but not in the prepared design`,
    };
  }
  const signals = rig.outputs.flatMap(({ signals }, column) =>
    signals.map((signal) => ({ signal, column, values: valuesOf(signal, steps) }))
  );
  let unknown = 0;
  for (const [step, row] of rows.entries()) {
    for (const { signal: { path, width }, column, values } of signals) {
      const [theirs, ours] = [row[column], BigInt(`0x${values[step]}`).toString(2).padStart(width, "0")];
      if (theirs === ours) continue;
      if (
        theirs.length === width && [...theirs].every((digit, at) => digit === ours[at] || /[xz]/.test(digit))
      ) unknown++;
      else {
        const note = `${path.join(".")} in step ${step} is ${shown(ours)} in assay but ${
          shown(theirs)
        } in ${title}`;
        return { agrees: false, note };
      }
    }
  }
  if (signals.length === 0) return { agrees: true, note: "the design has no signals to compare" };
  if (unknown === signals.length * steps) return { note: `${title} gave no value that could be compared` };
  const rest = unknown > 0 ? `, except for ${unknown} that ${title} has as x` : "";
  return {
    agrees: true,
    note: `${signals.length} signals have the same values in all ${steps} steps${rest}`,
  };
}

function shown(digits: string): string {
  return /[xz]/.test(digits)
    ? `${digits.length}'b${digits}`
    : `${digits.length}'h${BigInt(`0b${digits}`).toString(16)}`;
}
