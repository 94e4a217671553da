import { Circuit, type Node, type PortDirection } from "../graph/circuit.ts";
import type { CellType } from "../library/cell.ts";

/** A bit of a netlist: the number of a wire, or one of these constants. */
export type Bit = number;
export const CONSTANT_BITS: Readonly<Record<string, Bit>> = { 0: -1, 1: -2, x: -3, z: -4 };
const OPEN = CONSTANT_BITS.z;

/** Collects wires, cells and ports. Wires are joined as assignments and ports say, and then become forks. */
export class Wiring {
  readonly #names: string[] = [];
  readonly #parents: number[] = [];
  readonly #cellNames: string[] = [];
  readonly #cellTypes: CellType[] = [];
  /** The bits on each cell's inputs and then its outputs, cell after cell. */
  readonly #pins: Bit[] = [];
  readonly #ports: { name: string; direction: PortDirection; bit: Bit }[] = [];
  readonly #ties: [wire: Bit, value: Bit][] = [];

  get size(): number {
    return this.#names.length;
  }

  /** Wires get consecutive numbers. */
  wire(name: string): Bit {
    this.#parents.push(this.#names.length);
    return this.#names.push(name) - 1;
  }

  nameOf(wire: Bit): string {
    return this.#names[wire];
  }

  /**
   * Joins two wires. The earlier one gives the name, so that it is a port's name or one high in the
   * hierarchy.
   */
  join(wire: Bit, value: Bit): void {
    if (value < 0) {
      if (value !== OPEN) this.#ties.push([wire, value]);
      return;
    }
    const [a, b] = [this.#root(wire), this.#root(value)];
    this.#parents[Math.max(a, b)] = Math.min(a, b);
  }

  /** `pins` are the bits on its inputs and then its outputs. A pin that has no bit is open. */
  cell(name: string, type: CellType, pins: readonly Bit[]): void {
    this.#cellNames.push(name);
    this.#cellTypes.push(type);
    for (let pin = 0; pin < pins.length; pin++) this.#pins.push(pins[pin] ?? OPEN);
  }

  port(name: string, direction: PortDirection, bit: Bit): void {
    this.#ports.push({ name, direction, bit });
  }

  toCircuit(name: string): Circuit {
    const circuit = new Circuit(name);
    const forks = new Array<Node | undefined>(this.size);
    const source = (bit: Bit): Node => {
      if (bit < 0) return circuit.addConstant((["0", "1", "x"] as const)[-1 - bit]);
      const root = this.#root(bit);
      return forks[root] ??= circuit.fork(unused(this.#names[root], circuit.forks));
    };
    for (const { name, direction, bit } of this.#ports) {
      const port = circuit.addPort(unused(name, circuit.ports), direction);
      if (direction !== "input" && bit !== OPEN) circuit.connect(source(bit), port);
      if (direction !== "output" && bit >= 0) circuit.connect(port, source(bit));
    }
    const pins = this.#pins;
    for (let index = 0, at = 0; index < this.#cellNames.length; index++) {
      const cell = circuit.addCell(unused(this.#cellNames[index], circuit.cells), this.#cellTypes[index]);
      for (let pin = 0; pin < cell.ins.length; pin++, at++) {
        if (pins[at] !== OPEN) circuit.connect(source(pins[at]), [cell, pin]);
      }
      for (let pin = 0; pin < cell.outs.length; pin++, at++) {
        if (pins[at] >= 0) circuit.connect([cell, pin], source(pins[at]));
      }
    }
    for (const [wire, value] of this.#ties) circuit.connect(source(value), source(wire));
    return circuit;
  }

  #root(wire: Bit): Bit {
    const parents = this.#parents;
    for (; parents[wire] !== wire; wire = parents[wire]) parents[wire] = parents[parents[wire]];
    return wire;
  }
}

/**
 * The escaped name `\a[0] ` and bit 0 of `a` have the same name after flattening, so the later one gets a
 * suffix.
 */
function unused(name: string, taken: ReadonlyMap<string, Node>): string {
  while (taken.has(name)) name += "'";
  return name;
}
