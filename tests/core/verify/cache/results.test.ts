import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { itWith, scratch } from "../../../support/environment.ts";
import { counter, runIn, standIn, taskText } from "../../../support/formal.ts";

const design = (extra) => counter("`LIMIT").replace("module top", `${extra}\nmodule top`);
const withFiles = (text, ...names) => `${text}[files]\n${names.join("\n")}\n`;
const ROM =
  'module top(input a); reg [3:0] rom [0:1]; initial $readmemh("FILE", rom); always @* fine: assert (rom[a] != 3); endmodule';

/** Each gives, for a limit and a folder, files with which the limit 9 passes and 3 fails. */
const CHANGES = {
  "a source": (limit) => ({
    "t.sby": withFiles(taskText("", { script: "read -formal real.sv" }), "real.sv"),
    "real.sv": counter(limit),
  }),
  "an included file": (limit) => ({
    "t.sby": withFiles(taskText(design('`include "limit.vh"')), "limit.vh"),
    "limit.vh": `\`define LIMIT ${limit}\n`,
  }),
  "a file that a source includes by absolute path": (limit, at) => ({
    "t.sby": taskText(design(`\`include "${at("far/limit.vh")}"`)),
    "far/limit.vh": `\`define LIMIT ${limit}\n`,
  }),
  "a file that the script names by absolute path": (limit, at) => ({
    "t.sby": taskText("", { script: `read -formal ${at("far/real.sv")}` }),
    "far/real.sv": counter(limit),
  }),
  "a $readmemh file": (limit) => ({
    "t.sby": withFiles(taskText(ROM.replace("FILE", "rom.hex")), "rom.hex"),
    "rom.hex": `1\n${limit}\n`,
  }),
  "a $readmemh file outside": (limit, at) => ({
    "t.sby": taskText(ROM.replace("FILE", at("rom.hex"))),
    "rom.hex": `1\n${limit}\n`,
  }),
  "a define": (limit) => ({ "t.sby": taskText(design(""), { script: `read -define LIMIT=${limit}` }) }),
  "an option": (limit) => ({ "t.sby": taskText(counter(4), { options: `depth ${12 - limit}` }) }),
  "what a shell line writes": (limit) => ({
    "t.sby": taskText(design('`include "made.vh"'), { script: "!cp ../../limit.txt made.vh" }),
    "limit.txt": `\`define LIMIT ${limit}\n`,
  }),
};

describe("the result cache", () => {
  for (const [toolchain, needs] of [["system", ["yosys", "berkeley-abc"]], ["embedded", []]]) {
    for (const [what, filesFor] of Object.entries(CHANGES)) {
      if (toolchain === "embedded" && !/absolute|outside|shell/.test(what)) continue;
      itWith(
        needs,
        `gives no stale result after a change to ${what}, on the ${toolchain} toolchain`,
        async () => {
          using folder = scratch();
          const seen = [];
          for (const limit of toolchain === "system" ? [9, 9, 3] : [9, 3]) {
            for (const [name, text] of Object.entries(filesFor(limit, folder.at))) folder.write(name, text);
            const { status, cached } = await runIn(folder, ["--toolchain", toolchain]);
            seen.push(`${status}${cached ? " cached" : ""}`);
          }
          assert.deepEqual(seen, toolchain === "system" ? ["PASS", "PASS cached", "FAIL"] : ["PASS", "FAIL"]);
        },
      );
    }
  }

  itWith(["yosys", "berkeley-abc"], "misses after a change to a tool, and under --no-cache", async () => {
    using folder = scratch({ "t.sby": taskText(counter(9)) });
    const seen = [];
    for (const script of ['exec "$REAL" "$@"', undefined, '# newer\nexec "$REAL" "$@"']) {
      const env = script ? standIn(folder, "yosys-abc", "berkeley-abc", script) : seen.at(-1).env;
      const result = await runIn(folder, [], env);
      seen.push({ env, cached: result.cached, solved: result.engines.length > 0 });
    }
    assert.deepEqual(seen.map(({ cached, solved }) => [cached, solved]), [[false, true], [true, false], [
      false,
      true,
    ]]);
    assert.equal((await runIn(folder, ["--no-cache"], seen[2].env)).cached, false);
  });

  it("restores a failure's traces and says that it is cached; a damaged entry is a miss", async () => {
    using folder = scratch({ "t.sby": taskText(counter(3)) });
    await runIn(folder);
    const vcd = folder.read("t/engine_0/trace.vcd");
    const again = await runIn(folder);
    assert.deepEqual([again.cached, again.property("bounded").step, folder.read("t/engine_0/trace.vcd")], [
      true,
      3,
      vcd,
    ]);
    assert.match(again.output, /cache/);

    for (const shard of Deno.readDirSync(folder.at(".cache/results"))) {
      for (const { name } of Deno.readDirSync(folder.at(".cache/results", shard.name))) {
        const entry = `.cache/results/${shard.name}/${name}`;
        folder.write(entry, folder.read(entry).replaceAll("FAIL", "PASS"));
      }
    }
    const after = await runIn(folder);
    assert.deepEqual([after.status, after.cached], ["FAIL", false]);
  });

  const two = (kind, wrap, assumption = "") =>
    `module top(input clk, input up);
    reg [3:0] a = 0, b = 0;
    always @(posedge clk) if (up) begin a <= a == 5 ? 0 : a + 1; b <= b >= ${wrap} ? 0 : b + 1; end
    always @* begin ${assumption} left: ${kind} (a ${kind === "cover" ? "== 3" : "< 6"}); right: ${kind} (b ${
      kind === "cover" ? "== 3" : "< 6"
    }); end
  endmodule`;
  for (
    const [mode, engines] of [["bmc", "auto"], ["prove", "smtbmc z3"], ["prove", "abc pdr"], [
      "cover",
      "auto",
    ]]
  ) {
    it(`solves again only the properties that an edit touches, in mode ${mode} with ${engines}`, async () => {
      using folder = scratch();
      const kind = mode === "cover" ? "cover" : "assert";
      const after = async (source) => {
        folder.write("t.sby", taskText(source, { mode, engines }));
        const result = await runIn(folder);
        return [result.status, ...["left", "right"].map((label) => result.property(label).cached === true)];
      };
      assert.deepEqual(await after(two(kind, 5)), ["PASS", false, false]);
      assert.deepEqual(await after(`// a new line\n${two(kind, 4)}`), ["PASS", true, false]);
      assert.deepEqual(await after(two(kind, 4, "assume (up || a != 1);")), ["PASS", false, false]);
      assert.equal((await after(two(kind, mode === "cover" ? 2 : 7, "assume (up || a != 1);")))[0], "FAIL");
    });
  }

  it("forgets an induction when the assertion that it leaned on goes", async () => {
    using folder = scratch();
    const statuses = [];
    for (const lemma of ["always @* lemma: assert (count < 6);", ""]) {
      folder.write(
        "t.sby",
        taskText(counter(9).replace("endmodule", `${lemma}\nendmodule`), {
          mode: "prove",
          engines: "smtbmc z3",
        }),
      );
      statuses.push((await runIn(folder)).status);
    }
    assert.deepEqual(statuses, ["PASS", "UNKNOWN"]);
  });
});
