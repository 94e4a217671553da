/**
 * Some cells give x for some operands, and the model gives a fixed value there. This makes each such x a free value
 * of its own, so that a comparison of two netlists can tell what rests on one.
 */
import { ORIGIN } from "../../frontend/yosys/attributes.ts";
import { type JsonBit, type JsonCell, type JsonDesign, type JsonModule, numberOf } from "./yosys_json.ts";

type Bits = readonly JsonBit[];

/** The design with a free value for a select out of range, overlapping parallel cases and a word that is not declared. */
export function withUndefinedValues(design: JsonDesign): JsonDesign {
  const modules = Object.entries(design.modules).map(([name, module]) => [name, rewritten(module)]);
  return { ...design, modules: Object.fromEntries(modules) };
}

function rewritten(module: JsonModule): JsonModule {
  const added = new AddedCells(module);
  const cells = Object.entries(module.cells).map(([name, cell]) => {
    const changed = Object.hasOwn(CONNECTIONS, cell.type) ? CONNECTIONS[cell.type](cell, added) : undefined;
    return [name, changed ? { ...cell, connections: { ...cell.connections, ...changed } } : cell];
  });
  return { ...module, cells: { ...Object.fromEntries(cells), ...added.cells } };
}

/** For each type of cell, the connections that change once logic has been added around it. */
const CONNECTIONS: Readonly<Record<string, (cell: JsonCell, added: AddedCells) => Record<string, Bits>>> = {
  $shiftx({ connections: { A, B, Y }, parameters: { B_SIGNED } }, added) {
    const inRange = added.cell("$shift", { A: A.map(() => "1"), B }, Y.length, { B_SIGNED });
    const value = added.bits(Y.length);
    added.cell("$bwmux", { A: added.free(Y.length), B: value, S: inRange }, Y);
    return { Y: value };
  },
  $pmux({ connections: { S, Y } }, added) {
    const withoutLowest = added.cell("$and", {
      A: S,
      B: added.cell("$sub", { A: S, B: ["1"] }, S.length),
    }, S.length);
    const value = added.bits(Y.length);
    added.freeUnless(added.cell("$logic_not", { A: withoutLowest }, 1), value, Y);
    return { Y: value };
  },
  $mem_v2: memoryConnections,
};

/** A write out of range may be lost or may land on the word that its low bits name, so that word becomes free. */
function memoryConnections({ connections, parameters }: JsonCell, added: AddedCells): Record<string, Bits> {
  const [width, size, offset, addressWidth] = ["WIDTH", "SIZE", "OFFSET", "ABITS"].map((name) =>
    numberOf(parameters[name])
  );
  const constant = (value: number): Bits =>
    Array.from({ length: 32 }, (_, bit) => value >> bit & 1 ? "1" : "0");
  const inRange = (address: Bits) => {
    const index = added.cell("$sub", { A: address, B: constant(offset) }, Math.max(addressWidth, 32) + 1);
    return added.cell("$lt", { A: index, B: constant(size) }, 1);
  };
  const ports = (side: "RD" | "WR") =>
    Array.from({ length: numberOf(parameters[`${side}_PORTS`]) }, (_, port) => ({
      address: connections[`${side}_ADDR`].slice(port * addressWidth, (port + 1) * addressWidth),
      data: connections[`${side}_DATA`].slice(port * width, (port + 1) * width),
    }));
  const usedBits = Math.ceil(Math.log2(Math.max(offset + size, 2)));
  return {
    RD_DATA: ports("RD").flatMap(({ address, data }) => {
      const word = added.bits(width);
      added.freeUnless(inRange(address), word, data);
      return word;
    }),
    WR_DATA: ports("WR").flatMap(({ address, data }) => added.freeUnless(inRange(address), data, width)),
    WR_ADDR: ports("WR").flatMap(({ address }) => address.map((bit, at) => at < usedBits ? bit : "0")),
  };
}

/** The new cells of one module. */
class AddedCells {
  readonly cells: Record<string, JsonCell> = {};
  #lastBit = 1;
  #count = 0;

  constructor({ netnames, cells }: JsonModule) {
    const signals = [
      ...Object.values(netnames).map(({ bits }) => bits),
      ...Object.values(cells).flatMap(({ connections }) => Object.values(connections)),
    ];
    for (const bit of signals.flat()) if (typeof bit === "number" && bit > this.#lastBit) this.#lastBit = bit;
  }

  bits(width: number): Bits {
    return Array.from({ length: width }, () => ++this.#lastBit);
  }

  /** `output` is the bits to drive, or how many new ones. Returns them. */
  cell(
    type: string,
    inputs: Record<string, Bits>,
    output: Bits | number,
    parameters: JsonCell["parameters"] = {},
  ): Bits {
    const Y = typeof output === "number" ? this.bits(output) : output;
    const attributes = type === "$anyseq" ? { [ORIGIN]: "x-value" } : {};
    this.cells[`$undefined$${this.#count++}`] = {
      type,
      parameters,
      attributes,
      connections: { ...inputs, Y },
    };
    return Y;
  }

  free(width: number): Bits {
    return this.cell("$anyseq", {}, width);
  }

  freeUnless(defined: Bits, value: Bits, output: Bits | number): Bits {
    return this.cell("$mux", { A: this.free(value.length), B: value, S: defined }, output);
  }
}
