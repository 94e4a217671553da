/** Comparisons of signals with x or z in assertions, as in `^data !== 1'bx`, which ask what `$isunknown` asks. */
import { closes, isName, lexAt, opens, textOf, type Token, type Tokens } from "../../../verilog/tokens.ts";

const UNKNOWN_LITERAL = /^\d*\s*'(?:[xz]|s?[bodh]\s*\w*[xz]\w*)$/i;
/** What ends the left operand of `===`, looking back. */
const LOOSER = /^(?:&&|\|\||<?->|[?:,]|[=!]=[=?]?)$/;

/** No signal of a two-state model is identical to such a literal, but Yosys lets the solver pick a value for its x. */
export function withoutUnknownLiterals(tokens: Tokens, isSignal: (name: string) => boolean): Tokens {
  const output: Token[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const length = /^[=!]==$/.test(tokens[at].text) ? unknownLiteralAt(tokens, at + 1) : 0;
    if (length > 0 && namesBefore(tokens, at).some(isSignal)) {
      // The first comparison gives 0 or 1, so the second has one outcome, and the operand keeps its extent.
      output.push(...lexAt(`== 0 ${tokens[at].text.slice(0, 2)} 2`, tokens[at]));
      at += length;
    } else output.push(tokens[at]);
  }
  return output.every((token, at) => token === tokens[at]) ? tokens : output;
}

/** How many tokens the literal at `at` has, or 0 if there is none with an x or a z. */
function unknownLiteralAt(tokens: Tokens, at: number): number {
  return [1, 2].find((length) => UNKNOWN_LITERAL.test(textOf(tokens.slice(at, at + length)))) ?? 0;
}

function namesBefore(tokens: Tokens, operator: number): string[] {
  const names: string[] = [];
  for (let [at, depth] = [operator - 1, 0]; at >= 0; at--) {
    depth += closes(tokens[at]) ? 1 : opens(tokens[at]) ? -1 : 0;
    if (depth < 0 || (depth === 0 && LOOSER.test(tokens[at].text))) break;
    if (isName(tokens[at])) names.push(tokens[at].text);
  }
  return names;
}
