import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { Expander } from "../../../core/taskfile/expand.ts";
import { seeded } from "../../support/seeded.ts";

const noCode = () => assert.fail("there is no pycode");
const expand = (text, task, dialect) => new Expander(text, "t.sby", noCode, dialect).expand(task);
const kept = async (...args) => (await expand(...args)).lines.map(({ text }) => text).filter(Boolean);

describe("tags", () => {
  const head = "[tasks]\na fast\nb\n[script]\n";

  it("keep a line for the tasks that have the tag, or with ~ lack it", async () => {
    const text = `${head}a: one\nfast:two\n~fast: three\nfour`;
    assert.deepEqual(await kept(text, "a"), ["[script]", "one", "two", "four"]);
    assert.deepEqual(await kept(text, "b"), ["[script]", "three", "four"]);
  });

  it("open a block that ends at --, or at the next block", async () => {
    const text = `${head}a:\none\n\ntwo\nb:\nthree\n--\nfour\n--`;
    assert.deepEqual(await kept(text, "a"), ["[script]", "one", "two", "four", "--"]);
    assert.deepEqual(await kept(text, "b"), ["[script]", "three", "four", "--"]);
  });

  it("end a block at a blank line in the 2018 dialect", async () => {
    assert.deepEqual(await kept(`${head}a:\none\n\ntwo`, "b", "2018"), ["[script]", "two"]);
  });

  it("on a line inside a block must hold as well as the block's", async () => {
    const text = `${head}~b:\nfast: one\nb: two\n--`;
    assert.deepEqual(await kept(text, "a"), ["[script]", "one"]);
    assert.deepEqual(await kept(text, "b"), ["[script]"]);
  });

  it("come from lines with a colon, and from patterns on either side", async () => {
    const text = "[tasks]\nx1 x2 : ex\ny1 : why\n.*1 : first\nboth : (ex|why)\nz[0-9]+ zed";
    const tags = async (task) =>
      [...(await expand(text, task)).active].filter((tag) => /^\w+$/.test(tag)).sort();
    assert.deepEqual(await tags("x1"), ["ex", "first", "x1"]);
    assert.deepEqual(await tags("x2"), ["ex", "x2"]);
    assert.deepEqual(await tags("both"), ["both", "ex", "why"]);
    assert.deepEqual(await tags("z42"), ["zed"]);
    assert.equal((await expand(text, "z42x")).declared, false);
  });

  it("that are unknown are an error with the line and the nearest tag", async () => {
    const { error } = await expand("[tasks]\nbmc\nprove\n[options]\nprov: depth 30", "bmc");
    assert.equal(
      error.message,
      't.sby:5: unknown tag "prov"\n  5 | prov: depth 30\nDid you mean "prove"? This file\'s tags: bmc, prove.',
    );
  });

  it("are not looked for in indented lines, comments, or a file without tasks", async () => {
    assert.equal((await expand(`${head}  label: assert (x);\n#old: line`, "a")).error, undefined);
    assert.deepEqual(await kept("[script]\nlabel: x"), ["[script]", "label: x"]);
  });

  it("choose the same lines through the index as by reading every line", async () => {
    const declared = { a: ["a", "x"], b: ["b", "x", "y"], c: ["c"] };
    for (let seed = 0; seed < 200; seed++) {
      const random = seeded(seed);
      const tag = () => random.pick(["", "~"]) + random.pick(["a", "b", "c", "x", "y"]);
      const lines = Array.from(
        { length: 15 },
        (_, i) => random.pick([`${tag()}:`, `${tag()}: l${i}`, `l${i}`, "--"]),
      );
      const expander = new Expander(`[tasks]\na x\nb x y\nc\n[script]\n${lines.join("\n")}`, "t.sby", noCode);
      for (const [task, tags] of Object.entries(declared)) {
        const holds = (tag) => tags.includes(tag.replace("~", "")) !== tag.startsWith("~");
        const expected = ["[script]"];
        let block;
        for (const line of lines) {
          const [, own, rest] = /^(?:(\S+): ?)?(.*)/.exec(line);
          if (own && !rest) block = own;
          else if (block && line === "--") block = undefined;
          else if ([block, own].every((tag) => !tag || holds(tag))) expected.push(rest);
        }
        assert.deepEqual(
          (await expander.expand(task)).lines.map(({ text }) => text),
          expected,
          `seed ${seed}`,
        );
      }
    }
  });

  it("are indexed once for all of a file's tasks", async () => {
    const expander = new Expander(`${head}a: one`, "t.sby", noCode);
    const [first, second] = [await expander.expand("a"), await expander.expand("b")];
    assert.equal(first.indexedBlocks[0], second.indexedBlocks[0]);
  });
});
