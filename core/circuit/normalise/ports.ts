import { InputError } from "../../files/error.ts";
import {
  forEachExpression,
  forEachReference,
  indicesOf,
  isSound,
  offsetOf,
  sizeOf,
  widthOf,
} from "../verilog/expressions.ts";
import { Names, onReferences, renameUses, rewriteExpressions, verbatimWords } from "../verilog/rewrite.ts";
import type {
  Assignment,
  Direction,
  Expression,
  Module,
  Net,
  Port,
  Select,
  Whole,
} from "../verilog/syntax.ts";

/** Where a net that is part of a port lies in it. */
interface Slot {
  readonly port: Net;
  readonly offset: number;
}

/**
 * `module m (.a({a1, a0}))` becomes `module m (a)` with a bus `a`. The bits of the bus take the place of `a1`
 * and `a0` where that changes nothing; any other net stays, joined to the port by an assignment.
 */
export function replacePortAssignments(original: Module): Module {
  if (original.ports.every(({ expression }) => !expression)) return original;
  const module = freePortNames(original);
  refuseSharedInputs(module);
  const staying = netsThatStay(module);
  const plain = new Set(module.ports.filter(({ expression }) => !expression).map(({ name }) => name));
  const nets = new Map<string, Net>();
  const slots = new Map<string, Slot>();
  const bridges: Assignment[] = [];
  for (const port of module.ports) {
    const net = port.expression ? netOfPort(port, module) : module.nets.get(port.name)!;
    nets.set(net.name, net);
    let offset = 0;
    for (const member of port.expression ? membersOf(port.expression).reverse() : []) {
      const width = widthOf(member, module.nets);
      if (!staying.has(member.name)) slots.set(member.name, { port: net, offset });
      else bridges.push(bridge(member, slice(net, offset, width, port.line), net, module));
      offset += width;
    }
  }
  for (const net of module.nets.values()) {
    if (!plain.has(net.name) && !slots.has(net.name)) nets.set(net.name, { ...net, direction: undefined });
  }
  const toPort = onReferences((use) => {
    const slot = slots.get(use.name);
    if (!slot) return undefined;
    const within = use.kind === "select" ? offsetOf(module.nets.get(use.name)!.range!, use.right)! : 0;
    return slice(slot.port, slot.offset + within, widthOf(use, module.nets), use.line);
  });
  const ports = module.ports.map(({ name, line }) => ({ name, line }));
  const rewritten = rewriteExpressions({ ...module, ports }, toPort);
  return { ...rewritten, nets, assignments: [...bridges, ...rewritten.assignments] };
}

function membersOf(expression: Expression): (Whole | Select)[] {
  const members: (Whole | Select)[] = [];
  forEachReference(expression, (member) => members.push(member));
  return members;
}

/**
 * The name of a port with an expression is about to enter the module's name space, so any clash is renamed
 * first.
 */
function freePortNames(module: Module): Module {
  const names = Names.of(module);
  const inside = Names.of({ ...module, ports: [] });
  const clashes = module.ports.filter(({ name, expression }) => expression && inside.has(name));
  const renamed = new Map(clashes.map(({ name }) => [name, names.fresh(`${name}_inner`)]));
  const rename = <T extends { name: string }>(item: T): T => ({
    ...item,
    name: renamed.get(item.name) ?? item.name,
  });
  const used = renameUses(module, renamed);
  const nets = new Map([...module.nets.values()].map(rename).map((net) => [net.name, net]));
  return { ...used, nets, instances: used.instances.map(rename) };
}

function refuseSharedInputs(module: Module): void {
  const seen = new Set<string>();
  for (const { name, expression, line } of module.ports) {
    for (const member of membersOf(expression ?? { kind: "net", name, line })) {
      const { direction, range } = module.nets.get(member.name)!;
      if (direction === "output") continue;
      for (const index of indicesOf(member.kind === "select" ? member : range ?? { left: 0, right: 0 })) {
        if (seen.size < seen.add(`${member.name} ${index}`).size) continue;
        const reason = `${direction} ${member.name} is in the port list twice, which plain ports cannot say`;
        throw new InputError(reason, { file: module.file, line });
      }
    }
  }
}

/** The nets in port expressions that a slice of the port cannot stand for. */
function netsThatStay(module: Module): Set<string> {
  const staying = verbatimWords(module);
  const seen = new Set<string>();
  for (const { name, expression, line } of module.ports) {
    for (const member of membersOf(expression ?? { kind: "net", name, line })) {
      const { type, signed } = module.nets.get(member.name)!;
      const special = signed || (type !== "wire" && type !== "tri");
      if (special || !expression || member.kind === "select" || seen.has(member.name)) {
        staying.add(member.name);
      }
      seen.add(member.name);
    }
  }
  forEachExpression(module, (expression) =>
    forEachReference(expression, (use) => {
      if (use.kind === "select" && !isSound(use, module.nets)) staying.add(use.name);
    }));
  return staying;
}

function netOfPort({ name, expression, line }: Port, module: Module): Net {
  const directions = new Set<Direction>(
    membersOf(expression!).map((member) => module.nets.get(member.name)!.direction!),
  );
  if (directions.size > 1) {
    throw new InputError(`the port ${name} mixes ${[...directions].join(" and ")} nets`, {
      file: module.file,
      line,
    });
  }
  const [direction = "input"] = directions;
  const width = widthOf(expression!, module.nets);
  const signed = expression!.kind === "net" && module.nets.get(expression!.name)!.signed;
  return {
    name,
    direction,
    type: "wire",
    signed,
    range: width > 1 ? { left: width - 1, right: 0 } : undefined,
    line,
  };
}

function slice({ name, range, signed }: Net, offset: number, width: number, line: number): Expression {
  if (!range || (width === sizeOf(range) && !signed)) return { kind: "net", name, line };
  return { kind: "select", name, left: offset + width - 1, right: offset, line };
}

function bridge(
  member: Expression,
  outer: Expression,
  { name, direction, line }: Net,
  module: Module,
): Assignment {
  if (direction === "input") return { target: member, value: outer, line };
  if (direction === "output") return { target: outer, value: member, line };
  const reason = `the inout port ${name} holds a net that must stay, and an assignment would make it one-way`;
  throw new InputError(reason, { file: module.file, line });
}
