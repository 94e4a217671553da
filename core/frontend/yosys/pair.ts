import type { Options } from "../../taskfile/task.ts";
import { basePasses, netlistPasses, preparationPasses } from "./passes.ts";

/** FPGA families whose `synth_` command leaves cells that have models in Yosys's share folder. */
const FAMILIES = /\bsynth_(ice40|ecp5|xilinx|gowin|anlogic|efinix|gatemate|nexus|greenpak4|sf2)\b/;

/** For `mode equiv`: prepares the two designs, each a module or a saved design of the name that its option gives. */
export function pairPasses(script: readonly string[], options: Options, yosysVersion: string): string[] {
  const text = script.join("\n");
  const saved = [...text.matchAll(/\bdesign\s+-(?:save|stash)\s+([^\s;]+)/g)].map(([, name]) => name);
  const family = FAMILIES.exec(text)?.[1];
  const prepare = (role: "gold" | "gate") => [
    ...(saved.includes(options[role])
      ? [`design -load ${options[role]}`, "hierarchy -auto-top"]
      : ["design -load assay_both", `hierarchy -top ${options[role]}`]),
    "proc",
    ...(family && role === "gate" ? [`techmap -wb -D EQUIV -autoproc -map +/${family}/cells_sim.v`] : []),
    // As registers, the words of a memory can be paired by name.
    "memory_collect; memory_map",
    "opt_clean",
    ...basePasses(options),
    ...preparationPasses(options, yosysVersion),
    ...netlistPasses(`../model/design_${role}.json`),
  ];
  return ["design -save assay_both", ...prepare("gold"), ...prepare("gate")];
}
