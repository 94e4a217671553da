import assert from "node:assert/strict";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, it } from "bdd";
import { taskResultSchema } from "../../../../core/result/result.ts";
import { assay, ROOT, scratch } from "../../../support/environment.ts";

const FILES = Object.fromEntries(
  ["patterns.sby", "accumulator.v", "accumulator.stil", "accumulator.sdf"]
    .map((name) => [name, Deno.readTextFileSync(join(ROOT, "examples/patterns", name))]),
);

async function runTask(name, changes = {}, flags = []) {
  using folder = scratch({ ...FILES, ...changes });
  const { code, output } = await assay([...flags, "patterns.sby", name], { cwd: folder.path });
  return { code, output, ...folder.json(`patterns_${name}/result.json`) };
}

describe("mode pattern", () => {
  it("runs the example: every response matches, and only the fast clock captures too early", async () => {
    using folder = scratch(FILES);
    const { code, output } = await assay(["-j", "2", "--strict", "patterns.sby"], { cwd: folder.path });
    assert.equal(code, 0, output);
    const [coverage, atSpeed, tooFast] = ["coverage", "at_speed", "too_fast"]
      .map((name) => taskResultSchema.parse(folder.json(`patterns_${name}/result.json`)));
    assert.deepEqual([coverage.status, atSpeed.status, tooFast.status], ["PASS", "PASS", "FAIL"]);
    assert.deepEqual([coverage.patterns.total, coverage.patterns.matched, coverage.patterns.compared], [
      24,
      24,
      24 * 25,
    ]);
    // No pattern resets the circuit, so nothing else can stay hidden from 24 of them.
    assert.deepEqual(
      coverage.faults.undetected.filter((fault) => !/(RN|reset_n) stuck-at-1$/.test(fault)),
      [],
    );
    assert.equal(coverage.faults.total - coverage.faults.detected, 17);

    // Clock to Q 120, half adder 45, six carries of 70, a wire of 20, and the last sum bit 110.
    assert.equal(atSpeed.timing.latestArrival, 0.715);
    assert.deepEqual(atSpeed.timing.slowestPath.map(({ cell }) => cell), [
      "operand_0",
      ...[0, 1, 2, 3, 4, 5, 6, 7].map((bit) => `add_${bit}`),
      "sum_7",
    ]);
    assert.ok(atSpeed.timing.histogram.at(-1).to > 0.715 && atSpeed.timing.histogram.at(-1).count > 0);
    assert.ok(
      tooFast.patterns.failing.includes(5) &&
        tooFast.patterns.mismatches.every(({ arrival }) => arrival >= 0.55),
    );
  });

  it("fails on a swapped pin, and names the patterns and cells", async () => {
    const swapped = FILES["accumulator.v"].replace(".S(next[0]), .CO(c[1])", ".CO(next[0]), .S(c[1])");
    const { code, status, output, patterns } = await runTask("coverage", { "accumulator.v": swapped });
    assert.deepEqual([code, status, patterns.matched], [2, "FAIL", 24 - patterns.failing.length]);
    assert.match(output, new RegExp(`failing patterns: ${patterns.failing[0]}, `));
    assert.ok(patterns.mismatches.some(({ cell }) => cell === "sum_0"));
  });

  it("reads files as Windows saves them, and gzipped", async () => {
    const windows = (name) => `\ufeff${FILES[name].replaceAll("\n", "\r\n")}`;
    const { status, timing } = await runTask("at_speed", {
      "accumulator.v": windows("accumulator.v"),
      "accumulator.stil": new Uint8Array(
        Uint16Array.from(windows("accumulator.stil"), (c) => c.charCodeAt(0)).buffer,
      ),
      "accumulator.sdf": gzipSync(windows("accumulator.sdf")),
    });
    assert.deepEqual([status, timing.latestArrival], ["PASS", 0.715]);
  });

  it("is an error when the patterns are faulty or compare nothing, or the delays belong elsewhere", async () => {
    const stil = FILES["accumulator.stil"];
    const cases = [
      [
        { "accumulator.stil": stil.replace("Call cycle", "Call cycel") },
        /accumulator.stil:38: unknown procedure "cycel"/,
      ],
      [
        { "accumulator.stil": stil.replace(/= [HL]+;/g, (data) => data.replace(/[HL]/g, "X")) },
        /compare nothing/,
      ],
      [{
        "accumulator.sdf":
          '(DELAYFILE (CELL (CELLTYPE "A") (INSTANCE u) (DELAY (ABSOLUTE (IOPATH A Y (1))))))',
      }, /no delay in it belongs/],
    ];
    for (const [changes, message] of cases) {
      const { code, status, error } = await runTask("at_speed", changes);
      assert.deepEqual([code, status], [16, "ERROR"]);
      assert.match(error, message);
    }
  });
});
