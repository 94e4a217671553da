/** Keeps Yosys from losing assignments where sources can be rewritten, and warns where they cannot. */
import { isAbsolute, join, resolve } from "path";
import { InputError } from "../../files/error.ts";
import { readText } from "../../files/text.ts";
import type { Job } from "../../job/job.ts";
import type { Warning } from "../../result/result.ts";
import { warning } from "../../result/warnings.ts";
import type { Line } from "../../taskfile/task.ts";
import { preprocess } from "../../verilog/preprocess.ts";
import type { Token, Tokens } from "../../verilog/tokens.ts";
import type { Rewrite } from "../rewrite.ts";
import { ScriptReader, type Source } from "../script/reads.ts";
import { filesNamed } from "../script/statements.ts";
import { DUMP_SOURCES, takeDumps, tokensOf } from "./dumps.ts";
import { assignmentsAtRisk, withDoubledAssignments } from "./lost_assignments.ts";
import { probeYosys } from "./probe.ts";
import { type ScriptSurvey, surveyScript } from "./unseen.ts";

export interface AssignmentGuard {
  /** Present if a source has an assignment that this Yosys would lose. */
  readonly rewrite?: Rewrite;
  /** Commands to run before the script. */
  readonly prelude: readonly string[];
  /** Call it once Yosys has run, with the files that it read outside the work directory. */
  warnings(outside: readonly string[]): Promise<Warning[]>;
}

/** What keeps a dump out of the log. */
const HIDES_DUMPS = /\btee\b.*\s-q\b|verilog_defaults\s+-clear|-nopp\b/;

/** `follow` gives the sources of the task's whole script. */
export async function guardAssignments(
  job: Job,
  follow: () => Promise<ScriptReader>,
): Promise<AssignmentGuard> {
  const survey = surveyScript(job.task.script, join(job.workdir, "src"));
  const whole = survey.predictable === job.task.script;
  const sources = await sourcesAtRisk(whole ? follow() : followPart(job, survey.predictable));
  const answer = sources?.length ? await probeYosys(job) : undefined;
  const watch = answer !== "sound" && (survey.readsUnseen || !sources || answer === "affected, with Verific");
  return {
    rewrite: answer === "affected" ? doublingIn(sources!) : undefined,
    prelude: watch ? [DUMP_SOURCES] : [],
    warnings: (outside) => watch ? warningsOnWhatWasRead(job, survey, outside) : Promise.resolve([]),
  };
}

async function followPart({ workdir, task }: Job, lines: readonly Line[]): Promise<ScriptReader> {
  const reader = new ScriptReader(join(workdir, "src"), task.options.frontend === "slang");
  await reader.follow(lines, task.file);
  return reader;
}

/** The places of those sources in the order of reading. Yosys is left to judge text that cannot be followed. */
async function sourcesAtRisk(following: Promise<ScriptReader>): Promise<number[] | undefined> {
  try {
    return (await following).sources.flatMap((source, at) => atRiskIn(source).length > 0 ? at : []);
  } catch (error) {
    if (error instanceof InputError || error instanceof RangeError) return undefined;
    throw error;
  }
}

function atRiskIn({ slang, tokens, flags }: Source): ReturnType<typeof assignmentsAtRisk> {
  return slang ? [] : assignmentsAtRisk(tokens, flags.has("-nolatches"));
}

function doublingIn(places: readonly number[]): Rewrite {
  return (sources) => {
    const changed = places.map((at) => sources[at]).map((source) =>
      [source, { tokens: withDoubledAssignments(source.tokens, atRiskIn(source)) }] as const
    );
    const names = [...new Set(changed.map(([{ name }]) => name))].join(", ");
    return {
      changed: new Map(changed),
      notes: [`This Yosys can lose the last of several assignments, so it read a safe copy of ${names}.`],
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
  if (places.length === 0 || await probeYosys(job) === "sound") return [];
  return [...new Map(places.map((token) => [`${token.file}:${token.line}`, token]))].map((
    [place, { file, line }],
  ) =>
    warning(
      "misread-assignment",
      `this Yosys may let an earlier assignment under an if or case win over the one at ${place}, and the ` +
        "script reads that file in a way that assay cannot correct; read it with read_verilog at the script's start",
      { file, line },
    )
  );
}

/** A text that cannot be scanned is in doubt as a whole. */
function placesAtRisk(tokens: Tokens, nolatches: boolean): Token[] {
  try {
    return assignmentsAtRisk(tokens, nolatches).map(({ from }) => tokens[from]);
  } catch (error) {
    if (error instanceof InputError || error instanceof RangeError) return [tokens[0]];
    throw error;
  }
}

/** All that Yosys parsed but its own libraries. If dumps may be missing, every other source counts as read. */
async function textsRead(
  { workdir }: Job,
  survey: ScriptSurvey,
  outside: readonly string[],
): Promise<Tokens[]> {
  const directory = join(workdir, "src");
  const isUsers = (file: string) =>
    !isAbsolute(file) || file.startsWith(workdir) || outside.includes(resolve(file));
  const dumps = takeDumps(join(workdir, "model", "design.log")).filter(({ files }) =>
    isUsers(files[0] ?? "")
  );
  const texts: Tokens[] = dumps.map(tokensOf);
  if (!HIDES_DUMPS.test(survey.text)) return texts;
  const dumped = new Set(texts.flat().map(({ file }) => resolve(directory, file)));
  for (const name of [...filesNamed("*", directory), ...filesNamed("*/*", directory), ...outside]) {
    if (!/\.s?vh?$/.test(name) || dumped.has(resolve(directory, name))) continue;
    texts.push(await guessedTokens(name, await readText(resolve(directory, name))));
  }
  return texts;
}

/** The tokens under the usual macros of a formal task. */
async function guessedTokens(name: string, text: string): Promise<Tokens> {
  const given = new Map(["YOSYS", "FORMAL"].map((macro) => [macro, { body: "1" }]));
  const settings = { macros: new Map(), given, slang: false, include: () => Promise.resolve(undefined) };
  return await preprocess({ name, text }, settings).then(({ tokens }) => tokens, () => []);
}
