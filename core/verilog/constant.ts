/** Evaluates the constant expressions that give delays and counts. Yosys confirms every value found here. */
import { enclosed, isName, skip, textOf, type Tokens } from "./tokens.ts";

/** The value of a parameter, given as `name` or `package::name`; NaN when it is not known. */
export type Values = (name: string) => number;

const RADIX: Readonly<Record<string, number>> = { b: 2, o: 8, d: 10, h: 16 };

/** The value of a text that is one plain number. */
export function literalValue(text: string): number | undefined {
  const [, size, base = "d", digits] =
    /^(?:(\d*)\s*'([bodh])\s*)?([\da-f]+)$/.exec(text.toLowerCase().replace(/(?<=\w)_/g, "")) ?? [];
  if (digits === undefined || [...digits].some((digit) => parseInt(digit, 16) >= RADIX[base])) {
    return undefined;
  }
  const value = parseInt(digits, RADIX[base]);
  return Number.isSafeInteger(value) ? (size ? value % 2 ** Math.min(Number(size), 60) : value) : undefined;
}

type Operation = (a: number, b: number) => number | boolean;

/** The binary operators, from the loosest to the tightest. */
const LEVELS: readonly ReadonlyMap<string, Operation>[] = ([
  { "||": (a, b) => Boolean(a || b) },
  { "&&": (a, b) => Boolean(a && b) },
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b },
  {
    "<<": (a, b) => a * 2 ** b,
    "<<<": (a, b) => a * 2 ** b,
    ">>": (a, b) => a >>> b,
    ">>>": (a, b) => a >> b,
  },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => Math.trunc(a / b), "%": (a, b) => a % b },
  { "**": (a, b) => a ** b },
] satisfies Record<string, Operation>[]).map((level) => new Map(Object.entries(level)));

/** The value of the expression; NaN for one that is beyond this evaluator, such as a call of a function. */
export function evaluate(tokens: Tokens, values: Values): number {
  let at = 0;
  const peek = () => tokens[at]?.text ?? "";

  function conditional(): number {
    const test = binary(0);
    if (peek() !== "?") return test;
    const branch = () => (at++, conditional());
    const [yes, no] = [branch(), branch()];
    return Number.isNaN(test) ? NaN : test ? yes : no;
  }

  function binary(level: number): number {
    if (level === LEVELS.length) return unary();
    let left = binary(level + 1);
    for (let operation; (operation = LEVELS[level].get(peek()));) {
      at++;
      const right = binary(level + 1);
      left = Number.isNaN(left + right) ? NaN : Number(operation(left, right));
    }
    return left;
  }

  function unary(): number {
    if (!/^[-+!]$/.test(peek())) return primary();
    const [operator, value] = [tokens[at++].text, unary()];
    return operator === "!"
      ? (Number.isNaN(value) ? NaN : Number(!value))
      : operator === "-"
      ? -value
      : value;
  }

  function group(): number {
    if (peek() !== "(") return NaN;
    const inner = enclosed(tokens, at);
    at = skip(tokens, at);
    return evaluate(inner, values);
  }

  function primary(): number {
    const value = operand();
    if (peek() !== "'") return value;
    at++;
    return Number.isNaN(value) ? group() : group() % 2 ** value;
  }

  function operand(): number {
    if (peek() === "(" || at >= tokens.length) return group();
    const [from, token] = [at, tokens[at++]];
    if (token.text === "$signed" || token.text === "$unsigned") return group();
    if (token.text === "$clog2") return Math.ceil(Math.log2(Math.max(group(), 1)));
    at += peek() === "::" ? 2 : /^'\w/.test(peek()) ? 1 : 0;
    const text = textOf(tokens.slice(from, at)).replaceAll(" ", "");
    return isName(token) ? values(text) : literalValue(text) ?? NaN;
  }

  const value = conditional();
  return at === tokens.length && Number.isSafeInteger(value) ? value : NaN;
}
