import assert from "node:assert/strict";
import { after, describe } from "bdd";
import { openToolchain } from "../core/tools/open.ts";
import { itWith } from "./support/environment.ts";
import { differences } from "./support/procedural/compare.ts";
import { proceduralDesign } from "./support/procedural/design.ts";
import { writtenDesign } from "./support/procedural/written.ts";

const ICARUS = ["iverilog", "vvp"];
const designs = (first, count, dialect) =>
  Array.from({ length: count }, (_, i) => proceduralDesign(first + i, dialect));

const vector = (range, write) => `reg ${range} r = 0; always @(posedge clk) ${write} assign out = r;`;
const array = (write) =>
  `reg [3:0] m [0:3]; integer i; initial for (i = 0; i < 4; i = i + 1) m[i] = i;
  always @(posedge clk) ${write} assign out = {m[0], m[1], m[2], m[3]};`;

/** What the random designs have found, and assay rewords. */
const FOUND = {
  read_verilog: [
    writtenDesign("below_bit_0", vector("[7:0]", "r[a -: 3] <= b;")),
    writtenDesign("below_bit_0_ascending", vector("[0:7]", "r[a -: 3] = b;")),
    writtenDesign("signed_below_bit_0", vector("[7:0]", "r[s -: 3] <= b;")),
    writtenDesign("negative_index", array("m[s] <= b;")),
    writtenDesign("concatenated_below_bit_0", vector("[7:0]", "r[{s} -: 3] <= b;")),
    writtenDesign("negative_in_task", `task put; m[s] <= b; endtask ${array("put;")}`),
    writtenDesign("negative_cast", array("m[$signed(a)] <= b;")),
  ],
  read_slang: [
    writtenDesign("negative_index", array("m[s] <= b;")),
    writtenDesign(
      "only_reset",
      `reg [7:0] r = 0, q = 0; wire rst = a[0]; assign out = {r, q};
      always @(posedge clk or posedge rst) if (rst) begin : clear r <= 85; q <= 255; end else if (b[0]) q[3:0] <= b;`,
    ),
    writtenDesign(
      "only_reset_in_loop",
      `reg [7:0] r = 0; integer i; wire rst = a[0]; assign out = r;
      always @(posedge clk or posedge rst) if (rst) for (i = 0; i < 8; i = i + 1) r[i] <= 1; else r[0] <= b;`,
    ),
  ],
};

describe("procedural Verilog, from its text", () => {
  const [embedded, system] = ["embedded", "system"].map((kind) => openToolchain({ kind }));
  after(() => Promise.all([embedded, system].map((tools) => tools[Symbol.asyncDispose]())));

  for (
    const [name, needs, tools, reader, first] of [
      ["the embedded", [], embedded, "read_verilog", 0],
      ["the embedded", [], embedded, "read_slang", 100],
      ["the system", ["yosys"], system, "read_verilog", 200],
      ["the system", ["yosys"], system, "read_slang", 300],
    ]
  ) {
    itWith([...ICARUS, ...needs], `runs as in Icarus under ${reader} of ${name} Yosys`, async () => {
      const random = designs(first, 24, { slang: reader === "read_slang" });
      assert.deepEqual(await differences([...random, ...FOUND[reader]], { tools, reader }), []);
    });
  }

  itWith(ICARUS, "shows the embedded Yosys's lost assignments if the work-around is off", async () => {
    const found = await differences(designs(0, 24), {
      tools: embedded,
      reader: "read_verilog",
      workAround: false,
    });
    assert.match(found.join("\n"), /^seed \d+: \S+ in step \d+ is [01]+, but [01]+ in Icarus/);
  });
});
