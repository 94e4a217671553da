/** Turns tri-state logic into two-valued logic, with a second net that says when a net floats. */
import { ORIGIN } from "../../frontend/yosys/attributes.ts";
import { type Cell, type FlatDesign, HIGH, LOW, type Net, UNDEFINED } from "../netlist/flatten.ts";
import { append, type Driver, driversOf, Editor, topPorts } from "./editor.ts";
import { FLOATING } from "./undefined_values.ts";

/** The name of a cell that gives what the outside drives on a bit of an inout port starts with this. */
export const OUTSIDE = "$outside ";

/** The cells that pass a z on, and the ports from which they do. Any other cell reads a z as x. */
const DATA_PORTS: Readonly<Record<string, readonly string[]>> = {
  $mux: ["A", "B"],
  $_MUX_: ["A", "B"],
  $pmux: ["A", "B"],
  $bwmux: ["A", "B"],
  $buf: ["A"],
  $pos: ["A"],
  $_BUF_: ["A"],
  $ff: ["D"],
  $dff: ["D"],
};

export interface Resolved {
  readonly design: FlatDesign;
  /** For each output and inout port, a net for each bit that is high when the design does not drive it. */
  readonly floats: ReadonlyMap<string, readonly Net[]>;
}

/**
 * Every net gets one driver. An inout port reads what the design drives on it, or else what the outside does.
 * `undrivenFloats` says whether an output that nothing drives floats, or is x.
 */
export function withoutTristates(original: FlatDesign, undrivenFloats: boolean): Resolved {
  const editor = new Editor(original);
  const cells = original.cells.map((cell) => asMultiplexer(cell, editor)).concat(editor.cells.splice(0));
  const drivers = driversOf(cells);
  const inputs = new Set(topPorts(original, "input").flatMap(([, nets]) => nets));
  const isFixed = (net: Net) => net <= UNDEFINED || inputs.has(net);
  const pads = padsOf(original, isFixed);
  const mayFloat = floatingNets(cells, pads);
  const shared = new Set([
    ...pads.keys(),
    ...mayFloat.values().filter((net) => drivers.get(net)!.length > 1),
  ]);

  // Each driver of a shared net gets a net of its own. A net's shadow is high while the net floats.
  const separate = new Map<Cell, Cell>();
  for (const { cell, port, index } of shared.values().flatMap((net) => drivers.get(net) ?? [])) {
    const { ports } = separate.get(cell) ?? cell;
    const shownAs = cell.shownAs ?? ports.Q;
    separate.set(cell, {
      ...cell,
      shownAs,
      ports: { ...ports, [port]: ports[port].with(index, editor.nets(1)[0]) },
    });
  }
  const shadows = new Map([...mayFloat].map((net) => [net, editor.nets(1)[0]]));
  for (const cell of cells) {
    editor.near = cell;
    const own = separate.get(cell) ?? cell;
    editor.cells.push(own.type === FLOATING ? asUnknown(own) : own);
    const inputs = DATA_PORTS[cell.type]?.flatMap((port) => cell.ports[port]) ?? [];
    if (cell.type === FLOATING || inputs.some((net) => mayFloat.has(net))) addShadow(own, shadows, editor);
  }

  const padFloats = new Map<Net, Net>();
  for (const net of shared) {
    const sources = (drivers.get(net) ?? []).map(({ cell, port, index }: Driver) => {
      const value = separate.get(cell)!.ports[port][index];
      return { value, floats: shadows.get(value) ?? LOW };
    });
    const { value, floats } = resolve(sources, editor);
    if (pads.has(net)) {
      const outside = editor.add("$anyseq", { Y: editor.nets(1) }, { name: OUTSIDE + pads.get(net) });
      editor.mux(floats, outside.ports.Y, [value], [net]);
      padFloats.set(net, floats);
    } else editor.logic("$buf", { A: [value, floats] }, [net, shadows.get(net)!]);
  }

  const outputFloats = (net: Net) =>
    shadows.get(net) ?? (undrivenFloats && !isFixed(net) && !pads.has(net) && !drivers.has(net) ? HIGH : LOW);
  const floats = new Map([
    ...topPorts(original, "output").map(([name, nets]) => [name, nets.map(outputFloats)] as const),
    ...topPorts(original, "inout").map(([name, nets]) =>
      [name, nets.map((net) => padFloats.get(net) ?? LOW)] as const
    ),
  ]);
  return { design: editor.design, floats };
}

