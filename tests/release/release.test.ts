/**
 * Release a0b6ca8 wrote the files in a0b6ca8/, from its own examples, and they must never be edited. The exceptions
 * are meter.v, which is one of those examples, every_key.toml, which is from its manual, and surface.txt, which
 * tests/support/surface.ts printed for a checkout of it.
 */
import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, it } from "bdd";
import { parse } from "toml";
import { extendHistory, readHistory } from "../../core/report/history.ts";
import { findWorkdirs, loadResult } from "../../core/report/load.ts";
import { parseProject } from "../../core/taskfile/project_schema.ts";
import { writeReport } from "../../mod.ts";
import { assay, ROOT, scratch } from "../support/environment.ts";
import { surfaceOf } from "../support/surface.ts";

const RELEASE = join(import.meta.dirname, "a0b6ca8");
const read = (name) => Deno.readTextFileSync(join(RELEASE, name));
const copyOf = (...names) =>
  scratch(Object.fromEntries(names.map((name) => [name, Deno.readFileSync(join(RELEASE, name))])));
const plain = (value) => JSON.parse(JSON.stringify(value));

describe("release a0b6ca8", () => {
  it("has lost no export, member of an exported type, subcommand or flag", async () => {
    const [then, now] = [read("surface.txt").trim().split("\n"), new Set(await surfaceOf(ROOT))];
    for (const line of ["export Engine", "value runTasks", "assay scan", "assay -f is --force"]) {
      assert.ok(then.includes(line), line);
    }
    assert.deepEqual(then.filter((line) => !now.has(line)), []);
  });

  it("wrote results that open whole, and make a report", async () => {
    const workdirs = findWorkdirs([join(RELEASE, "results")]);
    assert.equal(workdirs.length, 7);
    for (const workdir of workdirs) {
      assert.deepEqual(
        await loadResult(workdir),
        JSON.parse(Deno.readTextFileSync(join(workdir, "result.json"))),
      );
    }
    using folder = scratch();
    const page = await writeReport(workdirs, {
      output: folder.path,
      baseline: join(RELEASE, "history.json"),
    });
    assert.match(Deno.readTextFileSync(page), /never_overflows/);
  });

  it("wrote a history that opens whole, and keeps its runs when one is added", async () => {
    using folder = copyOf("history.json");
    const stored = folder.json("history.json");
    assert.deepEqual(plain(await readHistory(folder.at("history.json"))), stored);
    const run = { ...stored.runs[0], startedAt: "2100-01-01T00:00:00.000Z" };
    await extendHistory(folder.at("history.json"), run);
    assert.deepEqual(folder.json("history.json").runs, [...stored.runs, run]);
  });

  it("wrote a status database that reads as it did then", async () => {
    using folder = copyOf("fifo/status.sqlite");
    const flags = ["--status", "--statusfmt", "csv", "--taskstatus"];
    assert.equal((await assay([...flags, "fifo.sby"], { cwd: folder.path })).output, read("status.txt"));
  });

  it("wrote and documented assay.toml files of which every setting is still read", () => {
    for (const name of ["init.toml", "every_key.toml"]) {
      const { file: _file, ...settings } = parseProject(read(name), "assay.toml");
      const written = read(name).replace("~/", `${Deno.env.get("HOME")}/`);
      assert.deepEqual(plain(settings), { cache: {}, report: {}, ...plain(parse(written)) });
    }
  });

  it("wrote a scan configuration that gives the same network", async () => {
    using folder = copyOf("scan.json", "meter.v");
    const args = ["scan", "visualize-config", "--input", "meter.v", "--configuration", "scan.json"];
    assert.equal((await assay(args, { cwd: folder.path })).output, read("scan.txt"));
  });
});
