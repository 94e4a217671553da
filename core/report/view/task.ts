import type { PropertyResult, Source, TaskResult } from "../../result/result.ts";
import type { Comparison } from "../compare.ts";
import type { ShownDiagram } from "../design_diagrams.ts";
import { linkTo } from "../identity.ts";
import type { ShownFile, Sources } from "../sources.ts";
import type { ShownTrace } from "../traces.ts";
import { type Entry, sourceName } from "../workdir.ts";
import { type ChangeGroup, type Trend, trend } from "./changes.ts";
import { tagsOf } from "./matrix.ts";
import { toolVersions, type Where, where } from "./overview.ts";
import { taskTimeline, type Timeline } from "./timeline.ts";
import {
  byUrgency,
  comparedBy,
  duration,
  grouped,
  helperInvariantsAdvice,
  type Mark,
  moment,
  pastedLines,
  plural,
  propertyOutcome,
  taskMark,
  taskOutcome,
} from "./wording.ts";

/** A property as the browser gets it. Its source has the name that it has in `src/`. */
export interface ShownProperty extends PropertyResult, Mark {
  readonly outcome: string;
  /** In an equivalence check, the signals that must be equal. */
  readonly compared?: readonly string[];
  /** The key of its cone's netlist. */
  readonly schematic?: string;
}

/** A remark in the margin of a source. */
export interface Remark extends Mark {
  readonly source: Source;
  readonly text: string;
}

/** All that the browser knows of a task. */
export interface ShownTask {
  readonly id: string;
  readonly cached: boolean;
  /** Its exit code is 0. */
  readonly ok: boolean;
  /** The result says that no second reader vouches for the netlist. */
  readonly readingUnchecked: boolean;
  readonly properties: readonly ShownProperty[];
  readonly traces: readonly ShownTrace[];
  readonly files: readonly ShownFile[];
  readonly diagrams: readonly ShownDiagram[];
  readonly remarks: readonly Remark[];
}

/** All that task.eta shows. */
export interface TaskPage extends Mark {
  readonly id: string;
  readonly result: TaskResult;
  readonly outcome: string;
  readonly facts: readonly string[];
  readonly tags: readonly string[];
  readonly trend?: Trend;
  readonly changes: readonly ChangeGroup[];
  readonly warnings: readonly { code: string; message: string; where?: Where }[];
  readonly waived: readonly {
    code: string;
    message: string;
    reason?: string;
    waiver?: string;
    where?: Where;
  }[];
  readonly properties:
    readonly (ShownProperty & { link: string; where?: Where; evidence: string[]; code?: string })[];
  readonly traces: readonly { title: string; name: string; link: string; about: string }[];
  readonly findings: readonly { check: string; message: string; where?: Where }[];
  readonly helperInvariants?: { advice: string; text: string };
  readonly mutation?: { summary: string; survivors: readonly { description: string; where?: Where }[] };
  readonly files: readonly { name: string; link: string }[];
  readonly diagrams: readonly (ShownDiagram & { link: string })[];
  readonly timeline?: Timeline;
  readonly tools: readonly (readonly [string, string])[];
}

const MOST_FINDINGS = 1000;
/** A name that Yosys made up says little, so the property's text is shown with it. */
const UNLABELLED = /_witness_|[$@]/;

/** `schematics` holds the keys of cones by property index. */
export function shownTask(
  { id, result }: Entry,
  parts: Pick<ShownTask, "traces" | "files" | "diagrams"> & { schematics: ReadonlyMap<number, string> },
): ShownTask {
  const named = ({ file, line }: Source) => ({ file: sourceName(result, file), line });
  const remark = (source: Source | undefined, mark: Mark, text: string) =>
    source ? [{ ...mark, source: named(source), text }] : [];
  return {
    id,
    cached: result.cached,
    ok: result.exitCode === 0,
    readingUnchecked: result.sourceReading?.outcome === "not checked",
    properties: byUrgency(result).map(({ property, index, mark }) => ({
      ...property,
      ...mark,
      source: property.source && named(property.source),
      outcome: propertyOutcome(property, result),
      compared: comparedBy(property, result),
      schematic: parts.schematics.get(index),
    })),
    traces: parts.traces,
    files: parts.files,
    diagrams: parts.diagrams,
    remarks: [
      ...result.warnings.flatMap(({ source, code, message }) =>
        remark(source, { tone: "unknown", word: code }, message)
      ),
      ...survivors(result).flatMap(({ source, description }) =>
        remark(source, { tone: "unknown", word: "Surviving mutant" }, description)
      ),
      ...(result.lint?.findings ?? []).slice(0, MOST_FINDINGS).flatMap((finding) =>
        remark(finding, { tone: "fail", word: finding.check }, finding.message)
      ),
    ],
  };
}

