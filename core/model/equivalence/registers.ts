/** Rewrites flip-flops and latches as logic around registers that move once in every step. */
import { type Cell, type FlatDesign, HIGH, LOW, type Net } from "../netlist/flatten.ts";
import { type Clocking, clockNet } from "./clocking.ts";
import { Editor } from "./editor.ts";
import { type Control, type Override, type Storage, storageOf } from "./storage.ts";
import { FLOATING } from "./undefined_values.ts";

type Nets = readonly Net[];

/** What a register holds: the value of a flip-flop or latch, or what its pins were in the step before. */
export type Role = "value" | "data pin" | "clock pin";

export function roleOf({ attributes }: Cell): Role {
  return attributes.assay_role as Role ?? "value";
}

/** The name of the cell that is true in a step that ends without a clock edge. Both designs share its value. */
export const NO_EDGE = "$no_edge";

export function withPlainRegisters(design: FlatDesign, clocking: Clocking): FlatDesign {
  const editor = new Editor(design);
  const noEdge = editor.nets(1);
  if (clocking.step === "cycle" && clocking.pulses) editor.add("$anyseq", { Y: noEdge }, { name: NO_EDGE });

  function register(cell: Cell, role: Role, D: Nets, Q: Nets, initial?: string): void {
    const clock = clocking.step === "cycle" ? clocking.clock : undefined;
    const ports = { D, Q, ...clock && { CLK: [clockNet(design, clock)] } };
    const parameters = { CLK_POLARITY: clock?.edge === "negedge" ? "0" : "1", INIT: initial };
    const attributes = { ...cell.attributes, assay_role: role };
    editor.add(clock ? "$dff" : "$ff", ports, { parameters, attributes, shownAs: cell.ports.Q });
  }

  /** The flip-flop takes in the data of the step before its clock's edge, as it does under Yosys's clk2fflogic. */
  function onEdge(cell: Cell, clock: Control, data: Nets, held: Nets): Nets {
    const [level, lastLevel, lastData] = [active(editor, clock), editor.nets(1), editor.nets(data.length)];
    register(cell, "clock pin", level, lastLevel, "1");
    register(cell, "data pin", data, lastData, "0".repeat(data.length));
    return editor.mux(editor.and(level, editor.not(lastLevel))[0], lastData, held);
  }

  function rewrite(cell: Cell, { clock, overrides }: Storage): void {
    const { D, Q } = cell.ports;
    const byCycle = clock && clocking.step === "cycle";
    const held = byCycle && overrides.length === 0 ? Q : editor.nets(Q.length);
    const data = clock && overridden(editor, D, overrides);
    if (held !== Q) {
      const stored = clock && !byCycle ? onEdge(cell, clock, data!, held) : held;
      editor.logic("$buf", { A: overridden(editor, stored, overrides) }, Q);
    }
    const next = !byCycle ? Q : clocking.pulses ? editor.mux(noEdge[0], Q, data!) : data!;
    register(cell, "value", next, held);
  }

  for (const cell of design.cells) {
    const storage = storageOf(cell);
    editor.near = cell;
    if (!storage) editor.cells.push(cell);
    else if (cell.ports.Q.length > 0) rewrite(cell, storage);
  }
  return editor.design;
}

function active(editor: Editor, { nets, activeHigh }: Control): Nets {
  return activeHigh ? nets : editor.not(nets);
}

function overridden(editor: Editor, nets: Nets, overrides: readonly Override[]): Nets {
  return overrides.reduce((A, override) => {
    const { value } = override;
    const B = typeof value === "string" ? A.map((_, bit) => digitNet(editor, value.at(-1 - bit))) : value;
    const S = active(editor, override);
    return editor.logic(S.length === 1 ? "$mux" : "$bwmux", { A, B, S });
  }, nets);
}

function digitNet(editor: Editor, digit = "0"): Net {
  if (digit === "0" || digit === "1") return digit === "1" ? HIGH : LOW;
  return (digit === "z" ? editor.logic(FLOATING, {}, editor.nets(1)) : editor.unknown(1))[0];
}
