/** A cycle simulator in which each bit is 0, 1 or unknown. A bit is known only if no unknown bit could change it. */
import type { Cone } from "../model/terms/cone.ts";
import { binary, evaluate } from "../model/terms/evaluate.ts";
import { mask, type Memory, type Operation, type Read, type Slice, type Term } from "../model/terms/term.ts";

/** The bits of `value` that are set in `unknown` mean nothing. */
export interface PartialValue {
  readonly value: bigint;
  readonly unknown: bigint;
}

/** The caller sets the inputs before each `evaluate`, and the registers before the first. */
export class ThreeValuedSimulator {
  /** By term id. */
  readonly values: bigint[];
  readonly unknown: bigint[];
  readonly #written = new Map<Memory, Map<bigint, PartialValue>>();
  /** Memories that were written at an unknown address. */
  readonly #overwritten = new Set<Memory>();

  constructor(
    private readonly cone: Cone,
    private readonly firstWord: (memory: Memory, address: bigint) => PartialValue,
  ) {
    const size = cone.order.reduce((most, { id }) => Math.max(most, id), 0) + 1;
    this.values = new Array(size).fill(0n);
    this.unknown = new Array(size).fill(0n);
    for (const memory of cone.memories) this.#written.set(memory, new Map());
  }

  set({ id }: Term, value: bigint, unknown: bigint): void {
    this.values[id] = value;
    this.unknown[id] = unknown;
  }

  /** Computes every term of this step. */
  evaluate(): void {
    for (const term of this.cone.order) {
      if (term.op === "input" || term.op === "register") continue;
      if (term.op === "const") this.values[term.id] = term.value;
      else if (term.op === "foreign") this.set(term, 0n, 1n);
      else if (term.op === "read") this.#read(term);
      else this.set(term, evaluate(term, this.values), this.#unknownBits(term));
    }
  }

  /** Moves the memories and the registers on to the next step. */
  advance(): void {
    const { values, unknown, cone: { memories, registers } } = this;
    for (const memory of memories) this.#write(memory);
    const state = registers.map(({ next }) => [values[next.id], unknown[next.id]]);
    for (const [at, register] of registers.entries()) this.set(register, state[at][0], state[at][1]);
  }

  #word(memory: Memory, address: bigint): PartialValue {
    return this.#written.get(memory)!.get(address) ??
      (this.#overwritten.has(memory)
        ? { value: 0n, unknown: mask(memory.width) }
        : this.firstWord(memory, address));
  }

  #read(term: Read): void {
    const [{ id }] = term.args;
    const { value, unknown } = this.#word(term.memory, this.values[id]);
    this.set(term, value, this.unknown[id] ? mask(term.width) : unknown);
  }

  #write(memory: Memory): void {
    const { values, unknown } = this;
    const words = this.#written.get(memory)!;
    for (const { address, data, mask: enable } of memory.writes) {
      const bits = values[enable.id] | unknown[enable.id];
      if (bits === 0n) continue;
      if (unknown[address.id]) {
        this.#overwritten.add(memory);
        words.clear();
        continue;
      }
      const old = this.#word(memory, values[address.id]);
      words.set(values[address.id], {
        value: old.value & ~bits | values[data.id] & bits,
        unknown: old.unknown & ~bits | unknown[data.id] & bits | unknown[enable.id],
      });
    }
  }

  #unknownBits(term: Operation | Slice): bigint {
    const { values, unknown } = this;
    const [a, b = a, c = a] = term.args;
    const all = mask(term.width);
    if ((term.op === "udiv" || term.op === "urem") && values[b.id] === 0n) return all;
    if (term.op === "slice" || term.op === "concat") return evaluate(term, unknown);
    const either = unknown[a.id] | unknown[b.id] | unknown[c.id];
    if (either === 0n) return 0n;
    switch (term.op) {
      case "not":
      case "xor":
        return either;
      case "and":
        return either & (values[a.id] | unknown[a.id]) & (values[b.id] | unknown[b.id]);
      case "or":
        return either & (~values[a.id] | unknown[a.id]) & (~values[b.id] | unknown[b.id]);
      case "ite":
        if (!unknown[a.id]) return unknown[values[a.id] ? b.id : c.id];
        return unknown[b.id] | unknown[c.id] | values[b.id] ^ values[c.id];
      case "eq":
        return (values[a.id] ^ values[b.id]) & ~either ? 0n : 1n;
      case "shl":
      case "lshr":
      case "ashr":
        return unknown[b.id] ? all : binary(term.op, unknown[a.id], values[b.id], term.width);
      default:
        return all;
    }
  }
}
