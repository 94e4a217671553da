import { InputError } from "../../files/error.ts";
import type { Toolchain } from "../../tools/toolchain.ts";
import { cutDown } from "./cut.ts";
import { type Design, readDesign } from "./design.ts";
import { framed, layOut } from "./layout.ts";
import { findMachines } from "./state_machines.ts";
import { show } from "./show.ts";
import { stateGraph } from "./state_graph.ts";

/** A schematic, an and-inverter graph, Yosys's own view with submodules as boxes, or the state machines. */
export type DiagramType = "netlistsvg" | "yosys-aig" | "yosys-blackbox" | "fsm";

/** What to draw, and with which Yosys. */
export interface DiagramOptions {
  readonly tools: Toolchain;
  /** `netlistsvg` by default. */
  readonly type?: DiagramType;
  /** The top of the hierarchy by default. */
  readonly module?: string;
  /** Draws the contents of submodules in place of their boxes. */
  readonly flatten?: boolean;
  /** More cells, or states, than this are left out. 150 by default. */
  readonly maxCells?: number;
  /** The Verilog that an RTLIL file was made from, by the name that it has there. It has the names of states. */
  readonly sourceText?: (file: string) => string | undefined;
}

/** A drawing. */
export interface Diagram {
  readonly svg: string;
  /** What was left out. The drawing says so too. */
  readonly note?: string;
}

const TIDY = ["opt -nodffe -nosdff", "wreduce", "memory_collect", "opt_clean"];
const PASSES: Readonly<Record<DiagramType, readonly string[]>> = {
  "netlistsvg": TIDY,
  "yosys-blackbox": TIDY,
  "yosys-aig": [
    ...TIDY,
    "techmap t:* t:$*ff* %d t:$*latch* %d t:$mem* %d",
    "opt -nodffe -nosdff",
    "aigmap",
    "opt -fine -purge -nodffe -nosdff",
    "aigmap",
    "opt_clean -purge",
  ],
  // Any optimisation would take apart the multiplexers that spell out the transitions.
  "fsm": [],
};

/** Draws a module from Verilog, RTLIL, Yosys JSON, or an Amaranth script that prints RTLIL. */
export async function drawDiagram(files: readonly string[], options: DiagramOptions): Promise<Diagram> {
  const { tools, type = "netlistsvg", maxCells = 150 } = options;
  const workspace = { tools, scratch: Deno.makeTempDirSync({ prefix: "assay-diagram-" }) };
  try {
    const passes = ["proc -norom", ...options.flatten ? ["flatten"] : [], ...PASSES[type]];
    const design = await readDesign(files, options.module, passes, workspace);
    if (type === "fsm") return await drawMachines(design, files[0], maxCells, options);
    const { module, note } = cutDown(design.module, maxCells);
    if (Object.keys({ ...module.ports, ...module.cells }).length === 0) {
      throw new InputError(`module ${design.name} has no ports and no logic to draw`, { file: files[0] });
    }
    const drawing = type === "netlistsvg"
      ? await layOut({ module })
      : await show(design.name, module, workspace);
    return { svg: framed(drawing, note), note };
  } finally {
    Deno.removeSync(workspace.scratch, { recursive: true });
  }
}

async function drawMachines(
  { name, module, sources }: Design,
  file: string,
  most: number,
  { sourceText }: DiagramOptions,
): Promise<Diagram> {
  const found = findMachines(module);
  // A one-bit flag is a state machine too, but flags would crowd out the real ones, so wider machines are
  // preferred.
  const machines = found.some(({ net }) => net?.bits.length !== 1)
    ? found.filter(({ net }) => net?.bits.length !== 1)
    : found;
  if (machines.length === 0) {
    const hint =
      "A state machine is a register that is only ever given constants, chosen by its own value. " +
      "For one in a submodule, use --module or --flatten.";
    throw new InputError(`module ${name} has no state machine`, { file }, hint);
  }
  const { dot, note } = stateGraph(machines, (file) => sources.get(file) ?? sourceText?.(file), most);
  return { svg: framed(await layOut({ dot }), note), note };
}
