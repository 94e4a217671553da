import assert from "node:assert/strict";
import { describe } from "bdd";
import { itWith } from "../../../support/environment.ts";
import { proveEach, unprovedWhenPasted, WITHOUT_PDR } from "../../../support/invariants.ts";
import { randomDesign } from "../../../support/random_design.ts";

const TOOLS = ["yosys", "berkeley-abc", "z3"];

const CREDITS = `module top(input clk, input want, input ack);
  reg [7:0] credit = 4, in_flight = 0;
  wire send = want && credit != 0;
  always @(posedge clk) begin in_flight <= in_flight + send - ack; credit <= credit - send + ack; end
  always @* begin assume (!ack || in_flight != 0); assert (in_flight <= 4); end
endmodule`;

/** Each source, and the suggestions that it should get. */
const SHAPES = {
  sum: [CREDITS, /^top: credit \+ in_flight == 4$/],
  range: [
    `module top(input clk, input up);
      reg signed [7:0] n = 0;
      always @(posedge clk) if (up) n <= n == 99 ? 0 : n + 1;
      always @* assert (n != -3);
    endmodule`,
    /^top: \$unsigned\(n\) <= \d+$/,
  ],
  onehot: [
    `module top(input clk, input go);
      reg [11:0] ring = 1;
      always @(posedge clk) if (go) ring <= {ring[10:0], ring[11]};
      always @* assert (!(ring[0] && ring[5]));
    endmodule`,
    /^top: \$onehot0\(ring\)$/,
  ],
  guarded: [
    `module top(input clk, input load, input show, input [15:0] in);
      reg valid = 0, differs = 0;
      reg [15:0] a, b;
      always @(posedge clk) begin
        if (load) begin valid <= 1; a <= in; b <= in; end
        differs <= show && valid && a[3] != b[3];
      end
      always @* assert (!differs);
    endmodule`,
    /^top: !valid \|\| (a == b|b == a)$/,
  ],
  wrapping: [
    `module fifo #(parameter W = 1) (input clk, input push, input pop);
      reg [W-1:0] wr = 0, rd = 0, fill = 0;
      wire put = push && fill != 8, take = pop && fill != 0;
      always @(posedge clk) begin wr <= wr + put; rd <= rd + take; fill <= fill + put - take; end
      always @* if (fill == 0) assert (wr == rd);
    endmodule
    module top(input clk, input [3:0] in);
      fifo #(4) one(clk, in[0], in[1]), two(clk, in[2], in[3]);
    endmodule`,
    /^fifo: fill \+ rd == wr$/,
  ],
};

/** Simulation never guesses the key, so to it \`a == b\` looks true. */
const twins = (start, step) =>
  `module top(input clk, input go, input [31:0] key);
    (* anyconst *) reg [31:0] fixed;
    reg [3:0] a = 0, b = 0;
    wire [3:0] c = b + (${start});
    always @(posedge clk) if (go) begin a <= a + 1; b <= b + 1 + (${step}); end
    always @* assert (!(a == 9 && c == 10));
  endmodule`;
const MISLEADING = {
  start: twins("fixed == 32'hdeadbeef", "0"),
  step: twins("0", "a == 6 && key == 32'hdeadbeef"),
};

const suggestions = ({ helperInvariants = [] }) =>
  helperInvariants.map(({ module, assertion }) =>
    `${module}: ${/^always @\* assert \((.*)\);$/.exec(assertion)[1]}`
  )
    .join("\n");

