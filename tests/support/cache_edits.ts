/** Random edits to one task and its side files, after each of which a cached run must equal a fresh one. */
import assert from "node:assert/strict";
import { openToolchain } from "../../mod.ts";
import { scratch } from "./environment.ts";
import { runText, runUntil } from "./in_process.ts";
import { seeded } from "./seeded.ts";

const LIMITS = [2, 4, 9];

/** What can be edited, with the values that it takes. `undefined` removes a file. */
const CHOICES = {
  mode: ["bmc", "prove", "cover"],
  depth: [3, 5, 8],
  skip: [0, 0, 3],
  append: [0, 0, 2],
  engine: ["auto", "smtbmc z3", "smtbmc z3 -- --smtc ../env.smtc", "smtbmc --keep-going z3", "sim 64"],
  wrap: [3, 5, 7],
  define: LIMITS,
  included: LIMITS,
  rom: LIMITS,
  outside: ["none", "none", "include", "list", "shadow"],
  far: LIMITS,
  shadow: [undefined, ...LIMITS],
  constraint: ["true", "(not [up])", "(= [a] #x0)"],
  assumption: ["", "assume (up || a != 1);", "assume (a != 3);", "assume (a == b);"],
  lemma: ["", "lemma: assert (a <= 7);"],
  comment: ["", "// moved\n"],
};

function sideFiles(state) {
  return {
    "limit.vh": `\`define INCLUDED ${state.included}\n`,
    "rom.hex": `1\n${state.rom}\n`,
    "far/far.vh": `\`define FAR ${state.far}\n`,
    "env.smtc": `always\nassume ${state.constraint}\n`,
    // Yosys looks here first for the include "../../near.vh", and then beside the source.
    "near.vh": state.shadow && `\`define FAR ${state.shadow}\n`,
  };
}

function taskText(state, folder) {
  const { mode, outside } = state;
  const kind = mode === "cover" ? "cover" : "assert";
  const differs = mode === "cover" ? "==" : "!=";
  const far = {
    include: `\`include "${folder.at("far/far.vh")}"`,
    shadow: '`include "../../near.vh"',
    list: "",
  };
  return `[options]\nmode ${mode}\ndepth ${state.depth}\nskip ${state.skip}\nappend ${state.append}
[engines]\n${state.engine}
[script]\nread_verilog -formal -sv -DDEFINED=${state.define} ${
    outside === "list" ? "../../far/far.vh" : ""
  } a/b/top.sv
prep -top top
[files]\nlimit.vh\nrom.hex
[file near.vh]\n\`define FAR 9
[file a/b/top.sv]\n${state.comment}\`include "limit.vh"\n${far[outside] ?? "`define FAR 9"}
module top(input clk, up, other, at);
  reg [3:0] a = 0, b = 0, c = 0, rom [0:1];
  initial $readmemh("rom.hex", rom);
  always @(posedge clk) if (up) a <= a == ${state.wrap} ? 0 : a + 1;
  always @(posedge clk) if (other) b <= b >= 3 ? 0 : b + 1;
  always @(posedge clk) c <= c >= 3 ? 0 : c + 1;
  always @* begin
    ${state.assumption} ${state.lemma}
    defined: ${kind} (a ${differs} \`DEFINED);
    included: ${kind} (b ${differs} \`INCLUDED);
    far: ${kind} (c ${differs} \`FAR);
    stored: ${kind} (!at || b ${differs} rom[at]);
  end
endmodule\n`;
}

/** All that does not depend on which witness a solver happens to find, or on which properties it leaves open. */
function outcome({ status, error, mode, codes, properties, traces }, { engine }) {
  if (engine.startsWith("sim")) return { status, error };
  const whole = status === "PASS" || status === "UNKNOWN" || mode === "cover";
  const steps = traces.filter(({ kind }) => kind === "counterexample").map(({ step }) => step);
  return {
    status,
    error,
    codes: codes.toSorted(),
    firstFailure: Math.min(...steps),
    properties: whole &&
      properties.map(({ name, status, step, source }) => [name, status, step, source.line]),
  };
}

/** Returns how many runs came whole from the cache, how many in part, how many were interrupted, and which statuses were seen. */
export async function compareAfterEdits(seed, edits, kind = "system") {
  const [random, interruptions] = [seeded(seed), seeded(seed + 1)];
  using folder = scratch();
  await using tools = openToolchain({ kind });
  const seen = { whole: 0, partly: 0, interrupted: 0, statuses: new Set() };
  const passing = { define: 9, included: 9, rom: 9, far: 9, shadow: undefined, skip: 0 };
  let state = {
    ...Object.fromEntries(Object.entries(CHOICES).map(([k, all]) => [k, random.pick(all)])),
    ...passing,
  };
  const history = [state];
  for (let edit = 0; edit < edits; edit++) {
    const name = random.pick(Object.keys(CHOICES));
    state = random.chance(0.2) ? random.pick(history) : { ...state, [name]: random.pick(CHOICES[name]) };
    history.push(state);
    for (const [file, text] of Object.entries(sideFiles(state))) {
      folder.write(file, text ?? "");
      if (text === undefined) Deno.removeSync(folder.at(file));
    }
    const run = async (checks) => (await runText(folder, taskText(state, folder), { tools, checks }))[""];
    if (interruptions.chance(0.4)) {
      let findings = interruptions.between(1, 6);
      const enough = ({ property }) => (property?.checked || property?.method) && --findings === 0;
      const options = { tools, checks: { cacheDirectory: folder.at("cache") } };
      if (await runUntil(folder, taskText(state, folder), options, enough)) seen.interrupted++;
    }
    const [cached, fresh] = [await run({ cacheDirectory: folder.at("cache") }), await run({})];
    assert.deepEqual(
      { seed, edit, state, ...outcome(cached, state) },
      { seed, edit, state, ...outcome(fresh, state) },
    );
    if (cached.cached) seen.whole++;
    else if (cached.properties.some((property) => property.cached)) seen.partly++;
    seen.statuses.add(fresh.status);
  }
  return seen;
}
