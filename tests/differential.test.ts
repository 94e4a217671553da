import assert from "node:assert/strict";
import { describe } from "bdd";
import { compareWithSearch } from "./support/differential.ts";
import { itWith } from "./support/environment.ts";

const seeds = (first, count) => Array.from({ length: count }, (_, i) => first + i);

describe("random sequential designs", () => {
  for (
    const [toolchain, needs, solvers, designs] of [
      ["system", ["yosys", "berkeley-abc", "z3", "cvc5"], ["z3", "cvc5"], seeds(0, 30)],
      ["embedded", [], ["z3"], seeds(30, 6)],
    ]
  ) {
    itWith(
      needs,
      `every mode and engine of the ${toolchain} toolchain agrees with exhaustive search`,
      async () => {
        const { differences, statuses, partlyProved } = await compareWithSearch(designs, toolchain, solvers);
        assert.deepEqual(differences, []);
        assert.ok(statuses["prove PASS"] > 0 && statuses["prove FAIL"] > 0, JSON.stringify(statuses));
        if (toolchain === "system") assert.ok(partlyProved > 0);
      },
    );
  }
});
