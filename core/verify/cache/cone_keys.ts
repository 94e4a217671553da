import { type Cone, coneOf } from "../../model/terms/cone.ts";
import type { Memory, Term } from "../../model/terms/term.ts";
import { digest } from "./digest.ts";

/** Terms to describe in all, beyond which properties that share state are keyed together. */
const MOST_TERMS = 300_000;

/** The same for two cones exactly when they are built alike, whatever their names, lines and term ids. */
export interface ConeKey {
  readonly key: string;
  /** The variables in an order that is the same for cones with one key. */
  readonly cone: Pick<Cone, "inputs" | "registers" | "memories">;
}

/**
 * A key for each target, which covers the constraints too. With `together`, targets that share state get keys
 * that change together, as one assertion may be inductive only thanks to another.
 */
export async function coneKeys(
  constraints: readonly Term[],
  targets: readonly Term[],
  together: boolean,
): Promise<ConeKey[]> {
  const shared = coneOf(constraints);
  const sharedKey = await digest(describe(shared, constraints));
  const own = coneOf(targets, undefined, new Set(shared.order)).order.length;
  const groups = together || (own + shared.order.length) * targets.length > MOST_TERMS
    ? groupedByState(targets, together ? constraints : [])
    : targets.map((_, index) => [index]);
  const keys: ConeKey[] = [];
  await Promise.all(groups.map(async (group) => {
    const roots = group.map((index) => targets[index]);
    const cone = coneOf(roots, undefined, new Set(shared.order));
    const all = {
      inputs: [...shared.inputs, ...cone.inputs],
      registers: [...shared.registers, ...cone.registers],
      memories: [...new Set([...shared.memories, ...cone.memories])],
    };
    const key = await digest(sharedKey + describe(cone, roots, shared));
    for (const [position, index] of group.entries()) keys[index] = { key: `${key}.${position}`, cone: all };
  }));
  return keys;
}

function describe({ order, memories }: Cone, roots: readonly Term[], before?: Cone): string {
  const numbers = new Map([...before?.order ?? [], ...order].map((term, number) => [term, number]));
  const allMemories = [...before?.memories ?? [], ...memories];
  const list = (terms: readonly Term[]) => terms.map((term) => numbers.get(term)).join();
  const detail = (term: Term) => {
    if (term.op === "const") return term.value;
    if (term.op === "slice") return term.low;
    if (term.op === "input") return term.universal;
    if (term.op === "register") {
      return [term.initial.value, term.initial.known, list([term.next]), term.universal];
    }
    return term.op === "read"
      ? allMemories.indexOf(term.memory)
      : term.op === "foreign"
      ? [term.expression, term.names]
      : "";
  };
  const memory = ({ width, addressWidth, initial, writes }: Memory) =>
    [
      `memory ${width} ${addressWidth}`,
      [...initial].map(([address, { value, known }]) => `${address}=${value}/${known}`),
      writes.map(({ address, data, mask }) => list([address, data, mask])),
    ].join(";");
  return [
    ...order.map((term) => `${term.op} ${term.width} ${list(term.args)} ${detail(term)}`),
    ...memories.map(memory),
    list(roots),
  ].join("\n");
}

/**
 * Indices of targets, joined where they read the same register or memory, or where constraints tie what they read
 * together. A flag such as "past valid" joins none.
 */
function groupedByState(targets: readonly Term[], constraints: readonly Term[]): number[][] {
  const { order, memories } = coneOf([...targets, ...constraints]);
  const parents = new Map<unknown, unknown>();
  const find = (item: unknown): unknown => {
    let root = item;
    while (parents.has(root)) root = parents.get(root);
    if (root !== item) parents.set(item, root);
    return root;
  };
  const stateful = new Set<Term>(coneOf(constraints).inputs);
  const link = (item: unknown, terms: readonly Term[]) => {
    for (const term of terms) {
      if (stateful.has(term) && find(term) !== find(item)) parents.set(find(term), find(item));
    }
  };
  for (const term of order) {
    const isState = term.op === "read" || (term.op === "register" && term.next.op !== "const");
    if (isState || term.args.some((arg) => stateful.has(arg))) stateful.add(term);
  }
  for (const term of order) link(term, term.op === "register" ? [term.next] : term.args);
  for (const memory of memories) {
    const reads = order.filter((term) => term.op === "read" && term.memory === memory);
    link(memory, [...reads, ...memory.writes.flatMap(({ address, data, mask }) => [address, data, mask])]);
  }
  return [...Map.groupBy(targets.keys(), (index) => find(targets[index])).values()];
}
