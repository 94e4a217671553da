import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { check } from "../../support/formal.ts";

/** The sum is checked, the difference on line 4 is not, and the choice on line 5 cannot be observed. */
const DESIGN =
  `module top(input [1:0] a, input [1:0] b, output [1:0] sum, output [1:0] difference, output same);
  assign sum = a + b;
  always @* adds: assert (sum - b == a);
  assign difference = a - b;
  assign same = (a < b) ? a[0] & b[0] : ~(~a[0] | ~b[0]);
endmodule`;

describe("--mutate", () => {
  it("kills mutants of checked logic, lists survivors by line, sets equivalent ones aside, and repeats with its seed", async () => {
    const runs = [];
    for (const count of ["24", "24"]) {
      await check(DESIGN, { flags: ["--mutate", count, "--seed", "3"] }, (result) => runs.push(result));
    }
    const { status, mutation: { mutants } } = runs[0];
    const lines = (wanted) =>
      [...new Set(mutants.filter(({ outcome }) => outcome === wanted).map(({ source }) => source.line))]
        .sort();
    assert.deepEqual([status, mutants.length], ["PASS", 24]);
    assert.deepEqual([lines("killed"), lines("survived"), lines("equivalent"), lines("undecided")], [
      [2],
      [4, 5],
      [5],
      [],
    ]);
    assert.deepEqual(runs[1].mutation, runs[0].mutation);
  });
});
