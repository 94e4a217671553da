/**
 * The GHDL plugin is in no Debian package. lanes.il is what it wrote, with GHDL 2.0, for
 * `ghdl --std=08 lanes.vhd lanes.psl -e lanes; opt_clean`, and the messages here are as it printed them.
 */
import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { openToolchain, writeReport } from "../../../../api.ts";
import { outlineOf } from "../../../../core/frontend/vhdl/outline.ts";
import { withVhdlPlaces } from "../../../../core/frontend/vhdl/places.ts";
import { yosysError } from "../../../../core/frontend/yosys/errors.ts";
import { itWith, scratch } from "../../../support/environment.ts";
import { install } from "../../../support/stand_ins.ts";
import { runFile, taskOf } from "../../../support/tasks.ts";

const NEEDS = ["yosys", "berkeley-abc"];
const FILES = Object.fromEntries(
  ["lanes.vhd", "lanes.psl", "lanes.il"].map((
    name,
  ) => [name, Deno.readTextFileSync(new URL(name, import.meta.url))]),
);

const tasksReading = (command) =>
  `[tasks]\nbmc\nflat bmc\ncover\n[options]\nbmc: mode bmc\ncover: mode cover\ndepth 6\n[engines]\nabc bmc3\n` +
  `[script]\n${command}\n~flat: prep -top lanes\nflat: prep -flatten -top lanes\n[files]\n${
    Object.keys(FILES).join("\n")
  }\n`;

const placesIn = ({ properties }) =>
  Object.fromEntries(properties.map(({ name, source }) => [name, `${source?.file}:${source?.line}`]));

describe("a VHDL design", () => {
  itWith(
    NEEDS,
    "has each property at its line, flattened or not, and its sources in the report",
    async () => {
      using folder = scratch({
        ...FILES,
        "t.sby": tasksReading("read_rtlil lanes.il").replace("abc bmc3", "smtbmc"),
      });
      const { results } = await runFile(folder, "t.sby");
      const [bmc, flat, cover] = results.values();
      const counter = (name, first, second) => ({
        [`lanes.${name}.step.in_range`]: "lanes.vhd:19",
        [`lanes.${name}.small`]: "lanes.vhd:24",
        [`lanes.${name}.${first}`]: "lanes.vhd:26",
        [`lanes.${name}.${second}`]: "lanes.vhd:27",
      });
      for (const result of [bmc, flat]) {
        assert.deepEqual(placesIn(result), {
          "lanes.lane_order.ahead": "lanes.psl:3",
          "lanes.bits:1.small": "lanes.vhd:46",
          "lanes.bits:2.small": "lanes.vhd:46",
          "lanes.whole.small": "lanes.vhd:49",
          ...counter("slow", 146, 163),
          ...counter("fast", 221, 238),
        });
        const failed = result.properties.filter(({ status }) => status === "FAIL");
        assert.deepEqual(failed.map(({ name, step }) => [name, step]), [["lanes.fast.small", 4]]);
      }
      assert.deepEqual(placesIn(cover), {
        "lanes.lane_order.full": "lanes.psl:4",
        "lanes.slow.148": "lanes.vhd:26",
        "lanes.fast.223": "lanes.vhd:26",
      });
      await writeReport([...results.keys()], { output: folder.at("site") });
      const stored = [...Deno.readDirSync(folder.at("site/assay-data"))].filter(({ isFile }) => isFile)
        .map(({ name }) => folder.read(`site/assay-data/${name}`)).join();
      assert.match(stored, /architecture rtl of Counter/);
      assert.match(stored, /vunit lane_order/);
    },
  );

  itWith(NEEDS, "gets the plugin loaded, and is read again although nothing in src/ changed", async () => {
    using folder = scratch({ ...FILES, "library/lanes.il": FILES["lanes.il"] });
    folder.write("t.sby", tasksReading(`ghdl --std=08 -P${folder.at("library")} -e lanes`));
    // As the plugin does, this reads a file of which Yosys's list of dependencies says nothing.
    install(folder, {
      plugged: `if [ "$1 $2" = "-m ghdl" ]; then
        shift 2; cp "${
        folder.at("library/lanes.il")
      }" made.il; sed -i 's/^ghdl .*/read_rtlil made.il/' ../model/design.ys
      fi; exec yosys "$@"`,
    });
    await using tools = openToolchain({ paths: { yosys: folder.at("bin/plugged") } });
    const options = { names: ["bmc"], tools, force: true, checks: { cacheDirectory: folder.at("cache") } };
    const verdict = async () => {
      const [{ status, cached }] = (await runFile(folder, "t.sby", options)).results.values();
      return [status, cached];
    };
    assert.deepEqual([await verdict(), await verdict()], [["FAIL", false], ["FAIL", true]]);
    folder.write(
      "library/lanes.il",
      FILES["lanes.il"].replaceAll("cell $assert \\small", "cell $cover \\small"),
    );
    assert.deepEqual(await verdict(), ["PASS", false]);
  });

  it("has its directives found past comments, strings, characters and pragmas", () => {
    const text = `architecture a of E is begin /* x : assert
      */ q <= std_logic'('"'); One : assert q = '"'; -- psl Two : cover {q};
      -- synthesis translate_off
      off : assert false;
      -- synthesis translate_on
      g : if c generate u : part port map (q); else generate Three : restrict {q}; end generate;
      process begin for i in 0 to 1 loop assert q; end loop; assert q; end process;
    end architecture a;`;
    const found = outlineOf(text, "e.vhd").map(({ kind, scopes, label = "?", repeats, line }) =>
      `${line} ${kind} ${[...scopes, label].join(".")}${repeats ? " repeats" : ""}`
    );
    assert.deepEqual(found, [
      "2 assert one",
      "2 cover two",
      "6 instance g.u",
      "6 assume g.three",
      "7 assert ? repeats",
      "7 assert ?",
    ]);
  });

  it("gives no line to an assertion without a label where the line would be a guess", async () => {
    using folder = scratch({ "e.vhd": "architecture a of e is begin\nassert WIDTH > 0;\nassert q;\nend;" });
    const task = await taskOf("[options]\nmode bmc\n[script]\nghdl e.vhd -e e\n");
    const netlist = JSON.stringify({
      modules: { e_8: { cells: { 12: { type: "$assert", attributes: {} } } } },
    });
    assert.equal(withVhdlPlaces(netlist, task, folder.path), netlist);
  });

  it("has GHDL's own message and place in an error", async () => {
    const task = await taskOf("[options]\nmode bmc\n[script]\nghdl a.vhd -e a\n");
    const message = (text) =>
      yosysError(
        { code: 1, stdout: "", stderr: `${text}\nERROR: vhdl import failed.\n` },
        task,
        () => [],
        false,
      ).message;
    assert.match(
      message('a.vhd:3:1:warning: unused\na.vhd:17:14: no declaration for "m"'),
      /^a.vhd:17: .*no declaration for "m"/,
    );
    assert.match(message('error: cannot find "std" library'), /GHDL_PREFIX/);
    assert.match(
      message("iterator_decl: cannot handle X (a.vhd:40:3)\n*** GHDL Bug occurred ***"),
      /^a.vhd:40: .*crashed/,
    );
  });
});
