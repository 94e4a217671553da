import { basename, dirname, join } from "path";
import manifest from "../../../deno.json" with { type: "json" };
import type { Journal } from "../journal.ts";
import type { EngineSelection } from "../engine_lines.ts";
import type { Job, Verdict } from "../../job/job.ts";
import { filesBelow } from "./digest.ts";
import { Store } from "./store.ts";
import type * as FactCache from "./facts.ts";
import { Facts } from "./facts.ts";

/**
 * What a verdict follows from, beside the task itself and the tools: the files in `src/` or, for a script that
 * reaches beyond them, those and what Yosys made of them.
 */
export interface Inputs {
  readonly sources: string;
  readonly netlists?: readonly string[];
}

/** The cache as one task sees it. */
export interface Results {
  /** Puts an earlier run's traces back in the work directory, and returns its verdict. */
  restore(inputs: Inputs): Promise<Verdict | undefined>;
  store(inputs: Inputs, verdict: Verdict): Promise<void>;
  facts(journal: Journal): Promise<FactCache.Facts | undefined>;
}

interface Header {
  readonly verdict: Verdict;
  /** Their contents follow the header's line, in this order. */
  readonly files: readonly { name: string; size: number }[];
}

const KEPT = /^(engine_\d+|certificate|model\/cones)\//;

export async function openResults(job: Job, selection: EngineSelection, folder: string): Promise<Results> {
  const { task, workdir, checks: { vacuity, certify, mutate, seed } } = job;
  const store = new Store(folder);
  const solvers = [...selection.lines.flatMap(({ solver }) => solver ?? []), ...selection.helpers];
  const names = [...new Set(["yosys", ...solvers.flatMap(({ tool }) => tool ?? [])])];
  const fingerprints = await Promise.all(
    names.map(async (name) => [name, (await job.tools.find(name))?.fingerprint]),
  );
  const means = [
    manifest.version,
    fingerprints,
    selection.lines.map(({ text }) => text),
    selection.asWritten,
  ];
  const question = [task.options, task.script.map(({ text }) => text), vacuity, certify, mutate, seed];
  const keyOf = ({ sources, netlists }: Inputs) =>
    JSON.stringify(["verdict", means, question, sources, netlists]);

  return {
    async restore(inputs) {
      const entry = await store.read(keyOf(inputs));
      return entry && unpack(entry, job);
    },
    async store(inputs, verdict) {
      if (verdict.status === "ERROR" || verdict.engines?.some(({ outcome }) => outcome === "failed")) return;
      await store.write(keyOf(inputs), pack(verdict, workdir));
    },
    facts(journal) {
      // A certificate needs the proof itself, and `wait` every engine's own answer.
      if (certify || task.options.wait) return Promise.resolve(undefined);
      const key = JSON.stringify(["facts", means, basename(task.file), task.name, task.options.mode]);
      return Facts.open(store, key, journal);
    },
  };
}

function pack(verdict: Verdict, workdir: string): Uint8Array<ArrayBuffer> {
  const folders = [...Deno.readDirSync(workdir)].filter(({ name, isDirectory }) =>
    isDirectory && name !== "src"
  );
  const names = folders.flatMap(({ name }) => filesBelow(join(workdir, name), `${name}/`)).filter((name) =>
    KEPT.test(name)
  );
  const contents = names.map((name) => Deno.readFileSync(join(workdir, name)));
  const header: Header = {
    verdict,
    files: names.map((name, i) => ({ name, size: contents[i].length })),
  };
  const parts = [new TextEncoder().encode(`${JSON.stringify(header)}\n`), ...contents];
  const entry = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (entry.set(part, at), at + part.length), 0);
  return entry;
}

function unpack(entry: Uint8Array, job: Job): Verdict | undefined {
  let at = entry.indexOf(10) + 1;
  const { verdict, files }: Header = JSON.parse(new TextDecoder().decode(entry.subarray(0, at)));
  if (files.some(({ name }) => !KEPT.test(name) || name.includes(".."))) return undefined;
  for (const { name, size } of files) {
    Deno.mkdirSync(dirname(join(job.workdir, name)), { recursive: true });
    Deno.writeFileSync(join(job.workdir, name), entry.subarray(at, at += size));
  }
  const properties = verdict.properties?.map((property) => ({ ...property, cached: true }));
  for (const property of properties ?? []) job.update(property);
  return { ...verdict, properties, engines: [], cached: true };
}
