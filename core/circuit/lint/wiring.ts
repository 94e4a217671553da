/** The drivers, readers and combinational dependencies of each bit of one module. */
import type { CellType } from "../library/cell.ts";
import { pinsOf } from "../library/expression.ts";
import { type Design, isEmpty } from "../verilog/design.ts";
import { sizeOf } from "../verilog/expressions.ts";
import { processKind, readsOf } from "../verilog/processes.ts";
import type { Direction, Expression, Instance, Module, Verbatim } from "../verilog/syntax.ts";
import { Bits, FLOATING } from "./bits.ts";

export interface Driver {
  readonly by: Instance | string;
  readonly line: number;
  /**
   * A `yielding` driver never causes a conflict. It is a pull-up, an initial value, an inout or an unknown
   * cell.
   */
  readonly strength: "always" | "tri-state" | "yielding";
  /** It forwards another bit, and floats when that bit's drivers do. */
  readonly passes?: { readonly wiring: Wiring; readonly bit: number };
}

/** One bit of a port of an instantiated module, and the bit that it is connected to. */
export interface Binding {
  readonly outer: number;
  readonly inner: number;
  readonly direction: Direction;
}

export interface Child {
  readonly wiring: Wiring;
  readonly bindings: readonly Binding[];
  readonly line: number;
}

interface PortBit {
  readonly bit: number;
  readonly direction: Direction;
}

export class Wiring {
  readonly bits: Bits;
  readonly drivers = new Map<number, Driver[]>();
  /** The first line that reads each bit. */
  readonly reads = new Map<number, number>();
  readonly openInputs: { readonly instance: Instance; readonly pin: string }[] = [];
  readonly children: Child[] = [];
  readonly ports = new Map<string, readonly PortBit[]>();
  readonly #dependencies = new Map<CellType, readonly (readonly string[])[]>();

  constructor(readonly module: Module, design: Design, wiringOf: (module: Module) => Wiring) {
    this.bits = new Bits(module);
    this.#addNets();
    for (const { target, value, line } of module.assignments) this.#addAssignment(target, value, line);
    for (const item of module.verbatim) this.#addProcess(item);
    for (const instance of module.instances) {
      const child = design.moduleOf(instance);
      const cell = design.cellOf(instance);
      if (child) this.#addChild(instance, design.portsOf(instance), wiringOf(child));
      else if (cell) this.#addCell(instance, design.portsOf(instance), cell);
      else if (instance.primitive) this.#addPrimitive(instance);
      else {
        const connected = instance.connections.flatMap(({ value }) => this.#targets(value, instance.line));
        this.#drive(connected, { by: instance, line: instance.line, strength: "yielding" });
      }
    }
  }

  #drive(bits: readonly number[], driver: Driver): void {
    for (const bit of bits) {
      if (bit >= 0 && !this.drivers.get(bit)?.push(driver)) this.drivers.set(bit, [driver]);
    }
  }

