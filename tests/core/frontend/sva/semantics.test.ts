import assert from "node:assert/strict";
import { itWith } from "../../../support/environment.ts";
import { compare } from "./reference/compare.ts";

itWith(
  ["yosys"],
  "random properties agree with the direct evaluator, as assertions, assumptions and covers",
  async () => {
    const tally = await compare(200, 4, 7);
    assert.ok(tally.failingSteps > 300 && tally.passingSteps > 3000, JSON.stringify(tally));
  },
);
