/** Why a job ended without its task's result. */
export interface Ending {
  /** The end of a sentence about the job. */
  readonly cause: string;
  /** The job was lost for a reason other than the task, so another attempt may succeed. */
  readonly lost: boolean;
  readonly hint?: string;
}

const ENDINGS: Readonly<Record<string, Ending>> = {
  NODE_FAIL: { cause: "lost its node", lost: true },
  BOOT_FAIL: { cause: "was given a node that did not boot", lost: true },
  PREEMPTED: { cause: "was preempted", lost: true },
  CANCELLED: { cause: "was cancelled from outside assay", lost: false },
  DEADLINE: { cause: "missed its deadline", lost: false },
  TIMEOUT: { cause: "reached its time limit", lost: false, hint: "Raise time under [slurm] in assay.toml." },
  OUT_OF_MEMORY: {
    cause: "ran out of memory",
    lost: false,
    hint: "Raise memory under [slurm] in assay.toml.",
  },
};

/** What a job's last state means. `state` is absent for a job that Slurm no longer lists. */
export function endingOf(state: string | undefined, started: boolean): Ending {
  return ENDINGS[state ?? ""] ?? {
    cause: `ended ${started ? "without a result" : "before its task began"}${state ? ` (${state})` : ""}`,
    lost: true,
    hint: started ? undefined : "Every node must see Deno, assay and the work directories at the same paths.",
  };
}
