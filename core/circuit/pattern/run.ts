import { join, resolve } from "path";
import { InputError } from "../../files/error.ts";
import { readText } from "../../files/text.ts";
import type { Job, Verdict } from "../../job/job.ts";
import type { Circuit } from "../graph/circuit.ts";
import { Threads } from "../kernel/threads.ts";
import { loadCircuit } from "../read/load.ts";
import { type Delays, parseDelays } from "../read/sdf.ts";
import { checkWith, type PatternCheck } from "./check.ts";

/** `mode pattern`: PASS when the netlist gives every response that the patterns expect. */
export async function runPatterns(job: Job): Promise<Verdict> {
  let known: PatternCheck | undefined;
  try {
    const check = await checkTask(job, (interim) => known = interim);
    return { ...check, status: check.patterns.failing.length > 0 ? "FAIL" : "PASS" };
  } catch (error) {
    if (!job.signal.aborted) throw error;
    return { ...known, status: "UNKNOWN" };
  }
}

async function checkTask(job: Job, interim: (check: PatternCheck) => void): Promise<PatternCheck> {
  const { options, file } = job.task;
  const { netlist, patterns: stil, library, top } = options;
  if (netlist === undefined || stil === undefined) {
    throw new InputError(`mode pattern needs the option ${netlist === undefined ? "netlist" : "patterns"}`, {
      file,
    });
  }
  if (options.capture !== undefined && options.sdf === undefined) {
    throw new InputError("the option capture needs the option sdf", { file });
  }

  using threads = new Threads(job.signal);
  const folder = join(job.workdir, "src");
  const patterns = threads.open("patterns", resolve(folder, stil))(stil);
  job.progress(`reading ${netlist}`);
  const circuit = await loadCircuit(netlist, { library, top, folder });
  job.log(`${circuit.name}: ${circuit.cells.size} cells, ${circuit.ports.size} ports`);

  const settings = {
    logic: options.logic,
    maxPatterns: options.max_patterns,
    delays: await readDelays(job, circuit, folder),
    capture: { time: options.capture },
    faults: options.faults === "stuck",
  };
  const addThreads = (total: number) => void addThreadsFor(job, threads, total);
  return await checkWith(circuit, patterns, settings, {
    threads,
    addThreads,
    interim,
    progress: (text) => job.progress(text),
  });
}

async function readDelays(job: Job, circuit: Circuit, folder: string): Promise<Delays | undefined> {
  const { sdf, sdf_corner: corner, sdf_interconnect: interconnect } = job.task.options;
  if (sdf === undefined) return undefined;
  job.progress(`reading ${sdf}`);
  const delays = parseDelays(await readText(resolve(folder, sdf)), circuit, { corner, interconnect }, sdf);
  if (delays.cells.size + delays.wires.size > 0) return delays;
  const hint = delays.unmatched.length > 0
    ? `It names ${delays.unmatched.slice(0, 3).join(", ")}.`
    : undefined;
  throw new InputError(`no delay in it belongs to a cell of ${circuit.name}`, { file: sdf }, hint);
}

/** The task's own slot runs the first thread. Each further one takes a slot as soon as there is one. */
async function addThreadsFor({ slots }: Job, threads: Threads, total: number): Promise<void> {
  for (let count = threads.count; count < total; count++) {
    if (!slots.elastic) {
      const slot = await slots.acquire(threads.ended).catch(() => undefined);
      if (!slot || threads.ended.aborted) return slot?.[Symbol.dispose]();
      threads.ended.addEventListener("abort", () => slot[Symbol.dispose]());
    }
    threads.add();
  }
}
