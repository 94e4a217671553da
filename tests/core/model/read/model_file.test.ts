import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { readAiger } from "../../../../core/model/read/aiger.ts";
import { readBtor } from "../../../../core/model/read/btor.ts";
import { BINARY_OPERATORS } from "../../../../core/model/read/btor_operators.ts";
import { ModelBuilder } from "../../../../core/model/read/builder.ts";
import { Terms } from "../../../../core/model/terms/terms.ts";
import { itWith, run, scratch } from "../../../support/environment.ts";
import { runFile } from "../../../support/tasks.ts";

const SORTS = "1 sort bitvec 1\n2 sort bitvec 3\n3 sort array 2 2\n4 zero 2\n5 one 2\n";
const COUNTER = `${SORTS}6 state 2 n\n7 init 2 6 4\n8 input 1 go\n9 inc 2 6\n10 ite 2 8 9 6\n11 next 2 6 10
12 constd 2 3\n13 eq 1 6 12\n`;

/** Each model's status, and the step of its failure. */
const MODELS = {
  "a counter.btor2": [`${COUNTER}14 bad 13 three`, "FAIL 3"],
  "constrained.btor2": [`${COUNTER}14 bad 13\n15 constraint -8`, "PASS"],
  "uninitialised.btor2": [`${COUNTER.replace(/^7 .*/m, "")}14 bad 13`, "FAIL 0"],
  "no_next.btor2": [`${COUNTER.replace(/^11 .*/m, "")}14 bad 13`, "FAIL 1"],
  "starts_alike.btor2": [
    `${SORTS}6 state 2\n7 state 2\n8 init 2 7 6\n9 next 2 6 6\n10 next 2 7 7\n11 neq 1 6 7\n12 bad 11`,
    "PASS",
  ],
  "array.btor2": [
    `${SORTS}6 state 3 mem\n7 init 3 6 4\n8 input 2\n9 input 1\n10 read 2 6 8\n11 inc 2 10\n12 write 3 6 8 11
    13 ite 3 9 12 6\n14 next 3 6 13\n15 constd 2 2\n16 read 2 6 5\n17 eq 1 16 15\n18 bad 17`,
    "FAIL 2",
  ],
  "last_write_wins.btor2": [
    `${SORTS}6 state 3\n7 init 3 6 4\n8 input 2\n9 write 3 6 8 5\n10 write 3 9 8 4\n11 next 3 6 10
    12 read 2 6 8\n13 redor 1 12\n14 bad 13`,
    "PASS",
  ],
  "copied_array.btor2": [
    `${SORTS}6 state 3\n7 state 3\n8 init 3 6 4\n9 init 3 7 4\n10 write 3 6 5 5\n11 next 3 6 10\n12 next 3 7 6
    13 read 2 7 5\n14 redor 1 13\n15 eq 1 6 7\n16 and 1 14 15\n17 bad 16`,
    "FAIL 2",
  ],
  "free_array.btor2": [
    `${SORTS}6 input 3\n7 input 2\n8 read 2 6 7\n9 read 2 6 4\n10 neq 1 8 9\n11 eq 1 7 4\n12 and 1 10 11\n13 bad 12`,
    "PASS",
  ],
  "just.btor2": [`${COUNTER}14 justice 2 13 -13`, "FAIL"],
  "unjust.btor2": [`${COUNTER}14 justice 2 13 -13\n15 constraint -8`, "PASS"],
  "toggle.aag": ["aag 3 0 2 1 1\n2 3\n4 2\n6\n6 4 3\nl0 low\no0 second\nc\ntext", "FAIL 2"],
  "free_latch.aag": ["aag 1 0 1 0 0 1\n2 2 2\n2\n", "FAIL 0"],
  "constrained.aig": [
    new Uint8Array([...new TextEncoder().encode("aig 3 1 1 0 1 1 1\n2\n6\n3\n"), 2, 2]),
    "PASS",
  ],
  "binary.aig": [new Uint8Array([...new TextEncoder().encode("aig 3 1 1 0 1 1\n2\n6\n"), 2, 2]), "FAIL 1"],
};

