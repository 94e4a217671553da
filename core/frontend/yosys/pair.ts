import type { Options } from "../../taskfile/task.ts";
import { basePasses, markStateWires, netlistPasses, STORAGE_CELLS } from "./passes.ts";

/** FPGA families whose `synth_` command leaves cells that have models in Yosys's share folder. */
const FAMILIES = /\bsynth_(ice40|ecp5|xilinx|gowin|anlogic|efinix|gatemate|nexus|greenpak4|sf2)\b/;

/** The file in `model/` that must hold the models of the cells of the option `netlist`. */
export const CELL_MODELS = "cells.v";

/**
 * For `mode equiv`: writes the two designs, each a module or a saved design of the name that its option gives.
 * Their clocks, resets, x and z stay as they are, since the comparison decides what those mean.
 */
export function pairPasses(script: readonly string[], options: Options): string[] {
  const text = script.join("\n");
  const saved = [...text.matchAll(/\bdesign\s+-(?:save|stash)\s+([^\s;]+)/g)].map(([, name]) => name);
  const family = FAMILIES.exec(text)?.[1];
  function load(role: "gold" | "gate"): string[] {
    const { netlist, top, [role]: name } = options;
    if (role === "gate" && netlist !== undefined) {
      const read = (file: string) => `read_verilog -noblackbox ${file}`;
      return [
        "design -reset",
        read(`-formal ../model/${CELL_MODELS}`),
        read(`-nooverwrite "${netlist}"`),
        `hierarchy -check -top ${top}`,
      ];
    }
    if (saved.includes(name)) return [`design -load ${name}`, "hierarchy -auto-top"];
    // Beside a netlist, gold needs no name: it is the script's top module, or else the namesake of the netlist's.
    if (netlist === undefined || name !== "gold") {
      return ["design -load assay_both", `hierarchy -top ${name}`];
    }
    return [
      "design -load assay_both",
      /\s-(auto-)?top\b/.test(text) ? "hierarchy -auto-top" : `hierarchy -top ${top}`,
    ];
  }
  const prepare = (role: "gold" | "gate") => [
    ...load(role),
    // Without a buffer, Yosys would take an inout that the design never drives for the constant z.
    "insbuf i:* o:* %i; setattr -set keep 1 t:$_BUF_",
    "proc -noopt",
    ...(family && role === "gate" ? [`techmap -wb -D EQUIV -autoproc -map +/${family}/cells_sim.v`] : []),
    ...assumptionPasses(options),
    // As registers, the words of a memory can be paired by name.
    "memory_collect; memory_nordff; memory_memx; memory_map",
    markStateWires(STORAGE_CELLS),
    "opt_clean",
    ...basePasses(options),
    "scc -select; simplemap; select -clear",
    ...netlistPasses(`../model/design_${role}.json`),
  ];
  return ["design -save assay_both", ...prepare("gold"), ...prepare("gate")];
}

/** Of a design's properties only the assumptions count. They are timed as in the other modes. */
function assumptionPasses({ multiclock, assume_early }: Options): string[] {
  return [
    "chformal -assert -cover -live -fair -remove; delete t:$print",
    multiclock ? "clk2fflogic t:$check" : "async2sync t:$check",
    ...(assume_early && !multiclock ? ["chformal -assume -early"] : []),
  ];
}
