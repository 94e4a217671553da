/** The table of modes. Code asks it what a mode does, and does not compare mode names. */

/** What a task does, as the option `mode` names it. */
export type Mode = "bmc" | "prove" | "cover" | "live" | "prep" | "equiv" | "pattern" | "lint";

/** What sets one mode apart from the others. */
export interface ModeTraits {
  /** A task's input: a [script] that leaves one design or a pair of designs, or a gate-level netlist. */
  readonly input: "design" | "pair" | "netlist";
  /** The kind of property that gets a verdict. It is absent when the mode runs no engine. */
  readonly checks?: "assert" | "cover" | "live";
  /** What the mode checks, in the words of a message. */
  readonly subjects: string;
  /** The verdict covers the steps from `skip` to `depth - 1` only. */
  readonly bounded?: boolean;
  /** The engine `auto` tries k-induction before a complete method. */
  readonly inductionFirst?: boolean;
  /** The mode accepts the engine lines of this other mode. */
  readonly enginesOf?: Mode;
  /** `--mutate` applies. */
  readonly mutable?: boolean;
  /** The options that it takes, beside `mode`, `expect` and `timeout`. */
  readonly options: readonly string[];
}

const words = (text: string): string[] => text.split(/\s+/);

const FORMAL = words(`skip multiclock wait assume_early skip_prep witrename vcd vcd_sim fst cycle_width
  frontend aigfolds aigvmap aigsyms smtc tbtop make_model reset reset_cycles reset_again unsupported`);
const WITH_DEPTH = [...FORMAL, "depth", "append", "append_assume"];
const NETLIST = ["netlist", "library", "top"];

export const MODES: Readonly<Record<Mode, ModeTraits>> = {
  bmc: {
    input: "design",
    checks: "assert",
    subjects: "assertions",
    bounded: true,
    mutable: true,
    options: [...WITH_DEPTH, "aigsmt"],
  },
  prove: {
    input: "design",
    checks: "assert",
    subjects: "assertions",
    inductionFirst: true,
    mutable: true,
    options: [...WITH_DEPTH, "aigsmt"],
  },
  cover: {
    input: "design",
    checks: "cover",
    subjects: "cover statements",
    bounded: true,
    options: [...WITH_DEPTH, "cover_assert"],
  },
  live: {
    input: "design",
    checks: "live",
    subjects: "liveness properties",
    mutable: true,
    options: [...FORMAL, "aigsmt"],
  },
  prep: { input: "design", subjects: "properties", options: WITH_DEPTH },
  equiv: {
    input: "pair",
    checks: "assert",
    subjects: "outputs",
    enginesOf: "prove",
    options: [...WITH_DEPTH, ...NETLIST, "aigsmt", "gold", "gate"],
  },
  pattern: {
    input: "netlist",
    subjects: "patterns",
    options: [
      ...NETLIST,
      ...words("patterns logic sdf sdf_corner sdf_interconnect capture faults max_patterns"),
    ],
  },
  lint: { input: "netlist", subjects: "checks", options: [...NETLIST, "checks"] },
};

export const MODE_NAMES = Object.keys(MODES) as [Mode, ...Mode[]];

/** The traits of the mode that a stored result names, if this release knows that mode. */
export function traitsOfResult({ mode }: { readonly mode: string }): ModeTraits | undefined {
  return Object.hasOwn(MODES, mode) ? MODES[mode as Mode] : undefined;
}
