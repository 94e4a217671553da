import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { check, counter } from "../../support/formal.ts";

const DOUBTFUL = `module top(input clk, input aux, input go, input [1:0] a);
  wire floating;
  reg x = 0, y = 0;
  always @(posedge clk) x <= go;
  always @(posedge aux) y <= go;
  always @* begin
    assume (!go);
    if (x) sleeping: assert (a == 0);
    trivial: assert (1);
    loose: assert (floating || !y);
  end
endmodule`;

describe("the checks on a PASS", () => {
  for (
    const [mode, engines] of [["bmc", "abc bmc3"], ["bmc", "smtbmc z3"], ["prove", "abc pdr"], [
      "prove",
      "smtbmc z3",
    ]]
  ) {
    it(`warn of each doubt with ${engines} in mode ${mode}, and --strict fails the run`, () =>
      check(DOUBTFUL, { mode, engines, flags: ["--engines-as-written", "--strict"] }, (result) => {
        assert.equal(result.status, "PASS");
        const about = Object.fromEntries(result.warnings.map(({ code, message }) => [code, message]));
        assert.deepEqual(Object.keys(about).sort(), [
          "constant-property",
          "several-clocks",
          "undriven-wire",
          "vacuous",
        ]);
        assert.match(about["vacuous"], /^top.sleeping is not enabled/);
        assert.match(about["constant-property"], /^top.trivial is constant/);
        assert.match(about["undriven-wire"], /top.floating/);
        assert.notEqual(result.exitCode, 0);
      }));
  }

  it("have nothing to say of a sound task, and offer an example", () =>
    check(counter(9), {}, (result) => {
      assert.deepEqual([result.status, result.warnings, result.property("bounded").checked], ["PASS", [], {
        from: 0,
        to: 7,
      }]);
      assert.deepEqual([result.traces[0].kind, result.wave("top.count").length], ["example", 8]);
    }));

  it("warn when skip leaves no step", () =>
    check(
      counter(1),
      { engines: "smtbmc", options: "depth 3\nskip 3" },
      ({ codes }) => assert.deepEqual(codes, ["nothing-checked"]),
    ));

  it("name a minimal set of conflicting assumptions among many", () => {
    const design = `module top(input clk, input [7:0] v, input [7:0] w);
      reg [2:0] age = 0;
      always @(posedge clk) age <= age + 1;
      always @* begin
        idle0: assume (w != 0); above: assume (v > 9); idle1: assume (w != 1); below: assume (v < 11);
        idle2: assume (v != 200); if (age == 5) odd: assume (v[0]); fine: assert (v != 0);
      end
    endmodule`;
    return check(design, { engines: "abc bmc3" }, ({ warnings: [{ message }] }) => {
      assert.match(message, /^assumptions top.\w+, top.\w+ and top.\w+ conflict in step 5/);
      assert.deepEqual(message.match(/top\.\w+/g).sort(), ["top.above", "top.below", "top.odd"]);
    });
  });

  it("take no dead end of a random run for a conflict", () => {
    const design = `module top(input clk, input [31:0] key);
      reg [31:0] held = 32'h1234_5678;
      always @(posedge clk) held <= key;
      always @* begin assume (held == 32'h1234_5678); kept: assert (held != 0); end
    endmodule`;
    return check(design, { engines: "smtbmc z3" }, (result) => {
      assert.deepEqual([result.status, result.warnings, result.wave("top.key")[6]], ["PASS", [], 0x12345678]);
    });
  });

  it("with --vacuity, solve for each assertion's enable and keep the trace, beyond the depth of a proof too", () => {
    const design = `module top(input clk, input [15:0] key);
      reg [3:0] n = 0;
      always @(posedge clk) if (key == 16'hbeef && n < 12) n <= n + 1;
      always @* begin
        if (n == 11) late: assert (n != 0);
        if (n == 13) never: assert (key == 0);
      end
    endmodule`;
    return check(design, { mode: "prove", flags: ["--vacuity"] }, (result) => {
      assert.deepEqual([result.property("late").vacuous, result.property("never").vacuous], [false, true]);
      const trace = result.traces.find(({ name }) => name === result.property("late").enablingTrace);
      assert.equal(result.wave("top.n", trace).at(-1), 11);
    });
  });

  it("warn that a skipped base case does not complete an induction", () =>
    check(counter(9).replace("!= 9", "< 6"), {
      mode: "prove",
      engines: "smtbmc z3",
      options: "depth 2\nskip 2",
    }, (result) => {
      assert.deepEqual(result.codes, ["incomplete-base-case"]);
    }));
});
