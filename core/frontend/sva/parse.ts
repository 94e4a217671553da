/** Parses a property, after its names are expanded, with the precedences of IEEE 1800, table 16-3. */
import { literalValue } from "../../verilog/constant.ts";
import type { Bound, Condition, Property, Range, Sequence } from "./syntax.ts";
import {
  closes,
  enclosed,
  find,
  refusal,
  skip,
  split,
  textOf,
  type Token,
  type Tokens,
  unsupported,
} from "../../verilog/tokens.ts";

export interface ParsedProperty {
  readonly property: Property;
  /** The Boolean expressions, and the constant expressions among the bounds, that it refers to by index. */
  readonly atoms: readonly Tokens[];
  readonly bounds: readonly Tokens[];
  /** The clock events that govern its Booleans; `undefined` where it names none. */
  readonly clocks: readonly (Tokens | undefined)[];
  readonly disable?: Tokens;
}

const LEFT_OUT = new Set(
  ("always s_always nexttime s_nexttime eventually s_until until_with s_until_with implies iff strong weak " +
    "accept_on reject_on sync_accept_on sync_reject_on case dist #-# #=#").split(" "),
);
const OPERATORS = new Set([
  ..."## [* [-> [= [+] |-> |=> @ and or not intersect within throughout first_match until s_eventually".split(
    " ",
  ),
  ...["if", "else", "disable", ...LEFT_OUT],
]);

/** Binary operators: how tightly each binds, and whether it groups to the right. */
const BINARY: ReadonlyMap<string, readonly [level: number, right: boolean]> = new Map([
  ["|->", [1, true]],
  ["|=>", [1, true]],
  ["until", [2, true]],
  ["or", [3, false]],
  ["and", [4, false]],
  ["intersect", [6, false]],
  ["within", [7, false]],
  ["throughout", [8, true]],
  ["##", [9, false]],
]);
const NOT_LEVEL = 5;
const OPERAND_LEVEL = 10;

/** Whether the tokens hold an operator that no plain expression has. */
export function isTemporal(tokens: Tokens): boolean {
  return tokens.some((token, at) => OPERATORS.has(token.text) && tokens[at - 1]?.text !== ".");
}

export function parseProperty(tokens: Tokens, keyword: Token): ParsedProperty {
  return new Parser(tokens, keyword).parse();
}

class Parser {
  #at = 0;
  #clock?: Tokens;
  #disable?: { readonly condition: Tokens; readonly token: Token; readonly body: Property };
  readonly #atoms = new Map<string, Tokens>();
  readonly #bounds = new Map<string, Tokens>();
  readonly #clocks = new Set<Tokens | undefined>();

  constructor(readonly tokens: Tokens, readonly keyword: Token) {}

