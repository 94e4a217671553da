import { BUILT_IN_LIBRARIES } from "../core/circuit/library/open.ts";
import { CHECKS, DEFAULT_CHECKS, describeFinding, lint, stepNamed } from "../core/circuit/lint/checks.ts";
import { NORMALISATIONS, normalise } from "../core/circuit/normalise/normalisations.ts";
import { Design } from "../core/circuit/verilog/design.ts";
import { parseVerilog } from "../core/circuit/verilog/parse.ts";
import { writeVerilog } from "../core/circuit/verilog/write.ts";
import { InputError } from "../core/files/error.ts";
import { writeTogether } from "../core/files/outputs.ts";
import { readText } from "../core/files/text.ts";
import { describeFlags, parseArguments } from "./arguments.ts";
import { verify } from "./netlist_verify.ts";

export const FLAGS = {
  "input": { value: "FILE", help: "the netlist, in structural Verilog" },
  "output": { value: "FILE", help: "where to write the netlist, if every check and proof passes" },
  "cell-library": { value: "LIBRARY", help: `${BUILT_IN_LIBRARIES.join(", ")}, or a Liberty file` },
  "step": { value: "STEP", repeats: true, help: "a check or a normalisation; steps apply in order" },
  "verify": { help: "prove the result equal to the input" },
  "toolchain": {
    value: "KIND",
    choices: ["auto", "system", "embedded"],
    help: "for --verify: auto, system or embedded",
  },
  "help": { short: "h", help: "print this help" },
} as const;

export const ACTIONS = ["stats"] as const;

const STEPS = [...CHECKS.keys(), ...NORMALISATIONS.keys()];
const USAGE =
  `Usage: assay netlist --input FILE [--output FILE] [--cell-library LIBRARY] [--step STEP]… [--verify]
       assay netlist stats FILE [--library LIBRARY] [--json]`;

/** The exit code for findings, which is the same as for a task that fails. */
const FAIL = 2;

/** `assay netlist`: checks and normalises a gate-level netlist. */
export async function main(args: string[]): Promise<number> {
  if (args[0] === "stats") return (await import("./netlist_stats.ts")).main(args.slice(1));
  const { flags, words } = parseArguments(args, FLAGS);
  if (flags.help) {
    const steps = STEPS.map((step) => `  ${step}${DEFAULT_CHECKS.includes(step) ? " *" : ""}`).join("\n");
    console.log(`${USAGE}\n\nChecks and normalises a gate-level netlist.\n\n${describeFlags(FLAGS)}\n`);
    console.log(`Steps (* runs when none is named):\n${steps}`);
    return 0;
  }
  if (words.length > 0) throw new InputError(`unexpected "${words[0]}"`, undefined, USAGE);
  if (!flags.input) throw new InputError("netlist needs --input FILE", undefined, USAGE);
  const steps = flags.step?.flatMap((list) => list.split(",")).map((step) => stepNamed(step, STEPS)) ??
    DEFAULT_CHECKS;

  const text = await readText(flags.input);
  const original = await Design.open(parseVerilog(text, flags.input), flags["cell-library"]);
  const { design, findings } = applySteps(original, steps);
  const withheld = flags.output ? `; ${flags.output} was not written` : "";
  if (findings.size > 0) {
    console.log([...findings].join("\n"));
    console.log(`${findings.size} finding${findings.size === 1 ? "" : "s"}${withheld}.`);
    return FAIL;
  }
  if (steps.some((step) => CHECKS.has(step))) console.log("No findings.");
  if (!flags.output && !flags.verify) {
    if (design !== original) console.log("The normalised netlist was not kept: --output FILE writes it.");
    return 0;
  }
  const result = writeVerilog(design.netlist);
  if (flags.verify) {
    const code = await verify(original, text, result, flags.toolchain);
    if (code !== 0) {
      console.log(`The result is not proved equal to ${flags.input}${withheld}.`);
      return code;
    }
  }
  if (flags.output) {
    writeTogether(new Map([[flags.output, result]]), []);
    console.log(`Wrote ${flags.output}.`);
  }
  return 0;
}

/** Applies the steps in order. A finding that a later step repeats is reported only once. */
function applySteps(original: Design, steps: readonly string[]): { design: Design; findings: Set<string> } {
  const findings = new Set<string>();
  let design = original;
  const waiting: string[] = [];
  // Checks that follow each other share the work of tracing the netlist.
  function runWaitingChecks(): void {
    if (waiting.length === 0) return;
    for (const finding of lint(design, waiting.splice(0)).findings) findings.add(describeFinding(finding));
  }
  for (const step of steps) {
    const change = NORMALISATIONS.get(step);
    if (!change) waiting.push(step);
    else {
      runWaitingChecks();
      design = new Design(normalise(design.netlist, change), design.library);
    }
  }
  runWaitingChecks();
  return { design, findings };
}
