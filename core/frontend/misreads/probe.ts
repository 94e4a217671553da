/** Asks a Yosys, once, whether it loses assignments. Its version does not tell: builds are patched and forked. */
import { dirname, join } from "path";
import { writeAtomically } from "../../files/atomic.ts";
import type { Job } from "../../job/job.ts";
import type { Program } from "../../tools/toolchain.ts";

export interface ProbeAnswer {
  readonly losesAssignments: boolean;
  /** With Verific, `read` has other macros than assay knows, so sources cannot be rewritten for it. */
  readonly verific: boolean;
}

const ANSWERS: readonly ProbeAnswer[] = [false, true].flatMap((losesAssignments) =>
  [false, true].map((verific) => ({ losesAssignments, verific }))
);

/** The key under which the tasks of one run share the answer, as a promise. */
export const PROBE_ANSWER = "whether Yosys loses assignments";

/** `q` is always 0, so no cell is left if the last assignment wins. */
const PROBE = `read_verilog <<EOT
module probe(input a, b, output reg q);
  always @* if (a) begin if (b) q <= 1; q <= 0; end else q <= 0;
endmodule
EOT
proc
opt
select -assert-none t:*
`;

export async function probeYosys(job: Job): Promise<ProbeAnswer> {
  // The task that asked first may have been stopped.
  const earlier = job.shared.get(PROBE_ANSWER) as Promise<ProbeAnswer> | undefined;
  const answer = earlier?.catch(() => recallOrAsk(job)) ?? recallOrAsk(job);
  job.shared.set(PROBE_ANSWER, answer);
  return await answer;
}

async function recallOrAsk(job: Job): Promise<ProbeAnswer> {
  const yosys = await job.tools.require("yosys");
  const { cacheDirectory } = job.checks;
  // A wrapper script keeps its fingerprint when the Yosys behind it is replaced.
  const text = new TextEncoder().encode(`${yosys.fingerprint}\n${await yosys.version()}\n${PROBE}`);
  const key = new Uint8Array(await crypto.subtle.digest("SHA-256", text));
  const file = cacheDirectory && join(cacheDirectory, "probes", key.toHex());
  const recalled = file && recall(file);
  if (recalled) return recalled;
  const answer = await ask(yosys, job);
  if (file && answer) remember(file, answer);
  // The rewrite does no harm to a sound Yosys.
  return answer ?? { losesAssignments: true, verific: false };
}

/** Gives no answer if Yosys fails for another reason. */
async function ask(yosys: Program, { workdir, signal }: Job): Promise<ProbeAnswer | undefined> {
  const cwd = join(workdir, "model");
  Deno.writeTextFileSync(join(cwd, "probe.ys"), PROBE);
  const { code, stdout, stderr } = await yosys.start(["-q", "-s", "probe.ys"], { cwd, signal }).exited;
  if (code !== 0 && !/selection is not empty/.test(stdout + stderr)) return undefined;
  const verific = yosys.path !== undefined &&
    (await yosys.start(["-q", "-p", "read -verific"], { signal }).exited).code === 0;
  return { losesAssignments: code !== 0, verific };
}

function recall(file: string): ProbeAnswer | undefined {
  try {
    const text = Deno.readTextFileSync(file);
    return ANSWERS.find((answer) => text === JSON.stringify(answer));
  } catch {
    return undefined;
  }
}

function remember(file: string, answer: ProbeAnswer): void {
  try {
    Deno.mkdirSync(dirname(file), { recursive: true });
    writeAtomically(file, JSON.stringify(answer));
  } catch { /* a full or read-only disk: the next run asks again */ }
}
