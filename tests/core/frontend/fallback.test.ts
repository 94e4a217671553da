import assert from "node:assert/strict";
import { describe } from "bdd";
import { assay, itWith, ROOT, run, scratch } from "../../support/environment.ts";

const TASK = `${ROOT}/tests/cases/reading/newer-rtlil.sby`;

describe("a Yosys from PATH that is too old for the input", () => {
  itWith(["yosys"], "gives way to the embedded one under auto only, also after a cached run", async () => {
    const { output: help } = await run("yosys", ["-p", "help $check"]);
    const tooOld = /No such command or cell type/.test(help);
    using folder = scratch({ "t.sby": Deno.readTextFileSync(TASK).replace("make_model smt2\n", "") });
    const resultOf = async (file, ...flags) => {
      await assay([...flags, "-f", "-d", "work", file], {
        cwd: folder.path,
        env: { ASSAY_CACHE_DIR: folder.at("cache") },
      });
      return folder.json("work/result.json");
    };

    const auto = await resultOf("t.sby", "--toolchain", "auto");
    assert.equal(auto.status, "FAIL", auto.error);
    assert.equal(/"Yosys [^"]*embedded/.test(JSON.stringify(auto.tools)), tooOld);
    assert.equal(auto.notes.some((note) => /too old for this input/.test(note)), tooOld);
    assert.equal((await resultOf("t.sby", "--toolchain", "system")).status, tooOld ? "ERROR" : "FAIL");
    // Writing a model runs Yosys again, on a design that the old one cannot read.
    assert.equal((await resultOf(TASK, "--toolchain", "auto")).status, "FAIL");
  });
});
