import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { gtkwaveSave } from "../../../core/trace/gtkw.ts";
import { vcdText } from "../../../core/trace/vcd.ts";
import { parseVcd, readVcd } from "../../../core/trace/vcd_read.ts";
import { valuesOf } from "../../../core/sim/waveform.ts";
import { itWith, run, scratch } from "../../support/environment.ts";
import { contents, randomWaveform, refusals } from "../../support/waveforms.ts";

const TIMING = { cycleWidth: 10 };

const SMALL = {
  steps: 2,
  signals: [
    { path: ["top", "clk"], width: 1, kind: "input", clock: "posedge", changes: [], values: [] },
    {
      path: ["top", "lane[1].n"],
      width: 4,
      kind: "register",
      range: [0, 3],
      changes: [0, 1],
      values: ["3", "c"],
    },
    { path: ["top", "bits[5]"], width: 1, kind: "memory", changes: [0], values: ["1"] },
    { path: ["top", "a+b"], width: 2, kind: "wire", signed: true, changes: [0], values: ["2"] },
  ],
};

const COUNTER = `module top(input clk, output reg [3:0] n = 0);
  always @(posedge clk) n <= n + 3;
  always @* assert (n != 9);
endmodule`;

describe("vcdText", () => {
  it("declares scopes, ranges and escaped names", () => {
    const declared = vcdText(SMALL, TIMING).split("\n").filter((line) => /^\$(scope|var)/.test(line));
    assert.deepEqual(declared.map((line) => line.replace(/ n\d /, " ")), [
      "$var integer 32 smt_step $end",
      "$var event 1 smt_clock $end",
      "$scope module top $end",
      "$var wire 1 clk $end",
      "$var reg 1 bits[5] [0:0] $end",
      "$var wire 2 \\a+b [1:0] $end",
      "$scope module lane[1] $end",
      "$var reg 4 n [0:3] $end",
    ]);
  });

  it("writes only ASCII, which is all that GTKWave takes", () => {
    const text = vcdText({ steps: 1, signals: [{ ...SMALL.signals[2], path: ["top", "é"] }] }, TIMING);
    assert.ok(text.includes(" \\\\u{e9} $end"));
    assert.deepEqual(readVcd(text, "t.vcd").signals[0].path, ["top", "é"]);
  });

  it("puts a clock's edge at the start of each step and its other edge halfway", () => {
    const { variables } = parseVcd(vcdText(SMALL, { cycleWidth: 6 }), "t.vcd");
    const history = (name) => variables.find(({ path }) => path.at(-1) === name).history;
    assert.deepEqual(history("clk"), {
      width: 1,
      times: [0, 3, 6, 9, 12],
      values: ["1", "0", "1", "0", "1"],
    });
    assert.deepEqual(history("n"), { width: 4, times: [0, 6], values: ["0011", "1100"] });
  });
});

describe("readVcd", () => {
  it("gives back the waveform that was written", () => {
    for (let seed = 0; seed < 20; seed++) {
      const waveform = randomWaveform(seed, { steps: 1 + seed });
      assert.deepEqual(
        contents(readVcd(vcdText(waveform, { cycleWidth: 2 + 2 * seed }), "t.vcd")),
        contents(waveform),
      );
    }
  });

  itWith(
    ["yosys", "yosys-smtbmc", "z3"],
    "finds the steps and the clock of yosys-smtbmc and of yosys sim",
    async () => {
      using folder = scratch({ "top.sv": COUNTER });
      const script =
        "read_verilog -formal top.sv; prep -top top; write_smt2 -wires top.smt2; sim -q -clock clk -n 3 -vcd sim.vcd";
      await run("yosys", ["-q", "-p", script], { cwd: folder.path });
      await run("yosys-smtbmc", ["-s", "z3", "--dump-vcd", "bmc.vcd", "top.smt2"], { cwd: folder.path });
      const theirs = contents(readVcd(folder.read("bmc.vcd"), "bmc.vcd"));
      assert.equal(theirs.steps, 4);
      assert.equal(theirs.signals["top.clk"].clock, "posedge");
      assert.deepEqual(theirs.signals["top.n"].values, ["0", "3", "6", "9"]);
      assert.deepEqual(contents(readVcd(folder.read("sim.vcd"), "sim.vcd")).signals["top.n"].values, [
        "0",
        "3",
        "6",
        "9",
      ]);
    },
  );

  const HEAD =
    "$scope module t $end $var wire 1 c clk $end $var reg 8 v v[7:0] $end $upscope $end $enddefinitions $end\n";

  it("takes every other stamp for a step when only a clock moves between them", () => {
    const waveform = readVcd(`${HEAD}#0 1c b1 v #2 0c #4 1c b10 v #6 0c #8`, "t.vcd");
    assert.equal(waveform.signals[0].clock, "posedge");
    assert.deepEqual(valuesOf(waveform.signals[1], waveform.steps), ["1", "2"]);
  });

  it("keeps a multiclock trace's steps, in which the clock is a signal", () => {
    const waveform = readVcd(`${HEAD}#0 1c b1 v #10 0c #20 1c b10 v #30 0c #40`, "t.vcd");
    assert.deepEqual(waveform.signals.map((signal) => valuesOf(signal, waveform.steps).join("")), [
      "1010",
      "1122",
    ]);
  });

  it("shows unknown bits digit by digit", () => {
    const { signals, steps } = readVcd(`${HEAD}#0 0c #1 bx v #2 b1x0 v #3 bz0001 v #4 bZ v #5`, "t.vcd");
    assert.deepEqual(valuesOf(signals[1], steps), ["x", "x", "0x", "z1", "z"]);
  });

  it("names the line and the cause of a fault", () => {
    assert.throws(
      () => readVcd(`${HEAD}#5\n#3`, "t.vcd"),
      /^InputError: t\.vcd:3: time goes back from 5 to 3/,
    );
    assert.throws(() => readVcd(`${HEAD}#0\n1q`, "t.vcd"), /t\.vcd:3: no variable has the code "q"/);
    assert.throws(() => readVcd("", "t.vcd"), /ends before \$enddefinitions/);
  });

  it("answers damaged files with clear errors only", () => {
    assert.ok(
      refusals(vcdText(randomWaveform(1, { signals: 6 }), TIMING), (text) => readVcd(text, "t.vcd")) > 100,
    );
  });
});

describe("gtkwaveSave", () => {
  it("lists signals as GTKWave names them, with the marker at the step", () => {
    const names = ["top.lane[1].n", "top.absent", "top.a+b", "top.clk", "top.bits[5]"];
    const lines = gtkwaveSave(SMALL, names, { dumpFile: "trace.vcd", markerStep: 1, cycleWidth: 20 }).split(
      "\n",
    );
    assert.equal(lines[0], '[dumpfile] "trace.vcd"');
    assert.equal(lines[2].split(" ")[1], "20");
    assert.equal(
      lines.slice(3).join(" "),
      "@24 smt_step @22 top.lane[1].n[0:3] @420 top.\\a+b[1:0] @28 top.clk @28 top.bits[5][0] ",
    );
  });
});
