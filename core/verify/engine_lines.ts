import { InputError } from "../files/error.ts";
import { didYouMean } from "../files/suggest.ts";
import type { Engine, EngineSetup, Solver } from "./engine.ts";
import { listed } from "../files/listed.ts";
import type { Task } from "../taskfile/task.ts";
import type { Job } from "../job/job.ts";

export interface EngineLine extends EngineSetup {
  readonly method: Exclude<EngineSetup["method"], "hunt">;
  readonly index: number;
  readonly text: string;
}

/** The engine lines and helpers that may answer a task's questions. */
export interface EngineSelection {
  readonly lines: readonly EngineLine[];
  readonly helpers: readonly Solver[];
  /** Helpers do not run beside the lines. One is used only in place of a solver that is not installed. */
  readonly asWritten: boolean;
}

export const AUTO: EngineLine = { index: 0, text: "auto", method: "auto" };

/** Whether memory addresses wrap in the task's model. All solvers get the same model, including helpers. */
export function wrapsAddresses({ lines }: EngineSelection): boolean {
  return lines.every((line) => line.wrapsAddresses || line.method === "none");
}

/** Reads the task's engine lines. */
export function selectEngines({ task, checks }: Job, engines: readonly Engine[]): EngineSelection {
  const lines = task.engines.map(({ text, line }, index): EngineLine => {
    const place = { file: task.file, line, text };
    const [name, ...words] = text.trim().split(/\s+/);
    const engine = engines.findLast((candidate) => candidate.name === name);
    if (!engine) {
      const names = engines.map(({ name }) => name);
      throw new InputError(
        `unknown engine "${name}"`,
        place,
        `${didYouMean(name, names)}The engines: ${names.join(", ")}.`,
      );
    }
    try {
      const setup = configure(engine, words, task, engines);
      if (setup.runsCommands && checks.noExec) {
        throw new InputError("--no-exec refuses commands in an engine line");
      }
      const method = setup.method === "hunt" ? "falsification" : setup.method;
      return { ...setup, method, index, text: text.trim() };
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.reason, place, error.hint) : error;
    }
  });
  const { expect, wait } = task.options;
  return {
    lines: lines.length > 0 ? lines : [AUTO],
    helpers: engines.flatMap(({ helpers }) => helpers ?? []),
    asWritten: checks.enginesAsWritten === true || wait || expect.includes("UNKNOWN") ||
      expect.includes("TIMEOUT"),
  };
}

/**
 * Has an engine parse the rest of its line. Throws if the task has an option that the engine would ignore.
 */
export function configure(
  engine: Engine,
  words: readonly string[],
  task: Task,
  all: readonly Engine[],
): EngineSetup {
  const option = engine.unsupportedOptions?.find((name) => task.options[name]);
  if (option === undefined) return engine.configure(words, task);
  const others = all.filter(({ unsupportedOptions }) => !unsupportedOptions?.includes(option)).map((
    { name },
  ) => name);
  throw new InputError(`option ${option} is only valid for the engines ${listed(others, Infinity)}`);
}
