import type { Model, Property } from "./model.ts";
import { piecesOf, substitution } from "./terms/substitute.ts";
import type { Input, Memory, Register, Term } from "./terms/term.ts";

/** Gathers new values for variables of a model, and then puts them in everywhere at once. */
export class Replacements {
  readonly #bits = new Map<Input, Term[]>();
  readonly #registers = new Map<Register, { successor: Register; value: Term }>();

  constructor(private readonly model: Model) {}

  /** Gives a value to a wire that is free. Bits that a script has tied to something stay as they are. */
  fill(wire: Term, value: Term): void {
    const t = this.model.terms;
    let at = 0;
    for (const { whole, low, width } of piecesOf(wire)) {
      if (whole.op === "input") {
        const bits = this.#bits.get(whole) ?? this.#bits.set(whole, []).get(whole)!;
        for (let bit = 0; bit < width; bit++) bits[low + bit] = t.slice(value, at + bit, 1);
      }
      at += width;
    }
  }

  /** Lets the design see `value` in place of a register. `successor` takes over the register's name. */
  replace(register: Register, successor: Register, value: Term): void {
    this.#registers.set(register, { successor, value });
  }

  /** The model with these properties and the new values. Registers change in place, so the old model is spent. */
  apply(properties: readonly Property[]): Model {
    const { model, model: { terms: t } } = this;
    if (this.#bits.size + this.#registers.size === 0) return { ...model, properties };
    const values = new Map<Term, Term>([...this.#registers].map(([old, { value }]) => [old, value]));
    for (const [input, bits] of this.#bits) {
      values.set(input, t.concat(Array.from({ length: input.width }, (_, bit) => bits[bit] ?? t.input(1))));
    }
    const state = new Set<Register | Memory>([...this.#registers.values()].map(({ successor }) => successor));
    const put = substitution(t, values, (met) => state.add(met));
    const heir = (variable: Input | Register) =>
      this.#registers.get(variable as Register)?.successor ?? variable;
    const origins = new Map([...model.origins].map(([variable, origin]) => [heir(variable), origin]));
    for (const variable of origins.keys()) put(variable);
    for (const { memory } of model.memories) state.add(memory);
    const wires = model.wires().map((wire) => ({ ...wire, term: put(wire.term) }));
    const result: Model = {
      ...model,
      origins,
      properties: properties.map((one) => ({
        ...one,
        condition: put(one.condition),
        enable: put(one.enable),
      })),
      definitions: model.definitions.map(put),
      memories: model.memories.map((named) => ({
        ...named,
        outOfRange: named.outOfRange.map(({ happens, index, value, ...access }) => (
          { ...access, happens: put(happens), index: put(index), value: value && put(value) }
        )),
      })),
      prints: model.prints.map((one) => ({
        ...one,
        enable: put(one.enable),
        args: one.args && put(one.args),
      })),
      derived: new Map([...values.keys()].map((old) => [heir(old as Input | Register), put(old)])),
      wires: () => wires,
    };
    // The set grows while it is walked.
    for (const one of state) {
      if ("op" in one) one.next = put(one.next);
      else {
        one.writes.forEach(({ address, data, mask }, at) => {
          one.writes[at] = { address: put(address), data: put(data), mask: put(mask) };
        });
      }
    }
    return result;
  }
}
