import assert from "node:assert/strict";
import { describe } from "bdd";
import { builtInEngines } from "../../../api.ts";
import { exists, itWith, scratch } from "../../support/environment.ts";
import { taskText } from "../../support/formal.ts";
import { runText, runUntil } from "../../support/in_process.ts";

const TOOLS = ["yosys", "berkeley-abc", "z3"];

/**
 * `left` and `right` are inductive only together. `skips` is true, but no induction shows it, as the counter may
 * wait in a state that it never reaches. The step in which `late` fails is the argument.
 */
const design = (late) =>
  `module top(input clk, up);
  reg [3:0] a = 0, b = 0, n = 0;
  reg [31:0] count = 0;
  always @(posedge clk) if (up) begin a <= b; b <= a; n <= n == 5 ? 0 : n + 1; count <= count + 1; end
  always @* begin
    left: assert (a != 3);
    right: assert (b != 3);
    skips: assert (n != 9);
    late: assert (count != ${late});
  end
endmodule`;

const task = (engines, { late = 7, depth = 3 } = {}) =>
  taskText(design(late), { mode: "prove", engines, options: `depth ${depth}` });
const byLabel = ({ properties }, describe) =>
  Object.fromEntries(properties.map((property) => [property.path.at(-1), describe(property)]));
const verdicts = (result) => byLabel(result, ({ status, checked }) => checked ? checked.to : status);

/** The built-in `abc ind`, except that `lie` may answer a question in its place. */
async function lyingEngines(lie) {
  const abc = (await builtInEngines()).find(({ name }) => name === "abc");
  function configure(_words, task) {
    const { solver, ...setup } = abc.configure(["ind"], task);
    async function* solve(question, context) {
      const finding = lie(question, context);
      yield* finding ? [finding] : solver.solve(question, context);
    }
    return { ...setup, solver: { ...solver, name: "liar", solve } };
  }
  return [{ name: "liar", configure }];
}

describe("a proof that does not close", () => {
  itWith(TOOLS, "stays UNKNOWN under induction, with a certified proof of the inductive subset", async () => {
    using folder = scratch();
    const { "": result } = await runText(folder, task("abc ind"), { checks: { certify: true } });
    assert.equal(result.status, "UNKNOWN");
    const log = folder.read("t/logfile.txt");
    assert.match(log, /Proved by \d-induction: top.left and top.right\./);
    assert.doesNotMatch(log, /of a subset/);
    assert.deepEqual(verdicts(result), { left: "PASS", right: "PASS", skips: 2, late: 2 });
    assert.deepEqual(
      byLabel(result, ({ certified }) => certified),
      { left: true, right: true, skips: false, late: false },
    );
  });

  itWith(TOOLS, "keeps its proofs and its bound for a greater depth, but not for a smaller one", async () => {
    using folder = scratch();
    const options = { checks: { cacheDirectory: folder.at("cache"), enginesAsWritten: true } };
    const run = async (depth) => (await runText(folder, task("abc ind", { depth }), options))[""];
    const cached = ({ properties }) => properties.filter(({ cached }) => cached).map(({ name }) => name);
    await run(3);
    assert.deepEqual(cached(await run(2)), []);
    const deeper = await run(8);
    assert.deepEqual(cached(deeper), ["top.left", "top.right"]);
    assert.deepEqual([deeper.status, deeper.labels("FAIL"), deeper.traces[0].step], ["FAIL", ["late"], 7]);
  });

  itWith(
    TOOLS,
    "shows its trace and its proofs while PDR runs, and keeps them when interrupted",
    async () => {
      using folder = scratch();
      const text = task("abc pdr\nabc ind", { late: 2 ** 30 });
      const options = { jobs: undefined, checks: { cacheDirectory: folder.at("cache") } };
      const proved = new Set();
      let traced = false;
      const known = await runUntil(folder, text, options, ({ property, line = "" }) => {
        if (property?.status === "PASS") proved.add(property.name);
        const file = /Induction trace: (.*)/.exec(line)?.[1];
        if (file) traced = exists(folder.at("t", file));
        return proved.size === 3 && traced;
      });
      assert.deepEqual(verdicts(known), { left: "PASS", right: "PASS", skips: "PASS", late: 2 });
      assert.match(folder.read("t/logfile.txt"), /so far: top.skips proved by/);
      assert.ok(!exists(folder.at("t/status")) && !exists(folder.at("t/result.json")));

      const again = await runUntil(
        folder,
        text,
        options,
        ({ line = "" }) => line.includes("Induction trace"),
      );
      assert.deepEqual(
        byLabel(again, ({ cached }) => cached ?? false),
        {
          left: true,
          right: true,
          skips: true,
          late: false,
        },
      );
      assert.deepEqual(again.traces.map(({ kind, properties }) => [kind, properties]), [["induction", [
        "top.late",
      ]]]);
    },
  );
});

