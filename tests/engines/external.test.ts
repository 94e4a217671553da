import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { ENGINES } from "../../engines/registry.ts";
import { assay, itWith, scratch } from "../support/environment.ts";
import { install, RIC3_VERSIONS, STAND_INS } from "../support/stand_ins.ts";

/**
 * `n` climbs by one when the memory gives 2, which takes an input in the step before, as that word starts at 1.
 * So `n` is 3 in step 4 at the earliest. Only the assumption keeps it from jumping there, or reaching 7.
 */
const DESIGN = `module top(input clk, input [1:0] in);
  reg [2:0] n = 0;
  (* anyseq *) reg side;
  (* nomem2reg *) reg [1:0] store [0:1];
  initial store[0] = 1;
  wire [1:0] word = store[side];
  always @(posedge clk) begin
    store[side] <= in;
    if (in == 3) n <= n + 3; else if (word == 2 && !side && n != 4) n <= n + 1;
  end
  always @* begin
    assume (in != 3);
    limit: assert (n != \`LIMIT);
    early: cover (side && word == 3);
    late: cover (n == 2);
  end
endmodule`;

/** Runs tasks of [options, engine line, the value that `n` must avoid], with only the engines that they name. */
async function results(tasks, scripts) {
  const each = (line) =>
    tasks.map((task, index) => line(...task).split("\n").map((text) => `t${index}: ${text}`).join("\n")).join(
      "\n",
    );
  using folder = scratch({
    "t.sby": `[tasks]\n${
      tasks.map((_, index) => `t${index}`).join("\n")
    }\n[options]\n${each((options) => options)}\n` +
      `[engines]\n${
        each((_, engine) => engine)
      }\n[script]\n${each((_, __, limit = 3) => `read -define LIMIT=${limit}`)}\n` +
      `read -formal top.sv\nprep -top top\n[file top.sv]\n${DESIGN}\n`,
  });
  const env = install(folder, scripts);
  await assay(["t.sby", "--toolchain", "system", "--engines-as-written", "--no-cache"], {
    cwd: folder.path,
    env,
  });
  return tasks.map((_, index) => folder.json(`t_t${index}/result.json`));
}

function outcome({ status, properties, engines, error }, solver) {
  assert.ok(
    engines.some(({ name, outcome }) => name === solver && outcome !== "failed"),
    error ?? JSON.stringify(engines),
  );
  return [status, ...properties.flatMap(({ step, replayed }) => replayed ? step : [])].join(" ");
}

const NEEDS = ["yosys", "berkeley-abc"];

