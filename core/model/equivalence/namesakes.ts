/** Finds, for each register bit of one design, the bit of the same name in the other. */
import { STATE_WIRE } from "../../frontend/yosys/attributes.ts";
import { forEach, type Slices } from "../../job/slices.ts";
import type { Cell, FlatDesign, Net } from "../netlist/flatten.ts";
import { isHidden } from "../netlist/names.ts";
import { FLIP_FLOPS } from "../netlist/variables.ts";
import type { JsonWire } from "../netlist/yosys_json.ts";
import { append, inversionOf } from "./editor.ts";
import { type Role, roleOf } from "./registers.ts";

/** A name of one net: `wire`, or `wire[index]` with the index as the source declares it. */
export interface BitName {
  readonly wire: string;
  readonly index?: number;
  /** The named net carries the register's inverse. */
  readonly inverted: boolean;
  /** Yosys made the name up. */
  readonly hidden: boolean;
}

/** One bit of a register. */
export interface StateBit {
  readonly cell: Cell;
  readonly bit: number;
  readonly role: Role;
  /** The best one first. */
  readonly names: readonly BitName[];
}

export interface Namesake {
  readonly bit: StateBit;
  readonly inverted: boolean;
}

export function bitLabel({ wire, index }: Pick<BitName, "wire" | "index">): string {
  return index === undefined ? wire : `${wire}[${index}]`;
}

/** A register bit's name in messages. */
export function stateLabel({ names: [name], role }: StateBit): string {
  const label = name && !name.hidden ? bitLabel(name) : "an unnamed register";
  return role === "value" ? label : `the ${role} of ${label}`;
}

/** The name of the whole register that a bit belongs to. */
export function registerName({ names: [name] }: StateBit): string | undefined {
  return name && !name.hidden ? name.wire : undefined;
}

/** Every register bit of a design, with its names. */
export function* stateBitsOf(design: FlatDesign): Slices<StateBit[]> {
  const registers = design.cells.filter(({ type }) => FLIP_FLOPS.includes(type));
  const [followers, multiplexers] = [followersOf(design), multiplexerOutputs(design)];
  const wires = yield* namesOfNets(design);

  function namesOf(net: Net, cell: Cell): BitName[] {
    const reached = new Map([[net, false]]);
    for (const [from, inverted] of reached) {
      for (const [to, inverts] of followers.get(from) ?? []) {
        if (!reached.has(to)) reached.set(to, inverted !== inverts);
      }
    }
    const names = [...reached].flatMap(([at, inverted]) => wires(at).map((name) => ({ ...name, inverted })));
    return [
      ...names.filter(({ hidden }) => !hidden),
      ...instanceName(cell),
      ...wires(net).filter(({ hidden }) => hidden),
    ];
  }
  /** Where a script has run async2sync or clk2fflogic, a register's name is behind the multiplexers that they add. */
  function namesBehindMultiplexers(net: Net, cell: Cell): BitName[] {
    for (
      let at: Net | undefined = net, hops = 0;
      at !== undefined && hops <= 4;
      at = multiplexers.get(at), hops++
    ) {
      if (wires(at).some(({ hidden }) => !hidden)) return namesOf(at, cell);
    }
    return namesOf(net, cell);
  }

  function namesOfBit(cell: Cell, bit: number): BitName[] {
    const { shownAs, parameters, attributes, ports: { D, Q } } = cell;
    if (shownAs) return namesOf(shownAs[bit], cell);
    // A register that only remembers whether another floats has no name.
    return parameters.INIT ? [] : namesBehindMultiplexers((attributes.clk2fflogic ? D : Q)[bit], cell);
  }

  const state: StateBit[] = [];
  yield* forEach(registers, (cell) => {
    for (const bit of cell.ports.Q.keys()) {
      state.push({ cell, bit, role: roleOf(cell), names: namesOfBit(cell, bit) });
    }
  });
  return state;
}

/** A bit that has several names is matched by the first that the other design knows. */
export function namesakesOf(gold: readonly StateBit[], gate: readonly StateBit[]): Map<StateBit, Namesake> {
  const spellings = [exactSpelling, looseSpelling].map((spell) => {
    const index = new Map<string, Namesake | undefined>();
    for (const bit of gate) {
      for (const name of bit.names) {
        const key = `${bit.role} ${spell(name)}`;
        const isAmbiguous = index.has(key) && index.get(key)?.bit !== bit;
        index.set(key, isAmbiguous ? undefined : index.get(key) ?? { bit, inverted: name.inverted });
      }
    }
    return { spell, index };
  });
  const namesakes = new Map<StateBit, Namesake>();
  for (const bit of gold) {
    const found = spellings.flatMap(({ spell, index }) =>
      bit.names.flatMap((name) => {
        const other = index.get(`${bit.role} ${spell(name)}`);
        return other
          ? [{ bit: other.bit, inverted: bit.role !== "clock pin" && other.inverted !== name.inverted }]
          : [];
      })
    );
    if (found.length > 0) namesakes.set(bit, found[0]);
  }
  return namesakes;
}

