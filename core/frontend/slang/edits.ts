/** Small changes to the tokens of a source, and the places where they go. */
import { find, type Token, type Tokens } from "../../verilog/tokens.ts";

/** Puts `tokens` in place of those from index `from` up to, but without, `to`. */
export interface Edit {
  readonly from: number;
  readonly to: number;
  readonly tokens: Tokens;
}

/** A module or an interface. `body` is the index at which its first item can stand. */
export interface UnitSpan {
  readonly name: string;
  readonly from: number;
  readonly body: number;
  readonly to: number;
}

/** An edit that starts inside an earlier one is left out. Insertions at one place keep their order. */
export function applyEdits(tokens: Tokens, edits: readonly Edit[]): Token[] {
  const parts: Tokens[] = [];
  let copied = 0;
  for (const edit of edits.toSorted((a, b) => a.from - b.from || a.to - b.to)) {
    if (edit.from < copied) continue;
    parts.push(tokens.slice(copied, edit.from), edit.tokens);
    copied = edit.to;
  }
  // No part may run into the one before it.
  return [...parts, tokens.slice(copied)].flatMap((part) =>
    part.length > 0 ? part.with(0, { ...part[0], glued: false }) : []
  );
}

export function unitSpans(tokens: Tokens): UnitSpan[] {
  const spans: UnitSpan[] = [];
  const open: number[] = [];
  tokens.forEach(({ text }, at) => {
    if (opensUnit(tokens, at)) open.push(at);
    if (!/^end(?:module|interface)$/.test(text) || open.length === 0) return;
    const from = open.pop()!;
    const named = from + (/^(?:automatic|static)$/.test(tokens[from + 1].text) ? 2 : 1);
    spans.push({ name: tokens[named].text, from, body: bodyOf(tokens, named + 1), to: at });
  });
  return spans;
}

/** `interface` also stands for the type of a port, and before `class`. */
function opensUnit(tokens: Tokens, at: number): boolean {
  const [previous = "", text, next] = [tokens[at - 1]?.text, tokens[at].text, tokens[at + 1]?.text];
  if (previous === "extern") return false;
  return /^(?:macro)?module$/.test(text) ||
    (text === "interface" && !/^(?:[(,]|virtual)$/.test(previous) && next !== "class");
}

function bodyOf(tokens: Tokens, header: number): number {
  const afterItem = (at: number) => find(tokens, ";", at) + 1 || tokens.length;
  let at = header;
  while (tokens[at]?.text === "import") at = afterItem(at);
  at = afterItem(at);
  while (/^time(?:unit|precision)$/.test(tokens[at]?.text ?? "")) at = afterItem(at);
  return at;
}