describe("engines that run another model checker", () => {
  for (const engine of ["aiger aigbmc", "aiger rIC3", "btor btormc", "btor pono", "itp"]) {
    itWith(NEEDS, `${engine} searches exactly as deep as it is told`, async () => {
      const found = await results([["mode bmc\ndepth 4", engine], ["mode bmc\ndepth 5", engine]], STAND_INS);
      assert.deepEqual(found.map((result) => outcome(result, engine)), ["PASS", "FAIL 4"]);
    });
  }

  itWith(NEEDS, "each prover proves and refutes", async () => {
    const engines = ["aiger suprove", "aiger avy", "aiger rIC3", "aiger imctk-eqy-engine", "itp"];
    const found = await results(
      engines.flatMap((engine) => [["mode prove", engine, 7], ["mode prove", engine, 3]]),
      STAND_INS,
    );
    assert.deepEqual(
      found.map((result, index) => outcome(result, engines[index >> 1])),
      engines.flatMap(() => ["PASS", "FAIL 4"]),
    );
  });

  for (const [version, script] of Object.entries(RIC3_VERSIONS).slice(1)) {
    itWith(NEEDS, `rIC3 is started with its command line of ${version}`, async () => {
      const found = await results([
        ["mode bmc\ndepth 4", "aiger rIC3"],
        ["mode bmc\ndepth 5", "aiger rIC3"],
        ["mode prove", "aiger rIC3", 7],
        ["mode prove", "aiger rIC3 --rseed 1 -e ic3"],
      ], { ric3: script });
      assert.deepEqual(found.map((result) => outcome(result, "aiger rIC3")), [
        "PASS",
        "FAIL 4",
        "PASS",
        "FAIL 4",
      ]);
    });
  }

  itWith(NEEDS, "btormc reaches each cover, and skips steps", async () => {
    const found = await results([["mode cover", "btor --seed 4 btormc"], [
      "mode bmc\nskip 6\ndepth 8",
      "btor btormc",
    ]], STAND_INS);
    assert.deepEqual(found.map((result) => outcome(result, "btor btormc")), ["PASS 0 3", "FAIL 6"]);
  });

  itWith(NEEDS, "an option that may cut a search short gives no PASS", async () => {
    const lines = ["btor pono -k 1", "aiger aigbmc 1", "btor pono --smt-solver btor", "aiger aigbmc -v"];
    const scripts = { pono: "echo unknown", aigbmc: "echo 2" };
    const found = await results(lines.map((line) => ["mode bmc\ndepth 2", line]), scripts);
    assert.deepEqual(found.map(({ status }) => status), ["ERROR", "ERROR", "PASS", "PASS"]);
    assert.match(found[0].error, /with "-k 1" it does not say which steps it searched/);
  });

  itWith(NEEDS, "a program that is silent, cut short or wrong gives no PASS", async () => {
    const scripts = {
      btormc: "echo '[btor>mc] found 0 reachable and 0 unreachable bad state properties at bound k = 0'",
      aigbmc: "echo u0; echo u1; echo 2",
      pono: "echo sat; echo b0; echo @0; echo 99 1; echo .",
      suprove: "echo 0; kill -9 $$",
      avy: "echo hello",
      // What the real program says when it cannot start its SAT solver.
      "itp-bmc": 'echo "Safe up to bound $1"',
    };
    const bounded = ["btor btormc", "aiger aigbmc", "btor pono", "itp"].map((engine) => ["mode bmc", engine]);
    const found = await results([
      ...bounded,
      ...["aiger suprove", "aiger avy", "itp"].map((engine) => ["mode prove", engine]),
    ], scripts);
    assert.deepEqual(found.map(({ status }) => status), [
      "ERROR",
      "UNKNOWN",
      "ERROR",
      "FAIL",
      "ERROR",
      "ERROR",
      "FAIL",
    ]);
    assert.match(found[2].error, /"99 1" of its witness does not fit/);
    assert.match(found[4].error, /killed by SIGKILL/);
    assert.match(found[5].error, /without an answer, saying "hello"/);
  });

  itWith([...NEEDS, "yosys-smtbmc", "z3"], "yosys-smtbmc gets the options that only it has", async () => {
    const line = "smtbmc z3 -- --noincr";
    const found = await results([
      ["mode bmc\ndepth 4", line],
      ["mode bmc\ndepth 5", line],
      ["mode cover", line],
      ["mode prove\ndepth 3", "smtbmc z3 -- --unroll", 7],
      ["mode prove\ndepth 3", line, 4],
    ], {});
    assert.deepEqual(found.map((result) => outcome(result, "yosys-smtbmc")), [
      "PASS",
      "FAIL 4",
      "PASS 0 3",
      "UNKNOWN",
      "UNKNOWN",
    ]);
  });

  it("a wrong engine line is refused with the way out", () => {
    const refusal = (line, options = {}) => {
      const [name, ...words] = line.split(" ");
      try {
        ENGINES.find((engine) => engine.name === name).configure(words, {
          options: { mode: "bmc", depth: 20, skip: 0, ...options },
        });
      } catch (error) {
        return error.message;
      }
    };
    assert.match(refusal("aiger ric3"), /Did you mean "rIC3"/);
    assert.match(refusal("aiger avy"), /aiger avy cannot be used in mode bmc/);
    assert.match(refusal("btor pono", { skip: 2 }), /pono cannot skip steps/);
    assert.match(refusal("btor --seed=x btormc"), /--seed needs a whole number/);
    assert.match(refusal("itp 5 5"), /cannot skip 5 of 5 steps/);
    assert.match(refusal("smtbmc z3 -- --append 2"), /--append is not supported\nSet depth, skip and append/);
    assert.match(refusal("smtbmc z3 -- --noinc"), /Did you mean "--noincr"/);
    assert.match(refusal("smtbmc z3 -- --smtc"), /--smtc needs a value/);
  });
});
