/** The values of signals in many states at once, one state in each bit of an integer, and formulas on them. */
import type { Term } from "../../model/terms/term.ts";
import type { Atom, Clause, Sum } from "./formula.ts";
import type { Scope, Signal } from "./scopes.ts";

/** Up to 32 states. `bits` has an integer for each bit of each signal, and `lanes` marks the states that are there. */
export interface Block {
  readonly bits: Int32Array;
  readonly lanes: number;
}

/** A block as one instance of a module sees it. */
export interface Row extends Block {
  readonly instance: number;
}

/** Gives the lanes of a row in which something is true. */
export type Test = (row: Row) => number;

export function rowsOf({ instances }: Scope, blocks: readonly Block[]): Row[] {
  return blocks.flatMap(({ bits, lanes }) =>
    Array.from({ length: instances }, (_, instance) => ({ bits, lanes, instance }))
  );
}

/** Says where in a block each signal's bits are. */
export class Layout {
  /** The first bit of each term. */
  readonly offsets = new Map<Term, number>();
  readonly size: number = 0;
  readonly #tests = new Map<Atom, Test>();

  constructor(scopes: readonly Scope[]) {
    for (
      const term of scopes.flatMap(({ flags, words }) => [...flags, ...words].flatMap(({ terms }) => terms))
    ) {
      if (this.offsets.has(term)) continue;
      this.offsets.set(term, this.size);
      this.size += term.width;
    }
  }

  /** Makes a block of states, each given as the values of terms by id. */
  pack(states: readonly (readonly bigint[])[]): Block {
    const bits = new Int32Array(this.size);
    for (const [lane, values] of states.entries()) {
      for (const [{ id }, offset] of this.offsets) {
        for (let rest = values[id], at = offset; rest; rest >>= 1n, at++) {
          if (rest & 1n) bits[at] |= 1 << lane;
        }
      }
    }
    return { bits, lanes: 2 ** states.length - 1 | 0 };
  }

  /** Reads one bit of a signal. The bits above its width are zero. */
  reader({ terms, width }: Signal): (row: Row, bit: number) => number {
    const offsets = terms.map((term) => this.offsets.get(term)!);
    return ({ bits, instance }, bit) => bit < width ? bits[offsets[instance] + bit] : 0;
  }

  valueIn(signal: Signal, row: Row, lane: number): bigint {
    const read = this.reader(signal);
    let value = 0n;
    for (let bit = signal.width - 1; bit >= 0; bit--) {
      value = value << 1n | BigInt(read(row, bit) >>> lane & 1);
    }
    return value;
  }

  /** The lanes of a block in which a clause is false. */
  breaches({ scope, literals }: Clause, block: Block): number {
    let breaches = 0;
    for (const row of rowsOf(scope, [block])) {
      let lanes = row.lanes;
      for (const { atom, negated } of literals) lanes &= lanes && ~(this.test(atom)(row) ^ -negated);
      breaches |= lanes;
    }
    return breaches;
  }

  test(atom: Atom): Test {
    if (!this.#tests.has(atom)) this.#tests.set(atom, this.#compile(atom));
    return this.#tests.get(atom)!;
  }

  #compile(atom: Atom): Test {
    if ("plus" in atom) return this.#compileSum(atom);
    if (atom.kind === "ordered") {
      const [low, high] = [this.reader(atom.low), this.reader(atom.high)];
      const width = Math.max(atom.low.width, atom.high.width);
      return (row) => {
        let holds = -1;
        for (let bit = 0; bit < width; bit++) holds = majority(holds, ~low(row, bit), high(row, bit));
        return holds;
      };
    }
    const read = this.reader(atom.signal);
    if (atom.kind === "bit") return (row) => read(row, atom.bit);
    return (row) => {
      let one = 0, two = 0;
      for (let bit = 0; bit < atom.signal.width; bit++) {
        two |= one & read(row, bit);
        one |= read(row, bit);
      }
      return ~two;
    };
  }

  /** A chain of ripple-carry adders, one for each operand. */
  #compileSum({ kind, plus, minus, constant, width }: Sum): Test {
    const readers = [...plus, ...minus].map((signal) => this.reader(signal));
    const signs = Int32Array.from(readers, (_, index) => index < plus.length ? 0 : -1);
    const wanted = Int32Array.from({ length: width }, (_, bit) => -Number(constant >> BigInt(bit) & 1n));
    const carries = new Int32Array(readers.length);
    const isEquation = kind === "==";
    return (row) => {
      let holds = -1;
      for (let bit = 0; bit < width && (holds || !isEquation); bit++) {
        let sum = 0;
        for (let index = 0; index < readers.length; index++) {
          const operand = readers[index](row, bit) ^ signs[index];
          const carry = bit === 0 ? signs[index] : carries[index];
          carries[index] = majority(sum, operand, carry);
          sum ^= operand ^ carry;
        }
        holds = isEquation ? holds & ~(sum ^ wanted[bit]) : majority(holds, ~sum, wanted[bit]);
      }
      return holds;
    };
  }
}

function majority(a: number, b: number, c: number): number {
  return a & b | c & (a | b);
}

export function highestLane(lanes: number): number {
  return 31 - Math.clz32(lanes);
}

export function laneCount(lanes: number): number {
  const pairs = lanes - (lanes >>> 1 & 0x55555555);
  const fours = (pairs & 0x33333333) + (pairs >>> 2 & 0x33333333);
  return Math.imul(fours + (fours >>> 4) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
