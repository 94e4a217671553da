import { InputError, type Place } from "../../files/error.ts";
import { didYouMean } from "../../files/suggest.ts";
import type { Design } from "../verilog/design.ts";
import type { Module } from "../verilog/syntax.ts";
import { knownCells, noCellsOf } from "./cells.ts";
import { noMultiplyDrivenNets, noUndrivenNets } from "./drivers.ts";
import type { Check, Finding, Subject } from "./finding.ts";
import { noCombinationalLoops } from "./loops.ts";
import { rangeBoundaries, rangeEndianness } from "./ranges.ts";
import { Wiring } from "./wiring.ts";

const KNOWN_CELLS = "check-known-cells";

/** Each check by its step name. The odd spellings are those that existing scripts use. */
export const CHECKS: ReadonlyMap<string, Check> = new Map([
  ["check-no-sequential-cells", noCellsOf("sequential")],
  ["check-no-latches-cells", noCellsOf("latch")],
  ["check-no-flip-flops-cells", noCellsOf("flip-flop")],
  ["check-no-clock-cells", noCellsOf("clock")],
  ["check-no-test-cells", noCellsOf("test")],
  ["check-no-tri-state-cells", noCellsOf("tri-state")],
  ["check-no-constant-cells", noCellsOf("constant")],
  ["check-no-fill-cells", noCellsOf("fill")],
  ["check-range-endianess", rangeEndianness],
  ["check-range-boundaries", rangeBoundaries],
  ["check-no-undriven-nets", noUndrivenNets],
  ["check-no-multiply-driven-nets", noMultiplyDrivenNets],
  ["check-no-combinational-loops", noCombinationalLoops],
  [KNOWN_CELLS, knownCells],
]);

/** The checks whose findings are faults in any netlist, whatever cells it is allowed. */
export const DEFAULT_CHECKS: readonly string[] = [...CHECKS.keys()].filter((name) =>
  !/^check-no-.*-cells$/.test(name)
);

/** The step that a name means, among these. */
export function stepNamed(name: string, steps: readonly string[], place?: Place): string {
  const spelt = name.replace("endianness", "endianess").replace(/^normalise-/, "normalize-");
  if (steps.includes(spelt)) return spelt;
  const near = didYouMean(spelt, steps) || didYouMean(`check-${spelt}`, steps);
  throw new InputError(`unknown step "${name}"`, place, `${near}The steps are:\n  ${steps.join("\n  ")}`);
}

export interface LintResult {
  /** The requested checks, preceded by the check for unknown cells if any of them depends on it. */
  readonly checks: string[];
  readonly findings: Finding[];
}

/** Runs checks on every module, or on `top` and those below it. Each check's findings are in line order. */
export function lint(design: Design, names: readonly string[], top?: string): LintResult {
  const wirings = new Map<Module, Wiring>();
  const subject: Subject = {
    design,
    modules: design.below(
      top === undefined
        ? design.netlist.modules.filter(({ name }) => design.moduleNamed(name))
        : [design.top(top)],
    ),
    wiring(module) {
      if (!wirings.has(module)) wirings.set(module, new Wiring(module, design, subject.wiring));
      return wirings.get(module)!;
    },
  };
  const needsCells = names.some((name) => !name.startsWith("check-range-"));
  const checks = [...new Set(needsCells ? [KNOWN_CELLS, ...names] : names)];
  const findings = checks.flatMap((check) => {
    const found: Finding[] = [];
    CHECKS.get(check)!(subject, ({ name, file }, line, message) => {
      found.push({ check, message: `in ${name}, ${message}`, file, line });
    });
    return found.sort((a, b) => a.line - b.line);
  });
  return { checks, findings };
}

/** Throws if a cell is unknown, for callers that need every cell's function. */
export function requireKnownCells(design: Design, top?: string): void {
  const [first] = lint(design, [KNOWN_CELLS], top).findings;
  if (first) {
    throw new InputError(first.message, first, "An empty module with its ports makes a cell a black box.");
  }
}

/** In the form that editors jump to. */
export function describeFinding({ file, line, message, check }: Finding): string {
  return `${file}:${line}: ${message} [${check}]`;
}
