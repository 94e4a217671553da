import { InputError } from "../../files/error.ts";
import { type Circuit, type Line, type Node, positionsOf } from "../graph/circuit.ts";
import type { Pin, Storage } from "../library/cell.ts";
import type { Expression } from "../library/expression.ts";
import { NetworkBuilder, type Patches } from "./network_builder.ts";
import { GATE, type Literal, type Network, ONE, UNKNOWN, ZERO } from "./network.ts";

/**
 * With `cycles`, one step is one clock cycle of every flip-flop, and the positions are `positionsOf`'s.
 * With `edges`, a step is any change of the inputs, and flip-flops follow their own clock and reset pins.
 * Its positions are the ports, the implicit clock, the flip-flops and latches, and then registers of its own.
 */
export type Clocking = "cycles" | "edges";

export interface Lowered {
  readonly network: Network;
  /** With `edges`: for each flip-flop, the register that holds the level of its clock. */
  readonly clockLevels: ReadonlyMap<Node, number>;
  /** With `faults`: the name of each pin or port at which a fault may sit, and what each fault does. */
  readonly sites: readonly string[];
  readonly patches?: Patches;
}

export function lower(circuit: Circuit, clocking: Clocking, faults = false): Lowered {
  return new Lowering(circuit, clocking, faults).run();
}

/** The pin that drives a cell's output `index`; undefined for a bit of a bus, whose function is not known. */
export function outputPin(cell: Node, index: number): Pin | undefined {
  const { pins, outputs } = cell.type!;
  for (let pin = pins.length - 1; pin >= 0; pin--) if (pins[pin].name === outputs[index]) return pins[pin];
}

class Lowering {
  readonly #builder = new NetworkBuilder();
  readonly #clockLevels = new Map<Node, number>();
  readonly #sites: string[] = [];
  readonly #taps: Literal[] = [];
  /** By node index, a fork's value. */
  readonly #ofFork: Int32Array;
  /** By line index, what its driver drives, and for a three-state driver whether it drives. */
  readonly #ofLine: Int32Array;
  readonly #enables = new Map<Line, Literal>();
  readonly #floats = new Map<Node, Literal>();
  readonly #sharedForks: Node[] = [];

  constructor(readonly circuit: Circuit, readonly clocking: Clocking, readonly faults: boolean) {
    this.#ofFork = new Int32Array(circuit.nodes.length);
    this.#ofLine = new Int32Array(circuit.lines.length);
  }

