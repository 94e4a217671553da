import assert from "node:assert/strict";
import { describe } from "bdd";
import { builtInEngines } from "../../../api.ts";
import { itWith, scratch } from "../../support/environment.ts";
import { counter, taskText } from "../../support/formal.ts";
import { runText, runUntil } from "../../support/in_process.ts";

const TOOLS = ["yosys", "berkeley-abc"];
const SLOW_DEPTH = 100;

/** `abc bmc3`, except that a search to `SLOW_DEPTH` hangs after steps 0..2. `starts` gets each search's first step. */
async function hangingEngines(starts) {
  const abc = (await builtInEngines()).find(({ name }) => name === "abc");
  function configure(_words, task) {
    const { solver, ...setup } = abc.configure(["bmc3"], task);
    async function* solve(question, context) {
      starts.push(question.from);
      if (question.depth < SLOW_DEPTH) return yield* solver.solve(question, context);
      yield* solver.solve({ ...question, depth: 3 }, context);
      await new Promise((resolve) => context.signal.addEventListener("abort", resolve));
    }
    return { ...setup, solver: { ...solver, solve } };
  }
  return [{ name: "hangs", configure }];
}

describe("a long search", () => {
  itWith(TOOLS, "logs the step that it has reached, and the next run goes on from there", async () => {
    using folder = scratch();
    const starts = [];
    const checks = { cacheDirectory: folder.at("cache"), enginesAsWritten: true };
    const options = { engines: await hangingEngines(starts), checks };
    const task = (depth) => taskText(counter(5), { engines: "hangs", options: `depth ${depth}` });
    const known = await runUntil(
      folder,
      task(SLOW_DEPTH),
      options,
      ({ line }) => /reached step 3/.test(line),
    );
    assert.deepEqual(known.properties[0].checked, { from: 0, to: 2 });

    const outcomes = [];
    for (const depth of [4, 2, 9]) {
      const { "": { status, properties: [{ checked, step }] } } = await runText(folder, task(depth), options);
      outcomes.push([status, checked ?? step]);
    }
    assert.deepEqual(outcomes, [["PASS", { from: 0, to: 3 }], ["PASS", { from: 0, to: 1 }], ["FAIL", 5]]);
    assert.deepEqual(starts, [0, 3, 4]);
    assert.doesNotMatch(folder.read("t/logfile.txt"), /reached step/);
  });
});
