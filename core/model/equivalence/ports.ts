import { InputError } from "../../files/error.ts";
import { type FlatDesign, type Net, UNDEFINED } from "../netlist/flatten.ts";
import { topModule } from "../netlist/lower.ts";
import type { JsonDesign, JsonModule } from "../netlist/yosys_json.ts";
import { topPorts } from "./editor.ts";
import { bitLabel, bitName } from "./namesakes.ts";

const topOf = (design: JsonDesign) => design.modules[topModule(design)];

/** Where `other` has a bus as a port and `design` has each of its bits, as after `splitnets -ports`, joins them. */
export function withJoinedPorts(design: JsonDesign, other: JsonDesign): JsonDesign {
  const [top, { ports: wanted, netnames: shapes }] = [topOf(design), topOf(other)];
  const [ports, netnames] = [{ ...top.ports }, { ...top.netnames }];
  for (const [name, { direction, bits }] of Object.entries(wanted)) {
    const parts = bits.map((_, offset) => bitLabel({ index: 0, ...bitName(name, shapes[name], offset) }));
    const isPart = (part: string) => ports[part]?.direction === direction && ports[part].bits.length === 1;
    if (ports[name] || !parts.every(isPart)) continue;
    ports[name] = { direction, bits: parts.map((part) => ports[part].bits[0]) };
    netnames[name] = { ...shapes[name], bits: ports[name].bits, attributes: {} };
    for (const part of parts) delete ports[part];
  }
  return { ...design, modules: { ...design.modules, [topModule(design)]: { ...top, ports, netnames } } };
}

/** Whether a net or pin is named as power and ground usually are: VDD, VPWR, vccd1, AVSS, VGND, VNB and the like. */
export function isSupplyName(name: string): boolean {
  return /(^|[._])[a-z]?(vdd|vcc|vss|vee|gnd|v[ad]?pwr|vpb|vnb|vnw|vpw)\w*$/i.test(name);
}

/** Takes out each port that is named as a supply, or goes to a pin that is, unless logic in either design uses it. */
export function withoutSupplies(designs: readonly FlatDesign[]): FlatDesign[] {
  const found = designs.map(unusedSupplies);
  const isSupply = (name: string) =>
    designs.every(({ instances: [top] }, at) => !top.module.ports[name] || found[at].has(name));
  return designs.map((design) => {
    const [top, ...others] = design.instances;
    const ports = Object.fromEntries(Object.entries(top.module.ports).filter(([name]) => !isSupply(name)));
    return { ...design, instances: [{ ...top, module: { ...top.module, ports } }, ...others] };
  });
}

function unusedSupplies(design: FlatDesign): Set<string> {
  const ports = [...topPorts(design, "input"), ...topPorts(design, "inout")].filter(([, nets]) =>
    nets.length === 1
  );
  const unused = new Set(ports.map(([, [net]]) => net).filter((net) => net > UNDEFINED));
  for (const [, nets] of topPorts(design, "output")) nets.forEach((net) => unused.delete(net));
  for (const cell of design.cells) {
    for (const port in cell.ports) cell.ports[port].forEach((net) => unused.delete(net));
  }
  const supplies = new Set<Net>();
  for (const { module: { netnames }, nets } of unused.size > 0 ? design.instances : []) {
    for (const name in netnames) if (isSupplyName(name)) supplies.add(nets(netnames[name].bits)[0]);
  }
  return new Set(ports.filter(([, [net]]) => unused.has(net) && supplies.has(net)).map(([name]) => name));
}

export function requireSamePorts(gold: FlatDesign, gate: FlatDesign): void {
  const [expected, actual] = [gold, gate].map(({ instances: [top] }) => describePorts(top.module));
  const [lacking] = expected.difference(actual);
  const [extra] = actual.difference(expected);
  if (lacking) throw new InputError(`the ports differ: gold has an ${lacking} and gate has not`);
  if (extra) throw new InputError(`the ports differ: gate has an ${extra} and gold has not`);
}

function describePorts({ ports }: JsonModule): Set<string> {
  return new Set(
    Object.entries(ports).map(([name, { direction, bits: { length } }]) =>
      `${direction} ${name} of ${length} bit${length === 1 ? "" : "s"}`
    ),
  );
}
