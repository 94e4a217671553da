import assert from "node:assert/strict";
import { describe } from "bdd";
import { itWith, run } from "../../support/environment.ts";
import { check, counter } from "../../support/formal.ts";

/** It has latches that start at 0, at 1 and as anything, and an assumption that the proof needs. */
const MIXED = `module top(input clk, input [2:0] d);
  reg [2:0] a = 5, b = 5, free;
  reg loaded = 0;
  always @(posedge clk) begin a <= d; b <= a; free <= b; loaded <= 1; end
  always @* begin assume (d != 2); if (loaded) avoids: assert (free != 2); end
endmodule`;

describe("--certify", () => {
  for (
    const [mode, engines, design, obligations] of [
      ["prove", "abc pdr", counter(9), ["initiation", "consecution", "safety"]],
      ["prove", "abc pdr", MIXED, ["initiation", "consecution", "safety"]],
      ["prove", "smtbmc z3", MIXED, ["base case", "inductive step"]],
      ["prove", "abc ind", MIXED, ["base case", "inductive step"]],
      ["bmc", "abc bmc3", counter(9), ["search"]],
    ]
  ) {
    itWith(
      ["cvc5"],
      `has another solver check ${engines} in mode ${mode}, and keeps files that a third accepts`,
      () =>
        check(
          design,
          { mode, engines, flags: ["--certify", "--engines-as-written"] },
          async (result, folder) => {
            assert.deepEqual([result.status, result.properties[0].certified], ["PASS", true]);
            const [proof] = folder.json("t/certificate/certificate.json").proofs;
            assert.deepEqual(proof.obligations.map(({ obligation }) => obligation), obligations);
            for (const { file, checkedBy } of proof.obligations) {
              assert.notEqual(checkedBy.split(" ")[0], engines.split(" ")[0]);
              assert.equal((await run("cvc5", [folder.at("t/certificate", file)])).stdout, "unsat\n");
            }
          },
        ),
    );
  }
});
