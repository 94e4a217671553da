/** Keeps Yosys from misreading sources where they can be rewritten, and warns where they cannot. */
import { join } from "path";
import { InputError } from "../../files/error.ts";
import type { Job } from "../../job/job.ts";
import type { Warning } from "../../result/result.ts";
import { warning } from "../../result/warnings.ts";
import type { Line } from "../../taskfile/task.ts";
import type { Token, Tokens } from "../../verilog/tokens.ts";
import type { Rewrite } from "../rewrite.ts";
import type { RtlilModule } from "../rtlil/connections.ts";
import { ScriptReader, type Source } from "../script/reads.ts";
import { sourceLines } from "../source_lines.ts";
import { correctionsOf } from "./corrections.ts";
import { cutIndices, registerArrays, renumberedWords } from "./cut_indices.ts";
import { DUMP_SOURCES } from "./dumps.ts";
import { assignmentsAtRisk } from "./lost_assignments.ts";
import { textsRead } from "./parsed.ts";
import { probeYosys } from "./probe.ts";
import { type RangeChecks, rangeChecks } from "./range_checks.ts";
import { addsCells, safeTokens } from "./safe_text.ts";
import { strayIndices } from "./stray_indices.ts";
import { signedPartWrites, warnOfSignedParts } from "./signed_parts.ts";
import { type ScriptSurvey, surveyScript } from "./unseen.ts";
import { warningsOn } from "./warnings.ts";

export interface ReadingGuard {
  /** Present if a source has something that this Yosys would misread. */
  readonly rewrite?: Rewrite;
  /** Whether that rewrite would change the names of unlabelled properties. */
  readonly renames: boolean;
  /** Commands to run before the script. */
  readonly prelude: readonly string[];
  /** What the sources need so that no index wraps round, given the design as it was read without that. */
  rangeChecks(modules: readonly RtlilModule[]): Promise<RangeChecks | undefined>;
  /** Of the indices that may reach a wrong word, in arrays other than the `checked` ones. */
  indexWarnings(modules: readonly RtlilModule[], checked?: ReadonlySet<string>): Warning[];
  /** Call it once Yosys has run, with the files that it read outside the work directory. */
  warnings(outside: readonly string[]): Promise<Warning[]>;
}

const NO_COPY =
  "the script reads that file in a way that assay cannot correct; read it with read_verilog at " +
  "the script's start";

/** `follow` gives the sources of the task's whole script. */
export async function guardReading(job: Job, follow: () => Promise<ScriptReader>): Promise<ReadingGuard> {
  const survey = surveyScript(job.task.script, join(job.workdir, "src"));
  const whole = survey.predictable === job.task.script;
  // Text that cannot be followed is left for Yosys to judge.
  const reader = await (whole ? follow() : followPart(job, survey.predictable)).catch(unlessUnreadable);
  const sources = reader?.sources ?? [];
  const differs = (source: Source, losesAssignments: boolean) =>
    safeTokens(source, losesAssignments) !== source.tokens;
  const atRisk = sources.map((source) => tolerating(() => differs(source, true)));
  const answer = atRisk.includes(true) ? await probeYosys(job) : undefined;
  const places = sources.flatMap((source, at) =>
    atRisk[at] && !answer!.verific && (answer!.losesAssignments || differs(source, false)) ? at : []
  );
  const watch = survey.readsUnseen || !reader || atRisk.includes(undefined) || answer?.verific;
  return {
    rewrite: places.length > 0 ? correcting(places, answer!.losesAssignments) : undefined,
    renames: places.some((at) => addsCells(sources[at], answer!.losesAssignments)),
    prelude: watch ? [DUMP_SOURCES] : [],
    async rangeChecks(modules) {
      const checks = tolerating(() => rangeChecks(sources, registerArrays(modules)));
      return checks && !(await probeYosys(job)).verific ? checks : undefined;
    },
    indexWarnings(modules, checked) {
      const linesOf = sourceLines(job.workdir);
      const stray = sources.flatMap(({ slang, tokens }) =>
        slang ? [] : tolerating(() => strayIndices(tokens, modules, checked)) ?? []
      );
      return [
        ...cutIndices(modules, linesOf, checked),
        ...renumberedWords(modules, linesOf),
        ...distinct(stray),
      ];
    },
    async warnings(outside) {
      const found = watch
        ? await warningsOnWhatWasRead(job, survey, outside)
        : sources.flatMap(({ slang, tokens }) => slang ? [] : tolerating(() => warningsOn(tokens)) ?? []);
      const parts = sources.flatMap(({ slang, tokens }) =>
        slang ? [] : tolerating(() => signedPartWrites(tokens)) ?? []
      );
      return distinct([...found, ...await warnOfSignedParts(parts, job)]);
    },
  };
}

function distinct(warnings: readonly Warning[]): Warning[] {
  return [...new Map(warnings.map((one) => [one.message, one])).values()];
}

async function followPart({ workdir, task }: Job, lines: readonly Line[]): Promise<ScriptReader> {
  const reader = new ScriptReader(join(workdir, "src"), task.options.frontend === "slang");
  await reader.follow(lines, task.file);
  return reader;
}

function unlessUnreadable(error: unknown): undefined {
  if (!(error instanceof InputError || error instanceof RangeError)) throw error;
}

function tolerating<T>(scan: () => T): T | undefined {
  try {
    return scan();
  } catch (error) {
    return unlessUnreadable(error);
  }
}

/** `places` are positions in the order of reading. */
function correcting(places: readonly number[], losesAssignments: boolean): Rewrite {
  return (sources) => {
    const changed = places.map((at) => sources[at]).map((source) =>
      [source, { tokens: safeTokens(source, losesAssignments) }] as const
    );
    const names = [...new Set(changed.map(([{ name }]) => name))].join(", ");
    return {
      changed: new Map(changed),
      notes: [`Yosys might misread the text, so it read a safe copy of ${names}.`],
    };
  };
}

async function warningsOnWhatWasRead(
  job: Job,
  survey: ScriptSurvey,
  outside: readonly string[],
): Promise<Warning[]> {
  const texts = await textsRead(job, survey, outside);
  const places = texts.flatMap((tokens) => placesAtRisk(tokens, survey.text.includes("-nolatches")));
  const lost = places.length > 0 && (await probeYosys(job)).losesAssignments ? places : [];
  const uncorrected = texts.flatMap((tokens) =>
    tolerating(() => correctionsOf(tokens))?.map(({ before }) => tokens[before]) ?? []
  );
  return [
    ...lost.map(({ file, line }) => {
      const fault =
        `this Yosys may let an earlier assignment under an if or case win over the one at ${file}:${line}`;
      return warning("misread-assignment", `${fault}, and ${NO_COPY}`, { file, line });
    }),
    ...uncorrected.map(({ file, line }) =>
      warning("misread-index", `Yosys may misread an index or a clock near ${file}:${line}, and ${NO_COPY}`, {
        file,
        line,
      })
    ),
    ...texts.flatMap((tokens) => tolerating(() => warningsOn(tokens)) ?? []),
  ];
}

/** A text that cannot be scanned is in doubt as a whole. */
function placesAtRisk(tokens: Tokens, nolatches: boolean): Token[] {
  return tolerating(() => assignmentsAtRisk(tokens, nolatches).map(({ from }) => tokens[from])) ??
    [tokens[0]];
}
