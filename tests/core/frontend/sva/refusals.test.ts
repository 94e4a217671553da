import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { InputError } from "../../../../core/files/error.ts";
import { linesOf } from "../../../../core/frontend/script/statements.ts";
import { itWith } from "../../../support/environment.ts";
import { randomFrom } from "./reference/generate.ts";
import { cellsOf, counting, lowerAssertions, lowered, READ } from "./tasks.ts";

const clocked = (property) => `assert property (@(posedge clk) ${property});`;
const local = (property) => `property p; int n; ${property}; endproperty ${clocked("p")}`;

async function refused(files, script, reason, place, settings) {
  await assert.rejects(lowered(files, script, settings), (error) => {
    assert.ok(error instanceof InputError, error.stack);
    assert.match(error.reason, reason);
    assert.equal(`${error.place.file}:${error.place.line}`, place);
    return true;
  });
}

describe("what cannot be lowered exactly is refused by name, with its line:", () => {
  for (
    const [items, reason, settings] of [
      [clocked("eventually free"), /eventually needs a range with an end/],
      [clocked("s_always [1:$] free"), /s_always needs a range with an end/],
      [clocked("nexttime [1:2] free"), /one number, not a range/],
      [clocked("free dist 1"), /"dist" takes a list/],
      [clocked("case (t) 4'b1x00: free; endcase"), /an x or a z in a label/],
      [clocked("(free, t++) |=> free"), /only assign a local variable, and "t" is none/],
      [local("(free, n = t) or free |=> n == t"), /"n" has no value where it is read/],
      [local("(free, n = t) |=> $past(n) == t"), /\$past cannot take the local variable "n"/],
      [
        local("(free, n = t) |=> free [->1] ##0 n == t").replace("assert", "assume"),
        /"n", that keeps a value for an unbounded time/,
      ],
      [local("(free, n[0] = 1) |=> free"), /a part of a local variable/],
      [local("(free [*0:1], n = t) |=> free"), /cannot have a match item/],
      [local("(1, n = 0) ##1 ((free, n = t) and n == 0)"), /one side of "and" assigns and the other uses/],
      [local("first_match((free, n = t) ##[1:2] n == t)"), /assigned and tested inside first_match/],
      [local("##[1:$] (free, n = t) ##[1:$] n == t"), /more than 16 values of "n"|too large a checker/],
      [clocked("(@(posedge free) t[0]) and t[1]"), /start on several clocks/, { multiclock: true }],
      [`sequence s; free; endsequence ${clocked("s.matched")}`, /method \.matched/],
      [`sequence s; @(posedge free) 1; endsequence ${clocked("s.triggered")}`, /on another clock/, {
        multiclock: true,
      }],
      [clocked("$future_gclk(free)"), /\$future_gclk/],
      [
        clocked("free |=> @(negedge clk) free"),
        /rising and falling clock edges \(posedge clk, negedge clk\)/,
      ],
      [clocked("$past(free, 0)"), /one tick or more/],
      [clocked("free |-> disable iff (free) t[0]"), /disable iff must stand once/],
      [clocked("##[3:1] free"), /\[3:1\] is not a range/],
      [clocked("##t free"), /must be constant, but "t" is a signal/],
      [clocked("(free |-> free) ##1 free"), /takes a sequence/],
      [clocked("(free ##1 free) [->1]"), /repeats a Boolean/],
      [clocked("free |->"), /ends too early/],
      [clocked("free |-> ##5000 free"), /more than 4096 states/],
      [clocked("free |-> ##[1:40] (t[0] ##20 t[1])"), /this property needs/],
      [`leaf u (); ${clocked("u.count == 0")}`, /hierarchical name "u.count"/],
      [`leaf u (); assert property (@(posedge u.clk) free);`, /hierarchical name "u.clk"/],
      [clocked("fre |=> free"), /"fre" is not declared/],
      [clocked("disable iff (rst) $past(free)"), /"rst" is not declared/],
      ["default clocking @(posedge clock); endclocking assume property (free);", /"clock" is not declared/],
      ["assert property (free |=> free);", /has no clock/],
      ["assert property (@(posedge clk iff free) free);", /the clock "@\(posedge clk iff free\)"/],
      [`${clocked("free").slice(0, -1)} ${clocked("free")}`, /";" is missing/],
      [`property p; free |=> p; endproperty ${clocked("p")}`, /recursive property "p"/],
      [`sequence s(x); x; endsequence ${clocked("s")}`, /needs a value for "x"/],
      [`sequence s(x); x; endsequence ${clocked("s(free, t)")}`, /no argument for "t"/],
      [`sequence s; t[0]; endsequence if (1) begin wire [1:0] t; ${clocked("s")} end`, /inner "t" hides/],
      [
        "always @(posedge clk) for (int i = 0; i < t; i++) assert property (free |=> t[i]);",
        /procedural "for"/,
      ],
      [
        "reg x; always @(posedge clk) begin x = free; if (x) assert property (x |=> x); end",
        /condition on "x"/,
      ],
      [
        `clocking c @(posedge clk); input free; endclocking ${clocked("c.free")}`,
        /item of the clocking block/,
      ],
      ["bind tpo watch w ();", /target "tpo"/],
      ["endmodule bind top watch w (); module top;", /reads more than once/],
      [`${clocked("free").slice(0, -1)} leaf u (clk);`, /";" is missing/],
      [`endmodule interface i; ${clocked("free")} endinterface module m;`, /in an interface/],
      ["bind top.g[0].u watch w ();", /generate loop/],
      ["if (1) begin bind top watch w (); end", /inside a generate block/],
      ["always @* begin bind top watch w (); end", /a bind in this place/],
      ["`define LOOP `LOOP `LOOP\n`LOOP", /expands without end/, { line: 3 }],
    ]
  ) {
    it(
      items,
      () => refused({ "top.sv": counting(items) }, READ, reason, `top.sv:${settings?.line ?? 2}`, settings),
    );
  }

  it("a script that needs Verific for VHDL", () =>
    refused({ x: "" }, "\nverific -vhdl x", /verific -vhdl/, "task.sby:2"));

  it("a bind that a Tcl script may read", () =>
    refused({ "top.sv": "bind top watch w ();" }, "tcl read.tcl", /may read top.sv/, "task.sby:1"));

  it("a file that includes itself", () =>
    refused({ "top.sv": '`include "top.sv"' }, READ, /expands without end/, "top.sv:1"));

  itWith(["yosys"], "a bound that Yosys finds to be outside all that were foreseen", async () => {
    const source = counting(
      `function integer far(input x); far = 99; endfunction\n${clocked("##(far(0)) free")}`,
    );
    await assert.rejects(
      cellsOf({ "top.sv": source }),
      /top.sv:3: ERROR: assay could not work out the value of far\(0\)/,
    );
  });
});

