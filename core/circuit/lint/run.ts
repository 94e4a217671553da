import { join } from "path";
import { InputError } from "../../files/error.ts";
import type { Job, Verdict } from "../../job/job.ts";
import { Design } from "../verilog/design.ts";
import { readVerilog } from "../verilog/parse.ts";
import { CHECKS, DEFAULT_CHECKS, describeFinding, lint, stepNamed } from "./checks.ts";

const MOST_LOGGED = 50;

/** `mode lint`: PASS when no check finds anything. The task's script, if it has one, runs first. */
export async function runLint(job: Job): Promise<Verdict> {
  const { task } = job;
  const { netlist, library, top, checks } = task.options;
  const place = { file: task.file };
  if (netlist === undefined) throw new InputError("mode lint needs the option `netlist FILE`", place);
  const names = checks.map((name) => stepNamed(name, [...CHECKS.keys()], place));
  if (task.script.length > 0) await (await import("../../frontend/yosys/run.ts")).runScript(job);

  const folder = join(job.workdir, "src");
  const design = await Design.open(await readVerilog(join(folder, netlist), netlist), library, folder);
  const result = lint(design, names.length > 0 ? names : DEFAULT_CHECKS, top);
  const { findings } = result;
  for (const finding of findings.slice(0, MOST_LOGGED)) job.log(describeFinding(finding));
  job.log(`${result.checks.length} checks, ${findings.length} finding${findings.length === 1 ? "" : "s"}`);
  return { status: findings.length === 0 ? "PASS" : "FAIL", lint: result };
}
