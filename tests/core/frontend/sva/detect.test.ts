import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { needsLowering } from "../../../../core/frontend/sva/detect.ts";
import { linesOf } from "../../../../core/frontend/script/statements.ts";
import { scratch } from "../../../support/environment.ts";

const BIND = "bind top watch w (.*);";

function detects(files, script = "read -formal top.sv") {
  using folder = scratch(typeof files === "string" ? { "top.sv": files } : files);
  return needsLowering(linesOf(script.replace("HERE", folder.path)), folder.path);
}

describe("lowering is needed for", () => {
  for (
    const [what, files, script] of [
      ["a bind", BIND],
      ["a bind after a string that looks like a comment", `initial $display("/*"); ${BIND} /* */`],
      ["a bind in UTF-16", { "top.sv": Buffer.from(BIND, "utf16le") }],
      ["a clocked property", "assert property (@(posedge clk) a);"],
      ["a procedural property", "always @(posedge clk) assert property (a |=> b);"],
      ["an action block", 'assert property (a) else $error("no");'],
      ["a default clocking", "default clocking @(posedge clk); endclocking"],
      [
        "a property that a macro puts together",
        "`define A(x) \\\n assert property (x);\n`A(@(posedge clk) a)",
      ],
      [
        "an include beside its includer",
        { "a/top.sv": '`include "b.svh"', "a/b.svh": BIND },
        "read -sv a/top.sv",
      ],
      [
        "an include in a folder",
        { "top.sv": '`include "b.svh"', "inc/b.svh": BIND },
        "read -incdir inc\nread -sv top.sv",
      ],
      ["an include named by a macro", "`include `NAME"],
      ["a file named by its absolute path", BIND, "stat; read_verilog -sv HERE/top.sv"],
      ["a wildcard", { "rtl/x.sv": BIND }, "read_slang */*.sv"],
      [
        "a nested script",
        { "a.ys": "script b.ys", "b.ys": "script a.ys\nread -sv x.sv", "x.sv": BIND },
        "script a.ys",
      ],
      ["a file list", { "l/all.f": "x.sv", "l/x.sv": BIND }, "read_slang -F l/all.f"],
      ["a here document", {}, `read_verilog -sv <<EOT\n${BIND}\nEOT`],
      [
        "a branch that the script switches on",
        `\`ifdef X\n${BIND}\n\`endif`,
        "read -define X\nread -sv top.sv",
      ],
      [
        "a branch that a file switches on",
        { "a.v": "`define X", "b.v": `\`ifdef X ${BIND} \`endif` },
        "read -sv a.v b.v",
      ],
      ["the other branch of an undefined macro", `\`ifdef X\n\`elsif Y\n\`else\n${BIND}\n\`endif`],
      ["a count of bits in design code", "assign n = $countones(d);"],
      ["an immediate action block", "always @* assert (f(a)) else $error;"],
      ["an action block in a macro", "`define A(x) assert (x) \\\n else $error;"],
      ["a deferred assertion", "p: assert final (a);"],
      ["an implication", "assign c = a -> b;"],
      ["a label in a loop", "for (genvar i = 0; i < 2; i++) always @* p: assert (a[i]);"],
      ["a gated $past", "always @(posedge clk) q <= $past(f(a, b), 1, en);"],
      ["$past outside a clocked block", "always @(posedge clk) q <= a; assign r = $past(a);"],
      [
        "an assertion beside an asynchronous reset",
        "always @(posedge clk, posedge r) if (r) ; else assert (a);",
      ],
      ["a script for Verific", "", "read -verific"],
    ]
  ) it(what, () => assert.equal(detects(files, script), true));
});

describe("lowering is not needed for", () => {
  for (
    const [what, files, script] of [
      [
        "the properties that Yosys takes",
        "assert property (a && (b || c[1]));\nassume property (s_eventually a);",
      ],
      [
        "the immediate assertions that Yosys takes",
        `always @(posedge clk) assert ($past({a, b, c}, 2) && $stable(a));
        always @(posedge clk or posedge r) if (r) q <= 0; else for (i = 0; i < 2; i++) q[i] <= a;`,
      ],
      ["a macro named assert", "`define assert(x) assert(x)\nmodule m; endmodule"],
      ["comments and strings", `// ${BIND}\n/* a |-> b; endproperty */ initial $display("bind a b c");`],
      ["a branch for Verific", `\`ifndef VERIFIC\n\`else\n\`ifdef FORMAL\n${BIND}\n\`endif\n\`endif`],
      [
        "a file that the script does not read",
        { "top.sv": "", "other.sv": BIND },
        "read -sv top.sv # other.sv",
      ],
      ["a missing file", {}],
    ]
  ) it(what, () => assert.equal(detects(files, script), false));
});
