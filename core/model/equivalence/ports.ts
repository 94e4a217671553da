import { InputError } from "../../files/error.ts";
import { topModule } from "../netlist/lower.ts";
import type { JsonDesign, JsonModule } from "../netlist/yosys_json.ts";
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

export function requireSamePorts(gold: JsonDesign, gate: JsonDesign): void {
  const [expected, actual] = [gold, gate].map((design) => describePorts(topOf(design)));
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
