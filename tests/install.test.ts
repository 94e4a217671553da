import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { after, describe, it } from "bdd";
import { exists, itWith, ROOT, run, scratch } from "./support/environment.ts";
import { COUNTER, lintTasks, SCRIPT } from "./support/tasks.ts";

const manifest = (name) => JSON.parse(Deno.readTextFileSync(join(ROOT, name)));

/** The assertion holds only if the checker for `|=>` is built. */
const SVA = `[options]\nmode prove\n${SCRIPT}[file top.sv]\n${
  COUNTER.replace(/always @\* low.*/, "next: assert property (@(posedge clk) n == 1 |=> n == 2);")
}`;

async function must(program, args, options) {
  const { code, output, stdout } = await run(program, args, options);
  assert.equal(code, 0, `${program} ${args.join(" ")}\n${output}`);
  return stdout;
}

/** A git repository of the working tree as it is now, so that the test does not depend on what is committed. */
async function snapshot() {
  const repository = scratch();
  const listed = await must("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: ROOT,
  });
  const files = listed.split("\0").filter((file) => file && exists(join(ROOT, file)));
  for (const file of files) {
    Deno.mkdirSync(dirname(repository.at(file)), { recursive: true });
    Deno.copyFileSync(join(ROOT, file), repository.at(file));
  }
  const git = (...args) =>
    must("git", ["-c", "user.name=test", "-c", "user.email=test@example.org", ...args], {
      cwd: repository.path,
    });
  await git("init", "-q");
  await git("add", ".");
  await git("commit", "-q", "--no-gpg-sign", "-m", "snapshot");
  return {
    ...repository,
    url: `file://${repository.path}`,
    sources: files.filter((file) => /^(cli|core|engines|templates)\/|^\w+\.ts$/.test(file)),
  };
}

/** Uses an installed command from another folder, with nothing at all on PATH. */
async function checkInstalled(command, library, { sources }) {
  assert.deepEqual(sources.filter((file) => !exists(join(library, file))), []);
  using folder = scratch({ "sva.sby": SVA, "lint.sby": lintTasks(), "empty/.keep": "" });
  const env = { PATH: folder.at("empty"), YOSYS: "", ABC: "", ASSAY_CACHE_DIR: folder.at("cache") };
  for (const example of ["fifo", "patterns"]) {
    for (const { name } of Deno.readDirSync(join(library, "examples", example))) {
      Deno.copyFileSync(join(library, "examples", example, name), folder.at(name));
    }
  }
  const tasks = ["fifo.sby:prove", "fifo.sby:bug", "sva.sby", "patterns.sby:coverage", "lint.sby"];
  await must(command, ["run", ...tasks, "-j", "1", "--report", "site"], { cwd: folder.path, env });

  const result = (workdir) => folder.json(`${workdir}/result.json`);
  const workdirs = ["fifo_prove", "fifo_bug", "sva", "patterns_coverage", "lint"];
  assert.deepEqual(workdirs.map((workdir) => result(workdir).status), [
    "PASS",
    "FAIL",
    "PASS",
    "PASS",
    "PASS",
  ]);
  assert.match(result("fifo_prove").tools.yosys, /embedded/);
  assert.deepEqual(result("sva").properties.map(({ name, status }) => [name, status]), [[
    "top.next",
    "PASS",
  ]]);
  assert.match(folder.read("site/index.html"), /fifo[^]*patterns/);
  return await must(command, ["--version"], { cwd: folder.path, env });
}

describe("an installed assay", () => {
  let made;
  const repository = () => made ??= snapshot();
  after(async () => (await made)?.[Symbol.dispose]());
  const NPM_FLAGS = ["--no-audit", "--no-fund", "--prefer-offline"];

  itWith(["npm", "git"], "works from the packed tarball, and draws with its workers", async () => {
    const source = await repository();
    await must(Deno.execPath(), ["task", "pack"], { cwd: source.path });
    const tarball = source.at(`assay-assay-${manifest("deno.json").version}.tgz`);
    using place = scratch({ "top.sv": COUNTER });
    const prefix = place.at("my tools");
    await must("npm", ["install", "--global", "--prefix", prefix, ...NPM_FLAGS, tarball], {
      cwd: place.path,
    });
    const command = join(prefix, "bin/assay");
    await checkInstalled(command, join(prefix, "lib/node_modules/@assay/assay"), source);

    Deno.symlinkSync(command, place.at("sby"));
    const svg = await must(place.at("sby"), ["diagram", "top.sv"], {
      cwd: place.path,
      env: { PATH: place.path },
    });
    assert.match(svg, /<svg[^]*clk/);
  });

  itWith(["npm", "git"], "works from a git URL, as a project's dependency", async () => {
    const source = await repository();
    using place = scratch({ "package.json": "{}" });
    await must("npm", ["install", "--ignore-scripts", ...NPM_FLAGS, `git+${source.url}`], {
      cwd: place.path,
    });
    await checkInstalled(place.at("node_modules/.bin/assay"), place.at("node_modules/@assay/assay"), source);
  });

  itWith(
    ["git"],
    "works from a clone with Deno alone, as sby too, and replaces no one else's command",
    async () => {
      const source = await repository();
      using place = scratch({ "taken/bin/sby": "the real one" });
      await must("git", ["clone", "-q", source.url, "clone"], { cwd: place.path });
      const install = (prefix) =>
        run(Deno.execPath(), ["task", "install", "--sby", "--prefix", place.at(prefix)], {
          cwd: place.at("clone"),
        });

      const refused = await install("taken");
      assert.match(refused.stderr, /sby: is already there, and this installer did not make it/);
      assert.deepEqual([place.read("taken/bin/sby"), exists(place.at("taken/lib"))], ["the real one", false]);

      for (const time of ["first", "again"]) assert.equal((await install("it's here")).code, 0, time);
      Deno.removeSync(place.at("clone"), { recursive: true });
      assert.match(
        await checkInstalled(place.at("it's here/bin/sby"), place.at("it's here/lib/assay"), source),
        /^assay /,
      );
    },
  );

  it("says in a sentence that it cannot start under a limit on address space", async () => {
    const env = { PATH: `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}` };
    const under = (limit) => run("sh", ["-c", `ulimit -v ${limit}; bin/assay --version`], { cwd: ROOT, env });
    const refused = await under(2 ** 22);
    assert.equal(refused.code, 1);
    assert.match(refused.output, /^ERROR: assay cannot start under "ulimit -v 4194304".*\n$/);
    assert.match((await under(2 ** 32)).output, /^assay /);
  });

  it("asks only for the packages that it runs with, and says in a sentence that it cannot get them", async () => {
    using folder = scratch();
    const asked = [];
    await using registry = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
      asked.push(new URL(url).pathname);
      return new Response(null, { status: 404 });
    });
    const env = { DENO_DIR: folder.path, NPM_CONFIG_REGISTRY: `http://127.0.0.1:${registry.addr.port}/` };
    const { code, output } = await run(Deno.execPath(), ["run", "-A", "cli/main.ts", "--version"], {
      cwd: ROOT,
      env,
    });
    assert.equal(code, 1);
    assert.match(
      output,
      /^Downloading .*\nERROR: assay could not download its packages .*\nIt needs a network .*\n$/,
    );
    assert.ok(asked.length > 0);
    assert.deepEqual(asked.filter((path) => /playwright|axe|ajv|fast-check/.test(path)), []);
  });

  it("has one name and version in both manifests", () => {
    const [npm, deno] = [manifest("package.json"), manifest("deno.json")];
    assert.deepEqual([npm.name, npm.version, npm.license], [deno.name, deno.version, deno.license]);
  });
});
