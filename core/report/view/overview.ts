import type { Source, TaskResult } from "../../result/result.ts";
import type { Comparison } from "../compare.ts";
import { linkTo } from "../identity.ts";
import type { Sources } from "../sources.ts";
import { type Entry, sourceName } from "../workdir.ts";
import { type ChangeGroup, changeGroups, type Trend, trend } from "./changes.ts";
import { matrices, type Matrix, tagsOf } from "./matrix.ts";
import { runTimeline, type Timeline } from "./timeline.ts";
import {
  byUrgency,
  comparedBy,
  duration,
  grouped,
  isCulprit,
  type Mark,
  moment,
  plural,
  propertyOutcome,
  runVerdict,
  taskMark,
  taskOutcome,
  type Tone,
} from "./wording.ts";

/** One reason why a task went wrong. */
export interface Culprit extends Mark {
  readonly name: string;
  readonly outcome: string;
  readonly link: string;
  readonly source?: Source;
  /** What it states, where its source line does not say. */
  readonly code?: string;
}

/** A link to a line of a source. */
export interface Where {
  readonly text: string;
  readonly link: string;
}

/** A property under its task in the list: tone, word, name, outcome. The browser gets these as JSON. */
export type PropertyRow = readonly [Tone, string, string, string];

interface TaskRow extends Mark {
  readonly id: string;
  readonly link: string;
  readonly result: TaskResult;
  readonly tags: readonly string[];
  readonly outcome: string;
  readonly time: string;
  readonly trend?: Trend;
  readonly isNew: boolean;
  readonly properties: readonly (readonly [...PropertyRow, link: string])[];
}

/** All that overview.eta shows. */
export interface Overview {
  readonly verdict: Mark;
  readonly facts: readonly string[];
  readonly shares: readonly (Mark & { count: number })[];
  readonly failures: readonly (TaskRow & {
    culprits: readonly (Culprit & { where?: Where })[];
    more: number;
  })[];
  readonly moreFailures: number;
  readonly since?: string;
  readonly changes: readonly ChangeGroup[];
  readonly warnings: readonly { task: string; link: string; code: string; message: string; where?: Where }[];
  readonly tasks: readonly TaskRow[];
  readonly filters: readonly { key: string; title: string; count: string }[];
  readonly tags: readonly string[];
  readonly matrices: readonly Matrix[];
  readonly timeline?: Timeline;
  readonly tools: readonly (readonly [name: string, versions: string])[];
}

const MOST_FAILURES = 12;
const MOST_EXPECTED = 3;
const MOST_CULPRITS = 4;
/** Up to this many properties are listed under a task. Others appear when a search finds them. */
const MOST_LISTED = 60;
const TONE_ORDER: readonly Tone[] = ["fail", "error", "unknown", "idle", "expected", "pass"];

/** Tasks that went wrong come first. */
export function worstFirst(entries: readonly Entry[]): Entry[] {
  const rank = ({ result }: Entry) => TONE_ORDER.indexOf(taskMark(result).tone);
  return entries.toSorted((a, b) => rank(a) - rank(b));
}

export function where({ id, result }: Entry, source: Source | undefined): Where | undefined {
  if (!source) return undefined;
  const file = sourceName(result, source.file);
  return { text: `${file}:${source.line}`, link: linkTo({ task: id, file, line: source.line }) };
}

export function propertyRows({ result }: Entry): PropertyRow[] {
  return byUrgency(result).map(({ property, mark }) => [
    mark.tone,
    mark.word,
    property.name,
    propertyOutcome(property, result),
  ]);
}

/** The failed properties, lint findings and pattern mismatches of a task. */
export function culpritsOf(entry: Entry): Culprit[] {
  const { id: task, result } = entry;
  return [
    ...byUrgency(result).filter(({ mark }) => isCulprit(mark)).map(({ property, mark }) => ({
      ...mark,
      name: property.name,
      outcome: propertyOutcome(property, result),
      link: linkTo({ task, property: property.name }),
      source: property.source,
      code: comparedBy(property, result)?.join(" == "),
    })),
    ...(result.lint?.findings ?? []).map(({ check, message, file, line }) => ({
      tone: "fail" as const,
      word: "Finding",
      name: check,
      outcome: message,
      link: where(entry, { file, line })!.link,
      source: { file, line },
    })),
    ...[...Map.groupBy(result.patterns?.mismatches ?? [], ({ pattern }) => pattern)].map((
      [pattern, cells],
    ) => ({
      tone: "fail" as const,
      word: "Mismatch",
      name: `pattern ${pattern}`,
      outcome:
        (cells[0].arrival === undefined
          ? `${cells[0].cell} is ${cells[0].actual}, expected ${cells[0].expected}`
          : `${cells[0].cell} settles after the capture`) +
        (cells.length > 1 ? `, and ${plural(cells.length - 1, "other")}` : ""),
      link: linkTo({ task }),
    })),
  ];
}

