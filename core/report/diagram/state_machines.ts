/**
 * Finds state machines: registers whose next value is a choice among constants and themselves. Yosys's own `fsm`
 * pass is an optimisation, and passes over registers with an initial value or a port, which most designs for formal have.
 */
import { type Condition, conditionReader, either, not } from "./conditions.ts";
import { type Bit, type Cell, driversOf, type Module, namer, type Net } from "./netlist.ts";

/** States are in hexadecimal. */
export interface StateMachine {
  readonly register: string;
  readonly net?: Net;
  readonly states: readonly string[];
  /** The transitions from any state, which are the initial value and the resets. */
  readonly entries: readonly { readonly to: string; readonly when: string }[];
  /** Self-loops are left out. `when` is empty for an unconditional transition. */
  readonly transitions: readonly { readonly from: string; readonly to: string; readonly when: string }[];
}

/** A tree of multiplexers. A leaf is a state, "stay", or "any" where the design says x. */
type Choice = string | {
  readonly selects: readonly Bit[];
  readonly cases: readonly Choice[];
  readonly otherwise: Choice;
};

/** Far more than a designer writes; it stops the walk on logic that only looks like a machine. */
const MOST_VISITS = 10_000;

export function findMachines(module: Module): StateMachine[] {
  const [drivers, nameOf, reader] = [driversOf(module), namer(module), conditionReader(module)];
  const registers = Object.values(module.cells).filter(({ type }) => type === "$dff" || type === "$adff");
  return registers.flatMap((cell) => {
    const { D, Q, ARST } = cell.connections;
    const leaves = new Set<string>();
    const register = nameOf(Q);
    let tree = choiceOf(D, Q, drivers, leaves, new Map());
    if (tree === undefined || register === undefined) return [];
    const net = module.netnames[register];
    const entries: { to: string; when: string }[] = [];
    const initial = Object.values(module.netnames)
      .find(({ bits, attributes }) => attributes?.init && bits.join() === Q.join())?.attributes?.init;
    if (initial && /^[01]+$/.test(initial)) entries.push({ to: hex(initial), when: "initially" });
    const readAnywhere = reader(new Map());
    if (ARST && /^[01]+$/.test(cell.parameters!.ARST_VALUE)) {
      const active = Number(cell.parameters!.ARST_POLARITY)
        ? readAnywhere(ARST[0])
        : not(readAnywhere(ARST[0]));
      entries.push({ to: hex(cell.parameters!.ARST_VALUE), when: plain(active) });
    }
    const states = [...new Set([...leaves, ...entries.map(({ to }) => to)])]
      .sort((a, b) => BigInt(`0x${a}`) < BigInt(`0x${b}`) ? -1 : 1);
    const readers = states.map((state) =>
      reader(new Map(Q.map((bit, index) => [bit, (BigInt(`0x${state}`) >> BigInt(index) & 1n) === 1n])))
    );
    // An outermost choice that ignores the state and leads to one constant is a synchronous reset.
    if (typeof tree !== "string" && tree.selects.length === 1) {
      const [select, [chosen], otherwise]: [Bit, readonly Choice[], Choice] = [
        tree.selects[0],
        tree.cases,
        tree.otherwise,
      ];
      const when = readAnywhere(select);
      const [to, rest, active] = typeof chosen === "string"
        ? [chosen, otherwise, when]
        : [otherwise, chosen, not(when)];
      if (
        typeof to === "string" && leaves.has(to) && typeof rest !== "string" &&
        readers.every((read) => read(select) === when)
      ) {
        entries.push({ to, when: plain(active) });
        tree = rest;
      }
    }
    const moves = readers.flatMap((read) => outcomes(tree, read) ?? []);
    const dependsOnState = new Set(moves.map((move) => JSON.stringify([...move]))).size > 1;
    if (states.length < 2 || moves.length < states.length || !dependsOnState) return [];
    const transitions = states.flatMap((from, index) =>
      [...moves[index]].filter(([to, when]) => when !== false && to !== from && leaves.has(to))
        .map(([to, when]) => ({ from, to, when: plain(when) }))
    );
    return [{ register, net, states, entries, transitions }];
  });
}

function hex(binary: string): string {
  return BigInt(`0b${binary}`).toString(16);
}

function plain(condition: Condition): string {
  return typeof condition === "string" ? condition.replace(/…\d+/g, "…") : "";
}

function choiceOf(
  bits: readonly Bit[],
  state: readonly Bit[],
  drivers: ReadonlyMap<Bit, Cell>,
  leaves: Set<string>,
  seen: Map<Cell, Choice | undefined>,
): Choice | undefined {
  if (bits.join() === state.join()) return "stay";
  if (bits.every((bit) => bit === "x")) return "any";
  if (bits.every((bit) => bit === "0" || bit === "1")) {
    const leaf = hex(bits.toReversed().join(""));
    leaves.add(leaf);
    return leaf;
  }
  const cell = drivers.get(bits[0]);
  if (!cell || !/^\$p?mux$/.test(cell.type) || cell.connections.Y.join() !== bits.join()) return undefined;
  if (seen.has(cell)) return seen.get(cell);
  seen.set(cell, undefined);
  const { A, B, S } = cell.connections;
  const [otherwise, ...cases] = [A, ...S.map((_, index) => B.slice(index * A.length, (index + 1) * A.length))]
    .map((input) => choiceOf(input, state, drivers, leaves, seen));
  if (otherwise !== undefined && cases.every((choice) => choice !== undefined)) {
    seen.set(cell, { selects: S, cases, otherwise });
  }
  return seen.get(cell);
}

/**
 * The condition under which each leaf is chosen in one state. A condition omits the choices that do not
 * affect its leaf.
 */
function outcomes(tree: Choice, read: (bit: Bit) => Condition): Map<string, Condition> | undefined {
  let visits = 0;
  const walk = (choice: Choice, given: readonly Condition[], index = 0): Map<string, Condition> => {
    if (typeof choice === "string") return new Map([[choice, true]]);
    if (++visits > MOST_VISITS) return new Map();
    if (index === choice.selects.length) return walk(choice.otherwise, given);
    const select = read(choice.selects[index]);
    if (select === true || given.includes(select)) return walk(choice.cases[index], given);
    if (select === false || given.includes(not(select))) return walk(choice, given, index + 1);
    const yes = walk(choice.cases[index], [...given, select]);
    const no = walk(choice, [...given, not(select)], index + 1);
    const leaves = new Set([...yes.keys(), ...no.keys()]);
    return new Map(
      [...leaves].map((leaf) => [leaf, either(select, yes.get(leaf) ?? false, no.get(leaf) ?? false)]),
    );
  };
  const found = walk(tree, []);
  return visits > MOST_VISITS ? undefined : found;
}
