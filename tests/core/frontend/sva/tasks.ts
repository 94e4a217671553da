/** Ways to run sources through the lowering: as far as Yosys, or as a whole task. */
import assert from "node:assert/strict";
import { prepareSources } from "../../../../core/frontend/sources.ts";
import * as sva from "../../../../core/frontend/sva/lower.ts";
import { linesOf } from "../../../../core/frontend/script/statements.ts";
import { assay, run, scratch } from "../../../support/environment.ts";

export const READ = "read -formal top.sv\nprep -top top";

/** Lowers the sources of a script. Whatever the request has beside the script and its folders is a task option. */
export async function lowerAssertions({ script, taskFile, sourceDirectory, outputDirectory, ...options }) {
  const request = { script, taskFile, sourceDirectory, outputDirectory, options };
  const result = await prepareSources(request, [sva.lowerAssertions]);
  return { ...result, reads: [...result.reader.files] };
}

/** A folder with the files in src/, and the result of lowering them. */
export async function lowered(files, script = READ, settings = {}) {
  const folder = scratch(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`src/${name}`, text])),
  );
  try {
    const request = {
      script: linesOf(script),
      taskFile: "task.sby",
      sourceDirectory: folder.at("src"),
      outputDirectory: folder.at("model/sva"),
      multiclock: false,
      mode: "bmc",
      ...settings,
    };
    const result = await lowerAssertions(request);
    return { ...folder, ...result, request, untouched: result.script === request.script };
  } catch (error) {
    folder[Symbol.dispose]();
    throw error;
  }
}

/** Runs the lowered script in the system's Yosys, and gives `path kind file:line` for each property cell. */
export async function cellsOf(files, script = READ, settings = {}) {
  using task = await lowered(files, script, settings);
  task.write("run.ys", [...task.script.map((line) => line.text), "write_json ../out.json", ""].join("\n"));
  const { code, output } = await run("yosys", ["-q", "../run.ys"], { cwd: task.at("src") });
  assert.equal(code, 0, output);
  const { modules } = task.json("out.json");
  const inside = (module, path) =>
    Object.entries(modules[module].cells).flatMap(([name, { type, attributes, parameters }]) => {
      if (modules[type]) return inside(type, `${path}.${name}`);
      if (!/^\$(?:assert|assume|cover|live|fair|check)$/.test(type)) return [];
      return `${path}.${name} ${parameters.FLAVOR ?? type.slice(1)} ${/^.*?:\d+/.exec(attributes.src)}`;
    });
  return inside("top", "top").sort();
}

/**
 * Runs one task for each entry, in one call of assay, and gives each `result.json`.
 * An entry is the text of top.sv, or `{ source, options, script }`.
 */
export async function resultsOf(tasks, flags = []) {
  const files = Object.entries(tasks).map(([name, task]) => {
    const { source = task, options = "mode bmc\ndepth 12", script = READ } = task;
    return [
      `${name}.sby`,
      `[options]\n${options}\n[engines]\nauto\n[script]\n${script}\n[file top.sv]\n${source}\n`,
    ];
  });
  using folder = scratch(Object.fromEntries(files));
  const { output } = await assay(["run", ...flags, ...files.map(([name]) => name)], { cwd: folder.path });
  return Object.fromEntries(
    Object.keys(tasks).map((name) => {
      const result = folder.json(`${name}/result.json`);
      assert.notEqual(result.status, "ERROR", `${name}: ${result.error}\n${output}`);
      return [name, result];
    }),
  );
}

/** `PASS`, or each failure as `name@step`, with `<start` where the attempt began earlier. */
export function verdictOf({ status, properties }) {
  const failures = properties.filter((one) => one.status === "FAIL").map((
    { name, step, attemptStart = step },
  ) => `${name}@${step}${attemptStart === step ? "" : `<${attemptStart}`}`);
  return failures.join(" ") || status;
}

/** A module in which `t` counts the cycles from 0, and stops at 15. Its items start on line 2. */
export function counting(items, parameters = "") {
  return `module top ${parameters} (input clk, free); reg [3:0] t = 0; always @(posedge clk) t <= t + (t != 15);
${items}
endmodule`;
}
