/** BTOR2's arrays are values. A model has memories instead, which are read and written a word at a time. */
import { InputError } from "../../files/error.ts";
import { walk } from "../terms/cone.ts";
import { type Initial, mask, type Memory, type Term, type Write } from "../terms/term.ts";
import type { Terms } from "../terms/terms.ts";

export type ArrayValue =
  & { readonly width: number; readonly indexWidth: number; readonly parts: readonly ArrayValue[] }
  & (
    | { readonly kind: "memory"; readonly memory: Memory }
    /** Every word is this one. */
    | { readonly kind: "filled"; readonly word: Term }
    /** It is free in every step. `fresh` makes a word of it. */
    | { readonly kind: "free"; fresh(): Term }
    /** Its one part, with one word replaced. */
    | { readonly kind: "write"; readonly index: Term; readonly word: Term }
    /** Its first part if the condition holds, and else its second. */
    | { readonly kind: "choice"; readonly condition: Term }
  );

/** An array that has to be taken word by word may have an index of this many bits. */
const WIDEST_EXPANDED_INDEX = 12;
const WIDEST_FILLED_INDEX = 18;

export class Arrays {
  readonly #words = new Map<ArrayValue, Map<Term, Term>>();

  constructor(private readonly t: Terms) {}

  read(array: ArrayValue, index: Term): Term {
    const known = (part: ArrayValue) => this.#wordsOf(part).has(index);
    walk(
      array,
      ({ parts }) => parts,
      known,
      (part) => this.#wordsOf(part).set(index, this.#word(part, index)),
    );
    return this.#wordsOf(array).get(index)!;
  }

  equal(a: ArrayValue, b: ArrayValue): Term {
    const indices = this.#indices(a, "be compared as a whole");
    return this.t.all(indices.map((index) => this.t.eq(this.read(a, index), this.read(b, index))));
  }

  /** The writes that turn a memory, which `own` stands for, into the array `next`. */
  writesTo(own: ArrayValue, next: ArrayValue): Write[] {
    const { t } = this;
    const order = partsInOrder(next);
    if (order.some((part) => part.parts.length === 0 && part !== own)) {
      const indices = this.#indices(own, "be replaced by another as a whole");
      return indices.map((address) => ({
        address,
        data: this.read(next, address),
        mask: t.repeat(t.true, own.width),
      }));
    }
    // The choices select one chain of writes, and `order` has the writes of every chain from first to last.
    const selected = new Map<ArrayValue, Term>([[next, t.true]]);
    for (const array of order.toReversed()) {
      const branches = array.kind === "choice" ? [array.condition, t.not(array.condition)] : [t.true];
      for (const [at, part] of array.parts.entries()) {
        selected.set(part, t.or(selected.get(part) ?? t.false, t.and(selected.get(array)!, branches[at])));
      }
    }
    return order.flatMap((array) =>
      array.kind === "write"
        ? {
          address: array.index,
          data: array.word,
          mask: t.concat(Array(own.width).fill(selected.get(array))),
        }
        : []
    );
  }

  /**
   * The words of an array that is made by writing constants to constant addresses, over a constant or over an
   * array that `isArbitrary` says nothing else depends on. Any other array has no such list.
   */
  constantWords(
    array: ArrayValue,
    isArbitrary: (base: ArrayValue) => boolean,
  ): Map<bigint, Initial> | undefined {
    const words = new Map<bigint, Initial>();
    const known = mask(array.width);
    for (; array.kind === "write"; array = array.parts[0]) {
      const { index, word } = array;
      if (index.op !== "const" || word.op !== "const") return undefined;
      if (!words.has(index.value)) words.set(index.value, { value: word.value, known });
    }
    if (array.kind !== "filled") return isArbitrary(array) ? words : undefined;
    if (array.word.op !== "const") return undefined;
    requireSmall(array, WIDEST_FILLED_INDEX, "start with one value in every word");
    const initial = { value: array.word.value, known };
    for (let at = 0n; at <= mask(array.indexWidth); at++) if (!words.has(at)) words.set(at, initial);
    return words;
  }

  #word(array: ArrayValue, index: Term): Term {
    const { t } = this;
    const [first, second] = array.parts.map((part) => this.#wordsOf(part).get(index)!);
    switch (array.kind) {
      case "memory":
        return t.read(array.memory, index);
      case "filled":
        return array.word;
      case "write":
        return t.ite(t.eq(index, array.index), array.word, first);
      case "choice":
        return t.ite(array.condition, first, second);
      case "free":
        // Reads at equal indices in one step must agree.
        return [...this.#wordsOf(array)]
          .reduce((word, [other, earlier]) => t.ite(t.eq(index, other), earlier, word), array.fresh());
    }
  }

  #wordsOf(array: ArrayValue): Map<Term, Term> {
    return this.#words.get(array) ?? this.#words.set(array, new Map()).get(array)!;
  }

  #indices(array: ArrayValue, purpose: string): Term[] {
    requireSmall(array, WIDEST_EXPANDED_INDEX, purpose);
    return Array.from(
      { length: 2 ** array.indexWidth },
      (_, at) => this.t.constant(BigInt(at), array.indexWidth),
    );
  }
}

function requireSmall({ indexWidth }: ArrayValue, widest: number, purpose: string): void {
  if (indexWidth <= widest) return;
  throw new InputError(`only an array with an index of at most ${widest} bits can ${purpose}`);
}

/** The array and all that it is made from, each after its parts. */
function partsInOrder(array: ArrayValue): ArrayValue[] {
  const order = new Set<ArrayValue>();
  walk(array, ({ parts }) => parts, (part) => order.has(part), (part) => order.add(part));
  return [...order];
}
