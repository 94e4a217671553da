/** The task file that proves a network. */
import { comparisonScript, readingScript, TRI_STATES_TO_LOGIC } from "../normalise/comparison.ts";
import { accessSchedule } from "./harness.ts";
import { cellsUsed, type Network } from "./insert.ts";
import { lengthOf } from "./module_network.ts";

/**
 * The time of a bounded check grows with the square of the network's length. `segments` proves the same at
 * any length.
 */
const LONGEST_ACCESS = 1500;

/** The names of the files that stand beside the task file. */
export interface ProofFiles {
  readonly original: string;
  readonly netlist: string;
  readonly harness: string;
  readonly map: string;
}

export function proofsText(network: Network, files: ProofFiles): string {
  const { design: { netlist }, moduleNetwork, moduleNetworks, implementation } = network;
  const added = cellsUsed(network).map((kind) => implementation[kind].name);
  const renamed = new Map(moduleNetworks.map(({ module, registers }) => [module.name, registers]));
  const copies = new Map(moduleNetworks.map(({ module, copies }) => [module.name, copies]));
  // The network must work whatever the design does, so the library's cells are replaced by free values.
  const withoutCells = (name: string) => [
    ...readingScript(netlist, "scanned.v", "harness.sv", `ASSAY_${name.toUpperCase()}`),
    `blackbox A:assay_cell; hierarchy -check -top assay_${name}; delete =A:blackbox %C`,
    `proc -noopt; flatten; ${TRI_STATES_TO_LOGIC}; opt_clean; setundef -undriven -anyseq`,
  ];
  const tasks = [{
    name: "idle",
    says: "while the network is not selected, the design behaves as it did without it",
    options: ["mode equiv", "multiclock on"],
    script: [
      ...comparisonScript(netlist, { name: "gold", file: "original.v" }, "harness.sv", "assay_idle"),
      ...comparisonScript(
        netlist,
        { name: "gate", file: "scanned.v", added, renamed, copies },
        "harness.sv",
        "assay_idle",
      ),
    ],
  }];
  if (moduleNetwork && lengthOf(moduleNetwork.elements, 0) > 0) {
    tasks.push({
      name: "segments",
      says: "in every state, each SIB and segment opens, captures, shifts and updates where the map has it",
      options: ["mode prove", "multiclock on", "depth 4"],
      script: withoutCells("segments"),
    });
  }
  const steps = moduleNetwork ? accessSchedule(moduleNetwork).steps : Infinity;
  if (steps <= LONGEST_ACCESS) {
    tasks.push({
      name: "access",
      says:
        "from reset, a tester opens every SIB, and a pattern comes out after the length that the map gives",
      options: ["mode bmc", `depth ${steps}`],
      script: [...withoutCells("access"), "delete -output; opt -fast -keepdc"],
    });
  }
  const tagged = (part: "options" | "script") =>
    tasks.flatMap((task) => task[part].map((line) => `${task.name}: ${line}`));
  const sections = [
    ["# Written by `assay scan apply-config`.", ...tasks.map(({ name, says }) => `# ${name}: ${says}.`)],
    ["[tasks]", ...tasks.map(({ name }) => name)],
    ["[options]", ...tagged("options")],
    ["[script]", ...tagged("script")],
    [
      "[files]",
      `original.v ${files.original}`,
      `scanned.v ${files.netlist}`,
      `harness.sv ${files.harness}`,
      `network.scan.json ${files.map}`,
    ],
  ];
  return sections.map((lines) => `${lines.join("\n")}\n`).join("\n");
}
