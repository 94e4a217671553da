import { join } from "path";
import { verification, VERIFY_TASK_FILE } from "../core/circuit/normalise/verify.ts";
import type { Design } from "../core/circuit/verilog/design.ts";
import { openToolchain, readTasks, runTasks, type TaskResult, type ToolchainSettings } from "../mod.ts";

const INTERRUPTED = 130;

/**
 * Proves that the netlist `rewritten` is equivalent to `original`, prints the outcome, and returns an exit
 * code.
 */
export async function verify(
  design: Design,
  original: string,
  rewritten: string,
  kind?: ToolchainSettings["kind"],
): Promise<number> {
  const { files, tasks: modules } = verification(design, original, rewritten);
  const folder = Deno.makeTempDirSync({ prefix: "assay-verify-" });
  const interrupt = new AbortController();
  const abort = () => interrupt.abort();
  Deno.addSignalListener("SIGINT", abort);
  let keep = false;
  try {
    for (const [name, text] of Object.entries(files)) Deno.writeTextFileSync(join(folder, name), text);
    await using tools = openToolchain({ kind });
    const tasks = await readTasks(join(folder, VERIFY_TASK_FILE), { tools, relativeTo: "file" });
    const placement = { prefix: join(folder, "verify") };
    const { results, exitCode, interrupted } = await runTasks(tasks, {
      tools,
      placement,
      signal: interrupt.signal,
    });
    if (interrupted) return INTERRUPTED;
    for (const [workdir, result] of results) {
      console.log(describe(modules.get(result.task)!, result, workdir));
    }
    keep = exitCode !== 0;
    return exitCode;
  } finally {
    Deno.removeSignalListener("SIGINT", abort);
    if (!keep) Deno.removeSync(folder, { recursive: true });
  }
}

function describe(
  module: string,
  { status, properties, error, warnings }: TaskResult,
  workdir: string,
): string {
  if (status === "PASS") {
    const warningLines = warnings.map(({ code, message }) => `\nwarning ${code}: ${message}`);
    return `Proved: ${module} is equivalent to the original.${warningLines.join("")}`;
  }
  const failed = properties.find((property) => property.status === "FAIL");
  const what = failed
    ? `${failed.path?.at(-1) ?? failed.name} differs in step ${failed.step}`
    : error ?? "no verdict";
  return `${status}: in ${module}, ${what}\nSee ${workdir}`;
}
