import type { TaskResult } from "../../result/result.ts";
import { roundStep } from "./timeline.ts";
import { faultCoverage, grouped } from "./wording.ts";

/** A chart in a box of 480 by 200, for chart.eta. */
export interface Chart {
  readonly label: string;
  readonly xTitle: string;
  readonly xTicks: readonly { at: number; text: string }[];
  readonly yTicks: readonly { at: number; text: string }[];
  readonly bars?: readonly { path: string; title: string }[];
  readonly line?: string;
  readonly marker?: { at: number; text: string };
}

const [LEFT, RIGHT, TOP, BOTTOM] = [56, 464, 16, 160];

function axis(most: number, from: number, to: number, suffix = "", least = 0) {
  const end = most > 0 ? most : 1;
  const step = Math.max(least, roundStep(end / 6));
  const at = (value: number) => Number((from + (to - from) * value / end).toFixed(1));
  const ticks = Array.from({ length: Math.floor(end / step + 1e-9) + 1 }, (_, index) => ({
    at: at(index * step),
    text: (step >= 1 ? grouped(index * step) : String(Number((index * step).toPrecision(6)))) + suffix,
  }));
  return { at, ticks };
}

/** Nanoseconds, without the noise of single precision. */
export function arrival(time: number): string {
  return `${Number(time.toPrecision(4))} ns`;
}

export function arrivalChart({ timing }: TaskResult): Chart | undefined {
  if (!timing || timing.histogram.length === 0) return undefined;
  const { histogram, capture, latestArrival } = timing;
  const x = axis(histogram.reduce((most, { to }) => Math.max(most, to), capture ?? 0), LEFT, RIGHT);
  const y = axis(histogram.reduce((most, { count }) => Math.max(most, count), 0), BOTTOM, TOP, "", 1);
  return {
    label: `Histogram of arrival times; the latest is ${arrival(latestArrival)}`,
    xTitle: "arrival time (ns)",
    xTicks: x.ticks,
    yTicks: y.ticks,
    bars: histogram.filter(({ count }) => count > 0).map(({ from, to, count }) => ({
      path: `M${x.at(from)} ${BOTTOM}V${Math.min(y.at(count), BOTTOM - 1.5)}H${x.at(to)}V${BOTTOM}z`,
      title: `${arrival(from)} to ${arrival(to)}: ${grouped(count)}`,
    })),
    marker: capture === undefined ? undefined : { at: x.at(capture), text: `capture at ${arrival(capture)}` },
  };
}

export function coverageChart({ faults }: TaskResult): Chart | undefined {
  if (!faults || faults.curve.length === 0 || faults.total === 0) return undefined;
  const x = axis(faults.curve.at(-1)!.patterns, LEFT, RIGHT, "", 1);
  const y = axis(100, BOTTOM, TOP, "%");
  const points = faults.curve.map(({ patterns, detected }) =>
    `L${x.at(patterns)} ${y.at(100 * detected / faults.total)}`
  );
  return {
    label: `Fault coverage by the number of patterns, ending at ${faultCoverage(faults)}`,
    xTitle: "patterns applied",
    xTicks: x.ticks,
    yTicks: y.ticks,
    line: `M${LEFT} ${BOTTOM}${points.join("")}`,
  };
}
