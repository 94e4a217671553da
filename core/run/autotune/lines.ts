import type { AutotuneSettings } from "../../taskfile/autotune.ts";
import type { Task } from "../../taskfile/task.ts";
import type { Toolchain } from "../../tools/toolchain.ts";
import type { Engine, EngineSetup } from "../../verify/engine.ts";
import { configure } from "../../verify/engine_lines.ts";

/** The engine lines worth timing on a task: those that suit it and whose programs are installed. */
export async function candidateLines(
  task: Task,
  settings: AutotuneSettings,
  engines: readonly Engine[],
  tools: Toolchain,
): Promise<string[]> {
  const lines = [];
  for (const line of engines.flatMap((engine) => engine.autotuneLines?.(settings) ?? [])) {
    const tool = setupOf(line, task, engines)?.solver?.tool;
    if (tool && await tools.find(tool)) lines.push(line);
  }
  return lines;
}

function setupOf(text: string, task: Task, engines: readonly Engine[]): EngineSetup | undefined {
  const [name, ...words] = text.split(" ");
  try {
    const engine = engines.find((candidate) => candidate.name === name);
    return engine && configure(engine, words, task, engines);
  } catch {
    return undefined;
  }
}
