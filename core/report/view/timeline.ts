import type { EngineRun } from "../../result/result.ts";
import { linkTo } from "../identity.ts";
import type { Entry } from "../workdir.ts";
import { duration, type Mark, taskMark } from "./wording.ts";

/** Left and width in percent of the axis. */
interface Bar {
  readonly style: string;
  readonly text: string;
  readonly title: string;
}

/** When tasks and their engines ran. */
export interface Timeline {
  readonly ticks: readonly { style: string; text: string }[];
  readonly rows: readonly {
    label: string;
    detail?: string;
    link?: string;
    mark?: Mark;
    span?: string;
    lanes: readonly (readonly Bar[])[];
  }[];
  readonly note?: string;
}

const MOST_TASKS = 20;
const MOST_RUNS = 60;

/** The run's longest tasks on one clock, or each from its own start when they did not run together. */
export function runTimeline(entries: readonly Entry[]): Timeline | undefined {
  const ran = entries.filter(({ result }) => !result.cached && result.engines.length > 0);
  if (ran.length === 0) return undefined;
  const longest = new Set(ran.toSorted((a, b) => length(b) - length(a)).slice(0, MOST_TASKS));
  const shown = ran.filter((entry) => longest.has(entry));
  const starts = shown.map(({ result }) => Date.parse(result.startedAt) / 1000);
  const first = Math.min(...starts);
  const span = Math.max(...shown.map((entry, index) => starts[index] - first + length(entry)));
  const together = span <= 1.5 * shown.reduce((sum, entry) => sum + length(entry), 0);
  const total = together ? span : Math.max(...shown.map(length));
  const rows = shown.map((entry, index) => {
    const offset = together ? starts[index] - first : 0;
    return {
      label: entry.id,
      link: linkTo({ task: entry.id }),
      mark: taskMark(entry.result),
      span: place(offset, length(entry), total),
      lanes: lanes(mainRuns(entry)).map((lane) => lane.map((run) => bar(run, offset, total, run.name))),
    };
  });
  const note = [
    shown.length < ran.length ? `The ${shown.length} longest of ${ran.length} tasks.` : "",
    together ? "" : "Each task is drawn from its own start.",
  ].join(" ").trim();
  return { ticks: ticks(total), rows, note };
}

/** One row for each engine run of a task. */
export function taskTimeline(entry: Entry): Timeline | undefined {
  const runs = mainRuns(entry);
  if (runs.length === 0) return undefined;
  const total = length(entry);
  const rows = runs.map((run) => ({
    label: run.name,
    detail: `${run.question}: ${run.outcome}`,
    lanes: [[bar(run, 0, total, duration(run.seconds))]],
  }));
  const { engines, cached } = entry.result;
  const note = [
    cached ? "From the run that filled the cache." : "",
    runs.length < engines.length ? `The ${runs.length} longest of ${engines.length} engine runs.` : "",
  ].join(" ").trim();
  return { ticks: ticks(total), rows, note };
}

function mainRuns({ result }: Entry): EngineRun[] {
  return result.engines.toSorted((a, b) => b.seconds - a.seconds).slice(0, MOST_RUNS)
    .sort((a, b) => a.start - b.start);
}

function length({ result }: Entry): number {
  return result.engines.reduce(
    (end, run) => Math.max(end, run.start + run.seconds),
    Math.max(result.seconds, 1e-3),
  );
}

function lanes(runs: readonly EngineRun[]): EngineRun[][] {
  const lanes: EngineRun[][] = [];
  for (const run of runs) {
    const free = lanes.find((lane) => lane.at(-1)!.start + lane.at(-1)!.seconds <= run.start + 1e-3);
    if (free) free.push(run);
    else lanes.push([run]);
  }
  return lanes;
}

function bar(run: EngineRun, offset: number, total: number, text: string): Bar {
  const title = `${run.name}, ${run.question}: ${run.outcome} (${duration(run.seconds)})`;
  return { style: place(offset + run.start, run.seconds, total), text, title };
}

function place(start: number, seconds: number, total: number): string {
  return `left:${(100 * start / total).toFixed(2)}%;width:${(100 * seconds / total).toFixed(2)}%`;
}

function ticks(total: number): { style: string; text: string }[] {
  const unit = total > 4 * 3600 ? 3600 : total > 240 ? 60 : 1;
  const step = Math.max(1e-3, unit * roundStep(total / unit / 4));
  return Array.from({ length: Math.floor(0.9 * total / step) + 1 }, (_, index) => ({
    style: `left:${(100 * index * step / total).toFixed(2)}%`,
    text: index === 0 ? "0" : duration(index * step).replace(/ 0 (s|min)$|\.0(?= s)/, ""),
  }));
}

/** The least of 1, 2 and 5 times a power of ten that is at least `least`. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}
