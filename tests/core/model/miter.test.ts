import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { scratch } from "../../support/environment.ts";
import { runIn } from "../../support/formal.ts";

async function compare(ports, gold, gate, inspect, more = "", options = "") {
  const source = `module gold(${ports}); ${gold} endmodule\nmodule gate(${ports}); ${gate} endmodule`;
  using folder = scratch({
    "t.sby":
      `[options]\nmode equiv\n${options}\n[script]\nread_verilog -sv both.sv\n${more}\n[file both.sv]\n${source}\n`,
  });
  inspect(await runIn(folder));
}
const passes = ({ status, codes, output }) => assert.deepEqual([status, codes], ["PASS", []], output);

describe("mode equiv", () => {
  const ports = "input clk, input up, output top";

  it("proves two encodings of one machine equal", () =>
    compare(
      ports,
      "reg [1:0] n = 0; always @(posedge clk) n <= n + up; assign top = n == 3;",
      "reg [3:0] hot = 1; always @(posedge clk) if (up) hot <= {hot[2:0], hot[3]}; assign top = hot[3];",
      passes,
    ));

  it("replays the shortest run on which they differ", () =>
    compare(
      ports,
      "reg [2:0] n = 0; always @(posedge clk) n <= n + up; assign top = n == 5;",
      "reg [2:0] n = 0; always @(posedge clk) n <= n + up; assign top = n >= 5;",
      (result) => {
        assert.deepEqual([result.status, result.property("top").step, result.property("top").replayed], [
          "FAIL",
          6,
          true,
        ]);
        assert.deepEqual([result.wave("equiv.gold.top").at(-1), result.wave("equiv.gate.top").at(-1)], [
          0,
          1,
        ]);
      },
    ));

  it("starts uninitialised namesakes equal, and still compares them", async () => {
    const toggle = "reg q; always @(posedge clk) q <= q ^ up; assign top = q;";
    await compare(ports, toggle, toggle, passes);
    await compare(ports, toggle, toggle.replace("^", "|"), ({ status }) => assert.equal(status, "FAIL"));
  });

  for (const options of ["multiclock on", "multiclock off"]) {
    it(`pairs registers with an asynchronous reset, with ${options}`, async () => {
      const io = `${ports}, input clear`;
      const toggle =
        "reg q; always @(posedge clk or posedge clear) if (clear) q <= 0; else q <= q ^ up; assign top = q;";
      await compare(io, toggle, toggle.replace("q ^ up", "up ? !q : q"), passes, "", options);
      await compare(
        io,
        toggle,
        toggle.replace("^", "|"),
        ({ status }) => assert.equal(status, "FAIL"),
        "",
        options,
      );
    });
  }

  it("pairs the words of a memory with the registers that synthesis makes of them", async () => {
    const ram = (write) =>
      `reg [1:0] m [0:3]; always @(posedge clk) if (${write}) m[a] <= d; assign q = m[b];`;
    const io = "input clk, input we, input [1:0] a, input [1:0] b, input [1:0] d, output [1:0] q";
    await compare(io, ram("we"), ram("we"), passes, "proc; memory gate; techmap gate");
    await compare(
      io,
      ram("we"),
      ram("we && a != 2"),
      ({ status }) => assert.equal(status, "FAIL"),
      "proc; memory gate",
    );
    const spoilt = ram("we").replace(
      "q = m[b]",
      "q = written[b] ? m[b] : ~m[b]; reg [3:0] written = 0; always @(posedge clk) if (we) written[a] <= 1",
    );
    await compare(io, ram("we"), spoilt, ({ status }) => assert.equal(status, "FAIL"));
  });

  it("lets gate choose where gold says x, but not the other way round", async () => {
    const [vague, definite] = ["assign top = up ? 1'b1 : 1'bx;", "assign top = 1;"];
    await compare(ports, vague, definite, passes);
    await compare(ports, definite, vague, ({ status }) => assert.equal(status, "FAIL"));
  });

  it("gives no verdict when gold's output is never defined", () =>
    compare(
      ports,
      "reg a; always @(posedge clk) a <= !a; assign top = a;",
      "assign top = 0;",
      ({ status, codes }) => assert.deepEqual([status, codes], ["UNKNOWN", ["unpaired-state"]]),
    ));

  it("does not pass a register on the wrong clock edge", () =>
    compare(
      ports,
      "reg q = 0; always @(posedge clk) q <= up; assign top = q;",
      "reg q = 0; always @(negedge clk) q <= up; assign top = q;",
      (result) => {
        assert.match(result.error, /differ in their clocks/);
      },
    ));

  it("refuses designs whose ports differ", () =>
    compare(
      ports,
      "assign top = up;",
      "assign top = up;",
      ({ error }) => assert.match(error, /gold has an output top of 1 bit and gate has not/),
      "cd gate; rename top other; cd",
    ));
});
