import { integerOf, PRECEDENCE, UNARY } from "../../verilog/evaluate.ts";
import { constantOf, MAX_WIDTH } from "../../verilog/literals.ts";
import type { Scanner } from "./scanner.ts";
import type { Expression, Net, Range } from "./syntax.ts";

/** What an expression needs to know of the module that it stands in. */
export interface Scope {
  readonly scanner: Scanner;
  readonly nets: ReadonlyMap<string, Net>;
  /** Each parameter's default; undefined when that is not a whole number. */
  readonly parameters: Map<string, Expression | undefined>;
  /** Whether a parameter's default has been put in its place. */
  parametric: boolean;
}

export const SYNTHESISE_FIRST = "This is not a netlist yet: synthesise it first, with Yosys's synth for one.";

const MAX_DEPTH = 500;

export function parseExpression(scope: Scope, depth = 0): Expression {
  const { scanner } = scope;
  const first = parseOperand(scope, depth);
  if (scanner.text === ")" || scanner.text === "," || scanner.text === ";") return first;
  const condition = parseBinary(scope, first, 1, depth);
  if (!scanner.accept("?")) return condition;
  const then = parseExpression(scope, depth + 1);
  scanner.expect(":");
  return {
    kind: "operation",
    operator: "?:",
    operands: [condition, then, parseExpression(scope, depth + 1)],
  };
}

function parseBinary(scope: Scope, first: Expression, least: number, depth: number): Expression {
  const { scanner } = scope;
  for (let left = first;; depth++) {
    const operator = scanner.text;
    const level = scanner.kind === "symbol" ? PRECEDENCE.get(operator) ?? 0 : 0;
    if (level < least) return left;
    scanner.next();
    const right = parseBinary(scope, parseOperand(scope, depth + 1), level + 1, depth + 1);
    left = { kind: "operation", operator, operands: [left, right] };
  }
}

/** An expression with no binary operator outside brackets, such as the target of an assignment. */
export function parseOperand(scope: Scope, depth = 0): Expression {
  const { scanner } = scope;
  if (depth > MAX_DEPTH) throw scanner.error(`this expression is nested more than ${MAX_DEPTH} deep`);
  // Yosys puts the attributes of an operator's cell after the operator.
  while (scanner.kind === "attribute") scanner.next();
  if (scanner.atName) return parseReference(scope, depth);
  const text = scanner.text;
  if (scanner.kind === "number") {
    const constant = constantOf(text);
    if (typeof constant === "string") throw scanner.error(constant);
    scanner.next();
    return constant;
  }
  if (scanner.accept("{")) return parseConcatenation(scope, depth + 1);
  if (scanner.accept("(")) {
    const inner = parseExpression(scope, depth + 1);
    scanner.expect(")");
    return inner;
  }
  if (scanner.kind !== "symbol" || !UNARY.has(text)) throw scanner.unexpected("a net or a constant");
  scanner.next();
  return { kind: "operation", operator: text, operands: [parseOperand(scope, depth + 1)] };
}

function parseReference(scope: Scope, depth: number): Expression {
  const { scanner } = scope;
  const { text: name, line } = scanner;
  scanner.next();
  if (scope.parameters.size > 0 && scope.parameters.has(name)) {
    const value = scope.parameters.get(name);
    if (!value) throw scanner.error(`the parameter ${name} is not a plain number`, line, SYNTHESISE_FIRST);
    scope.parametric = true;
    return value;
  }
  if (scanner.accept("[")) return { kind: "select", name, ...parseSelection(scope, name, depth + 1), line };
  if (!scanner.accept("(")) return { kind: "net", name, line };
  return { kind: "call", operator: name, operands: parseList(scope, ")", depth + 1) };
}

function parseSelection(scope: Scope, name: string, depth: number): Range {
  const { scanner } = scope;
  const first = parseInteger(scope, depth);
  let range = { left: first, right: first };
  if (scanner.accept(":")) range = { left: first, right: parseInteger(scope, depth) };
  else if (scanner.is("+:") || scanner.is("-:")) {
    const step = scanner.is("+:") ? 1 : -1;
    scanner.next();
    const count = parseInteger(scope, depth);
    if (count < 1) throw scanner.error(`a selection cannot be ${count} bits wide`);
    const [low, high] = [first, first + step * (count - 1)].sort((a, b) => a - b);
    const declared = scope.nets.get(name)?.range;
    range = declared && declared.left < declared.right
      ? { left: low, right: high }
      : { left: high, right: low };
  }
  return closeRange(scanner, range);
}

/** `[left:right]`, if one is next. */
export function parseRange(scope: Scope): Range | undefined {
  if (!scope.scanner.accept("[")) return undefined;
  const left = parseInteger(scope, 0);
  scope.scanner.expect(":");
  return closeRange(scope.scanner, { left, right: parseInteger(scope, 0) });
}

function closeRange(scanner: Scanner, range: Range): Range {
  if (Math.abs(range.left - range.right) >= MAX_WIDTH) {
    throw scanner.error(`[${range.left}:${range.right}] is wider than the limit of ${MAX_WIDTH} bits`);
  }
  scanner.expect("]");
  return range;
}

function parseInteger(scope: Scope, depth: number): number {
  const { scanner } = scope;
  const { text, line, start } = scanner;
  if (scanner.kind === "number" && /^\d{1,9}$/.test(text)) {
    scanner.next();
    if (scanner.is("]") || scanner.is(":")) return Number(text);
    scanner.rewind(start, line);
  }
  const value = integerOf(parseExpression(scope, depth));
  if (value === undefined) throw scanner.error("an index must be a constant", line, SYNTHESISE_FIRST);
  return value;
}

function parseConcatenation(scope: Scope, depth: number): Expression {
  const { scanner } = scope;
  const first = parseExpression(scope, depth);
  if (!scanner.accept("{")) {
    if (scanner.accept("}")) return { kind: "concat", parts: [first] };
    if (!scanner.accept(",")) throw scanner.unexpected('"," or "}"');
    return { kind: "concat", parts: [first].concat(parseList(scope, "}", depth)) };
  }
  const repeat = integerOf(first);
  if (repeat === undefined || repeat < 1 || repeat > MAX_WIDTH) {
    throw scanner.error(`the count of a replication must be a constant from 1 to ${MAX_WIDTH}`);
  }
  const inner = parseConcatenation(scope, depth + 1);
  scanner.expect("}");
  const parts = inner.kind === "concat" && inner.repeat === undefined ? inner.parts : [inner];
  return { kind: "concat", parts, repeat };
}

function parseList(scope: Scope, close: string, depth: number): Expression[] {
  const items: Expression[] = [];
  do items.push(parseExpression(scope, depth)); while (scope.scanner.accept(","));
  if (!scope.scanner.accept(close)) throw scope.scanner.unexpected(`"," or "${close}"`);
  return items;
}
