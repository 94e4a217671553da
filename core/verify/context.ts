import type { Model } from "../model/model.ts";
import type { Facts } from "./cache/facts.ts";
import type { Job } from "../job/job.ts";
import type { Journal } from "./journal.ts";
import type { Lemma, PropertyTable } from "./property_table.ts";
import type { Portfolio } from "./portfolio.ts";
import type { Constraint } from "./goals.ts";

/** The state that all stages of checking one model share. */
export interface CheckContext {
  readonly job: Job;
  readonly model: Model;
  readonly constraints: readonly Constraint[];
  /** The lemmas that are among the constraints. */
  readonly lemmas?: readonly Lemma[];
  readonly portfolio: Portfolio;
  readonly journal: Journal;
  readonly table: PropertyTable;
  /** The table is the task's result. In other checks, such as a mutant's, only the status matters. */
  readonly reported?: boolean;
  /** What earlier runs found out about properties that have not changed since. */
  readonly facts?: Facts;
  readonly signal: AbortSignal;
}
