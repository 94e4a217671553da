import assert from "node:assert/strict";
import { itWith } from "../../../support/environment.ts";
import { compare } from "./reference/compare.ts";

itWith(
  ["yosys"],
  "random properties agree with the direct evaluator, as assertions, assumptions and covers, and on lassos",
  async () => {
    const tally = await compare(80, 8, 7, ["yosys"]);
    const least = {
      failingSteps: 200,
      passingSteps: 2000,
      liveLassos: 20,
      starvingLassos: 20,
      locals: 50,
      clocks: 50,
      withPicks: 20,
    };
    for (const [name, count] of Object.entries(least)) assert.ok(tally[name] > count, JSON.stringify(tally));
  },
);
