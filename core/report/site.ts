import { dirname, join } from "path";
import { absolute } from "../files/absolute.ts";
import { browserModules, styles, template } from "../../templates/assets.ts";
import { writeAtomically } from "../files/atomic.ts";
import { InputError, messageOf } from "../files/error.ts";
import type { TaskResult } from "../result/result.ts";
import type { Toolchain } from "../tools/toolchain.ts";
import type { Comparison } from "./compare.ts";
import type { DiagramType } from "./diagram/draw.ts";
import { extendHistory, recordRun } from "./history.ts";
import type { RunRecord } from "./history_schema.ts";
import { lockFolder } from "./lock.ts";
import { importMap, renderer } from "./render.ts";
import { scanNetworks } from "./scan_networks.ts";
import { storeCones, storeLayouter } from "./schematics.ts";
import { Sources } from "./sources.ts";
import { folderStore, inScript, pageStore, type Store } from "./store.ts";
import { storeTrace } from "./traces.ts";
import { changeGroups } from "./view/changes.ts";
import { overview, propertyRows } from "./view/overview.ts";
import { shownTask, taskPage } from "./view/task.ts";
import { type Entry, nameEntries } from "./workdir.ts";

// A run imports this module while its engines work, so what is done here does not delay it.
const render = renderer(template, ["page", "overview", "task", "timeline"]);
const modules = importMap(browserModules());
const styleSheet = styles();

const optionalParts = () => import("./optional.ts");

/** Where a report goes and what it is compared with. */
export interface ReportOptions {
  /** A folder, which gets `index.html` and `assay-data/`. With `singleFile`, a name ending in `.html` is the page. */
  readonly output: string;
  /** Puts everything into the one HTML file. */
  readonly singleFile?: boolean;
  /** The page's heading, in place of "assay". */
  readonly title?: string;
  /** An earlier report, work directories or a history file, to compare with. */
  readonly baseline?: string;
  /** A history file. It is compared with, and then this run is added to it. */
  readonly history?: string;
  /** Drawings of each task's whole design. They take a second or more each, and need `tools` for Yosys. */
  readonly diagrams?: { readonly types: readonly DiagramType[]; readonly tools: Toolchain };
  /** Also writes `summary.md`, `junit.xml` and `badge.svg` beside the page. */
  readonly ci?: boolean;
  /** Prints GitHub annotations, and appends the summary to the file named by `GITHUB_STEP_SUMMARY`. */
  readonly github?: boolean;
  /** Where the page will be published, for the links in the summary. */
  readonly url?: string;
  /** Results that this process has just made, by work directory. They are used as they are. */
  readonly results?: ReadonlyMap<string, TaskResult>;
}

/** Builds one report from work directories, and returns the absolute path of its page. */
export async function writeReport(workdirs: readonly string[], options: ReportOptions): Promise<string> {
  const output = absolute(options.output);
  const page = options.singleFile && /\.html?$/i.test(output) ? output : join(output, "index.html");
  const entries = await readEntries(workdirs, options.results);
  const run = recordRun(entries);
  const comparison = await compareRun(run, options);
  try {
    Deno.mkdirSync(dirname(page), { recursive: true });
    // Runs that were given the same folder must not remove the parts of each other's pages.
    using _lock = await lockFolder(dirname(page));
    const store = options.singleFile ? pageStore() : folderStore(output);
    writeAtomically(page, await buildPage(entries, { ...options, run, comparison, store }));
    if (options.ci || options.github) {
      await (await optionalParts()).publish(entries, comparison, dirname(page), options);
    }
  } catch (error) {
    // An error with a `code` comes from a system call. Any other is thrown on unchanged.
    if (!(error instanceof Error && "code" in error)) throw error;
    throw new InputError(`cannot write the report: ${messageOf(error)}`, { file: options.output });
  }
  return page;
}

async function readEntries(workdirs: readonly string[], results: ReportOptions["results"]): Promise<Entry[]> {
  const found = new Map<string, Omit<Entry, "id">>();
  for (const given of workdirs) {
    const own = results?.get(given);
    const result = own ??
      await (await import("./load.ts")).loadResult(given);
    found.set(absolute(given), { workdir: absolute(given), result, own: own !== undefined });
  }
  return nameEntries([...found.values()]);
}

async function compareRun(
  run: RunRecord,
  { baseline, history }: ReportOptions,
): Promise<Comparison | undefined> {
  if (baseline === undefined && history === undefined) return undefined;
  const { compare, readBaseline } = await optionalParts();
  const base = baseline === undefined ? undefined : await readBaseline(baseline);
  const earlier = history === undefined ? undefined : await extendHistory(history, run);
  return compare(run, base ?? earlier!, earlier ?? base!);
}

interface Build extends Pick<ReportOptions, "title" | "diagrams"> {
  readonly run: RunRecord;
  readonly store: Store;
  readonly comparison?: Comparison;
}

async function buildPage(
  entries: readonly Entry[],
  { run, store, comparison, title, diagrams }: Build,
): Promise<string> {
  const sources = new Sources(store);
  const draw = diagrams &&
    (await optionalParts()).designDrawer(
      diagrams.types,
      diagrams.tools,
      store,
    );
  const changes = Map.groupBy(comparison?.changes ?? [], ({ task }) => task);
  const tasks: [id: string, key: string][] = [];
  let cones = 0;
  for (const entry of entries) {
    const traces = entry.result.traces.map((trace) => storeTrace(entry, trace, store));
    const schematics = storeCones(entry, store);
    const files = await sources.filesOf(entry);
    const shown = shownTask(entry, { traces, schematics, files, diagrams: await draw?.(entry) ?? [] });
    const own = comparison ? changeGroups({ ...comparison, changes: changes.get(entry.id) ?? [] }) : [];
    const html = render("task", {
      ...taskPage(entry, shown, { sources, changes: own, comparison }),
      extras: await extras(entry),
    });
    tasks.push([entry.id, store.text(JSON.stringify({ ...shown, html }))]);
    cones += schematics.size;
  }
  const view = overview(entries, sources, comparison);
  const listed = view.tasks.some(({ properties }) => properties.length > 0);
  const index = {
    tasks,
    properties: listed
      ? undefined
      : store.text(JSON.stringify(entries.map((entry) => [entry.id, propertyRows(entry)]))),
    layouter: cones > 0 ? await storeLayouter(store) : undefined,
  };
  return render("page", {
    title,
    verdict: view.verdict,
    overview: render("overview", view),
    styles: styleSheet,
    modules,
    index: inScript(JSON.stringify(index)),
    parts: (await store.finish(JSON.stringify({ schema: 1, runs: [run] }))).join("\n"),
  });
}

/** The sections that only gate-level tasks have. */
async function extras(entry: Entry): Promise<string> {
  const { result } = entry;
  const sections = (await scanNetworks(entry)).map((network) => render("scan_network", network));
  if (result.patterns || result.timing || result.faults) {
    sections.push(render("gate_level", (await optionalParts()).gateLevel(result)));
  }
  return sections.join("");
}
