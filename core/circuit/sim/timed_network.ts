/** A circuit lowered for timing simulation: a truth table and a delay table for each output of each cell. */
import { type Circuit, type Line, type Node, positionsOf } from "../graph/circuit.ts";
import { topologicalOrder } from "../graph/order.ts";
import type { Storage } from "../library/cell.ts";
import {
  evaluate,
  type Expression,
  not,
  operandsOf,
  pin,
  pinsOf,
  readsState,
  STATE,
} from "../library/expression.ts";
import type { Arc, Delays } from "../read/sdf.ts";
import { outputPin } from "./lower.ts";

export const MOST_INPUTS = 6;

/**
 * Signal 0 is constant 0, then comes one for each position, then one for each gate. Times are whole ticks.
 * Plain data, for the kernel.
 */
export interface TimedNetwork {
  /** For each gate: its number of inputs, where its truth table and its delays start, and its input signals. */
  readonly gates: Int32Array;
  /** Where each gate starts in `gates`. */
  readonly starts: Int32Array;
  /** 0 or -1 for each combination of a gate's inputs. */
  readonly truth: Int32Array;
  /** For each combination of a gate's inputs, then for each input: the delay if that input's change led to it. */
  readonly delays: Int32Array;
  /** The signal that each position captures. */
  readonly outputs: Int32Array;
  readonly ticksPerNanosecond: number;
}

export interface Timed {
  readonly network: TimedNetwork;
  /** For each signal, the port or cell whose output it is; undefined for wires and the insides of cells. */
  readonly owners: readonly (Node | undefined)[];
}

/** The name under which a flip-flop's stored bit is one more input of its gates. */
const STORED = " state";

/** A function with its truth table, made once for all cells of a type. */
interface Table {
  readonly pins: readonly string[];
  readonly start: number;
}

export function lowerWithDelays(circuit: Circuit, delays: Delays): Timed {
  return new TimedLowering(circuit, delays).run();
}

class TimedLowering {
  readonly #gates: number[] = [];
  readonly #starts: number[] = [];
  readonly #truth: number[] = [];
  readonly #times: number[] = [];
  readonly #owners: (Node | undefined)[] = [undefined];
  /** The latest time at which each signal can change. */
  readonly #bounds: number[] = [0];
  readonly #tables = new Map<Expression, Table>();
  readonly #functions = new Map<object, Expression>();
  readonly #signals: Int32Array;
  readonly #wires = new Map<Line, number>();
  readonly #positions = new Map<Node, number>();

  constructor(readonly circuit: Circuit, readonly delays: Delays) {
    this.#signals = new Int32Array(circuit.lines.length).fill(-1);
  }

