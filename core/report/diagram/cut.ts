import { grouped } from "../view/wording.ts";
import { type Bit, type Cell, driversOf, type Module, namer, portsOf } from "./netlist.ts";

/** Keeps the cells nearest to the outputs. The nets that the rest drove become inputs. */
export function cutDown(module: Module, most: number): { module: Module; note?: string } {
  const all = Object.values(module.cells);
  if (all.length <= most) return { module };
  const drivers = driversOf(module);
  const kept = new Set<Cell>();
  const keep = (cell: Cell | undefined) => cell && kept.size < most && kept.add(cell);
  // The output cells take at most half of the limit. Without the logic behind them, the drawing would be a
  // mere list.
  for (const { direction, bits } of Object.values(module.ports)) {
    for (const bit of direction === "input" ? [] : bits) if (kept.size < most / 2) keep(drivers.get(bit));
  }
  const queue = kept.values();
  for (let [done, spare] = [0, 0]; kept.size < most; done++) {
    while (done === kept.size) keep(all[spare++]);
    for (const bit of portsOf(queue.next().value!, "input").flat()) keep(drivers.get(bit));
  }

  const used = new Set([...kept].flatMap(({ connections }) => Object.values(connections).flat()));
  const isUsed = ({ bits }: { bits: readonly Bit[] }) =>
    bits.some((bit) => typeof bit === "number" && used.has(bit));
  const ports = new Map(Object.entries(module.ports).filter(([, port]) => isUsed(port)));
  const nameOf = namer(module);
  for (const cell of all.filter((cell) => !kept.has(cell))) {
    for (const bits of portsOf(cell, "output").filter((bits) => isUsed({ bits }))) {
      ports.set(`(${nameOf(bits) ?? cell.type.replace(/^\$_?|_$/g, "")}#${ports.size})`, {
        direction: "input",
        bits,
      });
    }
  }
  return {
    module: {
      attributes: module.attributes,
      ports: Object.fromEntries(unnumbered(ports)),
      cells: Object.fromEntries(Object.entries(module.cells).filter(([, cell]) => kept.has(cell))),
      netnames: Object.fromEntries(
        Object.entries(module.netnames).filter(([name, net]) => ports.has(name) && isUsed(net)),
      ),
    },
    note: `Cut down to the ${grouped(most)} of ${grouped(all.length)} cells nearest to the outputs. ` +
      "Inputs in parentheses come from the rest.",
  };
}

/** Drops the numbers that kept names apart, where they are not needed. */
function unnumbered<T>(ports: ReadonlyMap<string, T>): [string, T][] {
  const plain = (name: string) => name.replace(/#\d+\)$/, ")");
  const twins = Map.groupBy(ports.keys(), plain);
  return [...ports].map(([name, port]) => [twins.get(plain(name))!.length === 1 ? plain(name) : name, port]);
}
