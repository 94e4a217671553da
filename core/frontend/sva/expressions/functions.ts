/** Spells the system functions on bit vectors (IEEE 1800, 20.9) so that both of Yosys's readers get them right. */
import {
  enclosed,
  isName,
  lexAt,
  refusal,
  skip,
  split,
  textOf,
  type Token,
  type Tokens,
  unsupported,
} from "../../../verilog/tokens.ts";

/** The system functions that have a value in a model. */
const KNOWN = new RegExp(
  "^\\$(?:signed|unsigned|bits|clog2|size|left|right|low|high|increment|(?:unpacked_)?dimensions|isunbounded|" +
    "count(?:ones|bits)|onehot0?|isunknown|initstate|(?:any|all)(?:const|seq)|global_clock|root|unit|" +
    "rtoi|itor|pow|sqrt|floor|ceil|ln|log10|exp)$",
);

export function refuseUnknownFunctions(tokens: Tokens): void {
  const unknown = tokens.find(({ text }) => /^\$\w+$/.test(text) && !KNOWN.test(text));
  if (unknown) throw unsupported(unknown.text, unknown);
}

/** An assertion that a signal is known passes here whatever the design does, which its author should hear. */
export function twoStateNote(sources: readonly { readonly tokens: Tokens }[]): string[] {
  const used = sources.some(({ tokens }) => tokens.some(({ text }) => text === "$isunknown"));
  return used
    ? ["The model has no x or z, so $isunknown is false for every signal, even one that was never set."]
    : [];
}

/**
 * Yosys's own reader counts without a sign, and compares with x as if x were any value that suits the solver.
 * slang's has `$countones` only. Gives the same array if nothing has to change.
 */
export function withPlainBitFunctions(tokens: Tokens, slang: boolean): Tokens {
  const wanted = slang ? /^\$(?:countbits|isunknown|onehot0?)$/ : /^\$(?:countbits|isunknown|countones)$/;
  if (!tokens.some(({ text }) => text[0] === "$" && wanted.test(text))) return tokens;
  const output: Token[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const name = tokens[at];
    if (!wanted.test(name.text) || tokens[at + 1]?.text !== "(") {
      output.push(name);
      continue;
    }
    const [operand, ...controls] = split(withPlainBitFunctions(enclosed(tokens, at + 1), slang), ",");
    if (!operand?.length || (name.text === "$countbits") !== (controls.length > 0)) {
      throw refusal(`${name.text} has the wrong number of arguments`, name);
    }
    for (const token of lexAt(spelled(name.text, operand, controls), name)) output.push(token);
    at = skip(tokens, at + 1) - 1;
  }
  return output;
}

function spelled(name: string, operand: Tokens, controls: readonly Tokens[]): string {
  const value = textOf(operand);
  // Both readers work out a literal, which alone can hold an x.
  const literal = !operand.some((token, at) =>
    (isName(token) && operand[at - 1]?.text !== "'") || token.text[0] === "$"
  );
  if (name === "$isunknown") return literal ? `$isunknown(${value})` : "(1'b0)";
  if (name.startsWith("$onehot")) return `($countones(${value}) ${name === "$onehot" ? "==" : "<="} 1)`;
  if (name === "$countones") return `$signed($countones(${value}))`;
  if (literal) return `$signed($countbits(${[operand, ...controls].map(textOf).join(", ")}))`;
  const bits = controls.map(textOf).filter((control) => !/'\s*[bB]?\s*[xzXZ?]$/.test(control));
  const counts = (bit: string, of: string) =>
    `((${
      ["1'b0", ...bits.map((control) => `((${control}) & 1'b1) == ${bit}`)].join(" || ")
    }) ? $countones(${of}) : 0)`;
  return `$signed(${counts("1'b1", value)} + ${counts("1'b0", `~(${value})`)})`;
}
