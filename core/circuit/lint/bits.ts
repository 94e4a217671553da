import { InputError } from "../../files/error.ts";
import { MAX_WIDTH } from "../../verilog/literals.ts";
import { forEachReference, indicesOf, offsetOf, sizeOf, widthOf } from "../verilog/expressions.ts";
import type { Expression, Module, Operation, Range } from "../verilog/syntax.ts";

/** In place of a bit: a constant 0, 1 or x, or an index outside its bus. */
const FIXED = -1;
/** In place of a bit: a constant z. */
export const FLOATING = -2;

interface Owner {
  readonly name: string;
  readonly range?: Range;
  readonly base: number;
}

const BITWISE = new Set(["&", "|", "^", "~^", "^~"]);
const MOST_BITS = 1 << 25;

/**
 * Numbers the bits of a module's nets, and the results of its operators. Lists start with the least
 * significant bit.
 */
export class Bits {
  /** Pairs of bits in which the second depends combinationally on the first. */
  readonly edges: number[] = [];
  /** The line of each pair. */
  readonly edgeLines: number[] = [];
  /** The results of `?:` that can be z. */
  readonly floating = new Set<number>();
  readonly #byName = new Map<string, Owner>();
  readonly #owners: (Owner | undefined)[] = [];

  constructor(readonly module: Module) {}

  get count(): number {
    return this.#owners.length;
  }

  /** Undefined for the result of an operator. */
  netOf(bit: number): string | undefined {
    return this.#owners[bit]?.name;
  }

  /** Names bits of one net, given in rising order, with runs as ranges: `a[7:4], a[1]`. */
  describe(bits: readonly number[]): string {
    const { name, range, base } = this.#owners[bits[0]]!;
    if (!range || bits.length === sizeOf(range)) return name;
    const index = (bit: number) => range.right + (range.left >= range.right ? bit - base : base - bit);
    const runs: string[] = [];
    for (let last = bits.length - 1, first = last; last >= 0; last = --first) {
      while (bits[first - 1] === bits[first] - 1) first--;
      runs.push(`${name}[${index(bits[last])}${first < last ? `:${index(bits[first])}` : ""}]`);
    }
    return runs.length > 8 ? `${runs.slice(0, 8).join(", ")} and more` : runs.join(", ");
  }

  join(from: number, to: number, line: number): void {
    if (from < 0 || to < 0) return;
    this.edges.push(from, to);
    this.edgeLines.push(line);
  }

  /** A new bit that depends on all of these. */
  merge(sources: readonly number[], line: number): number {
    const bit = this.#owners.push(undefined) - 1;
    for (const source of sources) this.join(source, bit, line);
    return bit;
  }

  of(expression: Expression, line: number): number[] {
    if (this.count > MOST_BITS) throw this.#tooWide(`module ${this.module.name}`, MOST_BITS, line);
    switch (expression.kind) {
      case "net": {
        const { base, range } = this.#owner(expression.name);
        return range ? Array.from({ length: sizeOf(range) }, (_, offset) => base + offset) : [base];
      }
      case "select": {
        const { base, range = { left: 0, right: 0 } } = this.#owner(expression.name);
        return indicesOf(expression).reverse().map((index) => {
          const offset = offsetOf(range, index);
          return offset === undefined ? FIXED : base + offset;
        });
      }
      case "constant":
        return [...expression.bits].reverse().map((bit) => bit === "z" ? FLOATING : FIXED);
      case "concat": {
        if (widthOf(expression, this.module.nets) > MAX_WIDTH) {
          throw this.#tooWide("this expression", MAX_WIDTH, line);
        }
        const once = expression.parts.toReversed().flatMap((part) => this.of(part, line));
        return expression.repeat === undefined ? once : Array(expression.repeat).fill(once).flat();
      }
      default:
        return this.#ofOperation(expression, line);
    }
  }

  /** The bits of every net that an expression mentions. */
  mentioned(expression: Expression, line: number): number[] {
    const lists: number[][] = [];
    forEachReference(expression, (reference) => lists.push(this.of(reference, line)));
    return lists.length === 1 ? lists[0] : lists.flat();
  }

  #ofOperation(operation: Operation, line: number): number[] {
    const { operator } = operation;
    const operands = operation.operands.map((operand) => this.of(operand, line));
    if (/^\$(un)?signed$/.test(operator)) return operands[0];
    const eachBit = (lists: readonly number[][], shared: readonly number[] = []) =>
      Array.from({ length: Math.max(...lists.map((list) => list.length)) }, (_, offset) => {
        const sources = lists.map((list) => list[offset] ?? FIXED);
        const bit = this.merge([...shared, ...sources], line);
        const floats = sources.some((source) => source === FLOATING || this.floating.has(source));
        if (operator === "?:" && floats) this.floating.add(bit);
        return bit;
      });
    if (operator === "?:") return eachBit(operands.slice(1), [this.merge(operands[0], line)]);
    if (operator === "~" || (operands.length === 2 && BITWISE.has(operator))) return eachBit(operands);
    const width = widthOf(operation, this.module.nets) || Math.max(...operands.map((list) => list.length));
    return Array(width).fill(this.merge(operands.flat(), line));
  }

  #owner(name: string): Owner {
    let owner = this.#byName.get(name);
    if (!owner) {
      this.#byName.set(name, owner = { name, range: this.module.nets.get(name)?.range, base: this.count });
      for (let left = sizeOf(owner.range); left > 0; left--) this.#owners.push(owner);
    }
    return owner;
  }

  #tooWide(what: string, limit: number, line: number): InputError {
    return new InputError(`${what} has more bits than the limit of ${limit}`, {
      file: this.module.file,
      line,
    });
  }
}
