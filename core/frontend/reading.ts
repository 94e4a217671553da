/** Decides what must be done to a task's sources before Yosys reads them. Most need nothing. */
import { join } from "path";
import type { Job } from "../job/job.ts";
import type { Warning } from "../result/result.ts";
import type { Line } from "../taskfile/task.ts";
import { type AssignmentGuard, guardAssignments } from "./misreads/guard.ts";
import type { Rewrite } from "./rewrite.ts";
import type { ScriptReader } from "./script/reads.ts";
import { followScript, prepareSources } from "./sources.ts";
import { needsLowering } from "./sva/detect.ts";

/** How Yosys is to read a task's sources. */
export interface Reading {
  /** The script to run: the task's own array if nothing had to change. */
  readonly script: readonly Line[];
  /** Whether assay lowered concurrent assertions. */
  readonly lowered: boolean;
  /** Every file that assay read for the copies, as an absolute path. */
  readonly files: readonly string[];
  readonly notes: readonly string[];
  readonly warnings: readonly Warning[];
  readonly guard: AssignmentGuard;
  sources(): Promise<ScriptReader>;
}

export async function readingOf(job: Job): Promise<Reading> {
  const { task: { script, file, options }, workdir } = job;
  const request = {
    script,
    taskFile: file,
    options,
    sourceDirectory: join(workdir, "src"),
    outputDirectory: join(workdir, "model", "sva"),
  };
  let followed: Promise<ScriptReader> | undefined;
  const sources = () => followed ??= followScript(request);
  const lowering = await svaLowering(job);
  const guard = await guardAssignments(job, sources);
  const rewrites = [lowering, guard.rewrite].filter((rewrite) => rewrite !== undefined);
  if (rewrites.length === 0) {
    return { script, lowered: false, files: [], notes: [], warnings: [], guard, sources };
  }
  const { reader, applied, ...prepared } = await prepareSources(request, rewrites);
  return {
    ...prepared,
    guard,
    lowered: lowering !== undefined && applied.has(lowering),
    files: [...reader.files],
    sources: () => Promise.resolve(reader),
  };
}

async function svaLowering({ task, workdir, tools }: Job): Promise<Rewrite | undefined> {
  if (!needsLowering(task.script, join(workdir, "src"))) return undefined;
  const yosys = await tools.require("yosys");
  // `read -verific` fails in a Yosys that lacks Verific.
  if (yosys.path && (await yosys.start(["-q", "-p", "read -verific"]).exited).code === 0) return undefined;
  return (await import("./sva/lower.ts")).lowerAssertions;
}
