import type { Options } from "../../taskfile/task.ts";
import { ORIGIN, STATE_WIRE } from "./attributes.ts";

const PROPERTIES = "t:$assert t:$assume t:$cover t:$live t:$fair";
const VARIABLES = "t:$ff t:$dff t:$anyinit t:$anyconst t:$anyseq t:$_FF_";

/** Older Yosys stops at an assertion when -ff2anyinit meets a gate-level flip-flop, so those become words first. */
const OLD_FORMALFF = [
  "formalff -setundef -clk2ff",
  "write_file ../model/coarse_ff.v <<EOT",
  "module \\$_FF_ (input D, output Q); \\$ff #(.WIDTH(1)) _TECHMAP_REPLACE_ (.D(D), .Q(Q)); endmodule",
  "EOT",
  "techmap -map ../model/coarse_ff.v t:$_FF_",
  "formalff -ff2anyinit",
];

/** Every kind of flip-flop and latch. */
export const STORAGE_CELLS = "t:$*ff* t:$*latch* t:$sr t:$_*FF* t:$_*LATCH*";

export function markStateWires(cells: string): string {
  return `setattr -set ${STATE_WIRE} 1 ${cells} %% %co1:+[Q,Y] w:* %i`;
}

/** Checks what the user's script leaves, and names what has no name. */
export function basePasses({ witrename }: Options): string[] {
  return ["hierarchy -smtcheck", ...(witrename ? ["rename -witness"] : [])];
}

/**
 * Makes every register move once a step and every unknown value free. What changes the design's meaning is
 * what SBY runs, in its order. Properties of every kind stay, so that one model serves all modes.
 */
export function preparationPasses(options: Options, yosysVersion: string): string[] {
  const { skip_prep, multiclock, assume_early, witrename } = options;
  if (skip_prep) return [];
  const markNewFreeValues = (kind: string) => `setattr -set ${ORIGIN} "${kind}" t:$anyseq a:${ORIGIN} %d`;
  return [
    `setattr -set ${ORIGIN} "past" w:*$past$* %ci1:+[Q] c:* %i`,
    "scc -select; simplemap; select -clear",
    markStateWires(STORAGE_CELLS),
    "memory_nordff",
    ...(multiclock ? ["clk2fflogic"] : ["async2sync", ...(assume_early ? ["chformal -assume -early"] : [])]),
    ...(multiclock ? [`setattr -set ${ORIGIN} "past" w:*$past$* %co1:+[D] t:$ff %i`] : []),
    "opt_clean",
    ...(/^Yosys 0\.[2-4]\d\b/.test(yosysVersion) ? OLD_FORMALFF : ["formalff -setundef -clk2ff -ff2anyinit"]),
    markNewFreeValues("anyseq"),
    "setundef -anyseq",
    markNewFreeValues("x-value"),
    "setundef -undriven -anyseq",
    markNewFreeValues("undriven"),
    // Two properties on the same signals would otherwise be merged into one.
    `setattr -set keep 1 ${PROPERTIES}`,
    "opt -fast",
    ...(witrename ? ["rename -witness", "opt_clean"] : []),
  ];
}

/** Leaves only cells that `lowerDesign` knows, and writes them. */
export function netlistPasses(file: string): string[] {
  return [
    "dffunmap",
    "maccmap -unmap",
    "memory_collect",
    markStateWires(VARIABLES),
    `write_json ${file}`,
  ];
}