describe("a complete method that gives up on all the assertions together", () => {
  async function run(late, checks) {
    const abc = (await builtInEngines()).find(({ name }) => name === "abc");
    function configure(_words, task) {
      const { solver, ...setup } = abc.configure(["pdr"], task);
      async function* solve(question, context) {
        if (context.stem !== "proof") yield* solver.solve(question, context);
      }
      return { ...setup, solver: { ...solver, solve } };
    }
    using folder = scratch();
    const verilog = `module top(input clk, up); reg [3:0] n = 0;
      always @(posedge clk) if (up) n <= n == 5 ? 0 : n + 1;
      always @* begin first: assert (n != ${late}); second: assert (n != ${late - 1}); end endmodule`;
    const text = taskText(verilog, { mode: "prove", engines: "alone" });
    const options = {
      engines: [{ name: "alone", configure }],
      checks: { enginesAsWritten: true, ...checks },
    };
    const { "": result } = await runText(folder, text, options);
    return { ...result, proofs: result.certificate && folder.json("t/certificate/certificate.json").proofs };
  }

  itWith(TOOLS, "proves them one by one, and the certificate says what each proof assumes", async () => {
    const { status, properties, proofs } = await run(9, { certify: true });
    assert.deepEqual([status, ...properties.map(({ certified }) => certified)], ["PASS", true, true]);
    assert.deepEqual(proofs.map(({ assumes }) => assumes), [[], ["top.first"]]);
  });

  itWith(TOOLS, "reports the earliest failure of any of them", async () => {
    const { status, labels, traces } = await run(5);
    assert.deepEqual([status, labels("FAIL"), traces[0].step], ["FAIL", ["second"], 4]);
  });
});

describe("a solver that lies about a subset", () => {
  const falseProof = ({ kind }, { stem }) =>
    kind === "induction" && stem.includes("subset") && { kind: "proof", method: "1-induction", k: 1 };

  itWith(TOOLS, "is refuted by the certificate's solver", async () => {
    using folder = scratch();
    const checks = { enginesAsWritten: true, certify: true };
    const engines = await lyingEngines(falseProof);
    const { "": result } = await runText(folder, task("liar"), { engines, checks });
    assert.deepEqual([result.status, result.labels("PASS")], ["ERROR", []]);
    assert.match(result.error, /liar reports a proof by 1-induction, but .* refutes its inductive step/);
  });

  itWith(TOOLS, "is refuted by a failure, and its proof is not cached", async () => {
    using folder = scratch();
    // The base case waits for the false proof.
    const lied = Promise.withResolvers();
    const [engine] = await lyingEngines(falseProof);
    const engines = [{
      name: "liar",
      configure(words, task) {
        const { solver, ...setup } = engine.configure(words, task);
        async function* solve(question, context) {
          if (context.stem === "base_case") await lied.promise;
          yield* solver.solve(question, context);
        }
        return { ...setup, solver: { ...solver, solve } };
      },
    }];
    const proved = [];
    const onEvent = ({ property }) => property?.status === "PASS" && lied.resolve(proved.push(property));
    const checks = { enginesAsWritten: true, cacheDirectory: folder.at("cache") };
    // `late` fails in step 2 only, so the counterexample to the induction does not break it.
    const verilog = `module top(input clk, up); reg [1:0] t = 0; reg [3:0] n = 0;
      always @(posedge clk) begin if (t != 3) t <= t + 1; if (up) n <= n == 5 ? 0 : n + 1; end
      always @* begin skips: assert (n != 9); late: assert (t != 2); end endmodule`;
    const text = taskText(verilog, { mode: "prove", engines: "liar" });
    for (let run = 0; run < 2; run++) {
      const { "": result } = await runText(folder, text, { engines, checks, onEvent, jobs: undefined });
      if (run === 0) {
        assert.match(result.error, /liar reports a proof of top.late, but liar breaks it in step 2/);
      }
      assert.deepEqual(result.labels("PASS"), []);
    }
    assert.ok(proved.every(({ cached }) => !cached));
  });
});
