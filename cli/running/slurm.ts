import { InputError } from "../../core/files/error.ts";
import type { Placement } from "../../core/run/placement.ts";
import { slurmExecutor } from "../../core/run/slurm/executor.ts";
import type { Executor, Toolchain } from "../../api.ts";
import { selfCommand } from "./self.ts";
import type { Settings } from "./settings.ts";

/** The executor of `--executor slurm`. */
export function executorFor(
  placement: Placement | "temporary" | undefined,
  settings: Settings,
  tools: Toolchain,
): Executor {
  if (placement === "temporary") {
    const hint = "Leave out -t, or name a shared folder with -d, --prefix or --workdirs.";
    throw new InputError("Slurm's nodes cannot see a temporary directory of this machine", undefined, hint);
  }
  return slurmExecutor({
    tools,
    toolchain: settings.toolchain,
    resources: settings.slurm ?? {},
    workerCommand: selfCommand(import.meta.resolve("./slurm_job.ts")),
    sequential: settings.run.sequential,
  });
}
