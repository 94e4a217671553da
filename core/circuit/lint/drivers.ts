/** The checks on how many drivers each net has. */
import { isEmpty } from "../verilog/design.ts";
import { describeInstance } from "./cells.ts";
import type { Check } from "./finding.ts";
import type { Driver, Wiring } from "./wiring.ts";

/** A bit that nothing reads may be undriven: buses often have gaps. */
export const noUndrivenNets: Check = ({ design, modules, wiring }, report) => {
  const instantiated = design.types();
  for (const module of modules) {
    const isBlackBox = instantiated.has(module.name) ||
      module.attributes?.some((text) => /^black_?box\b/.test(text));
    if (isBlackBox && isEmpty(module)) continue;
    const { bits, reads, drivers, openInputs } = wiring(module);
    const undriven = [...reads.keys()].filter((bit) => !drivers.has(bit)).sort((a, b) => a - b);
    for (const group of Map.groupBy(undriven, (bit) => bits.netOf(bit)).values()) {
      const line = group.reduce((first, bit) => Math.min(first, reads.get(bit)!), Infinity);
      report(module, line, `nothing drives ${bits.describe(group)}`);
    }
    for (const { instance, pin } of openInputs) {
      report(module, instance.line, `nothing drives the input ${pin} of ${describeInstance(instance)}`);
    }
  }
};

/** Drivers may share a net if all of them are tri-state, or if the net's type says how they combine. */
export const noMultiplyDrivenNets: Check = ({ modules, wiring }, report) => {
  for (const module of modules) {
    const { bits, drivers } = wiring(module);
    const clashes: { bit: number; line: number; who: string }[] = [];
    for (const [bit, all] of drivers) {
      const net = bits.netOf(bit);
      if (all.length < 2 || net === undefined) continue;
      if (/^(wand|wor|triand|trior)$/.test(module.nets.get(net)?.type ?? "")) continue;
      const sure = all.filter(isKnownToDrive).sort((a, b) => a.line - b.line);
      if (sure.length < 2 || sure.every(canLetGo)) continue;
      const who = sure.slice(0, 4).map(({ by, line }) =>
        `${typeof by === "string" ? by : describeInstance(by)} on line ${line}`
      );
      clashes.push({
        bit,
        line: sure[1].line,
        who: `${sure.length} drivers: ${who.join(", ")}${sure.length > 4 ? ", …" : ""}`,
      });
    }
    clashes.sort((a, b) => a.bit - b.bit);
    for (const group of Map.groupBy(clashes, ({ bit, who }) => `${bits.netOf(bit)} ${who}`).values()) {
      report(module, group[0].line, `${bits.describe(group.map(({ bit }) => bit))} has ${group[0].who}`);
    }
  }
};

function isKnownToDrive({ strength }: Driver): boolean {
  return strength !== "yielding";
}

function canLetGo(driver: Driver): boolean {
  const pending = [driver];
  const seen = new Map<Wiring, Set<number>>();
  for (let next; (next = pending.pop());) {
    if (next.strength !== "always") continue;
    if (!next.passes) return false;
    const { wiring, bit } = next.passes;
    const bits = seen.get(wiring) ?? new Set();
    if (bits.has(bit)) continue;
    seen.set(wiring, bits.add(bit));
    for (const behind of wiring.drivers.get(bit) ?? []) pending.push(behind);
  }
  return true;
}
