import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { check, counter } from "../../support/formal.ts";

const causes = (result) => result.traces[0].restsOn.map(({ kind, signal }) => `${kind} ${signal}`).sort();

describe("a failure", () => {
  it("quiets the inputs that play no part, and lists those that do", () => {
    const design = `module top(input clk, input [7:0] key, input [7:0] noise, input pick);
      reg [7:0] held = 0;
      always @(posedge clk) held <= pick ? key : noise & 8'h0f;
      always @* safe: assert (held != 8'hc3);
    endmodule`;
    return check(design, { engines: "sim", flags: ["--engines-as-written"] }, (result) => {
      assert.deepEqual(result.traces[0].inputsThatMatter, ["top.key", "top.pick"]);
      assert.ok(result.wave("top.noise").every((value) => value === 0));
      assert.deepEqual([result.wave("top.key").at(-2), causes(result)], [0xc3, []]);
    });
  });

  it("lists uninitialised state, x values and undriven wires, but not those it does not need", () => {
    const design = `module top(input clk, input sel);
      reg [3:0] unset, unused;
      wire loose;
      wire [1:0] vague = sel ? 2'bxx : 2'd0;
      always @(posedge clk) begin unset <= unset + 1; unused <= unused + 1; end
      always @* safe: assert (!(unset == 7 && loose && vague == 3) || (!sel && unused == 3));
    endmodule`;
    return check(design, {}, (result) => {
      assert.deepEqual(causes(result), [
        "undriven top.loose",
        "uninitialised top.unset",
        "x-value top.vague",
      ]);
    });
  });

  it("points to a $past from before the first step", () => {
    const design = `module top(input clk);
      reg [3:0] n = 1;
      always @(posedge clk) begin n <= n + 1; counts: assert (n == $past(n) + 4'd1); end
    endmodule`;
    return check(design, {}, (result) => {
      assert.deepEqual(causes(result), ["past-before-reset $past(top.n)"]);
      assert.deepEqual([result.property("counts").step, result.property("counts").sampledStep], [1, 0]);
    });
  });

  it("gets appended steps that keep to the assumptions", () => {
    const design = counter(2).replace("endmodule", "always @* assume (up == (count != 3));\nendmodule");
    return check(design, { options: "append 3" }, (result) => {
      assert.deepEqual([result.property("bounded").step, result.wave("top.count")], [2, [0, 1, 2, 3, 3, 3]]);
    });
  });

  it("has $display output at its step, and names for states", () => {
    const design = `module top(input clk);
      localparam IDLE = 2'd0, BUSY = 2'd1, DONE = 2'd2;
      reg [1:0] state = IDLE;
      always @(posedge clk) begin
        if (state == IDLE) state <= BUSY; else state <= DONE;
        if (state == BUSY) $display("state is %0d <b>", state);
      end
      always @* unfinished: assert (state != DONE);
    endmodule`;
    return check(design, { flags: ["--toolchain", "embedded"] }, (result, folder) => {
      assert.deepEqual(result.traces[0].prints, [{ step: 1, text: "state is 1 <b>\n" }]);
      const { names } = folder.json("t/engine_0/trace.wave.json").signals.find(({ path }) =>
        path[1] === "state"
      );
      assert.deepEqual(names, { 0: "IDLE", 1: "BUSY", 2: "DONE" });
    });
  });
});
