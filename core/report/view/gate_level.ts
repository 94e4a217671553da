import type { TaskResult } from "../../result/result.ts";
import { arrival, arrivalChart, type Chart, coverageChart } from "./charts.ts";
import { faultCoverage, grouped, plural } from "./wording.ts";

/** All that gate_level.eta shows. */
export interface GateLevel {
  readonly patterns?: {
    facts: readonly (readonly [string, string])[];
    failing: string;
    rows: readonly { pattern: number; cell: string; expected: string; actual: string }[];
    cells: readonly { cell: string; count: number }[];
  };
  readonly timing?: {
    facts: readonly (readonly [string, string])[];
    chart?: Chart;
    path: readonly { cell: string; type: string; delay: string; arrival: string }[];
  };
  readonly faults?: { summary: string; chart?: Chart; undetected: string; list: string };
}

const MOST_ROWS = 500;
const MOST_FAULTS = 10_000;

export function gateLevel(result: TaskResult): GateLevel {
  const { patterns, timing, faults } = result;
  const counted = (name: string, count?: number) =>
    count === undefined ? [] : [[name, grouped(count)] as const];
  const optional = (name: string, time?: number) =>
    time === undefined ? [] : [[name, arrival(time)] as const];
  return {
    patterns: patterns && {
      facts: [
        ["Matched", `${grouped(patterns.matched)} of ${grouped(patterns.total)}`],
        ...counted("Values compared", patterns.compared),
        ...counted("Transitions", patterns.activity?.transitions),
        ...counted("Hazards", patterns.activity?.hazards),
      ],
      failing: ranges(patterns.failing),
      rows: patterns.mismatches.slice(0, MOST_ROWS).map((row) =>
        row.arrival === undefined ? row : { ...row, actual: `${row.actual}, late at ${arrival(row.arrival)}` }
      ),
      cells: [...Map.groupBy(patterns.mismatches, ({ cell }) => cell)]
        .map(([cell, { length }]) => ({ cell, count: length })).sort((a, b) => b.count - a.count).slice(
          0,
          MOST_ROWS,
        ),
    },
    timing: timing && {
      facts: [
        ...optional("Latest arrival", timing.latestArrival),
        ...optional("Earliest arrival", timing.earliestArrival),
        ...optional("Capture", timing.capture),
        ...optional(
          "Slack",
          timing.capture === undefined ? undefined : timing.capture - timing.latestArrival,
        ),
        ...counted("Slowest pattern", timing.slowestPattern),
        ["Premature captures", grouped(timing.prematureCaptures)],
        ["Overflows", grouped(timing.overflows)],
      ],
      chart: arrivalChart(result),
      path: timing.slowestPath.map((stage, index, path) => ({
        ...stage,
        delay: (stage.arrival - (path[index - 1]?.arrival ?? 0)).toFixed(3),
        arrival: stage.arrival.toFixed(3),
      })),
    },
    faults: faults && {
      summary: `${faultCoverage(faults)}: ${grouped(faults.detected)} of ${
        plural(faults.total, "stuck-at fault")
      } detected`,
      chart: coverageChart(result),
      undetected: plural(faults.total - faults.detected, "undetected fault"),
      list: faults.undetected.slice(0, MOST_FAULTS).join("\n") +
        (faults.undetected.length > MOST_FAULTS ? "\n… result.json lists the rest" : ""),
    },
  };
}

/** `1–3, 7` */
function ranges(numbers: readonly number[]): string {
  const runs: [number, number][] = [];
  for (const number of numbers) {
    if (runs.at(-1)?.[1] === number - 1) runs.at(-1)![1] = number;
    else runs.push([number, number]);
  }
  const shown = runs.slice(0, 100).map(([from, to]) => from === to ? `${from}` : `${from}–${to}`);
  return shown.join(", ") + (runs.length > shown.length ? ", …" : "");
}
