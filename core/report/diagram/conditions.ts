/** Turns the select signal of a multiplexer back into a condition that a designer can read. */
import { type Bit, type Cell, driversOf, type Module, namer } from "./netlist.ts";

/** A Boolean if the state alone decides the condition, and otherwise the text of an expression. */
export type Condition = boolean | string;

const OPERATORS: Readonly<Record<string, string>> = {
  $eq: "==",
  $ne: "!=",
  $lt: "<",
  $le: "<=",
  $gt: ">",
  $ge: ">=",
  $add: "+",
  $sub: "-",
  $mul: "*",
  $and: "&",
  $or: "|",
  $xor: "^",
};
const COMPARISONS: Readonly<Record<string, (a: bigint, b: bigint) => boolean>> = {
  $eq: (a, b) => a === b,
  $ne: (a, b) => a !== b,
  $lt: (a, b) => a < b,
  $le: (a, b) => a <= b,
  $gt: (a, b) => a > b,
  $ge: (a, b) => a >= b,
};
const DEEPEST = 8;

export function not(condition: Condition): Condition {
  if (typeof condition === "boolean") return !condition;
  if (outermost(condition) === "!") return condition.slice(2, -1);
  if (/^![^\s(]+$/.test(condition)) return condition.slice(1);
  if (/^\S+ [=!]= \S+$/.test(condition)) {
    return condition.replace(/ [=!]= /, (is) => is === " == " ? " != " : " == ");
  }
  return `!${grouped(condition)}`;
}

export function every(conditions: readonly Condition[]): Condition {
  const open = [...new Set(conditions.filter((condition) => typeof condition === "string"))];
  if (conditions.includes(false) || open.some((condition) => open.includes(String(not(condition))))) {
    return false;
  }
  if (open.length <= 1) return open[0] ?? true;
  return open.map((condition) => outermost(condition).includes("||") ? grouped(condition) : condition).join(
    " && ",
  );
}

export function some(conditions: readonly Condition[]): Condition {
  const open = [...new Set(conditions.filter((condition) => typeof condition === "string"))];
  return conditions.includes(true) || (open.length > 0 && open.join(" || "));
}

/** `select ? yes : no` */
export function either(select: Condition, yes: Condition, no: Condition): Condition {
  if (yes === no) return yes;
  if (yes === true) return some([select, no]);
  if (no === true) return some([not(select), yes]);
  if (typeof yes === "string" && typeof no === "string") {
    for (const [operator, join] of [[" || ", some], [" && ", every]] as const) {
      const [left, right] = [terms(yes, operator), terms(no, operator)];
      const common = left.filter((term) => right.includes(term));
      const rest = (all: string[]) => join(all.filter((term) => !common.includes(term)));
      if (common.length > 0) return join([...common, either(select, rest(left), rest(right))]);
    }
  }
  return some([every([select, yes]), every([not(select), no])]);
}

/** The operands of an expression's outermost operator, if it is this one. */
function terms(expression: string, operator: " || " | " && "): string[] {
  if (operator === " && " && outermost(expression).includes("||")) return [expression];
  const found: string[] = [];
  for (const piece of expression.split(operator)) {
    const last = found.at(-1) ?? "";
    if (last.split("(").length === last.split(")").length) found.push(piece);
    else found[found.length - 1] += operator + piece;
  }
  return found;
}

function grouped(expression: string): string {
  return outermost(expression).includes(" ") ? `(${expression})` : expression;
}

/** An expression without what stands in parentheses. */
function outermost(expression: string): string {
  let depth = 0;
  return expression.replace(/[()]|[^()]+/g, (part) => {
    depth += part === "(" ? 1 : part === ")" ? -1 : 0;
    return depth === 0 && part !== ")" ? part : "";
  });
}

/** Makes readers of conditions for a module, each for one value of the state's bits. */
export function conditionReader(
  module: Module,
): (known: ReadonlyMap<Bit, boolean>) => (bit: Bit) => Condition {
  const [drivers, nameOf] = [driversOf(module), namer(module)];
  return (known) => {
    const level = (bit: Bit) => bit === "0" || bit === "1" ? bit === "1" : known.get(bit);
    const value = (bits: readonly Bit[], signed = false) => {
      if (bits.some((bit) => level(bit) === undefined)) return undefined;
      const number = bits.reduceRight((sum: bigint, bit) => 2n * sum + BigInt(level(bit)!), 0n);
      return signed ? BigInt.asIntN(bits.length, number) : number;
    };

    const word = (padded: readonly Bit[], depth: number, signed = false): string => {
      const bits = padded.slice(0, padded.findLastIndex((bit) => bit !== "0") + 1);
      const text = value(padded, signed)?.toString() ?? nameOf(bits);
      const { type, connections: { A, B, Y } } = drivers.get(bits[0]) ??
        { type: "", connections: {} } as Cell;
      if (text !== undefined) return text;
      if (!OPERATORS[type] || depth > DEEPEST || Y[0] !== bits[0]) return "…";
      return `(${word(A, depth + 1)} ${OPERATORS[type]} ${word(B, depth + 1)})`;
    };

    const anyOf = (bits: readonly Bit[], depth: number): Condition => {
      const name = bits.length > 1 && value(bits) === undefined ? nameOf(bits) : undefined;
      return name ? `${name} != 0` : some(bits.map((bit) => read(bit, depth + 1)));
    };

    const derive = (
      { type, parameters, connections: { A, B, S, Y } }: Cell,
      bit: Bit,
      depth: number,
    ): Condition => {
      const at = (bits: readonly Bit[]) => read(bits[Y.indexOf(bit)] ?? "0", depth + 1);
      if (type === "$not") return not(at(A));
      if (type === "$and") return every([at(A), at(B)]);
      if (type === "$or") return some([at(A), at(B)]);
      if (type === "$mux" || type === "$pmux") {
        const selects = S.map((select) => read(select, depth + 1));
        const cases = selects.map((select, index) =>
          select && every([select, at(B.slice(index * Y.length))])
        );
        return some([...cases, !selects.includes(true) && every([...selects.map(not), at(A)])]);
      }
      if (Y?.[0] !== bit) return "…";
      if (type === "$logic_not") return not(anyOf(A, depth));
      if (type === "$reduce_or" || type === "$reduce_bool") return anyOf(A, depth);
      if (type === "$reduce_and") {
        const name = value(A) === undefined && nameOf(A);
        return name ? `&${name}` : every(A.map((bit) => read(bit, depth + 1)));
      }
      if (type === "$logic_and") return every([anyOf(A, depth), anyOf(B, depth)]);
      if (type === "$logic_or") return some([anyOf(A, depth), anyOf(B, depth)]);
      if (!OPERATORS[type]) return "…";
      const signed = Number(parameters?.A_SIGNED) === 1 && Number(parameters?.B_SIGNED) === 1;
      const [a, b] = [value(A, signed), value(B, signed)];
      if (a !== undefined && b !== undefined && COMPARISONS[type]) return COMPARISONS[type](a, b);
      return `${word(A, depth, signed)} ${OPERATORS[type]} ${word(B, depth, signed)}`;
    };

    const seen = new Map<Bit, Condition>();
    const read = (bit: Bit, depth = 0): Condition => {
      const settled = level(bit) ?? seen.get(bit);
      if (settled !== undefined) return settled;
      const cell = drivers.get(bit);
      const derived = cell && depth <= DEEPEST ? derive(cell, bit, depth) : "…";
      // Two different expressions that are both abbreviated must not compare as equal.
      const condition = typeof derived === "boolean"
        ? derived
        : nameOf([bit]) ?? derived.replace(/…(?!\d)/g, `…${bit}`);
      seen.set(bit, condition);
      return condition;
    };
    return (bit) => read(bit);
  };
}
