import { InputError } from "../../files/error.ts";
import type { CellType } from "../library/cell.ts";

/** Which way a port carries its signal. */
export type PortDirection = "input" | "output" | "inout";

/**
 * A cell, a port, a constant that the netlist writes as a number, or a fork: a named signal, which fans its
 * value out. Cells, ports and forks each have a name space of their own.
 */
export interface Node {
  /** Its position in `circuit.nodes`. Removing another node may change it. */
  readonly index: number;
  /** For a port, its direction. */
  readonly role: "cell" | "fork" | "constant" | PortDirection;
  /** For a constant, its value. */
  readonly name: string;
  /** The name of its cell type, or else its role. */
  readonly kind: string;
  /** Only a cell has one. */
  readonly type?: CellType;
  /** The line on each pin, in the order of `type.inputs` and `type.outputs`; undefined where it is open. */
  readonly ins: readonly (Line | undefined)[];
  /** The same for the output pins. */
  readonly outs: readonly (Line | undefined)[];
}

/** A connection from one output pin to one input pin. */
export interface Line {
  /** Its position in `circuit.lines`. Removing another line may change it. */
  readonly index: number;
  /** The node that it leaves. */
  readonly driver: Node;
  /** Its position in `driver.outs`. */
  readonly driverPin: number;
  /** The node that it enters. */
  readonly reader: Node;
  /** Its position in `reader.ins`. */
  readonly readerPin: number;
}

/** A node with one of its pins, by name or position. A node alone means its first free pin. */
export type Terminal = Node | readonly [node: Node, pin: string | number];

type Editable<T> = { -readonly [Key in keyof T]: T[Key] extends readonly (infer E)[] ? E[] : T[Key] };

/** A gate-level circuit. Nodes and lines have dense indices, so data about them fits in plain arrays. */
export class Circuit {
  readonly #nodes: Node[] = [];
  readonly #lines: Line[] = [];
  readonly #ports = new Map<string, Node>();
  readonly #cells = new Map<string, Node>();
  readonly #forks = new Map<string, Node>();

  /** An empty circuit. */
  constructor(readonly name: string = "") {}

  /** Every node, by its index. */
  get nodes(): readonly Node[] {
    return this.#nodes;
  }

  /** Every line, by its index. */
  get lines(): readonly Line[] {
    return this.#lines;
  }

  /** The ports, in the order of their declaration. */
  get ports(): ReadonlyMap<string, Node> {
    return this.#ports;
  }

  /** The cells, by instance name. */
  get cells(): ReadonlyMap<string, Node> {
    return this.#cells;
  }

  /** The forks, by signal name. */
  get forks(): ReadonlyMap<string, Node> {
    return this.#forks;
  }

  /** Adds a cell with all its pins open. */
  addCell(name: string, type: CellType): Node {
    return this.#add("cell", name, type);
  }

  /** Adds a port after those that are there. */
  addPort(name: string, direction: PortDirection): Node {
    return this.#add(direction, name);
  }

  /** The fork of this name, added if there is none yet. */
  fork(name: string): Node {
    return this.#forks.get(name) ?? this.#add("fork", name);
  }

  /** Adds a node that drives this value. */
  addConstant(value: "0" | "1" | "x"): Node {
    return this.#add("constant", value);
  }

