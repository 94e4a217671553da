import assert from "node:assert/strict";
import { join, posix } from "node:path";
import { describe, it } from "bdd";
import { exists, ROOT } from "./support/environment.ts";

/** A file may import from its own layer and those after it. */
const LAYERS = [
  "scripts/",
  "cli/",
  "mod.ts",
  "api.ts",
  "engines/",
  ..."run report verify circuit trace sim model frontend verilog job taskfile tools result files".split(" ")
    .map((folder) => `core/${folder}/`),
  "templates/",
];

const layerOf = (path) => LAYERS.findIndex((prefix) => path.startsWith(prefix));

function sourcesIn(folder) {
  return [...Deno.readDirSync(join(ROOT, folder))].flatMap(({ name, isDirectory }) => {
    const path = posix.join(folder, name);
    return isDirectory ? sourcesIn(path) : /\.[jt]s$/.test(name) ? [path] : [];
  });
}

/** A file's code, and what it imports or names by URL: paths from the root, or else bare specifiers. */
function examine(path, text = Deno.readTextFileSync(join(ROOT, path))) {
  const code = text.replace(/^\s*\/\*\*[^]*?\*\/|^\s*\/\/.*/gm, "");
  const references =
    /(?:^(?:import|export|\})[^;"`]*?\bfrom |^import |\bimport\(\s*|\bimport\.meta\.resolve\()"(.+?)"|"([^"]+)",\s*import\.meta\b/gm;
  const targetsIn = (text) =>
    [...text.matchAll(references)].map(([, imported, named]) => imported ?? named)
      .map((target) => target.replace(/^browser\/(?!lexemes)/, "templates/browser/"))
      .map((target) => target.startsWith(".") ? posix.join(posix.dirname(path), target) : target);
  // A file that is named by URL is started as a program or a worker, and is not loaded into this one.
  const loads = targetsIn(code.replace(/new URL\(.*|import\.meta\.resolve\(.*/g, ""));
  return { path, code, imports: targetsIn(code), loads };
}

function upwardImports({ path, imports }) {
  const isAbove = (target) =>
    /^(tests|bench|@assay)\//.test(target) || (layerOf(target) >= 0 && layerOf(target) < layerOf(path));
  return imports.filter(isAbove).map((target) => `${path} -> ${target}`);
}

/** A chain of imports that leads from a file back to itself, if there is one. */
function findCycle(sources) {
  const importsOf = new Map(sources.map(({ path, loads }) => [path, loads]));
  const done = new Set();
  function visit(path, chain) {
    if (chain.includes(path)) return [...chain.slice(chain.indexOf(path)), path];
    if (done.has(path)) return undefined;
    done.add(path);
    return importsOf.get(path)?.values().map((next) => visit(next, [...chain, path])).find(Boolean);
  }
  return sources.values().map(({ path }) => visit(path, [])).find(Boolean);
}

const SOURCES = ["mod.ts", "api.ts", ...["scripts", "cli", "engines", "core", "templates"].flatMap(sourcesIn)]
  .map((path) => examine(path));

const pathsWhere = (test) => SOURCES.filter(test).map(({ path }) => path);

describe("the source", () => {
  it("imports one way, and every file belongs to a layer", () => {
    assert.deepEqual(pathsWhere(({ path }) => layerOf(path) < 0), []);
    assert.deepEqual(SOURCES.flatMap(upwardImports), []);
  });

  it("would be caught importing the other way, in any form", () => {
    for (
      const line of [
        'import { a } from "../../engines/a.ts";',
        'import type {\n  A,\n} from "../../cli/a.ts";',
        'export * from "../../mod.ts";',
        'import "../../api.ts";',
        'const a = await import("../../engines/a.ts");',
        'new Worker(new URL("../../cli/a.ts", import.meta.url));',
      ]
    ) assert.equal(upwardImports(examine("core/run/a.ts", line)).length, 1, line);
  });

  it("would be caught importing upwards from any layer", () => {
    const folders = LAYERS.filter((layer) => layer.endsWith("/"));
    for (const [at, folder] of folders.entries()) {
      const importing = (other) =>
        upwardImports(examine(`${folder}a.ts`, `import "./${posix.relative(folder, other)}/b.ts";`));
      for (const other of folders.slice(0, at)) {
        assert.equal(importing(other).length, 1, `${folder} ${other}`);
      }
      for (const other of folders.slice(at)) assert.deepEqual(importing(other), []);
    }
  });

  it("has no cycle between files, not even of types", () => {
    assert.equal(findCycle(SOURCES), undefined);
    const pair = [examine("a.ts", 'import "./b.ts";'), examine("b.ts", 'import type { A } from "./a.ts";')];
    assert.deepEqual(findCycle(pair), ["a.ts", "b.ts", "a.ts"]);
  });

  it("names only files that exist, even where Deno does not look, and only packages in deno.json", () => {
    const { imports: packages } = JSON.parse(Deno.readTextFileSync(join(ROOT, "deno.json")));
    const isKnown = (target) =>
      target.startsWith("node:") || exists(join(ROOT, target)) ||
      Object.keys(packages).some((name) => target === name || target.startsWith(`${name}/`));
    const unknown = SOURCES.flatMap(({ path, imports }) =>
      imports.filter((target) => !isKnown(target)).map((target) => `${path} -> ${target}`)
    );
    assert.deepEqual(unknown, []);
  });

  it("has no relative import in the browser's modules, where it could not be resolved", () => {
    const relative = ({ path, code }) =>
      path.startsWith("templates/browser/") && /(from |import ?\(?)"\./.test(code);
    assert.deepEqual(pathsWhere(relative), []);
  });

  it("starts programs only in core/tools", () => {
    const spawners = pathsWhere(({ code }) => /\bDeno\.(Command|run|spawn\w*)\b|child_process/.test(code));
    assert.ok(spawners.includes("core/tools/process.ts"));
    assert.deepEqual(spawners.filter((path) => !path.startsWith("core/tools/")), []);
  });

  it("uses parseArgs in one file", () => {
    assert.deepEqual(pathsWhere(({ code }) => /\bparseArgs\b/.test(code)), ["cli/arguments.ts"]);
  });

  it("takes from path, toml and bdd only what their twins in Deno's standard library have too", () => {
    const shared = {
      path:
        "basename dirname extname format isAbsolute join normalize parse relative resolve toNamespacedPath",
      toml: "parse stringify",
      bdd: "after afterEach before beforeEach describe it test",
    };
    const tests = ["tests", "bench"].flatMap(sourcesIn).map((path) => examine(path));
    for (const { path, code } of [...SOURCES, ...tests]) {
      for (const [, names, key] of code.matchAll(/^import ([^;]*?) from "(path|toml|bdd)";/gm)) {
        const unshared = names.match(/^[^{]+|(?<=[{,]\s*)\w+/g).filter((name) =>
          !shared[key].split(" ").includes(name)
        );
        assert.deepEqual(unshared, [], path);
      }
    }
  });

  it("needs no import map in the programs that are started without one", () => {
    const byPath = new Map(SOURCES.map((source) => [source.path, source]));
    const reached = new Set(
      pathsWhere(({ path }) => /^core\/tools\/(reaper|embedded\/\w+_host)\.ts$/.test(path)),
    );
    assert.equal(reached.size, 3);
    for (const path of reached) {
      const code = byPath.get(path).code.replace(/^import type [^;]*;/gm, "");
      for (const target of examine(path, code).imports.filter((target) => !target.startsWith("node:"))) {
        assert.ok(byPath.has(target), `${path} imports ${target}`);
        reached.add(target);
      }
    }
  });
});
