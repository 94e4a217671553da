import { InputError } from "../core/files/error.ts";
import type { Engine } from "../core/verify/engine.ts";
import { abc } from "./abc/engine.ts";
import { aiger } from "./aiger.ts";
import { btor } from "./btor.ts";
import { itp } from "./itp.ts";
import { sim } from "./sim.ts";
import { smtbmc } from "./smt/engine.ts";

/** Every built-in engine, in the order in which `--autotune` tries them. */
export const ENGINES: readonly Engine[] = [
  abc,
  aiger,
  btor,
  smtbmc,
  itp,
  sim,
  withoutSolver("auto"),
  { ...withoutSolver("none"), unsupportedOptions: ["smtc", "skip"] },
];

/**
 * These engines have no solver of their own. `auto` uses the helpers of the other engines, and `none` solves
 * nothing.
 */
function withoutSolver(name: "auto" | "none"): Engine {
  return {
    name,
    configure(words) {
      if (words.length > 0) throw new InputError(`${name} takes no arguments`);
      return { method: name };
    },
  };
}