function exactSpelling(name: BitName): string {
  return bitLabel(name);
}

/** Tools write `u.r[3]` also as `u/r[3]` or `u_r_3_`, and a register of one bit with or without `[0]`. */
function looseSpelling({ wire, index = 0, hidden }: BitName): string {
  return hidden
    ? `${wire} ${index}`
    : `${wire}[${index}]`.replace(/[^A-Za-z\d]+/g, "_").replace(/(_0)*_$/, "");
}

/** For each net, the nets that copy or invert it. */
function followersOf({ cells }: FlatDesign): Map<Net, [Net, boolean][]> {
  const followers = new Map<Net, [Net, boolean][]>();
  for (const cell of cells) {
    const inverts = inversionOf(cell);
    if (inverts === undefined) continue;
    for (const [index, net] of cell.ports.A.entries()) {
      append(followers, net, [cell.ports.Y[index], inverts]);
    }
  }
  return followers;
}

function multiplexerOutputs({ cells }: FlatDesign): Map<Net, Net> {
  const muxes = cells.filter(({ type }) => type === "$mux" || type === "$_MUX_");
  return new Map(
    muxes.flatMap(({ ports: { A, B, Y } }) => Y.flatMap((net, i) => [[A[i], net], [B[i], net]] as const)),
  );
}

interface Alias {
  readonly path: readonly string[];
  readonly name: string;
  readonly wire: JsonWire;
  readonly offset: number;
}

const CELL_STATE = /(^|\.)(IQ\w*|state)$/;

/** Gives a net's names. Those that a register is declared with come first, and then those nearest the top. */
function* namesOfNets({ instances }: FlatDesign): Slices<(net: Net) => BitName[]> {
  const aliases = new Map<Net, Alias[]>();
  let count = 0;
  for (const { path, module: { netnames }, nets } of instances) {
    for (const name in netnames) {
      nets(netnames[name].bits).forEach((net, offset) =>
        append(aliases, net, { path, name, wire: netnames[name], offset })
      );
      if (++count % 1024 === 0) yield;
    }
  }
  // The variable inside a library's flip-flop has a name that says nothing.
  const isDeclared = ({ name, wire }: Alias) =>
    Number(wire.attributes[STATE_WIRE] !== undefined && !(wire.bits.length === 1 && CELL_STATE.test(name)));
  return (net) =>
    (aliases.get(net) ?? []).toSorted((a, b) => isDeclared(b) - isDeclared(a))
      .map(({ path, name, wire, offset }) => ({
        ...bitName([...path.slice(1), name].join("."), wire, offset),
        inverted: false,
        hidden: isHidden(name, wire),
      }));
}

/** After `splitnets`, a wire's own name ends in the index or the range that it had in its bus. */
export function bitName(name: string, wire: JsonWire, offset: number): Pick<BitName, "wire" | "index"> {
  const { bits: { length }, offset: low = 0, upto } = wire;
  const plain = name.replaceAll("\\", "");
  const [, bus, left, right] = /^(.+)\[(?:(-?\d+):)?(-?\d+)\]$/.exec(plain) ?? [];
  if (left !== undefined) return { wire: bus, index: +right + (+left > +right ? offset : -offset) };
  if (length > 1) return { wire: plain, index: low + (upto ? length - 1 - offset : offset) };
  return bus ? { wire: bus, index: +right } : { wire: plain, index: low || undefined };
}

/** Synthesis tools name the cell of the register bit `r[3]` as `r_reg[3]` or `r[3]$_DFF_P_`. */
function instanceName({ instance: { path }, ports: { Q } }: Cell): BitName[] {
  const name = path.slice(1).join(".").replaceAll("\\", "");
  const wire = name.replace(/_reg(?=(\[\d+\])*$|(_\d+)+_$)|\$_\w+$/, "");
  if (wire === name || Q.length > 1) return [];
  return [{ ...bitName(wire, { bits: Q, hide_name: 0, attributes: {} }, 0), inverted: false, hidden: false }];
}
