/** Evaluates constant expressions by the rules of IEEE 1800, 11.6 and 11.8, for widths and signs. */
import type { Literal } from "./literals.ts";

/** An operator, a system function, or the cast `'`, whose operands are the width and the value. */
interface Operation {
  readonly kind: "operation" | "call";
  readonly operator: string;
  readonly operands: readonly ConstantExpression[];
}

/** The other kinds are what a parser may leave in an expression that is not constant. */
export type ConstantExpression = Literal | Operation | { readonly kind: "net" | "select" | "concat" };

export const UNARY: ReadonlySet<string> = new Set("~ ! - + & | ^ ~& ~| ~^ ^~".split(" "));

/** How tightly each binary operator binds, from 1 up. */
export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  "||,&&,|,^ ~^ ^~,&,== != === !==,< <= > >=,<< >> <<< >>>,+ -,* / %,**".split(",")
    .flatMap((level, index) => level.split(" ").map((symbol) => [symbol, index + 1] as const)),
);

interface Type {
  readonly width: number;
  readonly signed: boolean;
}

/** An expression's own type, and its value in the type that its context gives it. */
interface Typed extends Type {
  valueAs(context: Type): bigint;
}

/** The expression has a name, an x or an operator that has no value here. */
class NotConstant extends Error {}

const BIT: Type = { width: 1, signed: false };
const INTEGER: Type = { width: 32, signed: true };
const WIDEST = 1 << 16;

const ARITHMETIC: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => b ? a / b : notConstant(),
  "%": (a, b) => b ? a % b : notConstant(),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "~^": (a, b) => ~(a ^ b),
  "^~": (a, b) => ~(a ^ b),
};

const COMPARISONS: Readonly<Record<string, (a: bigint, b: bigint) => boolean>> = {
  "==": (a, b) => a === b,
  "===": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "!==": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/**
 * The value of an index, a bound or a count, if it is a constant that fits in 32 bits. By itself an expression
 * has its own width; `asInteger` evaluates it as the right-hand side of an assignment to an `integer`.
 */
export function integerOf(expression: ConstantExpression, asInteger = false): number | undefined {
  try {
    const { width, signed, valueAs } = typed(expression);
    const value = valueAs({ width: Math.max(width, asInteger ? INTEGER.width : 0), signed });
    const number = Number(asInteger && width <= INTEGER.width ? fit(value, INTEGER) : value);
    return Math.abs(number) < 2 ** 31 ? number : undefined;
  } catch (error) {
    if (!(error instanceof NotConstant)) throw error;
  }
}

function notConstant(): never {
  throw new NotConstant();
}

function fit(value: bigint, { width, signed }: Type): bigint {
  return signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
}

/** A value whose bits are settled. Its context extends them, with the sign only if the context is signed. */
function settled(value: bigint | boolean, { width, signed }: Type): Typed {
  return { width, signed, valueAs: (context) => fit(BigInt(value), { width, signed: context.signed }) };
}

/** An operation whose operands take the type of its context. */
function inContext({ width, signed }: Type, compute: (context: Type) => bigint): Typed {
  return { width, signed, valueAs: (context) => fit(compute(context), context) };
}

function common(a: Type, b: Type): Type {
  return { width: Math.max(a.width, b.width), signed: a.signed && b.signed };
}

function own(operand: Typed): bigint {
  return operand.valueAs(operand);
}

function typed(expression: ConstantExpression): Typed {
  if (expression.kind === "constant") {
    const { bits, signed } = expression;
    if (/[xz]/.test(bits) || bits.length > WIDEST) notConstant();
    return settled(BigInt(`0b${bits}`), { width: bits.length, signed });
  }
  if (!("operands" in expression)) notConstant();
  const { operator, operands: [first, second, third] } = expression;
  if (!first) notConstant();
  if (!second) return unary(operator, typed(first));
  if (!third) return binary(operator, typed(first), typed(second));
  if (operator !== "?:") notConstant();
  const [yes, no] = [typed(second), typed(third)];
  return inContext(common(yes, no), (own(typed(first)) ? yes : no).valueAs);
}

function unary(operator: string, operand: Typed): Typed {
  const { width, valueAs } = operand;
  if (operator === "+") return operand;
  if (operator === "-") return inContext(operand, (context) => -valueAs(context));
  if (operator === "~") return inContext(operand, (context) => ~valueAs(context));
  const value = BigInt.asUintN(width, own(operand));
  if (/^\$(un)?signed$/.test(operator)) return settled(value, { width, signed: operator === "$signed" });
  if (operator === "$clog2") {
    return settled(BigInt(value > 1n ? (value - 1n).toString(2).length : 0), INTEGER);
  }
  if (!UNARY.has(operator)) notConstant();
  const ones = value.toString(2).replaceAll("0", "").length;
  const reduced = operator.includes("&")
    ? ones === width
    : operator.includes("^")
    ? ones % 2 === 1
    : ones > 0;
  return settled(reduced !== /[~!]/.test(operator), BIT);
}

function binary(operator: string, left: Typed, right: Typed): Typed {
  const both = common(left, right);
  if (Object.hasOwn(ARITHMETIC, operator)) {
    return inContext(both, (context) => ARITHMETIC[operator](left.valueAs(context), right.valueAs(context)));
  }
  if (Object.hasOwn(COMPARISONS, operator)) {
    return settled(COMPARISONS[operator](left.valueAs(both), right.valueAs(both)), BIT);
  }
  if (operator === "&&") return settled(Boolean(own(left) && own(right)), BIT);
  if (operator === "||") return settled(Boolean(own(left) || own(right)), BIT);
  if (operator === "'") return cast(Number(own(left)), right);
  if (operator === "**") {
    return inContext(left, (context) => power(left.valueAs(context), own(right), context));
  }
  if (!/^(<<<?|>>>?)$/.test(operator)) notConstant();
  return inContext(left, (context) => {
    const [value, amount] = [left.valueAs(context), BigInt.asUintN(right.width, own(right))];
    const by = amount < context.width ? amount : BigInt(context.width);
    if (operator[0] === "<") return value << by;
    return (operator === ">>" ? BigInt.asUintN(context.width, value) : value) >> by;
  });
}

function cast(width: number, operand: Typed): Typed {
  if (width < 1 || width > WIDEST) notConstant();
  const { signed } = operand;
  return settled(operand.valueAs({ width: Math.max(width, operand.width), signed }), { width, signed });
}

function power(base: bigint, exponent: bigint, type: Type): bigint {
  if (exponent < 0n) {
    if (base === 0n) notConstant();
    return base * base === 1n ? power(base, -exponent, type) : 0n;
  }
  let result = 1n;
  for (const bit of exponent.toString(2)) result = fit(result * result * (bit === "1" ? base : 1n), type);
  return result;
}
