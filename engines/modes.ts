import { InputError } from "../core/files/error.ts";
import type { Task } from "../core/taskfile/task.ts";
import { type Mode, MODES } from "../core/result/modes.ts";

/** Refuses an engine in a mode that it does not serve. `equiv` takes the engines of `prove`. */
export function requireMode({ options }: Task, engine: string, ...modes: Mode[]): void {
  if (modes.includes(MODES[options.mode].enginesOf ?? options.mode)) return;
  const hint = `It serves mode ${modes.join(", ")}. The engine \`auto\` serves every mode.`;
  throw new InputError(`${engine} cannot be used in mode ${options.mode}`, undefined, hint);
}
