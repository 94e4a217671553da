import { STATE_WIRE, UNDRIVEN_WIRE } from "../../frontend/yosys/attributes.ts";
import type { Chunk } from "../model.ts";
import type { FlatDesign, Instance, Net } from "./flatten.ts";
import { type JsonWire, nameParts } from "./yosys_json.ts";

interface Alias {
  readonly name: string;
  readonly wire: JsonWire;
  readonly offset: number;
  readonly rank: number;
}

export function isHidden(name: string, wire: JsonWire): boolean {
  return wire.hide_name === 1 || name.includes("_witness_.");
}

export function rangeOf({ bits, offset = 0, upto }: JsonWire): [number, number] | undefined {
  if (offset === 0 && !upto) return undefined;
  return upto ? [offset, offset + bits.length - 1] : [offset + bits.length - 1, offset];
}

/** Finds the best of the many names that a net has. */
export class Names {
  readonly #aliases = new Map<Instance, Map<Net, Alias>>();

  constructor(private readonly design: FlatDesign) {}

  /** The wires of one instance that these nets are, in runs of adjacent bits. */
  chunks(instance: Instance, nets: readonly Net[]): Chunk[] {
    const aliases = this.#of(instance);
    const chunks: Chunk[] = [];
    for (let low = 0, width = 1; low < nets.length; low += width, width = 1) {
      const alias = aliases.get(nets[low]);
      if (!alias) continue;
      const { name, wire, offset } = alias;
      const continues = (next?: Alias) => next?.wire === wire && next.offset === offset + width;
      while (continues(aliases.get(nets[low + width]))) width++;
      const path = [...instance.path.slice(1), ...nameParts(name, wire.attributes)];
      const hidden = isHidden(name, wire);
      chunks.push({ path, low, offset, width, wireWidth: wire.bits.length, range: rangeOf(wire), hidden });
    }
    return chunks;
  }

  /** A net's name below the top module, for a message: from the highest instance that has one for it. */
  describe(net: Net): string {
    const chunks = this.design.instances.flatMap((instance) => this.chunks(instance, [net]));
    const chunk = chunks.find(({ hidden }) => !hidden) ?? chunks[0];
    if (!chunk) return "an unnamed signal";
    const [left, right] = chunk.range ?? [chunk.wireWidth - 1, 0];
    const index = left >= right ? right + chunk.offset : right - chunk.offset;
    return chunk.path.join(".") + (chunk.wireWidth > 1 ? `[${index}]` : "");
  }

  #of(instance: Instance): Map<Net, Alias> {
    let aliases = this.#aliases.get(instance);
    if (aliases) return aliases;
    this.#aliases.set(instance, aliases = new Map());
    for (const [name, wire] of Object.entries(instance.module.netnames)) {
      const rank = (isHidden(name, wire) ? 0 : 8) + (wire.hide_name ? 0 : 4) +
        (wire.attributes[UNDRIVEN_WIRE] ? 3 : wire.attributes[STATE_WIRE] ? 2 : 0) +
        (instance.module.ports[name]?.direction === "input" ? 1 : 0);
      for (const [offset, net] of instance.nets(wire.bits).entries()) {
        if (rank > (aliases.get(net)?.rank ?? -1)) aliases.set(net, { name, wire, offset, rank });
      }
    }
    return aliases;
  }
}
