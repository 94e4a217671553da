import { lexAt, type Tokens } from "../../verilog/tokens.ts";

/** Text to put before the token at an index. */
export interface Insertion {
  readonly before: number;
  readonly text: string;
}

/** Insertions at one index keep their order. */
export function withInsertions(tokens: Tokens, insertions: readonly Insertion[]): Tokens {
  if (insertions.length === 0) return tokens;
  const parts: Tokens[] = [];
  let copied = 0;
  for (const { before, text } of insertions.toSorted((a, b) => a.before - b.before)) {
    parts.push(tokens.slice(copied, before), lexAt(text, tokens[text === "end" ? before - 1 : before]));
    copied = before;
  }
  return [...parts, tokens.slice(copied)].flat();
}
