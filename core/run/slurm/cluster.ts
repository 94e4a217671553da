/** Slurm's commands. Nothing here needs its accounting database. */
import { join } from "path";
import { InputError } from "../../files/error.ts";
import { describeExit } from "../../tools/lines.ts";
import type { Exit, Program, Toolchain } from "../../tools/toolchain.ts";

/** What each task's job asks for. What is absent is the cluster's default. */
export interface Resources {
  readonly partition?: string;
  readonly cores?: number;
  /** As `sbatch --mem` takes it. */
  readonly memory?: string;
  /** As `sbatch --time` takes it. */
  readonly time?: string | number;
  /** How many tasks may run at once. */
  readonly jobs?: number;
}

export interface JobState {
  /** Such as PENDING, RUNNING or NODE_FAIL. */
  readonly state: string;
  /** Why it is waiting. */
  readonly reason: string;
}

type Command = "sbatch" | "squeue" | "scancel";

const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)$/;

/**
 * The user's environment variables that Slurm's commands must not see. Those of squeue and scancel are
 * filters, which could hide a running job or leave it running. These three of sbatch would wait for the job
 * or redirect its streams.
 */
const withoutEnv = /^(SQUEUE_|SCANCEL_|SCONTROL_|SBATCH_(WAIT|ERROR|INPUT)$)/;

/** Slurm's default MaxArraySize. */
const USUAL_ARRAY_SIZE = 1001;

/** A job that Slurm no longer lists has ended too. */
export function hasEnded(job: JobState | undefined): boolean {
  return job === undefined || ENDED.test(job.state);
}

export class Cluster {
  /**
   * The arguments that select the cluster which took the first array, if the user's settings send jobs to a
   * remote one.
   */
  #remote: string[] = [];

  private constructor(
    private readonly programs: Readonly<Record<Command, Program>>,
    private readonly resources: Resources,
    /** The most jobs that one array may have. */
    readonly arraySize: number,
  ) {}

  static async open(tools: Toolchain, resources: Resources): Promise<Cluster> {
    const sbatch = await tools.require("sbatch");
    const [squeue, scancel] = [await tools.require("squeue"), await tools.require("scancel")];
    const config = await (await tools.find("scontrol"))?.start(["show", "config"], { withoutEnv }).exited;
    const size = Number(/^MaxArraySize\s*= (\d+)/m.exec(config?.stdout ?? "")?.[1]) || USUAL_ARRAY_SIZE;
    return new Cluster({ sbatch, squeue, scancel }, resources, size);
  }

  /** Submits `count` jobs that each run `command` with its index added, and returns the array's id. */
  async submit(command: readonly string[], count: number, outputFolder: string): Promise<string> {
    const { partition, cores, memory, time, jobs } = this.resources;
    const flags = {
      "job-name": "assay",
      array: `0-${count - 1}${jobs ? `%${jobs}` : ""}`,
      output: join(outputFolder.replaceAll("%", "%%"), "%A_%a.output"),
      export: "ALL",
      nodes: 1,
      ntasks: 1,
      "cpus-per-task": cores,
      partition,
      mem: memory,
      time,
    };
    const args = Object.entries(flags).flatMap(([name, value]) => value ? [`--${name}=${value}`] : []);
    const words = command.map((word) => `'${word.replaceAll("'", "'\\''")}'`);
    const input = `#!/bin/sh\nexec ${words.join(" ")} "$SLURM_ARRAY_TASK_ID"\n`;
    // assay retries lost jobs itself, because Slurm's requeueing has no limit and many sites turn it off.
    const exit = await this.#run("sbatch", ["--parsable", "--no-requeue", ...args], input);
    const [, id, cluster] = /^(\d+)(?:;(.*))?$/m.exec(exit.stdout) ?? [];
    if (cluster) this.#remote = [`--clusters=${cluster}`];
    if (exit.code === 0 && id) return id;
    const hint = "The partition, cores, memory and time come from [slurm] in assay.toml.";
    throw new InputError(`sbatch did not take the tasks: ${describeExit(exit)}`, undefined, hint);
  }

  /** The jobs of these arrays, by ids such as `12_3`. Throws if Slurm does not answer. */
  async states(arrays: readonly string[]): Promise<Map<string, JobState>> {
    const args = ["--noheader", "--array", "--all", "--states=all", "--format=%F_%K|%T|%r"];
    const exit = await this.#run("squeue", [...args, `--jobs=${arrays.join(",")}`]);
    check("squeue", exit);
    const rows = exit.stdout.matchAll(/^(\d+_\d+)\|(\w+)\|(.*)$/gm);
    return new Map(rows.map(([, id, state, reason]) => [id, { state, reason }]));
  }

  async cancel(ids: readonly string[]): Promise<void> {
    check("scancel", await this.#run("scancel", ["--quiet", ...ids]));
  }

  #run(name: Command, args: readonly string[], input?: string): Promise<Exit> {
    return this.programs[name].start([...this.#remote, ...args], { input, withoutEnv }).exited;
  }
}

/** The last lines that a job printed, which are few unless it crashed. */
export function outputOf(outputFolder: string, job: string): string | undefined {
  try {
    return Deno.readTextFileSync(join(outputFolder, `${job}.output`)).trim().split("\n").slice(-10).join(
      "\n",
    );
  } catch {
    return undefined;
  }
}

function check(name: string, exit: Exit): void {
  // Slurm answers with this error for a job that ended some minutes ago.
  if (exit.code === 0 || exit.stderr.includes("Invalid job id")) return;
  throw new Error(`${name} failed: ${describeExit(exit)}`);
}
