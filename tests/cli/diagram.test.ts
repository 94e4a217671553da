import assert from "node:assert/strict";
import { after, before, describe, it } from "bdd";
import { readDesign } from "../../core/report/diagram/design.ts";
import { drawDiagram } from "../../core/report/diagram/draw.ts";
import { findMachines } from "../../core/report/diagram/state_machines.ts";
import { openToolchain } from "../../core/tools/open.ts";
import { assay, itWith, run, scratch } from "../support/environment.ts";

const UART = `module tick #(parameter N = 3) (input clk, en, output done);
  reg [3:0] count = 0;
  always @(posedge clk) count <= en ? count + 1 : 0;
  assign done = count == N;
endmodule
module uart(input clk, rst, start, output reg [1:0] state);
  localparam [1:0] IDLE = 0, START = 1, DATA = 2, STOP = 3;
  wire done;
  reg [2:0] bits;
  tick #(5) timer(.clk(clk), .en(state != IDLE), .done(done));
  initial state = IDLE;
  always @(posedge clk)
    if (rst) state <= IDLE;
    else case (state)
      IDLE: if (start) state <= START;
      START: if (done) state <= DATA;
      DATA: if (done) begin bits <= bits + 1; if (bits == 7) state <= STOP; end
      STOP: if (done) state <= start ? START : IDLE;
    endcase
endmodule
`;

const RTLIL = `module \\blink
  wire input 1 \\enable
  wire output 2 \\lamp
  cell $not $1
    parameter \\A_SIGNED 0
    parameter \\A_WIDTH 1
    parameter \\Y_WIDTH 1
    connect \\A \\enable
    connect \\Y \\lamp
  end
end
`;

const EVIL = `<script>a.b&amp;"'{|}<%=1%>`;

