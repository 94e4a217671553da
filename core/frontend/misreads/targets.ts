/** The left side of a nonblocking assignment, and whether two may name the same bits. */
import { enclosed, isName, skip, split, type Tokens } from "../../verilog/tokens.ts";

/** One variable on the left side, with its selects. */
export interface Target {
  /** Each part of a dotted name, since `block.q` and `q` may be one variable. */
  readonly names: readonly string[];
  /** What stands in each pair of square brackets. */
  readonly selects: readonly Tokens[];
}

/** The index after the name or concatenation at `from` and its selects; `from` if there is neither. */
export function afterTarget(tokens: Tokens, from: number): number {
  if (tokens[from]?.text !== "{" && !isName(tokens[from])) return from;
  let at = skip(tokens, from);
  for (;;) {
    const text = tokens[at]?.text;
    if (text === "[") at = skip(tokens, at);
    else if (text === "." || text === "::") at += 2;
    else return at;
  }
}

export function targetsOf(left: Tokens): Target[] {
  if (left[0]?.text === "{") return split(enclosed(left, 0), ",").flatMap(targetsOf);
  const [names, selects] = [[] as string[], [] as Tokens[]];
  for (let at = 0; at < left.length; at = skip(left, at)) {
    if (isName(left[at])) names.push(left[at].text.replace(/^\\/, ""));
    else if (left[at].text === "[") selects.push(enclosed(left, at));
  }
  return [{ names, selects }];
}

/** For two targets that share a name: false only if both select plain numbers, and those differ. */
export function mayOverlap(a: Target, b: Target): boolean {
  if (a.names.length > 1 || b.names.length > 1) return true;
  return a.selects.every((select, dimension) => {
    const [first, second] = [rangeOf(select), rangeOf(b.selects[dimension] ?? [])];
    return !first || !second || (first.low <= second.high && second.low <= first.high);
  });
}

function rangeOf(select: Tokens): { low: number; high: number } | undefined {
  const [, left, right = left] = /^(\d+)(?::(\d+))?$/.exec(select.map(({ text }) => text).join("")) ?? [];
  return left === undefined ? undefined : { low: Math.min(+left, +right), high: Math.max(+left, +right) };
}
