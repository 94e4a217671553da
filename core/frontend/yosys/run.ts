import { dirname, join, resolve } from "path";
import type { Job } from "../../job/job.ts";
import type { Line } from "../../taskfile/task.ts";
import type { Program } from "../../tools/toolchain.ts";
import { isFile } from "../script/statements.ts";
import { sourceLines } from "../source_lines.ts";
import { pluginFlags } from "../vhdl/commands.ts";
import { runsCode } from "./commands.ts";
import { yosysError } from "./errors.ts";

export function withoutColours(text: string): string {
  // deno-lint-ignore no-control-regex
  return text.replace(/\x1b\[[\d;]*m/g, "");
}

/** Runs the task's [script] in `src/`, for the files that it writes there. */
export async function runScript(job: Job): Promise<void> {
  await runYosys(job, "design", job.task.script.map(({ text }) => text));
}

/**
 * Runs commands in `src/`, keeping them and Yosys's log as `model/<name>.ys` and `.log`.
 * Returns the files that Yosys read from anywhere but `src/`, `model/` and its own share folder.
 */
export async function runYosys(job: Job, name: string, commands: readonly string[]): Promise<string[]> {
  const { workdir, signal, task } = job;
  const yosys = await job.tools.require("yosys");
  const [cwd, stem] = [join(workdir, "src"), `../model/${name}`];
  Deno.writeTextFileSync(join(cwd, `${stem}.ys`), `# Runs in src/.\n${commands.join("\n")}\n`);
  const args = ["-q", "-l", `${stem}.log`, ...(yosys.path ? ["-E", `${stem}.d`] : []), "-s", `${stem}.ys`];
  const options = { cwd, signal, env: environment(job, task.script), startsOthers: runsCode(task.script) };
  const exit = await yosys.start([...await pluginFlags(commands, yosys, job), ...args], options).exited;
  const [stdout, stderr] = [exit.stdout, exit.stderr].map(withoutColours);
  for (const line of `${stdout}\n${stderr}`.split("\n")) if (line.trim()) job.log(`yosys: ${line}`);
  if (exit.code !== 0) {
    const pass = [...logOf(job, name).matchAll(/^\d[\d.]* (Executing .*)/gm)].at(-1)?.[1] ?? "";
    throw Object.assign(yosysError({ ...exit, stdout, stderr }, task, sourceLines(workdir), !yosys.path), {
      pass,
    });
  }
  const own = [cwd, join(workdir, "model"), ...shareFolders(yosys)];
  return (exit.reads ?? dependencies(join(cwd, `${stem}.d`))).map((path) => resolve(cwd, path))
    .filter((path) => !own.some((folder) => resolve(folder, `.${path.slice(folder.length)}`) === path));
}

/** The log of the last run with this name, without colours. It is empty if Yosys did not start. */
export function logOf({ workdir }: Job, name: string): string {
  const file = join(workdir, "model", `${name}.log`);
  return isFile(file) ? withoutColours(Deno.readTextFileSync(file)) : "";
}

/** The job with another program as its Yosys. */
export function withYosys(job: Job, yosys: Program): Job {
  const { tools } = job;
  const find = (name: string) => name === "yosys" ? Promise.resolve(yosys) : tools.find(name);
  const require = (name: string) => name === "yosys" ? Promise.resolve(yosys) : tools.require(name);
  return { ...job, tools: { ...tools, find, require } };
}

function shareFolders({ path }: Program): string[] {
  const folder = path && dirname(Deno.realPathSync(path));
  return folder ? [join(folder, "share"), join(folder, "../share/yosys")] : [];
}

/** Yosys writes a rule for make: the outputs, a colon, and the inputs with their blanks escaped. */
function dependencies(file: string): string[] {
  const rule = Deno.readTextFileSync(file);
  Deno.removeSync(file);
  return (rule.slice(rule.search(/:( |\n)/) + 1).match(/(?:\\ |\S)+/g) ?? []).map((path) =>
    path.replaceAll("\\ ", " ")
  );
}

/** Puts this very assay on the PATH of a script whose shell lines call it. */
function environment(
  { workdir, checks: { selfCommand } }: Job,
  script: readonly Line[],
): Record<string, string> {
  if (
    !selfCommand || Deno.build.os === "windows" || !script.some(({ text }) => /^\s*!.*\bassay\b/.test(text))
  ) return {};
  const folder = join(workdir, "model", "bin");
  const quoted = selfCommand.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
  Deno.mkdirSync(folder, { recursive: true });
  Deno.writeTextFileSync(join(folder, "assay"), `#!/bin/sh\nexec ${quoted} "$@"\n`, { mode: 0o755 });
  return { PATH: `${folder}:${Deno.env.get("PATH") ?? ""}` };
}
