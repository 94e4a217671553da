import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { readTasks, runTasks } from "../../../api.ts";
import { itWith, scratch } from "../../support/environment.ts";
import { check, counter, standIn, taskText } from "../../support/formal.ts";

const TOOLS = ["yosys", "berkeley-abc", "z3"];
const FAULTS = {
  "crashes": "kill -SEGV $$",
  "prints garbage": "head -c 5000 /dev/urandom",
  "says nothing": "exit 0",
  "runs out of memory": 'echo "std::bad_alloc" >&2; exit 134',
};

describe("a solver that fails", () => {
  for (const [fault, script] of Object.entries(FAULTS)) {
    for (
      const [engines, name, real] of [["abc bmc3", "yosys-abc", "berkeley-abc"], ["smtbmc z3", "z3", "z3"]]
    ) {
      const env = (folder) => standIn(folder, name, real, script);
      itWith(
        TOOLS,
        `gives ERROR when ${engines} ${fault} and no other may help`,
        () =>
          check(counter(9), { engines, flags: ["--engines-as-written"], env }, (result) => {
            assert.equal(result.status, "ERROR");
            assert.match(result.error, new RegExp(`${engines} failed`));
          }),
      );
    }
  }

  for (const [fault, script] of [["crashes", FAULTS.crashes], ["hangs", "exec sleep 600"]]) {
    itWith(
      TOOLS,
      `is rescued by another when it ${fault}`,
      () =>
        check(counter(3), {
          engines: "abc bmc3",
          env: (folder) => standIn(folder, "yosys-abc", "berkeley-abc", script),
        }, (result) => {
          assert.deepEqual([result.status, result.property("bounded").step], ["FAIL", 3]);
          assert.match(result.property("bounded").engine, /smtbmc/);
        }),
    );
  }

  itWith(TOOLS, "gives TIMEOUT when it hangs, and is killed", () => {
    const env = (folder) => standIn(folder, "z3", "z3", `echo $$ > '${folder.at("pid")}'; exec sleep 600`);
    return check(
      counter(9),
      { engines: "smtbmc z3", options: "timeout 2\nexpect timeout", env },
      (result, folder) => {
        assert.equal(result.status, "TIMEOUT");
        assert.throws(() => Deno.kill(Number(folder.read("pid")), "SIGCONT"), Deno.errors.NotFound);
      },
    );
  });
});

describe("the choice of engines", () => {
  it("replaces a solver that is not installed, and says so", () =>
    check(counter(3), { engines: "smtbmc mathsat" }, (result) => {
      assert.equal(result.status, "FAIL");
      assert.match(result.output, /mathsat is not installed, so .* answers for "smtbmc mathsat"/);
    }));

  it("refuses an unknown engine with its line and a suggestion", () =>
    check(counter(3), { engines: "smtbcm z3" }, ({ status, error }) => {
      assert.equal(status, "ERROR");
      assert.match(error, /t\.sby:5: unknown engine "smtbcm"[^]*Did you mean "smtbmc"/);
    }));

  it("leaves UNKNOWN when an induction gives up, with a trace that is no failure", () =>
    check(counter(9), { mode: "prove", engines: "smtbmc z3" }, (result) => {
      assert.deepEqual([result.status, result.property("bounded").status, result.traces[0].kind], [
        "UNKNOWN",
        "UNKNOWN",
        "induction",
      ]);
      assert.equal(result.wave("top.count").at(-1), 9);
      assert.match(result.output, /not proved, not refuted/);
    }));

  it("goes on to PDR under auto", () =>
    check(counter(9), { mode: "prove", flags: ["--engines-as-written"] }, (result) => {
      assert.deepEqual([result.status, result.property("bounded").method], ["PASS", "pdr"]);
    }));

  it("runs every line to its end under wait", () =>
    check(counter(3), { options: "wait on", engines: "abc bmc3\nsmtbmc z3" }, (result) => {
      assert.deepEqual(result.traces.map(({ name }) => name).sort(), ["engine_0/trace", "engine_1/trace"]);
    }));

  it("works with one slot", () =>
    check(counter(9), { mode: "prove", flags: ["-j", "1"] }, ({ status }) => assert.equal(status, "PASS")));

  for (const engines of ["abc --keep-going bmc3", "smtbmc --keep-going z3", "abc --keep-going pdr"]) {
    it(`finds each assertion's own first failure with ${engines}`, () => {
      const design = counter(4).replace(
        "endmodule",
        "always @* begin early: assert (count != 2); sound: assert (count < 6); end\nendmodule",
      );
      return check(design, {
        mode: engines.endsWith("pdr") ? "prove" : "bmc",
        engines,
        flags: ["--engines-as-written"],
      }, (result) => {
        const found = ["early", "bounded", "sound"].map((
          label,
        ) => [result.property(label).status, result.property(label).step]);
        assert.deepEqual(found, [["FAIL", 2], ["FAIL", 4], ["PASS", undefined]]);
      });
    });
  }
});

describe("a search under --keep-going that will not end before its timeout", () => {
  const design = `module top(input clk, input up);
    reg [39:0] count = 0;
    always @(posedge clk) count <= count + up;
    always @* easy: assert (count != 1);
    always @* hard: assert (!(&count));
  endmodule`;
  for (const [mode, engines] of [["bmc", "abc --keep-going bmc3"], ["prove", "abc --keep-going pdr"]]) {
    itWith(TOOLS, `tells of the failure that ${engines} has found so far`, async () => {
      using folder = scratch();
      const text = taskText(design, { mode, engines, options: "timeout 100\ndepth 40000" });
      const stop = new AbortController();
      const failed = [];
      await runTasks(await readTasks("t.sby", { text }), {
        placement: { under: folder.path },
        checks: { enginesAsWritten: true },
        signal: stop.signal,
        onEvent({ property }) {
          if (property?.status === "FAIL" && failed.push([property.name, property.step])) stop.abort();
        },
      });
      assert.deepEqual(failed, [["top.easy", 1]]);
    });
  }
});
