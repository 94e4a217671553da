/** The forms of a helper invariant. Each has a term and a Verilog text, and the two must mean the same. */
import { mask, type Term } from "../../model/terms/term.ts";
import type { Terms } from "../../model/terms/terms.ts";
import type { Scope, Signal } from "./scopes.ts";

/** The width of a Verilog number that has no size, and so the least width of an expression that holds one. */
export const INTEGER_WIDTH = 32;

/** Compares the sum of `plus` less the sum of `minus`, modulo 2 to the `width`, with a constant. */
export interface Sum {
  readonly kind: "==" | "<=";
  readonly plus: readonly Signal[];
  readonly minus: readonly Signal[];
  readonly constant: bigint;
  readonly width: number;
}

export type Atom =
  | Sum
  | { readonly kind: "ordered"; readonly low: Signal; readonly high: Signal }
  | { readonly kind: "bit"; readonly signal: Signal; readonly bit: number }
  | { readonly kind: "onehot0"; readonly signal: Signal };

export interface Literal {
  readonly atom: Atom;
  readonly negated: boolean;
}

/** Says that in each instance of a module, one of the literals is true. */
export interface Clause {
  readonly scope: Scope;
  readonly literals: readonly Literal[];
}

export function signalsOf(atom: Atom): readonly Signal[] {
  if ("plus" in atom) return [...atom.plus, ...atom.minus];
  return atom.kind === "ordered" ? [atom.low, atom.high] : [atom.signal];
}

export function widest(signals: readonly Signal[]): number {
  return Math.max(...signals.map(({ width }) => width));
}

export function clauseTerm(t: Terms, { scope, literals }: Clause): Term {
  const inInstance = (instance: number) =>
    t.any(literals.map(({ atom, negated }) => {
      const holds = atomTerm(t, atom, instance);
      return negated ? t.not(holds) : holds;
    }));
  return t.all(Array.from({ length: scope.instances }, (_, instance) => inInstance(instance)));
}

function atomTerm(t: Terms, atom: Atom, instance: number): Term {
  const width = "width" in atom ? atom.width : widest(signalsOf(atom));
  const value = ({ terms }: Signal) => t.resize(terms[instance], width);
  const atMost = (a: Term, b: Term) => t.not(t.binary("ult", b, a));
  const total = (signals: readonly Signal[], start: bigint) =>
    signals.reduce((sum: Term, signal) => t.binary("add", sum, value(signal)), t.constant(start, width));
  switch (atom.kind) {
    case "bit":
      return t.slice(value(atom.signal), atom.bit, 1);
    case "onehot0":
      return t.not(t.nonZero(t.and(value(atom.signal), total([atom.signal], -1n))));
    case "ordered":
      return atMost(value(atom.low), value(atom.high));
    case "==":
      return t.eq(total(atom.plus, 0n), total(atom.minus, atom.constant));
    case "<=":
      return atMost(t.binary("sub", total(atom.plus, 0n), total(atom.minus, 0n)), total([], atom.constant));
  }
}

export function clauseText({ literals }: Clause): string {
  return literals.map(literalText).join(" || ");
}

export function literalText({ atom, negated }: Literal): string {
  switch (atom.kind) {
    case "bit": {
      const { signal: { text, width }, bit } = atom;
      if (width === 1) return negated ? `!${text}` : text;
      // An index would select a whole element of a packed array, and depends on the declared range.
      return `(${text} & ${hexadecimal(1n << BigInt(bit), width)}) ${negated ? "==" : "!="} 0`;
    }
    case "onehot0":
      return `${negated ? "!" : ""}$onehot0(${atom.signal.text})`;
    case "ordered":
      return `${atom.low.text} ${negated ? ">" : "<="} ${atom.high.text}`;
    case "==":
      return sumText(atom, negated ? "!=" : "==");
    case "<=":
      return sumText(atom, negated ? ">" : "<=");
  }
}

/** Verilog computes both sides of a comparison in the width of its widest operand, so the constant's size sets it. */
function sumText(sum: Sum, operator: string): string {
  const { plus, minus, constant, width } = sum;
  const signals = signalsOf(sum);
  const added = (some: readonly Signal[]) => some.toSorted(wordsFirst).map(({ text }) => text).join(" + ");
  const difference = [added(plus), ...minus.map(({ text }) => text)].join(" - ");
  if (width < widest(signals)) {
    return `((${difference}) & ${hexadecimal(mask(width), width)}) ${operator} ${width}'d${constant}`;
  }
  const mayWiden = signals.length === 1 || width === INTEGER_WIDTH;
  const number = (value: bigint) => mayWiden && value < 2n ** 31n ? `${value}` : `${width}'d${value}`;
  if (sum.kind === "<=" || minus.length === 0) return `${difference} ${operator} ${number(constant)}`;
  if (constant === 0n && width === widest(signals)) return `${added(plus)} ${operator} ${added(minus)}`;
  const opposite = -constant & mask(width);
  return opposite < constant
    ? `${added(plus)} + ${number(opposite)} ${operator} ${added(minus)}`
    : `${added(plus)} ${operator} ${added(minus)} + ${number(constant)}`;
}

function wordsFirst(a: Signal, b: Signal): number {
  return Number(a.width === 1) - Number(b.width === 1) || (a.text < b.text ? -1 : 1);
}

function hexadecimal(value: bigint, width: number): string {
  return `${width}'h${value.toString(16)}`;
}
