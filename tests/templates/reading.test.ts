import assert from "node:assert/strict";
import { describe, it } from "bdd";
import * as fc from "fast-check";
import { licenceLength, tokenise } from "../../templates/browser/syntax.js";
import { formatValue } from "../../templates/browser/values.js";

describe("highlighting", () => {
  it("loses no character and moves no line, whatever the text", () => {
    const piece = fc.constantFrom(
      "/*",
      "*/",
      "//",
      '"',
      "'",
      "'''",
      "\\",
      "\n",
      "\n",
      " ",
      "8'h",
      "`a",
      "#",
      "--",
      "module",
      "[x]",
      "é",
    );
    const name = fc.constantFrom("a.sv", "a.py", "a.il", "a.vhd", "config.sby", "logfile.txt");
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 40 }), name, (pieces, name) => {
        const text = `${pieces.join("")}.`;
        assert.deepEqual(
          tokenise(text, name).map((line) => line.map(({ text }) => text).join("")),
          text.split("\n"),
        );
      }),
      { seed: 5, numRuns: 500 },
    );
  });

  it("tells keywords from names in Verilog and in Python", () => {
    const kinds = (text, name) =>
      tokenise(text, name)[0].filter(({ kind }) => kind).map(({ kind }) => kind).join(" ");
    assert.equal(
      kinds(`assert ($past(a) == 8'hff); // "x"`, "a.sv"),
      "keyword directive name number comment",
    );
    assert.equal(kinds(`with m.If(self.go): # wire`, "a.py"), "keyword name name keyword name comment");
  });

  it("folds a licence header, but not the comment that describes the design", () => {
    const length = (text) => licenceLength(tokenise(text, "a.v"));
    assert.equal(length("/*\n * Copyright X\n *\n * Text\n */\n\n// A FIFO.\nmodule m;"), 5);
    assert.equal(length("// A FIFO.\n// It queues.\n// That is all.\nmodule m; // Copyright"), 0);
  });
});

describe("values", () => {
  it("are exact at any width and in each radix", () => {
    assert.equal(formatValue("ffffffffffffffffff", { width: 72 }, "dec"), "4722366482869645213695");
    assert.equal(formatValue("80", { width: 8, signed: true }), "-128");
    assert.equal(formatValue("5", { width: 6 }, "bin"), "000101");
    assert.equal(formatValue("a", { width: 13 }), "0x000a");
    assert.equal(formatValue("4f4b0a", { width: 24 }, "ascii"), "OK·");
    assert.equal(formatValue("3", { width: 2, names: { 0: "IDLE" } }), "3");
    assert.equal(formatValue("1x", { width: 8 }, "dec"), "1x");
  });
});
