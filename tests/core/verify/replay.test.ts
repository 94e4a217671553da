import assert from "node:assert/strict";
import { describe } from "bdd";
import { itWith } from "../../support/environment.ts";
import { check, counter, standIn } from "../../support/formal.ts";

const ABC = ["yosys", "berkeley-abc", "z3"];
const abc = (script) => (folder) => standIn(folder, "yosys-abc", "berkeley-abc", script);
const z3 = (script) => (folder) => standIn(folder, "z3", "z3", script);
const asWritten = ["--engines-as-written"];

describe("an engine that lies", () => {
  itWith(
    ABC,
    "is believed while its witness is intact",
    () =>
      check(counter(3), { engines: "abc bmc3", flags: asWritten, env: abc('"$REAL" "$@"') }, (result) => {
        assert.deepEqual([
          result.status,
          result.property("bounded").step,
          result.property("bounded").replayed,
        ], ["FAIL", 3, true]);
      }),
  );

  itWith(
    ABC,
    "gives ERROR, not FAIL, with one decisive bit of its witness flipped",
    () =>
      check(
        counter(3),
        { engines: "abc bmc3", env: abc('"$REAL" "$@"; sed -i "3s/^1/0/" *.aiw') },
        (result) => {
          assert.equal(result.status, "ERROR");
          assert.match(
            result.error,
            /abc bmc3 says that top.bounded fails in step 3, but on the built-in simulator/,
          );
        },
      ),
  );

  itWith(ABC, "gives ERROR when its witness breaks an assumption", () => {
    const design = counter(2).replace(
      "endmodule",
      "always @* if (count == 2) rests: assume (!up);\nendmodule",
    );
    return check(
      design,
      { engines: "abc bmc3", env: abc('"$REAL" "$@"; sed -i "4s/^0/1/" *.aiw') },
      (result) => {
        assert.equal(result.status, "ERROR");
        assert.match(result.error, /breaks the assumption top.rests in step 2/);
      },
    );
  });

  itWith(ABC, "is caught in a false FAIL", () => {
    const lie = abc(
      'echo "Output 0 of miter \\"x\\" was asserted in frame 1."; printf "000000\\n10\\n10\\n" > search.aiw',
    );
    return check(
      counter(9),
      { engines: "abc bmc3", env: lie },
      ({ status }) => assert.equal(status, "ERROR"),
    );
  });

  for (
    const [mode, engines, env] of [
      [
        "bmc",
        "abc bmc3",
        abc('for n in $(seq 0 7); do echo "$n + : Var = 1."; done; echo "No output asserted in 8 frames."'),
      ],
      ["prove", "abc pdr", abc('echo "Property proved."')],
      ["bmc", "smtbmc z3", z3("while read line; do case $line in *check-sat*) echo unsat;; esac; done")],
      ["prove", "smtbmc z3", z3("while read line; do case $line in *check-sat*) echo unsat;; esac; done")],
    ]
  ) {
    itWith(
      ABC,
      `is caught in a false PASS on a shallow bug: ${engines} in mode ${mode}`,
      () =>
        check(counter(4), { mode, engines, flags: asWritten, env }, (result) => {
          assert.equal(result.status, "ERROR");
          assert.match(
            result.error,
            /says that top.bounded holds, but on the built-in simulator a random run/,
          );
          assert.equal(result.wave("top.count").at(-1), 4);
        }),
    );
  }

  itWith(ABC, "is caught by --certify with a weakened invariant", () => {
    const weaken = abc(
      '"$REAL" "$@"; for f in *.pla; do [ -f "$f" ] && sed -i "0,/^[01-]* 1$/{//d}" "$f"; done; true',
    );
    return check(counter(9), {
      mode: "prove",
      engines: "abc pdr",
      flags: [...asWritten, "--certify"],
      env: weaken,
    }, (result) => {
      assert.equal(result.status, "ERROR");
      assert.match(
        result.error,
        /abc pdr reports a proof by pdr, but smtbmc \w+ refutes its (consecution|safety)/,
      );
      assert.equal(result.property("bounded").certified, false);
    });
  });

  itWith(ABC, "is caught by --certify in a false induction that random runs cannot expose", () => {
    const needle = `module top(input clk, input [31:0] key);
      reg open = 0;
      always @(posedge clk) open <= key * 3 == 32'hdeadbeef;
      always @* shut: assert (!open);
    endmodule`;
    const env = z3("while read line; do case $line in *check-sat*) echo unsat;; esac; done");
    return check(
      needle,
      { mode: "prove", engines: "smtbmc z3", flags: [...asWritten, "--certify"], env },
      (result) => {
        assert.equal(result.status, "ERROR");
        assert.match(result.error, /refutes its (base case|inductive step)/);
      },
    );
  });
});
