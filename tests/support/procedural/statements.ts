/** Random procedural statements. A scope's `targets` and `arrays` are what it may assign, each with its operator. */
import { condition, expression, fixedSelect, index, indexWithin, literal } from "./expressions.ts";

const indent = (lines) => lines.map((line) => `  ${line}`);

export function block(random, scope, depth, first = []) {
  const body = Array.from({ length: random.pick([1, 2, 2, 2, 3]) }, () => statement(random, scope, depth));
  return ["begin", ...indent([...first, ...body.flat()]), "end"];
}

function statement(random, scope, depth) {
  if (depth === 0 || random.chance(0.45)) return [simple(random, scope)];
  return random.pick([conditional, conditional, conditional, selection, loop])(random, scope, depth - 1);
}

function branch(random, scope, depth) {
  return random.chance(0.5) ? indent([simple(random, scope)]) : block(random, scope, depth);
}

function conditional(random, scope, depth) {
  const head = [`if (${condition(random, scope)})`, ...branch(random, scope, depth)];
  if (random.chance(0.5)) return head;
  return [...head, "else", ...(random.chance(0.3) ? conditional : branch)(random, scope, depth)];
}

function selection(random, scope, depth) {
  const keyword = random.pick(["case", "case", "casez", "casex"]);
  const digit = () => random.pick(keyword === "case" ? "01" : keyword === "casez" ? "01?z" : "01?x");
  const label = () =>
    random.chance(0.15)
      ? index(random, scope)
      : random.chance(0.3)
      ? literal(random, 2)
      : `2'b${digit()}${digit()}`;
  const labels = Array.from(
    { length: random.between(1, 3) },
    () => random.chance(0.2) ? `${label()}, ${label()}` : label(),
  );
  if (random.chance(0.5)) labels.splice(random.between(0, labels.length), 0, "default");
  const items = labels.flatMap((text) => [`${text}:`, ...branch(random, scope, depth)]);
  return [`${keyword} (${index(random, scope)})`, ...indent(items), "endcase"];
}

function loop(random, scope, depth) {
  const [name, ...spare] = scope.spareCounters;
  const limit = random.between(1, 3);
  // read_slang refuses `repeat`, and so does read_verilog in a function.
  const mayRepeat = !scope.slang && !scope.inFunction;
  if (name === undefined && !mayRepeat) return [simple(random, scope)];
  if (name === undefined || (random.chance(0.15) && mayRepeat)) {
    return [`repeat (${limit})`, ...branch(random, scope, 0)];
  }
  const inner = { ...scope, spareCounters: spare, counters: [{ name, limit }, ...scope.counters] };
  const head = random.chance(0.7)
    ? `${name} = 0; ${name} < ${limit}; ${name} = ${name} + 1`
    : `${name} = ${limit - 1}; ${name} >= 0; ${name} = ${name} - 1`;
  return [`for (${head})`, ...branch(random, inner, depth)];
}

function simple(random, scope) {
  const value = () => expression(random, scope, random.pick([0, 0, 1, 1, 2]));
  if (scope.tasks.length > 0 && random.chance(0.15)) {
    const { name, inputs, result } = random.pick(scope.tasks);
    return `${name}(${[...inputs.map(value), ...result ? [result.name] : []].join(", ")});`;
  }
  if (scope.arrays.length > 0 && random.chance(0.3)) {
    const memory = random.pick(scope.arrays);
    // In an array that becomes registers, an index beyond the last word is cut, which gets a warning.
    const address = random.chance(0.4) && !memory.registers
      ? index(random, scope)
      : indexWithin(random, scope, memory.first, memory.size);
    // Yosys misreads the one, which gets a warning, and read_slang refuses the other.
    const whole = memory.ascending || scope.slang;
    const select = random.chance(0.2) && !whole ? fixedSelect(random, memory) : "";
    return `${memory.name}[${address}]${select} ${memory.operator} ${
      select ? `$unsigned(${value()})` : value()
    };`;
  }
  const target = random.pick(scope.targets);
  return `${leftSide(random, scope, target)} ${target.operator} ${value()};`;
}

/** Yosys refuses a block that assigns a variable with `<=` both in a concatenation and at a variable index. */
function leftSide(random, scope, target) {
  const { name, width, low, operator } = target;
  if (random.chance(0.45)) return name;
  if (random.chance(0.5)) return name + fixedSelect(random, target);
  if (scope.concatenates) {
    const partner = scope.targets.find((other) => other !== target && other.operator === operator);
    return partner ? `{${name}${fixedSelect(random, target)}, ${partner.name}}` : name;
  }
  if (random.chance(0.5)) return `${name}[${indexWithin(random, scope, low, width)}]`;
  const span = random.pick(["", ` +: ${Math.min(width, 2)}`, ` -: ${Math.min(width, 2)}`]);
  return `${name}[${index(random, scope)}${span}]`;
}
