/** What drives each wire of one module, before any optimisation. */
import { type RtlilCell, type RtlilModule, type RtlilProcess, widthsIn } from "../rtlil/connections.ts";
import { chunksOf, type Signal, wiresIn } from "../rtlil/signals.ts";

export type Driver =
  /** A continuous assignment, or the value that a combinational block leaves. */
  | { readonly kind: "copy"; readonly from: Signal }
  /** One of the values that a block may give to a temporary. */
  | { readonly kind: "action"; readonly from: Signal; readonly process: RtlilProcess }
  | { readonly kind: "register"; readonly from: Signal; readonly process: RtlilProcess }
  | { readonly kind: "cell"; readonly cell: RtlilCell }
  /** A port of an instance, in any direction: what is inside tells whether it drives. */
  | { readonly kind: "port"; readonly cell: RtlilCell; readonly port: string; readonly input: boolean };

/** The bits of a wire from `low` on are the driver's bits from `position` on. */
interface Span {
  readonly driver: Driver;
  readonly low: number;
  readonly width: number;
  readonly position: number;
}

export class ModuleDrivers {
  /** The cells that are instances of modules in the design, with those modules. */
  readonly instances: Map<RtlilCell, RtlilModule> = new Map();
  readonly #spans = new Map<string, Span[]>();
  #used?: Set<string>;

  constructor(readonly module: RtlilModule, modules: ReadonlyMap<string, RtlilModule>) {
    for (const { to, from } of module.connections) this.#add(to, { kind: "copy", from });
    for (const process of module.processes) {
      for (const { to, from } of process.actions) this.#add(to, { kind: "action", from, process });
      // A block with an asynchronous reset lists its updates once for each edge.
      for (const { to, from, clocked } of new Map(process.updates.map((one) => [one.to, one])).values()) {
        this.#add(to, clocked ? { kind: "register", from, process } : { kind: "copy", from });
      }
    }
    for (const cell of module.cells) {
      // While an instance has parameters, its module's body is that of other values.
      const inner = cell.hasParameters ? undefined : modules.get(cell.type);
      if (inner) this.instances.set(cell, inner);
      for (const [port, signal] of cell.ports) {
        const direction = inner?.wires.get(port)?.direction;
        if (direction) this.#add(signal, { kind: "port", cell, port, input: direction === "input" });
        else if (port === "\\Y" && isBuffer(cell)) {
          this.#add(signal, { kind: "copy", from: cell.ports.get("\\A")! });
        } else if (isOutput(cell, port)) this.#add(signal, { kind: "cell", cell });
      }
    }
  }

  #add(signal: Signal, driver: Driver): void {
    let position = 0;
    for (const chunk of chunksOf(signal, widthsIn(this.module))) {
      if (chunk.wire !== undefined) {
        const span = { driver, low: chunk.low, width: chunk.width, position };
        this.#spans.get(chunk.wire)?.push(span) ?? this.#spans.set(chunk.wire, [span]);
      }
      position += chunk.width;
    }
  }

  /** The drivers of a bit, each with the position of that bit in its own signal. */
  of(wire: string, index: number): { driver: Driver; position: number }[] {
    return (this.#spans.get(wire) ?? []).filter(({ low, width }) => low <= index && index < low + width)
      .map(({ driver, low, position }) => ({ driver, position: position + index - low }));
  }

  /** The bits that two things may drive, counting the outside of an input or inout port as one. */
  contested(): { wire: string; index: number }[] {
    return [...this.#spans].flatMap(([wire, all]) => {
      const { width = 0, direction = "output" } = this.module.wires.get(wire) ?? {};
      const outside = direction === "output" ? 0 : 1;
      const spans = all.filter(({ driver }) =>
        driver.kind === "port" ? !driver.input : driver.kind !== "action"
      );
      if (spans.length + outside < 2) return [];
      const counts = new Array<number>(width).fill(outside);
      for (const span of spans) for (let bit = 0; bit < span.width; bit++) counts[span.low + bit]++;
      return counts.flatMap((count, index) => count > 1 ? { wire, index } : []);
    });
  }

  /** Whether a wire's value can reach a port, an instance, a memory, a condition or a property. */
  isUsed(wire: string): boolean {
    return (this.#used ??= this.#usedWires()).has(wire);
  }

  #usedWires(): Set<string> {
    const { wires, cells, processes } = this.module;
    const sinks = cells.filter((cell) => ![...cell.ports.keys()].some((port) => isOutput(cell, port)));
    const used = new Set([
      ...[...wires].filter(([, { direction = "input" }]) => direction !== "input").map(([name]) => name),
      ...[...sinks.flatMap(({ ports }) => [...ports.values()]), ...processes.flatMap(({ reads }) => reads)]
        .flatMap(wiresIn),
    ]);
    for (const wire of used) {
      for (const { driver } of this.#spans.get(wire) ?? []) {
        const signals = "from" in driver ? [driver.from] : [...driver.cell.ports.values()];
        for (const source of signals.flatMap(wiresIn)) used.add(source);
      }
    }
    return used;
  }
}

/** slang writes an assignment as a buffer, which Yosys later turns into a connection. */
function isBuffer({ type }: RtlilCell): boolean {
  return type === "$buf" || type === "$_BUF_";
}

/** For Yosys's own cells. */
function isOutput({ type }: RtlilCell, port: string): boolean {
  if (!/^\$(?!paramod|abstract|array)/.test(type)) return false;
  return /^\\(?:[YQX]|CO|RD_DATA)$/.test(port) || (port === "\\DATA" && type.startsWith("$memrd"));
}
