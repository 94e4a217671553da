/** Seeded random properties over the signals a, b and c. */
import { Matches } from "./matches.ts";
import { nodesOf } from "./text.ts";

/** Mulberry32. */
export function randomFrom(seed) {
  return (count) => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) % count;
  };
}

/** The simulator of the tests starts a register without an initial value at 0. */
const before = (trace, step, name) => trace[step]?.[name] ?? 0;

/** Before the first step an input is x, which equals nothing. An assumption has the solver's choice instead. */
const same = (trace, step, name) =>
  (step > 0 || trace[step].assumed) && trace[step][name] === before(trace, step - 1, name);

const BOOLEANS = [
  ...["a", "b", "c", "a", "b", "c"].flatMap((name) => [
    [name, (trace, step) => trace[step][name]],
    [`!${name}`, (trace, step) => !trace[step][name]],
  ]),
  ["1", () => true],
  ["1'b1", () => true],
  ["1'b0", () => false],
  ["a && b", (trace, step) => trace[step].a && trace[step].b],
  ["!b || c", (trace, step) => !trace[step].b || trace[step].c],
  ["{a, c} != 2'b10", (trace, step) => !(trace[step].a && !trace[step].c)],
  ["$past(a)", (trace, step) => before(trace, step - 1, "a")],
  ["$past(c, 2)", (trace, step) => before(trace, step - 2, "c")],
  ["$rose(b)", (trace, step) => trace[step].b && !before(trace, step - 1, "b")],
  ["$fell({b, a})", (trace, step) => !trace[step].a && trace[step - 1]?.a !== 0],
  [
    "$stable({a, b})",
    (trace, step) => ["a", "b"].every((name) => same(trace, step, name)),
  ],
  ["$changed(c)", (trace, step) => !same(trace, step, "c")],
].map(([text, test]) => ({ op: "boolean", text, test }));

const TESTS = [
  ["v == {a, b}", (trace, step, v) => v === 2 * trace[step].a + trace[step].b],
  ["v[0] != c", (trace, step, v) => (v & 1) !== trace[step].c],
  ["v < 3", (_trace, _step, v) => v < 3],
  ["!v[1]", (_trace, _step, v) => v < 2],
].map(([text, test]) => ({ op: "boolean", text, test }));

const ASSIGNMENTS = [
  ["v = {b, c}", (trace, step) => 2 * trace[step].b + trace[step].c],
  ["v++", (_trace, _step, v) => v + 1],
  ["v -= a", (trace, step, v) => v - trace[step].a],
  ["v = {v[0], c}, $display(v)", (trace, step, v) => 2 * v + trace[step].c],
  ["v = 1, v <<= b", (trace, step) => 1 << trace[step].b],
].map(([text, value]) => ({ op: "assign", text, value }));

const FIRST_VALUES = [["0", () => 0], ["{c, a}", (trace, step) => 2 * trace[step].c + trace[step].a]]
  .map(([text, value]) => ({ op: "declared", text, value }));

const pick = (random, list) => list[random(list.length)];

function range(random, ends = false) {
  const min = random(3);
  return { min, max: [min, min, min + 1, min + 2, Infinity][random(ends ? 4 : 5)] };
}

/**
 * The `context` says what may stand here: whether `v` may be read and assigned, whether `.triggered` may be used,
 * which `clock` is in force if there are two, and whether it may change.
 */
function boolean(random, context) {
  const { clock, reads, triggered } = context;
  if (reads && random(3) === 0) return { ...pick(random, TESTS), clock };
  if (!triggered || random(12) > 0) {
    return { ...pick(random, BOOLEANS.filter(({ text }) => !clock || !text.includes("$"))), clock };
  }
  const [ends, label] = [sequence(random, 1 + random(2), { triggered: random(4) === 0 }), `s${random(1e9)}`];
  const known = new WeakMap();
  const test = (trace, step) => {
    if (!known.has(trace[step])) known.set(trace[step], endsAt(ends, trace, step));
    return known.get(trace[step]);
  };
  return { op: "boolean", text: `${label}.triggered`, label, ends, test };
}

function endsAt(sequence, trace, step) {
  const matches = new Matches(trace);
  return trace.slice(0, step + 1).some((_, start) =>
    (matches.lengths(sequence, step + 1, false, start) >>> (step + 1 - start)) & 1
  );
}

/** What `make` gives, half of the time on the other clock if the clock may change. */
function perhapsReclocked(random, context, make) {
  if (!context.changes || random(2)) return make(context);
  const clock = context.clock === "clk" ? "other" : "clk";
  return { op: "clocked", clock, body: make({ ...context, clock }) };
}

function sequence(random, depth, context) {
  const { clock, assigns } = context;
  if (assigns && random(4) === 0) {
    return { ...pick(random, ASSIGNMENTS), body: sequence(random, depth >> 1, context) };
  }
  const part = (changes) => sequence(random, depth - 1, { ...context, changes: false, ...changes });
  const choice = depth === 0 ? 0 : random(18);
  if (choice < 3) return boolean(random, context);
  if (choice < 7 && context.changes && random(2)) {
    const [right, delay] = [perhapsReclocked(random, context, part), random(2)];
    return { op: "##", left: part(context), right, min: delay, max: delay, clock };
  }
  if (choice < 7) return { op: "##", left: part(), right: part(), ...range(random), clock };
  if (choice < 8) return { op: "##", right: part(), ...range(random), clock };
  if (choice < 10) return { op: "*", body: part(), ...range(random) };
  if (choice < 12) {
    return { op: choice === 10 ? "->" : "=", body: boolean(random, context), ...range(random), clock };
  }
  if (choice < 13) {
    return { op: "first_match", body: part(random(2) ? { reads: false } : { assigns: false }) };
  }
  if (choice < 14) {
    return { op: "throughout", left: boolean(random, context), right: part({ assigns: false }), clock };
  }
  const op = ["and", "or", "intersect", "within"][choice - 14];
  if (op === "or") return { op, left: part(), right: part() };
  // One side may not use what the other assigns.
  const [alone, shared] = [{ reads: false, assigns: false }, { assigns: false }];
  const [left, right] = pick(random, [[{}, alone], [alone, {}], [shared, shared]]);
  return { op, left: part(left), right: part(right), leftAssigns: right === alone, clock };
}