export function taskPage(
  entry: Entry,
  shown: ShownTask,
  { sources, changes, comparison }: { sources: Sources; changes: ChangeGroup[]; comparison?: Comparison },
): TaskPage {
  const { id: task, result } = entry;
  return {
    ...taskMark(result),
    id: task,
    result,
    outcome: result.status === "ERROR" ? "" : taskOutcome(result),
    facts: [
      `mode ${result.mode}`,
      ...result.depth === undefined ? [] : [`depth ${result.depth}`],
      ...result.expect.join() === "PASS" ? [] : [`expects ${result.expect.join(" or ")}`],
      duration(result.seconds),
      moment(result.startedAt),
    ],
    tags: tagsOf(entry),
    trend: trend(comparison?.trends.get(task)),
    changes,
    warnings: result.warnings.map((warning) => ({ ...warning, where: where(entry, warning.source) })),
    waived: (result.waived ?? []).map((warning) => ({ ...warning, where: where(entry, warning.source) })),
    properties: shown.properties.map((property) => ({
      ...property,
      link: linkTo({ task, property: property.name }),
      where: where(entry, property.source),
      evidence: (["replayed", "certified", "cached"] as const).filter((fact) => property[fact])
        .map((fact) =>
          fact === "certified" && shown.readingUnchecked ? "certified on the netlist only" : fact
        ),
      code: property.source && UNLABELLED.test(property.name)
        ? sources.statement(entry, property.source)
        : undefined,
    })),
    traces: shown.traces.map(({ title, name, kind, steps, properties }) => ({
      title,
      name,
      link: linkTo({ task, trace: name }),
      about: [
        plural(steps, "step"),
        ...kind === "induction" ? ["not proved, not refuted"] : [],
        ...properties.length > 2 ? [plural(properties.length, "property", "properties")] : properties,
      ].join(" · "),
    })),
    findings: (result.lint?.findings ?? []).slice(0, MOST_FINDINGS).map((finding) => ({
      ...finding,
      where: where(entry, finding),
    })),
    helperInvariants: result.helperInvariants && {
      advice: helperInvariantsAdvice(result.status),
      text: pastedLines(result.helperInvariants).join("\n"),
    },
    mutation: result.mutation && {
      summary: [...Map.groupBy(result.mutation.mutants, ({ outcome }) => outcome)]
        .map(([outcome, { length }]) => `${grouped(length)} ${outcome}`).concat(
          `seed ${result.mutation.seed}`,
        ).join(" · "),
      survivors: survivors(result).map((mutant) => ({ ...mutant, where: where(entry, mutant.source) })),
    },
    files: shown.files.map(({ name, role }) => ({
      name,
      link: role === "source" ? linkTo({ task, file: name }) : linkTo({ task, view: role }),
    })),
    diagrams: shown.diagrams.map((diagram) => ({
      ...diagram,
      link: linkTo({ task, diagram: diagram.type }),
    })),
    timeline: taskTimeline(entry),
    tools: toolVersions([result]),
  };
}

function survivors({ mutation }: TaskResult) {
  const key = (source?: Source) => source ? `${source.file}:${String(source.line).padStart(9)}` : "~";
  return (mutation?.mutants ?? []).filter(({ outcome }) => outcome === "survived")
    .sort((a, b) => key(a.source) < key(b.source) ? -1 : 1);
}