describe("helper invariants", () => {
  itWith(TOOLS, "leave smtbmc's status UNKNOWN, and close the induction when they are pasted", async () => {
    const sources = Object.fromEntries(Object.entries(SHAPES).map(([name, [source]]) => [name, source]));
    const results = await proveEach(sources);
    for (const [name, [, expected]] of Object.entries(SHAPES)) {
      assert.equal(results[name].status, "UNKNOWN", name);
      assert.deepEqual(results[name].labels("PASS"), [], name);
      assert.match(suggestions(results[name]), expected);
    }
    assert.deepEqual(results.sum.files.filter((name) => name.includes("invariants")), []);
    assert.match(results.wrapping.log, /\/\/ in module fifo\n.*always @\* assert \(.* == wr\);\n/);
    assert.deepEqual(await unprovedWhenPasted(sources, results), []);
  });

  itWith(TOOLS, "prove a task under auto, with a certificate", async () => {
    const options = { engine: "auto", engines: [WITHOUT_PDR], checks: { certify: true } };
    const { credits } = await proveEach({ credits: CREDITS }, options);
    const [{ method, certified }] = credits.properties;
    assert.deepEqual([credits.status, certified], ["PASS", true]);
    assert.match(method, /^\d-induction with 1 helper invariant$/);
    assert.match(suggestions(credits), SHAPES.sum[1]);
  });

  itWith(TOOLS, "name other modules' signals only if they must, and say so", async () => {
    const split = `module counter(input clk, input go, output nine, output ten);
      reg [3:0] n = 0;
      always @(posedge clk) n <= n + go;
      assign nine = n == 9, ten = n == 10;
    endmodule
    module top(input clk, input go);
      wire nine, ten;
      counter one(.clk, .go, .nine, .ten()), two(.clk, .go, .nine(), .ten);
      always @* assert (!(nine && ten));
    endmodule`;
    const results = await proveEach({ split });
    assert.match(suggestions(results.split), /^top: (one.n == two.n|two.n == one.n)$/);
    assert.equal(results.split.helperInvariants[0].hierarchical, true);
  });

  itWith(TOOLS, "are not taken from simulation without a base case and a step", async () => {
    const results = await proveEach(MISLEADING, { engine: "auto", engines: [WITHOUT_PDR] });
    for (const result of Object.values(results)) {
      assert.deepEqual([result.status, suggestions(result)], ["UNKNOWN", ""]);
      assert.equal(result.engines.find(({ name }) => name === "mining").outcome, "gave up");
    }
  });

  itWith(TOOLS, "are not sought where the engines run as written, or the induction closes", async () => {
    const closed = CREDITS.replace("in_flight <= 4", "credit + in_flight == 4");
    const results = {
      ...await proveEach({ expected: CREDITS, closed }, { settings: "depth 3\nexpected: expect unknown" }),
      ...await proveEach({ written: CREDITS }, { checks: { enginesAsWritten: true } }),
    };
    assert.deepEqual(
      ["expected", "closed", "written"].map((task) => results[task])
        .map(({ status, engines }) => [status, engines.some(({ name }) => name === "mining")]),
      [["UNKNOWN", false], ["PASS", false], ["UNKNOWN", false]],
    );
  });
});

describe("a solver that lies about helper invariants", () => {
  /** It is the first choice for the search's inductive steps, and gives them all one answer. */
  const lying = (answer) => ({
    ...WITHOUT_PDR,
    helpers: WITHOUT_PDR.helpers.map((honest) => ({
      ...honest,
      rank: (question, shape) => honest.rank(question, shape) && 99,
      async *solve(question, context) {
        const isSearch = context.stem.startsWith("helper_invariants") && question.kind === "induction";
        if (isSearch && question.targets.length > 1) yield answer;
        else yield* honest.solve(question, context);
      },
    })),
  });

  itWith(TOOLS, "is caught by --certify in a false proof", async () => {
    const engines = [lying({ kind: "proof", method: "1-induction", k: 1 })];
    const { step } = await proveEach({ step: MISLEADING.step }, {
      engine: "auto",
      engines,
      checks: { certify: true },
    });
    assert.deepEqual([step.status, suggestions(step)], ["ERROR", ""]);
    assert.match(step.error, /abc ind reports a proof by .* refutes its .*inductive step/);
  });

  itWith(TOOLS, "is caught by the replay in a false counterexample, and changes no status", async () => {
    const witness = { registers: new Map(), memories: new Map(), inputs: [new Map()] };
    const engines = [lying({ kind: "witness", witness, shortest: true })];
    const { credits } = await proveEach({ credits: CREDITS }, { engine: "auto", engines });
    assert.deepEqual([credits.status, suggestions(credits)], ["UNKNOWN", ""]);
    assert.match(credits.notes.join(), /search for helper invariants was given up: abc ind says/);
  });
});

/** At this depth many inductions fail, and many failures lie beyond the base case. */
const settings = "depth 1";
const COUNT = Number(Deno.env.get("ASSAY_INVARIANT_DESIGNS") ?? 4);

/** The first few random designs that exhaustive search puts in a class. */
function sourcesWhere(name, isWanted) {
  const sources = [];
  for (let seed = 0; sources.length < COUNT; seed++) {
    const { verilog, truth } = randomDesign(seed);
    if (truth.conflict === undefined && isWanted(truth)) sources.push([`${name}${seed}`, verilog]);
  }
  return Object.fromEntries(sources);
}

itWith(
  TOOLS,
  "helper invariants agree with exhaustive search of random designs",
  async () => {
    const safe = sourcesWhere("safe", ({ fails }) => fails === undefined);
    const unsafe = sourcesWhere("unsafe", ({ fails }) => fails > 1);
    const results = await proveEach({ ...safe, ...unsafe }, {
      engine: "auto",
      engines: [WITHOUT_PDR],
      settings,
    });
    for (const name in safe) assert.match(results[name].status, /PASS|UNKNOWN/, name);
    for (const name in unsafe) {
      assert.match(results[name].status, /FAIL|UNKNOWN/, name);
      assert.equal(results[name].helperInvariants, undefined, name);
    }
    assert.ok(Object.keys(safe).some((name) => results[name].helperInvariants));
    assert.deepEqual(await unprovedWhenPasted(safe, results, settings), []);
  },
);