describe("a BTOR2 or AIGER file", () => {
  itWith(["berkeley-abc", "z3"], "is checked when it is named in place of a task file", async () => {
    for (const [name, [content, expected]] of Object.entries(MODELS)) {
      using folder = scratch({ [name]: content });
      const [result] = (await runFile(folder, name)).results.values();
      const step = result.mode === "prove" ? result.properties[0]?.step : undefined;
      assert.equal(`${result.status} ${step ?? ""}`.trim(), expected, `${name}: ${result.error}`);
      assert.equal(result.tools.yosys, undefined);
    }
  });

  itWith(["berkeley-abc"], "is a whole script, and gives its symbols and lines to the result", async () => {
    const task = (script) =>
      `[options]\nmode bmc\n[script]\n${script}\n[file m.btor]\n${COUNTER}14 bad 13 three\n`;
    using folder = scratch({ "a.sby": task("read_btor m.btor"), "b.sby": task("read_btor m.btor; opt") });
    const [{ properties: [property], traces }] = (await runFile(folder, "a.sby")).results.values();
    assert.deepEqual([property.name, property.source], ["m.three", { file: "m.btor", line: 14 }]);
    assert.deepEqual(traces[0].inputsThatMatter, ["m.go"]);
    const [refused] = (await runFile(folder, "b.sby")).results.values();
    assert.match(refused.error, /b.sby:4: read_btor takes one file, and must be the whole script/);
  });

  it("that is wrong is refused with its line", () => {
    const btor = (text) => () => readBtor(SORTS + text, new ModelBuilder("m", "m"));
    const aiger = (text) => () => readAiger(new TextEncoder().encode(text), new ModelBuilder("m", "m"));
    assert.throws(btor("6 frob 2 4"), /m:6: "frob" is not an operator/);
    assert.throws(btor("6 not 2 9"), /m:6: 9 is not a value above/);
    assert.throws(btor("6 add 1 4 5"), /m:6: a bit vector of width 3 stands where/);
    assert.throws(btor("6 bad 4"), /m:6: a bit vector of width 3 stands where/);
    assert.throws(btor("6 constd 2 8"), /m:6: "8" is not a constant of 3 bits/);
    assert.throws(btor("6 slice 2 4 3 1"), /m:6: slice 3 1 does not fit/);
    assert.throws(
      aiger("aag 2 0 0 1 2\n2\n2 4 1\n4 2 1\n"),
      /m:4: the literal 2 is not defined, or defined in a loop/,
    );
    assert.throws(aiger("aig 3 1 1 0 1 1\n2\n6\n"), /ends too early/);
  });

  itWith(["z3"], "has the operators of SMT-LIB, for every pair of three-bit values", async () => {
    const extended = (op, how) => (a, b) => {
      const wide = (x) => `((_ ${how}_extend 3) ${x})`;
      return `(distinct (${op} ${wide(a)} ${wide(b)}) ${wide(`(${op} ${a} ${b})`)})`;
    };
    const special = {
      eq: (a, b) => `(= ${a} ${b})`,
      iff: (a, b) => `(= ${a} ${b})`,
      neq: (a, b) => `(distinct ${a} ${b})`,
      implies: (a, b) => `(bvor (bvnot ${a}) ${b})`,
      rol: (a, b) => `(ext_rotate_left ${a} ${b})`,
      ror: (a, b) => `(ext_rotate_right ${a} ${b})`,
      sdivo: (a, b) => `(and (distinct ${b} #b000) ${extended("bvsdiv", "sign")(a, b)})`,
    };
    const textOf = (op, a, b) => {
      const [, sign, overflowing] = /^([us])(add|sub|mul)o$/.exec(op) ?? [];
      if (overflowing) return extended(`bv${overflowing}`, sign === "s" ? "sign" : "zero")(a, b);
      const name = { sll: "shl", srl: "lshr", sra: "ashr" }[op] ?? op.replace(/te$/, "e");
      return special[op]?.(a, b) ?? `(bv${name} ${a} ${b})`;
    };
    const t = new Terms();
    const cases = [...BINARY_OPERATORS].flatMap(([op, build]) =>
      Array.from({ length: 64 }, (_, pair) => {
        const values = [pair >> 3, pair & 7];
        const text = textOf(op, ...values.map((value) => `#b${value.toString(2).padStart(3, "0")}`));
        return { text, value: build(t, ...values.map((value) => t.constant(BigInt(value), 3))).value };
      })
    );
    const { stdout } = await run("z3", ["-in"], {
      input: cases.map(({ text }) => `(simplify ${text})`).join("\n"),
    });
    const answers = stdout.split("\n").map((line) =>
      ({ true: "0b1", false: "0b0" })[line] ?? line.replace("#", "0")
    );
    for (const [at, { text, value }] of cases.entries()) assert.equal(value, BigInt(answers[at]), text);
  });
});
