/** A place in the tokens of a property, and the readers for those of its parts that hold no sequence. */
import { closes, enclosed, refusal, skip, split, type Token, type Tokens } from "../../../verilog/tokens.ts";
import { Operands } from "./operands.ts";
import { OPERATORS } from "./operators.ts";
import type { Range } from "./syntax.ts";

export class Cursor {
  at = 0;
  readonly operands: Operands = new Operands();

  constructor(readonly tokens: Tokens, readonly keyword: Token) {}

  peek(): string {
    return this.tokens[this.at]?.text ?? "";
  }

  unexpected(): Error {
    const token = this.tokens[this.at];
    if (!token) return refusal("this property ends too early", this.tokens.at(-1) ?? this.keyword);
    return refusal(`"${token.text}" cannot stand here in a property`, token);
  }

  accept(text: string): boolean {
    if (this.peek() !== text) return false;
    this.at++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected();
  }

  /** The tokens in the round brackets that come next. */
  bracketed(): Tokens {
    if (this.peek() !== "(") throw this.unexpected();
    const inner = enclosed(this.tokens, this.at);
    this.at += inner.length + 2;
    if (inner.length === 0) throw refusal("these brackets are empty", this.tokens[this.at - 1]);
    return inner;
  }

  /** The tokens of the plain expression that comes next. */
  plain(): Tokens {
    const { tokens } = this;
    const from = this.at;
    for (; this.at < tokens.length; this.at = skip(tokens, this.at)) {
      if (closes(tokens[this.at]) || /^(?:[,;]|endcase)$/.test(this.peek())) break;
      if (OPERATORS.has(this.peek()) && this.peek() !== "dist" && tokens[this.at - 1]?.text !== ".") break;
    }
    return tokens.slice(from, this.at);
  }

  /** None for `default`. */
  caseLabels(): Tokens[] {
    if (this.accept("default")) {
      this.accept(":");
      return [];
    }
    const [written = []] = split(this.tokens.slice(this.at), ":");
    const labels = split(written, ",");
    if (labels.length === 0 || labels.some((label) => label.length === 0)) throw this.unexpected();
    this.at += written.length;
    this.expect(":");
    return labels;
  }

  delay(): Range {
    if (this.peek()[0] === "[") return this.range();
    const { tokens } = this;
    const from = this.at;
    if (from >= tokens.length || OPERATORS.has(this.peek()) || closes(tokens[from])) {
      throw this.unexpected();
    }
    this.at = skip(tokens, from);
    if (this.peek() === "::") this.at += 2;
    else if (tokens[from].text[0] === "$" && this.peek() === "(") this.at = skip(tokens, this.at);
    else if (/^'\w/.test(this.peek()) && /^\d/.test(tokens[from].text)) this.at++;
    const bound = this.operands.bound(tokens.slice(from, this.at), tokens[from]);
    if (bound === Infinity) throw refusal('"$" can only end a range', tokens[from]);
    return { min: bound, max: bound };
  }

  range(): Range {
    const token = this.tokens[this.at];
    const parts = token.text === "[+]" ? [] : split(enclosed(this.tokens, this.at), ":");
    this.at = skip(this.tokens, this.at);
    if (parts.length === 0 && /[*+]/.test(token.text)) {
      return { min: token.text === "[*" ? 0 : 1, max: Infinity };
    }
    if (parts.length === 0 || parts.length > 2) {
      throw refusal("a range is one number, or two with a colon", token);
    }
    const [min, max = min] = parts.map((part) => this.operands.bound(part, token));
    if (min === Infinity) throw refusal('"$" can only end a range', token);
    return { min, max };
  }
}