/** Counts and times, for the line under the verdict. */
export function runFacts(results: readonly TaskResult[]): string[] {
  const sum = (count: (result: TaskResult) => number) =>
    results.reduce((sum, result) => sum + count(result), 0);
  const counted = (count: number, one: string, many?: string) => count > 0 ? [plural(count, one, many)] : [];
  return [
    ...counted(sum(({ properties }) => properties.length), "property", "properties"),
    ...counted(sum(({ patterns }) => patterns?.total ?? 0), "pattern"),
    ...counted(sum(({ warnings }) => warnings.length), "warning"),
    ...counted(sum(({ waived }) => waived?.length ?? 0), "waived warning"),
    ...counted(sum(({ cached }) => Number(cached)), "cached result"),
    ...results.length > 0
      ? [duration(busySeconds(results)), moment(results.map((r) => r.startedAt).sort()[0])]
      : [],
  ];
}

/** For how long at least one task was running. */
function busySeconds(results: readonly TaskResult[]): number {
  let [total, reached] = [0, -Infinity];
  const spans = results.map(({ startedAt, seconds }) => [(Date.parse(startedAt) || 0) / 1000, seconds]);
  for (const [start, seconds] of spans.sort(([a], [b]) => a - b)) {
    total += Math.max(0, Math.min(seconds, start + seconds - reached));
    reached = Math.max(reached, start + seconds);
  }
  return total;
}

export function overview(entries: readonly Entry[], sources: Sources, comparison?: Comparison): Overview {
  const results = entries.map(({ result }) => result);
  const sorted = worstFirst(entries);
  const listed = results.reduce((sum, { properties }) => sum + properties.length, 0) <= MOST_LISTED;
  const tasks = sorted.map((entry): TaskRow => ({
    ...taskMark(entry.result),
    id: entry.id,
    link: linkTo({ task: entry.id }),
    result: entry.result,
    tags: tagsOf(entry),
    outcome: taskOutcome(entry.result),
    time: duration(entry.result.seconds),
    trend: trend(comparison?.trends.get(entry.id)),
    isNew: comparison?.added.has(entry.id) ?? false,
    properties: listed
      ? propertyRows(entry).map((row) => [...row, linkTo({ task: entry.id, property: row[2] })])
      : [],
  }));
  const bad = sorted.filter(({ result }) => result.exitCode !== 0);
  // If no task went wrong, the overview features the failures that tasks expect.
  const featured = bad.length > 0
    ? bad.slice(0, MOST_FAILURES)
    : sorted.filter((entry) => culpritsOf(entry).length > 0).slice(0, MOST_EXPECTED);
  const failures = featured.map((entry) => {
    const all = culpritsOf(entry);
    const culprits = all.slice(0, MOST_CULPRITS).map((culprit) => ({
      ...culprit,
      where: where(entry, culprit.source),
      code: culprit.code ?? (culprit.source && sources.statement(entry, culprit.source)),
    }));
    return { ...tasks[sorted.indexOf(entry)], culprits, more: all.length - culprits.length };
  });
  const warned = results.filter(({ warnings }) => warnings.length > 0).length;
  return {
    verdict: runVerdict(results),
    facts: runFacts(results),
    shares: [...Map.groupBy(tasks, ({ word }) => word)].map(([word, rows]) => ({
      word,
      tone: rows[0].tone,
      count: rows.length,
    })),
    failures,
    moreFailures: Math.max(0, bad.length - failures.length),
    since: comparison && moment(comparison.since),
    changes: comparison ? changeGroups(comparison) : [],
    warnings: sorted.flatMap((entry) =>
      entry.result.warnings.map(({ code, message, source }) => ({
        task: entry.id,
        link: linkTo({ task: entry.id }),
        code,
        message,
        where: where(entry, source),
      }))
    ),
    tasks,
    filters: [
      { key: "", title: "All", count: grouped(tasks.length) },
      { key: "failing", title: "Failing", count: grouped(bad.length) },
      { key: "passing", title: "Passing", count: grouped(tasks.length - bad.length) },
      { key: "warnings", title: "Warnings", count: grouped(warned) },
    ],
    tags: [...new Set(tasks.flatMap(({ tags }) => tags))].sort(),
    matrices: matrices(entries),
    timeline: runTimeline(entries),
    tools: toolVersions(results),
  };
}

/** Every version of each program that ran, and the machines. */
export function toolVersions(results: readonly TaskResult[]): [string, string][] {
  const pairs = results.flatMap(({ tools, host }) => [...Object.entries(tools), ["host", host]]);
  return [...Map.groupBy(pairs.filter(([, version]) => version), ([name]) => name)]
    .map((
      [name, found],
    ): [string, string] => [name, [...new Set(found.map(([, version]) => version))].join(", ")])
    .sort(([a], [b]) => Number(a === "host") - Number(b === "host"));
}
