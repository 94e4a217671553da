import type { Change, Comparison } from "../compare.ts";
import type { TaskRecord } from "../history_schema.ts";
import { linkTo } from "../identity.ts";
import { duration, type Tone } from "./wording.ts";

/** The changes of one kind. */
export interface ChangeGroup {
  readonly kind: Change["kind"];
  readonly title: string;
  readonly tone: Tone;
  readonly items: readonly { task: string; property?: string; link?: string; detail: string }[];
}

const KINDS = [
  ["new-failure", "New failures", "fail"],
  ["vanished", "Vanished", "unknown"],
  ["fixed", "Fixed", "pass"],
  ["slower", "Slower", "idle"],
  ["faster", "Faster", "idle"],
] as const;

export function changeGroups({ changes }: Comparison): ChangeGroup[] {
  return KINDS.map(([kind, title, tone]) => ({
    kind,
    title,
    tone,
    items: changes.filter((change) => change.kind === kind).map((change) => {
      const { task, property, now } = change;
      const link = now && linkTo({ task, property: kind === "vanished" ? undefined : property });
      return { task, property, link, detail: detail(change) };
    }),
  })).filter(({ items }) => items.length > 0);
}

function detail({ kind, property, before, now }: Change): string {
  if (!now) return "the task is not in this run";
  if (kind === "slower" || kind === "faster") return `${duration(before.seconds)} → ${duration(now.seconds)}`;
  if (property === undefined) return `${before.status} → ${now.status}`;
  return kind === "vanished" ? "no longer checked" : "";
}

/** A task's times over its runs, as bars in a box 16 high. */
export interface Trend {
  readonly label: string;
  readonly width: number;
  /** Path data. A run that went wrong has a dot under its bar. */
  readonly good: string;
  readonly bad: string;
}

export function trend(all: readonly TaskRecord[] = []): Trend | undefined {
  const records = all.slice(-16);
  if (records.length < 2) return undefined;
  const longest = Math.max(...records.map(({ seconds }) => seconds), 1e-3);
  const bars = (ok: boolean) =>
    records.map((record, index) => {
      const height = Math.max(1, Math.round(12 * record.seconds / longest));
      return record.ok === ok
        ? `M${index * 4} 12h3v-${height}h-3z${ok ? "" : `M${index * 4} 14h3v2h-3z`}`
        : "";
    }).join("");
  const times = records.map(({ seconds, ok, status }) => duration(seconds) + (ok ? "" : ` (${status})`));
  return {
    label: `Last ${records.length} runs: ${times.join(", ")}`,
    width: records.length * 4,
    good: bars(true),
    bad: bars(false),
  };
}
