import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { stateFinder } from "../../../core/verilog/state_names.ts";

describe("state names", () => {
  const names = (body, line = 1) => {
    const found = ["s", "n"].map((signal) => [signal, stateFinder(body)(line, signal)]);
    return Object.fromEntries(found.filter(([, states]) => states));
  };
  const machine = "case (s) A: s <= B; B: s <= go ? A : C; C, D: ; endcase";

  it("come from the constants that label a case, in any base", () => {
    const text =
      `module m; localparam [3:0] A = 0, B = 4'b10_10; parameter C = 'hB, D = 4'd12; ${machine} endmodule`;
    assert.deepEqual(names(text), { s: { 0: "A", a: "B", b: "C", c: "D" } });
  });

  it("come from a machine written with if, in two processes, with values that are expressions", () => {
    const text = `module m; localparam A = 1 << 0, B = 1 << 1, C = A + B;
      always @* if (s == A) n = go ? B : A; else n = C;
      always @(posedge clk) s <= n; endmodule`;
    const states = { 1: "A", 2: "B", 3: "C" };
    assert.deepEqual(names(text), { s: states, n: states });
  });

  it("are absent where the text is not balanced", () => {
    assert.deepEqual(names(`module m; localparam A = 0, B = 1; case (s`), {});
  });

  it("are those of the signal's own module", () => {
    const text =
      `module m; localparam A = 0, B = 1; ${machine} endmodule\nmodule n; localparam A = 1, B = 0; ${machine} endmodule`;
    assert.deepEqual(names(text, 2), { s: { 1: "A", 0: "B" } });
  });

  it("are not guessed from limits, overridable parameters or constants with two values", () => {
    assert.deepEqual(
      names("module m; localparam LO = 0, HI = 9; always n <= LO; always n <= HI; endmodule"),
      {},
    );
    assert.deepEqual(names(`module m #(parameter A = 0, B = 1) (input go); ${machine} endmodule`), {});
    const twice = "`ifdef X\nlocalparam A = 0, B = 1;\n`else\nlocalparam A = 1, B = 2;\n`endif\n";
    assert.deepEqual(names(`module m; ${twice} ${machine} endmodule`), {});
  });
});
