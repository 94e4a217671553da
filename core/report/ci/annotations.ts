import type { Source } from "../../result/result.ts";
import { portablePath } from "../identity.ts";
import { culpritsOf, worstFirst } from "../view/overview.ts";
import { taskMark, taskOutcome } from "../view/wording.ts";
import { type Entry, origin } from "../workdir.ts";

/** GitHub shows only ten annotations of each level for a step, so many more would only lengthen the log. */
const MOST_PER_LEVEL = 50;

/** GitHub's workflow commands for the failing lines and the warnings. Paths are made relative to `root`. */
export function annotations(entries: readonly Entry[], root: string): string[] {
  const found = { error: new Map<string, string[]>(), warning: new Map<string, string[]>() };
  for (const entry of worstFirst(entries)) {
    const { id, result } = entry;
    // Tasks that fail on the same line share one annotation.
    const add = (level: keyof typeof found, source: Source | undefined, title: string, message: string) => {
      const place = source && origin(result, source.file, source.line);
      const fields = [
        `file=${field(portablePath(place?.path ?? result.file, root))}`,
        ...place ? [`line=${place.line}`] : [],
        `title=${field(title)}`,
      ].join(",");
      found[level].set(fields, [...found[level].get(fields)?.slice(0, 19) ?? [], `${id}: ${message}`]);
    };
    if (result.exitCode !== 0) {
      const culprits = culpritsOf(entry).filter(({ source }) => source);
      for (const { source, word, name, outcome } of culprits) {
        add("error", source, `${word}: ${name}`, `${name} ${outcome}`);
      }
      if (culprits.length === 0 || result.error) {
        add("error", undefined, `${taskMark(result).word}: ${id}`, result.error ?? taskOutcome(result));
      }
    }
    for (const { source, code, message } of result.warnings) add("warning", source, code, message);
  }
  return Object.entries(found).flatMap(([level, messages]) =>
    [...messages].slice(0, MOST_PER_LEVEL).map(([fields, lines]) =>
      `::${level} ${fields}::${data(lines.join("\n"))}`
    )
  );
}

function data(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent).replace(/(?!\t)\p{Cc}/gu, " ");
}

function field(text: string): string {
  return data(text).replace(/[:,]/g, encodeURIComponent);
}