  #noteReads(bits: readonly number[], line: number): void {
    for (const bit of bits) {
      if (bit >= 0 && line < (this.reads.get(bit) ?? Infinity)) this.reads.set(bit, line);
    }
  }

  #read(value: Expression | undefined, line: number): number[] {
    if (!value) return [];
    const bits = this.bits.of(value, line);
    this.#noteReads(
      value.kind === "net" || value.kind === "select" ? bits : this.bits.mentioned(value, line),
      line,
    );
    return bits;
  }

  #targets(value: Expression | undefined, line: number): number[] {
    return value ? this.bits.of(value, line) : [];
  }

  #addNets(): void {
    for (const { name, direction, type, initial, line } of this.module.nets.values()) {
      const supply = type.startsWith("supply");
      const held = initial !== undefined || type === "tri0" || type === "tri1";
      if (!direction && !supply && !held) continue;
      const bits = this.bits.of({ kind: "net", name, line }, line);
      if (direction === "output") this.#noteReads(bits, line);
      if (direction === "input" || supply) {
        this.#drive(bits, { by: direction === "input" ? "the input port" : type, line, strength: "always" });
      } else if (direction === "inout" || held) {
        this.#drive(bits, { by: "its declaration", line, strength: "yielding" });
      }
    }
    for (const { name, expression, line } of this.module.ports) {
      const bits = this.bits.of(expression ?? { kind: "net", name, line }, line);
      const directionOf = (bit: number) =>
        this.module.nets.get(this.bits.netOf(bit) ?? "")?.direction ?? "inout";
      this.ports.set(name, bits.map((bit) => ({ bit, direction: directionOf(bit) })));
    }
  }

  #addAssignment(target: Expression, value: Expression, line: number): void {
    const sources = this.#read(value, line);
    const padding = value.kind === "constant" && !value.sized ? sources.at(-1)! : -1;
    this.#targets(target, line).forEach((bit, offset) => {
      const source = sources[offset] ?? padding;
      const strength = source === FLOATING
        ? "yielding"
        : this.bits.floating.has(source)
        ? "tri-state"
        : "always";
      const passes = this.bits.netOf(source) === undefined ? undefined : { wiring: this, bit: source };
      this.#drive([bit], { by: "an assignment", line, strength, passes });
      this.bits.join(source, bit, line);
    });
  }

  #addProcess(item: Verbatim): void {
    const { line } = item;
    const kind = processKind(item);
    const targets = new Set(item.targets.flatMap(({ expression }) => this.#targets(expression, line)));
    this.#drive([...targets], {
      by: `an ${item.keyword} block`,
      line,
      strength: kind ? "always" : "yielding",
    });
    if (!kind) return;
    const sources = readsOf(item, this.module).flatMap((use) => this.#read(use, use.line));
    if (kind !== "combinational") return;
    const merged = this.bits.merge(sources.filter((bit) => !targets.has(bit)), line);
    for (const bit of targets) this.bits.join(merged, bit, line);
  }

  #addPrimitive(instance: Instance): void {
    const { type, line, connections } = instance;
    const outputs = type === "buf" || type === "not" ? connections.length - 1 : type.includes("tran") ? 2 : 1;
    const strength = /^pull|tran/.test(type)
      ? "yielding"
      : /if[01]$|mos$/.test(type)
      ? "tri-state"
      : "always";
    const inputs = connections.slice(outputs).map(({ value }) => this.#read(value, line));
    for (const { value } of connections.slice(0, outputs)) {
      this.#targets(value, line).slice(0, sizeOf(instance.range)).forEach((bit, offset) => {
        this.#drive([bit], { by: instance, line, strength });
        for (const input of inputs) this.bits.join(input[offset] ?? input[0], bit, line);
      });
    }
  }

  #addCell(instance: Instance, ports: readonly (string | undefined)[], cell: CellType): void {
    const { line, connections } = instance;
    const copies = sizeOf(instance.range);
    const valueOf = (pin: string) => connections[ports.indexOf(pin)]?.value;
    const inputs = new Map<string, number[]>();
    for (const { name, direction } of cell.pins) {
      if (direction === "input" && !valueOf(name)) this.openInputs.push({ instance, pin: name });
      else if (direction === "input") inputs.set(name, this.#read(valueOf(name), line));
    }
    const dependencies = this.#dependenciesOf(cell);
    cell.pins.forEach(({ name, direction, threeState, width = 1 }, index) => {
      if (direction === "input") return;
      const bits = this.#targets(valueOf(name), line).slice(0, width * copies);
      const strength = threeState ? "tri-state" : direction === "inout" ? "yielding" : "always";
      this.#drive(bits, { by: instance, line, strength });
      for (const pin of dependencies[index]) {
        const input = inputs.get(pin);
        if (input) bits.forEach((bit, offset) => this.bits.join(input[offset] ?? input[0], bit, line));
      }
    });
  }

  /**
   * For each pin, the pins on which it depends combinationally. A stored bit is not a pin, so storage ends a
   * path.
   */
  #dependenciesOf(cell: CellType): readonly (readonly string[])[] {
    if (!this.#dependencies.has(cell)) {
      const isStorage = cell.classes.has("flip-flop") || cell.classes.has("latch");
      const asynchronous = [cell.storage?.clear, cell.storage?.preset].flatMap((part) =>
        part ? pinsOf(part) : []
      );
      this.#dependencies.set(
        cell,
        cell.pins.map((pin) =>
          [pin.function, pin.threeState].flatMap((part) => part ? pinsOf(part) : [])
            .filter((name) => !isStorage || !asynchronous.includes(name))
        ),
      );
    }
    return this.#dependencies.get(cell)!;
  }

  #addChild(instance: Instance, ports: readonly (string | undefined)[], wiring: Wiring): void {
    const { line } = instance;
    const copies = sizeOf(instance.range);
    const values = new Map(ports.map((port, index) => [port, instance.connections[index].value]));
    const bindings = Array.from({ length: copies }, (): Binding[] => []);
    const opaque = isEmpty(wiring.module);
    for (const [port, inner] of wiring.ports) {
      const value = values.get(port);
      const isInput = inner.every(({ direction }) => direction === "input");
      if (
        !value &&
        inner.some(({ bit, direction }) => direction === "input" && (opaque || wiring.reads.has(bit)))
      ) {
        this.openInputs.push({ instance, pin: port });
      }
      const outers = isInput ? this.#read(value, line) : this.#targets(value, line);
      const stride = outers.length > inner.length ? inner.length : 0;
      bindings.forEach((list, copy) =>
        inner.forEach(({ bit, direction }, offset) => {
          const outer = outers[copy * stride + offset] ?? -1;
          if (outer < 0 || bit < 0) return;
          list.push({ outer, inner: bit, direction });
          if (direction === "input") return;
          const passes = opaque ? undefined : { wiring, bit };
          this.#drive([outer], {
            by: instance,
            line,
            strength: direction === "inout" ? "yielding" : "always",
            passes,
          });
        })
      );
    }
    for (const list of bindings) this.children.push({ wiring, bindings: list, line });
  }
}
