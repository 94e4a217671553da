import { MAX_WIDTH } from "../../verilog/literals.ts";
import { forEachExpression, forEachReference } from "../verilog/expressions.ts";
import { Names, onReferences, rewriteExpressions, verbatimWords } from "../verilog/rewrite.ts";
import type { Module, Net } from "../verilog/syntax.ts";
import { implicitNets } from "../verilog/write.ts";

interface Member {
  readonly net: Net;
  readonly index: number;
}

/** Attributes that only say where a wire came from. Any other is about that one wire, which then stays. */
const PROVENANCE = /^(src|hdlname|unused_bits)\s*=\s*"[^"]*"$/;

/** The wires `\a[2] `, `\a[1] ` and `\a[0] ` become the bus `a`. Ports keep their shape. */
export function combineWireArrays(module: Module): Module {
  const arrays = findArrays(module);
  if (arrays.size === 0) return module;
  const places = new Map<string, { bus: Net; index: number }>();
  for (const [name, members] of arrays) {
    const bus = { ...members[0].net, name, range: rangeOf(members), attributes: undefined };
    for (const { net, index } of members) places.set(net.name, { bus, index });
  }
  const nets = new Map<string, Net>();
  for (const net of module.nets.values()) {
    const declared = places.get(net.name)?.bus ?? net;
    nets.set(declared.name, declared);
  }
  for (const { bus } of places.values()) nets.set(bus.name, bus);
  const toBit = onReferences(({ name, line }) => {
    const place = places.get(name);
    return place && { kind: "select", name: place.bus.name, left: place.index, right: place.index, line };
  });
  // With `\a[0] ` gone, its name is free for a bus made of `\a[0][1] ` and `\a[0][0] `.
  return combineWireArrays({ ...rewriteExpressions(module, toBit), nets });
}

function findArrays(module: Module): Map<string, Member[]> {
  const pinned = verbatimWords(module);
  forEachExpression(
    module,
    (expression) =>
      forEachReference(expression, ({ kind, name }) => void (kind === "select" && pinned.add(name))),
  );
  const implicit = [...implicitNets(module)].map((name): Net => ({ name, type: "wire", line: module.line }));
  const arrays = new Map<string, Member[]>();
  for (const net of [...module.nets.values(), ...implicit]) {
    const match = /^(.+)\[(0|[1-9]\d{0,8})\]$/.exec(net.name);
    if (!match || pinned.has(net.name) || !isPlainWire(net)) continue;
    if (!arrays.has(match[1])) arrays.set(match[1], []);
    arrays.get(match[1])!.push({ net, index: Number(match[2]) });
  }
  const names = arrays.size > 0 ? Names.of(module) : undefined;
  for (const [name, members] of arrays) {
    const { left, right } = rangeOf(members);
    const sparse = left - right >= Math.min(MAX_WIDTH, 256 * members.length);
    if (members.length < 2 || sparse || names?.has(name)) arrays.delete(name);
  }
  return arrays;
}

function isPlainWire({ direction, type, range, signed, attributes = [] }: Net): boolean {
  return !direction && type === "wire" && !range && !signed &&
    attributes.every((text) => PROVENANCE.test(text));
}

function rangeOf(members: readonly Member[]): { left: number; right: number } {
  return {
    left: members.reduce((most, { index }) => Math.max(most, index), 0),
    right: members.reduce((least, { index }) => Math.min(least, index), Infinity),
  };
}
