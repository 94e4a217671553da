import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { surveyDesign } from "../../cli/init/survey.ts";
import { taskFileText } from "../../cli/init/task_file.ts";
import { InputError } from "../../core/files/error.ts";
import { assay, exists, scratch } from "../support/environment.ts";
import { seeded } from "../support/seeded.ts";
import { COUNTER, mangle, savedForms, statusIn } from "../support/tasks.ts";

const DESIGN = {
  "rtl/ring.sv": `\`include "../include/sizes.svh"
module ring(input clk);
  wire [\`WIDTH-1:0] n;
  counter #(.LAST(limits::LAST)) the_counter (.clk(clk), .n(n));
\`ifdef FORMAL
  wraps: assert property (@(posedge clk) n == 5 |=> n == 0);
\`endif
endmodule
`,
  "rtl/counter.v": `module counter #(parameter LAST = 1) (input clk, output reg [2:0] n = 0);
  always @(posedge clk) n <= n == LAST ? 0 : n + 1;
  always @* last: cover (n == 5);
endmodule
`,
  "rtl/limits.sv": "package limits;\n  localparam LAST = 5;\nendpackage\n",
  "include/sizes.svh": "`define WIDTH 3\n",
};

async function survey(text, top) {
  using folder = scratch({ "a.sv": text });
  const { top: found, has, missing } = await surveyDesign([folder.at("a.sv")], top);
  return [found, ...Object.keys(has).filter((kind) => has[kind]), ...missing.map((name) => `no ${name}`)]
    .join(" ");
}

describe("assay init", () => {
  it("finds the resets of the top module, and their levels", async () => {
    const resetOf = async (text) => {
      using folder = scratch({ "a.sv": `module top ${text} endmodule` });
      return /^reset (.*)/m.exec(taskFileText(await surveyDesign([folder.at("a.sv")])))?.[1];
    };
    assert.equal(await resetOf("(input logic clk_i, rst_ni, input [3:0] reset, output rst_o);"), "!rst_ni");
    assert.equal(
      await resetOf("(clk, i_reset, ARESETn); input clk, i_reset; input ARESETn;"),
      "i_reset && !ARESETn",
    );
    assert.equal(await resetOf("(input clk, rst); always @(posedge clk or negedge rst) ;"), "!rst");
    assert.equal(await resetOf("(input burst, first, reset_done); task t(input rst); endtask"), undefined);
  });

  it("writes files with which a design of several files is proved and covered", async () => {
    using folder = scratch(DESIGN);
    const cwd = folder.path;
    const { code, output } = await assay(["init", "rtl/ring.sv"], { cwd });
    assert.equal(code, 0, output);
    assert.match(output, /Wrote ring\.sby for module ring, with the tasks bmc, prove, cover\n/);
    assert.match(folder.read(".github/workflows/formal.yml"), /\$ASSAY run /);

    const run = await assay(["run", "--strict"], { cwd });
    assert.equal(run.code, 0, run.output);
    const propertiesOf = (task) =>
      folder.json(`assay-runs/ring_${task}/result.json`).properties.map(({ name, status }) =>
        `${name} ${status}`
      );
    assert.deepEqual(propertiesOf("prove"), ["ring.wraps PASS"]);
    assert.ok(propertiesOf("cover").includes("ring.the_counter.last PASS"));
  });

  it("gives a next command that finds a design's bug", async () => {
    using folder = scratch({ "design.v": COUNTER });
    const { stdout } = await assay(["init", "design.v", "--ci", "none"], { cwd: folder.path });
    const { code } = await assay(/Next: assay (.*) --open/.exec(stdout)[1].split(" "), { cwd: folder.path });
    assert.deepEqual([code, statusIn(folder.at("top_bmc")), exists(folder.at(".github"))], [
      2,
      "FAIL",
      false,
    ]);
  });

  it("replaces no file, and in a repository's folder keeps to its settings and its place for workflows", async () => {
    const mine = { "formal/top.sby": "mine", "assay.toml": "jobs = 1", ".git/HEAD": "" };
    using folder = scratch({ ...mine, "formal/a.sv": COUNTER });
    const { code, stdout } = await assay(["init", "a.sv", "--ci", "gitlab"], { cwd: folder.at("formal") });
    assert.match(stdout, /Kept top\.sby.*\nKept \.\.\/assay\.toml.*\nWrote \.\.\/\.gitlab-ci\.yml/);
    for (const [name, text] of Object.entries(mine)) assert.equal(folder.read(name), text);
    assert.deepEqual([code, exists(folder.at("formal/assay.toml"))], [0, false]);
  });

  it("writes nothing for a design that it cannot use, and says why", async () => {
    const two = "module a; endmodule module b; endmodule";
    using folder = scratch({
      "two.v": two,
      "empty.v": "",
      "my design.v": COUNTER,
      "a.vhd": "entity a is end;",
    });
    for (
      const [args, expected] of [
        [["two.v"], /two\.v: any of a, b could be the top module\nName it with --top/],
        [["two.v", "--top", "c"], /no module "c"\n.*The modules are a, b/],
        [["empty.v"], /empty\.v: no module was found/],
        [["absent.v"], /absent\.v: no such file/],
        [["my design.v"], /my design\.v: a task file cannot name a path with spaces/],
        [["a.vhd"], /reads Verilog and SystemVerilog/],
      ]
    ) {
      const { code, stderr } = await assay(["init", ...args], { cwd: folder.path });
      assert.match(stderr, expected);
      assert.deepEqual([code, [...Deno.readDirSync(folder.path)].length], [1, 4]);
    }
  });
});

