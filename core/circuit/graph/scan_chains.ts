import { pinsOf } from "../library/expression.ts";
import type { Circuit, Line, Node } from "./circuit.ts";

/** Flip-flops that shift into one another. */
export interface ScanChain {
  /** The ports at its ends; absent where it begins or ends in logic. */
  readonly input?: Node;
  /** The scan-out port. */
  readonly output?: Node;
  /** From scan-in to scan-out. */
  readonly flipFlops: readonly Node[];
  /** The whole path without forks: ports, flip-flops, buffers, inverters and lock-up latches. */
  readonly nodes: readonly Node[];
}

/** Traces the chains of scan flip-flops through their scan-in pins, buffers, inverters and lock-up latches. */
export function scanChains(circuit: Circuit): ScanChain[] {
  const cells = [...circuit.cells.values()].filter((cell) => cell.type?.scan);
  const approaches = new Map(cells.map((cell) => [cell, approachTo(cell)]));
  const feeding = new Set([...approaches.values()].map((path) => path.at(-1)));
  const taken = new Set<Node>();
  const chains: ScanChain[] = [];
  // A ring has no last flip-flop, so the cells that remain after the chains with an end are traced too.
  for (const last of [...cells.filter((cell) => !feeding.has(cell)), ...cells]) {
    if (taken.has(last)) continue;
    const backwards = exitFrom(last);
    for (let cell: Node | undefined = last; cell && approaches.has(cell) && !taken.has(cell);) {
      taken.add(cell);
      const path: Node[] = approaches.get(cell)!;
      backwards.push(cell);
      for (const node of path) if (node.role !== "fork" && !approaches.has(node)) backwards.push(node);
      cell = path.at(-1);
    }
    const nodes = backwards.reverse();
    const [input, output] = [nodes[0], nodes.at(-1)!].map((node) => node.role === "cell" ? undefined : node);
    chains.push({
      input,
      output,
      nodes,
      flipFlops: nodes.filter((node) => node.type?.storage?.kind === "flip-flop"),
    });
  }
  return chains;
}

/** The line on which scan data enters a node; undefined for a node that mixes it with other data. */
function entry({ type, ins, role }: Node): Line | undefined {
  if (!type) return role === "inout" || ins.filter(Boolean).length !== 1 ? undefined : ins.find(Boolean);
  const pins = type.scan ? [type.scan.input] : type.storage?.next ? pinsOf(type.storage.next) : type.inputs;
  return pins.length === 1 && !(type.storage && type.classes.has("clock"))
    ? ins[type.inputs.indexOf(pins[0])]
    : undefined;
}

/** The nodes before a scan cell, nearest first, up to the scan cell or port that feeds it. */
function approachTo(cell: Node): Node[] {
  const path = new Set<Node>();
  for (let node = entry(cell)?.driver; node && !path.has(node); node = entry(node)?.driver) {
    if (node.role === "constant" || (node.role === "cell" && !entry(node) && !node.type?.scan)) break;
    path.add(node);
    if (node.type?.scan) break;
  }
  return [...path];
}

/**
 * The path from an output port back to a chain's last cell. Of several ports, one named like a scan-out is
 * preferred.
 */
function exitFrom(last: Node): Node[] {
  const before = new Map<Node, Node>([[last, last]]);
  const ports: Node[] = [];
  for (const node of before.keys()) {
    for (const line of node.outs) {
      if (!line || before.has(line.reader) || line.reader.type?.scan) continue;
      const { reader } = line;
      if (reader.role === "output" || reader.role === "inout") ports.push(reader);
      if (entry(reader) === line) before.set(reader, node);
    }
  }
  const port = ports.find(({ name }) => /scan|(^|[^a-z])s[cd]?o/i.test(name)) ?? ports[0];
  const path = port ? [port] : [];
  for (let node = port?.ins[0]?.driver; node && node !== last; node = before.get(node)) {
    if (node.role !== "fork") path.push(node);
  }
  return path;
}