  run(): Timed {
    const positions = positionsOf(this.circuit);
    for (const node of positions) {
      this.#positions.set(node, this.#owners.push(node.role === "cell" ? undefined : node) - 1);
      this.#bounds.push(0);
    }
    // In topological order, each line's sources are already built, except for pins that a clock gate or latch
    // forwards.
    for (const node of topologicalOrder(this.circuit)) {
      if (!node.type?.storage) { for (const line of node.outs) if (line) this.#signal(line); }
    }
    const outputs = Int32Array.from(positions, (node) => {
      const storage = node.type?.storage;
      return storage
        ? this.#cellGate(node, this.#function(storage, () => captured(storage)))
        : this.#arriving(node.ins[0]);
    });
    const latest = this.#bounds.reduce((most, bound) => Math.max(most, bound), 0);
    const ticksPerNanosecond = 10 ** Math.min(6, Math.floor(Math.log10(1e9 / latest)));
    const network = {
      gates: Int32Array.from(this.#gates),
      starts: Int32Array.from(this.#starts),
      truth: Int32Array.from(this.#truth),
      delays: new Int32Array(this.#times.length).map((_, i) =>
        Math.round(this.#times[i] * ticksPerNanosecond)
      ),
      outputs,
      ticksPerNanosecond,
    };
    return { network, owners: this.#owners };
  }

  /** The signal that a line's driver puts on it. */
  #signal(line: Line): number {
    if (this.#signals[line.index] >= 0) return this.#signals[line.index];
    // A loop through a clock gate ends here, as a constant.
    this.#signals[line.index] = 0;
    const { driver, driverPin } = line;
    let signal = this.#positions.get(driver) ?? 0;
    if (driver.role === "fork") {
      // A driver that is off gives 0, so a bus is the OR of its drivers.
      const sources = driver.ins.flatMap((source) => source ? [this.#signal(source)] : []);
      signal = sources.length === 0 ? 0 : sources.reduce((a, b) => this.#gate(EITHER, [a, b]));
      for (const out of driver.outs) if (out) this.#signals[out.index] = signal;
    } else if (driver.role === "constant") signal = driver.name === "1" ? this.#gate(INVERSE, [0]) : 0;
    else if (driver.role === "cell") {
      const output = outputPin(driver, driverPin);
      const { function: drives, threeState, name } = output ?? {};
      const gated = (): Expression =>
        withStateAsPin(threeState ? { op: "and", of: [drives!, not(threeState)] } : drives!);
      signal = drives ? this.#cellGate(driver, this.#function(output!, gated), name) : 0;
    }
    return this.#signals[line.index] = signal;
  }

  /** The signal at a line's reader, after the delay of the wire. */
  #arriving(line: Line | undefined): number {
    if (!line) return 0;
    const { rise = 0, fall = 0 } = this.delays.wires.get(line) ?? {};
    if (rise <= 0 && fall <= 0) return this.#signal(line);
    if (!this.#wires.has(line)) {
      this.#wires.set(
        line,
        this.#gate(SAME, [this.#signal(line)], (_, row) => row ? rise : fall),
      );
    }
    return this.#wires.get(line)!;
  }

  #function(key: object, make: () => Expression): Expression {
    if (!this.#functions.has(key)) this.#functions.set(key, make());
    return this.#functions.get(key)!;
  }

  /** The gate for one function of a cell, which has the delays of the arcs to `output`. */
  #cellGate(cell: Node, drives: Expression, output?: string): number {
    const { inputs, storage } = cell.type!;
    const source = (name: string) =>
      name === STORED ? this.#positions.get(cell)! : this.#arriving(cell.ins[inputs.indexOf(name)]);
    const all = this.delays.cells.get(cell) ?? [];
    // The stored bit changes on a clock edge, whichever way the bit itself goes.
    const arcsFrom = (name: string): Arc[] => {
      if (name !== STORED) return all.filter(({ from, to }) => from === name && to === output);
      const clocks = storage!.clock ? pinsOf(storage!.clock) : inputs;
      return all.filter(({ from, to }) => clocks.includes(from) && to === output).map((arc) => ({
        ...arc,
        edge: undefined,
      }));
    };
    const { pins, start } = this.#table(drives);
    let signal: number;
    if (start < 0) {
      const delayed = new Map(pins.map((name) => {
        const slowest = Math.max(0, ...arcsFrom(name).flatMap(({ rise = 0, fall = 0 }) => [rise, fall]));
        return [name, this.#gate(SAME, [source(name)], () => slowest)];
      }));
      signal = this.#tree(drives, delayed);
    } else {
      const arcs = pins.map(arcsFrom);
      signal = this.#gate(
        drives,
        pins.map(source),
        (input, row) => delayOf(arcs[input], pins, input, row, this.#truth[start + row] !== 0),
      );
    }
    if (output !== undefined) this.#owners[signal] = cell;
    return signal;
  }

  /** A function that is too wide for a table, as small gates without delay. */
  #tree(expression: Expression, signals: ReadonlyMap<string, number>): number {
    if (expression.op === "pin") return signals.get(expression.name)!;
    if (expression.op === "constant") return expression.value ? this.#gate(INVERSE, [0]) : 0;
    const parts = operandsOf(expression).map((part) => this.#tree(part, signals));
    if (expression.op === "not" || expression.op === "mux") {
      return this.#gate(expression.op === "not" ? INVERSE : CHOICE, parts);
    }
    const join = expression.op === "and" ? BOTH : expression.op === "or" ? EITHER : DIFFERENT;
    return parts.reduce((a, b) => this.#gate(join, [a, b]));
  }

  #table(drives: Expression): Table {
    let table = this.#tables.get(drives);
    if (table) return table;
    const pins = pinsOf(drives);
    this.#tables.set(drives, table = { pins, start: pins.length > MOST_INPUTS ? -1 : this.#truth.length });
    for (let row = 0; table.start >= 0 && row < Math.max(2, 2 ** pins.length); row++) {
      this.#truth.push(-evaluate(drives, (name) => row >> pins.indexOf(name) & 1));
    }
    return table;
  }

  #gate(
    drives: Expression,
    sources: readonly number[],
    delay?: (input: number, row: number) => number,
  ): number {
    const inputs = sources.length === 0 ? [0] : sources;
    this.#starts.push(this.#gates.length);
    this.#gates.push(inputs.length, this.#table(drives).start, this.#times.length, ...inputs);
    let bound = 0;
    for (let row = 0; row < 1 << inputs.length; row++) {
      for (let input = 0; input < inputs.length; input++) {
        const time = delay && sources.length > 0 ? Math.max(0, delay(input, row)) : 0;
        this.#times.push(time);
        bound = Math.max(bound, this.#bounds[inputs[input]] + time);
      }
    }
    this.#bounds.push(bound);
    return this.#owners.push(undefined) - 1;
  }
}

const [A, B, C] = ["a", "b", "c"].map(pin);
const [SAME, INVERSE] = [A, not(A)];
const [BOTH, EITHER, DIFFERENT] = (["and", "or", "xor"] as const).map((op): Expression => ({
  op,
  of: [A, B],
}));
const CHOICE: Expression = { op: "mux", select: A, low: B, high: C };

/**
 * The delay when `input` has just changed to give `row`. It is the least delay among the arcs whose condition
 * holds, or else that of the arc without a condition. If there is neither, the slowest arc is used.
 */
function delayOf(
  arcs: readonly Arc[],
  pins: readonly string[],
  input: number,
  row: number,
  rises: boolean,
): number {
  let conditional: number | undefined;
  let plain: number | undefined;
  let slowest = 0;
  for (const { edge, condition, rise, fall } of arcs) {
    const time = rises ? rise : fall;
    if (time === undefined) continue;
    slowest = Math.max(slowest, time);
    if ((edge !== undefined && edge !== (row >> input & 1)) || condition === "opaque") continue;
    if (!condition) plain = time;
    else if (pinsOf(condition).every((name) => pins.includes(name))) {
      if (evaluate(condition, (name) => row >> pins.indexOf(name) & 1)) {
        conditional = Math.min(conditional ?? time, time);
      }
    }
  }
  return conditional ?? plain ?? slowest;
}

/** What a flip-flop or latch would store, set and reset included. */
function captured({ kind, next, clock, clear, preset, conflict }: Storage): Expression {
  let value: Expression = !next
    ? STATE
    : kind === "latch"
    ? { op: "mux", select: clock!, low: STATE, high: next }
    : next;
  if (preset) value = { op: "or", of: [value, preset] };
  if (clear) value = { op: "and", of: [value, not(clear)] };
  return withStateAsPin(preset && conflict === 1 ? { op: "or", of: [value, preset] } : value);
}

function withStateAsPin(expression: Expression): Expression {
  if (!readsState(expression)) return expression;
  const of = operandsOf(expression).map(withStateAsPin);
  switch (expression.op) {
    case "not":
      return not(of[0]);
    case "mux":
      return { op: "mux", select: of[0], low: of[1], high: of[2] };
    case "and":
    case "or":
    case "xor":
      return { op: expression.op, of };
    default:
      return pin(STORED);
  }
}
