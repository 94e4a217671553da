/** Reads the condition of an assertion or cover in the source text, to tell whether it is constant as written. */
import { evaluate } from "./constant.ts";
import { enclosed, lexFile, skip, split, type Tokens } from "./tokens.ts";

const KEYWORD = /^(assert|cover)$/;
const MOST_LINES = 20;
/** What each comparison gives when its two sides are the same. */
const WITH_ITSELF = { "==": true, "===": true, "<=": true, ">=": true, "!=": false, "!==": false } as const;

/** Where a statement starts. `column` counts from 1. */
export interface StatementPlace {
  readonly line: number;
  readonly column?: number;
}

/**
 * The value that a statement's condition has whatever its names stand for, as for `1` or `a == a`. It is undefined
 * for any other condition, and when no statement can be read at that place.
 */
export function valueAsWritten(
  lines: readonly string[],
  { line, column = 1 }: StatementPlace,
): boolean | undefined {
  const tokens = lexFile(lines.slice(line - 1, line - 1 + MOST_LINES).join("\n"), "");
  const start = tokens.findIndex((token) =>
    token.line === 1 && token.column >= column && KEYWORD.test(token.text)
  );
  const bracket = tokens.findIndex(({ text }, at) => at > start && text === "(");
  try {
    return start < 0 || bracket < 0 ? undefined : valueOf(withoutClocking(enclosed(tokens, bracket)));
  } catch {
    // A macro can leave the brackets unbalanced.
    return undefined;
  }
}

function withoutClocking(tokens: Tokens): Tokens {
  if (tokens[0]?.text === "@") return withoutClocking(tokens.slice(skip(tokens, 1)));
  return tokens[0]?.text === "disable" ? tokens.slice(skip(tokens, 2)) : tokens;
}

function valueOf(written: Tokens): boolean | undefined {
  const tokens = bare(written);
  const number = evaluate(tokens, () => NaN);
  if (!Number.isNaN(number)) return number !== 0;
  const implication = ["|->", "|=>", "->"].map((arrow) => split(tokens, arrow)).find(({ length }) =>
    length > 1
  );
  if (implication) return valueOf(implication.at(-1)!) || undefined;
  if (tokens.some(({ text }) => text === "?")) return undefined;
  for (const [operator, deciding] of [["||", true], ["&&", false]] as const) {
    const operands = split(tokens, operator);
    if (operands.length < 2) continue;
    const values = operands.map(valueOf);
    if (values.includes(deciding) || hasOpposites(operands)) return deciding;
    return values.includes(undefined) ? undefined : !deciding;
  }
  const comparison = Object.entries(WITH_ITSELF).find(([operator]) => {
    const sides = split(tokens, operator).map(spelling);
    return sides.length === 2 && sides[0] === sides[1];
  });
  return comparison?.[1];
}

function hasOpposites(operands: readonly Tokens[]): boolean {
  const negated = operands.map(bare).filter(([first]) => first.text === "!").map((tokens) =>
    spelling(tokens.slice(1))
  );
  return operands.some((operand) => negated.includes(spelling(operand)));
}

function spelling(tokens: Tokens): string {
  return bare(tokens).map(({ text }) => text).join(" ");
}

/** Without the parentheses around all of it. */
function bare(tokens: Tokens): Tokens {
  return tokens[0]?.text === "(" && skip(tokens, 0) === tokens.length ? bare(enclosed(tokens, 0)) : tokens;
}
