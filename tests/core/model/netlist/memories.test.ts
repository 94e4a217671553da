import assert from "node:assert/strict";
import { describe } from "bdd";
import { itWith, scratch } from "../../../support/environment.ts";
import { runText } from "../../../support/in_process.ts";

const TOOLS = ["yosys", "berkeley-abc", "z3"];

/** Each word starts as 0. Two ports write 1 and 2; `hit` says whether a write to the word `probe` was asked for. */
const MEMORY = `
module store #(parameter FIRST = 0, LAST = 4) (input clk, input [4:0] a, b, input one, two);
  (* nomem2reg *) reg [1:0] m [FIRST:LAST];
  (* anyconst *) reg [4:0] probe;
  reg hit = 0;
  integer i;
  initial for (i = FIRST; i <= LAST; i = i + 1) m[i] = 0;
  always @(posedge clk) begin
    if (one) m[a] <= 1;
    if (two) m[b] <= 2;
    if (one && a == probe || two && b == probe) hit <= 1;
  end
  wire declared = probe >= FIRST && probe <= LAST;
  always @* if (declared) exact: assert ((m[probe] != 0) == hit);
  always @* if (!declared) free: assert (m[probe] != 3);
endmodule
module top(input clk, input [4:0] a, b, input one, two);
  store #(0, 4) five(.*);
  store #(3, 9) offset(.*);
  store #(0, 3) narrow(.*);
endmodule`;

function task(tasks, body, verilog) {
  return `[tasks]\n${tasks.join("\n")}\n[options]\nmode bmc\ndepth 4\n${body}\n` +
    `read -formal top.sv\nprep -top top\n[file top.sv]\n${verilog}\n`;
}

describe("a memory", () => {
  itWith([...TOOLS, "iverilog"], "loses a write and frees a read beyond its declared words", async () => {
    using folder = scratch({});
    const body = "clocks: multiclock on\n[engines]\nabc --keep-going bmc3\nmixed: smtbmc z3\n[script]";
    const text = task(["plain", "mixed", "clocks"], body, MEMORY);
    for (const result of Object.values(await runText(folder, text, { checks: { crossCheck: ["icarus"] } }))) {
      assert.equal(result.status, "FAIL", result.error);
      assert.deepEqual(result.labels("PASS"), ["exact", "exact", "exact"]);
      assert.deepEqual(result.labels("FAIL"), ["free", "free", "free"]);
      assert.deepEqual(result.codes, []);
      assert.match(result.traces[0].restsOn.map(({ signal }) => signal).join(), /\.m\[out of range\]/);
    }
  });

  itWith(TOOLS, "wraps under smtbmc, with a warning only for an access that matters", async () => {
    const verilog = `module top(input clk, input [2:0] a, b, input [3:0] d);
  reg [3:0] written [0:4], fetched [0:4], guarded [0:4], unread [0:4];
  reg [3:0] last, q, g, seen;
  reg [2:0] at;
  reg started = 0, valid = 0;
  always @(posedge clk) begin
    {started, last, at, valid} <= {1'b1, d, a, b < 3'd5 && b == at && started};
    written[a] <= d;
    unread[a] <= d;
    if (a < 5) begin fetched[a] <= d; guarded[a] <= d; end
    {q, g, seen} <= {fetched[b], guarded[b], last};
  end
  (* keep *) wire [3:0] shown = unread[b];
  always @* if (started) assert (written[at] == last);
  always @* if (valid) assert (g == seen);
  always @* assert (q + 4'd1 != q);
endmodule`;
    using folder = scratch({});
    const body = "[engines]\nsmt: smtbmc z3\nstand_in: smtbmc mathsat\nauto: auto\n[script]";
    const { smt, stand_in, auto } = await runText(folder, task(["smt", "stand_in", "auto"], body, verilog));
    assert.equal(auto.status, "FAIL");
    for (const { status, warnings } of [smt, stand_in]) {
      assert.equal(status, "PASS");
      const said = warnings.map(({ code, message }) => `${code} ${message}`).sort();
      assert.equal(said.length, 2, said.join("\n"));
      assert.match(
        said[0],
        /^out-of-range-access top.fetched has the words 0..4.* read word [567] in step 0/,
      );
      assert.match(
        said[1],
        /^out-of-range-access top.written has the words 0..4.* write word [567] in step 0/,
      );
    }
  });
});
