/** Chooses what a step of a comparison is: a clock cycle where that loses nothing, and otherwise any change. */
import { InputError } from "../../files/error.ts";
import { slice, type Slices } from "../../job/slices.ts";
import type { Clock } from "../model.ts";
import type { FlatDesign, Net } from "../netlist/flatten.ts";
import { append, driversOf, inversionOf, outputPorts, topPorts } from "./editor.ts";
import { storageOf } from "./storage.ts";

export type Clocking =
  /** With `pulses`, a step may end without a clock edge, so that a reset or a latch can act between two edges. */
  | { readonly step: "cycle"; readonly clock?: Clock; readonly pulses: boolean }
  /** Clocks are inputs like any other. `because` says why, when the task did not ask for that. */
  | { readonly step: "change"; readonly because?: string };

export function* chooseClocking(designs: readonly FlatDesign[], multiclock: boolean): Slices<Clocking> {
  if (multiclock) return { step: "change" };
  const used = yield* slice(() => designs.map(clocksOf));
  if (used.includes(undefined)) return { step: "change", because: "a clock is gated or derived from logic" };
  const [gold, gate] = used as Clock[][];
  const [clock, ...others] = distinct([...gold, ...gate]);
  if (gold.length === 1 && gate.length === 1 && others.length > 0) {
    throw new InputError(
      "the two designs differ in their clocks or clock edges",
      undefined,
      "`multiclock on` compares them as they are.",
    );
  }
  if (others.length > 0) return { step: "change", because: "there are several clocks or clock edges" };
  if (clock && (yield* slice(() => designs.some((design) => isUsedAsData(design, clock))))) {
    return { step: "change", because: `the clock ${clock.name} is also used as data` };
  }
  const hasOverrides = ({ cells }: FlatDesign) => cells.some((cell) => storageOf(cell)?.overrides.length);
  return { step: "cycle", clock, pulses: clock !== undefined && designs.some(hasOverrides) };
}

export function clockNet({ instances: [top] }: FlatDesign, { name, offset }: Clock): Net {
  return top.nets(top.module.ports[name].bits)[offset];
}

function distinct(clocks: readonly Clock[]): Clock[] {
  return [...new Map(clocks.map((clock) => [JSON.stringify(clock), clock])).values()];
}

/** The inputs that clock the design's flip-flops through buffers and inverters, unless some clock is no input. */
function clocksOf(design: FlatDesign): Clock[] | undefined {
  const drivers = driversOf(design.cells.filter((cell) => inversionOf(cell) !== undefined));
  const inputs = new Map(
    topPorts(design, "input").flatMap(([name, nets]) => nets.map((net, offset) => [net, { name, offset }])),
  );
  const clocks: Clock[] = [];
  for (const cell of design.cells) {
    const pin = storageOf(cell)?.clock;
    if (!pin) continue;
    let { nets: [net], activeHigh } = pin;
    for (let hops = drivers.size; drivers.has(net) && hops > 0; hops--) {
      const [{ cell: buffer, index }] = drivers.get(net)!;
      [net, activeHigh] = [buffer.ports.A[index], activeHigh !== inversionOf(buffer)];
    }
    if (!inputs.has(net)) return undefined;
    clocks.push({ ...inputs.get(net)!, edge: activeHigh ? "posedge" : "negedge" });
  }
  return distinct(clocks);
}

/** Whether the clock reaches anything but clock pins, through buffers and inverters. */
function isUsedAsData(design: FlatDesign, clock: Clock): boolean {
  const copies = new Map<Net, Net[]>();
  const read = new Set(
    [...topPorts(design, "output"), ...topPorts(design, "inout")].flatMap(([, nets]) => nets),
  );
  for (const cell of design.cells) {
    const { A, Y } = cell.ports;
    if (inversionOf(cell) !== undefined) {
      for (const [index, net] of A.entries()) append(copies, net, Y[index]);
      continue;
    }
    const ignored = [...outputPorts(cell), ...storageOf(cell) ? ["C", "CLK"] : []];
    for (const port in cell.ports) {
      if (!ignored.includes(port)) cell.ports[port].forEach((net) => read.add(net));
    }
  }
  const tree = new Set([clockNet(design, clock)]);
  for (const net of tree) copies.get(net)?.forEach((copy) => tree.add(copy));
  return !tree.isDisjointFrom(read);
}
