import { ORIGIN } from "../../frontend/yosys/attributes.ts";
import { type Cell, type FlatDesign, type Net, UNDEFINED } from "../netlist/flatten.ts";
import { outputsOf } from "../netlist/cells.ts";

type Nets = readonly Net[];

/** Builds a changed copy of a flat design. New cells take their instance and source line from the cell `near`. */
export class Editor {
  readonly cells: Cell[] = [];
  near: Pick<Cell, "instance" | "attributes">;
  #netCount: number;

  constructor(private readonly original: FlatDesign) {
    this.#netCount = original.netCount;
    this.near = { instance: original.instances[0], attributes: {} };
  }

  get design(): FlatDesign {
    return { ...this.original, cells: this.cells, netCount: this.#netCount };
  }

  nets(width: number): Net[] {
    return Array.from({ length: width }, () => this.#netCount++);
  }

  add(type: string, ports: Cell["ports"], more: Partial<Cell> = {}): Cell {
    const { instance, attributes: { src } } = this.near;
    const cell = { instance, name: type, type, parameters: {}, attributes: { src }, ports, ...more };
    this.cells.push(cell);
    return cell;
  }

  /** Adds a combinational cell and returns its output. */
  logic(type: string, inputs: Cell["ports"], output: Nets = this.nets(inputs.A.length)): Nets {
    this.add(type, { ...inputs, Y: output });
    return output;
  }

  not(a: Nets): Nets {
    return this.logic("$not", { A: a });
  }

  and(a: Nets, b: Nets): Nets {
    return this.logic("$and", { A: a, B: b });
  }

  or(a: Nets, b: Nets): Nets {
    return this.logic("$or", { A: a, B: b });
  }

  mux(select: Net, yes: Nets, no: Nets, output?: Nets): Nets {
    return this.logic("$mux", { A: no, B: yes, S: [select] }, output);
  }

  /** Nets whose value is x. */
  unknown(width: number): Nets {
    const output = this.nets(width);
    this.add("$anyseq", { Y: output }, {
      attributes: { src: this.near.attributes.src, [ORIGIN]: "x-value" },
    });
    return output;
  }
}

/** The names of the ports through which a cell drives nets. */
export function outputPorts({ type, ports }: Cell): readonly string[] {
  return (ports.Q ? ["Q"] : ports.RD_DATA ? ["RD_DATA"] : outputsOf(type)).filter((port) => ports[port]);
}

export interface Driver {
  readonly cell: Cell;
  readonly port: string;
  readonly index: number;
}

/** The cell outputs on each net. */
export function driversOf(cells: readonly Cell[]): Map<Net, Driver[]> {
  const drivers = new Map<Net, Driver[]>();
  for (const cell of cells) {
    for (const port of outputPorts(cell)) {
      for (const [index, net] of cell.ports[port].entries()) {
        if (net > UNDEFINED) append(drivers, net, { cell, port, index });
      }
    }
  }
  return drivers;
}

/** Whether a cell copies each bit of A to Y (false) or inverts it (true). Any other cell gives `undefined`. */
export function inversionOf({ type, ports }: Cell): boolean | undefined {
  if (!ports.Y || ports.A?.length !== ports.Y.length) return undefined;
  if (type === "$buf" || type === "$pos" || type === "$_BUF_") return false;
  if (type === "$not" || type === "$_NOT_" || (type === "$logic_not" && ports.A.length === 1)) return true;
}

/** The top module's ports of one direction, with their nets. */
export function topPorts({ instances: [top] }: FlatDesign, direction: string): [name: string, nets: Nets][] {
  return Object.entries(top.module.ports).filter(([, port]) => port.direction === direction)
    .map(([name, { bits }]) => [name, top.nets(bits)]);
}

/** Adds a value to the list that a map has for a key. */
export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
