import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { parseVerilog } from "../../../core/circuit/verilog/parse.ts";
import { evaluate } from "../../../core/verilog/constant.ts";
import { PRECEDENCE, UNARY } from "../../../core/verilog/evaluate.ts";
import { lexFile } from "../../../core/verilog/tokens.ts";
import { itWith, run, scratch } from "../../support/environment.ts";
import { seeded } from "../../support/seeded.ts";

const fromTokens = (text) => evaluate(lexFile(text, "t.v"), (name) => ({ N: 6, M: -2 })[name] ?? NaN);
const asBound = (text) =>
  parseVerilog(`module m; wire [${text}:0] w; endmodule`, "t.v").modules[0].nets.get("w").range.left;

describe("a constant expression", () => {
  it("has one value in an assertion and in a netlist", () => {
    const cases = { "4'sd3": 3, "6 & 3": 2, "4'sd15": -1, "$clog2(9)": 4, "2 > 1 ? 5 : 7": 5, "-7 / 2": -3 };
    for (const [text, value] of Object.entries(cases)) {
      assert.deepEqual([fromTokens(text), asBound(text)], [value, value], text);
    }
  });

  it("takes parameters and casts, and has no value with an x or an unknown name", () => {
    assert.deepEqual(["N + M", "2'(N)", "int'(N)", "N ? 1 : OTHER"].map(fromTokens), [4, 2, 6, 1]);
    assert.deepEqual(["4'bx", "OTHER + 1", "1 / 0", "f(1)", "1 +"].map(fromTokens), Array(5).fill(NaN));
  });

  itWith(["iverilog"], "is what Icarus assigns to an integer, for random widths and signs", async () => {
    const { between, pick } = seeded(7);
    const literal = () => pick([`${between(0, 9)}`, `${between(3, 6)}'${pick(["", "s"])}d${between(0, 7)}`]);
    const expression = (depth) =>
      depth === 0
        ? literal()
        : between(0, 3) === 0
        ? `${pick([...UNARY])}(${expression(depth - 1)})`
        : `(${expression(depth - 1)} ${pick([...PRECEDENCE.keys()])} ${expression(between(0, depth - 1))})`;
    const texts = Array.from({ length: 1000 }, () => expression(3));
    const body = texts.map((text) => `i = ${text}; $display("%0d", i);`).join("\n");
    using folder = scratch({ "t.v": `module t; integer i; initial begin\n${body}\nend endmodule` });
    await run("iverilog", ["-gstrict-expr-width", "t.v"], { cwd: folder.path });
    const lines = (await run("vvp", ["a.out"], { cwd: folder.path })).stdout.split("\n");
    const known = [...texts.keys()].filter((at) => !Number.isNaN(fromTokens(texts[at])));
    assert.ok(known.length > 850);
    for (const at of known) assert.equal(fromTokens(texts[at]), Number(lines[at]), texts[at]);
  });
});