/** Whatever reads a floating net reads x. */
function asUnknown(cell: Cell): Cell {
  return { ...cell, type: "$anyseq", attributes: { ...cell.attributes, [ORIGIN]: "x-value" } };
}

function asMultiplexer(cell: Cell, editor: Editor): Cell {
  if (cell.type !== "$tribuf" && cell.type !== "$_TBUF_") return cell;
  const { A, Y, E, EN = E } = cell.ports;
  editor.near = cell;
  return {
    ...cell,
    type: "$mux",
    ports: { A: editor.logic(FLOATING, {}, editor.nets(Y.length)), B: A, S: EN, Y },
  };
}

/** The nets of the inout ports, each with the port and bit through which the outside drives it. */
function padsOf(design: FlatDesign, isFixed: (net: Net) => boolean): Map<Net, string> {
  const bits = topPorts(design, "inout").sort(([a], [b]) => a < b ? 1 : -1)
    .flatMap(([name, nets]) => nets.map((net, bit) => [net, `${name} ${bit}`] as const));
  return new Map(bits.filter(([net]) => !isFixed(net)));
}

/** The nets that a z can reach. A pad is none of them, since the outside drives it whenever the design does not. */
function floatingNets(cells: readonly Cell[], pads: ReadonlyMap<Net, string>): Set<Net> {
  const nets = new Set(cells.flatMap(({ type, ports }) => type === FLOATING ? ports.Y : []));
  if (nets.size === 0) return nets;
  const passedTo = new Map<Net, Net[]>();
  for (const { type, ports } of cells) {
    const output = ports.Q ?? ports.Y;
    for (const port of DATA_PORTS[type] ?? []) {
      for (const [index, net] of ports[port].entries()) {
        const to = output[type === "$pmux" ? index % output.length : index];
        if (to > UNDEFINED) append(passedTo, net, to);
      }
    }
  }
  for (const net of nets) if (!pads.has(net)) passedTo.get(net)?.forEach((to) => nets.add(to));
  return nets.difference(pads);
}

/** Adds a copy of the cell that passes on the shadows of its data inputs. */
function addShadow(cell: Cell, shadows: Map<Net, Net>, editor: Editor): void {
  const port = cell.ports.Q ? "Q" : "Y";
  const output = cell.ports[port].map((net) => {
    if (net <= UNDEFINED) return net;
    if (!shadows.has(net)) shadows.set(net, editor.nets(1)[0]);
    return shadows.get(net)!;
  });
  if (cell.type === FLOATING) return void editor.logic("$buf", { A: output.map(() => HIGH) }, output);
  const data = DATA_PORTS[cell.type].map((
    name,
  ) => [name, cell.ports[name].map((net) => shadows.get(net) ?? LOW)]);
  const parameters = { ...cell.parameters, INIT: "0".repeat(output.length) };
  editor.add(cell.type, { ...cell.ports, ...Object.fromEntries(data), [port]: output }, { parameters });
}

interface Source {
  readonly value: Net;
  readonly floats: Net;
}

/** What several drivers make of one net. Where two of them disagree, it is x. */
function resolve(sources: readonly Source[], editor: Editor): Source {
  if (sources.length === 0) return { value: LOW, floats: HIGH };
  return sources.reduce((a, b) => {
    const [differ] = editor.logic("$xor", { A: [a.value], B: [b.value] });
    const both = editor.mux(differ, editor.unknown(1), [a.value]);
    const [value] = editor.mux(a.floats, [b.value], editor.mux(b.floats, [a.value], both));
    return { value, floats: editor.and([a.floats], [b.floats])[0] };
  });
}
