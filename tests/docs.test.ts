import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { describe, it } from "bdd";
import { warningsPage } from "../scripts/warnings.ts";
import { exists, ROOT, run } from "./support/environment.ts";

const prose = (text) => text.replace(/^ *```[^]*?^ *```/gm, "");

function pagesIn(folder) {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? pagesIn(join(folder, name)) : name.endsWith(".md") ? [join(folder, name)] : []
  );
}

/** As GitHub makes them from headings. */
function anchorsOf(page) {
  return [...prose(Deno.readTextFileSync(page)).matchAll(/^#+ (.*)/gm)]
    .map(([, title]) => title.toLowerCase().replace(/[^\p{L}\d _-]/gu, "").replaceAll(" ", "-"));
}

function deadLinks(page, text = Deno.readTextFileSync(page)) {
  const links = [...prose(text).replace(/`[^`\n]*`/g, "").matchAll(/\]\(([^\s):]+)\)/g)].map(([, link]) =>
    link
  );
  return links.filter((link) => {
    const [file, anchor] = link.split("#");
    const target = file ? join(dirname(page), file) : page;
    return !exists(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  }).map((link) => `${page}: ${link}`);
}

describe("the docs", () => {
  it("link only to files and headings that exist", () => {
    const pages = [
      join(ROOT, "README.md"),
      ...["docs", "examples"].flatMap((name) => pagesIn(join(ROOT, name))),
    ];
    assert.deepEqual(pages.filter(exists).flatMap((page) => deadLinks(page)), []);
  });

  it("list the warning codes as their table has them; `deno task warnings` writes the page anew", () => {
    assert.equal(Deno.readTextFileSync(join(ROOT, "docs/warnings.md")), warningsPage());
  });

  it("describe every export of mod.ts, each of its fields, and each type that it names", async () => {
    const { code, output } = await run(Deno.execPath(), ["doc", "--quiet", "--lint", "mod.ts"], {
      cwd: ROOT,
    });
    assert.equal(code, 0, output);
  });

  it("would be caught with a dead link or anchor", () => {
    const text =
      "[a](nowhere.md) [`b`](install.md#nowhere) [c](#nowhere) [d](install.md#as-sby) [e](https://x.org)";
    assert.equal(deadLinks(join(ROOT, "docs/sva.md"), text).length, 3);
  });
});

it("deno.lock names no registry, so that each user's own is asked", () => {
  assert.doesNotMatch(Deno.readTextFileSync(join(ROOT, "deno.lock")), /:\/\/|"tarball"/);
});
