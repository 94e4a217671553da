/** Finds nets that have several drivers. Yosys joins such drivers into one net, and a constant then wins. */
import { type Driver, ModuleDrivers } from "./module_drivers.ts";
import { type RtlilCell, type RtlilModule, widthsIn } from "../rtlil/connections.ts";
import { firstPlace } from "../yosys/spans.ts";
import { type Bit, bitOf, type Signal } from "../rtlil/signals.ts";

export interface Conflict {
  /** The dotted name of the signal. */
  readonly signal: string;
  /** The `src` attribute of its declaration. */
  readonly source?: string;
  /** Each driver in a few words. */
  readonly drivers: readonly string[];
  /** One driver is just `z`. That is legal, but Yosys lets it win. */
  readonly legal: boolean;
  /** Nothing reads the signal. But Yosys may fold a driver's logic to one of its inputs, and then joins that too. */
  readonly unread: boolean;
}

/** Where a net's value comes from, seen through ports and assignments that only pass it on. */
interface Origin {
  readonly description: string;
  /** It is the constant `z` or `x`, which older Yosys writes alike. */
  readonly undefined?: boolean;
  /** Whether it can be `z`. */
  floats(): boolean;
}

/** Cells that hand on the value of a data input, `z` included. */
const PASSES_Z = /^\$(?:p?mux|pos|buf|a?l?dffe?|a?dlatch|_MUX_|_BUF_)$/;

class Instance {
  readonly #children = new Map<RtlilCell, Instance>();

  constructor(
    readonly drivers: ModuleDrivers,
    readonly path: string,
    private readonly driversOf: (module: RtlilModule) => ModuleDrivers,
    readonly parent?: { readonly instance: Instance; readonly cell: RtlilCell },
  ) {}

  child(cell: RtlilCell): Instance {
    if (!this.#children.has(cell)) {
      const drivers = this.driversOf(this.drivers.instances.get(cell)!);
      this.#children.set(
        cell,
        new Instance(drivers, this.nameOf(cell.name), this.driversOf, { instance: this, cell }),
      );
    }
    return this.#children.get(cell)!;
  }

  nameOf(name: string): string {
    return `${this.path}.${name.replace(/^\\/, "")}`;
  }

  bit(signal: Signal | undefined, position: number): Bit | undefined {
    return bitOf(signal ?? "", position, widthsIn(this.drivers.module));
  }
}

/** The conflicts in the design under `top`. Drivers that can all be `z` are a tri-state bus, and no conflict. */
export function conflictsIn(top: RtlilModule, modules: ReadonlyMap<string, RtlilModule>): Conflict[] {
  const known = new Map<RtlilModule, ModuleDrivers>();
  const driversOf = (module: RtlilModule) =>
    known.get(module) ?? known.set(module, new ModuleDrivers(module, modules)).get(module)!;
  const contested = new Map<ModuleDrivers, ReturnType<ModuleDrivers["contested"]>>();

  function search(instance: Instance, above: readonly ModuleDrivers[]): Conflict[] {
    const { drivers } = instance;
    // A module that instantiates itself is reported later.
    if (above.includes(drivers)) return [];
    if (!contested.has(drivers)) contested.set(drivers, drivers.contested());
    return [
      ...contested.get(drivers)!.flatMap((bit) => conflictOn(instance, bit) ?? []),
      ...[...drivers.instances.keys()].flatMap((cell) => search(instance.child(cell), [...above, drivers])),
    ];
  }
  return search(new Instance(driversOf(top), top.name.replace(/^\\/, ""), driversOf), []);
}

function conflictOn(instance: Instance, bit: { wire: string; index: number }): Conflict | undefined {
  const net = new Net(instance, bit, new Set());
  const origins = [...net.origins.values()];
  if (origins.length < 2) return undefined;
  // A loop counter that two blocks share has two drivers, but nothing reads it.
  const unread = !net.isUsed();
  if (unread && !net.hasLogic) return undefined;
  const defined = origins.filter((origin) => !origin.undefined);
  const legal = defined.length < 2 || defined.every((origin) => origin.floats());
  if (legal && (defined.length === origins.length || defined.length === 0)) return undefined;
  return {
    signal: instance.nameOf(bit.wire),
    source: instance.drivers.module.wires.get(bit.wire)?.source,
    drivers: (legal ? [defined[0], origins.find((origin) => origin.undefined)!] : defined).map((origin) =>
      origin.description
    ),
    legal,
    unread,
  };
}

