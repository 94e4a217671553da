import { basename, dirname, join } from "path";
import type { Elaboration } from "../../frontend/elaborate.ts";
import type { Job, Verdict } from "../../job/job.ts";
import { MODES } from "../../result/modes.ts";
import type { EngineSelection } from "../engine_lines.ts";
import type { Journal } from "../journal.ts";
import {
  describeEngines,
  environment,
  fingerprints,
  mayLookOutside,
  noting,
  sideFiles,
} from "./dependencies.ts";
import { digestOfFolder, filesBelow, joined } from "./digest.ts";
import type { Facts } from "./facts.ts";
import { digestOfOwnCode, ownCodeIsKnown } from "./own_code.ts";
import { Store } from "./store.ts";

interface Header {
  readonly verdict: Verdict;
  /** Every tool that the run looked for, with its fingerprint. */
  readonly tools: readonly [string, string | null][];
  /** Their contents follow the header's line, in this order. */
  readonly files: readonly { name: string; size: number }[];
}

const KEPT = /^(engine_\d+|certificate|model\/cones)\//;

/** The cache as one task sees it. */
export class Results {
  /** The job to run. Its toolchain takes note of the tools that the verdict depends on. */
  readonly job: Job;
  readonly #toolNames = new Set<string>();
  /** Where the verdict is to be stored, and the side files as they were when that key was made. */
  #entry?: { readonly key: string; readonly sideFiles: string; readonly selfContained: boolean };

  private constructor(
    job: Job,
    private readonly selection: EngineSelection,
    private readonly sources: string,
    private readonly entries: Store,
    /** The tools, the environment and the engines. */
    private readonly means: string,
  ) {
    this.job = { ...job, tools: noting(job.tools, this.#toolNames) };
  }

  /** Nothing if the task must not be cached. `sources` is the digest of `src/`. */
  static async open(job: Job, selection: EngineSelection, sources: string): Promise<Results | undefined> {
    const { task: { options }, checks: { cacheDirectory, crossCheck } } = job;
    // These are run for the sake of their files or of other programs, which may read anything.
    const forEffects = !MODES[options.mode].checks || options.make_model.length > 0 || crossCheck?.length ||
      selection.lines.some(({ runsCommands }) => runsCommands);
    if (!cacheDirectory || forEffects) return undefined;
    if (!ownCodeIsKnown()) {
      return void job.log("The cache is off, as assay cannot tell whether its code has changed.");
    }
    const solvers = [...selection.lines.flatMap(({ solver }) => solver ?? []), ...selection.helpers];
    const names = new Set(["yosys", ...solvers.flatMap(({ tool }) => tool ?? [])]);
    const means = JSON.stringify([
      await fingerprints(job.tools, names),
      job.tools.mayReplace("yosys"),
      environment(),
      describeEngines(selection),
    ]);
    const store = new Store(cacheDirectory, undefined, () => digestOfOwnCode(new Store(cacheDirectory)));
    return new Results(job, selection, sources, store, means);
  }

  /** Before Yosys runs: the verdict of an earlier run that read only `src/`. Its traces are put back. */
  restoreTask(): Promise<Verdict | undefined> {
    return this.#restore();
  }

  /** After Yosys has run: if it read more than `src/`, the verdict of an earlier run on the same netlist. */
  async restoreModel(
    { selfContained, netlists, notes, warnings }: Elaboration,
  ): Promise<Verdict | undefined> {
    if (selfContained && !mayLookOutside(join(this.job.workdir, "src"))) return undefined;
    this.#entry = undefined;
    // A certificate includes a second reading of the sources, and the netlist does not stand for those.
    return this.job.checks.certify ? undefined : await this.#restore([netlists, notes, warnings]);
  }

  async store(verdict: Verdict): Promise<void> {
    const { job: { workdir, tools }, sources } = this;
    const entry = this.#entry;
    if (
      !entry || verdict.status === "ERROR" || verdict.engines?.some(({ outcome }) => outcome === "failed")
    ) return;
    // The user may have edited a side file or a linked source while the task ran.
    if (entry.sideFiles !== await this.#sideFiles()) return;
    if (entry.selfContained && sources !== await digestOfFolder(join(workdir, "src"))) return;
    await this.entries.write(entry.key, pack(verdict, await fingerprints(tools, this.#toolNames), workdir));
  }

  /** What the last run of this task found out about each property, if this run may use that. */
  async facts(journal: Journal): Promise<Facts | undefined> {
    const { task, checks } = this.job;
    const { Facts } = await import("./facts.ts");
    // Storing the verdict will need this. While a solver runs, the time that it takes is hidden.
    journal.solving.then(() => digestOfOwnCode(new Store(checks.cacheDirectory!)));
    // A certificate needs the proof itself, and `wait` needs every engine's own answer.
    if (checks.certify || task.options.wait) return undefined;
    // Engines that can only find witnesses must not be handed a PASS.
    if (this.selection.lines.every(({ method }) => method === "falsification" || method === "none")) {
      return undefined;
    }
    const key = JSON.stringify(["facts", this.means, basename(task.file), task.name, task.options.mode]);
    return Facts.open(this.entries, key, journal);
  }

  async #restore(design?: unknown): Promise<Verdict | undefined> {
    const { task: { options, script }, checks, tools } = this.job;
    const thoroughness = { ...checks, cacheDirectory: undefined, selfCommand: undefined };
    const question = [options, script.map(({ text }) => text), thoroughness];
    const sideFiles = await this.#sideFiles();
    const key = JSON.stringify(["verdict", this.means, question, this.sources, sideFiles, design]);
    this.#entry = { key, sideFiles, selfContained: design === undefined };
    const entry = await this.entries.read(key);
    if (!entry) return undefined;
    const bodyStart = entry.indexOf(10) + 1;
    const header: Header = JSON.parse(new TextDecoder().decode(entry.subarray(0, bodyStart)));
    const now = await fingerprints(tools, header.tools.map(([name]) => name));
    const sameTools = JSON.stringify(now) === JSON.stringify(header.tools);
    return sameTools ? unpack(header, entry.subarray(bodyStart), this.job) : undefined;
  }

  async #sideFiles(): Promise<string> {
    return JSON.stringify(await sideFiles(this.job, this.selection));
  }
}

function pack(verdict: Verdict, tools: Header["tools"], workdir: string): Uint8Array<ArrayBuffer> {
  const folders = [...Deno.readDirSync(workdir)].filter(({ name, isDirectory }) =>
    isDirectory && name !== "src"
  );
  const names = folders.flatMap(({ name }) => filesBelow(join(workdir, name), `${name}/`)).filter((name) =>
    KEPT.test(name)
  );
  const contents = names.map((name) => Deno.readFileSync(join(workdir, name)));
  const header: Header = {
    verdict,
    tools,
    files: names.map((name, i) => ({ name, size: contents[i].length })),
  };
  return joined([`${JSON.stringify(header)}\n`, ...contents]);
}

function unpack({ verdict, files }: Header, body: Uint8Array, job: Job): Verdict | undefined {
  if (files.some(({ name }) => !KEPT.test(name) || name.includes(".."))) return undefined;
  let at = 0;
  for (const { name, size } of files) {
    Deno.mkdirSync(dirname(join(job.workdir, name)), { recursive: true });
    Deno.writeFileSync(join(job.workdir, name), body.subarray(at, at += size));
  }
  const properties = verdict.properties?.map((property) => ({ ...property, cached: true }));
  for (const property of properties ?? []) job.update(property);
  return { ...verdict, properties, engines: [], cached: true };
}
