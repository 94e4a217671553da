import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { check } from "../../support/formal.ts";

const worker = (assumption) =>
  `module top(input clk, input pause);
  reg [2:0] n = 0;
  always @(posedge clk) if (n < 2 || !pause) n <= n + 1; else if (n == 3) n <= 2;
  always @* begin
    ${assumption}
    finishes: assert property (s_eventually n == 7);
  end
endmodule`;
const settings = { mode: "live", engines: "aiger suprove", options: "" };

describe("mode live without suprove", () => {
  it("shows a lasso whose loop is marked and fair", () =>
    check(worker("assume property (s_eventually !pause);"), settings, (result) => {
      assert.deepEqual([result.status, result.property("finishes").replayed], ["FAIL", true]);
      assert.deepEqual(
        [result.traces[0].loopStart, result.wave("top.n"), result.wave("top.pause").slice(2)],
        [2, [0, 1, 2, 3], [0, 1]],
      );
    }));

  it("proves what fairness brings about", () =>
    check(worker("assume property (s_eventually !pause && n > 2);"), settings, (result) => {
      assert.deepEqual([result.status, result.codes], ["PASS", []]);
    }));

  it("warns when no run is fair", () =>
    check(worker("assume (pause); assume property (s_eventually !pause);"), settings, (result) => {
      assert.deepEqual([result.status, result.codes], ["PASS", ["assumptions-conflict"]]);
    }));
});
