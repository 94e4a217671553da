/** Decides what must be done to a task's sources before Yosys reads them. Most need nothing. */
import { join } from "path";
import { InputError } from "../files/error.ts";
import type { Job } from "../job/job.ts";
import type { Warning } from "../result/result.ts";
import type { Line } from "../taskfile/task.ts";
import { type Attempt, UnreadableSource } from "./attempt.ts";
import { allowLatches } from "./latches.ts";
import { guardReading, type ReadingGuard } from "./misreads/guard.ts";
import type { Rewrite } from "./rewrite.ts";
import type { ScriptReader } from "./script/reads.ts";
import { followScript, prepareSources, type SourceRequest } from "./sources.ts";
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
  readonly guard: ReadingGuard;
  sources(): Promise<ScriptReader>;
}

/** What a script has if its sources may need copies although they hold no SVA. */
const SPECIAL_READING = /slang|\bscript\s|-undef|\s-U|\s-[fFyv]\s|file_list|\+(?:define|incdir|libext)\+/;

export function sourceRequest({ task: { script, file, options }, workdir }: Job): SourceRequest {
  const folders = { sourceDirectory: join(workdir, "src"), outputDirectory: join(workdir, "model", "sva") };
  return { script, taskFile: file, options, ...folders };
}

export async function readingOf(
  job: Job,
  { latches, refused, rangeChecks, uncorrected }: Attempt,
): Promise<Reading> {
  const request = sourceRequest(job);
  const { script } = request;
  let followed: Promise<ScriptReader> | undefined;
  const sources = () => followed ??= followScript(request);
  const special = await specialReading(job, sources);
  // Most tasks do without slang, and so without its modules.
  const usesSlang = special && (special.usedSlang || special.throughSlang);
  const slang = usesSlang ? new (await import("./slang/read.ts")).SlangReader(job) : undefined;
  const lowering = await svaLowering(job, special !== undefined || refused !== undefined);
  const guard = await guardReading(job, sources);
  const rewrites = [
    ...slang?.beforeLowering ?? [],
    refused && (await import("./sva/refused_by_reader.ts")).markingRefused(refused),
    lowering,
    uncorrected ? undefined : guard.rewrite,
    rangeChecks?.rewrite,
    latches ? allowLatches : undefined,
    slang?.afterLowering,
  ]
    .filter((rewrite) => rewrite !== undefined);
  if (rewrites.length === 0 && !special) {
    return { script, lowered: false, files: [], notes: [], warnings: [], guard, sources };
  }
  const stages = { followed: await sources(), readWithSlang: slang?.read.bind(slang) };
  const { reader, applied, ...prepared } = await prepareSources(request, rewrites, stages).catch((error) => {
    const isOwn = error instanceof InputError && error.constructor === InputError;
    throw isOwn ? new UnreadableSource(error.reason, error.place, error.hint) : error;
  });
  return {
    ...prepared,
    guard,
    lowered: lowering !== undefined && applied.has(lowering),
    files: [...reader.files, ...slang?.outside ?? []],
    sources,
  };
}

/** The followed script, if Yosys cannot run it as it stands. */
async function specialReading(
  { task }: Job,
  sources: () => Promise<ScriptReader>,
): Promise<ScriptReader | undefined> {
  const lines = task.script.map(({ text }) => text).join("\n");
  if (task.options.frontend === "slang" || /\bread_slang\b/.test(lines)) return await sources();
  if (!SPECIAL_READING.test(lines)) return undefined;
  // Yosys is left to judge what cannot be followed.
  const reader = await sources().catch((error) =>
    error instanceof InputError ? undefined : Promise.reject(error)
  );
  return reader?.needsRewriting ? reader : undefined;
}

async function svaLowering({ task, workdir, tools }: Job, copied: boolean): Promise<Rewrite | undefined> {
  if (!copied && !needsLowering(task.script, join(workdir, "src"))) return undefined;
  const yosys = await tools.require("yosys");
  // `read -verific` fails in a Yosys that lacks Verific.
  const mayHaveVerific = yosys.path && task.options.frontend !== "slang" &&
    !task.script.some(({ text }) => text.includes("read_slang"));
  if (mayHaveVerific && (await yosys.start(["-q", "-p", "read -verific"]).exited).code === 0) {
    return undefined;
  }
  return (await import("./sva/lower.ts")).lowerAssertions;
}
