/**
 * slang takes an asynchronous reset only as `if (reset) … else …`, and it makes no register of a variable that only
 * the first branch assigns, without a word. A second copy of that branch mends both.
 */
import { enclosed, lexAt, skip, split, textOf, type Tokens } from "../../verilog/tokens.ts";
import { Scope } from "../sva/structure/scope.ts";
import { Statements } from "../sva/structure/statements.ts";
import { applyEdits, type Edit } from "./edits.ts";
import { MARK } from "./marks.ts";
import type { Procedure } from "./procedures.ts";

/**
 * `if (!rst_n || clear) A` gets `if (!rst_n) A else` before it, and `if (!rst_n) A` gets `else if (never) A` after
 * it. `others` are the edits that the copy needs too.
 */
export function resetEdits(tokens: Tokens, { from, assertions }: Procedure, others: readonly Edit[]): Edit[] {
  if (tokens[from + 1].text !== "@" || tokens[from + 2].text !== "(") return [];
  const edges = split(enclosed(tokens, from + 2), "or").flatMap((part) => split(part, ","));
  if (edges.length !== 2 || !edges.every(([word]) => /^(?:pos|neg)edge$/.test(word?.text))) return [];
  let start = skip(tokens, from + 2);
  while (tokens[start].text === "begin") start += tokens[start + 1].text === ":" ? 3 : 1;
  if (tokens[start].text !== "if") return [];
  const branch = skip(tokens, start + 1);
  // The reader of procedures reads the statement that follows the given index.
  const end = new Statements(tokens).procedure(branch - 1, new Scope("file", 0));
  const terms = split(enclosed(tokens, start + 1), "||");
  const reset = terms.find((term) => edges.some((edge) => isActive(term, edge)));
  if (!reset) return [];
  const emptied = assertions.map(({ from, to }) => ({ from, to, tokens: lexAt("begin end", tokens[from]) }));
  const inside = [...others, ...emptied].filter(({ from, to }) => branch <= from && to <= end)
    .map((edit) => ({ ...edit, from: edit.from - branch, to: edit.to - branch }));
  const copy = withoutBlockNames(applyEdits(tokens.slice(branch, end), inside));
  const around = (
    before: string,
    after: string,
  ) => [...lexAt(before, tokens[start]), ...copy, ...lexAt(after, tokens[start])];
  return terms.length === 1
    ? [{ from: end, to: end, tokens: around(`else if (${MARK.never}) begin`, "end") }]
    : [{ from: start, to: start, tokens: around(`if (${textOf(reset)}) begin`, "end else") }];
}

function withoutBlockNames(tokens: Tokens): Tokens {
  const isColon = (at: number) => tokens[at]?.text === ":" && /^(?:begin|end)$/.test(tokens[at - 1]?.text);
  return tokens.filter((_, at) => !isColon(at) && !isColon(at - 1));
}

/** Whether the term holds when the edge's signal is at the level that the edge leads to. */
function isActive(term: Tokens, [edge, ...signal]: Tokens): boolean {
  const compact = (tokens: Tokens) => tokens.map(({ text }) => text).join("").replace(/[()]/g, "");
  const [text, name] = [compact(term), compact(signal)];
  const forms = edge.text === "posedge"
    ? [name, `${name}==1`, `${name}==1'b1`]
    : [`!${name}`, `~${name}`, `${name}==0`, `${name}==1'b0`];
  return forms.includes(text);
}
