/** The expressions that a property holds. Its syntax tree refers to them by index. */
import { literalValue } from "../../../verilog/constant.ts";
import {
  find,
  lexAt,
  refusal,
  skip,
  textOf,
  type Token,
  type Tokens,
  unsupported,
} from "../../../verilog/tokens.ts";
import { withoutDistribution } from "../expressions/distributions.ts";
import { isLocal } from "./locals.ts";
import type { Bound, Clock, Condition } from "./syntax.ts";

export interface Expression {
  readonly tokens: Tokens;
  /** The clock whose ticks `$past` and its relatives count in it. */
  readonly clock: Clock;
}

export interface Assignment extends Expression {
  /** The name of the local variable. */
  readonly target: string;
}

const UNKNOWN_LITERAL = /^\d*\s*'s?[bodh]?\s*[xz?][xz?_]*$/i;
const COMPOUND = /^(?:[-+*/%&|^]|<<<?|>>>?)$/;

export class Operands {
  readonly atoms: Expression[] = [];
  readonly assignments: Assignment[] = [];
  /** The constant expressions among the delays and counts. */
  readonly bounds: Tokens[] = [];
  /** The clock events; `undefined` stands for the one that the assertion gets from its surroundings. */
  readonly clocks: (Tokens | undefined)[] = [];
  readonly #indices = new Map<string, number>();

  clock(event: Tokens | undefined): Clock {
    return this.#indexIn(this.clocks, event, event ? `clock ${spelling(event)}` : "inherited");
  }

  bound(written: Tokens, at: Token): Bound {
    const tokens = unbracketed(written);
    if (tokens.length === 0) throw refusal("a bound is missing in this range", at);
    const text = textOf(tokens);
    if (text === "$") return Infinity;
    if (tokens.some(isLocal)) throw refusal("a delay or a count must be constant, not a local variable", at);
    return literalValue(text) ??
      { expression: this.#indexIn(this.bounds, tokens, `bound ${spelling(tokens)}`) };
  }

  condition(written: Tokens, clock: Clock): Condition {
    let [tokens, negated] = [withoutDistribution(unbracketed(written)), false];
    while (tokens[0]?.text === "!" && tokens.length > 1 && skip(tokens, 1) === tokens.length) {
      [tokens, negated] = [unbracketed(tokens.slice(1)), !negated];
    }
    if (tokens.length === 0) throw refusal("these brackets are empty", written[0]);
    // An x or a z counts as false, and so does its negation (IEEE 1800, 16.6).
    if (UNKNOWN_LITERAL.test(textOf(tokens))) return false;
    const value = literalValue(textOf(tokens));
    if (value !== undefined) return (value !== 0) !== negated;
    const clocked = tokens.some(({ text }) => /^(?:\$|sva__)/.test(text));
    const key = `atom ${clocked ? clock : ""} ${spelling(tokens)}`;
    return { atom: this.#indexIn(this.atoms, { tokens, clock }, key), negated };
  }

  /** Whether one of `labels` equals the selector of a `case`, at the width and sign that `all` labels share. */
  caseCondition(
    selector: Tokens,
    labels: readonly Tokens[],
    all: readonly Tokens[],
    clock: Clock,
  ): Condition {
    const unknown = labels.flat().find(({ text }) =>
      /^(?:'s?[bodh].*[xz?].*|'?[xz])$/i.test(text) && text.length > 1
    );
    if (unknown) throw unsupported("an x or a z in a label of a property's case", unknown);
    const words = (text: string) => lexAt(text, selector[0]);
    const joined = (parts: readonly Tokens[], operator: string) =>
      parts.flatMap((part, at) => [...words(`${at > 0 ? operator : ""} (`), ...part, ...words(")")]);
    const tests = labels.map((label) => [
      ...joined([selector], ""),
      ...words(" == (1'b1 ?"),
      ...joined([label, joined(all, " |")], " :"),
      ...words(")"),
    ]);
    return this.condition(joined(tests, " ||"), clock);
  }

  /** The index of the assignment that a match item makes. A call, such as of `$display`, is never run. */
  matchItem(item: Tokens, clock: Clock, at: Token): number | undefined {
    const step = [item[0], item.at(-1)].find((token) => token?.text === "++" || token?.text === "--");
    const equals = find(item, "=");
    if (item.length === 0) throw refusal("a match item is missing after this comma", at);
    if (!step && equals < 0) return undefined;
    const operator = step?.text[0] ??
      (COMPOUND.test(item[equals - 1]?.text) ? item[equals - 1].text : undefined);
    const left = step ? item.filter((token) => token !== step) : item.slice(0, equals - (operator ? 1 : 0));
    const right = step ? lexAt("1", at) : item.slice(equals + 1);
    if (!isLocal(left[0])) {
      throw refusal(`a match item can only assign a local variable, and "${textOf(left)}" is none`, item[0]);
    }
    if (left.length > 1) throw unsupported("an assignment to a part of a local variable", item[0]);
    if (right.length === 0) throw refusal("this assignment has no value", item[0]);
    const tokens = operator ? [left[0], ...lexAt(` ${operator} (`, at), ...right, ...lexAt(")", at)] : right;
    return this.assignments.push({ target: left[0].text, tokens, clock }) - 1;
  }

  #indexIn<T>(list: T[], item: T, key: string): number {
    if (!this.#indices.has(key)) this.#indices.set(key, list.push(item) - 1);
    return this.#indices.get(key)!;
  }
}

function spelling(tokens: Tokens): string {
  return tokens.map((token) => token.text).join(" ");
}

export function unbracketed(tokens: Tokens): Tokens {
  return tokens[0]?.text === "(" && skip(tokens, 0) === tokens.length
    ? unbracketed(tokens.slice(1, -1))
    : tokens;
}
