import { InputError } from "../../files/error.ts";
import { forEach, type Slices } from "../../job/slices.ts";
import { type Attributes, type JsonBit, type JsonDesign, type JsonModule, nameParts } from "./yosys_json.ts";

/** A net of the flat design. The first three are the constants. */
export type Net = number;
export const [LOW, HIGH, UNDEFINED]: readonly Net[] = [0, 1, 2];

export interface Instance {
  /** Starting with the top module. */
  readonly path: readonly string[];
  readonly module: JsonModule;
  /** The module's name in the netlist. */
  readonly type: string;
  nets(bits: readonly JsonBit[]): Net[];
}

export interface Cell {
  readonly instance: Instance;
  readonly name: string;
  readonly type: string;
  readonly parameters: Attributes;
  readonly attributes: Attributes;
  readonly ports: Readonly<Record<string, readonly Net[]>>;
  /** For a register that assay has made: the nets that give it its name and its initial value, in place of Q. */
  readonly shownAs?: readonly Net[];
}

export interface FlatDesign {
  /** The top module comes first. */
  readonly instances: readonly Instance[];
  readonly cells: readonly Cell[];
  readonly netCount: number;
}

/** Flattens here rather than in Yosys, so that every instance keeps its own names and source lines. */
export function* flatten(design: JsonDesign, top: string): Slices<FlatDesign> {
  const parents: Net[] = [LOW, HIGH, UNDEFINED];
  const instances: Instance[] = [];

  function find(net: Net): Net {
    while (parents[net] !== net) net = parents[net] = parents[parents[net]];
    return net;
  }

  function* instantiate(type: string, path: readonly string[]): Slices<Instance> {
    const module = design.modules[type];
    if (path.length > 1000) throw new InputError(`${path.slice(0, 4).join(".")}… instantiates itself`);
    const own: Net[] = [];
    const net = (bit: JsonBit) =>
      typeof bit === "number" ? find(own[bit] ??= parents.push(parents.length) - 1) : constantNet(bit);
    const instance: Instance = { path, module, type, nets: (bits) => bits.map(net) };
    instances.push(instance);
    for (const [name, cell] of Object.entries(module.cells)) {
      if (!Object.hasOwn(design.modules, cell.type)) continue;
      const child = yield* instantiate(cell.type, [
        ...path,
        ...nameParts(name, cell.attributes),
      ]);
      for (const [port, bits] of Object.entries(cell.connections)) connect(instance.nets(bits), child, port);
    }
    // Numbers every net now, so that the count is final.
    for (const wire of Object.values(module.netnames)) wire.bits.forEach(net);
    if (instances.length % 256 === 0) yield;
    return instance;
  }

  function connect(outer: readonly Net[], child: Instance, port: string): void {
    for (const [index, inner] of child.nets(child.module.ports[port].bits).slice(0, outer.length).entries()) {
      const [a, b] = [find(outer[index]), find(inner)];
      if (a > UNDEFINED || b > UNDEFINED) parents[Math.max(a, b)] = Math.min(a, b);
      else if (a + b === LOW + HIGH) throw constantConflict([...child.path, port].join("."));
    }
  }

  yield* instantiate(top, [top]);
  yield* forEach(instances, (instance) => refuseOverridden(instance, instance === instances[0]));
  const cells: Cell[] = [];
  for (const instance of instances) {
    for (const name in instance.module.cells) {
      const { type, parameters, attributes, connections } = instance.module.cells[name];
      if (Object.hasOwn(design.modules, type)) continue;
      const ports: Record<string, Net[]> = {};
      for (const port in connections) ports[port] = instance.nets(connections[port]);
      if (cells.push({ instance, name, type, parameters, attributes, ports }) % 512 === 0) yield;
    }
  }
  return { instances, cells, netCount: parents.length };
}

/** A net of an instance that a cell or an input of the design drives must not have become a constant through a port. */
function refuseOverridden({ module, nets, path }: Instance, isTop: boolean): void {
  const inputs = isTop ? Object.values(module.ports).filter(({ direction }) => direction === "input") : [];
  const outputs = Object.values(module.cells).filter(({ type }) => /^\$(?!paramod)/.test(type))
    .map(({ connections: { Y, Q, RD_DATA } }) => Y ?? Q ?? RD_DATA ?? []);
  for (const bits of [...inputs.map(({ bits }) => bits), ...outputs]) {
    const overridden = bits[nets(bits).findIndex((net, at) => net <= HIGH && typeof bits[at] === "number")];
    if (overridden === undefined) continue;
    const names = Object.keys(module.netnames).filter((name) =>
      module.netnames[name].bits.includes(overridden)
    );
    throw constantConflict([...path, names.find((name) => name[0] !== "$") ?? names[0]].join("."));
  }
}

function constantConflict(signal: string): InputError {
  const reason = `the signal "${signal}" has several drivers, and one is a constant`;
  return new InputError(reason, undefined, "Give it one driver.");
}

function constantNet(bit: string): Net {
  return bit === "0" ? LOW : bit === "1" ? HIGH : UNDEFINED;
}
