import type { Comparison } from "../compare.ts";
import { linkTo } from "../identity.ts";
import { changeGroups } from "../view/changes.ts";
import { culpritsOf, runFacts, where, worstFirst } from "../view/overview.ts";
import { duration, grouped, runVerdict, taskMark, taskOutcome, type Tone } from "../view/wording.ts";
import type { Entry } from "../workdir.ts";

const SIGNS: Readonly<Record<Tone, string>> = {
  pass: "✅",
  fail: "❌",
  error: "🛑",
  unknown: "⚠️",
  expected: "☑️",
  idle: "➖",
};
/** GitHub drops a summary that is over 1 MiB, so each table is limited to this many rows. */
const MOST_ROWS = 50;
const MOST_TASKS = 500;
const MOST_CHARACTERS = 300;

/** Escapes text for GitHub's and GitLab's Markdown, so that it is also safe in a table cell. */
function markdownText(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, " ").trim();
  const short = line.length > MOST_CHARACTERS ? `${line.slice(0, MOST_CHARACTERS)}…` : line;
  return short.toWellFormed()
    .replace(
      /[&<>"'\\`*[\]|~$#@!{}%]|(?<![a-z\d])_|_(?![a-z\d])|:(?=\/\/|[\w+-]+:)|(?<=www)\./gi,
      (mark) => `&#${mark.charCodeAt(0)};`,
    );
}

/** The job summary. With `url`, names link into the report that is published there. */
export function markdownSummary(entries: readonly Entry[], comparison?: Comparison, url?: string): string {
  const results = entries.map(({ result }) => result);
  const verdict = runVerdict(results);
  const page = url?.replace(/#.*/, "").replace(
    /[\s<>()|\\]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
  const linked = (text: string, fragment?: string) =>
    page && fragment ? `[${markdownText(text)}](${page}${fragment})` : markdownText(text);
  const task = ({ id }: Entry) => linked(id, linkTo({ task: id }));
  const status = ({ result }: Entry) => `${SIGNS[taskMark(result).tone]} ${taskMark(result).word}`;
  const sorted = worstFirst(entries);

  const failures = sorted.filter(({ result }) => result.exitCode !== 0).flatMap((entry) => {
    const rows = culpritsOf(entry).map(({ name, link, outcome, source }) => [
      status(entry),
      task(entry),
      `${linked(name, link)} ${markdownText(outcome)}`,
      markdownText(where(entry, source)?.text ?? ""),
    ]);
    if (rows.length > 5) {
      return [...rows.slice(0, 4), [status(entry), task(entry), `and ${rows.length - 4} more`, ""]];
    }
    return rows.length > 0
      ? rows
      : [[status(entry), task(entry), markdownText(taskOutcome(entry.result)), ""]];
  });
  const changes = (comparison ? changeGroups(comparison) : []).flatMap(({ title, tone, items }) =>
    items.map(({ task, property, link, detail }) => [
      `${SIGNS[tone]} ${title}`,
      linked(task, link),
      markdownText(`${property ?? ""} ${detail}`),
    ])
  );
  const warnings = sorted.flatMap((entry) =>
    entry.result.warnings.map(({ code, message }) => [task(entry), markdownText(code), markdownText(message)])
  );
  const tasks = sorted.map((entry) => [
    status(entry),
    task(entry),
    markdownText(taskOutcome(entry.result)),
    duration(entry.result.seconds),
  ]);
  return [
    `## ${SIGNS[verdict.tone]} ${verdict.word}`,
    [...runFacts(results).map(markdownText), ...page ? [`[Open the report](${page})`] : []].join(" · "),
    ...failures.length > 0 ? [table(["Status", "Task", "What went wrong", "Source"], failures)] : [],
    ...changes.length > 0 ? ["### Changes", table(["Change", "Task", "Detail"], changes)] : [],
    ...warnings.length > 0 ? ["### Warnings", table(["Task", "Code", "Warning"], warnings)] : [],
    "<details><summary>All tasks</summary>",
    table(["Status", "Task", "Result", "Time"], tasks, MOST_TASKS),
    "</details>\n",
  ].join("\n\n");
}

function table(head: readonly string[], rows: readonly (readonly string[])[], most = MOST_ROWS): string {
  const lines = [head, head.map(() => "---"), ...rows.slice(0, most)].map((cells) =>
    `| ${cells.join(" | ")} |`
  );
  return lines.join("\n") +
    (rows.length > most ? `\n\nThe report has ${grouped(rows.length - most)} more.` : "");
}
