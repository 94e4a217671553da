import { InputError } from "../../files/error.ts";
import { forEach, type Slices } from "../../job/slices.ts";
import { CELL_MEANINGS, type CellView, outputsOf } from "./cells.ts";
import { type Cell, LOW, type Net, UNDEFINED } from "./flatten.ts";
import type { Nets } from "./nets.ts";
import { sourceOf } from "./sources.ts";
import { numberOf } from "./yosys_json.ts";

/** Logic whose outputs follow its inputs within a step. */
export interface Logic {
  readonly cell: Cell;
  readonly inputs: readonly (readonly Net[])[];
  readonly outputs: readonly (readonly Net[])[];
  /** Drives the outputs, once the inputs are driven. */
  lower(): void;
}

export function cellLogic(cell: Cell, nets: Nets): Logic {
  const names = outputsOf(cell.type);
  const { ports, parameters } = cell;
  return {
    cell,
    inputs: Object.keys(ports).filter((port) => !names.includes(port)).map((port) => ports[port]),
    outputs: names.map((port) => ports[port] ?? []),
    lower() {
      if (names.every((port) => !ports[port]?.length)) return;
      const view: CellView = {
        t: nets.terms,
        port: (name) => nets.word(ports[name]),
        width: (name) => ports[name].length,
        flag: (name) => parameters[name]?.includes("1") ?? false,
        number: (name) => BigInt(`0b0${parameters[name]?.replace(/[^1]/g, "0") ?? ""}`),
      };
      const meaning = CELL_MEANINGS[cell.type](view);
      for (const [index, value] of (Array.isArray(meaning) ? meaning : [meaning]).entries()) {
        const output = ports[names[index]];
        if (output?.length) nets.drive(output, nets.terms.resize(value, output.length));
      }
    },
  };
}

/** Lowers logic in the order in which values flow. A loop that is one only between whole words is no fault. */
export function* lowerLogic(logic: readonly Logic[], nets: Nets): Slices<void> {
  const tangled = yield* lowerWhatIsReady(logic);
  const looped = yield* lowerWhatIsReady(
    tangled.flatMap((item) => bitByBit(item.cell)?.map((cell) => cellLogic(cell, nets)) ?? item),
  );
  if (looped.length > 0) throw loopError(looped, nets);
}

function drivers(logic: readonly Logic[]): Map<Net, number> {
  const driver = new Map<Net, number>();
  for (const [index, { outputs }] of logic.entries()) {
    for (const port of outputs) for (const net of port) if (net > UNDEFINED) driver.set(net, index);
  }
  return driver;
}

/** Returns what waits on a loop. */
function* lowerWhatIsReady(logic: readonly Logic[]): Slices<Logic[]> {
  const driver = drivers(logic);
  yield;
  const waiting = new Int32Array(logic.length);
  const readers: number[][] = logic.map(() => []);
  for (const [index, { inputs }] of logic.entries()) {
    for (const port of inputs) {
      for (const net of port) {
        const waiters = readers[driver.get(net) ?? -1];
        if (!waiters || waiters[waiters.length - 1] === index) continue;
        waiters.push(index);
        waiting[index]++;
      }
    }
  }
  const ready = [...logic.keys()].filter((index) => waiting[index] === 0);
  yield* forEach(ready, (index) => {
    logic[index].lower();
    for (const reader of readers[index]) if (--waiting[reader] === 0) ready.push(reader);
  });
  return logic.filter((_, index) => waiting[index] > 0);
}

const BITWISE = ["$buf", "$pos", "$not", "$and", "$or", "$xor", "$xnor", "$mux", "$pmux", "$bwmux", "$bweqx"];

function bitByBit(cell: Cell): Cell[] | undefined {
  if (!BITWISE.includes(cell.type)) return undefined;
  const { A, B = [], S = [], Y } = cell.ports;
  const signed = numberOf(cell.parameters.A_SIGNED) && numberOf(cell.parameters.B_SIGNED ?? "1");
  const bit = (nets: readonly Net[], i: number) => nets[i] ?? (signed ? nets.at(-1) ?? LOW : LOW);
  return Y.map((output, i) => ({
    ...cell,
    ports: {
      A: [bit(A, i)],
      B: cell.type === "$pmux" ? S.map((_, word) => B[word * Y.length + i]) : [bit(B, i)],
      S: cell.type === "$bwmux" ? [S[i]] : S,
      Y: [output],
    },
  }));
}

function loopError(looped: readonly Logic[], nets: Nets): InputError {
  // Each of these waits on another, so going back from any of them ends in the loop itself.
  const driver = drivers(looped);
  const path: Net[] = [];
  let net = looped[0].inputs.flat().find((input) => driver.has(input))!;
  for (
    ;
    !path.includes(net);
    net = looped[driver.get(net)!].inputs.flat().find((input) => driver.has(input))!
  ) {
    path.push(net);
  }
  const names = path.slice(path.indexOf(net)).slice(0, 50).map((member) => nets.names.describe(member));
  const name = names.find((candidate) => !candidate.includes("$")) ?? names[0];
  return new InputError(
    `combinational loop through "${name}"`,
    sourceOf(looped[driver.get(net)!].cell.attributes),
    "A step has no meaning while a signal depends on itself. Put a register or a latch in the loop.",
  );
}