/** All the bits that Yosys will join with one bit because they drive it, and the origins of their value. */
class Net {
  /** Drivers that give the same constant, or pass on the same signal, are one origin. */
  readonly origins: Map<string, Origin> = new Map();
  /** Whether a cell is among the origins. */
  hasLogic = false;
  readonly #members = new Map<string, { instance: Instance; wire: string; index: number }>();

  /** `asked` has the origins of which it has been asked whether they float, so that a loop ends. */
  constructor(instance: Instance, bit: Bit | undefined, private readonly asked: Set<string>) {
    this.#join(instance, bit);
    for (const [key, { instance, wire, index }] of this.#members) this.#follow(key, instance, wire, index);
  }

  isUsed(): boolean {
    return [...this.#members.values()].some(({ instance, wire }) => instance.drivers.isUsed(wire));
  }

  #join(instance: Instance, bit: Bit | undefined): void {
    if (typeof bit === "object") {
      this.#members.set(`${instance.path} ${bit.wire} ${bit.index}`, { instance, ...bit });
    } else if (bit === "0" || bit === "1") this.#origin(bit, `the constant ${bit}`, instance, []);
    else if (bit) {
      this.origins.set("z", {
        description: "a constant z or x",
        undefined: true,
        floats: () => true,
      });
    }
  }

  #follow(key: string, instance: Instance, wire: string, index: number): void {
    const { drivers, parent } = instance;
    const { direction } = drivers.module.wires.get(wire) ?? {};
    if (direction && parent) {
      this.#join(parent.instance, parent.instance.bit(parent.cell.ports.get(wire), index));
    } else if (direction === "input") this.#origin(key, `the input ${instance.nameOf(wire)}`, instance, []);
    const all = drivers.of(wire, index);
    const actions = all.flatMap(({ driver, position }) =>
      driver.kind === "action" ? { process: driver.process, value: instance.bit(driver.from, position) } : []
    );
    if (actions.length === 1) this.#join(instance, actions[0].value);
    else if (actions.length > 1) {
      this.#origin(key, `the block${at(actions[0].process)}`, instance, actions.map(({ value }) => value));
    }
    all.forEach(({ driver, position }, count) => this.#driver(`${key} ${count}`, instance, driver, position));
  }

  #driver(key: string, instance: Instance, driver: Driver, position: number): void {
    if (driver.kind === "copy") this.#join(instance, instance.bit(driver.from, position));
    else if (driver.kind === "port") {
      this.#join(instance.child(driver.cell), { wire: driver.port, index: position });
    } else if (driver.kind === "register") {
      this.#origin(key, `the block${at(driver.process)}`, instance, [instance.bit(driver.from, position)]);
    } else if (driver.kind === "cell") {
      this.hasLogic = true;
      this.#origin(key, `the logic${at(driver.cell)}`, instance, valuesOf(driver.cell, position, instance));
    }
  }

  /** `values` are the bits that the origin may hand on unchanged. */
  #origin(key: string, description: string, instance: Instance, values: readonly (Bit | undefined)[]): void {
    const floats = () => {
      if (this.asked.has(key)) return false;
      this.asked.add(key);
      const found = values.some((bit) =>
        bit !== undefined &&
        [...new Net(instance, bit, this.asked).origins.values()].every((origin) => origin.floats())
      );
      if (found) this.asked.delete(key);
      return found;
    };
    this.origins.set(key, { description, floats });
  }
}

function valuesOf({ type, ports }: RtlilCell, position: number, instance: Instance): (Bit | undefined)[] {
  if (type === "$tribuf" || type === "$_TBUF_") return ["z"];
  if (!PASSES_Z.test(type)) return [];
  const values = ["\\A", "\\B", "\\D"].map((port) => instance.bit(ports.get(port), position));
  // The further inputs of a $pmux lie side by side in B.
  return type === "$pmux" && /'[01]*[xz]/.test(ports.get("\\B")!) ? ["z"] : values;
}

function at({ source }: { readonly source?: string }): string {
  const place = firstPlace(source);
  return place ? ` at ${place.file}:${place.line}` : "";
}
