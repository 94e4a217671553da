/** slang takes no `=` and `<=` to one variable in one block. Where the two mean the same, all become `=`. */
import { isName, lexAt, skip, standsAlone, type Tokens } from "../../verilog/tokens.ts";
import { RESERVED } from "../../verilog/words.ts";
import type { Rewrite } from "../rewrite.ts";
import { Scope, type Span } from "../sva/structure/scope.ts";
import { blockingTargets, Statements } from "../sva/structure/statements.ts";
import { applyEdits, type Edit } from "./edits.ts";
import { type Procedure, proceduresOf } from "./procedures.ts";

const LOOP = /^(?:for|foreach|while|repeat)$/;

export const unmixAssignments: Rewrite = (sources) => ({
  changed: new Map(
    sources.filter(({ slang }) => slang).flatMap((source) => {
      const edits = proceduresOf(source.tokens).flatMap((procedure) => editsIn(source.tokens, procedure));
      return edits.length > 0 ? [[source, { tokens: applyEdits(source.tokens, edits) }]] : [];
    }),
  ),
});

/** A `<=` acts as a `=` if nothing that may run after it in the block uses its variable, other than another `<=`. */
function editsIn(tokens: Tokens, procedure: Procedure): Edit[] {
  const { keyword, from, to, others } = procedure;
  if (keyword === "initial") return [];
  const blocking = new Set(blockingTargets(tokens.slice(from, to)));
  const delayed = others.filter(({ from }) =>
    blocking.has(tokens[from].text) && tokens[afterTarget(tokens, from)].text === "<="
  );
  return [...Map.groupBy(delayed, ({ from }) => tokens[from].text)].flatMap(([name, assignments]) => {
    const targets = assignments.map(({ from }) => from);
    const uses = Array.from({ length: to - from }, (_, at) => from + at)
      .filter((at) => mayUse(tokens, at, name) && !targets.includes(at));
    const isSeen = assignments.some((assignment) => uses.some(mayRunAfter(tokens, procedure, assignment)));
    return isSeen ? [] : targets.map((target) => {
      const sign = afterTarget(tokens, target);
      return { from: sign, to: sign + 1, tokens: lexAt("=", tokens[sign]) };
    });
  });
}

function afterTarget(tokens: Tokens, name: number): number {
  let at = name + 1;
  while (/^[[.]$/.test(tokens[at].text)) at = tokens[at].text === "." ? at + 2 : skip(tokens, at);
  return at;
}

/** A function or a task may read the variable without being given it. */
function mayUse(tokens: Tokens, at: number, name: string): boolean {
  const { text } = tokens[at];
  if (text === name) return standsAlone(tokens, at);
  const isCalled = tokens[at + 1].text === "(" ||
    (tokens[at + 1].text === ";" && /^(?:[;)]|begin|else|end)$/.test(tokens[at - 1].text));
  return isName(tokens[at]) && isCalled && !RESERVED.has(text);
}

/** Tells whether the token at an index may be reached after a statement, in the same run of the block. */
function mayRunAfter(tokens: Tokens, block: Span, statement: Span): (at: number) => boolean {
  const statementEnd = (start: number) => new Statements(tokens).procedure(start - 1, new Scope("file", 0));
  const otherBranches: Span[] = [];
  let start = statement.to;
  for (let at = block.from; at < statement.from; at++) {
    const { text } = tokens[at];
    if (/^(?:do|forever)$/.test(text)) return () => true;
    if (text !== "if" && !LOOP.test(text)) continue;
    const end = statementEnd(skip(tokens, at + 1));
    if (end < statement.to) continue;
    if (text !== "if") {
      // The next round may take any branch.
      start = at;
      break;
    }
    if (tokens[end]?.text === "else") otherBranches.push({ from: end, to: statementEnd(end + 1) });
  }
  return (at) => at >= start && !otherBranches.some(({ from, to }) => from <= at && at < to);
}
