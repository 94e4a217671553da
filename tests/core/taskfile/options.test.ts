import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { SCRIPT, taskOf } from "../../support/tasks.ts";

const withOptions = (lines) => taskOf(`[options]\n${lines}\n${SCRIPT}`);

describe("options", () => {
  it("have SBY's defaults", async () => {
    const { options } = await withOptions("mode prove");
    const defaults = {
      expect: ["PASS"],
      depth: 20,
      append: 0,
      append_assume: true,
      multiclock: false,
      vcd: true,
      cycle_width: 10,
      assume_early: true,
      witrename: true,
      timeout: undefined,
    };
    for (const [name, value] of Object.entries(defaults)) assert.deepEqual(options[name], value, name);
  });

  it("take their last value, of the right type", async () => {
    const { options } = await withOptions(
      "mode cover\ndepth 5\ndepth 7 # deeper\nexpect pass,Fail\ncover_assert on\nmake_model aig, smt2",
    );
    const { depth, expect, cover_assert, make_model } = options;
    assert.deepEqual([depth, expect, cover_assert, make_model], [7, ["PASS", "FAIL"], true, ["aig", "smt2"]]);
  });

  it("of the gate-level modes need no script", async () => {
    const pattern = await taskOf(
      "[options]\nmode pattern\nnetlist a.v\nlogic 8\ncapture 2.5\nsdf_interconnect off",
    );
    assert.deepEqual([pattern.options.logic, pattern.options.capture, pattern.options.sdf_interconnect], [
      8,
      2.5,
      false,
    ]);
    assert.deepEqual((await taskOf("[options]\nmode lint\nchecks a,b c")).options.checks, ["a", "b", "c"]);
    assert.match((await taskOf("[options]\nmode bmc")).error, /has no \[script\]/);
  });

  const faults = {
    "depth 3": /^t.sby: no mode is set/,
    "mode proof": /:2: mode must be one of bmc, .*\n.*\nDid you mean "prove"/,
    "mode bmc\ndepht 3": /:3: unknown option "depht"\n.*\nDid you mean "depth"/,
    "mode bmc\ndepth": /:3: depth needs a value/,
    "mode bmc\ndepth 1e3": /depth must be a whole number, not "1e3"/,
    "mode bmc\ndepth -1": /depth must be at least 0/,
    "mode bmc\ndepth 1000001": /depth must be at most 1000000/,
    "mode bmc\nmulticlock yes": /multiclock must be one of on, off/,
    "mode bmc\ncycle_width 3": /cycle_width must be an even number/,
    "mode bmc\nexpect pas": /expect must be one of PASS/,
    "mode live\ndepth 3": /:3: option depth has no use in mode live/,
    "mode bmc\ncover_assert on": /no use in mode bmc\n.*\nIt belongs to cover\./,
    "mode cover\naigsmt z3": /no use in mode cover/,
    "mode prove\ngold a": /It belongs to equiv/,
  };
  for (const [lines, message] of Object.entries(faults)) {
    it(`refuse ${JSON.stringify(lines)}`, async () =>
      assert.match((await withOptions(lines)).error, message));
  }

  it("allow `skip 0` on any engine", async () => {
    assert.equal((await withOptions("mode bmc\nskip 0\n[engines]\nabc bmc3")).error, undefined);
  });
});
