/** Random Verilog expressions that are never x: every read is in range, and no divisor is 0. */

const UNARY = ["~", "-", "!", "&", "|", "^", "~&", "~|", "~^"];
const BINARY = ["+", "-", "*", "&", "|", "^", "~^", "+", "-", "^", "&&", "||"];
const COMPARISONS = ["==", "!=", "<", "<=", ">", ">=", "===", "!=="];
const SHIFTS = ["<<", ">>", "<<<", ">>>"];

/** A variable of random width, sign and range. Its bits are numbered from `low`. */
export function variable(random, name, widest = 40) {
  const width = random.chance(0.04) ? random.between(1, widest) : random.between(1, Math.min(9, widest));
  const low = random.chance(0.2) ? random.between(1, 4) : 0;
  return { name, width, low, signed: random.chance(0.35), ascending: random.chance(0.12) };
}

export function typeOf({ width, low, signed, ascending }) {
  return `${signed ? "signed " : ""}[${range(low, low + width - 1, ascending)}]`;
}

export function range(low, high, ascending) {
  return ascending ? `${low}:${high}` : `${high}:${low}`;
}

export function literal(random, width = random.between(1, 9)) {
  return `${width}'${random.chance(0.3) ? "s" : ""}h${random.bits(width).toString(16)}`;
}

/** A constant bit-select or part-select. */
export function fixedSelect(random, { width, low, ascending }) {
  const first = random.between(low, low + width - 1);
  const last = random.between(first, low + width - 1);
  return random.pick([
    `[${first}]`,
    `[${range(first, last, ascending)}]`,
    `[${first} +: ${last - first + 1}]`,
    `[${last} -: ${last - first + 1}]`,
  ]);
}

/** A scope has `variables`, `memories`, `functions`, `constants`, and the `counters` of the loops around it. */
export function expression(random, scope, depth = 2) {
  if (depth === 0 || random.chance(0.2)) return operand(random, scope);
  const inner = () => expression(random, scope, depth - 1);
  const sized = () => expression(random, { ...scope, sized: true }, depth - 1);
  return random.pick([
    () => `(${random.pick(UNARY)}${inner()})`,
    () => `(${inner()} ${random.pick(BINARY)} ${inner()})`,
    () => `(${inner()} ${random.pick(BINARY)} ${inner()})`,
    () => `(${inner()} ${random.pick(BINARY)} ${inner()})`,
    () => `(${inner()} ${random.pick(COMPARISONS)} ${inner()})`,
    () => `(${shiftable(inner())} ${random.pick(SHIFTS)} {${index(random, scope)}})`,
    () => `(${inner()} ${random.pick(["/", "%"])} (${operand(random, scope)} | 2'sb01))`,
    () => `(${condition(random, scope)} ? ${inner()} : ${inner()})`,
    () => `{${sized()}, ${sized()}}`,
    () => `{${random.between(1, 3)}{${sized()}}}`,
    () => `${random.pick(["$signed", "$unsigned"])}(${inner()})`,
    () => call(random, scope, inner),
    () => word(random, scope),
    () => word(random, scope),
  ])();
}

/** Icarus 11 writes code that it cannot load for a continuous assignment that shifts a fixed word of a memory. */
function shiftable(text) {
  return /^m\d+\[\d+\]$/.test(text) ? `(${text} | ${text})` : text;
}

/** True about half of the time, so that both branches are taken. */
export function condition(random, scope) {
  const one = random.pick(scope.variables);
  return random.pick([
    () => `${one.name}[${one.low + random.between(0, one.width - 1)}]`,
    () => `(^${one.name})`,
    () => `(${one.name} ${random.pick(["<", "<=", ">", ">="])} ${operand(random, scope)})`,
    () => operand(random, scope),
  ])();
}

/** A small number that varies, and may be out of range or negative. */
export function index(random, scope) {
  const one = random.pick(scope.variables);
  if (one.width <= 4 && random.chance(0.7)) return one.name;
  return lowBits(one, random.between(1, 4));
}

/** Icarus 11 gives a select of all the bits of a signed variable a sign, against IEEE 1364's section 5.5.1. */
function lowBits({ name, low, width }, most) {
  return most < width ? `${name}[${low} +: ${most}]` : `{${name}}`;
}

/** An index from `low` to `low + count - 1`. */
export function indexWithin(random, scope, low, count) {
  const counter = scope.counters.find(({ limit }) => limit <= count);
  if (counter && random.chance(0.7)) return low ? `${counter.name} + ${low}` : counter.name;
  if (random.chance(0.3)) return String(low + random.between(0, count - 1));
  if (count === 1 || random.chance(0.2)) return `$unsigned(${index(random, scope)}) % ${count} + ${low}`;
  const bits = lowBits(random.pick(scope.variables), Math.floor(Math.log2(count)));
  return low ? `${bits} + ${low}` : bits;
}

function operand(random, scope) {
  const one = random.pick(scope.variables);
  if (random.chance(0.55)) return one.name;
  const span = random.between(1, one.width);
  return random.pick([
    () => literal(random),
    () => scope.sized ? literal(random) : String(random.between(0, 9)),
    () => random.pick([...scope.constants, ...scope.counters, one]).name,
    () => one.name + fixedSelect(random, one),
    () => `${one.name}[${indexWithin(random, scope, one.low, one.width)}]`,
    () => `${one.name}[${indexWithin(random, scope, one.low, one.width - span + 1)} +: ${span}]`,
  ])();
}

function call(random, scope, argument) {
  if (scope.functions.length === 0) return argument();
  const { name, inputs } = random.pick(scope.functions);
  return `${name}(${inputs.map(argument).join(", ")})`;
}

function word(random, scope) {
  if (scope.memories.length === 0) return operand(random, scope);
  const memory = random.pick(scope.memories);
  const select = random.chance(0.2) ? fixedSelect(random, memory) : "";
  // Yosys can misread a select from other words, which gets a warning.
  const plain = memory.low === 0 && !memory.ascending;
  return `${memory.name}[${indexWithin(random, scope, memory.first, memory.size)}]${plain ? select : ""}`;
}
