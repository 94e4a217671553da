/** Follows marked values through a design, with one extra bit for each term that they can reach. */
import { coneOf } from "./cone.ts";
import { mask, type Memory, type Register, type Term } from "./term.ts";
import type { Terms } from "./terms.ts";

const LOW = { value: 0n, known: 1n };

/**
 * A term that is true in each step in which one of `roots` may depend on a marked value. `marked` says in which
 * steps a term's value is marked. A mark passes through registers and memories. It stops at a multiplexer that
 * chooses its other input, and at a gate whose other operand decides the result.
 */
export function influence(t: Terms, roots: readonly Term[], marked: ReadonlyMap<Term, Term>): Term {
  const { order, registers, memories } = coneOf(roots);
  const held = new Map<Register | Memory, Register>(
    [...registers, ...memories].map((state) => [state, t.register(1, LOW)]),
  );
  const marks = new Map<Term, Term>();
  const markOf = (term: Term) => marks.get(term)!;

  function inherited(term: Term): Term {
    const [a, b, c] = term.args;
    switch (term.op) {
      case "register":
        return held.get(term)!;
      case "read":
        return t.or(markOf(a), held.get(term.memory)!);
      case "ite":
        return t.or(markOf(a), t.ite(a, markOf(b), markOf(c)));
      case "and":
      case "or": {
        const deciding = t.constant(term.op === "and" ? 0n : mask(term.width), term.width);
        const decides = (operand: Term) => t.and(t.eq(operand, deciding), t.not(markOf(operand)));
        return t.and(t.or(markOf(a), markOf(b)), t.not(t.or(decides(a), decides(b))));
      }
      default:
        return t.any(term.args.map(markOf));
    }
  }

  for (const term of order) marks.set(term, t.or(inherited(term), marked.get(term) ?? t.false));
  for (const register of registers) held.get(register)!.next = markOf(register.next);
  for (const memory of memories) {
    const written = memory.writes.map(({ address, data, mask }) =>
      t.or(markOf(mask), t.and(t.nonZero(mask), t.or(markOf(address), markOf(data))))
    );
    held.get(memory)!.next = t.any([held.get(memory)!, ...written]);
  }
  return t.any(roots.map(markOf));
}
