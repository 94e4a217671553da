/** Spells `->` and `<->`, which Yosys's own reader lacks. They bind more loosely than any other operator. */
import { closes, find, lexAt, opens, skip, type Tokens } from "../../../verilog/tokens.ts";

/** What stands before an event trigger, which is a statement that begins with `->`. */
const BEFORE_STATEMENT = /^(?:;|:|begin|end|else|initial|always|fork|join|endcase)$/;
const HEAD_OF_STATEMENT = /^(?:if|for|while|repeat|wait|@|#)$/;

/** Gives the same array if nothing has to change. slang has both, but lets the last operand of `?:` take them in. */
export function withoutImplications(tokens: Tokens, slang: boolean): Tokens {
  let output = tokens;
  // They group to the right, so the last one is spelled first.
  for (let at = tokens.length - 1; at > 0; at--) {
    const operator = output[at];
    if ((operator.text !== "->" && operator.text !== "<->") || isTrigger(output, at)) continue;
    const [from, to] = [leftStart(output, at), rightEnd(output, at)];
    const words = (text: string) => lexAt(text, operator);
    const [left, right] = [output.slice(from, at), output.slice(at + 1, to)];
    if (slang && find(left, "?") < 0) continue;
    const middle = operator.text === "->" ? ") || (" : ") == !(";
    const spelled = [words("(!("), left, words(middle), right, words("))")].flat();
    output = [...output.slice(0, from), ...spelled, ...output.slice(to)];
    // The left operand has moved by the three tokens before it.
    at += 3;
  }
  return output;
}

function isTrigger(tokens: Tokens, at: number): boolean {
  if (BEFORE_STATEMENT.test(tokens[at - 1].text) || tokens[at - 2]?.text === "#") return true;
  return tokens[at - 1].text === ")" &&
    HEAD_OF_STATEMENT.test(tokens[openerOf(tokens, at - 1) - 1]?.text ?? "");
}

function openerOf(tokens: Tokens, close: number): number {
  let at = close;
  for (let depth = 1; depth > 0 && at > 0;) depth += closes(tokens[--at]) ? 1 : opens(tokens[at]) ? -1 : 0;
  return at;
}

function leftStart(tokens: Tokens, operator: number): number {
  let [at, colons] = [operator - 1, 0];
  // In a statement, the first `<=` assigns and any later one compares.
  let assignment: number | undefined;
  for (; at >= 0; at = (closes(tokens[at]) ? openerOf(tokens, at) : at) - 1) {
    const { text } = tokens[at];
    if (opens(tokens[at]) || /^(?:[,=]|<?->|return)$/.test(text) || (text === "?" && colons-- === 0)) {
      return at + 1;
    }
    if (text === ":") colons++;
    else if (text === "<=") assignment = at;
    else if (BEFORE_STATEMENT.test(text)) break;
  }
  return (assignment ?? at) + 1;
}

function rightEnd(tokens: Tokens, operator: number): number {
  let [at, conditionals] = [operator + 1, 0];
  for (; at < tokens.length; at = skip(tokens, at)) {
    const { text } = tokens[at];
    if (closes(tokens[at]) || text === "," || text === ";" || (text === ":" && conditionals-- === 0)) break;
    if (text === "?") conditionals++;
  }
  return at;
}
