/** In a property, `dist` says which values an expression may have. Its weights only guide a simulator. */
import { literalValue } from "../../../verilog/constant.ts";
import { enclosed, find, lexAt, refusal, skip, split, textOf, type Tokens } from "../../../verilog/tokens.ts";

/** `value dist {…}` as `inside` tests (IEEE 1800, 16.14.2). Any other expression stays as it is. */
export function withoutDistribution(tokens: Tokens): Tokens {
  const at = find(tokens, "dist");
  if (at < 1 || tokens[at - 1].text === ".") return tokens;
  if (tokens[at + 1]?.text !== "{" || skip(tokens, at + 1) < tokens.length) {
    throw refusal('"dist" takes a list in braces, and ends its expression', tokens[at]);
  }
  const words = (text: string) => lexAt(text, tokens[at]);
  const tests = split(enclosed(tokens, at + 1), ",").flatMap((item) => {
    const [values, sign] = split(item, ":");
    // `:=` and `:/` are two tokens each. A value with the weight 0 never occurs.
    const weight = sign ? textOf(sign.slice(1)) : "1";
    const guard = literalValue(weight) ? "" : `(${weight}) != 0 &&`;
    return [
      ...words(` || ${guard} ((`),
      ...tokens.slice(0, at),
      ...words(") inside {"),
      ...values,
      ...words("})"),
    ];
  });
  return [...words("1'b0"), ...tests];
}
