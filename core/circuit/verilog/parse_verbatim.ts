/** Finds the end of the items that are not structure, so that they can be kept as text. */
import { InputError } from "../../files/error.ts";
import { integerOf } from "../../verilog/evaluate.ts";
import {
  parseExpression,
  parseOperand,
  parseRange,
  type Scope,
  SYNTHESISE_FIRST,
} from "./parse_expression.ts";
import { Scanner } from "./scanner.ts";
import type { Expression, Target, Verbatim } from "./syntax.ts";

const PROCESSES = new Set(["always", "always_ff", "always_comb", "always_latch", "initial"]);
const BLOCKS = new Set(["function", "task", "specify"]);
const STATEMENTS = new Set(["defparam", "specparam", "integer", "real", "time", "event"]);
const MAX_DEPTH = 500;

/** The item that starts at this word, or undefined when the word starts no such item. */
export function parseVerbatim(scope: Scope): Verbatim | undefined {
  const { scanner } = scope;
  const { text: keyword, start, line } = scanner;
  const targets: Target[] = [];
  if (PROCESSES.has(keyword)) {
    scanner.next();
    skipStatement(scope, targets, 0);
  } else if (keyword === "parameter" || keyword === "localparam") {
    parseParameters(scope);
    scanner.expect(";");
  } else if (BLOCKS.has(keyword)) skipPast(scanner, `end${keyword}`);
  else if (STATEMENTS.has(keyword)) skipPast(scanner, ";");
  else return undefined;
  const placed = targets.map((target) => ({
    ...target,
    start: target.start - start,
    end: target.end - start,
  }));
  return verbatimOf(keyword, scanner.since(start), placed, line);
}

/** `#(parameter A = 1, B = 2)` in a module's header, as the declarations that say the same in its body. */
export function parseHeaderParameters(scope: Scope): Verbatim[] {
  const { scanner } = scope;
  const items: Verbatim[] = [];
  scanner.expect("(");
  while (!scanner.accept(")")) {
    const { start, line } = scanner;
    const keyword = scanner.is("parameter") || scanner.is("localparam") ? "" : "parameter ";
    parseParameters(scope);
    items.push(verbatimOf("parameter", `${keyword}${scanner.since(start).replace(/,$/, "")};`, [], line));
  }
  return items;
}

function verbatimOf(keyword: string, text: string, targets: Target[], line: number): Verbatim {
  const words = new Set<string>();
  for (const scanner = new Scanner(text, ""); scanner.kind !== "end"; scanner.next()) {
    if (scanner.atName) words.add(scanner.text);
  }
  return { keyword, text, words, targets, line };
}

function parseParameters(scope: Scope): void {
  const { scanner, parametric } = scope;
  if (!scanner.accept("parameter")) scanner.accept("localparam");
  const types = ["signed", "integer", "int", "logic", "bit", "real", "realtime", "time", "string"];
  const typed = types.filter((type) => scanner.accept(type));
  const range = parseRange(scope);
  const plain = typed.every((type) => type.startsWith("int"));
  do {
    const name = scanner.name("the name of a parameter");
    scanner.expect("=");
    const { start, line } = scanner;
    const value = scanner.kind === "string" ? undefined : attempt(() => parseExpression(scope));
    const whole = value && (scanner.is(",") || scanner.is(";") || scanner.is(")"));
    if (!whole) {
      scanner.rewind(start, line);
      while (!(scanner.is(",") || scanner.is(";") || scanner.is(")"))) skipToken(scanner, ";");
    }
    const width = range ? Math.abs(range.left - range.right) + 1 : typed.length > 0 ? 32 : undefined;
    scope.parameters.set(name, whole && plain ? defaultOf(value, width, !range) : undefined);
  } while (scanner.accept(",") && !scanner.is("parameter") && !scanner.is("localparam"));
  scope.parametric = parametric;
}

function defaultOf(value: Expression, declared: number | undefined, signed: boolean): Expression | undefined {
  if (value.kind === "constant" && declared === undefined) return value;
  if (value.kind === "constant" && !signed && value.bits.length === declared && !value.signed) return value;
  const integer = integerOf(value);
  if (integer === undefined) return undefined;
  const width = declared ?? 32;
  const bits = BigInt.asUintN(width, BigInt(integer)).toString(2).padStart(width, "0");
  return { kind: "constant", bits, sized: true, signed, text: `${width}'${signed ? "s" : ""}b${bits}` };
}

function attempt<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function skipStatement(scope: Scope, targets: Target[], depth: number): void {
  const { scanner } = scope;
  if (depth > MAX_DEPTH) throw scanner.error(`this block is nested more than ${MAX_DEPTH} deep`);
  const inner = () => skipStatement(scope, targets, depth + 1);
  while (scanner.kind === "attribute") scanner.next();
  if (scanner.accept("begin")) {
    if (scanner.accept(":")) scanner.name("the name of the block");
    while (!scanner.accept("end")) inner();
  } else if (scanner.accept("if")) {
    skipToken(scanner, ")");
    inner();
    if (scanner.accept("else")) inner();
  } else if (["@", "#", "for", "while", "repeat"].some((word) => scanner.accept(word))) {
    skipToken(scanner, ")");
    inner();
  } else if (["case", "casez", "casex"].some((word) => scanner.accept(word))) {
    skipToken(scanner, ")");
    while (!scanner.accept("endcase")) {
      if (scanner.accept("default")) scanner.accept(":");
      else skipPast(scanner, ":");
      inner();
    }
  } else {
    if (scanner.atName || scanner.is("{")) noteTarget(scope, targets);
    skipPast(scanner, ";");
  }
}

function noteTarget(scope: Scope, targets: Target[]): void {
  const { scanner } = scope;
  const { start, line, text: name } = scanner;
  if (name.startsWith("$") && scanner.kind === "word") return;
  const target = attempt(() => parseOperand(scope));
  if (!target) throw scanner.error("this statement has no fixed target", line, SYNTHESISE_FIRST);
  const blocking = scanner.is("=");
  if (blocking || scanner.is("<=")) targets.push({ expression: target, blocking, start, end: scanner.taken });
  else scanner.rewind(start, line);
}

function skipPast(scanner: Scanner, last: string): void {
  while (!scanner.accept(last)) skipToken(scanner, last);
}

/** Takes one token, or one pair of brackets with all that they hold. */
export function skipToken(scanner: Scanner, wanted: string): void {
  let depth = 0;
  do {
    if (scanner.kind === "end" || scanner.is("endmodule")) throw scanner.unexpected(`"${wanted}"`);
    if (scanner.kind === "symbol") {
      depth += "([{".includes(scanner.text) ? 1 : ")]}".includes(scanner.text) ? -1 : 0;
    }
    if (depth < 0) throw scanner.unexpected(`"${wanted}"`);
    scanner.next();
  } while (depth > 0);
}
