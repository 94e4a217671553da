import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { describe, it } from "bdd";
import { itWith } from "../../../support/environment.ts";
import { cellsOf, counting, lowered, READ } from "./tasks.ts";

const CHECK = "p: assert property (@(posedge clk) free |=> t != 0);";
const yosys = (name, body) => itWith(["yosys"], name, body);

describe("the lowered script", () => {
  it("is the script itself when Yosys can read every source", async () => {
    using task = await lowered({
      "top.sv": counting(`
        assert property (t != 3); // bind top x y (); assert property (a |-> b);
        always @(posedge clk) assume property ($past(t) <= t);
        always @* assert property (s_eventually t == 15);
        \`ifdef VERIFIC ${CHECK} \`endif
        // synopsys translate_off
        ${CHECK}
        // synopsys translate_on`),
    });
    assert.ok(task.untouched);
    assert.deepEqual(task.notes, []);
  });

  it("takes the words of SVA as names in Verilog-2005", async () => {
    const source =
      "module top(input bind, sequence, output property); assign property = bind & sequence; endmodule";
    using task = await lowered({ "top.v": source }, "read_verilog top.v");
    assert.ok(task.untouched);
  });

  it("names copies of the lowered files only, keeps its line numbers and lists what was read", async () => {
    const files = {
      "top.sv": counting(`\`include "check.svh"`),
      "check.svh": CHECK,
      "other.v": "module other; endmodule",
    };
    using task = await lowered(files, "# first\nread -formal other.v top.sv; prep -top top\nstat");
    assert.deepEqual(task.script, [
      { text: "# first", line: 1 },
      { text: "read -formal other.v ../model/sva/1-top.sv; prep -top top", line: 2 },
      { text: "stat", line: 3 },
    ]);
    assert.deepEqual(
      task.reads.toSorted(),
      ["check.svh", "other.v", "top.sv"].map((name) => task.at("src", name)),
    );
    assert.equal(task.read("src/top.sv"), files["top.sv"]);
  });

  for (
    const [way, script, more] of [
      ["read_verilog without -sv", "read_verilog top.sv"],
      ["a wildcard", "read -sv t*.sv"],
      ["a quoted name on a continued line", 'read_verilog -formal \\\n "top.sv"'],
      ["a nested script", "script outer.ys", {
        "outer.ys": "script inner.ys",
        "inner.ys": "read -formal top.sv",
      }],
      ["a file list", "read -f all.f", { "all.f": "// sources\n+define+A=1\ntop.sv\n" }],
      ["verific -sv", "verific -work lib -sv top.sv\nverific -import top"],
    ]
  ) {
    yosys(`follows ${way}`, async () => {
      const cells = await cellsOf({ "top.sv": counting(CHECK), ...more }, `${script}\nprep -top top`);
      assert.deepEqual(cells, ["top.p assert top.sv:2"]);
    });
  }

  yosys("follows a here document", async () => {
    const script = `read_verilog -formal <<EOT\n${counting(CHECK)}\nEOT\nprep -top top`;
    assert.deepEqual(await cellsOf({ "unused": "" }, script), ["top.p assert <<EOT:2"]);
  });

  it("takes no literal for an undeclared name", async () => {
    const source = counting("p: assert property (@(posedge clk) t !== 'x |=> t != int'('z));");
    using task = await lowered({ "top.sv": source });
    assert.match(task.notes[0], /^1 concurrent property/);
  });

  yosys("keeps a Verilog file beside a lowered one Verilog", async () => {
    const files = { "top.sv": counting(CHECK), "old.v": "module old(input logic); endmodule" };
    assert.equal((await cellsOf(files, "read_verilog old.v top.sv\nprep -top top")).length, 1);
  });

  yosys("defines VERIFIC for a script that asks for Verific, and says so", async () => {
    const files = { "top.sv": counting(`\`ifdef VERIFIC ${CHECK} \`endif`) };
    assert.equal((await cellsOf(files, `read -verific\n${READ}`)).length, 1);
    assert.equal((await cellsOf(files, `read -verific\nread -noverific\n${READ}`)).length, 0);
    using task = await lowered(files, `read -verific\n${READ}`);
    assert.match(task.notes[0], /asks for Verific/);
  });
});

