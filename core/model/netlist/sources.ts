import type { SourceLines } from "../../frontend/source_lines.ts";
import type { Source } from "../../result/result.ts";
import type { Attributes } from "./yosys_json.ts";

const SPAN = /^(.*):(\d+)(?:\.(\d+)-(\d+)\.\d+)?$/;

/** Where something stands, from its `src` attribute. Flattening and merging can list several places. */
export function sourceOf({ src }: Attributes): Source | undefined {
  const [span, file, line] = SPAN.exec(src?.trimEnd().split("|").at(-1) ?? "") ?? [];
  return span === undefined ? undefined : { file, line: Number(line), span };
}

/**
 * Where a property stands. Older Yosys starts its span where the previous statement ends, and lists the
 * instances that it was flattened through in any order, so the keyword is looked for.
 */
export function propertySource(attributes: Attributes, linesOf: SourceLines): Source | undefined {
  const spans = attributes.src?.trimEnd().split("|") ?? [];
  for (const text of spans.toReversed()) {
    const [span, file, first, column, last = first] = SPAN.exec(text) ?? [];
    if (span === undefined || (spans.length === 1 && first === last)) continue;
    const lines = linesOf(file) ?? [];
    for (let line = Number(first) || Number(last); line <= Number(last); line++) {
      const code = (lines[line - 1] ?? "").slice(line === Number(first) ? Number(column ?? 1) - 1 : 0);
      if (/\b(assert|assume|cover|restrict)\b/.test(code.replace(/\/\/.*/, ""))) return { file, line, span };
    }
  }
  return sourceOf(attributes);
}
