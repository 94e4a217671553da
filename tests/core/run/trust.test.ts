import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { describe, it } from "bdd";
import { exists, itWith, scratch } from "../../support/environment.ts";
import { COUNTER, runFile, SCRIPT } from "../../support/tasks.ts";

const DPI = 'module lib;\nimport "DPI-C" function integer abs(integer x);\nendmodule\n';

/** The result of a sound task, with these lines at the start of its script and these sections after it. */
async function resultOf(folder, script, sections = "", options = {}) {
  const text = `[options]\nmode bmc\ndepth 2\n${SCRIPT.replace("\n", `\n${script}\n`)}${sections}\n`;
  folder.write("t.sby", `${text}[file top.sv]\n${COUNTER}`);
  const { results } = await runFile(folder, "t.sby", { force: true, checks: { noExec: true }, ...options });
  return [...results.values()][0];
}

describe("--no-exec", () => {
  itWith(["yosys"], "lets a plain task run, and refuses the line that would run without it", async () => {
    using folder = scratch();
    assert.equal((await resultOf(folder, "log no exec here # !nor here")).status, "PASS");
    assert.match((await resultOf(folder, "!touch ran")).error, /t.sby:5: --no-exec refuses a shell command/);
    assert.ok(!exists(folder.at("t/src/ran")));
    assert.equal((await resultOf(folder, "!touch ran", "", { checks: {} })).status, "PASS");
    assert.ok(exists(folder.at("t/src/ran")));
  });

  it("refuses each command that runs code, wherever it stands in a line", async () => {
    using folder = scratch();
    const refused = {
      "  !touch ran": "a shell command",
      "stat; !touch ran": "a shell command",
      "exec -- touch ran": '"exec"',
      "tee -q exec -- touch ran": '"exec"',
      'log "a #b"; exec -- touch ran': '"exec"',
      "tcl a.tcl": '"tcl"',
      "stat;\tplugin -i a.so": '"plugin"',
      "script a.ys": '"script"',
      "abc -exe ./mine": '"-exe"',
    };
    for (const [line, what] of Object.entries(refused)) {
      assert.ok((await resultOf(folder, line)).error.includes(`t.sby:5: --no-exec refuses ${what}\n`), line);
    }
  });

  it("refuses commands in an engine line", async () => {
    using folder = scratch();
    const { error } = await resultOf(folder, "", "[engines]\nabc scorr; bmc3");
    assert.match(error, /t.sby:9: --no-exec refuses commands in an engine line/);
  });

  it("refuses code in a source, be it in a folder, linked, compressed or in the script", async () => {
    using folder = scratch({
      "rtl/deep/lib.sv": DPI,
      "lib.sv.gz": gzipSync(DPI),
      "map.v": 'module m; wire [99:0] _TECHMAP_DO_ = "exec -- touch ran"; endmodule',
    });
    const errorOf = async (...args) => (await resultOf(folder, ...args)).error;
    for (const link of [false, true]) {
      assert.match(
        await errorOf("", "[files]\nrtl", { link }),
        /^rtl\/deep\/lib.sv:2: --no-exec refuses a DPI/,
      );
    }
    assert.match(await errorOf("", "[files]\nlib.sv.gz"), /^lib.sv.gz:2: --no-exec refuses a DPI/);
    assert.match(await errorOf("", "[files]\nmap.v"), /^map.v:1: --no-exec refuses commands in a techmap/);
    assert.match(await errorOf(`read_verilog -sv <<END\n${DPI}END`), /t.sby:7: --no-exec refuses a DPI/);
  });
});
