/** Lowers generated properties, and has Yosys make gates of their checkers. */
import assert from "node:assert/strict";
import { SVA_LIMITS } from "../../../../../core/frontend/sva/limits.ts";
import { run, scratch } from "../../../../support/environment.ts";
import { runText } from "../../../../support/in_process.ts";
import { lowerAssertions } from "../tasks.ts";
import { moduleText } from "./text.ts";

/** It would take seconds to find that a property is beyond the real limits, or to build one that is near them. */
const SMALL_LIMITS = { work: 60_000, transitions: 250, storedBits: 4 };
const DOCUMENTED_REFUSALS = /this property needs|that keeps a value for an unbounded time/;
const TO_GATES = ["proc", "simplemap", "techmap"];

const modeOf = ({ lasso }) => lasso ? "live" : "bmc";

/** The command that reads the lowered module, or `undefined` if one of its directives is refused. */
async function lower(one, folder) {
  folder.write(`src/${one.name}.sv`, moduleText(one));
  const limits = { ...SVA_LIMITS };
  Object.assign(SVA_LIMITS, SMALL_LIMITS);
  try {
    const { script } = await lowerAssertions({
      script: [{ text: `read_verilog -formal -sv ${one.name}.sv`, line: 1 }],
      taskFile: "t.sby",
      sourceDirectory: folder.at("src"),
      outputDirectory: folder.at("sva"),
      multiclock: one.clocks,
      mode: modeOf(one),
    });
    return script[0].text;
  } catch (error) {
    assert.match(error.message, DOCUMENTED_REFUSALS, `${moduleText(one)}\n${error.stack}`);
  } finally {
    Object.assign(SVA_LIMITS, limits);
  }
}

async function readByYosys(lowered, folder) {
  folder.write(
    "src/run.ys",
    [...lowered.map(({ command }) => command), ...TO_GATES, "write_json out.json", ""].join("\n"),
  );
  const { code, output } = await run("yosys", ["-q", "run.ys"], { cwd: folder.at("src") });
  assert.equal(code, 0, output);
  return folder.json("src/out.json").modules;
}

/** Whole tasks, so that slang gets what it gets from a user's task. Their scripts write the gates and then drop them. */
async function readBySlang(lowered, folder) {
  const modules = {};
  for (
    const cases of Map.groupBy(lowered.map(({ one }) => one), (one) => `${one.lasso} ${one.clocks}`).values()
  ) {
    const results = await runText(
      folder,
      `[options]\nmode ${modeOf(cases[0])}\nmulticlock ${cases[0].clocks ? "on" : "off"}\n` +
        `[script]\nread_slang all.sv\n${TO_GATES.join("\n")}\nwrite_json out.json\n` +
        "design -reset\nread_verilog empty.v\nprep -top empty\n" +
        `[file empty.v]\nmodule empty(input a, output b); assign b = a; endmodule\n[file all.sv]\n${
          cases.map(moduleText).join("")
        }`,
    );
    for (const { status, error } of Object.values(results)) assert.notEqual(status, "ERROR", error);
    Object.assign(modules, folder.json("t/src/out.json").modules);
  }
  return modules;
}

/** The cases that are within the limits, each with its module from each reader. Some lose their assumption for that. */
export async function netlistsOf(cases, readers, tally) {
  using folder = scratch();
  const lowered = [];
  for (const whole of cases) {
    let [one, command] = [whole, await lower(whole, folder)];
    if (!command && whole.locals) {
      one = { ...whole, kinds: whole.kinds.filter((kind) => kind !== "assume") };
      command = await lower(one, folder);
    }
    if (command) lowered.push({ one, command });
    tally.refused += whole.kinds.length - (command ? one.kinds.length : 0);
  }
  const designs = [];
  for (const reader of readers) {
    designs.push(await (reader === "slang" ? readBySlang : readByYosys)(lowered, folder));
  }
  return lowered.map(({ one }) => ({ one, modules: designs.map((modules) => modules[one.name]) }));
}
