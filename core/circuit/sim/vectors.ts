import { InputError } from "../../files/error.ts";

/** How many values a signal can have: `0 1`, with `- X` (unassigned, unknown), or with `R F P N` too. */
export type Logic = 2 | 4 | 8;

/** The patterns that one SIMD register holds. They make a block. */
export const LANES = 128;

/** A value's code has a bit for each plane: 1 final value, 2 unknown, 4 initial value, 8 activity. */
export const CODE = { ZERO: 0, ONE: 1, UNKNOWN: 2, UNASSIGNED: 3 } as const;
const LETTERS = "01X-?1??PR??FN";
const CODES: ReadonlyMap<string, number> = new Map(
  Object.entries({ "0L": 0, "1H": 5, "X": 2, "-Z": 3, "P": 8, "R": 9, "F": 12, "N": 13 })
    .flatMap(([letters, code]) => [...letters].map((letter) => [letter, code] as const)),
);

export function planesOf(logic: Logic): number {
  return logic / 2;
}

/** The code in one lane of a block that has two planes. */
export function codeAt(block: Int32Array, position: number, lane: number): number {
  const at = 8 * position + (lane >> 5);
  return (block[at] >>> lane & 1) | (block[at + 4] >>> lane & 1) << 1;
}

export function setCodeAt(block: Int32Array, position: number, lane: number, code: number): void {
  const at = 8 * position + (lane >> 5);
  block[at] = block[at] & ~(1 << lane) | (code & 1) << lane;
  block[at + 4] = block[at + 4] & ~(1 << lane) | (code >> 1) << lane;
}

/** A block of two planes in which every value is X. */
export function unknownBlock(positions: number): Int32Array {
  const block = new Int32Array(8 * positions);
  for (let at = 4; at < block.length; at += 8) {
    block[at] =
      block[at + 1] =
      block[at + 2] =
      block[at + 3] =
        -1;
  }
  return block;
}

/** Calls `visit` with each lane whose bit is set in the four words that `wordAt` gives. */
export function forEachLane(wordAt: (word: number) => number, visit: (lane: number) => void): void {
  for (let word = 0; word < 4; word++) {
    for (let bits = wordAt(word); bits !== 0; bits &= bits - 1) {
      visit(32 * word + 31 - Math.clz32(bits & -bits));
    }
  }
}

/** Test vectors or responses, stored bit-parallel: `length` patterns of `width` values each, at first all 0. */
export class Vectors {
  /** By block of 128 patterns, then by position, then by plane: four words. */
  readonly words: Int32Array;

  /** `length` patterns of `width` values, all 0. */
  constructor(readonly width: number, readonly length: number, readonly logic: Logic = 8) {
    if (![2, 4, 8].includes(logic)) throw new InputError(`logic has 2, 4 or 8 values, not ${logic}`);
    this.words = new Int32Array(this.blocks * width * planesOf(logic) * 4);
  }

  /** From one string for each pattern. With fewer values than eight, see `to`. */
  static from(patterns: readonly string[], logic: Logic = 8): Vectors {
    const vectors = new Vectors(patterns[0]?.length ?? 0, patterns.length, logic);
    patterns.forEach((pattern, index) => {
      if (pattern.length !== vectors.width) {
        throw new InputError(
          `pattern ${index} has ${pattern.length} values, but pattern 0 has ${vectors.width}`,
        );
      }
      for (let position = 0; position < pattern.length; position++) {
        vectors.set(index, position, pattern[position]);
      }
    });
    return vectors;
  }

  /** How many blocks of 128 patterns there are. */
  get blocks(): number {
    return Math.ceil(this.length / LANES);
  }

  /** The words of one block, not copied. */
  block(index: number): Int32Array {
    const size = this.width * planesOf(this.logic) * 4;
    return this.words.subarray(index * size, (index + 1) * size);
  }

  /** One value, as a letter of `0 1 - X R F P N`. */
  get(pattern: number, position: number): string {
    const at = this.#address(pattern, position);
    let code = 0;
    for (let plane = 0; plane < planesOf(this.logic); plane++) {
      code |= (this.words[at + 4 * plane] >>> pattern & 1) << plane;
    }
    return LETTERS[code];
  }

  /** Sets one value, by its letter. */
  set(pattern: number, position: number, value: string): void {
    let code = CODES.get(value.toUpperCase());
    if (code === undefined) throw new InputError(`"${value}" is none of the values 0 1 - X R F P N`);
    if (this.logic === 2 && code === CODE.UNASSIGNED) code = CODE.ZERO;
    for (
      let plane = 0, at = this.#address(pattern, position);
      plane < planesOf(this.logic);
      plane++, at += 4
    ) {
      this.words[at] = this.words[at] & ~(1 << pattern) | (code >> plane & 1) << pattern;
    }
  }

  /** One pattern as a string. */
  at(pattern: number): string {
    return Array.from({ length: this.width }, (_, position) => this.get(pattern, position)).join("");
  }

  /** Each pattern as a string. */
  toStrings(): string[] {
    return Array.from({ length: this.length }, (_, pattern) => this.at(pattern));
  }

  /** In another logic. Four values keep only the final value of `R F P N`, and two take `-` and `X` as 0. */
  to(logic: Logic): Vectors {
    if (logic === this.logic) return this;
    const other = new Vectors(this.width, this.length, logic);
    const [from, to] = [4 * planesOf(this.logic), 4 * planesOf(logic)];
    for (let source = 0, target = 0; source < this.words.length; source += from, target += to) {
      for (let word = 0; word < 4; word++) {
        const value = this.words[source + word];
        const unknown = from > 4 ? this.words[source + 4 + word] : 0;
        other.words[target + word] = logic === 2 ? value & ~unknown : value;
        if (logic > 2) other.words[target + 4 + word] = unknown;
        if (logic > 4) other.words[target + 8 + word] = value & ~unknown;
      }
    }
    return other;
  }

  /** The eight-valued change from the final values of `before` to those of `after`. X where either is unknown. */
  static transition(before: Vectors, after: Vectors): Vectors {
    if (before.width !== after.width || before.length !== after.length) {
      throw new InputError("the two sets differ in size");
    }
    const [old, now] = [before.to(4).words, after.to(4).words];
    const change = new Vectors(after.width, after.length, 8);
    for (let base = 0; base < now.length; base += 8) {
      for (let at = base, to = 2 * base; at < base + 4; at++, to++) {
        const unknown = old[at + 4] | now[at + 4];
        change.words[to] = now[at] & ~unknown | old[at] & old[at + 4] & now[at] & now[at + 4];
        change.words[to + 4] = unknown;
        change.words[to + 8] = old[at] & ~unknown;
        change.words[to + 12] = (old[at] ^ now[at]) & ~unknown;
      }
    }
    return change;
  }

  #address(pattern: number, position: number): number {
    if (!(pattern >= 0 && pattern < this.length && position >= 0 && position < this.width)) {
      throw new RangeError(`no position ${position} in pattern ${pattern}`);
    }
    return ((pattern >> 7) * this.width + position) * planesOf(this.logic) * 4 + (pattern >> 5 & 3);
  }
}
