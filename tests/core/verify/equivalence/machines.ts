/** Small random state machines, each as a table and as Verilog, and an exhaustive comparison of two of them. */

const STATES = 8;
const INPUTS = 4;
const table = (entry) => Array.from({ length: STATES * INPUTS }, (_, at) => entry(at));
const IDENTITY = Array.from({ length: STATES }, (_, state) => state);

/** Gold, and a gate that may be renamed, split, recoded or faulty. State 0 is the initial and the reset state. */
export function randomPair(random) {
  const used = random.between(3, STATES);
  const gold = {
    next: table(() => random.between(0, used - 1)),
    shows: table(() => random.pick(["0", "0", "1", "1", "z", "x"])),
    codes: IDENTITY,
    start: random.pick(["initial", "free", "free"]),
    reset: random.pick(["none", "synchronous", "synchronous", "asynchronous"]),
    naming: "bus",
  };
  const recoded = random.chance(0.35) && (gold.start === "initial" || gold.reset !== "none");
  const gate = {
    ...gold,
    shows: gold.shows.map((value) => value === "x" ? random.pick(["0", "1", "z"]) : value),
    codes: recoded
      ? IDENTITY.map((state) => [random.bits(16), state]).sort(([a], [b]) => Number(a - b)).map(([, code]) =>
        code
      )
      : IDENTITY,
    naming: random.pick(["bus", "split", "other"]),
  };
  const at = random.between(0, STATES * INPUTS - 1);
  const fault = random.pick(["none", "none", "next", "shows", "reset"]);
  if (fault === "next") {
    gate.next = gate.next.with(at, (gate.next[at] + random.between(1, STATES - 1)) % STATES);
  }
  if (fault === "shows") gate.shows = gate.shows.with(at, { 0: "z", 1: "0", z: "1" }[gate.shows[at]]);
  if (fault === "reset" && gold.reset === "asynchronous") gate.reset = "synchronous";
  return { gold, gate };
}

export function verilogOf(name, { next, shows, codes, start, reset, naming }) {
  const bits = {
    bus: ["r[6]", "r[5]", "r[4]"],
    split: ["\\r[6] ", "\\r[5] ", "\\r[4] "],
    other: ["c", "b", "a"],
  }[naming];
  const state = `{${bits.join(", ")}}`;
  const choose = (entry) =>
    table((at) =>
      `{${state}, in} == ${codes[Math.floor(at / INPUTS)] * INPUTS + at % INPUTS} ? ${entry(at)} : `
    ).join("");
  return `module ${name}(input clk, input rst, input [1:0] in, output y);
  reg ${naming === "bus" ? "[6:4] r" : bits.join(", ")};
  ${start === "initial" ? `initial ${state} = ${codes[0]};` : ""}
  always @(posedge clk${reset === "asynchronous" ? " or posedge rst" : ""})
    ${reset === "none" ? "" : `if (rst) ${state} <= ${codes[0]}; else`} ${state} <= ${
    choose((at) => `3'd${codes[next[at]]}`)
  }3'bx;
  assign y = ${choose((at) => `1'b${shows[at]}`)}1'bx;
endmodule\n`;
}

/** The pairs of states that runs reach from these, or nothing if an output differs on the way. */
export function explore(gold, gate, starts) {
  const pulses = [gold, gate].some(({ reset }) => reset === "asynchronous");
  const reached = new Map(starts.map((states) => [`first ${states}`, states]));
  for (const [key, states] of reached) {
    for (let input = 0; input < 2 * INPUTS; input++) {
      const isReset = input >= INPUTS;
      const sides = [gold, gate].map((machine, side) => {
        const state = isReset && machine.reset === "asynchronous" ? 0 : states[side];
        const at = state * INPUTS + input % INPUTS;
        return {
          state,
          shows: machine.shows[at],
          next: isReset && machine.reset !== "none" ? 0 : machine.next[at],
        };
      });
      if (sides[0].shows !== "x" && sides[0].shows !== sides[1].shows) return undefined;
      for (const after of pulses && !key.startsWith("first") ? ["next", "state"] : ["next"]) {
        const pair = sides.map((side) => side[after]);
        reached.set(String(pair), pair);
      }
    }
  }
  return [...reached.values()];
}

/** The statuses that the manual allows for a pair. */
export function rightStatuses({ gold, gate }) {
  const afterReset = explore(gold, gate, [[0, 0]]);
  if (gold.start === "initial") return [afterReset ? "PASS" : "FAIL"];
  const byName = explore(gold, gate, IDENTITY.map((state) => [gate.codes[state], state]));
  if (gold.reset === "none") return [gate.naming === "other" ? "UNKNOWN" : byName ? "PASS" : "FAIL"];
  if (!afterReset) return ["FAIL"];
  if (gate.naming === "other" || byName) return ["PASS"];
  // What is left differs only if the registers start as namesakes, which a recoded register must not.
  if (afterReset.every(([own, other]) => own === gate.codes[other])) return ["FAIL"];
  return afterReset.every(([own, other]) => own === other) ? ["PASS"] : ["PASS", "FAIL"];
}
