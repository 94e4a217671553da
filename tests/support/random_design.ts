/** Random sequential designs that are small enough to search exhaustively, and that search. */
import { seeded } from "./seeded.ts";

export const DEPTH = 6;
const REGISTERS = ["r0", "r1", "r2"];

/** Expressions are two bits wide. Each is Verilog text and a function of the signals' values. */
function word(random, names, depth) {
  if (depth === 0 || random.chance(0.2)) {
    const [name, constant] = [random.pick(names), random.between(0, 3)];
    return random.chance(0.8)
      ? { text: name, of: (v) => v[name] }
      : { text: `2'd${constant}`, of: () => constant };
  }
  const [a, b] = [word(random, names, depth - 1), word(random, names, depth - 1)];
  if (random.chance(0.25)) {
    const test = condition(random, names, depth - 1);
    return { text: `(${test.text} ? ${a.text} : ${b.text})`, of: (v) => test.of(v) ? a.of(v) : b.of(v) };
  }
  const [sign, apply] = random.pick([
    ["+", (x, y) => x + y],
    ["+", (x, y) => x + y],
    ["-", (x, y) => x - y],
    ["&", (x, y) => x & y],
    ["|", (x, y) => x | y],
    ["^", (x, y) => x ^ y],
    ["*", (x, y) => x * y],
    [">>", (x, y) => x >> y],
  ]);
  return { text: `(${a.text} ${sign} ${b.text})`, of: (v) => apply(a.of(v), b.of(v)) & 3 };
}

function condition(random, names, depth) {
  const [a, b] = [word(random, names, depth), word(random, names, 0)];
  const [sign, apply] = random.pick([["==", (x, y) => x === y], ["!=", (x, y) => x !== y], [
    "<",
    (x, y) => x < y,
  ]]);
  return { text: `(${a.text} ${sign} ${b.text})`, of: (v) => apply(a.of(v), b.of(v)) };
}

/** True in few states, so that it is reached late or never. */
function rare(random, names) {
  const pinned = names.filter(() => random.chance(0.75)).map((name) => [name, random.between(0, 3)]);
  const text = `(${["1'b1", ...pinned.map(([name, value]) => `${name} == 2'd${value}`)].join(" && ")})`;
  return { text, of: (v) => pinned.every(([name, value]) => v[name] === value) };
}

export function randomDesign(seed) {
  const random = seeded(seed);
  const memory = random.chance(0.3);
  const visible = [...REGISTERS, ...(memory ? ["read"] : [])];
  const names = [...visible, "in"];
  const registers = REGISTERS.map((name, i) => ({
    name,
    initial: random.chance(0.88) ? random.between(0, 3) : undefined,
    // A chain, so that the input takes several steps to reach the last register.
    next: word(random, i === 0 ? names : [name, REGISTERS[i - 1], REGISTERS[i - 1]], 2),
  }));
  const write = {
    when: condition(random, names, 0),
    data: word(random, names, 1),
    start: random.chance(0.5) ? 1 : undefined,
  };
  const assumption = random.chance(0.5)
    ? rare(random, random.chance(0.8) ? ["in", "r0"] : ["r1", "r2"])
    : undefined;
  const [bad, covers] = [0, 1].map(() => [rare(random, visible), rare(random, names)]);
  const [request, grant, fair] = [
    rare(random, ["r1"]),
    condition(random, visible, 0),
    condition(random, ["in", "r0"], 0),
  ];
  const verilog = [
    "module top(input clk, input [1:0] in);",
    ...registers.map(({ name, initial }) =>
      `reg [1:0] ${name}${initial === undefined ? "" : ` = ${initial}`};`
    ),
    ...memory
      ? [
        "(* nomem2reg *) reg [1:0] store [0:1];",
        `initial begin store[0] = 0; ${write.start ? "store[1] = 1;" : ""} end`,
        "wire [1:0] read = store[r1[0]];",
        `always @(posedge clk) if (${write.when.text}) store[r0[0]] <= ${write.data.text};`,
      ]
      : [],
    ...registers.map(({ name, next }) => `always @(posedge clk) ${name} <= ${next.text};`),
    "always @* begin",
    assumption ? `assumed: assume (!${assumption.text});` : "",
    "`ifdef LIVE",
    `if (${request.text}) granted: assert property (s_eventually ${grant.text});`,
    `fairly: assume property (s_eventually ${fair.text});`,
    "`else",
    ...bad.map(({ text }, i) => `safe${i}: assert (!${text});`),
    ...covers.map(({ text }, i) => `seen${i}: cover (${text});`),
    "`endif",
    "end",
    "endmodule",
  ].join("\n");

  const stateNames = [...REGISTERS, ...(memory ? ["m0", "m1"] : [])];
  const starts = [...registers.map(({ initial }) => initial), ...(memory ? [0, write.start] : [])]
    .reduce(
      (states, initial, i) =>
        states.flatMap((s) => (initial === undefined ? [0, 1, 2, 3] : [initial]).map((x) => s | x << 2 * i)),
      [0],
    );
  /** Each input that the assumption allows in a state: the signals' values, and the next state. */
  function moves(state) {
    return [0, 1, 2, 3].flatMap((input) => {
      const v = { in: input, ...Object.fromEntries(stateNames.map((name, i) => [name, state >> 2 * i & 3])) };
      v.read = v[`m${v.r1 & 1}`];
      const next = { ...v, ...Object.fromEntries(registers.map(({ name, next }) => [name, next.of(v)])) };
      if (memory && write.when.of(v)) next[`m${v.r0 & 1}`] = write.data.of(v);
      return assumption?.of(v)
        ? []
        : [{ v, next: stateNames.reduce((s, name, i) => s | next[name] << 2 * i, 0) }];
    });
  }
  return {
    verilog,
    truth: {
      ...searchSafety(starts, moves, bad, covers),
      starves: starves(starts, moves, request, grant, fair),
    },
  };
}

