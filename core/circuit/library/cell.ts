import { type Expression, not, pinsOf, readsState, STATE } from "./expression.ts";

/** A group of cell types. */
export type CellClass =
  | "sequential"
  | "latch"
  | "flip-flop"
  | "clock"
  | "test"
  | "tri-state"
  | "constant"
  | "fill";

/** @internal */
export interface Pin {
  readonly name: string;
  readonly direction: "input" | "output" | "inout";
  /** The number of bits of a bus pin. */
  readonly width?: number;
  /** What an output drives. Absent when that is not known, as for a memory: it then simulates as X. */
  readonly function?: Expression;
  /** While this is true the output floats. */
  readonly threeState?: Expression;
}

/**
 * The bit that a flip-flop or latch stores.
 * @internal
 */
export interface Storage {
  readonly kind: "flip-flop" | "latch";
  /** What is stored, scan multiplexer and enable included. Absent in a set-reset latch. */
  readonly next?: Expression;
  /**
   * A flip-flop stores when this rises, a latch while it is true. Absent in a set-reset latch, and in a
   * flip-flop on the implicit clock of a bench file.
   */
  readonly clock?: Expression;
  /** Asynchronous, active when true. */
  readonly clear?: Expression;
  readonly preset?: Expression;
  /** The bit while clear and preset are both active; absent for unknown. */
  readonly conflict?: 0 | 1;
}

/**
 * The pins that make a flip-flop a scan cell.
 * @internal
 */
export interface ScanPins {
  readonly input: string;
  readonly enable?: string;
}

/** A kind of cell: its pins, and what it computes or stores. */
export interface CellType {
  /** As the library spells it. */
  readonly name: string;
  /** In the order of positional connections. */
  readonly pins: readonly Pin[];
  /** The bits that it reads and drives, in the order of a node's `ins` and `outs`. An inout is in both. */
  readonly inputs: readonly string[];
  /** The bits that it drives. */
  readonly outputs: readonly string[];
  /** Power and ground pins, which a netlist may connect and which carry no logic. */
  readonly supplies: readonly string[];
  /** Only a flip-flop or a latch has this. */
  readonly storage?: Storage;
  /** Only a scan cell has these. */
  readonly scan?: ScanPins;
  /** The groups that it belongs to, such as `flip-flop` or `fill`. */
  readonly classes: ReadonlySet<CellClass>;
}

/** Cell types by name. */
export interface Library {
  /** As messages give it. */
  readonly name: string;
  /** The cell type of this name, if there is one. */
  cell(name: string): CellType | undefined;
  /** The names of the library's own cells, without Yosys's gate cells, which every library also has. */
  names(): string[];
}

type CellParts = Pick<CellType, "name" | "pins"> & Partial<Pick<CellType, "supplies" | "storage" | "scan">>;

/** Completes a cell type. `stated` are the classes that do not follow from its functions. */
export function defineCell(parts: CellParts, stated: readonly CellClass[] = []): CellType {
  const { pins, storage, scan } = parts;
  const classes = new Set(stated);
  const driving = pins.filter((pin) => pin.direction !== "input");
  // A clock gate contains a latch, but a check for unintended latches should not report it.
  if (storage && !classes.has("clock")) classes.add(storage.kind);
  if (storage || classes.has("latch") || classes.has("flip-flop")) classes.add("sequential");
  if (scan) classes.add("test");
  if (pins.some((pin) => pin.threeState)) classes.add("tri-state");
  if (driving.length > 0 && driving.every(isConstant)) classes.add("constant");
  return {
    supplies: [],
    ...parts,
    inputs: pins.filter((pin) => pin.direction !== "output").flatMap(bitsOf),
    outputs: driving.flatMap(bitsOf),
    classes,
  };
}

/** The names of a pin's bits, most significant first. */
export function bitsOf({ name, width }: Pin): string[] {
  return width === undefined ? [name] : Array.from({ length: width }, (_, i) => `${name}[${width - 1 - i}]`);
}

/** The inverted output of a stored bit, which is `whenBoth` while clear and preset are both active. */
export function inverseOfState({ clear, preset, conflict }: Partial<Storage>, whenBoth?: 0 | 1): Expression {
  if (!clear || !preset || conflict === undefined || whenBoth !== conflict) return not(STATE);
  const both: Expression = { op: "and", of: [clear, preset] };
  return whenBoth ? { op: "or", of: [not(STATE), both] } : { op: "and", of: [not(STATE), not(both)] };
}

function isConstant({ function: drives, threeState }: Pin): boolean {
  return drives !== undefined && !threeState && pinsOf(drives).length === 0 && !readsState(drives);
}
