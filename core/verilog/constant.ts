/** Reads constant expressions from tokens, for delays, counts and the values of parameters. */
import { type ConstantExpression, integerOf, PRECEDENCE, UNARY } from "./evaluate.ts";
import { constantOf } from "./literals.ts";
import { enclosed, isName, skip, textOf, type Tokens } from "./tokens.ts";

/** The value of a parameter, given as `name` or `package::name`; NaN when it is not known. */
export type Values = (name: string) => number;

const UNKNOWN: ConstantExpression = { kind: "net" };

/** The value of a text that is one plain number. */
export function literalValue(text: string): number | undefined {
  return integerOf(literalOf(text));
}

/** The value of the expression as an integer; NaN for one that is beyond this reader, such as a call of a function. */
export function evaluate(tokens: Tokens, values: Values): number {
  return integerOf(parse(tokens, values), true) ?? NaN;
}

function literalOf(text: string): ConstantExpression {
  const literal = constantOf(text);
  return typeof literal === "string" ? UNKNOWN : literal;
}

function operation(operator: string, ...operands: ConstantExpression[]): ConstantExpression {
  return { kind: "operation", operator, operands };
}

function parse(tokens: Tokens, values: Values): ConstantExpression {
  let at = 0;
  const peek = () => tokens[at]?.text ?? "";

  function conditional(): ConstantExpression {
    const test = binary(1);
    if (peek() !== "?") return test;
    const branch = () => (at++, conditional());
    const [yes, no, value] = [branch(), branch(), integerOf(test)];
    // The branch that is not taken may have a parameter whose value is not known.
    return value === undefined ? UNKNOWN : value ? yes : no;
  }

  function binary(least: number): ConstantExpression {
    let left = unary();
    for (let level; (level = PRECEDENCE.get(peek()) ?? 0) >= least;) {
      left = operation(tokens[at++].text, left, binary(level + 1));
    }
    return left;
  }

  function unary(): ConstantExpression {
    if (UNARY.has(peek())) return operation(tokens[at++].text, unary());
    const value = operand();
    if (peek() !== "'") return value;
    at++;
    // A cast to a type, such as int, is taken to keep the value. The sign of a parameter is not known here, and
    // no delay or count is negative, so a cast to a width is taken as unsigned.
    return integerOf(value) === undefined ? group() : operation("$unsigned", operation("'", value, group()));
  }

  function group(): ConstantExpression {
    if (peek() !== "(") return UNKNOWN;
    const inner = enclosed(tokens, at);
    at = skip(tokens, at);
    return parse(inner, values);
  }

  function operand(): ConstantExpression {
    if (peek() === "(" || at >= tokens.length) return group();
    const [from, token] = [at, tokens[at++]];
    if (token.text[0] === "$") return operation(token.text, group());
    at += peek() === "::" ? 2 : /^'\w/.test(peek()) ? 1 : 0;
    const text = textOf(tokens.slice(from, at)).replaceAll(" ", "");
    if (!isName(token)) return literalOf(text);
    const value = values(text);
    return value < 0 ? operation("-", literalOf(String(-value))) : literalOf(String(value));
  }

  const expression = conditional();
  return at === tokens.length ? expression : UNKNOWN;
}
