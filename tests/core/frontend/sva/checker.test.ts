/** Whole tasks. `t` counts the cycles, so each expected step can be read off the property. */
import assert from "node:assert/strict";
import { describe } from "bdd";
import { itWith } from "../../../support/environment.ts";
import { counting, resultsOf, verdictOf } from "./tasks.ts";

const CLOCKED = "default clocking @(posedge clk); endclocking\n";
const clocked = (items, parameters) => counting(CLOCKED + items, parameters);

/** Each case is `[task, verdict]`. */
async function expect(cases, flags) {
  const entries = Object.entries(cases);
  const results = await resultsOf(Object.fromEntries(entries.map(([name, [task]]) => [name, task])), flags);
  assert.deepEqual(
    Object.fromEntries(entries.map(([name]) => [name, verdictOf(results[name])])),
    Object.fromEntries(entries.map(([name, [, verdict]]) => [name, verdict])),
  );
  return results;
}

const tools = (name, body) => itWith(["yosys", "berkeley-abc"], name, body);

/** Holds if delays follow parameters, and if sampled values have their operand's width and sign. */
const EXACT = `package k; localparam D = 2; sequence soon(x); ##D x; endsequence endpackage
  module delay #(parameter N = 1) (input clk, input [3:0] t); localparam M = $clog2(N * 4) - 2 + N;
    p: assert property (@(posedge clk) t == 1 |-> ##M t == 1 + M); endmodule
  ${
  clocked(
    `delay one (clk, t); delay #(2) two (clk, t); delay #(.N(P)) scripted (clk, t);
    for (genvar i = 1; i < 4; i += 2) begin : g p: assert property (t == 0 |-> (t < i) [*i] ##1 t == i); end
    guessed: assert property (t == 0 |-> ##($bits(t)) t == 4);
    packaged: assert property (t == 3 |-> k::soon(t == 5));
    wire signed [3:0] below = -4'sd1; wire [7:4] high = t;
    sign: assert property (t > 0 |-> $past(below) < 0 && $past(t) >= 0 && $past(4'd15 + t) != 16);
    depth: assert property (t == 7 |-> $past(high, P) == 7 - P && $past(t, 2, t[0]) == 3 && $past($past(t)) == 5);
    declared: assert property ($past(t, 2) <= t && (t == 0) == ($stable(t) && t != 15));
    bits: assert property (t == 6 |-> $countones(t) == 2 && !$onehot(t) && $onehot0(t & 3) && $sampled(t) == 6);
    let among(x, top = 9) = x inside {1, [7:top], 4'b11?0};
    always @* set: assert (among(t) == (t == 1 || t == 7 || t == 8 || t == 9 || t == 12 || t == 14));
    sequence typed(logic [1:0] v, int n); v == 1 && v[0] ##n v == 3; endsequence
    cast: assert property (t == 5 |-> typed(.n(2), .v(t))) $display("fine"); else begin $error("not"); end`,
    "#(parameter P = 4)",
  )
}`;

/** Holds if imported names, functions and implicit nets reach the checkers. */
const IMPORTING = `package k; typedef enum logic [1:0] {LOW, MID, HIGH} level; localparam D = 2, free = 0;
    function automatic [1:0] half(input [3:0] v); half = v >> 1; endfunction
    property settles(x); x == 2 |-> ##D half(x) == HIGH; endproperty endpackage
  ${
  clocked(`import k::*; level l; always @* l = half(t); assign implicit = t[0];
    named: assert property (settles(t));
    called: assert property (t == 3 |-> $past(half(t)) == MID && $stable(half(t)) && l == MID && implicit);
    spaced: assert property (t == 0 |-> (t < D) [ *2 ] ##1 t == D);
    local_first: assert property (t == 5 |-> !free);`)
}`;

const WINDOW = "p: assert property (t == 2 || t == 3 |-> ##[1:3] t == 3);";

/** Two clocks: `slow` rises in steps 1, 5, 9…, and `n` counts those edges. `pulse` is high in step 3 alone. */
const twoClocks = (items) => ({
  options: "mode bmc\ndepth 16\nmulticlock on",
  source: `module top; reg [4:0] s = 3; always @($global_clock) s <= s + 1;
    wire slow = !s[1], pulse = s == 6; reg [3:0] n = 0; always @(posedge slow) n <= n + 1;
    ${items}
    endmodule`,
});

const live = (items) => ({ options: "mode live", source: clocked(items) });

describe("a lowered task", () => {
  tools(
    "fails in the step whose values break the property, and names the start of the attempt",
    () =>
      expect({
        window: [clocked(WINDOW), "top.p@6<3"],
        unlabelled: [
          clocked("assert property (t == 1 |=> t != 0 [*2] ##1 t == 5);"),
          "top.assert_line_3@4<1",
        ],
        looped: [
          clocked("for (genvar i = 1; i < 3; i++) begin : g p: assert property (t == i |=> t != 3); end"),
          "top.g[2].p@3<2",
        ],
        assumed: [
          clocked("assume property (t == 1 |=> !free [*3]); p: assert property (t > 1 |-> !free);"),
          "top.p@5",
        ],
        disabled: [clocked(`default disable iff (t == 5); ${WINDOW}`), "PASS"],
        driven: [
          clocked("reg x = 0; always @* x = free; p: assert property (t == 0 |-> $stable(x));"),
          "top.p@0",
        ],
        overridden: [
          clocked("default disable iff (1); p: assert property (disable iff (0) t != 4);"),
          "top.p@4",
        ],
      }),
  );

  tools("takes its clock and its conditions from the procedure around it", () =>
    expect({
      branches: [
        counting(`wire rst = t == 15; always @(posedge clk or posedge rst) if (rst) ; else casez (t)
          4'b000?: early: assert property (t < 2);
          default: late: assert property (t > 3);
          1, 2, 3: if (t != 2) odd: assert property (##1 t == 4); else even: assert property (##1 t == 3);
        endcase
        initial once: assert property (@(posedge clk) t == 0 ##1 t == 1);
        always @(posedge clk) if (t == 6) p: assert property (##2 t == 0);`),
        "top.p@8<6",
      ],
    }));

  tools("follows parameters, arguments and sampled values, and is not vacuous for it", async () => {
    const script = "read -formal top.sv\nchparam -set P 2 top\nprep -top top";
    const { exact } = await expect({
      exact: [{ source: EXACT, script, options: "mode bmc\ndepth 17" }, "PASS"],
    });
    assert.equal(exact.properties.length, 13);
    assert.deepEqual(exact.warnings.filter(({ code }) => code === "vacuous"), []);
  });

  tools(
    "compares with x on the first tick, unless a value is declared or stability is assumed",
    () =>
      expect({
        edges: [
          clocked(
            `p: assert property (t == 0 |-> $rose(free) == free && $fell(free) != free && $changed(free));
          q: assert property (t == 0 |-> $stable(t) && !$fell(t));`,
          ),
          "PASS",
        ],
        alike: [
          clocked("wire copy = free; assume property (!$rose(copy)); p: assert property (!$rose(free));"),
          "PASS",
        ],
        steady: [
          clocked("assume property ($stable(free)); p: assert property (t == 2 |-> free);"),
          "top.p@2",
        ],
      }),
  );

  tools(
    "sees what a package gives it, behind the module's own names",
    () => expect({ importing: [IMPORTING, "top.local_first@5"] }),
  );

  tools("warns of an antecedent that never matches, and of no other", async () => {
    const source = clocked(
      "never: assert property (t == 3 ##1 t == 3 |=> free); fine: assert property (t == 3 |=> t == 4);",
    );
    const { task } = await expect({ task: [{ source, options: "mode prove" }, "PASS"] });
    assert.deepEqual(task.properties.filter((one) => one.vacuous).map((one) => one.name), ["top.never"]);
  });

  tools("reaches a cover where it matches, and not by a vacuous success", async () => {
    const source = clocked(
      "run: cover property (t == 1 ##[1:$] t == 4); implied: cover property (t == 5 |=> free);",
    );
    const { task } = await resultsOf({ task: { source, options: "mode cover" } });
    assert.deepEqual(task.properties.map(({ name, step }) => `${name}@${step}`).sort(), [
      "top.implied@6",
      "top.run@4",
    ]);
  });

  tools("under multiclock counts the ticks of its own clock, and is disabled between them", () =>
    expect({
      ticks: [twoClocks("p: assert property (@(posedge slow) n == 0 |-> ##2 $past(n) != 1);"), "top.p@9<1"],
      block: [
        twoClocks("if (1) begin : g p: assert property (@(negedge slow) n == 1 |=> n == 1); end"),
        "top.g.p@7<3",
      ],
      pulsed: [
        twoClocks("p: assert property (@(posedge slow) disable iff (pulse) n == 0 |-> ##2 0);"),
        "PASS",
      ],
      global: [twoClocks("p: assert property (@($global_clock) pulse |=> pulse);"), "top.p@4<3"],
    }));

  tools("in mode live tells attempts that are served from one that waits for ever", async () => {
    const toggling = "reg x = 0; always @(posedge clk) x <= !x;";
    const results = await resultsOf({
      overlapping: live(
        `${toggling} p: assert property (s_eventually x ##1 !x); q: assert property (x |=> s_eventually x);`,
      ),
      late: live("p: assert property (t == 4 |-> s_eventually t == 3);"),
      fair: live(
        "assume property (t[0] |=> s_eventually free); if (1) p: assert property (s_eventually free);",
      ),
      unfair: live(
        "assume property (!t[0] |=> s_eventually free); if (1) p: assert property (s_eventually free);",
      ),
      negated: live("p: assert property (t == 2 |-> not (t != 0 until t == 1));"),
    });
    assert.deepEqual(Object.values(results).map(({ status }) => status), [
      "PASS",
      "FAIL",
      "PASS",
      "FAIL",
      "FAIL",
    ]);
  });

  itWith([], "means the same to the embedded Yosys, through either of its readers", () => {
    const script = "read_slang --threads 1 --top top -G P=2 top.sv\nprep -top top";
    const watched = `${
      counting("")
    }\nmodule watch(input clk, input [3:0] t); ${CLOCKED}${WINDOW} endmodule\nbind top watch w (.*);`;
    return expect({
      exact: [{ source: EXACT, options: "mode bmc\ndepth 17" }, "PASS"],
      ticks: [
        twoClocks("p: assert property (@(posedge slow) disable iff (s == 20) n == 0 |-> ##2 0);"),
        "top.p@9<1",
      ],
      block: [clocked(`if (1) begin : g ${WINDOW} end`), "top.g.p@6<3"],
      importing: [IMPORTING, "top.local_first@5"],
      slang: [{ source: EXACT, script, options: "mode bmc\ndepth 17" }, "PASS"],
      bound: [{ source: watched, script: script.replace("-G P=2", "") }, "top.w.p@6<3"],
    }, ["--toolchain", "embedded"]);
  });
});
