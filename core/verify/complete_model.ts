import { InputError } from "../files/error.ts";
import type { Model } from "../model/model.ts";
import type { Task } from "../taskfile/task.ts";

/**
 * Adds the task's reset to the model, and makes all `$past` calls on a signal share their initial value. If
 * the text of `netlists` shows that neither is needed, the model is returned unchanged.
 */
export async function completeModel(model: Model, task: Task, netlists?: readonly string[]): Promise<Model> {
  const plain = netlists?.every((text) => !/past|sva__/.test(text));
  if (plain && task.options.reset === undefined) return model;
  // The late import saves a design that needs neither from loading about ten modules.
  const { completed } = await import("../model/complete.ts");
  try {
    return completed(model, task.options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.reason, { file: task.file, ...task.resetLine }, error.hint);
  }
}
