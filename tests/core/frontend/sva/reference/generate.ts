/** Seeded random properties over the signals a, b and c, and their text with as few brackets as will do. */
import { Semantics } from "./semantics.ts";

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

function range(random) {
  const min = random(3);
  return { min, max: [min, min, min + 1, min + 2, Infinity][random(5)] };
}

function sequence(random, depth) {
  const boolean = () => BOOLEANS[random(BOOLEANS.length)];
  const part = () => sequence(random, depth - 1);
  const choice = depth === 0 ? 0 : random(18);
  if (choice < 3) return boolean();
  if (choice < 7) return { op: "##", left: part(), right: part(), ...range(random) };
  if (choice < 8) return { op: "##", right: part(), ...range(random) };
  if (choice < 10) return { op: "*", body: part(), ...range(random) };
  if (choice < 12) return { op: choice === 10 ? "->" : "=", body: boolean(), ...range(random) };
  if (choice < 13) return { op: "first_match", body: part() };
  if (choice < 14) return { op: "throughout", left: boolean(), right: part() };
  return { op: ["and", "or", "intersect", "within"][choice - 14], left: part(), right: part() };
}

/** A chain of wide windows, in which many threads of one attempt are alive at once. */
function windows(random, count) {
  const right = sequence(random, 0);
  const min = random(3);
  const range = { min, max: min + 1 + random(4) };
  if (count > 1) return { op: "##", left: windows(random, count - 1), right, ...range };
  return { op: "##", right, ...range };
}

function property(random, depth) {
  const part = () => property(random, depth - 1);
  const choice = depth === 0 ? 0 : random(13);
  if (choice < 3) {
    return { op: "weak", body: random(5) ? sequence(random, 1 + random(3)) : windows(random, 2 + random(2)) };
  }
  if (choice < 7) return { op: choice < 5 ? "|->" : "|=>", left: sequence(random, random(3)), right: part() };
  if (choice < 8) return { op: "not", body: part() };
  if (choice < 9) {
    return { op: "if", body: sequence(random, 0), left: part(), right: random(2) ? part() : undefined };
  }
  if (choice < 10 && random(2)) return { op: "s_eventually", body: part() };
  return { op: ["until", "until", "both", "either"][choice - 9], left: part(), right: part() };
}

/** An upper bound on the steps that a match under way needs to finish. */
function reach({ op, left, right, body, min }) {
  if (op === "boolean") return 1;
  const [first, second] = [left ?? body, right].map((part) => part ? reach(part) : 0);
  if (op === "*" || op === "->" || op === "=") return first * Math.max(min, 1);
  return op === "##"
    ? first + Math.max(min, 1) + second
    : op === "or"
    ? Math.max(first, second)
    : first + second;
}

/** The standard forbids a sequence that cannot match, and as a property one that matches the empty word. */
function legal(node) {
  const lengths = (part) => reach(part) > 16 ? 0 : new Semantics([]).lengths(part, 0, true, 0);
  if (node.op === "weak") return lengths(node.body) > 0 && lengths(node.body) % 2 === 0;
  if (node.op === "|->" || node.op === "|=>") {
    return lengths(node.left) > (node.op === "|->" ? 1 : 0) && legal(node.right);
  }
  return [node.left, node.right, node.op === "if" ? undefined : node.body].every((part) =>
    !part || legal(part)
  );
}

export function randomProperty(random) {
  for (;;) {
    const candidate = property(random, 1 + random(3));
    if (legal(candidate)) return candidate;
  }
}

const LEVELS = {
  "|->": 1,
  "|=>": 1,
  until: 2,
  either: 3,
  or: 3,
  both: 4,
  and: 4,
  intersect: 6,
  within: 7,
  throughout: 8,
};

function rangeText({ min, max }) {
  return min === max ? `${min}` : `${min}:${max === Infinity ? "$" : max}`;
}

/** The text of a tree, in brackets if it binds less tightly than `least`. */
export function textOf(node, least = 0) {
  const { op, left, right, body, min, max } = node;
  const wrap = (level, text) => level < least ? `(${text})` : text;
  const open = max === Infinity && min < 2 ? "*+"[min] : undefined;
  switch (op) {
    case "boolean":
      return node.text;
    case "weak":
      return textOf(body, least);
    case "##": {
      const delay = min === max ? `##${min}` : `##[${open ?? rangeText(node)}]`;
      return wrap(9, `${left ? `${textOf(left, 9)} ` : ""}${delay} ${textOf(right, 10)}`);
    }
    case "*":
    case "->":
    case "=":
      return wrap(10, `${textOf(body, 11)} [${op === "*" && open ? open : op + rangeText(node)}]`);
    case "first_match":
      return wrap(10, `first_match(${textOf(body)})`);
    case "not":
      return wrap(5, `not ${textOf(body, 5)}`);
    case "s_eventually":
      return wrap(0, `s_eventually ${textOf(body)}`);
    case "if":
      return wrap(0, `if (${body.text}) ${textOf(left, 1)}${right ? ` else ${textOf(right)}` : ""}`);
  }
  const level = LEVELS[op];
  const toRight = [1, 2, 8].includes(level);
  const word = { both: "and", either: "or" }[op] ?? op;
  return wrap(
    level,
    `${textOf(left, level + Number(toRight))} ${word} ${textOf(right, level + Number(!toRight))}`,
  );
}