  parse(): ParsedProperty {
    const property = this.#expression(0);
    if (this.#at < this.tokens.length) throw this.#unexpected();
    if (this.#disable && this.#disable.body !== property) throw nestedDisable(this.#disable.token);
    const [atoms, bounds] = [[...this.#atoms.values()], [...this.#bounds.values()]];
    return { property, atoms, bounds, clocks: [...this.#clocks], disable: this.#disable?.condition };
  }

  #peek(): string {
    return this.tokens[this.#at]?.text ?? "";
  }

  #unexpected(): Error {
    const token = this.tokens[this.#at];
    if (!token) return refusal("this property ends too early", this.tokens.at(-1) ?? this.keyword);
    if (LEFT_OUT.has(token.text)) return unsupported(`the operator "${token.text}"`, token);
    if (token.text === ",") return unsupported("a sequence match item", token);
    return refusal(`"${token.text}" cannot stand here in a property`, token);
  }

  #expect(text: string): void {
    if (this.#peek() !== text) throw this.#unexpected();
    this.#at++;
  }

  /** The tokens in the round brackets that come next. */
  #bracketed(): Tokens {
    if (this.#peek() !== "(") throw this.#unexpected();
    const inner = enclosed(this.tokens, this.#at);
    this.#at += inner.length + 2;
    if (inner.length === 0) throw refusal("these brackets are empty", this.tokens[this.#at - 1]);
    return inner;
  }

  #expression(least: number): Property {
    let left = this.#prefixed();
    for (;;) {
      const operator = this.tokens[this.#at];
      const [level, toRight] = BINARY.get(this.#peek()) ?? [-1, false];
      if (level < least) return left;
      this.#at++;
      const range = operator.text === "##" ? this.#delay() : undefined;
      left = combine(operator, left, this.#expression(toRight ? level : level + 1), range);
    }
  }

  #prefixed(): Property {
    const token = this.tokens[this.#at++];
    switch (token?.text) {
      case "@":
        this.#clock = this.#peek() === "(" ? this.#bracketed() : this.tokens.slice(this.#at, ++this.#at);
        return this.#prefixed();
      case "disable": {
        this.#expect("iff");
        const [condition, body] = [this.#bracketed(), this.#expression(0)];
        if (this.#disable) throw nestedDisable(this.#disable.token);
        this.#disable = { condition, token, body };
        return body;
      }
      case "not":
        return { kind: "not", body: this.#expression(NOT_LEVEL) };
      case "s_eventually":
        if (this.#peek() === "[") throw unsupported("s_eventually with a range", token);
        return { kind: "s_eventually", body: this.#expression(0) };
      case "if": {
        const [condition, then] = [this.#condition(this.#bracketed()), this.#expression(0)];
        if (this.#peek() !== "else") return { kind: "if", condition, then };
        this.#at++;
        return { kind: "if", condition, then, otherwise: this.#expression(0) };
      }
      case "##": {
        this.#clocks.add(this.#clock);
        const range = this.#delay();
        return sequence({ kind: "delay", range, right: sequenceOf(this.#expression(OPERAND_LEVEL), token) });
      }
    }
    this.#at--;
    return this.#repeated(this.#primary());
  }

  #primary(): Property {
    const { tokens } = this;
    const token = tokens[this.#at];
    if (this.#peek() === "first_match") {
      this.#at++;
      return sequence({ kind: "first_match", body: sequenceOf(this.#group(), token) });
    }
    if (this.#peek() === "(") {
      const inner = enclosed(tokens, this.#at);
      if (isTemporal(inner) || find(inner, ",") >= 0) return this.#group();
    }
    const from = this.#at;
    for (; this.#at < tokens.length; this.#at = skip(tokens, this.#at)) {
      if (closes(tokens[this.#at]) || this.#peek() === ",") break;
      if (OPERATORS.has(this.#peek()) && tokens[this.#at - 1]?.text !== ".") break;
    }
    if (this.#at === from) throw this.#unexpected();
    return sequence({ kind: "boolean", condition: this.#condition(tokens.slice(from, this.#at)) });
  }

  /** A property in brackets. A clock named inside them ends with them. */
  #group(): Property {
    const clock = this.#clock;
    this.#expect("(");
    const inner = this.#expression(0);
    this.#expect(")");
    this.#clock = clock;
    return inner;
  }

  #repeated(operand: Property): Property {
    const token = this.tokens[this.#at];
    if (!/^\[(?:\*|->|=|\+\])$/.test(this.#peek())) return operand;
    const [body, range] = [sequenceOf(operand, token), this.#range()];
    if (token.text === "[*" || token.text === "[+]") return sequence({ kind: "repeat", body, range });
    if (body.kind !== "boolean") {
      throw refusal(`${token.text}…] repeats a Boolean expression, not a sequence`, token);
    }
    return sequence({
      kind: token.text === "[=" ? "nonconsecutive" : "goto",
      condition: body.condition,
      range,
    });
  }

  #delay(): Range {
    if (this.#peek()[0] === "[") return this.#range();
    const { tokens } = this;
    const from = this.#at;
    if (from >= tokens.length || OPERATORS.has(this.#peek()) || closes(tokens[from])) {
      throw this.#unexpected();
    }
    this.#at = skip(tokens, from);
    if (this.#peek() === "::") this.#at += 2;
    else if (tokens[from].text[0] === "$" && this.#peek() === "(") this.#at = skip(tokens, this.#at);
    else if (/^'\w/.test(this.#peek()) && /^\d/.test(tokens[from].text)) this.#at++;
    const bound = this.#bound(tokens.slice(from, this.#at), tokens[from]);
    if (bound === Infinity) throw refusal('"$" can only end a range', tokens[from]);
    return { min: bound, max: bound };
  }

  #range(): Range {
    const token = this.tokens[this.#at];
    const parts = token.text === "[+]" ? [] : split(enclosed(this.tokens, this.#at), ":");
    this.#at = skip(this.tokens, this.#at);
    if (parts.length === 0 && /[*+]/.test(token.text)) {
      return { min: token.text === "[*" ? 0 : 1, max: Infinity };
    }
    if (parts.length === 0 || parts.length > 2) {
      throw refusal("a range is one number, or two with a colon", token);
    }
    const [min, max = min] = parts.map((part) => this.#bound(part, token));
    if (min === Infinity) throw refusal('"$" can only end a range', token);
    return { min, max };
  }

  #bound(written: Tokens, at: Token): Bound {
    const tokens = unbracketed(written);
    if (tokens.length === 0) throw refusal("a bound is missing in this range", at);
    const text = textOf(tokens);
    if (text === "$") return Infinity;
    return literalValue(text) ?? { expression: indexIn(this.#bounds, tokens) };
  }

  #condition(written: Tokens): Condition {
    this.#clocks.add(this.#clock);
    let [tokens, negated] = [unbracketed(written), false];
    while (tokens[0]?.text === "!" && tokens.length > 1 && skip(tokens, 1) === tokens.length) {
      [tokens, negated] = [unbracketed(tokens.slice(1)), !negated];
    }
    if (tokens.length === 0) throw refusal("these brackets are empty", written[0]);
    const value = literalValue(textOf(tokens));
    return value === undefined ? { atom: indexIn(this.#atoms, tokens), negated } : (value !== 0) !== negated;
  }
}

function indexIn(known: Map<string, Tokens>, tokens: Tokens): number {
  const key = tokens.map((token) => token.text).join(" ");
  if (!known.has(key)) known.set(key, tokens);
  return [...known.keys()].indexOf(key);
}

export function unbracketed(tokens: Tokens): Tokens {
  return tokens[0]?.text === "(" && skip(tokens, 0) === tokens.length
    ? unbracketed(tokens.slice(1, -1))
    : tokens;
}

function nestedDisable(token: Token): Error {
  return refusal("disable iff must stand once, before the whole property", token);
}

function sequence(body: Sequence): Property {
  return { kind: "sequence", sequence: body };
}

function sequenceOf(operand: Property, operator: Token): Sequence {
  if (operand.kind === "sequence") return operand.sequence;
  throw refusal(
    `"${operator.text}" takes a sequence, but is given a property with "${operand.kind}"`,
    operator,
  );
}

function combine(operator: Token, left: Property, right: Property, range?: Range): Property {
  const kind = operator.text;
  if (kind === "|->" || kind === "|=>") {
    return { kind, antecedent: sequenceOf(left, operator), consequent: right };
  }
  const ofSequences = left.kind === "sequence" && right.kind === "sequence";
  if (kind === "until" || ((kind === "and" || kind === "or") && !ofSequences)) return { kind, left, right };
  const sides = { left: sequenceOf(left, operator), right: sequenceOf(right, operator) };
  if (range) return sequence({ kind: "delay", range, ...sides });
  if (kind === "throughout" && sides.left.kind !== "boolean") {
    throw refusal('"throughout" takes a Boolean expression on its left', operator);
  }
  return sequence({ kind: kind as "and" | "or" | "intersect" | "within" | "throughout", ...sides });
}
