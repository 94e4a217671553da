import type { Module, Netlist } from "../verilog/syntax.ts";
import { combineAssignments } from "./assignments.ts";
import {
  combineConcatenations,
  combineConstants,
  removeUnnecessaryConcatenations,
} from "./concatenations.ts";
import { replacePortAssignments } from "./ports.ts";
import { combineWireArrays } from "./wire_arrays.ts";

/** Each normalisation by its step name, in the order in which they are best applied. */
export const NORMALISATIONS: ReadonlyMap<string, (module: Module) => Module> = new Map([
  ["normalize-replace-port-assignments", replacePortAssignments],
  ["normalize-combine-wire-arrays", combineWireArrays],
  ["normalize-combine-assignments", combineAssignments],
  ["normalize-combine-concatenations", combineConcatenations],
  ["normalize-combine-constants", combineConstants],
  ["normalize-remove-unnecessary-concatenations", removeUnnecessaryConcatenations],
]);

export function normalise(netlist: Netlist, change: (module: Module) => Module): Netlist {
  return { ...netlist, modules: netlist.modules.map((module) => change(module)) };
}
