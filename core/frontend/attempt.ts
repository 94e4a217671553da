/** One try at reading a design. Most designs need only the first. */
import { InputError } from "../files/error.ts";
import type { Job } from "../job/job.ts";
import type { RangeChecks } from "./misreads/range_checks.ts";
import type { RefusedLine } from "./sva/refused_by_reader.ts";
import { withYosys } from "./yosys/run.ts";

export interface Attempt {
  /** slang reads in place of Yosys's own reader, which could not. */
  readonly slang: boolean;
  /** The embedded Yosys runs in place of an older one from PATH. */
  readonly embedded: boolean;
  /** An `always_comb` block may make a latch. */
  readonly latches: boolean;
  /** With `unsupported skip`, the lines at which earlier tries stopped. Their properties are left out. */
  readonly refused?: readonly RefusedLine[];
  /** What an earlier try showed the sources to need, so that no index wraps round. */
  readonly rangeChecks?: RangeChecks;
  /** What Yosys would misread is left as it is, to learn the names that it gives to the properties. */
  readonly uncorrected?: boolean;
  /** Options for every `read_slang`, which hide code that slang cannot read. */
  readonly slangMacros?: string;
  /** Why it differs from the first try. */
  readonly notes: readonly string[];
}

/** A source that assay could not prepare for its reader, or that the reader misread. Another reader may do. */
export class UnreadableSource extends InputError {}

export interface Failure {
  readonly attempt: Attempt;
  readonly error: InputError;
  /** What the try would have written to the task's log. */
  readonly lines: readonly string[];
}

/** The job with the reader and the Yosys of a try. */
export async function jobFor(
  job: Job,
  { slang, embedded, slangMacros }: Pick<Attempt, "slang" | "embedded" | "slangMacros">,
): Promise<Job> {
  let { task } = job;
  if (slang) task = { ...task, options: { ...task.options, frontend: "slang" } };
  if (slangMacros) {
    task = { ...task, script: [{ text: `slang_defaults -add ${slangMacros}`, line: 0 }, ...task.script] };
  }
  return { ...embedded ? withYosys(job, await job.tools.embedded("yosys")) : job, task };
}
