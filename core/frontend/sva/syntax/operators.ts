/** The operators of sequences and properties: their precedences (IEEE 1800, table 16-3) and their operands. */
import { refusal, type Token, type Tokens } from "../../../verilog/tokens.ts";
import { INITIALISE } from "./locals.ts";
import type { Clock, Property, Sequence } from "./syntax.ts";

/** How tightly a binary operator binds, and whether it groups to the right. */
type Precedence = readonly [level: number, right: boolean];

export const BINARY: ReadonlyMap<string, Precedence> = new Map<string, Precedence>([
  ...["|->", "|=>", "#-#", "#=#"].map((word) => [word, [1, true]] as const),
  ...["until", "s_until", "until_with", "s_until_with", "implies"].map((word) => [word, [2, true]] as const),
  ["iff", [3, true]],
  ["or", [4, false]],
  ["and", [5, false]],
  ["intersect", [7, false]],
  ["within", [8, false]],
  ["throughout", [9, true]],
  ["##", [10, false]],
]);
/** That of `not` and `nexttime`. */
export const NOT_LEVEL = 6;
export const OPERAND_LEVEL = 11;

export const OPERATORS: ReadonlySet<string> = new Set([
  ...BINARY.keys(),
  ..."[* [-> [= [+] @ not first_match if else case disable strong weak dist".split(" "),
  ..."always s_always nexttime s_nexttime eventually s_eventually".split(" "),
  ...["accept_on", "reject_on", "sync_accept_on", "sync_reject_on", INITIALISE],
]);

/** Whether the tokens hold an operator that no plain expression has. */
export function isTemporal(tokens: Tokens): boolean {
  return tokens.some((token, at) => OPERATORS.has(token.text) && tokens[at - 1]?.text !== ".");
}

export function asProperty(sequence: Sequence): Property {
  return { kind: "sequence", sequence };
}

export function asSequence(operand: Property, operator: Token): Sequence {
  if (operand.kind === "sequence") return operand.sequence;
  throw refusal(
    `"${operator.text}" takes a sequence, but is given a property with "${operand.kind}"`,
    operator,
  );
}

/** Applies a binary operator other than `##`. Only the `until` family asks for the clock. */
export function combine(operator: Token, left: Property, right: Property, clock: () => Clock): Property {
  const kind = operator.text;
  switch (kind) {
    case "|->":
    case "|=>":
    case "#-#":
    case "#=#":
      return { kind, antecedent: asSequence(left, operator), consequent: right };
    case "until":
    case "s_until":
    case "until_with":
    case "s_until_with":
      return { kind, left, right, clock: clock() };
    case "implies":
    case "iff":
      return { kind, left, right };
  }
  const ofSequences = left.kind === "sequence" && right.kind === "sequence";
  if ((kind === "and" || kind === "or") && !ofSequences) return { kind, left, right };
  const sides = { left: asSequence(left, operator), right: asSequence(right, operator) };
  if (kind === "throughout" && sides.left.kind !== "boolean") {
    throw refusal('"throughout" takes a Boolean expression on its left', operator);
  }
  return asProperty({ kind: kind as "and" | "or" | "intersect" | "within" | "throughout", ...sides });
}
