import type { JsonBit, JsonModule } from "../../model/netlist/yosys_json.ts";

export type Bits = readonly JsonBit[];
export type Parameters = Readonly<Record<string, string | number | undefined>>;

/** A simulator cannot run this design. That does not mean that the trace is wrong. */
export class Unsupported extends Error {}

export function constant(value: bigint, width: number): Bits {
  return Array.from({ length: width }, (_, bit) => value >> BigInt(bit) & 1n ? "1" : "0");
}

/** Builds a module in Yosys's JSON over the nets of another. */
export class Builder {
  readonly clock: Bits;
  readonly #ports: Record<string, { direction: string; bits: Bits }> = {};
  readonly #cells: { type: string; parameters: Parameters; connections: Readonly<Record<string, Bits>> }[] =
    [];
  readonly #starts: { bits: Bits; attributes: { init: string } }[] = [];
  readonly #driven = new Set<JsonBit>();
  #lastNet = 1;

  constructor({ netnames }: JsonModule) {
    for (const { bits } of Object.values(netnames)) {
      for (const bit of bits) if (typeof bit === "number" && bit > this.#lastNet) this.#lastNet = bit;
    }
    this.input("clock", this.clock = this.nets(1));
  }

  nets(count: number): Bits {
    return Array.from({ length: count }, () => ++this.#lastNet);
  }

  /** Bits that are constants or already driven are left as they are. */
  input(name: string, bits: Bits): void {
    const own = bits.map((bit) => typeof bit === "number" && !this.#driven.has(bit) ? bit : this.nets(1)[0]);
    for (const bit of own) this.#driven.add(bit);
    this.#ports[name] = { direction: "input", bits: own };
  }

  output(name: string, bits: Bits): void {
    this.#ports[name] = { direction: "output", bits: this.unary("$pos", bits) };
  }

  add(type: string, parameters: Parameters, connections: Readonly<Record<string, Bits>>): void {
    this.#cells.push({ type, parameters, connections });
  }

  /** `start` has a digit for each bit, the lowest first. */
  register(input: Bits, output: Bits, start: readonly string[]): void {
    if (output.length === 0) return;
    const Q = this.nets(output.length);
    this.#starts.push({ bits: Q, attributes: { init: start.toReversed().join("") } });
    this.add("$dff", { WIDTH: Q.length, CLK_POLARITY: 1 }, { CLK: this.clock, D: input, Q });
    this.unary("$pos", Q, output);
  }

  unary(type: string, A: Bits, Y: Bits = this.nets(A.length)): Bits {
    this.add(type, { A_SIGNED: 0, A_WIDTH: A.length, Y_WIDTH: Y.length }, { A, Y });
    return Y;
  }

  binary(type: string, A: Bits, B: Bits, Y: Bits = this.nets(A.length)): Bits {
    this.add(type, { A_SIGNED: 0, B_SIGNED: 0, A_WIDTH: A.length, B_WIDTH: B.length, Y_WIDTH: Y.length }, {
      A,
      B,
      Y,
    });
    return Y;
  }

  choose(S: Bits, yes: Bits, no: Bits, Y: Bits = this.nets(yes.length)): Bits {
    this.add("$mux", { WIDTH: Y.length }, { A: no, B: yes, S, Y });
    return Y;
  }

  /** `data` in the bits where `mask` is set, and `old` in the others. */
  blend(mask: Bits, data: Bits, old: Bits, Y?: Bits): Bits {
    return this.binary(
      "$or",
      this.binary("$and", mask, data),
      this.binary("$and", this.unary("$not", mask), old),
      Y,
    );
  }

  cellTypes(): Set<string> {
    return new Set(this.#cells.map(({ type }) => type));
  }

  json(name: string): string {
    const cells = Object.fromEntries(this.#cells.map((cell, index) => [`$cell${index}`, cell]));
    const netnames = Object.fromEntries(this.#starts.map((wire, index) => [`r${index}`, wire]));
    return JSON.stringify({ modules: { [name]: { ports: this.#ports, cells, netnames } } });
  }
}
