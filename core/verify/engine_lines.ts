import { InputError } from "../files/error.ts";
import { didYouMean } from "../files/suggest.ts";
import type { Engine, EngineSetup, Solver } from "./engine.ts";
import type { Job } from "../job/job.ts";

export interface EngineLine extends EngineSetup {
  readonly index: number;
  readonly text: string;
}

/** Who may answer a task's questions. */
export interface EngineSelection {
  readonly lines: readonly EngineLine[];
  readonly helpers: readonly Solver[];
  /** No helper joins in; one only stands in for a solver that is missing. */
  readonly asWritten: boolean;
}

export const AUTO: EngineLine = { index: 0, text: "auto", method: "auto" };

/** Whether the task's model has memories that wrap. Helpers and stand-ins are given that same model. */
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
      const setup = engine.configure(words, task);
      if (setup.runsCommands && checks.noExec) {
        throw new InputError("--no-exec refuses commands in an engine line");
      }
      return { ...setup, index, text: text.trim() };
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
