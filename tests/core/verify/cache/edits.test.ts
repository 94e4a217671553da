import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { describe, it } from "bdd";
import { digestOfCode } from "../../../../core/verify/cache/own_code.ts";
import { Store } from "../../../../core/verify/cache/store.ts";
import { compareAfterEdits } from "../../../support/cache_edits.ts";
import { exists, itWith, scratch } from "../../../support/environment.ts";
import { counter, taskText } from "../../../support/formal.ts";
import { runText } from "../../../support/in_process.ts";

const TOOLS = ["yosys", "berkeley-abc", "z3"];

/** Writes each set of files in turn, and gives what the cached run after it came to. */
async function statusesAfter(steps, options = {}) {
  using folder = scratch();
  const seen = [];
  for (const { task, ...files } of steps) {
    for (const [name, text] of Object.entries(files)) folder.write(name, text);
    const { "": result } = await runText(folder, task, {
      checks: { cacheDirectory: folder.at("c") },
      ...options,
    });
    seen.push(result.status + (result.cached ? " cached" : ""));
  }
  return seen;
}

describe("a cached run", () => {
  itWith(TOOLS, "equals a fresh one after each of some random edits and interruptions", async () => {
    const { whole, partly, interrupted, statuses } = await compareAfterEdits(1, 12);
    assert.ok(
      whole > 0 && partly > 0 && interrupted > 0 && statuses.size > 1,
      `${whole}, ${partly}, ${interrupted}, ${[...statuses]}`,
    );
  });

  itWith(TOOLS, "sees a change to a constraint file outside src/", async () => {
    const task = taskText(counter(2), { engines: "smtbmc z3 -- --smtc ../env.smtc" });
    const steps = ["(not [up])", "(not [up])", "[up]"].map((what) => ({
      task,
      "env.smtc": `always\nassume ${what}\n`,
    }));
    assert.deepEqual(await statusesAfter(steps), ["PASS", "PASS cached", "FAIL"]);
  });

  itWith(TOOLS, "sees a new file in a place where Yosys found none before", async () => {
    const task = "[options]\nmode bmc\n[script]\nread -formal a/b/top.sv\nprep -top top\n" +
      `[file limit.vh]\n\`define LIMIT 9\n[file a/b/top.sv]\n\`include "../../limit.vh"\n${
        counter("`LIMIT")
      }\n`;
    const steps = [{ task }, { task }, { task, "limit.vh": "`define LIMIT 3\n" }];
    assert.deepEqual(await statusesAfter(steps), ["PASS", "PASS cached", "FAIL"]);
  });

  itWith(TOOLS, "clears no step by a witness that may not be the shortest", async () => {
    // It always answers with the last step, in which the counter does fail, and can never finish a search.
    const solver = {
      name: "late",
      rank: () => 100,
      async *solve({ depth }) {
        if (depth < 6) return;
        const inputs = Array.from({ length: 6 }, () => new Map());
        yield {
          kind: "witness",
          witness: { registers: new Map(), memories: new Map(), inputs },
          shortest: false,
        };
      },
    };
    const engines = [{ name: "late", configure: () => ({ method: "complete", solver }) }];
    const verilog = "module top(input clk); reg [2:0] n = 0; always @(posedge clk) n <= n + 1;\n" +
      "always @* assert (n != 2 && n != 5); endmodule";
    const steps = [8, 4].map((depth) => ({
      task: taskText(verilog, { engines: "late", options: `depth ${depth}\nexpect unknown` }),
    }));
    assert.deepEqual(await statusesAfter(steps, { engines }), ["FAIL", "UNKNOWN"]);
  });

  itWith(TOOLS, "forgets an induction that leaned on another assertion through an assumption", async () => {
    const verilog = (lemma) =>
      `module top(input clk, up, input [3:0] seen); reg [3:0] a = 0;
      always @(posedge clk) if (up) a <= a == 5 ? 0 : a + 1;
      always @* begin assume (seen == a); assert (seen != 9); ${lemma} end endmodule`;
    const steps = ["assert (a < 6);", ""].map((lemma) => ({
      task: taskText(verilog(lemma), { mode: "prove", engines: "smtbmc z3" }),
    }));
    assert.deepEqual(await statusesAfter(steps), ["PASS", "UNKNOWN"]);
  });
});

describe("the digest of assay's code", () => {
  const FILES = {
    "cli/a.ts": "1",
    "core/x/b.ts": "2",
    "engines/c.ts": "3",
    "templates/d.eta": "4",
    "deno.lock": "5",
  };
  const of = (folder) => digestOfCode(pathToFileURL(`${folder.path}/`), new Store(folder.at("cache")));

  it("changes with any file, even one of the same size and time, and not with the folder", async () => {
    using folder = scratch(FILES);
    using copy = scratch(FILES);
    for (const name of Object.keys(FILES)) Deno.utimeSync(folder.at(name), 0, 0);
    const digests = [await of(folder)];
    assert.deepEqual([await of(folder), await of(copy)], [digests[0], digests[0]]);
    for (const name of Object.keys(FILES)) {
      folder.write(name, "0");
      Deno.utimeSync(folder.at(name), 0, 0);
      digests.push(await of(folder));
    }
    assert.equal(new Set(digests).size, digests.length);
  });

  it("notices an edit or a new file after it has been remembered", async () => {
    using edited = scratch(FILES);
    using extended = scratch(FILES);
    // A digest is remembered only for files whose times have settled.
    await new Promise((resolve) => setTimeout(resolve, 2100));
    const before = [await of(edited), await of(extended), await of(edited)];
    assert.ok(exists(edited.at("cache/results")));
    edited.write("core/x/b.ts", "0");
    extended.write("core/x/new.ts", "0");
    assert.equal(new Set([...before, await of(edited), await of(extended)]).size, 3);
  });

  it("exists for a URL only if that names a version or a commit", async () => {
    const at = (path) => digestOfCode(new URL(`https://example.org/${path}/`), new Store(""));
    assert.equal(await at("assay/main"), undefined);
    assert.equal(
      new Set(await Promise.all(["assay@1.2.3", "assay/1.2.4", "a".repeat(40), "main"].map(at))).size,
      4,
    );
  });
});
