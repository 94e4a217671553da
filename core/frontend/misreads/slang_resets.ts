/**
 * `read_slang` makes a register only of the bits that a block assigns on its clock. Bits that only its asynchronous
 * reset assigns are left without a driver. Assigning them their own value on the clock keeps them.
 */
import { enclosed, skip, textOf, type Token, type Tokens } from "../../verilog/tokens.ts";
import type { Insertion } from "./edits.ts";
import { type Assignment, leftSideOf, statementAt } from "./procedures.ts";

export function resetCorrectionsOf(tokens: Tokens): Insertion[] {
  return tokens.flatMap(({ text }, at) => {
    if (!/^always(?:_ff)?$/.test(text) || tokens[at + 1]?.text !== "@" || tokens[at + 2]?.text !== "(") {
      return [];
    }
    const edges = enclosed(tokens, at + 2).filter(({ text }) => /^(?:pos|neg)edge$/.test(text));
    return edges.length === 2 ? holdsFor(tokens, skip(tokens, at + 2)) : [];
  });
}

function holdsFor(tokens: Tokens, body: number): Insertion[] {
  let at = body;
  while (tokens[at]?.text === "begin") at += tokens[at + 1]?.text === ":" ? 3 : 1;
  if (tokens[at]?.text !== "if") return [];
  const from = skip(tokens, at + 1);
  const reset = statementAt(tokens, from);
  const clocked = tokens[reset.to]?.text === "else" ? statementAt(tokens, reset.to + 1) : undefined;
  const kept = new Set(clocked?.assignments.map((assignment) => leftSideOf(assignment, tokens)));
  const isKept = (assignment: Assignment) =>
    kept.has(leftSideOf(assignment, tokens)) || kept.has(tokens[assignment.from].text);
  const holds = reset.assignments.every(isKept)
    ? undefined
    : asHolds(tokens, from, reset.to, reset.assignments);
  if (holds === undefined) return [];
  if (!clocked) return [{ before: reset.to, text: `else ${holds}` }];
  return [{ before: reset.to + 1, text: `begin ${holds}` }, { before: clocked.to, text: "end" }];
}

/** The reset branch with `q <= q` for each `q <= value`, if it does nothing else. */
function asHolds(
  tokens: Tokens,
  from: number,
  to: number,
  assignments: readonly Assignment[],
): string | undefined {
  const starts = new Map(assignments.map((assignment) => [assignment.from, assignment]));
  const parts: (readonly Token[])[] = [];
  for (let at = from; at < to;) {
    const [assignment, { text }] = [starts.get(at), tokens[at]];
    if (assignment) {
      const left = tokens.slice(at, assignment.operator);
      parts.push(left, [tokens[assignment.operator]], left, [tokens[assignment.to - 1]]);
      at = assignment.to;
    } else if (text === ":") at += 2;
    else if (/^(?:begin|end|for|foreach|if|else|[(;])$/.test(text)) {
      parts.push(tokens.slice(at, at = skip(tokens, at)));
    } else return undefined;
  }
  return parts.map(textOf).join(" ");
}
