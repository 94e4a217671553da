import type { System } from "./model.ts";
import { negate } from "./terms/arithmetic.ts";
import { coneOf } from "./terms/cone.ts";
import { type Input, mask, type Register, type Term } from "./terms/term.ts";

/**
 * For each term in the cone of `roots`, which of its bits are x, in the manner of a four-state simulator. The x
 * values are all of the inputs in `unknownInputs`, and the starting bits that `unknownAtStart` gives for a register.
 * Neither this mask nor any bit outside it depends on the values that the x bits happen to have.
 */
export function unknownBits(
  { terms: t, words }: System,
  roots: readonly Term[],
  unknownInputs: (input: Input) => boolean,
  unknownAtStart: (register: Register) => bigint,
): (term: Term) => Term {
  const { order, registers } = coneOf(roots, words);
  const operands = (term: Term) => term.op === "read" ? [words.read(term)] : term.args;
  const isSource = (term: Term) =>
    term.op === "input" ? unknownInputs(term) : term.op === "register" && unknownAtStart(term) !== 0n;
  const tainted = new Set(order.filter(isSource));
  const readers: Term[][] = [];
  for (const term of tainted.size > 0 ? order : []) {
    for (const { id } of term.op === "register" ? [term.next] : operands(term)) {
      (readers[id] ??= []).push(term);
    }
  }
  for (const { id } of tainted) readers[id]?.forEach((reader) => tainted.add(reader));

  const unknown = new Map<Term, Term>();
  const x = (term: Term) => unknown.get(term) ?? t.constant(0n, term.width);
  function derive(term: Term): Term {
    const [a, b, c] = operands(term);
    switch (term.op) {
      case "input":
        return t.constant(-1n, term.width);
      case "register":
        return t.register(term.width, { value: unknownAtStart(term), known: mask(term.width) });
      case "not":
      case "read":
        return x(a);
      case "slice":
      case "concat":
        return t.rebuild(term, term.args.map(x));
      case "xor":
        return t.or(x(a), x(b));
      case "and":
      case "or": {
        const passes = (operand: Term) => t.or(x(operand), term.op === "and" ? operand : t.not(operand));
        return t.and(t.or(x(a), x(b)), t.and(passes(a), passes(b)));
      }
      case "ite":
        return t.ite(x(a), t.or(t.or(x(b), x(c)), t.binary("xor", b, c)), t.ite(a, x(b), x(c)));
      case "eq": {
        const either = t.or(x(a), x(b));
        return t.and(t.nonZero(either), t.not(t.nonZero(t.and(t.binary("xor", a, b), t.not(either)))));
      }
      case "shl":
      case "lshr":
      case "ashr":
        return t.or(t.binary(term.op, x(a), b), t.repeat(t.nonZero(x(b)), term.width));
      case "add":
      case "sub":
      case "mul": {
        // An x spoils its own place and every higher one.
        const either = t.or(x(a), x(b));
        return t.or(either, negate(t, either));
      }
      default:
        return t.repeat(t.any(term.args.map((arg) => t.nonZero(x(arg)))), term.width);
    }
  }
  for (const term of order) if (tainted.has(term)) unknown.set(term, derive(term));
  for (const register of registers) {
    if (tainted.has(register)) (x(register) as Register).next = x(register.next);
  }
  return x;
}