  /** Adds a line. Only a fork has as many pins as it needs, so a signal with several readers takes one. */
  connect(driver: Terminal, reader: Terminal): Line {
    const from = "role" in driver ? driver : driver[0];
    const to = "role" in reader ? reader : reader[0];
    const driverPin = this.#freePin(from, from.outs, "role" in driver ? undefined : driver[1]);
    const readerPin = this.#freePin(to, to.ins, "role" in reader ? undefined : reader[1]);
    const line = { index: this.#lines.length, driver: from, driverPin, reader: to, readerPin };
    (from as Editable<Node>).outs = withLine(from.outs, driverPin, line);
    (to as Editable<Node>).ins = withLine(to.ins, readerPin, line);
    this.#lines.push(line);
    return line;
  }

  /** Removes a line. The last line takes over its index. */
  disconnect(line: Line): void {
    removeDensely(this.#lines, line);
    (line.driver as Editable<Node>).outs[line.driverPin] = undefined;
    (line.reader as Editable<Node>).ins[line.readerPin] = undefined;
  }

  /** Removes a node with its lines. The last node takes over its index. */
  remove(node: Node): void {
    removeDensely(this.#nodes, node);
    for (const line of new Set([...node.ins, ...node.outs])) if (line) this.disconnect(line);
    this.#names(node.role)?.delete(node.name);
  }

  /** Gives a cell another type with as many inputs and outputs. Its lines keep their pin positions. */
  retype(cell: Node, type: CellType): void {
    if (type.inputs.length !== cell.type?.inputs.length || type.outputs.length !== cell.type.outputs.length) {
      throw new InputError(`${type.name} has another number of pins than ${cell.name}, a ${cell.kind}`);
    }
    Object.assign(cell, { type, kind: type.name });
  }

  /** A copy that can be edited apart from this one, with the same indices. */
  copy(): Circuit {
    const copy = new Circuit(this.name);
    for (const { role, name, type } of this.#nodes) copy.#add(role, name, type);
    for (const { driver, driverPin, reader, readerPin } of this.#lines) {
      copy.connect([copy.#nodes[driver.index], driverPin], [copy.#nodes[reader.index], readerPin]);
    }
    // Removals can reorder the nodes, so the names are copied in their own order, which is the layout of test
    // vectors.
    for (const [own, theirs] of [[this.#ports, copy.#ports], [this.#cells, copy.#cells]]) {
      theirs.clear();
      for (const [name, { index }] of own) theirs.set(name, copy.#nodes[index]);
    }
    return copy;
  }

  /** The name with the ports' indices, then a row for each node: `<` marks a line in and `>` a line out. */
  dump(): string {
    const pins = (mark: string, lines: Node["ins"]) =>
      Array.from(lines, (line) => mark + (line?.index ?? "-"));
    const rows = this.#nodes.map(({ index, kind, name, ins, outs }) =>
      [`${index}:${kind}${JSON.stringify(name)}`, ...pins("<", ins), ...pins(">", outs)].join(" ")
    );
    return [`${this.name}(${[...this.#ports.values()].map(({ index }) => index)})`, ...rows].join("\n");
  }

  #names(role: Node["role"]): Map<string, Node> | undefined {
    if (role === "constant") return undefined;
    return role === "cell" ? this.#cells : role === "fork" ? this.#forks : this.#ports;
  }

  #add(role: Node["role"], name: string, type?: CellType): Node {
    const names = this.#names(role);
    if (names?.has(name)) {
      throw new InputError(`there is already a ${role === "cell" ? role : "port"} ${name}`);
    }
    const ins = type?.inputs.length ?? Number(role === "output" || role === "inout");
    const outs = type?.outputs.length ?? Number(role !== "output" && role !== "fork");
    const node: Node = {
      index: this.#nodes.length,
      role,
      name,
      kind: type?.name ?? role,
      type,
      ins: openPins(ins),
      outs: openPins(outs),
    };
    this.#nodes.push(node);
    names?.set(name, node);
    return node;
  }

  #freePin(node: Node, lines: Node["ins"], wanted: string | number | undefined): number {
    if (this.#nodes[node.index] !== node) throw new InputError(`${node.name} is not in this circuit`);
    const isInput = lines === node.ins;
    const grows = node.role === "fork";
    const pin = typeof wanted === "string"
      ? (isInput ? node.type?.inputs : node.type?.outputs)?.indexOf(wanted) ?? -1
      : wanted ?? (grows ? lines.length : lines.indexOf(undefined));
    if (
      !Number.isInteger(pin) || pin < 0 || (!grows && pin >= lines.length) ||
      (pin < lines.length && lines[pin])
    ) {
      const what = `${isInput ? "input" : "output"}${wanted === undefined ? "" : ` ${wanted}`}`;
      throw new InputError(`${node.kind} ${node.name} has no free ${what}`);
    }
    return pin;
  }
}

/** The first two pins get an array of exactly that size. Growing one reserves 17 entries, which few forks need. */
function withLine(pins: Node["ins"], pin: number, line: Line): (Line | undefined)[] {
  if (pin === pins.length && pin < 2) return pin === 0 ? [line] : [pins[0], line];
  const lines = pins as (Line | undefined)[];
  lines[pin] = line;
  return lines;
}

function openPins(count: number): undefined[] {
  const pins = new Array<undefined>(count);
  for (let pin = 0; pin < count; pin++) pins[pin] = undefined;
  return pins;
}

function removeDensely<T extends { readonly index: number }>(list: T[], item: T): void {
  if (list[item.index] !== item) throw new InputError("it is not in this circuit");
  const last = list.pop()!;
  if (last !== item) list[item.index] = Object.assign(last, { index: item.index });
}

/** What each position of a test vector stands for: the ports, then the flip-flops and latches. */
export function positionsOf(circuit: Circuit): Node[] {
  return [...circuit.ports.values(), ...[...circuit.cells.values()].filter((cell) => cell.type?.storage)];
}
