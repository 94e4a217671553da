/** VHDL is read by the `ghdl` command, which the GHDL plugin adds to Yosys. */
import type { Job } from "../../job/job.ts";
import type { Line, Task } from "../../taskfile/task.ts";
import type { Program } from "../../tools/toolchain.ts";
import { linesOf, statementsOf } from "../script/statements.ts";

export const VHDL_FILE = /\.(vhdl?|psl)$/i;

function commandsNamed(name: string, script: readonly Line[]): (readonly string[])[] {
  return statementsOf(script).flatMap(({ commands }) => commands).filter(([first]) => first === name);
}

/** The words after each `ghdl`, among which are its files. */
export function ghdlArguments(script: readonly Line[]): string[] {
  return commandsNamed("ghdl", script).flatMap((words) => words.slice(1));
}

export function usesVhdl({ script, files, inlineFiles }: Task): boolean {
  return ghdlArguments(script).length > 0 ||
    [...files, ...inlineFiles].some(({ name }) => VHDL_FILE.test(name));
}

/** The flags that make Yosys load the plugin, if these commands need it and neither they nor that Yosys bring it. */
export async function pluginFlags(commands: readonly string[], yosys: Program, job: Job): Promise<string[]> {
  const script = linesOf(commands.join("\n"));
  const loadsItself = commandsNamed("plugin", script).some((words) => words.join(" ").includes("ghdl"));
  // Yosys looks for a plugin in src/ first, so loading one could run the task's own code.
  if (ghdlArguments(script).length === 0 || loadsItself || !yosys.path || job.checks.noExec) return [];
  const { stdout } = await yosys.start(["-p", "help ghdl"], { signal: job.signal }).exited;
  return stdout.includes("No such command") ? ["-m", "ghdl"] : [];
}