describe("places and names", () => {
  yosys("are those of the source, through includes and macros", async () => {
    const files = {
      "top.sv": counting(`\`include "macros.svh"
        \`CHECK(wide,
           free |=> t != 0)
        \`include "with space.svh"
        last: cover property (@(posedge clk) free ##1 free);
        assume property (@(posedge clk) free |=> free); restrict property (@(posedge clk) !free);
        always @* plain: assert (t != 9);`),
      "inc/macros.svh":
        "`define CHECK(name, body, clock = clk) \\\n name``_ok: assert property (@(posedge clock) body); // no",
      "with space.svh": `/* two\nlines */\n${CHECK}`,
    };
    assert.deepEqual(await cellsOf(files, `read -incdir inc\n${READ}`), [
      "top.assume_line_7 assume top.sv:7",
      "top.last cover top.sv:6",
      "top.p assert with space.svh:3",
      "top.plain assert top.sv:8",
      "top.restrict_line_7 assume top.sv:7",
      "top.wide_ok assert top.sv:3",
    ]);
  });

  yosys("hold the generate blocks and named blocks around an assertion", async () => {
    const source = counting(`default clocking @(posedge clk); endclocking
      for (genvar i = 0; i < 2; i++) begin : lane p: assert property (t[i] |=> t != 0); end
      if (0) off: assert property (free); else if (1) begin : on p: cover property (free); end
      always @(posedge clk) begin : step p: assume property (free |=> free); end
      if (1) bare: assert property (free |=> 1);
      if (1) leaf numbered (clk);`) + "\nmodule leaf(input c); always @* l: assert (c); endmodule";
    assert.deepEqual(
      (await cellsOf({ "top.sv": source })).map((cell) => cell.replace(/genblk2\.(?=on)/, "")).sort(),
      [
        "top.genblk3.bare assert top.sv:6",
        "top.genblk4.numbered.l assert top.sv:9",
        "top.lane[0].p assert top.sv:3",
        "top.lane[1].p assert top.sv:3",
        "top.on.p cover top.sv:4",
        "top.step.p assume top.sv:5",
      ],
    );
  });

  yosys("are the same however the file was saved", async () => {
    const text = counting(`// größer\n\t${CHECK}`);
    const bytes = [
      Buffer.from(`\ufeff${text}`.replaceAll("\n", "\r\n")),
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(text, "latin1"),
      gzipSync(text),
    ];
    for (const saved of bytes) {
      assert.deepEqual(await cellsOf({ "top.sv": saved }), ["top.p assert top.sv:3"]);
    }
  });
});

describe("macros", () => {
  yosys("come from the script and from earlier files, and reach later ones", async () => {
    const files = {
      "first.sv": "`define FROM_FILE\n`define GONE\n`undef GONE",
      "top.sv": `\`define LATER 1'b1\n` + counting(`
        \`ifdef GONE gone \`elsif FROM_FILE \`ifndef FORMAL no \`else p: \`KIND property (@(posedge clk) ##\`N free); \`endif \`endif
        last u ();`),
      "last.sv": "module last; always @* q: assert (`LATER); endmodule",
    };
    const script =
      "read -define KIND=assume\nread -formal first.sv\nread -formal -DN=2 top.sv last.sv\nhierarchy -top top\nproc";
    assert.deepEqual(await cellsOf(files, script), ["top.p assume top.sv:4", "top.u.q assert last.sv:1"]);
  });

  yosys("and options such as -assume-asserts act on lowered properties too", async () => {
    const source = counting(
      `${CHECK} if (1) begin : g ${CHECK} r: restrict property (@(posedge clk) free); end`,
    );
    const cells = await cellsOf(
      { "top.sv": source },
      "read_verilog -formal -assume-asserts -norestrict top.sv\nprep",
    );
    assert.deepEqual(cells, ["top.g.p assume top.sv:2", "top.p assume top.sv:2"]);
  });
});

describe("bind", () => {
  const design =
    `module watch #(parameter N = 1) (input clk, x); p: assert property (@(posedge clk) x |-> ##N x); endmodule
    module leaf(input clk, x); endmodule : leaf
    module pair(input clk, x); leaf one (clk, x), two (clk, !x); endmodule
    module top(input clk, x); pair left (.*); if (1) begin : g pair right (.*); end INNER endmodule\n`;
  const all = ["g.right.one", "g.right.two", "left.one", "left.two"];
  for (
    const [target, bind, paths, inner = ""] of [
      ["a module, with parameters and .*", "bind leaf watch #(.N(2)) w (.*);", all],
      ["one instance", "bind top.left.two watch w (clk, x);", ["left.two"]],
      ["an instance in a generate block", "bind $root.top.g.right watch w (.clk, .x);", ["g.right"]],
      ["a list of instances", "bind leaf : top.left.one, top.g.right.two watch w (.*);", [
        "g.right.two",
        "left.one",
      ]],
      ["an instance named from inside a module", "", ["left"], "bind left watch #(3) w (.*);"],
    ]
  ) {
    yosys(`reaches ${target}`, async () => {
      const cells = await cellsOf({ "top.sv": design.replace("INNER", inner) + bind });
      assert.deepEqual(cells, paths.map((path) => `top.${path}.w.p assert top.sv:1`));
    });
  }

  yosys("to one instance does not hide a bind to its module, in either order", async () => {
    const binds = ["bind top.left.one watch only (.*);", "bind leaf watch w (.*);"];
    for (const order of [binds, binds.toReversed()]) {
      const cells = await cellsOf({ "top.sv": design.replace("INNER", "") + order.join("\n") });
      const expected = [...all.map((path) => `top.${path}.w.p`), "top.left.one.only.p"].sort();
      assert.deepEqual(cells.map((cell) => cell.split(" ")[0]), expected);
    }
  });

  yosys("reaches a module that an earlier command read", async () => {
    const files = {
      "top.v": "module top(input x); endmodule",
      "w.sv": "module w(input x); always @* p: assert (x); endmodule\nbind top w i (.*);",
    };
    assert.deepEqual(await cellsOf(files, "read_verilog top.v\nread -formal w.sv\nprep -top top"), [
      "top.i.p assert w.sv:1",
    ]);
  });
});
