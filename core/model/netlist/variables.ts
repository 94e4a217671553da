/** The cells and ports whose values are state or free choice. */
import { ORIGIN } from "../../frontend/yosys/attributes.ts";
import type { Origin } from "../model.ts";
import { FREE, type Input, type Register, type Term } from "../terms/term.ts";
import type { Cell, FlatDesign, Net } from "./flatten.ts";
import { initialOf } from "./memories.ts";
import { rangeOf } from "./names.ts";
import type { Nets } from "./nets.ts";
import { sourceOf } from "./sources.ts";

export const FLIP_FLOPS = ["$ff", "$dff", "$anyinit", "$_FF_", "$_DFF_P_", "$_DFF_N_"];

/** Lets one design take its variables from another, to compare the two. */
export interface Sharing {
  /** A value for a top-level input. */
  port(name: string, width: number): Term | undefined;
  /** What the design sees in place of a variable of its own. */
  variable(own: Input | Register, origin: Origin, cell: Cell): Term;
}

export function lowerPorts(design: FlatDesign, nets: Nets, sharing?: Sharing): void {
  const [top] = design.instances;
  for (const [name, { direction, bits }] of Object.entries(top.module.ports)) {
    if (direction !== "input" || bits.length === 0) continue;
    const shared = sharing?.port(name, bits.length);
    const term = shared ?? nets.terms.input(bits.length);
    nets.drive(top.nets(bits), term);
    if (shared) continue;
    const [width, range] = [bits.length, rangeOf(top.module.netnames[name])];
    const chunk = { path: [name], low: 0, offset: 0, width, wireWidth: width, range, hidden: false };
    nets.origins.set(term as Input, { kind: "port", chunks: () => [chunk] });
  }
}

/** Drives the outputs of registers and free values. Returns the other cells, and what connects the registers. */
export function lowerVariables(
  design: FlatDesign,
  nets: Nets,
  sharing?: Sharing,
): { others: Cell[]; finish(): void } {
  const t = nets.terms;
  const initial = initialDigits(design);
  const flipFlops: [Register, readonly Net[]][] = [];

  function variable(
    { type, ports, parameters, shownAs }: Cell,
  ): [Input | Register, Origin["kind"]] | undefined {
    const universal = type.startsWith("$all");
    if (type === "$anyseq" || type === "$allseq") return [t.input(ports.Y.length, universal), "anyseq"];
    if (type === "$anyconst" || type === "$allconst") {
      return [t.register(ports.Y.length, FREE, undefined, { universal }), "anyconst"];
    }
    if (!FLIP_FLOPS.includes(type)) return undefined;
    const digits = type === "$anyinit"
      ? ""
      : parameters.INIT ?? (shownAs ?? ports.Q).map((net) => initial.get(net) ?? "x").reverse().join("");
    const register = t.register(ports.Q.length, initialOf(digits));
    flipFlops.push([register, ports.D]);
    return [register, "register"];
  }

  const others = design.cells.filter((cell) => {
    const { ports, attributes, instance } = cell;
    const output = ports.Q ?? ports.Y;
    if (output?.length === 0) return false;
    if (cell.type === "$initstate") return nets.drive(output, t.first);
    const [term, kind] = variable(cell) ?? [];
    if (!term) return true;
    // Multiclock samples a register's output, and that sample is the state; the user knows it by the output.
    const named = cell.shownAs ?? (attributes.clk2fflogic && ports.D ? ports.D : output);
    const origin: Origin = {
      kind: attributes[ORIGIN] as Origin["kind"] ?? kind,
      source: sourceOf(attributes),
      chunks: () => nets.names.chunks(instance, named),
    };
    nets.origins.set(term, origin);
    nets.drive(output, sharing?.variable(term, origin, cell) ?? term);
    return false;
  });
  return { others, finish: () => flipFlops.forEach(([register, input]) => register.next = nets.word(input)) };
}

function initialDigits({ instances }: FlatDesign): Map<Net, string> {
  const digits = new Map<Net, string>();
  for (const instance of instances) {
    for (const { bits, attributes: { init } } of Object.values(instance.module.netnames)) {
      if (!init) continue;
      for (const [bit, net] of instance.nets(bits).entries()) {
        if (/[01]/.test(init.at(-1 - bit) ?? "")) digits.set(net, init.at(-1 - bit)!);
      }
    }
  }
  return digits;
}