it("damaged sources end in a clear error or in a lowered file", async () => {
  const words =
    `\`define M(x, y = 1) x ##y x \n package k; localparam D = 2; sequence q(v); v [*D]; endsequence endpackage
    module top #(parameter N = 2) (input clk, a, input [1:0] b); import k::*; let z(int n) = b inside {n, [2:3], 2'b?1};
    default clocking cb @(posedge clk); endclocking default disable iff (!a); \n \`ifdef X \`else
    property p(logic [1:0] v, w = a); v[0] |-> first_match(##[1:N] w) or $past(v, 2) [=1]; endproperty \`endif
    for (genvar i = 0; i < N; i = i + 1) begin : g l: assert property (p(.v(b)) and not \`M(a, i)) else $error("x"); end
    always @(posedge clk) case (b) 0: cover property (q(z(1))); default: if (a) assume property (if (a) b else a until b); endcase
    leaf #(N) u (.*), v (.*); endmodule module leaf #(parameter M = 1); endmodule bind top.u watch #(.N(3)) w (.*);`
      .match(/\n|`?[\w$']+|[|#=:>-]+|\S/g);
  const text = (tokens) =>
    tokens.join(" ").replace("M (", "M(").replaceAll("[ *", "[*").replaceAll("[ =", "[=").replace(
      "2'b ? 1",
      "2'b?1",
    ).replace(" ::", "::");
  using clean = await lowered({ "top.sv": text(words) });
  assert.match(clean.notes[0], /^3 concurrent properties/);
  const random = randomFrom(9);
  for (let round = 0; round < 600; round++) {
    const damaged = [...words];
    for (let edits = 1 + random(3); edits > 0; edits--) {
      damaged.splice(
        random(damaged.length),
        random(20) ? random(3) : 999,
        ...(random(2) ? [words[random(words.length)]] : []),
      );
    }
    try {
      await lowerAssertions({
        ...clean.request,
        script: linesOf(`read -formal <<EOT\n${text(damaged)}\nEOT`),
      });
    } catch (error) {
      assert.ok(
        error instanceof InputError && error.place?.file === "<<EOT",
        `${text(damaged)}\n${error.stack}`,
      );
    }
  }
});
