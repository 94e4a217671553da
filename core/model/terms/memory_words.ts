import { blend, select } from "./arithmetic.ts";
import { FREE, mask, type Memory, type Read, type Term, type Write } from "./term.ts";
import type { Terms } from "./terms.ts";

/** A word's value after a write that may or may not be to its address. */
export function afterWrite(t: Terms, { address, data, mask }: Write, at: Term, old: Term): Term {
  const hit = t.eq(address, at);
  return hit === t.false ? old : t.ite(hit, blend(t, mask, data, old), old);
}

export function memoryBits({ width, addressWidth }: Memory): number {
  return width * 2 ** addressWidth;
}

/**
 * Memories as one register a word, for solvers that know no arrays.
 * @internal
 */
export class MemoryWords {
  readonly #words = new Map<Memory, readonly Term[]>();
  readonly #reads = new Map<Read, Term>();

  constructor(private readonly terms: Terms) {}

  /** The same value as `read`, chosen among the words. */
  read(read: Read): Term {
    if (!this.#reads.has(read)) this.#reads.set(read, select(this.terms, read.args[0], this.of(read.memory)));
    return this.#reads.get(read)!;
  }

  of(memory: Memory): readonly Term[] {
    if (!this.#words.has(memory)) {
      this.#words.set(
        memory,
        Array.from({ length: 2 ** memory.addressWidth }, (_, i) => this.#word(memory, BigInt(i))),
      );
    }
    return this.#words.get(memory)!;
  }

  #word(memory: Memory, address: bigint): Term {
    const t = this.terms;
    const initial = memory.initial.get(address) ?? FREE;
    // An induction would take a register for anything, and so forget what a ROM holds.
    if (memory.writes.length === 0 && initial.known === mask(memory.width)) {
      return t.constant(initial.value, memory.width);
    }
    const at = t.constant(address, memory.addressWidth);
    const next = (self: Term) => memory.writes.reduce((old, write) => afterWrite(t, write, at, old), self);
    return t.register(memory.width, initial, next, { word: { memory, address } });
  }
}
