/** Gives every x and z of a design a cell of its own, so that a comparison can follow them. */
import { ORIGIN } from "../../frontend/yosys/attributes.ts";
import { outputsOf } from "../netlist/cells.ts";
import { type Cell, type FlatDesign, HIGH, LOW, type Net } from "../netlist/flatten.ts";
import {
  type JsonBit,
  type JsonCell,
  type JsonDesign,
  type JsonModule,
  numberOf,
} from "../netlist/yosys_json.ts";
import { Editor } from "./editor.ts";

/** The type of a cell whose output Y is z. */
export const FLOATING = "$floating";

const isUndefined = (bit: JsonBit) => bit === "x" || bit === "z";

/** Replaces the constants x and z, which flattening would not tell apart, with nets that cells drive. */
export function withoutUndefinedConstants(design: JsonDesign): JsonDesign {
  const modules = Object.entries(design.modules).map((
    [name, module],
  ) => [name, rewriteModule(module, design)]);
  return { ...design, modules: Object.fromEntries(modules) };
}

function rewriteModule(module: JsonModule, { modules }: JsonDesign): JsonModule {
  let lastNet = 1;
  for (const { bits } of Object.values(module.netnames)) {
    for (const bit of bits) if (typeof bit === "number") lastNet = Math.max(lastNet, bit);
  }
  const [cells, ports, netnames] = [{ ...module.cells }, { ...module.ports }, { ...module.netnames }];

  function replace(bits: readonly JsonBit[], src: string | undefined): JsonBit[] {
    const replaced = bits.map((bit) => isUndefined(bit) ? ++lastNet : bit);
    for (const [digit, type] of [["x", "$anyseq"], ["z", FLOATING]]) {
      const Y = replaced.filter((_, index) => bits[index] === digit);
      if (Y.length === 0) continue;
      const name = `$undefined$${Y[0]}`;
      cells[name] = { type, parameters: {}, attributes: { src, [ORIGIN]: "x-value" }, connections: { Y } };
      netnames[name] = { hide_name: 1, bits: Y, attributes: {} };
    }
    return replaced;
  }

  for (const [name, cell] of Object.entries(module.cells)) {
    if (!Object.values(cell.connections).some((bits) => bits.some(isUndefined))) continue;
    if (isComparisonWithUndefined(cell)) {
      const A = [cell.type === "$nex" ? "1" : "0"] as const;
      cells[name] = { ...cell, type: "$pos", parameters: {}, connections: { A, Y: cell.connections.Y } };
      continue;
    }
    const isOutput = (port: string) =>
      Object.hasOwn(modules, cell.type)
        ? modules[cell.type].ports[port].direction === "output"
        : port === "Q" || outputsOf(cell.type).includes(port);
    const connections = Object.entries(cell.connections)
      .map(([port, bits]) => [port, isOutput(port) ? bits : replace(bits, cell.attributes.src)]);
    cells[name] = { ...cell, connections: Object.fromEntries(connections) };
  }
  for (const [name, port] of Object.entries(module.ports)) {
    if (!port.bits.some(isUndefined)) continue;
    const bits = replace(port.bits, netnames[name].attributes.src);
    ports[name] = { ...port, bits };
    netnames[name] = { ...netnames[name], bits };
  }
  return { ...module, cells, ports, netnames };
}

/** No signal in hardware is x or z, so `===` never finds it equal to such a constant. */
function isComparisonWithUndefined({ type, connections: { A, B } }: JsonCell): boolean {
  if (type !== "$eqx" && type !== "$nex") return false;
  return A.some((bit, index) => isUndefined(bit) !== isUndefined(B[index])) ||
    B.slice(A.length).some(isUndefined);
}

/**
 * Makes a cell's output x wherever Verilog leaves it undefined, since synthesis may put anything there: after a
 * division by zero, beyond the range of a part-select, and where the branches of a parallel case overlap.
 */
export function withUndefinedResults(design: FlatDesign): FlatDesign {
  const editor = new Editor(design);
  for (const cell of design.cells) {
    editor.near = cell;
    const isUndefined = undefinedBits(cell, editor);
    if (!isUndefined) {
      editor.cells.push(cell);
      continue;
    }
    const { Y } = cell.ports;
    const defined = editor.nets(Y.length);
    editor.cells.push({ ...cell, ports: { ...cell.ports, Y: defined } });
    const choice = { A: defined, B: editor.unknown(Y.length), S: isUndefined };
    editor.logic(isUndefined.length === 1 ? "$mux" : "$bwmux", choice, Y);
  }
  return editor.design;
}

/** One net for the whole output, or one for each of its bits. */
function undefinedBits({ type, ports, parameters }: Cell, editor: Editor): readonly Net[] | undefined {
  if (/^\$(div|mod)(floor)?$/.test(type)) return editor.logic("$logic_not", { A: ports.B }, editor.nets(1));
  if (type === "$shiftx") {
    const inRange = editor.nets(ports.Y.length);
    const signedness = { B_SIGNED: String(numberOf(parameters.B_SIGNED)) };
    editor.add("$shift", { A: ports.A.map(() => HIGH), B: ports.B, Y: inRange }, { parameters: signedness });
    return editor.not(inRange);
  }
  if (type !== "$pmux" || ports.S.length < 2) return undefined;
  let [one, several]: (readonly Net[])[] = [[LOW], [LOW]];
  for (const select of ports.S) {
    several = editor.or(several, editor.and(one, [select]));
    one = editor.or(one, [select]);
  }
  return several;
}
