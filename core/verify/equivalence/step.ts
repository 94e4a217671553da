import { walk } from "../../model/terms/cone.ts";
import type { Input, Read, Register, Term } from "../../model/terms/term.ts";
import type { Terms } from "../../model/terms/terms.ts";

/** Gives the term that stands for another under some change of the state that it reads. */
export type View = (term: Term) => Term;

/** One bit of a register of gold, and the term over gate's registers that takes its place. */
export interface Merge {
  readonly register: Register;
  readonly bit: number;
  readonly value: Term;
}

/** Cuts a model at its registers, so that a question about one step is one about combinational logic. */
export class Cut {
  readonly #free = new Map<Register | Read, Input>();

  constructor(private readonly t: Terms) {}

  /** Step 0. */
  start(): View {
    const { t } = this;
    return this.#view((register) => {
      const { value, known } = register.initial;
      const free = t.and(this.#freeValue(register), t.constant(~known, register.width));
      return t.or(free, t.constant(value & known, register.width));
    });
  }

  /** Any step in which the merged bits are equal, and the step after it. Both designs then read the same signals. */
  step(merges: readonly Merge[]): { now: View; next: View } {
    const now = merged(this.t, merges, (state) => this.#freeValue(state));
    return { now, next: this.#view((register) => now(register.next)) };
  }

  #freeValue(state: Register | Read): Input {
    if (!this.#free.has(state)) this.#free.set(state, this.t.input(state.width));
    return this.#free.get(state)!;
  }

  /** What a memory holds is not followed, so a read may give anything. */
  #view(valueOf: (register: Register) => Term): View {
    return replacingState(this.t, (state) => state.op === "read" ? this.#freeValue(state) : valueOf(state));
  }
}

/** Gives a function that rebuilds a term with the merged bits replaced, and with `valueOf` for all other state. */
export function merged(t: Terms, merges: readonly Merge[], valueOf: (state: Register | Read) => Term): View {
  const byRegister = Map.groupBy(merges, ({ register }): Term => register);
  const view: View = replacingState(t, (state) => {
    const whole = valueOf(state);
    if (!byRegister.has(state)) return whole;
    const values = new Map(byRegister.get(state)!.toReversed().map(({ bit, value }) => [bit, value]));
    const bitAt = (bit: number) => values.has(bit) ? view(values.get(bit)!) : t.slice(whole, bit, 1);
    return t.concat(Array.from({ length: state.width }, (_, bit) => bitAt(bit)));
  });
  return view;
}

/** Gives a function that rebuilds a term with other values for its registers and reads. Those are taken as they are. */
export function replacingState(t: Terms, valueOf: (state: Register | Read) => Term): View {
  const images = new Map<Term, Term>();
  const imageOf = (term: Term): Term => {
    if (term.op === "register" || term.op === "read") return valueOf(term);
    return term.op === "input" ? term : t.rebuild(term, term.args.map((arg) => images.get(arg)!));
  };
  return (root) => {
    walk(root, ({ args }) => args, (term) => images.has(term), (term) => images.set(term, imageOf(term)));
    return images.get(root)!;
  };
}
