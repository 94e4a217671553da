import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { atOnce, inSlices } from "../../../../core/job/slices.ts";
import { pairDesigns } from "../../../../core/model/equivalence/pair.ts";

/** Yosys's JSON for a chain of gates between an input and an output. */
function chain(length) {
  const wire = (bit) => ({ hide_name: 0, bits: [bit], attributes: {} });
  const gate = (at) => ({
    type: "$_NAND_",
    parameters: {},
    attributes: {},
    connections: { A: [2], B: [2 + at], Y: [3 + at] },
  });
  const top = {
    attributes: { top: "1" },
    ports: { a: { direction: "input", bits: [2] }, y: { direction: "output", bits: [2 + length] } },
    cells: Object.fromEntries(Array.from({ length }, (_, at) => [`g${at}`, gate(at)])),
    netnames: Object.fromEntries(
      Array.from(
        { length: length + 1 },
        (_, at) => [at === 0 ? "a" : at === length ? "y" : `n${at}`, wire(2 + at)],
      ),
    ),
  };
  return { creator: "", modules: { top } };
}

const pairing = (length) => pairDesigns(chain(length), chain(length), { observed: "top outputs" });

describe("pairing two netlists", () => {
  it("can pause more often on a larger one", () => {
    const [small, large] = [100, 5000].map((length) => [...pairing(length)].length);
    assert.ok(large >= small + 20, `${small} and ${large} pauses`);
    assert.equal(atOnce(pairing(100)).gate.design.cells.length, 100);
  });

  it("lets a timer stop work that would never end", async () => {
    function* endless() {
      for (;;) yield* pairing(100);
    }
    await assert.rejects(inSlices(endless(), AbortSignal.timeout(1)), { name: "TimeoutError" });
  });
});