/** The text of each label, as an XML parser would give it. */
function labels(svg) {
  const named = { lt: "<", gt: ">", amp: "&", quot: '"' };
  return [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map(([, text]) =>
    text.replace(/&(?:#(\d+)|(\w+));/g, (_, code, name) => code ? String.fromCharCode(code) : named[name])
      .trim()
  );
}

describe("diagrams", () => {
  let folder, tools;
  const draw = async (file, options) =>
    labels((await drawDiagram([folder.at(file)], { tools, ...options })).svg);
  const machines = async (verilog) => {
    folder.write("machine.sv", verilog);
    const { module } = await readDesign([folder.at("machine.sv")], undefined, ["proc -norom"], {
      tools,
      scratch: folder.path,
    });
    return findMachines(module).map(({ entries, transitions }) =>
      [...entries, ...transitions].map(({ from = "*", to, when }) => `${from}>${to} ${when}`.trim()).sort()
    );
  };
  before(() => {
    folder = scratch({ "uart.sv": UART, "blink.il": RTLIL });
    tools = openToolchain({});
  });
  after(async () => {
    await tools[Symbol.asyncDispose]();
    folder[Symbol.dispose]();
  });

  it("draw submodules as boxes, or their insides with flatten", async () => {
    assert.ok((await draw("uart.sv")).includes("tick"));
    const flat = await draw("uart.sv", { type: "yosys-blackbox", flatten: true });
    assert.ok(flat.includes("timer.count") && !flat.includes("tick"), flat.join());
  });

  it("leave only ands, inverters and flip-flops in an and-inverter graph", async () => {
    const types = (await draw("uart.sv", { type: "yosys-aig", module: "tick" })).filter((text) =>
      /^\$\D/.test(text)
    );
    assert.deepEqual([...new Set(types)].sort(), ["$_AND_", "$_NOT_", "$dff"]);
  });

  it("cut a large design down, and say so in the drawing", async () => {
    const shown = await draw("uart.sv", { type: "yosys-aig", maxCells: 10 });
    assert.equal(shown.filter((text) => /^\$\D/.test(text)).length, 10);
    assert.match(shown[0], /^Cut down to the 10 of \d+ cells/);
  });

  it("give each transition of a machine its condition in the source's terms", async () => {
    assert.deepEqual(await machines(UART), [[
      "*>0 initially",
      "*>0 rst",
      "0>1 start",
      "1>2 done",
      "2>3 done && bits == 7",
      "3>0 done && !start",
      "3>1 done && start",
    ]]);
  });

  it("find a machine in two processes with an asynchronous reset, and none in a counter", async () => {
    const found = await machines(`module m(input clk, rst_n, a, b, output reg [2:0] s, output reg [3:0] n);
      reg [2:0] next;
      always @* begin
        next = s;
        if (s == 1 && (a || b)) next = 2;
        else if (s[1]) next = 4;
        else if (s == 4 && !a) next = 1;
      end
      always @(posedge clk, negedge rst_n) if (!rst_n) s <= 1; else s <= next;
      always @(posedge clk) n <= n == 9 ? 0 : n + 1;
    endmodule`);
    assert.deepEqual(found, [["*>1 !rst_n", "1>2 a || b", "2>4", "4>1 !a"]]);
  });

  it("label every transition of random machines with exactly the inputs that take it", async () => {
    let [seed, checked] = [7, 0];
    const pick = (count) => (seed = (seed * 48271) % 2147483647) % count;
    const condition = (depth) => {
      const kind = pick(depth > 0 ? 6 : 3);
      if (kind < 3) return kind === 2 ? `s == ${pick(3)}` : "abc"[pick(3)];
      return kind === 3
        ? `!(${condition(depth - 1)})`
        : `(${condition(depth - 1)} ${kind === 4 ? "&&" : "||"} ${condition(depth - 1)})`;
    };
    // The same text is Verilog and, with its assignments renamed, JavaScript.
    const statement = (depth) =>
      depth === 0
        ? (pick(4) ? `s <= ${pick(3)};` : ";")
        : `if (${condition(2)}) ${statement(depth - 1)} else ${statement(pick(depth))}`;
    for (let round = 0; round < 12; round++) {
      const body =
        `if (s == 0) s <= 1; else if (s == 2 && a) s <= 0; else if (s == 1 && b && c) s <= 2; else ${
          statement(3)
        } ${statement(2)}`;
      const [found] = await machines(
        `module m(input clk, a, b, c, output reg [1:0] s); always @(posedge clk) begin ${body} end endmodule`,
      );
      const step = new Function(
        "s",
        "a",
        "b",
        "c",
        `let next = s; ${body.replaceAll("s <=", "next =")} return next;`,
      );
      for (let point = 0; point < 24 && found; point++) {
        const [s, ...inputs] = [point >> 3, point & 1, point >> 1 & 1, point >> 2 & 1];
        if (!found.some((line) => line.slice(0, 3).includes(`${s}`))) continue;
        const taken = found.map((line) => /^(.)>(.) ?(.*)$/.exec(line))
          .filter(([, from, , when]) =>
            (from === "*" || from === `${s}`) && new Function("a", "b", "c", `return ${when || 1}`)(...inputs)
          );
        assert.equal(Number(taken[0]?.[2] ?? s), step(s, ...inputs), `${body}\n${found.join("\n")}`);
        assert.ok(taken.filter(([, from]) => from !== "*").length <= 1);
        checked++;
      }
    }
    assert.ok(checked >= 200);
  });

  it("name states by their enum", async () => {
    folder.write(
      "enum.sv",
      `module m(input clk, go); typedef enum logic [1:0] { OFF, WARM, ON } state_t; state_t s;
       always @(posedge clk) case (s) OFF: if (go) s <= WARM; WARM: s <= ON; ON: s <= OFF; endcase endmodule`,
    );
    assert.deepEqual((await draw("enum.sv", { type: "fsm" })).sort(), ["OFF", "ON", "WARM", "go", "s"]);
  });

  itWith(["python3"], "are drawn from RTLIL and from a script that prints it", async () => {
    folder.write(
      "blink.py",
      "import os\nprint(open(os.path.join(os.path.dirname(__file__), 'blink.il')).read())\n",
    );
    for (const file of ["blink.il", "blink.py"]) {
      assert.deepEqual(
        (await draw(file, { type: "yosys-blackbox" })).filter((text) => /^(enable|lamp|\$not)$/.test(text))
          .length,
        3,
      );
    }
    folder.write("mute.py", "print('hello')\n");
    await assert.rejects(draw("mute.py"), /mute.py: the script printed no RTLIL/);
  });

  itWith(["xmllint"], "keep markup in a name as text", async () => {
    folder.write(
      "evil.sv",
      `module m(input clk, input \\${EVIL} , output reg [1:0] s); other u(.\\${EVIL}p (s));
       always @(posedge clk) case (s) 0: if (\\${EVIL} ) s <= 1; 1: s <= 0; endcase endmodule`,
    );
    for (const type of ["netlistsvg", "yosys-blackbox", "fsm"]) {
      const { svg } = await drawDiagram([folder.at("evil.sv")], { tools, type });
      assert.ok(labels(svg).includes(EVIL) && !svg.includes("<script"), `${type}: ${labels(svg)}`);
      assert.equal((await run("xmllint", ["--noout", "-"], { input: svg })).output, "");
    }
  });

  it("read UTF-16 under an odd path, and Verilog-2005 that uses SystemVerilog's keywords", async () => {
    const text = "\ufeffmodule top(input di, output do, bit);\r\nassign do = ~di;\r\nendmodule";
    folder.write(
      "dossier é; #1/a [1].v",
      new Uint8Array(Uint16Array.from(text, (c) => c.charCodeAt(0)).buffer),
    );
    assert.ok((await draw("dossier é; #1/a [1].v", { type: "yosys-blackbox" })).includes("do"));
  });

  it("refuse bad input with its place and cause", async () => {
    folder.write("bad.v", "\ufeffmodule m;\nwire = ;\nendmodule\n");
    folder.write("none.v", "// nothing\n");
    await assert.rejects(draw("bad.v"), /bad.v:2: syntax error[^]*2 \| wire = ;/);
    await assert.rejects(draw("none.v"), /none.v: no module to draw/);
    await assert.rejects(draw("uart.sv", { module: "tik" }), /no module "tik"[^]*Did you mean "tick"/);
    await assert.rejects(
      draw("uart.sv", { module: "tick", type: "fsm" }),
      /module tick has no state machine/,
    );
  });

  it("are written by the command, with the embedded Yosys", async () => {
    for (const [type, label] of [["fsm", "STOP"], ["yosys-bb", "timer"]]) {
      const args = ["diagram", "uart.sv", "--type", type, "--toolchain", "embedded", "-o", "out/x.svg"];
      const { code, output } = await assay(args, { cwd: folder.path });
      assert.deepEqual([code, output], [0, ""]);
      assert.ok(labels(folder.read("out/x.svg")).includes(label));
    }
  });
});