/** The first step in which any assertion fails, each one fails, each cover is reached, and no run is left. */
function searchSafety(starts, moves, bad, covers) {
  const truth = {
    fails: undefined,
    broken: bad.map(() => undefined),
    reached: covers.map(() => undefined),
    conflict: undefined,
  };
  const seen = new Set();
  for (let step = 0, states = starts; step < DEPTH || states.some((state) => !seen.has(state)); step++) {
    for (const state of states) seen.add(state);
    const possible = states.flatMap(moves);
    if (possible.length === 0) truth.conflict ??= step;
    if (possible.some(({ v }) => bad.some(({ of }) => of(v)))) truth.fails ??= step;
    for (const [i, { of }] of bad.entries()) {
      if (possible.some(({ v }) => of(v))) truth.broken[i] ??= step;
    }
    for (const [i, { of }] of covers.entries()) {
      if (possible.some(({ v }) => of(v))) truth.reached[i] ??= step;
    }
    states = [...new Set(possible.map(({ next }) => next))];
  }
  return truth;
}

/** Whether some endless run has a request, no grant from then on, and fair steps for ever. */
function starves(starts, moves, request, grant, fair) {
  const closure = (from, allowed) => {
    const found = new Set(from);
    for (const state of found) for (const move of moves(state)) if (allowed(move.v)) found.add(move.next);
    return [...found];
  };
  const waiting = (v) => !grant.of(v);
  const requested = closure(starts, () => true).flatMap(moves).filter(({ v }) => request.of(v) && waiting(v));
  return closure(requested.map(({ next }) => next), waiting).some((state) =>
    moves(state).some(({ v, next }) => waiting(v) && fair.of(v) && closure([next], waiting).includes(state))
  );
}

/** A task file with a task for each of `runs`, which are a mode and an engine line. */
export function taskFileFor({ verilog }, runs) {
  const each = (line) => runs.map((run, i) => `t${i}: ${line(...run)}`).join("\n");
  return `[tasks]\n${runs.map(([mode], i) => `t${i} ${mode}`).join("\n")}\nunused live\n${
    runs.map((_, i) => `t${i}`).join(" ")
  } : default
[options]\n${each((mode) => `mode ${mode}`)}\n~live: depth ${DEPTH}
[engines]\n${each((_, engine) => engine)}
[script]\nlive: read -define LIVE\nread -formal top.sv\nprep -top top
[file top.sv]\n${verilog.replace(/^/gm, " ")}\n`;
}

/** How a task's result differs from the exhaustive search; nothing if it agrees. */
export function disagreement({ truth: { fails, reached, conflict, starves } }, [mode, engine], result) {
  const within = (step) => step < DEPTH ? step : undefined;
  const steps = result.properties.map(({ step }) => step);
  // The script's own `prep` merges covers that it finds to be the same, so a missing one has its twin's step.
  const coverStep = (_, i) => steps[steps.length === 1 ? 0 : i];
  const actual = {
    status: result.status,
    step: mode === "cover" && steps.length > 0
      ? reached.map(coverStep)
      : steps.find((step) => step !== undefined),
  };
  const inductive = mode === "prove" && /smtbmc|ind/.test(engine);
  const failure = mode === "bmc" || inductive ? within(fails) : fails;
  let expected = { status: failure === undefined ? "PASS" : "FAIL", step: failure };
  if (mode === "cover") {
    expected = { status: reached.every((step) => step < DEPTH) ? "PASS" : "FAIL", step: reached.map(within) };
  } else if (mode === "live") expected = { status: starves ? "FAIL" : "PASS", step: actual.step };
  else if (failure === undefined && conflict < DEPTH && engine.startsWith("smtbmc")) {
    expected.status = "ERROR";
  } else if (inductive && failure === undefined && (fails !== undefined || actual.status === "UNKNOWN")) {
    expected.status = "UNKNOWN";
  }
  const warned = result.warnings.some(({ code }) => code === "assumptions-conflict");
  if (actual.status === "PASS" && /bmc|prove/.test(mode) && warned !== conflict < DEPTH) {
    return `conflict in step ${conflict}, warned: ${warned}`;
  }
  if (JSON.stringify(actual) === JSON.stringify(expected)) return undefined;
  return `${mode} with ${engine}: expected ${JSON.stringify(expected)}, got ${JSON.stringify(actual)} ${
    result.error ?? ""
  }`;
}

/** The assertions that a result calls proved, or clear up to some step, although exhaustive search breaks them. */
export function wronglySafe({ truth: { broken } }, { properties }) {
  return properties.filter(({ name, method, checked }) => {
    const step = broken[/safe(\d)$/.exec(name)?.[1]];
    return step !== undefined && (method !== undefined || step <= checked?.to);
  }).map(({ name }) => name);
}

/** Every mode with every engine that serves it, given the SMT solvers to use. */
export function runsWith(solvers) {
  const smt = solvers.map((solver) => `smtbmc ${solver}`);
  return [
    ...["abc bmc3", ...smt].flatMap((engine) => [["bmc", engine], ["cover", engine]]),
    ...["abc pdr", "abc ind", "auto", ...smt].map((engine) => ["prove", engine]),
    ["live", "abc pdr"],
  ];
}
