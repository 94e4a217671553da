import assert from "node:assert/strict";
import { after, describe } from "bdd";
import { openToolchain } from "../../../api.ts";
import { itWith, scratch } from "../../support/environment.ts";
import { standIn, taskText } from "../../support/formal.ts";
import { runFile } from "../../support/tasks.ts";

const DESIGN = `module top(input clk, input rst, input start, input [31:0] key, output reg busy);
  initial busy = 0;
  always @(posedge clk)
    if (rst) busy <= 0;
    else begin
      if (start) busy <= 1;
      busy <= 0;
    end
  reg started = 0;
  always @(posedge clk) started <= start && !rst;
  reg [15:0] count = 0;
  always @(posedge clk) count <= count == 40000 ? 0 : count + 1;
  wire open = key == 32'hdeadbeef && start;
  always @(*) if (started) follows: assert (busy);
  always @(*) calm: assume (!rst || !start);
  always @(*) cover (open && count != 0);
endmodule`;

/** Each is a change that a faulty Yosys makes to the text, unseen, with the signal and line that give it away. */
const MISREADS = {
  "a lost last assignment": ["7s/busy <= 0;//", "top.busy", 1],
  "a wrong initial value": ["s/started = 0/started = 1/", "top.started", 9],
  "a wrong value after 40,000 steps": ["s/40000 ? 0/40000 ? 1/", "top.count", 11],
  "a wrong value for one key in four billion": ["s/beef .. start/beef \\&\\& rst/", "top.open", 13],
  "a weaker assertion": ["s/assert (busy)/assert (1'b1)/", "top.follows", 14],
  "a stronger assumption": ["s/!rst || !start/!rst \\&\\& !start/", "top.calm", 15],
};

/** slang refuses a blocking and a nonblocking assignment to a variable that the block then reads, which leaves Icarus. */
const NOT_FOR_SLANG = DESIGN.replace(
  "endmodule",
  `(* anyseq *) wire [1:0] free;
  reg [1:0] mixed, unset, words [0:2];
  always @(posedge clk) if (rst) mixed = 0; else begin mixed <= 0; mixed <= words[free] + unset + mixed; end
  always @(posedge clk) begin unset <= start ? unset + free : 2'bx; words[key[1:0]] <= unset; end
  always @(*) cover (mixed == 1);
endmodule`,
);

describe("a second reading of the source", () => {
  const settings = { options: "depth 3", engines: "abc bmc3" };
  const folder = scratch({
    "t.sby": taskText(DESIGN, settings),
    "icarus.sby": taskText(NOT_FOR_SLANG, settings),
  });
  let tools;
  after(async () => {
    await tools?.[Symbol.asyncDispose]();
    folder[Symbol.dispose]();
  });

  /** Runs the task on a Yosys that reads the text as `edit` changes it. */
  async function runWith(edit, checks, file = "t.sby") {
    folder.write("misread.sed", edit);
    const script = `[ -f top.sv ] || exec "$REAL" "$@"
cp top.sv top.kept; sed -f '${folder.at("misread.sed")}' top.kept > top.sv
"$REAL" "$@"; code=$?; mv top.kept top.sv; exit $code`;
    standIn(folder, "yosys", "yosys", script);
    tools ??= openToolchain({ paths: { yosys: folder.at("bin/yosys") } });
    const { results } = await runFile(folder, file, { tools, checks, force: true });
    return [...results.values()][0];
  }

  itWith(["yosys"], "agrees with a sound Yosys, and says how much it compared", async () => {
    const { status, sourceReading } = await runWith("", { crossCheck: ["source"] });
    const { outcome, second, signalsOfProperties, properties } = sourceReading;
    assert.deepEqual([status, outcome, second], ["FAIL", "agrees", "slang"]);
    assert.deepEqual([signalsOfProperties, properties], [{ compared: 3, of: 3 }, { compared: 3, of: 3 }]);
  });

  itWith(["yosys"], "is said not to have been made when nobody asks for it", async () => {
    const { status, sourceReading } = await runWith(MISREADS["a lost last assignment"][0], {});
    assert.deepEqual([status, sourceReading.outcome], ["PASS", "not checked"]);
  });

  itWith(
    ["yosys", "iverilog"],
    "falls to Icarus, which agrees with a sound Yosys and not with a faulty one",
    async () => {
      const checks = { crossCheck: ["source"] };
      const { outcome, second, signalsOfProperties } =
        (await runWith("", checks, "icarus.sby")).sourceReading;
      assert.deepEqual([outcome, second, signalsOfProperties], ["agrees", "Icarus Verilog", {
        compared: 5,
        of: 5,
      }]);
      const { status, error } = await runWith(MISREADS["a lost last assignment"][0], checks, "icarus.sby");
      assert.equal(status, "ERROR");
      assert.match(
        error,
        /top\.busy \(top\.sv:1\) is 1'h1 as Yosys's Verilog reader reads it, but is 1'h0 as Icarus/,
      );
    },
  );

  for (const [misread, [edit, signal, line]] of Object.entries(MISREADS)) {
    itWith(["yosys"], `turns ${misread} into an ERROR under --certify`, async () => {
      const { status, error, properties, sourceReading: { difference } } = await runWith(edit, {
        certify: true,
      });
      assert.equal(status, "ERROR");
      assert.deepEqual([difference.signal, difference.source.line], [signal, line]);
      assert.ok(
        error.includes(`step ${difference.step} `) && error.includes(`${signal} (top.sv:${line})`),
        error,
      );
      assert.deepEqual(properties.filter(({ certified, status }) => certified || status === "PASS"), []);
    });
  }
});