describe("the survey of a design", () => {
  it("finds the top module and the properties under it", async () => {
    const checker = "module c(input x); always @* assert (x); endmodule\n";
    for (
      const [text, expected, top] of [
        [`${checker}module t; c u [1:0] (.x(1)); endmodule`, "t assert"],
        [`module t; c #(1, 2) u (1), v (0); endmodule\n${checker}`, "t assert"],
        [`${checker}module t; wire x; endmodule\nbind t c u (.*);`, "t assert"],
        [`${checker}module t; if (1) begin : g c u (1); end endmodule`, "t assert"],
        [`${checker}module t; endmodule`, "t", "t"],
        ['module t; // assert\n/* cover */ initial $display("assert"); endmodule', "t"],
        ["module t; `ifdef SIMULATION always @* assert (1); `endif endmodule", "t"],
        ["`define CHECK(x) assert (x)\nmodule t; always @* `CHECK(1); endmodule", "t assert"],
        ["module automatic t; always @* cover (1); endmodule", "t cover"],
        ["module t(input a); assert property (s_eventually a); endmodule", "t assert live"],
        [
          "module t; function word_t f(input a); endfunction and g (a, b, c); ram r (); endmodule",
          "t no ram",
        ],
        ["module t #(N = 1); if (N) t #(N - 1) u (); endmodule", "t"],
      ]
    ) assert.equal(await survey(text, top), expected, text);
  });

  it("reads a file however it was saved", async () => {
    for (const [form, data] of Object.entries(savedForms(COUNTER, "//"))) {
      assert.equal(await survey(data), "top assert", form);
    }
  });

  it("meets damaged sources with clear errors only", async () => {
    const random = seeded(10);
    const pieces = ["(", ")", "#", "[", "bind ", "module ", "endmodule", "`ifdef ", "::", "`include ", '"'];
    for (let round = 0; round < 300; round++) {
      const text = mangle(DESIGN["rtl/ring.sv"] + DESIGN["rtl/counter.v"], random, pieces);
      await survey(text).catch((error) => assert.ok(error instanceof InputError, `${error.stack}\n${text}`));
    }
  });
});
