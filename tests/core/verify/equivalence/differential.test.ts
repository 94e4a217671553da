import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { scratch } from "../../../support/environment.ts";
import { runText } from "../../../support/in_process.ts";
import { seeded } from "../../../support/seeded.ts";
import { randomPair, rightStatuses, verilogOf } from "./machines.ts";

/** `EQUIVALENCE_PAIRS=500` makes a longer run. */
const PAIRS = Number(Deno.env.get("EQUIVALENCE_PAIRS") ?? 14);
/** From here on, a short run has pairs of all three statuses. */
const FIRST_SEED = 19;

describe("mode equiv on random state machines", () => {
  it("gives the status that an exhaustive search does", async () => {
    const pairs = Array.from({ length: PAIRS }, (_, seed) => randomPair(seeded(FIRST_SEED + seed)));
    const sources = pairs.map((
      { gold, gate },
      seed,
    ) => [`${seed}.v`, verilogOf("gold", gold) + verilogOf("gate", gate)]);
    using folder = scratch(Object.fromEntries(sources));
    const lines = (line) => pairs.map((_, seed) => line(`seed${seed}`, `${seed}.v`)).join("\n");
    const results = await runText(
      folder,
      `[tasks]\n${lines((task) => task)}\n[options]\nmode equiv\n` +
        `[script]\n${lines((task, file) => `${task}: read_verilog ${file}`)}\n[files]\n${
          lines((task, file) => `${task}: ${file}`)
        }\n`,
    );
    const wrong = pairs.flatMap((pair, seed) => {
      const [{ status, error = "" }, right] = [results[`seed${seed}`], rightStatuses(pair)];
      return right.includes(status)
        ? []
        : `seed ${FIRST_SEED + seed}: ${status}, not ${right.join(" or ")} ${error}`;
    });
    assert.deepEqual(wrong, []);
    assert.deepEqual([...new Set(Object.values(results).map(({ status }) => status))].sort(), [
      "FAIL",
      "PASS",
      "UNKNOWN",
    ]);
  });
});
