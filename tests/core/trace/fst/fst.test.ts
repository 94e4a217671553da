import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { extended } from "../../../../core/trace/dump.ts";
import { parseFst, readFst } from "../../../../core/trace/fst/read.ts";
import { fstBytes } from "../../../../core/trace/fst/write.ts";
import { vcdText } from "../../../../core/trace/vcd.ts";
import { parseVcd, readVcd } from "../../../../core/trace/vcd_read.ts";
import { itWith, run, scratch } from "../../../support/environment.ts";
import { contents, randomWaveform, refusals } from "../../../support/waveforms.ts";

const TIMING = { cycleWidth: 10 };
// The last is large enough for zlib in our writer, and for FastLZ's second level in GTKWave's.
const WAVEFORMS = [randomWaveform(1, { steps: 1 }), randomWaveform(2), randomWaveform(3, { steps: 2500 })];
const PACKINGS = [["-4"], ["-F"], ["-Z"], ["-Z", "-c"]];

/** Each variable's value from each time on. */
function timeline({ variables }) {
  return Object.fromEntries(variables.map(({ path, type, history: { width, times, values } }) => [
    path.join("."),
    new Map(
      times.map((time, at) => [time, type === "real" ? Number(values[at]) : extended(values[at], width)]),
    ),
  ]));
}

describe("fstBytes", () => {
  itWith(["fst2vcd"], "is read by fst2vcd to the times and values of our VCD", async () => {
    for (const waveform of WAVEFORMS) {
      using folder = scratch({ "t.fst": fstBytes(waveform, TIMING) });
      const { stdout } = await run("fst2vcd", [folder.at("t.fst")]);
      assert.deepEqual(
        timeline(parseVcd(stdout, "theirs")),
        timeline(parseVcd(vcdText(waveform, TIMING), "ours")),
      );
      assert.deepEqual(contents(readVcd(stdout, "theirs")), contents(waveform));
    }
  });

  it("keeps directions and unknown bits", () => {
    const signals = [
      { path: ["t", "a"], width: 1, kind: "input", changes: [0, 1], values: ["x", "1"] },
      { path: ["t", "b"], width: 12, kind: "output", changes: [0, 1], values: ["z", "ax3"] },
    ];
    assert.deepEqual(readFst(fstBytes({ steps: 2, signals }, TIMING), "t.fst"), { steps: 2, signals });
  });
});

describe("readFst", () => {
  for (const options of PACKINGS) {
    itWith(["vcd2fst"], `reads what vcd2fst ${options.join(" ")} writes`, async () => {
      for (const waveform of WAVEFORMS) {
        using folder = scratch({ "t.vcd": vcdText(waveform, TIMING) });
        await run("vcd2fst", [...options, "t.vcd", "t.fst"], { cwd: folder.path });
        assert.deepEqual(
          contents(readFst(Deno.readFileSync(folder.at("t.fst")), "t.fst")),
          contents(waveform),
        );
      }
    });
  }

  itWith(["vcd2fst"], "reads a hierarchy so large that it is packed twice", async () => {
    const signal = (index) => ({
      path: ["top", `${"long_".repeat(80)}${index}`],
      width: 12,
      kind: "wire",
      changes: [0],
      values: [(index % 9).toString(16)],
    });
    const waveform = { steps: 2, signals: Array.from({ length: 11_000 }, (_, index) => signal(index)) };
    using folder = scratch({ "t.vcd": vcdText(waveform, TIMING) });
    await run("vcd2fst", ["t.vcd", "t.fst"], { cwd: folder.path });
    assert.deepEqual(contents(readFst(Deno.readFileSync(folder.at("t.fst")), "t.fst")), contents(waveform));
  });

  itWith(
    ["iverilog", "vvp", "fst2vcd"],
    "reads Icarus's dump of many blocks, with reals, x and z, as fst2vcd does",
    async () => {
      using folder = scratch({
        "t.v": `module t; reg [9:0] n; reg b; real r = 0.5; wire [9:0] same = n + 0; wire open;
        initial begin
          $dumpfile("t.fst"); #3 $dumpvars; #1 n = 10'b1x0z; b = 1'bz; #1 n = 0;
          repeat (40) begin #2 n = n + 77; b = n[0]; r = r * -2; if (n[1:0] == 0) $dumpflush; end
        end endmodule`,
      });
      await run("iverilog", ["t.v"], { cwd: folder.path });
      await run("vvp", ["a.out", "-fst"], { cwd: folder.path });
      const bytes = Deno.readFileSync(folder.at("t.fst"));
      assert.ok(bytes[72] > 1, "the header counts several blocks of changes");
      const theirs = timeline(parseVcd((await run("fst2vcd", [folder.at("t.fst")])).stdout, "t.vcd"));
      assert.equal(theirs["t.n"].size, 43);
      assert.deepEqual(timeline(parseFst(bytes, "t.fst")), theirs);
    },
  );

  itWith(["vcd2fst"], "answers damaged files with clear errors only", async () => {
    const waveform = randomWaveform(4, { signals: 8, steps: 40 });
    using folder = scratch({
      "t.vcd": vcdText(waveform, TIMING),
      "ours.fst": fstBytes(waveform, TIMING),
    });
    for (const [index, options] of PACKINGS.entries()) {
      await run("vcd2fst", [...options, "t.vcd", `${index}.fst`], { cwd: folder.path });
    }
    for (const name of ["ours", ...PACKINGS.keys()]) {
      assert.ok(
        refusals(Deno.readFileSync(folder.at(`${name}.fst`)), (bytes) => readFst(bytes, "t.fst"), 200) > 50,
      );
    }
  });

  it("refuses a file that claims to unpack beyond the limit", () => {
    const bomb = Uint8Array.of(254, 0, 0, 0, 0, 0, 0, 0, 20, 0, 0, 1, 0, 0, 0, 0, 0, 1, 2, 3);
    assert.throws(
      () => readFst(bomb, "t.fst"),
      /t\.fst: not a readable FST file: it unpacks to over the limit/,
    );
  });
});
