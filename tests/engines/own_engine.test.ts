import assert from "node:assert/strict";
import { it } from "bdd";
import { readTasks, runTasks } from "../../mod.ts";
import { scratch } from "../support/environment.ts";
import { explicit } from "./own_engine.ts";

/** `n` climbs by at most 2 a step, so it is 6 in step 3 at the earliest, and it is never odd. */
const TASKS = `[tasks]
short
long
proof
[options]
~proof: mode bmc
proof: mode prove
short: depth 3
long: depth 4
[engines]
explicit
[script]
read -formal top.sv
prep -top top
[file top.sv]
module top(input clk, input [1:0] by);
  reg [2:0] n = 0;
  always @(posedge clk) n <= n + by;
  always @* assume (!by[0]);
~proof:  always @* goal: assert (n != 6);
proof:  always @* goal: assert (n != 5);
endmodule
`;

it("an engine that is written against mod.ts alone bounds, refutes and proves", async () => {
  using folder = scratch();
  const options = {
    placement: { under: folder.path },
    engines: [explicit],
    checks: { enginesAsWritten: true },
  };
  const results = [...(await runTasks(await readTasks("t.sby", { text: TASKS }), options)).results.values()];
  assert.deepEqual(
    results.map((
      { status, properties: [{ step, replayed, method, engine }] },
    ) => [status, step, replayed, method, engine]),
    [
      ["PASS", undefined, false, undefined, "explicit"],
      ["FAIL", 3, true, undefined, "explicit"],
      ["PASS", undefined, false, "enumeration", "explicit"],
    ],
  );
});