  run(): Lowered {
    const { circuit } = this;
    const builder = this.#builder;
    const ports = circuit.ports.size;
    const firstState = this.clocking === "edges" ? ports + 1 : ports;
    const placed = positionsOf(circuit);
    for (let count = placed.length + firstState - ports; count > 0; count--) builder.addPosition();
    const positions = new Map(placed.map((node, i) => [node, i < ports ? i : i - ports + firstState]));

    circuit.nodes.forEach((node) => node.role === "fork" && this.#addFork(node));
    circuit.lines.forEach((line) => {
      if (line.driver.role === "fork" || this.#ofLine[line.index] > 0) return;
      this.#ofLine[line.index] = builder.forward();
      if (mayFloat(line)) this.#enables.set(line, builder.forward());
    });
    for (const fork of this.#sharedForks) {
      builder.define(this.#ofFork[fork.index], this.#resolve(fork, fork.ins));
    }
    circuit.nodes.forEach((node) => {
      if (node.role === "cell") this.#cell(node, positions);
      else if (node.role === "constant") {
        this.#drive(node, 0, node.name === "x" ? UNKNOWN : Number(node.name));
      } else if (node.role !== "fork") this.#port(node, positions.get(node)!);
    });

    const finished = builder.finish(firstState, this.faults ? this.#taps : undefined);
    if (this.clocking === "cycles" && builder.cuts.size > 0) {
      const cut = 2 * [...builder.cuts.keys()][0];
      const near = circuit.nodes[this.#ofFork.indexOf(cut)] ??
        circuit.lines[this.#ofLine.indexOf(cut)]?.driver;
      throw new InputError(`${circuit.name} has a combinational loop${near ? ` through ${near.name}` : ""}`);
    }
    return { ...finished, clockLevels: this.#clockLevels, sites: this.#sites };
  }

  /** A fork with one plain driver, as nearly all are, is that driver's signal. */
  #addFork(fork: Node): void {
    const value = this.#ofFork[fork.index] = this.#builder.forward();
    const line = fork.ins.length === 1 ? fork.ins[0] : undefined;
    if (line && line.driver.role !== "fork" && !mayFloat(line)) this.#ofLine[line.index] = value;
    else this.#sharedForks.push(fork);
  }

  #carried(line: Line): Literal {
    return line.driver.role === "fork" ? this.#ofFork[line.driver.index] : this.#ofLine[line.index];
  }

  /** The value on the lines into `reader`: X where they disagree or none drives, which two values take as 0. */
  #resolve(reader: Node, lines: Node["ins"]): Literal {
    if (lines.length === 1 && lines[0] && !this.#enables.has(lines[0])) return this.#carried(lines[0]);
    const builder = this.#builder;
    let [value, driven, fight] = [ZERO, ZERO, ZERO];
    for (const line of lines) {
      if (!line) continue;
      const [data, enable] = [this.#carried(line), this.#enables.get(line) ?? ONE];
      if (driven !== ZERO) {
        fight = builder.or(
          fight,
          builder.and(builder.and(driven, enable), builder.gate(GATE.XOR, value, data)),
        );
      }
      value = builder.or(value, builder.and(enable, data));
      driven = builder.or(driven, enable);
    }
    this.#floats.set(reader, driven ^ 1);
    return builder.gate(GATE.XOR, value, builder.and(builder.or(fight, driven ^ 1), UNKNOWN));
  }

  #read(node: Node, pin: number): Literal {
    const line = node.ins[pin];
    const value = line?.driver.role === "fork" ? this.#carried(line) : this.#resolve(node, [line]);
    return this.faults && line ? this.#tap(node, node.type?.inputs[pin], value) : value;
  }

  #drive(node: Node, pin: number, value: Literal, enable: Literal = ONE): void {
    const line = node.outs[pin];
    if (!line) return;
    const isSite = this.faults && node.role !== "constant" && node.role !== "inout";
    this.#builder.define(
      this.#ofLine[line.index],
      isSite ? this.#tap(node, node.type?.outputs[pin], value) : value,
    );
    if (this.#enables.has(line)) this.#builder.define(this.#enables.get(line)!, enable);
  }

  #tap(node: Node, pin: string | undefined, value: Literal): Literal {
    this.#sites.push(pin === undefined ? node.name : `${node.name}/${pin}`);
    this.#taps.push(this.#builder.gate(GATE.BUFFER, value));
    return this.#taps[this.#taps.length - 1];
  }

  #port(port: Node, position: number): void {
    const builder = this.#builder;
    const input = builder.input(position);
    if (port.role !== "output") this.#drive(port, 0, input, builder.gate(GATE.FLOATS, input) ^ 1);
    if (port.role === "input") return;
    const value = this.#read(port, 0);
    const source = port.ins[0]?.driver;
    builder.setOutput(position, value, this.#floats.get(source?.role === "fork" ? source : port));
  }

  #cell(cell: Node, positions: ReadonlyMap<Node, number>): void {
    const { inputs, storage } = cell.type!;
    const pins = new Array<Literal>(inputs.length);
    for (let pin = 0; pin < pins.length; pin++) pins[pin] = this.#read(cell, pin);
    const state = storage ? this.#storage(cell, storage, positions.get(cell)!, pins) : UNKNOWN;
    for (let index = 0; index < cell.outs.length; index++) {
      const pin = cell.outs[index] && outputPin(cell, index);
      const value = pin?.function ? this.#logic(pin.function, inputs, pins, state) : UNKNOWN;
      this.#drive(
        cell,
        index,
        value,
        pin?.threeState ? this.#logic(pin.threeState, inputs, pins, state) ^ 1 : ONE,
      );
    }
  }

  /** Sets a flip-flop's or latch's register, and gives the bit that its outputs show in this step. */
  #storage(
    cell: Node,
    storage: Storage,
    position: number,
    pins: readonly Literal[],
  ): Literal {
    const builder = this.#builder;
    const logic = (expression: Expression, state: Literal) =>
      this.#logic(expression, cell.type!.inputs, pins, state);
    const old = builder.input(position);
    const mux = (select: Literal, low: Literal, high: Literal) => builder.gate(GATE.MUX, select, low, high);
    const [clear, preset, clock] = [storage.clear, storage.preset, storage.clock].map((part) =>
      part && logic(part, old)
    );
    const overridden = (value: Literal): Literal => {
      const set = preset === undefined ? value : builder.or(value, preset);
      if (clear === undefined) return set;
      if (preset === undefined || storage.conflict === 0) return builder.and(set, clear ^ 1);
      return mux(clear, set, builder.and(preset, storage.conflict ?? UNKNOWN));
    };

    let stored: Literal;
    if (storage.kind === "latch") {
      stored = overridden(storage.next ? mux(clock!, old, logic(storage.next, old)) : old);
    } else if (this.clocking === "cycles") {
      stored = overridden(logic(storage.next!, old));
    } else {
      // At a clock edge it stores the data of the previous step, so data that the same edge changes cannot
      // race through.
      const [data, level] = [builder.addPosition(), builder.addPosition()];
      const now = clock ?? builder.input(this.circuit.ports.size);
      stored = overridden(mux(builder.and(now, builder.input(level) ^ 1), old, builder.input(data)));
      builder.setOutput(data, logic(storage.next!, stored));
      builder.setOutput(level, now);
      this.#clockLevels.set(cell, level);
    }
    builder.setOutput(position, stored);
    return this.clocking === "cycles" ? old : stored;
  }

  #logic(
    expression: Expression,
    names: readonly string[],
    pins: readonly Literal[],
    state: Literal,
  ): Literal {
    const builder = this.#builder;
    switch (expression.op) {
      case "constant":
        return expression.value;
      case "pin":
        return pins[names.indexOf(expression.name)];
      case "state":
        return state;
      case "not":
        return this.#logic(expression.of, names, pins, state) ^ 1;
      case "mux":
        return builder.gate(
          GATE.MUX,
          this.#logic(expression.select, names, pins, state),
          this.#logic(expression.low, names, pins, state),
          this.#logic(expression.high, names, pins, state),
        );
    }
    const { op, of } = expression;
    let result = this.#logic(of[0], names, pins, state);
    for (let i = 1; i < of.length; i++) {
      const next = this.#logic(of[i], names, pins, state);
      result = op === "xor"
        ? builder.gate(GATE.XOR, result, next)
        : op === "or"
        ? builder.or(result, next)
        : builder.and(result, next);
    }
    return result;
  }
}

function mayFloat({ driver, driverPin, reader }: Line): boolean {
  if (driver.type) {
    return driver.type.classes.has("tri-state") && outputPin(driver, driverPin)?.threeState !== undefined;
  }
  return driver.role === "inout" ||
    (driver.role === "input" && reader.role === "fork" && reader.ins.length > 1);
}
