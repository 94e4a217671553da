/** Spells `inside`, which Yosys's own reader lacks, as comparisons. */
import {
  closes,
  enclosed,
  lexAt,
  opens,
  refusal,
  skip,
  split,
  textOf,
  type Token,
  type Tokens,
} from "../../../verilog/tokens.ts";

/** What ends the left operand, looking back: a looser operator, a separator or a keyword. */
const LOOSER = /^(?:[=!]=[=?]?|&&?|\|\|?|~?\^~?|<?->|[?:,;=]|assign|return|begin|end|else|endcase|default)$/;

/** Gives the same array if it has no `inside`. */
export function withoutInside(tokens: Tokens): Tokens {
  if (!tokens.some(({ text }, at) => text === "inside" && tokens[at + 1]?.text === "{")) return tokens;
  const output: Token[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token.text !== "inside" || tokens[at + 1]?.text !== "{") {
      output.push(token);
      continue;
    }
    const operand = output.splice(operandStart(output));
    const members = split(withoutInside(enclosed(tokens, at + 1)), ",");
    if (operand.length === 0 || members.length === 0) {
      throw refusal('"inside" needs a value and a set', token);
    }
    const tests = members.map((member) => comparison(`(${textOf(operand)})`, member));
    for (const part of lexAt(`(${tests.join(" || ")})`, operand[0])) output.push(part);
    at = skip(tokens, at + 1) - 1;
  }
  return output;
}

function operandStart(tokens: Tokens): number {
  let depth = 0;
  for (let at = tokens.length - 1; at >= 0; at--) {
    const { text } = tokens[at];
    if (closes(tokens[at])) depth++;
    else if (opens(tokens[at]) && depth-- === 0) return at + 1;
    else if (depth > 0) continue;
    // `&`, `|` and `^` after another operator are reductions, which bind tightly.
    const reduction = /^[&|^~]+$/.test(text) && !/&&|\|\|/.test(text) &&
      !/[\w$)\]}?]$|^\\/.test(tokens[at - 1]?.text.replace(/^\?$/, "") ?? "");
    // `<=` is an assignment here far more often than a comparison whose result is looked up.
    if (depth === 0 && !reduction && (LOOSER.test(text) || text === "<=")) return at + 1;
  }
  return 0;
}

function comparison(operand: string, member: Tokens): string {
  if (member[0]?.text === "[") {
    const ends = split(enclosed(member, 0), ":").map(textOf);
    if (ends.length !== 2) throw refusal("a range in a set is two values with a colon", member[0]);
    const tests = ends.map((end, at) =>
      end === "$" ? "1'b1" : `${operand} ${at === 0 ? ">=" : "<="} (${end})`
    );
    return `(${tests.join(" && ")})`;
  }
  const text = textOf(member);
  const [, size, base, digits] = /^(\d*)\s*'s?([boh])\s*([\w?]*[xz?][\w?]*)$/.exec(text.toLowerCase()) ?? [];
  if (digits === undefined) return `${operand} == (${text})`;
  const ones = base === "b" ? "1" : base === "o" ? "7" : "f";
  // A wildcard in front stands for all the bits before it.
  const padded = digits.replaceAll("_", "").padStart(
    /^[xz?]/.test(digits) ? Math.ceil(Number(size || 32) / Math.log2(parseInt(ones, 16) + 1)) : 0,
    "?",
  );
  const wild = `${size}'${base}${padded.replace(/./g, (digit) => /[xz?]/.test(digit) ? ones : "0")}`;
  return `(${operand} | ${wild}) == ${size}'${base}${padded.replace(/[xz?]/g, ones)}`;
}
