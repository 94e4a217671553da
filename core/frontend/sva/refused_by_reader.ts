/** With `unsupported skip`, a property at which the reader stops is left out of the next try. */
import { normalize } from "path";
import type { Place } from "../../files/error.ts";
import type { Rewrite } from "../rewrite.ts";
import { refusal, skip, type Token, type Tokens } from "../../verilog/tokens.ts";
import type { Assertion } from "./structure/scope.ts";

/** A line that a reader has refused, and why. */
export interface RefusedLine extends Place {
  readonly reason: string;
}

const MARK = "$sva__refused";
const VERB = /^(?:assert|assume|cover|restrict)$/;

/** Replaces the body of each assertion on one of these lines by a mark with the reason. */
export function markingRefused(lines: readonly RefusedLine[]): Rewrite {
  return (sources) => ({
    changed: new Map(sources.flatMap((source) => {
      const tokens = marked(source.tokens, lines);
      return tokens.some(({ text }) => text === MARK) ? [[source, { tokens }]] : [];
    })),
  });
}

export function refuseIfMarked({ body, keyword }: Assertion): void {
  if (body[0]?.text === MARK) throw refusal(JSON.parse(body[1].text), keyword);
}

function marked(tokens: Tokens, lines: readonly RefusedLine[]): Token[] {
  const output: Token[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const keyword = tokens[at];
    const open = VERB.test(keyword.text)
      ? tokens.slice(at, at + 4).findIndex(({ text }) => text === "(")
      : -1;
    const close = open > 0 ? skip(tokens, at + open) - 1 : at;
    const refused = open > 0 &&
      lines.find(({ file, line }) =>
        normalize(file) === normalize(keyword.file) && keyword.line <= line! && line! <= tokens[close].line
      );
    if (!refused) {
      output.push(keyword);
      continue;
    }
    const mark = [MARK, JSON.stringify(refused.reason)].map((text) => ({
      ...keyword,
      text,
      column: 0,
      glued: false,
    }));
    output.push(...tokens.slice(at, at + open + 1), ...mark, tokens[close]);
    at = close;
  }
  return output;
}
