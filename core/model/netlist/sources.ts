import type { SourceLines } from "../../frontend/source_lines.ts";
import { spansOf } from "../../frontend/yosys/spans.ts";
import type { Source } from "../../result/result.ts";
import type { Attributes } from "./yosys_json.ts";

/** Where something stands, from its `src` attribute. Flattening and merging can list several places. */
export function sourceOf({ src }: Attributes): Source | undefined {
  const span = spansOf(src).at(-1);
  return span && { file: span.file, line: span.line, span: span.text };
}

/**
 * Where a property stands. Older Yosys starts its span where the previous statement ends, and lists the
 * instances that it was flattened through in any order, so the keyword is looked for.
 */
export function propertySource(attributes: Attributes, linesOf: SourceLines): Source | undefined {
  const spans = spansOf(attributes.src);
  for (const { text: span, file, line: first, column = 1, lastLine } of spans.toReversed()) {
    if (spans.length === 1 && first === lastLine) continue;
    const lines = linesOf(file) ?? [];
    for (let line = first || lastLine; line <= lastLine; line++) {
      const code = (lines[line - 1] ?? "").slice(line === first ? column - 1 : 0);
      if (/\b(assert|assume|cover|restrict)\b/.test(code.replace(/\/\/.*/, ""))) return { file, line, span };
    }
  }
  return sourceOf(attributes);
}
