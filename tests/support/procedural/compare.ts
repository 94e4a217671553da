/** Simulates random designs with Icarus, and with assay's own front end and simulator, and compares each step. */
import { InputError } from "../../../core/files/error.ts";
import { elaborate } from "../../../core/frontend/elaborate.ts";
import { PROBE_ANSWER } from "../../../core/frontend/misreads/probe.ts";
import { lowerDesign } from "../../../core/model/netlist/lower.ts";
import { coneOf } from "../../../core/model/terms/cone.ts";
import { simulate } from "../../../core/sim/simulate.ts";
import { run, scratch } from "../environment.ts";
import { seeded } from "../seeded.ts";
import { taskOf } from "../tasks.ts";
import { STEPS } from "./design.ts";

export const READERS = { read_verilog: "read_verilog -sv", read_slang: "read_slang --threads 1 --top top" };

const filesOf = (designs, folder = "") =>
  Object.fromEntries(designs.map(({ name, text }) => [`${folder}${name}.v`, text]));
const instanceOf = ({ name }) => `${name} u_${name}(.clk(clk), .in(in_${name}), .out(out_${name}));`;

/** For each design, `out` in binary in each step, just before the clock rises. */
export async function icarusTraces(designs) {
  const steps = Array.from({ length: STEPS }, (_, step) => [
    "#1;",
    ...designs.map(({ name, inWidth, stimulus }) =>
      `in_${name} = ${inWidth}'h${stimulus[step].toString(16)};`
    ),
    "#1;",
    ...designs.map(({ name }) => `$display("%b", out_${name});`),
    "clk = 1; #1 clk = 0;",
  ]);
  const bench = [
    "module bench; reg clk = 0;",
    ...designs.map(({ name, inWidth, outWidth }) =>
      `reg [${inWidth - 1}:0] in_${name}; wire [${outWidth - 1}:0] out_${name};`
    ),
    ...designs.map(instanceOf),
    "initial begin",
    ...steps.flat(),
    "end endmodule\n",
  ];
  const files = { ...filesOf(designs), "bench.v": bench.join("\n") };
  using folder = scratch(files);
  // Without this flag, Icarus widens expressions that have unsized numbers beyond the standard's 32 bits.
  const flags = ["-g2005", "-gstrict-expr-width", "-o", "bench.vvp"];
  const compiled = await run("iverilog", [...flags, ...Object.keys(files)], { cwd: folder.path });
  const { code, stdout, output } = compiled.code
    ? compiled
    : await run("vvp", ["-n", "bench.vvp"], { cwd: folder.path });
  if (code !== 0) throw new InputError(`Icarus failed: ${output.slice(-600)}`);
  const lines = stdout.trim().split("\n");
  return designs.map((_, at) => steps.map((_, step) => lines[step * designs.length + at]));
}

/** The same from assay. With `workAround` off, it is told that this Yosys loses no assignments. */
export async function assayTraces(designs, { tools, reader, workAround = true }) {
  const ports = designs.map(({ name, inWidth, outWidth }) =>
    `input [${inWidth - 1}:0] in_${name}, output [${outWidth - 1}:0] out_${name}`
  );
  const top = [`module top(input clk, ${ports.join(",\n")});`, ...designs.map(instanceOf), "endmodule\n"];
  using folder = scratch({ ...filesOf(designs, "src/"), "src/top.v": top.join("\n"), "model/.keep": "" });
  const script = `${READERS[reader]} top.v ${Object.keys(filesOf(designs)).join(" ")}\nprep -top top`;
  const job = {
    task: await taskOf(`[options]\nmode bmc\n[engines]\nabc bmc3\n[script]\n${script}\n`),
    workdir: folder.path,
    checks: {},
    tools,
    shared: new Map(
      workAround ? [] : [[PROBE_ANSWER, Promise.resolve({ losesAssignments: false, verific: false })]],
    ),
    signal: new AbortController().signal,
    log() {},
  };
  const { netlists } = await elaborate(job, "");
  return simulated(lowerDesign(JSON.parse(netlists[0])), designs);
}

/** Whatever else the model leaves free gets random values, since none of it may matter. */
function simulated(model, designs) {
  const ports = new Map(
    model.wires().filter(({ path }) => path.length === 2).map(({ path, term }) => [path[1], term]),
  );
  const outputs = designs.map(({ name }) => ports.get(`out_${name}`));
  const [cone, random] = [coneOf(outputs), seeded(1)];
  const anyValues = (terms) => terms.map((term) => [term, random.bits(term.width)]);
  const free = cone.order.filter(({ op }) => op === "input");
  const inputs = Array.from(
    { length: STEPS },
    (_, step) =>
      new Map([
        ...anyValues(free),
        ...designs.map(({ name, stimulus }) => [ports.get(`in_${name}`), stimulus[step]]),
      ]),
  );
  const witness = { inputs, registers: new Map(anyValues(cone.registers)), memories: new Map() };
  const traces = designs.map(() => []);
  for (const { values } of simulate(cone, { witness })) {
    outputs.forEach(({ id, width }, at) => traces[at].push(values[id].toString(2).padStart(width, "0")));
  }
  return traces;
}

/** A line for each design on which the two differ, or which one of them refuses. */
export async function differences(designs, settings) {
  try {
    const [expected, actual] = [await icarusTraces(designs), await assayTraces(designs, settings)];
    return designs.flatMap((design, at) => firstDifference(design, expected[at], actual[at]) ?? []);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (designs.length === 1) return [`seed ${designs[0].seed}: refused: ${error.message}`];
    const half = designs.length >> 1;
    return [
      ...await differences(designs.slice(0, half), settings),
      ...await differences(designs.slice(half), settings),
    ];
  }
}

function firstDifference({ seed, observed }, expected, actual) {
  const step = expected.findIndex((value, at) => value !== actual[at]);
  if (step < 0) return undefined;
  let from = 0;
  for (const { name, width } of observed) {
    const [theirs, ours] = [expected, actual].map((trace) => trace[step].slice(from, from + width));
    if (theirs !== ours) return `seed ${seed}: ${name} in step ${step} is ${ours}, but ${theirs} in Icarus`;
    from += width;
  }
}
