import type { Mode } from "../result/modes.ts";
import type { Job, Verdict } from "../job/job.ts";
import type { Engine } from "../verify/engine.ts";

/** Runs one mode. It may throw an `InputError`, which makes the status ERROR. */
type ModeRunner = (job: Job, engines: readonly Engine[]) => Promise<Verdict>;

const formal = async () => (await import("../verify/run.ts")).runFormal;

/** Loads each mode's code, which a run does only when one of its tasks needs it. */
export const RUNNERS: Readonly<Record<Mode, () => Promise<ModeRunner>>> = {
  bmc: formal,
  prove: formal,
  cover: formal,
  live: formal,
  prep: formal,
  equiv: formal,
  pattern: async () => (await import("../circuit/pattern/run.ts")).runPatterns,
  lint: async () => (await import("../circuit/lint/run.ts")).runLint,
};
