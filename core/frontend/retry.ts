import { InputError } from "../files/error.ts";
import type { Job } from "../job/job.ts";
import { type Attempt, type Failure, jobFor } from "./attempt.ts";

/** Runs `work` until a try succeeds or none is left. Only the try that counts writes to the task's log. */
export async function withFallbacks<T>(
  job: Job,
  work: (job: Job, attempt: Attempt) => Promise<T>,
): Promise<T> {
  const failures: Failure[] = [];
  let attempt: Attempt | undefined = { slang: false, embedded: false, latches: false, notes: [] };
  while (true) {
    const lines: string[] = [];
    try {
      const result = await work({ ...await jobFor(job, attempt), log: (line) => lines.push(line) }, attempt);
      lines.forEach((line) => job.log(line));
      return result;
    } catch (error) {
      if (!(error instanceof InputError) || job.signal.aborted) throw error;
      failures.push({ attempt, error, lines });
    }
    // A task that Yosys reads at once loads none of slang's modules.
    const { finalFailure, nextAttempt } = await import("./fallback.ts");
    attempt = await nextAttempt(job, failures);
    if (attempt) continue;
    const final = await finalFailure(job, failures);
    final.lines.forEach((line) => job.log(line));
    throw final.error;
  }
}
