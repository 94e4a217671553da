/** Walks procedural code to find its assertions and the conditions under which each is reached. */
import type { Assertion, Item, Procedure, Scope } from "./scope.ts";
import {
  enclosed,
  find,
  isName,
  lexAt,
  refusal,
  skip,
  split,
  standsAlone,
  textOf,
  type Token,
  type Tokens,
  unsupported,
} from "../../../verilog/tokens.ts";

const ASSERTING = new Set(["assert", "assume", "cover", "restrict"]);

/** A procedure whose conditions are only worked out for the few statements that are assertions. */
interface Context extends Omit<Procedure, "conditions" | "body"> {
  readonly conditions: () => readonly Tokens[];
}

/** The name on the left of each `=`, `+=` or `++`, once for every time that it stands there. */
export function blockingTargets(tokens: Tokens): string[] {
  return tokens.flatMap((token, at) => {
    if (!standsAlone(tokens, at)) return [];
    let next = at + 1;
    while (/^[[.]$/.test(tokens[next]?.text ?? "")) {
      next = tokens[next].text === "." ? next + 2 : skip(tokens, next);
    }
    const [first, second] = [tokens[next]?.text ?? "", tokens[next + 1]?.text];
    const compound = second === "=" && /^(?:[-+*/%&|^]|<<<?|>>>?)$/.test(first);
    return compound || /^(?:=|\+\+|--)$/.test(first) ? token.text : [];
  });
}

/** The variable that the header of a `for` loop sets. */
export function loopVariable([start = []]: readonly Tokens[]): Token | undefined {
  return start[find(start, "=") - 1];
}

/** The parts of the header of a `for` at `at`, or of one for each variable of a `foreach`. Other statements have none. */
function headersOf(tokens: Tokens, at: number): Tokens[][] {
  const word = tokens[at]?.text;
  if (word === "for") return [split(enclosed(tokens, at + 1), ";")];
  const list = word === "foreach" ? enclosed(tokens, at + 1) : [];
  const open = list.findLastIndex(({ text }) => text === "[");
  if (open < 0) return [[]];
  return split(enclosed(list, open), ",").flatMap(([variable], dimension) => {
    if (!variable) return [];
    const [name, range] = [variable.text, `(${textOf(list.slice(0, open))}, ${dimension + 1})`];
    return [
      split(lexAt(`${name} = $low${range}; ${name} <= $high${range}; ${name} = ${name} + 1`, variable), ";"),
    ];
  });
}

/** The edges of an event list, and the clock: the one edge whose signal the block does not read (IEEE 1800, 16.14.6). */
export function clockEdges(event: Tokens | undefined, body: Tokens): { edges: Tokens[]; clock?: Tokens } {
  const terms = split(event ?? [], ",").flatMap((part) => split(part, "or"));
  const edges = terms.filter((term) => /^(?:posedge|negedge|\$global_clock)$/.test(term[0]?.text ?? ""));
  if (edges.length <= 1) return { edges, clock: edges[0] };
  const read = new Set(
    body.filter((token, at) => isName(token) && !/edge$/.test(body[at - 1]?.text ?? "")).map(({ text }) =>
      text
    ),
  );
  const unread = edges.filter((edge) => !edge.slice(1).some(({ text }) => read.has(text)));
  return { edges, clock: unread.length === 1 ? unread[0] : undefined };
}

export class Statements {
  readonly assertions: Assertion[] = [];
  readonly procedures: Item[] = [];
  /** Where each statement of the present procedure ends that is neither an assertion nor control flow. */
  readonly #others = new Map<number, number>();

  constructor(readonly tokens: Tokens) {}

  /** Whether an assertion, with or without a label, begins at `at`. */
  isAssertion(at: number): boolean {
    const keyword = this.#text(at + 1) === ":" && isName(this.tokens[at]) ? at + 2 : at;
    if (this.#text(keyword) === "expect") return this.#text(keyword + 1) === "(" && !this.#hasTask("expect");
    return ASSERTING.has(this.#text(keyword)) &&
      /^(?:\(|#|property|sequence|final)$/.test(this.#text(keyword + 1));
  }

  /** Reads the assertion at `from`, and gives the index after its action block. */
  assertion(from: number, scope: Scope, context?: Context): number {
    const { tokens } = this;
    const label = tokens[from + 1].text === ":" ? tokens[from] : undefined;
    const at = label ? from + 2 : from;
    const open = at + (this.#text(at + 1) === "(" ? 1 : this.#text(at + 1) === "#" ? 3 : 2);
    if (this.#text(open) !== "(") throw refusal(`"(" must follow ${tokens[at].text}`, tokens[at]);
    const action = skip(tokens, open);
    const to = this.#actionBlock(action, scope, tokens[at]);
    const isExpect = tokens[at].text === "expect";
    this.assertions.push({
      from,
      to,
      action,
      label,
      scope,
      keyword: isExpect ? { ...tokens[at], text: "assert" } : tokens[at],
      unsupported: isExpect ? '"expect"' : undefined,
      concurrent: isExpect || /^(?:property|sequence)$/.test(tokens[at + 1].text),
      body: enclosed(tokens, open),
      procedure: context && { ...context, conditions: context.conditions(), body: [] },
    });
    return to;
  }

  /** Reads the `always` or `initial` block at `from`, and gives the index after it. */
  procedure(from: number, scope: Scope): number {
    const { tokens, assertions } = this;
    const timed = this.#text(from + 1) === "@";
    const start = timed ? skip(tokens, from + 2) : from + 1;
    const event = timed && tokens[from + 2].text === "(" ? enclosed(tokens, from + 2) : undefined;
    const known = assertions.length;
    this.#others.clear();
    const to = this.#statement(start, scope, {
      keyword: tokens[from],
      event,
      blocks: [],
      conditions: () => [],
    });
    const body = assertions.length > known ? tokens.slice(start, to) : [];
    for (let at = known; at < assertions.length; at++) {
      assertions[at] = { ...assertions[at], procedure: { ...assertions[at].procedure!, body } };
    }
    const others = [...this.#others].map(([from, to]) => ({ from, to }));
    this.procedures.push({ from, to, scope, procedure: { keyword: tokens[from], event, start, others } });
    return to;
  }

  /** The immediate assertions of the function or task between these indices, without their labels. */
  inSubroutine(from: number, to: number, scope: Scope): Assertion[] {
    const known = this.assertions.length;
    const context = { keyword: this.tokens[from], blocks: [], conditions: () => [] };
    for (let at = from; at < to;) {
      const begins = ASSERTING.has(this.#text(at)) && this.isAssertion(at) && this.#text(at - 1) !== ".";
      at = begins ? this.assertion(at, scope, context) : at + 1;
    }
    const found = this.assertions.splice(known);
    const nested = found.find((one) => one.unsupported);
    if (nested) throw unsupported(nested.unsupported!, nested.keyword);
    return found.filter(({ concurrent }) => !concurrent);
  }

  /** The index after any `(* … *)` at `at`. */
  afterAttributes(at: number): number {
    while (this.#text(at) === "(" && this.#text(at + 1) === "*") at = skip(this.tokens, at);
    return at;
  }

  /** The index after a closing keyword at `at` and its label. */
  afterEnd(at: number): number {
    return this.#text(at + 1) === ":" ? at + 3 : at + 1;
  }

  /** The index after the next semicolon. */
  afterSemicolon(from: number): number {
    const at = find(this.tokens, ";", from);
    if (at < 0) {
      throw refusal('a ";" is missing after this', this.tokens[Math.min(from, this.tokens.length - 1)]);
    }
    return at + 1;
  }

  /** The index of the colon that ends the labels of the case item at `from`, or of its `default`. */
  caseColon(from: number): number {
    if (this.#text(from) === "default") return this.#text(from + 1) === ":" ? from + 1 : from;
    for (let at = from, conditionals = 0;; at = skip(this.tokens, at)) {
      if (this.#text(at) === "?") conditionals++;
      else if (this.#text(at) === ":" && conditionals-- === 0) return at;
    }
  }

  #text(at: number): string {
    return this.tokens[at]?.text ?? "";
  }

  /** A task of Verilog may have a name that SystemVerilog reserves. */
  #hasTask(name: string): boolean {
    return this.tokens.some(({ text }, at) =>
      text === name && /^(?:task|automatic)$/.test(this.#text(at - 1))
    );
  }

  #actionBlock(from: number, scope: Scope, keyword: Token): number {
    if (this.#text(from) === ";") return from + 1;
    // Anything else here is more likely the next item after a forgotten semicolon, and must not be dropped.
    const [word, next] = [this.#text(from), this.tokens[from + 1]];
    const twoNames = isName(this.tokens[from]) && (isName(next) || next?.text === "#") &&
      !/^(?:begin|else)$/.test(word);
    if (
      this.isAssertion(from) || twoNames || /^(?:end\w*|always\w*|initial|assign|wire|reg|logic|)$/.test(word)
    ) {
      throw refusal(`a ";" is missing after this ${keyword.text}`, keyword);
    }
    const known = this.assertions.length;
    const context = { keyword, blocks: [], conditions: () => [] };
    let to = this.#text(from) === "else" ? from : this.#statement(from, scope, context);
    if (this.#text(to) === "else" && keyword.text !== "cover") to = this.#statement(to + 1, scope, context);
    for (let at = known; at < this.assertions.length; at++) {
      this.assertions[at] = { ...this.assertions[at], unsupported: "an assertion inside an action block" };
    }
    return to;
  }

  #statement(start: number, scope: Scope, context: Context): number {
    const { tokens } = this;
    const at = this.afterAttributes(start);
    if (this.isAssertion(at)) return this.assertion(at, scope, context);
    const hindered = {
      ...context,
      obstacle: tokens[at],
      loops: [...context.loops ?? [], ...headersOf(tokens, at)],
    };
    switch (this.#text(at)) {
      case "begin":
      case "fork":
        return this.#block(at, scope, context);
      case "unique":
      case "unique0":
      case "priority":
        return this.#statement(at + 1, scope, context);
      case "if": {
        const test = skip(tokens, at + 1);
        const under = (prefix: string): Context => ({
          ...context,
          conditions:
            () => [...context.conditions(), [...lexAt(prefix, tokens[at]), ...tokens.slice(at + 1, test)]],
        });
        const next = this.#statement(test, scope, under(""));
        return this.#text(next) === "else" ? this.#statement(next + 1, scope, under("!")) : next;
      }
      case "case":
      case "casez":
      case "casex":
        return this.#case(at, scope, context);
      case "for":
      case "foreach":
      case "while":
      case "repeat":
      case "wait":
      case "@":
      case "#":
        return this.#statement(skip(tokens, at + 1), scope, hindered);
      case "forever":
        return this.#statement(at + 1, scope, hindered);
      case "do":
        return this.afterSemicolon(this.#statement(at + 1, scope, hindered));
    }
    if (isName(tokens[at]) && this.#text(at + 1) === ":") {
      return this.#statement(at + 2, scope, { ...context, blocks: [...context.blocks, tokens[at].text] });
    }
    return this.#others.set(start, this.afterSemicolon(at)).get(start)!;
  }

  #block(from: number, scope: Scope, outer: Context): number {
    const named = this.#text(from + 1) === ":";
    const context = named ? { ...outer, blocks: [...outer.blocks, this.#text(from + 2)] } : outer;
    let at = from + (named ? 3 : 1);
    while (!/^(?:end|join|join_any|join_none)$/.test(this.#text(at))) {
      at = this.#statement(at, scope, context);
    }
    return this.afterEnd(at);
  }

  #case(from: number, scope: Scope, context: Context): number {
    const { tokens } = this;
    let at = skip(tokens, from + 1);
    const selector = tokens.slice(from + 1, at);
    if (this.#text(at) === "inside") at++;
    const items: { readonly labels: Tokens; readonly body: number }[] = [];
    const known = this.assertions.length;
    // `default` may stand before other items, so the statements are read again once all labels are known.
    while (this.#text(at) !== "endcase") {
      const colon = this.caseColon(at);
      items.push({ labels: this.#text(at) === "default" ? [] : tokens.slice(at, colon), body: colon + 1 });
      at = this.#statement(colon + 1, scope, context);
    }
    if (this.assertions.splice(known).length === 0) return at + 1;
    const words = (text: string) => lexAt(text, tokens[from]);
    const matches = (labels: Tokens, prefix: string) =>
      split(labels, ",").length === 0
        ? []
        : [[...words(`${prefix}(`), ...selector, ...words(" inside {"), ...labels, ...words("})")]];
    items.forEach(({ labels, body }, index) => {
      const before = labels.length === 0 ? items : items.slice(0, index);
      const conditions = () => [
        ...context.conditions(),
        ...before.flatMap((item) => matches(item.labels, "!")),
        ...matches(labels, ""),
      ];
      this.#statement(body, scope, { ...context, conditions });
    });
    return at + 1;
  }
}
