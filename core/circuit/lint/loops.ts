import { InputError } from "../../files/error.ts";
import type { Module } from "../verilog/syntax.ts";
import type { Check } from "./finding.ts";
import type { Wiring } from "./wiring.ts";

const MOST_BITS = 1 << 26;
const NETS_SHOWN = 8;

/** One instance of a module in the flattened graph, whose nodes from `base` on are its bits. */
interface Placed {
  readonly wiring: Wiring;
  readonly base: number;
  readonly depth: number;
}

interface Graph {
  readonly placed: readonly Placed[];
  /** For each node its first edge, and for each edge the next from the same node; -1 ends the list. */
  readonly first: Int32Array;
  readonly next: readonly number[];
  readonly to: readonly number[];
  readonly lines: readonly number[];
}

/**
 * Reports one loop for each strongly connected component of the combinational logic, bit by bit and through
 * the hierarchy.
 */
export const noCombinationalLoops: Check = ({ design, modules, wiring }, report) => {
  const inner = new Set<Module | undefined>();
  for (const { instances } of modules) for (const instance of instances) inner.add(design.moduleOf(instance));
  const said = new Set<string>();
  for (const root of modules.filter((module) => !inner.has(module))) {
    const graph = flatten(wiring(root));
    for (const component of cyclicComponents(graph)) {
      const { module, line, message } = describe(shortestCycle(graph, component), graph);
      if (said.size < said.add(`${module.name} ${line} ${message}`).size) report(module, line, message);
    }
  }
};

function flatten(root: Wiring): Graph {
  const first = new Int32Array(countBits(root, new Map())).fill(-1);
  const [next, to, lines]: number[][] = [[], [], []];
  const placed: Placed[] = [];
  let free = 0;
  function join(from: number, target: number, line: number): void {
    next.push(first[from]);
    first[from] = to.push(target) - 1;
    lines.push(line);
  }
  function place(wiring: Wiring, depth: number): number {
    const base = free;
    const { edges, edgeLines, count } = wiring.bits;
    free += count;
    placed.push({ wiring, base, depth });
    edgeLines.forEach((line, index) => join(base + edges[2 * index], base + edges[2 * index + 1], line));
    for (const child of wiring.children) {
      const childBase = place(child.wiring, depth + 1);
      for (const { outer, inner, direction } of child.bindings) {
        if (direction === "input") join(base + outer, childBase + inner, child.line);
        else if (direction === "output") join(childBase + inner, base + outer, child.line);
      }
    }
    return base;
  }
  place(root, 0);
  return { placed, first, next, to, lines };
}

function countBits(wiring: Wiring, known: Map<Wiring, number>): number {
  const count = known.get(wiring) ??
    wiring.children.reduce((sum, child) => sum + countBits(child.wiring, known), wiring.bits.count + 1);
  if (count > MOST_BITS) {
    const { name, file, line } = wiring.module;
    throw new InputError(`flattened, ${name} has more bits than the limit of ${MOST_BITS}`, { file, line });
  }
  known.set(wiring, count);
  return count;
}

/** The strongly connected components that hold a cycle, by Tarjan's algorithm on a stack of its own. */
function* cyclicComponents({ first, next, to }: Graph): Generator<Set<number>> {
  const FINISHED = 2 ** 31 - 1;
  const [order, low] = [new Int32Array(first.length), new Int32Array(first.length)];
  const cursor = first.slice();
  const selfLoops = new Set<number>();
  const [path, open]: number[][] = [[], []];
  let visited = 0;
  for (let start = 0; start < first.length; start++) {
    if (order[start] === 0) path.push(start);
    while (path.length > 0) {
      const node = path[path.length - 1];
      if (order[node] === 0) {
        order[node] = low[node] = ++visited;
        open.push(node);
      }
      const edge = cursor[node];
      if (edge >= 0) {
        if (order[to[edge]] === 0) path.push(to[edge]);
        else {
          if (to[edge] === node) selfLoops.add(node);
          low[node] = Math.min(low[node], low[to[edge]]);
          cursor[node] = next[edge];
        }
        continue;
      }
      path.pop();
      if (low[node] < order[node]) continue;
      const members = open.splice(open.lastIndexOf(node));
      for (const member of members) low[member] = FINISHED;
      if (members.length > 1 || selfLoops.has(node)) yield new Set(members);
    }
  }
}

/** The edges of a shortest cycle through the component's outermost node. */
function shortestCycle({ first, next, to }: Graph, component: ReadonlySet<number>): number[] {
  const start = [...component].reduce((least, node) => Math.min(least, node));
  const reachedBy = new Map<number, { edge: number; from: number }>();
  for (const queue = [start]; !reachedBy.has(start);) {
    for (const from of queue.splice(0)) {
      for (let edge = first[from]; edge >= 0; edge = next[edge]) {
        if (!component.has(to[edge]) || reachedBy.has(to[edge])) continue;
        reachedBy.set(to[edge], { edge, from });
        queue.push(to[edge]);
      }
    }
  }
  const edges: number[] = [];
  let node = start;
  do {
    edges.push(reachedBy.get(node)!.edge);
    node = reachedBy.get(node)!.from;
  } while (node !== start);
  return edges.reverse();
}

/** Describes a cycle by its nets in the outermost module that it passes through. */
function describe(cycle: readonly number[], graph: Graph): { module: Module; line: number; message: string } {
  const steps = cycle.map((edge) => ({
    node: graph.to[edge],
    line: graph.lines[edge],
    at: placeOf(graph.to[edge], graph),
  }));
  const outermost = steps.reduce((best, { at }) => at.depth < best.depth ? at : best, steps[0].at);
  const { bits, module } = outermost.wiring;
  const here = steps.filter(({ at, node }) => at === outermost && bits.netOf(node - at.base) !== undefined);
  const names = here.slice(0, NETS_SHOWN).map(({ node, at }) => bits.describe([node - at.base]));
  const rest = here.length > NETS_SHOWN ? [`${here.length - NETS_SHOWN} more`] : [];
  const line = here.reduce((least, step) => Math.min(least, step.line), Infinity);
  return { module, line, message: `a combinational loop: ${[...names, ...rest, names[0]].join(" -> ")}` };
}

function placeOf(node: number, { placed }: Graph): Placed {
  let [low, high] = [0, placed.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (placed[middle].base <= node) low = middle;
    else high = middle - 1;
  }
  return placed[low];
}
