import assert from "node:assert/strict";
import { join } from "node:path";
import { after, describe, it } from "bdd";
import { openToolchain } from "../api.ts";
import { readCases, wrongCases } from "./support/cases.ts";
import { itWith, ROOT, scratch } from "./support/environment.ts";
import { lintTasks } from "./support/tasks.ts";

const CASES = join(ROOT, "tests/cases");
const NEEDS = { embedded: [], system: ["yosys", "berkeley-abc", "z3"] };
const WANTED = new RegExp(Deno.env.get("CASES") ?? "");

describe("the tables of cases", () => {
  const tools = { embedded: openToolchain({ kind: "embedded" }), system: openToolchain({ kind: "system" }) };
  after(() => Promise.all(Object.values(tools).map((toolchain) => toolchain[Symbol.asyncDispose]())));

  for (const { name } of [...Deno.readDirSync(CASES)].filter(({ isDirectory }) => isDirectory)) {
    const listed = readCases(Deno.readTextFileSync(join(CASES, name, "cases.tsv")));
    for (const kind of Object.keys(NEEDS)) {
      const rows = listed.filter(({ file, task = "", toolchain = "embedded" }) =>
        [kind, "both"].includes(toolchain) && WANTED.test(`${name}/${file}:${task}`)
      );
      if (rows.length === 0) continue;
      itWith(
        NEEDS[kind],
        `${name}: ${rows.length} tasks come out right on the ${kind} toolchain`,
        async () => {
          const wrong = await wrongCases(join(CASES, name), rows, tools[kind]);
          assert.ok(wrong.length === 0, wrong.join("\n"));
        },
      );
    }
    it(`${name}: each row names a toolchain that exists`, () => {
      assert.deepEqual(
        listed.filter(({ toolchain = "both" }) => toolchain !== "both" && !NEEDS[toolchain]),
        [],
      );
    });
  }

  it("would be caught with a wrong status, a missing text or a forbidden one", async () => {
    using folder = scratch({ "a.sby": lintTasks() });
    const table = "file\ttask\tstatus\tsays\n" +
      ["FAIL\t-", "PASS\tDONE && nowhere", "PASS\t!DONE", "FAIL|PASS\tDONE && !nowhere"]
        .map((cells) => `a.sby\t-\t${cells}\n`).join("");
    const wrong = await wrongCases(folder.path, readCases(table), tools.embedded);
    assert.deepEqual(wrong.map((text) => text.split("\n")[0]), [
      "a.sby : PASS, not FAIL",
      "a.sby : the log does not meet nowhere",
      "a.sby : the log does not meet !DONE",
    ]);
  });
});
