import assert from "node:assert/strict";
import { describe } from "bdd";
import { toAiger } from "../../../../core/model/bits/aiger.ts";
import { lowerDesign } from "../../../../core/model/netlist/lower.ts";
import { netlistPasses } from "../../../../core/frontend/yosys/passes.ts";
import { itWith, run, scratch } from "../../../support/environment.ts";
import { seeded } from "../../../support/seeded.ts";

/** A design with one wide input, registers, a memory and every arithmetic operator, signed and not. */
function design(seed) {
  const random = seeded(seed);
  const operand = () => {
    const [name, low] = [random.pick(["in", "r", "word"]), random.between(0, 3)];
    return `${random.pick(["$signed", "$unsigned"])}(${name}[${low + random.between(0, 4)}:${low}])`;
  };
  const signs = ["+", "-", "*", "<<", ">>", ">>>", "<", ">=", "==", "^", "&", "|"];
  const results = signs.map((sign) => `${operand()} ${sign} ${operand()}`)
    .concat(["/", "%"].map((sign) => `$signed(in[5:0]) ${sign} $signed({r[2:0], 1'b1})`));
  return `module top(input clk, input [7:0] in, input spare, output [${6 * results.length - 1}:0] gated);
    wire [${6 * results.length - 1}:0] out;
    // Our outputs ask for a last, spare input as well.
    assign gated = spare ? out : 0;
    reg [7:0] r = ${random.between(0, 255)}; reg [7:0] m [0:3]; wire [7:0] word = m[in[7:6]];
    initial begin m[0] = 1; m[1] = 2; m[2] = 3; m[3] = 4; end
    always @(posedge clk) begin r <= r + in; if (in[0]) m[r[1:0]] <= in; end
    ${results.map((text, i) => `assign out[${6 * i} +: 6] = ${text};`).join("\n")}
  endmodule`;
}

describe("our AIGER", () => {
  itWith(["yosys", "berkeley-abc"], "is sequentially equivalent to the one that Yosys writes", async () => {
    for (const seed of [1, 2, 3]) {
      using folder = scratch({ "top.v": design(seed) });
      const ours = [
        "read_verilog top.v; prep -top top; formalff -clk2ff; delete -port w:clk",
        ...netlistPasses("top.json"),
      ];
      const theirs =
        "memory_map -formal; formalff -clk2ff; techmap; setundef -zero; opt_clean; aigmap; write_aiger -zinit theirs.aig";
      const yosys = await run("yosys", ["-q", "-p", [...ours, theirs].join("; ")], { cwd: folder.path });
      assert.equal(yosys.code, 0, yosys.output);
      const model = lowerDesign(folder.json("top.json"));
      const out = model.wires().find(({ path }) => path[1] === "out").term;
      const circuit = model.bits.circuit(
        [],
        Array.from({ length: out.width }, (_, bit) => model.terms.slice(out, bit, 1)),
      );

      for (
        const [targets, verdict] of [[circuit.targets, /are equivalent/], [
          circuit.targets.toReversed(),
          /NOT EQUIVALENT/,
        ]]
      ) {
        folder.write("ours.aig", toAiger({ ...circuit, targets }).bytes);
        const abc = await run("berkeley-abc", ["-s", "-q", "dsec -n ours.aig theirs.aig"], {
          cwd: folder.path,
        });
        assert.match(abc.stdout, verdict);
      }
    }
  });
});
