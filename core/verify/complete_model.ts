import { InputError } from "../files/error.ts";
import type { Model } from "../model/model.ts";
import type { Task } from "../taskfile/task.ts";

/** The model with the task's reset, and one history for `$past`. `netlists` may show that it needs neither. */
export async function completeModel(model: Model, task: Task, netlists?: readonly string[]): Promise<Model> {
  const plain = netlists?.every((text) => !/past|sva__/.test(text));
  if (plain && task.options.reset === undefined) return model;
  // A plain design is spared some ten modules.
  const { completed } = await import("../model/complete.ts");
  try {
    return completed(model, task.options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.reason, { file: task.file, ...task.resetLine }, error.hint);
  }
}
