import { walk } from "./cone.ts";
import type { Memory, Register, Term } from "./term.ts";
import type { Terms } from "./terms.ts";

/**
 * Gives a function that rebuilds a term with some of its parts replaced, within one step: it does not look behind
 * registers. A replacement is rebuilt in its turn, so it must not hold what it replaces.
 */
export function substitution(
  t: Terms,
  replacements: ReadonlyMap<Term, Term>,
  onState?: (state: Register | Memory) => void,
): (term: Term) => Term {
  const done = new Map<Term, Term>();
  const operands = (term: Term) => replacements.has(term) ? [replacements.get(term)!] : term.args;
  function rebuilt(term: Term): Term {
    const args = operands(term).map((arg) => done.get(arg)!);
    if (replacements.has(term)) return args[0];
    if (term.op === "register") onState?.(term);
    else if (term.op === "read") onState?.(term.memory);
    if (term.op === "register" || term.op === "input") return term;
    return args.every((arg, at) => arg === term.args[at]) ? term : t.rebuild(term, args);
  }
  return (root) => {
    walk(root, operands, (term) => done.has(term), (term) => done.set(term, rebuilt(term)));
    return done.get(root)!;
  };
}

/** Every term that these are built from within one step, themselves included. */
export function partsOf(roots: readonly Term[]): Set<Term> {
  const parts = new Set<Term>();
  for (const root of roots) {
    walk(root, ({ args }) => args, (term) => parts.has(term), (term) => parts.add(term));
  }
  return parts;
}

/** Bits `low` to `low + width - 1` of a term that is no slice and no concatenation. */
export interface Piece {
  readonly whole: Term;
  readonly low: number;
  readonly width: number;
}

/** What a term is joined from, the lowest bits first. */
export function piecesOf(term: Term): Piece[] {
  return (term.op === "concat" ? term.args : [term]).map((part) =>
    part.op === "slice"
      ? { whole: part.args[0], low: part.low, width: part.width }
      : { whole: part, low: 0, width: part.width }
  );
}
