/** The table of warning codes. The types, the waivers and docs/warnings.md all come from it. */
import type { Source, Warning } from "./result.ts";

/** Each code with its meaning, under the heading that it has in the manual. */
export const WARNINGS = {
  "Reading the source": {
    "open-tag-block": "The task file was read by [the 2018 rules](task-files.md)",
    "misread-assignment":
      "Yosys may [let the wrong assignment win](yosys-faults.md), and no rewrite can prevent it",
    "misread-index":
      "Yosys may [select the wrong word or bits](yosys-faults.md), and no rewrite can prevent it",
    "dropped-property":
      "A property of the source is [not in the model](second-reading.md), and you did not leave it out",
    "undriven-wire": "A wire that nothing drives is read by a property, an assumption or a simulated gate",
    "several-drivers":
      "A signal is also given a constant `z`, or has two drivers of which the script may remove one",
    "several-clocks": "The design has several clocks, which tick together because `multiclock` is off",
  },
  "What was checked": {
    "no-properties": "The design has no property of the kind that the mode checks",
    "nothing-checked": "`depth` and `skip` leave no step to check",
    "skipped-property": "With `unsupported skip`, a property that assay cannot check was left out",
    "constant-property": "A property's condition is constant as it is written, such as `1` or `a == a`",
    "degenerate-sequence":
      "A sequence [can never match, or admits an empty match](sva.md#degenerate-sequences)",
    "vacuous":
      "An assertion is never enabled, so it cannot fail. One that marks a branch as unreachable, such as `default: assert (0)`, is exempt",
    "assumptions-conflict": "No run meets the assumptions up to some step, or no infinite run is fair",
    "incomplete-base-case": "`skip` leaves too few steps for the induction that was found",
    "out-of-range-access":
      "Under `smtbmc`, a run can [access a memory beyond its declared words](verdicts.md#memories)",
    "unpaired-state":
      "In `mode equiv`, a register has no match, so outputs that depend on its initial value are not compared",
  },
  "Checks of the verdict": {
    "not-replayed": "A solver reported a failure without a witness",
    "not-certified": "No second solver was available to check a proof, or it gave up",
    "not-cross-checked":
      "The program that `--cross-check` needs is missing or gave up, or the source could not be read a second time",
  },
  "Test patterns": {
    "black-box": "A cell has no known function, so its outputs are X",
    "untested-port": "The patterns have no signal for a port",
    "sdf-unmatched": "The SDF file names an instance, pin or cell type that the netlist lacks",
    "sdf-incomplete": "A cell has no delay",
    "timing-latch": "Paths are timed up to a latch and from it, but not through it",
    "timing-overflow": "A signal had more than 64 transitions in a pattern, so pulses were dropped",
    "nothing-timed": "No pattern causes a transition on a path with a delay",
    "faults-skipped": "The patterns have too many cycles in a row for fault simulation",
  },
} as const;

type Group = keyof typeof WARNINGS;

export type WarningCode = { [Name in Group]: keyof typeof WARNINGS[Name] }[Group];

/**
 * Every warning is made here, so that its code is one from the table. `names` are the properties or signals that
 * a waiver can name; the message must give them as `listed` does.
 */
export function warning(
  code: WarningCode,
  message: string,
  source?: Source,
  names?: readonly string[],
): Warning {
  return { code, message, ...source && { source }, ...names && { names: [...names] } };
}
