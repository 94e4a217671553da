import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { assignmentsAtRisk } from "../../../../core/frontend/misreads/lost_assignments.ts";
import { probeYosys } from "../../../../core/frontend/misreads/probe.ts";
import { safeTokens } from "../../../../core/frontend/misreads/safe_text.ts";
import { openToolchain } from "../../../../core/tools/open.ts";
import { lexFile, textOf } from "../../../../core/verilog/tokens.ts";
import { itWith, scratch } from "../../../support/environment.ts";

const sourceWith = (body) => ({
  slang: false,
  flags: new Set(),
  tokens: lexFile(
    `module t(input clk, en, c, input [1:0] a, b); localparam N = 2; reg [3:0] q, r, mem [0:3]; integer i;
    always @(posedge clk) ${body} endmodule`,
    "t.v",
  ),
});

function atRisk(body) {
  const { tokens } = sourceWith(body);
  return assignmentsAtRisk(tokens, false).map(({ from, to }) => textOf(tokens.slice(from, to)));
}

describe("assignments that Yosys may lose", () => {
  it("are the plain ones after a nested one in the same branch", () => {
    assert.deepEqual(atRisk("if (en) begin r <= 1; if (c) q <= 1; r <= 2; q <= 0; end"), ["q <= 0;"]);
    assert.deepEqual(atRisk("if (en) begin mem[a] <= 1; mem[N] <= 0; end"), ["mem[N] <= 0;"]);
  });

  it("do not include the usual ways to write a register, so most sources are read as they are", () => {
    for (
      const body of [
        "if (en) begin q <= 0; if (c) q <= 1; end",
        "begin if (c) q <= 1; q <= 0; end",
        "if (en) begin if (c) q = 1; q = 0; end",
        "if (en) begin if (c) q <= 1; else q <= 0; r <= q <= 2; end",
        "if (en) begin if (c) q[1:0] <= 1; q[2] <= 0; end",
        "if (en) for (i = 0; i < N; i = i + 1) mem[i] <= 0;",
        "if (en) begin if (c) mem[a] <= 1; mem[b + 1] <= 0; end",
      ]
    ) {
      const source = sourceWith(body);
      assert.equal(safeTokens(source, true), source.tokens, body);
    }
  });

  it("are gone from the safe text, which keeps each token's line", () => {
    const source = sourceWith("if (en) for (i = 0; i < N; i = i + 1) begin if (c) q <= 1;\nq[i] <= 0; end");
    const safe = safeTokens(source, true);
    assert.match(textOf(safe), /begin q\[i\] <= 0; q\[i\] <= 0; ?end/);
    assert.deepEqual(assignmentsAtRisk(safe, false), []);
    assert.deepEqual(safe.filter(({ column }) => column > 0), source.tokens);
  });
});

describe("the probe", () => {
  itWith(["yosys"], "runs once for a program, and again for another or after damage", async () => {
    await using real = openToolchain({ kind: "system" });
    using folder = scratch({ "model/.keep": "" });
    const yosys = await real.require("yosys");
    let probes = 0;
    const start = (args, options) => (probes += args.includes("probe.ys"), yosys.start(args, options));
    const ask = (fingerprint, checks = { cacheDirectory: folder.at("cache") }, shared = new Map()) => {
      const tools = { require: () => Promise.resolve({ ...yosys, fingerprint, start }) };
      return probeYosys({ tools, checks, shared, workdir: folder.path });
    };
    const answer = await ask("first");
    assert.deepEqual([await ask("first"), probes], [answer, 1]);
    for (const { name } of Deno.readDirSync(folder.at("cache/probes"))) {
      folder.write(`cache/probes/${name}`, "{");
    }
    assert.deepEqual([await ask("first"), probes], [answer, 2]);
    assert.deepEqual([await ask("second"), probes], [answer, 3]);

    const oneRun = new Map();
    await Promise.all([ask("first", {}, oneRun), ask("first", {}, oneRun)]);
    assert.equal(probes, 4);
  });
});
