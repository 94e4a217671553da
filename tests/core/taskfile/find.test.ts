import assert from "node:assert/strict";
import { relative } from "node:path";
import { describe, it } from "bdd";
import { globMatcher } from "../../../core/files/glob.ts";
import { findTaskFiles } from "../../../core/taskfile/find.ts";
import { scratch } from "../../support/environment.ts";

describe("finding task files", () => {
  const tree = [
    "b.sby",
    "a/x.sby",
    "a/old/y.sby",
    "a/x_run/config.sby",
    "a/x_run/logfile.txt",
    ".git/h.sby",
    "node_modules/n.sby",
    "a/z.sv",
  ];
  const find = (places, exclude = []) => {
    using folder = scratch(Object.fromEntries(tree.map((name) => [name, ""])));
    const at = (names) => names.map((name) => folder.at(name));
    return findTaskFiles(at(places), at(exclude)).map((path) => relative(folder.path, path));
  };

  it("searches in name order, once each, past work directories and hidden folders", () => {
    assert.deepEqual(find([".", "b.sby"]), ["a/old/y.sby", "a/x.sby", "b.sby"]);
  });

  it("takes globs, and leaves out what is excluded unless it is named", () => {
    assert.deepEqual(find(["*/*.sby"]), ["a/x.sby"]);
    assert.deepEqual(find(["**/[xy].sby"]), ["a/old/y.sby", "a/x.sby"]);
    assert.deepEqual(find(["."], ["**/old", "b.sby"]), ["a/x.sby"]);
    assert.deepEqual(find(["b.sby"], ["b.sby"]), ["b.sby"]);
  });

  it("refuses a place with no task file", () => {
    assert.throws(() => find(["c"]), /no such file or folder/);
    assert.throws(() => find(["c*"]), /no .sby file is there/);
    assert.throws(() => find(["a/z.sv"]), /ends in .sby/);
  });

  it("treats every other sign in a glob as itself", () => {
    assert.deepEqual(["a+b.(c)[", "aab.c"].map(globMatcher("a+?.(c)[")), [true, false]);
    for (const name of ["{a,b}", "+(a)", "@(a|b)", "!a", "#a", "a b"]) {
      assert.deepEqual([name, "a"].map(globMatcher(`${name}*`)), [true, false], name);
    }
  });

  it("lets only ** span folders, hidden ones and .. among them", () => {
    const paths = ["x.sby", "a/x.sby", "a/b/x.sby", "../.a/x.sby"];
    const matching = (glob) => paths.filter(globMatcher(glob));
    for (const glob of ["**/x.sby", "**.sby", "**"]) assert.deepEqual(matching(glob), paths, glob);
    assert.deepEqual(matching("*/[!a-w].sby"), ["a/x.sby"]);
    assert.deepEqual(matching("a**"), ["a/x.sby", "a/b/x.sby"]);
  });

  it("leaves out a checkout of assay, unless a place is inside it", () => {
    using folder = scratch({
      "own/deno.json": "{}",
      "own/a.sby": "",
      "tools/assay/deno.json": Deno.readFileSync(new URL("../../../deno.json", import.meta.url)),
      "tools/assay/examples/b.sby": "",
    });
    assert.deepEqual(findTaskFiles([folder.path]), [folder.at("own/a.sby")]);
    assert.deepEqual(findTaskFiles([folder.at("tools/assay")]), [folder.at("tools/assay/examples/b.sby")]);
  });
});
