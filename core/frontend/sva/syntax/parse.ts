/** Parses a property, after its names are expanded. */
import { enclosed, find, refusal, type Token, type Tokens } from "../../../verilog/tokens.ts";
import { Cursor } from "./cursor.ts";
import { INITIALISE } from "./locals.ts";
import type { Operands } from "./operands.ts";
import {
  asProperty,
  asSequence,
  BINARY,
  combine,
  isTemporal,
  NOT_LEVEL,
  OPERAND_LEVEL,
} from "./operators.ts";
import { type Clock, leadingClocks, type Property, type PropertyOf, type Sequence } from "./syntax.ts";

export interface ParsedProperty {
  readonly property: Property;
  readonly operands: Operands;
  readonly disable?: Tokens;
}

export function parseProperty(tokens: Tokens, keyword: Token): ParsedProperty {
  return new Parser(tokens, keyword).parse();
}

class Parser extends Cursor {
  /** The clock event that has flowed to this point, from left to right (IEEE 1800, 16.13.3). */
  #event?: Tokens;
  #disable?: { readonly condition: Tokens; readonly token: Token; body: Property };

  parse(): ParsedProperty {
    const property = this.#expression(0);
    if (this.at < this.tokens.length) throw this.unexpected();
    if (this.#disable && this.#disable.body !== property) throw nestedDisable(this.#disable.token);
    return { property, operands: this.operands, disable: this.#disable?.condition };
  }

  #clock(): Clock {
    return this.operands.clock(this.#event);
  }

  #expression(least: number): Property {
    let left = this.#prefixed();
    for (;;) {
      const [operator, event] = [this.tokens[this.at], this.#event];
      const [level, toRight] = BINARY.get(this.peek()) ?? [-1, false];
      if (level < least) return left;
      this.at++;
      left = operator.text === "##"
        ? this.#delayed(operator, asSequence(left, operator))
        : combine(operator, left, this.#expression(toRight ? level : level + 1), () =>
          this.operands.clock(event));
    }
  }

  /** A property whose clock does not flow on to what follows it. */
  #branch(): Property {
    const event = this.#event;
    const property = this.#expression(0);
    this.#event = event;
    return property;
  }

  #prefixed(): Property {
    const token = this.tokens[this.at++];
    const kind = token?.text;
    switch (kind) {
      case "@":
        this.#event = this.peek() === "(" ? this.bracketed() : this.tokens.slice(this.at, ++this.at);
        return this.#prefixed();
      case "disable":
        return this.#disabled(token);
      case INITIALISE:
        return this.#initialised(token);
      case "not":
        return { kind, body: this.#expression(NOT_LEVEL) };
      case "strong":
      case "weak":
        return { kind, sequence: asSequence(this.#group(), token) };
      case "nexttime":
      case "s_nexttime":
        return this.#next(token);
      case "always":
      case "s_always":
      case "eventually":
      case "s_eventually":
        return this.#ranged(kind, token);
      case "accept_on":
      case "reject_on":
      case "sync_accept_on":
      case "sync_reject_on": {
        const clock = this.#clock();
        const condition = this.operands.condition(this.bracketed(), clock);
        return { kind, condition, clock, body: this.#expression(0) };
      }
      case "if": {
        const clock = this.#clock();
        const [condition, then] = [this.operands.condition(this.bracketed(), clock), this.#branch()];
        return { kind, condition, clock, then, otherwise: this.accept("else") ? this.#branch() : undefined };
      }
      case "case":
        return this.#case(token);
      case "##":
        return this.#delayed(token);
    }
    this.at--;
    return this.#repeated(this.#primary());
  }

  #disabled(token: Token): Property {
    this.expect("iff");
    const [condition, body] = [this.bracketed(), this.#expression(0)];
    if (this.#disable) throw nestedDisable(this.#disable.token);
    this.#disable = { condition, token, body };
    return body;
  }

  /** The first value of a local variable is assigned at the first tick of what declares it. */
  #initialised(token: Token): Property {
    const [item, body] = [this.bracketed(), this.#expression(0)];
    const [clock] = leadingClocks(body);
    const assignment = this.operands.matchItem(item, clock, token)!;
    const antecedent: Sequence = {
      kind: "assign",
      body: { kind: "boolean", condition: true, clock },
      assignment,
    };
    const whole: Property = body.kind === "sequence"
      ? asProperty({ kind: "initialise", body: body.sequence, assignment })
      : { kind: "|->", antecedent, consequent: body };
    if (this.#disable?.body === body) this.#disable.body = whole;
    return whole;
  }

  #next(token: Token): Property {
    const range = this.peek() === "[" ? this.range() : { min: 1, max: 1 };
    if (range.min !== range.max) throw refusal(`${token.text} takes one number, not a range`, token);
    const kind = token.text === "nexttime" ? "always" : "s_eventually";
    return { kind, range, clock: this.#clock(), body: this.#expression(NOT_LEVEL) };
  }

  #ranged(
    kind: PropertyOf<"always" | "s_always" | "eventually" | "s_eventually">["kind"],
    token: Token,
  ): Property {
    const range = this.peek() === "[" ? this.range() : { min: 0, max: Infinity };
    if (range.max === Infinity && (kind === "s_always" || kind === "eventually")) {
      const other = kind === "s_always" ? "always" : "s_eventually";
      throw refusal(
        `${kind} needs a range with an end, such as [1:4]`,
        token,
        `Without one, write ${other}.`,
      );
    }
    return { kind, range, clock: this.#clock(), body: this.#expression(0) };
  }

  #case(token: Token): Property {
    const [clock, selector] = [this.#clock(), this.bracketed()];
    const items: { readonly labels: readonly Tokens[]; readonly then: Property }[] = [];
    do {
      const labels = this.caseLabels();
      items.push({ labels, then: this.#branch() });
      this.accept(";");
    } while (!this.accept("endcase"));
    const defaults = items.filter(({ labels }) => labels.length === 0);
    if (defaults.length > 1) throw refusal("this case has more than one default", token);
    const all = items.flatMap(({ labels }) => labels);
    return items.filter(({ labels }) => labels.length > 0).reduceRight<Property | undefined>(
      (otherwise, { labels, then }) => {
        const condition = this.operands.caseCondition(selector, labels, all, clock);
        return { kind: "if", condition, clock, then, otherwise };
      },
      defaults[0]?.then,
    )!;
  }

  #primary(): Property {
    const token = this.tokens[this.at];
    if (this.accept("first_match")) return this.#group((body) => ({ kind: "first_match", body }));
    if (this.peek() === "(") {
      const inner = enclosed(this.tokens, this.at);
      if (isTemporal(inner) || hasMatchItems(inner)) return this.#group();
    }
    const [tokens, clock] = [this.plain(), this.#clock()];
    if (!token || tokens.length === 0) throw this.unexpected();
    return asProperty({ kind: "boolean", condition: this.operands.condition(tokens, clock), clock });
  }

  /** A property in brackets, or a sequence with its match items. A clock named inside them ends with them. */
  #group(wrap?: (body: Sequence) => Sequence): Property {
    const [event, before] = [this.#event, this.tokens[this.at - 1]];
    this.expect("(");
    let inner = this.#expression(0);
    if (wrap) inner = asProperty(wrap(asSequence(inner, before)));
    while (this.accept(",")) {
      const comma = this.tokens[this.at - 1];
      const body = asSequence(inner, comma);
      const assignment = this.operands.matchItem(this.plain(), this.#clock(), comma);
      if (assignment !== undefined) inner = asProperty({ kind: "assign", body, assignment });
    }
    this.expect(")");
    this.#event = event;
    return inner;
  }

  #repeated(operand: Property): Property {
    const token = this.tokens[this.at];
    if (!/^\[(?:\*|->|=|\+\])$/.test(this.peek())) return operand;
    const [body, range] = [asSequence(operand, token), this.range()];
    if (token.text === "[*" || token.text === "[+]") return asProperty({ kind: "repeat", body, range });
    if (body.kind !== "boolean") {
      throw refusal(`${token.text}…] repeats a Boolean expression, not a sequence`, token);
    }
    return asProperty({ ...body, kind: token.text === "[=" ? "nonconsecutive" : "goto", range });
  }

  #delayed(operator: Token, left?: Sequence): Property {
    const [clock, range] = [this.#clock(), this.delay()];
    const right = asSequence(this.#expression(OPERAND_LEVEL), operator);
    return asProperty({ kind: "delay", left, range, right, clock });
  }
}

/** Whether the text in a pair of brackets is a sequence with match items, perhaps in further brackets. */
function hasMatchItems(inner: Tokens): boolean {
  return find(inner, ",") >= 0 || (inner[0]?.text === "(" && hasMatchItems(enclosed(inner, 0)));
}

function nestedDisable(token: Token): Error {
  return refusal("disable iff must stand once, before the whole property", token);
}