/** A chain of wide windows, in which many threads of one attempt are alive at once. */
function windows(random, count, context) {
  const min = random(3);
  const last = {
    op: "##",
    right: sequence(random, 0, context),
    min,
    max: min + 1 + random(4),
    clock: context.clock,
  };
  return count > 1 ? { ...last, left: windows(random, count - 1, context) } : last;
}

const OPERATORS = (
  "weak weak weak weak weak strong strong |-> |-> |-> |-> |=> |=> |=> #-# #=# not not if case both either either " +
  "implies iff nexttime s_nexttime always always s_always eventually s_eventually s_eventually until s_until " +
  "until_with s_until_with accept_on reject_on sync_accept_on sync_reject_on"
).split(" ");

function property(random, depth, context) {
  const { clock, assigns, longest } = context;
  const part = (inner = context) => property(random, depth - 1, inner);
  const op = depth === 0 ? OPERATORS[random(6)] : pick(random, OPERATORS);
  if (op === "weak" || op === "strong") {
    const body = longest < 3 || random(5)
      ? sequence(random, random(longest + 1), context)
      : windows(random, 2 + random(2), context);
    // Two bare sequences under `and` would make one sequence, whose sides share `v`.
    return { op, body, bare: op === "weak" && !assigns && !clock && random(5) > 0 };
  }
  if (/^[|#]/.test(op)) {
    const [left, right] = [
      sequence(random, random(longest), context),
      perhapsReclocked(random, context, part),
    ];
    return { op, left, right, nextClock: right.op === "clocked" ? right.clock : clock };
  }
  if (op === "not") return { op, body: part() };
  if (op === "if") {
    const [condition, left, right] = [boolean(random, context), part(), random(2) ? part() : undefined];
    return {
      op,
      condition,
      left,
      right,
      clock,
      branch: (...letter) => condition.test(...letter) ? left : right,
    };
  }
  if (op === "case") {
    const [left, right, body] = [part(), part(), random(2) ? part() : undefined];
    return {
      op,
      left,
      right,
      body,
      clock,
      branch: (trace, step) => [left, right, body, left][2 * trace[step].a + trace[step].b],
    };
  }
  if (/nexttime/.test(op)) {
    const min = random(3);
    return { op, min, max: min, body: perhapsReclocked(random, context, part), clock };
  }
  if (/always|eventually/.test(op)) {
    const ends = op === "s_always" || op === "eventually";
    return {
      op,
      ...(ends || random(2) ? range(random, ends) : { min: 0, max: Infinity }),
      body: part(),
      clock,
    };
  }
  if (/_on$/.test(op)) {
    return { op, condition: boolean(random, { ...context, reads: false }), body: part(), clock };
  }
  return { op, left: part(), right: part(), clock };
}

/** An upper bound on the steps that a match under way needs to finish. */
function reach({ op, left, right, body, min }) {
  if (op === "boolean") return 1;
  const [first, second] = [left ?? body, right].map((part) => part ? reach(part) : 0);
  if (op === "*" || op === "->" || op === "=") return first * Math.max(min, 1);
  if (op === "##") return first + Math.max(min, 1) + second;
  return op === "or" ? Math.max(first, second) : first + second;
}

/**
 * The standard forbids a sequence that cannot match. It forbids one that matches the empty word as a property,
 * before a match item, and next to a change of the clock.
 */
function legal(node) {
  const lengths = (part) => reach(part) > 16 ? 0 : new Matches([]).lengths(part, 0, true, 0);
  const neverEmpty = (part) => lengths(part) > 0 && lengths(part) % 2 === 0;
  if (["weak", "strong", "assign"].includes(node.op)) return neverEmpty(node.body);
  if (node.op === "##" && node.right.op === "clocked") return neverEmpty(node.left) && neverEmpty(node.right);
  if (/^(?:\||#[-=])/.test(node.op)) {
    return node.nextClock ? neverEmpty(node.left) : lengths(node.left) > Number(node.op[1] === "-");
  }
  return !node.ends || lengths(node.ends) > 1;
}

/** With two clocks, or an abort between the ticks of one, a checker looks at every step of the global clock. */
const looksAtSteps = ({ op }) => /^(?:clocked|accept_on|reject_on)$/.test(op);

/** A property for lassos has short sequences, and no `.triggered`, which looks back without a limit. */
export function randomProperty(random, { locals, clocks, lasso }) {
  const clock = clocks ? "clk" : undefined;
  const context = {
    reads: locals,
    assigns: locals,
    clock,
    changes: clocks,
    triggered: !clocks && !lasso,
    longest: lasso || clocks ? 2 : 3,
  };
  for (;;) {
    const body = property(random, 1 + random(3), context);
    const nodes = nodesOf(body);
    if (!nodes.every(legal) || (clocks && !nodes.some(looksAtSteps))) continue;
    return locals ? { ...pick(random, FIRST_VALUES), body, clock } : body;
  }
}
