/** The cells that a network is made of, under the names that a configuration gives them. */
import { applyEdits, type Edit } from "../verilog/rewrite.ts";
import { Scanner } from "../verilog/scanner.ts";
import type { Configuration, Implementation } from "./configuration.ts";
import boundaryCell from "./verilog/boundary_cell.v" with { type: "text" };
import scanRegister from "./verilog/scan_register.v" with { type: "text" };
import segmentControl from "./verilog/segment_control.v" with { type: "text" };
import sib from "./verilog/sib.v" with { type: "text" };

export type CellKind = "sib" | "segment-control" | "scan-register" | "boundary-cell";

/** The ports that a module in the network gains, by their names in the shipped cells. */
export const HOST_PORTS = ["TCK", "RST", "SEL", "CE", "SE", "UE", "SI", "SO"] as const;
export type HostPort = typeof HOST_PORTS[number];

export const CELL_SOURCES: Readonly<Record<CellKind, string>> = {
  "sib": sib,
  "segment-control": segmentControl,
  "scan-register": scanRegister,
  "boundary-cell": boundaryCell,
};

const ROLES: ReadonlyMap<string, string> = new Map(Object.entries({
  TCK: "host_clock",
  RST: "host_reset",
  SEL: "host_select",
  CE: "host_capture_en",
  SE: "host_shift_en",
  UE: "host_update_en",
  SI: "host_scan_in",
  SO: "host_scan_out",
  TO_SEL: "client_select",
  TO_SI: "client_scan_in",
  FROM_SO: "client_scan_out",
  DRIVE: "drive",
  PI: "data_in",
  PO: "data_out",
  PIN: "inverted_in",
  PON: "inverted_out",
}));

const REGISTERS = ["shift_stage", "update_stage", "is_open", "is_updated"];

/** The configured name of a port of a module in the network or, with `kind`, of that cell. */
export function portName(implementation: Implementation, port: string, kind?: CellKind): string {
  const role = ROLES.get(port)!;
  const own = kind === undefined || kind === "sib" ? "client-interface" : kind;
  const names: Readonly<Record<string, string>> =
    implementation[role.startsWith("host") ? "host-interface" : own]["rsn-ports"];
  return names[role];
}

/** The Verilog of a cell, with its configured names. */
export function cellText(implementation: Implementation, kind: CellKind): string {
  const edits: Edit[] = [];
  for (const scanner = new Scanner(CELL_SOURCES[kind], kind); scanner.kind !== "end"; scanner.next()) {
    const { text, start } = scanner;
    const name = ROLES.has(text)
      ? portName(implementation, text, kind)
      : text.startsWith("assay_") && implementation[kind].name;
    if (name) edits.push({ start, end: start + text.length, text: name });
  }
  return applyEdits(CELL_SOURCES[kind], edits);
}

/** Refuses a configuration that gives the same name to two parts of one cell, or to two cells. */
export function checkNames(
  { implementation, fault }: Configuration,
  isModule: (name: string) => boolean,
): void {
  const kinds = Object.keys(CELL_SOURCES) as CellKind[];
  for (const kind of kinds) {
    const { name } = implementation[kind];
    if (isModule(name) || kinds.find((other) => implementation[other].name === name) !== kind) {
      const hint =
        "Give the cell another name. A netlist that has a network already needs new names for a second.";
      throw fault(["implementation", kind, "name"], `there is already a module or cell called ${name}`, hint);
    }
    const names = [...ROLES.keys()].map((port) => portName(implementation, port, kind)).filter(Boolean);
    const twice = names.find((name, index) => names.indexOf(name) < index || REGISTERS.includes(name));
    if (twice) throw fault(["implementation"], `two signals of the ${kind} would be called ${twice}`);
  }
}
