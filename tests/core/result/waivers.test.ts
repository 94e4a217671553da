import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { applyWaivers, isFor } from "../../../core/result/waivers.ts";
import { parseProject } from "../../../core/taskfile/project_schema.ts";
import { assay, itWith, scratch } from "../../support/environment.ts";
import { taskText } from "../../support/formal.ts";
import { taskOf } from "../../support/tasks.ts";

const SLEEPING = `module top(input clk, a);
  reg on = 0;
  always @(posedge clk) on <= on && a;
  always @* if (on) first: assert (a);
  always @* if (on) second: assert (!a);
endmodule`;

describe("a waiver", () => {
  itWith(["yosys", "berkeley-abc"], "silences only what it names, also in a cached result", async () => {
    using folder = scratch();
    async function run(options, project) {
      folder.write("t.sby", taskText(SLEEPING, { options }));
      folder.write("assay.toml", project);
      const { code, output } = await assay(["-f", "t.sby", "--strict", "--report", "site"], {
        cwd: folder.path,
      });
      return { code, output, ...folder.json("t/result.json") };
    }
    const comment = "# assay: waive vacuous first gone -- off in this build";
    const partly = await run(comment, "");
    assert.equal(partly.code, 64);
    assert.match(partly.output, /warning vacuous: top.second is not enabled.*t.sby:15\)/);
    assert.match(partly.output, /waived vacuous: top.first is not enabled.*reason: off in this build/);
    assert.match(partly.output, /The waiver of vacuous for gone \(t.sby:3\) matches no warning/);

    const wholly = await run(
      comment,
      '[[waivers]]\ncode = "vacuous"\nproperties = ["top.sv:5"]\nfile = "t.sby"\n',
    );
    assert.deepEqual([wholly.code, wholly.cached, wholly.warnings], [0, true, []]);
    assert.deepEqual(wholly.waived.map(({ names, waiver }) => [names, waiver]), [
      [["top.first"], "t.sby:3"],
      [["top.second"], "assay.toml:2"],
    ]);
    assert.match(folder.read("site/index.html"), /2 waived warnings/);

    const none = await run("", "");
    assert.deepEqual([none.code, none.cached, none.waived], [64, true, undefined]);
    assert.match(none.warnings[0].message, /^top.first and top.second are not enabled/);
  });

  it("matches whole parts of a name, and takes brackets as they are", () => {
    const names = ["top.g[0].ok", "top.g0.ok", "top.not_ok"];
    const left = (code, ...properties) =>
      applyWaivers([{ code: "vacuous", message: "", names }], [{ code, properties }], []).warnings[0]?.names;
    assert.deepEqual(left("vacuous", "g[0].ok"), names.slice(1));
    assert.deepEqual(left("vacuous", "ok"), ["top.not_ok"]);
    assert.deepEqual(left("vacuous", "top.*"), undefined);
    assert.deepEqual(left("undriven-wire", "*"), names);
  });

  it("can be limited to some files and tasks", () => {
    const waiver = { code: "vacuous", file: "formal/a.sby", task: "pro*" };
    const cases = [["/x/formal/a.sby", "prove"], ["/x/informal/a.sby", "prove"], ["/x/formal/a.sby", "bmc"]];
    assert.deepEqual(cases.map(([file, task]) => isFor(waiver, file, task)), [true, false, false]);
  });

  it("follows tags, and is plain text inside a [file] section", async () => {
    const text = "[tasks]\na\nb\n[options]\nmode bmc\na: # assay: waive vacuous\n[script]\nprep\n" +
      "[file x.txt]\n# assay: waive nothing\n";
    const tasks = [await taskOf(text, "a"), await taskOf(text, "b")];
    assert.deepEqual(tasks.map(({ waivers }) => waivers.map(({ code }) => code)), [["vacuous"], []]);
    assert.equal(tasks[0].inlineFiles[0].text, "# assay: waive nothing\n");
  });

  it("is refused, with its line and a suggestion, if its code is unknown", async () => {
    const { error } = await taskOf(taskText("", { options: "# assay: waive vacous x" }));
    assert.match(error, /t.sby:3: unknown warning code "vacous"[^]*Did you mean "vacuous"/);
    const project = '[[waivers]]\ncode = "vacuous"\n[[waivers]]\ncode = "vacous"\n';
    assert.throws(
      () => parseProject(project, "assay.toml"),
      /assay.toml:4: unknown warning code[^]*"vacuous"/,
    );
    assert.throws(
      () => parseProject('[[waivers]]\ncode = "vacuous"\nproperty = "a"', "p"),
      /are code, properties/,
    );
  });
});
