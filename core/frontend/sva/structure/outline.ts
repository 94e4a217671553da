/** Reads the structure of a source. Expressions and most items are only stepped over: Yosys judges those. */
import {
  type Assertion,
  type Bind,
  type Instantiation,
  type Item,
  type Outline,
  type Parameter,
  Scope,
  type Span,
} from "./scope.ts";
import { declarators, formalsOf } from "./declarators.ts";
import { blockingTargets, Statements } from "./statements.ts";
import {
  enclosed,
  find,
  isName,
  refusal,
  skip,
  split,
  textOf,
  type Token,
  type Tokens,
} from "../../../verilog/tokens.ts";

const SKIPPED = /^(?:function|task|specify|class|covergroup|primitive|config)$/;
const SAMPLED = /^(?:\$(?:past|stable|changed|rose|fell)|triggered)$/;
const NOT_A_MODULE = new RegExp(
  "^(?:assign|alias|typedef|modport|export|bit|logic|reg|wire|var|int|integer|input|output|inout|genvar|" +
    "n?and|n?or|xn?or|not|buf|(?:buf|not)if[01]|rand|const|struct|union|enum)$",
);

export function outlineOf(tokens: Tokens): Outline {
  return new OutlineReader(tokens).read();
}

/** Whether a bind directive begins at `at`. In Verilog-2005 `bind` is a name like any other. */
export function isBind(tokens: Tokens, at: number): boolean {
  if (tokens[at].text !== "bind" || !/^[a-zA-Z_\\$]/.test(tokens[at + 1]?.text ?? "")) return false;
  return tokens[at + 1].text !== "or" &&
    (isName(tokens[at + 2]) || /^[.:[]$/.test(tokens[at + 2]?.text ?? ""));
}

/** Reads `module #(…) a (…), b (…)`, if that is what the tokens are. */
export function instantiationOf(item: Tokens, scope: Scope, span: Span): Instantiation | undefined {
  if (!isName(item[0]) || NOT_A_MODULE.test(item[0].text) || item.length < 4) return undefined;
  const first = item[1].text === "#" ? skip(item, 2) : 1;
  const parts = split(item.slice(first), ",");
  const shaped = (part: Tokens) => isName(part[0]) && find(part, "(") > 0 && find(part, "=") < 0;
  if (parts.length === 0 || !parts.every(shaped)) return undefined;
  const instances = parts.map((tokens) => ({ name: tokens[0].text, array: tokens[1].text === "[", tokens }));
  return { ...span, module: item[0].text, overrides: item.slice(1, first), instances, scope };
}

class OutlineReader {
  readonly #statements: Statements;
  readonly #inSubroutines: Assertion[] = [];
  readonly #sampling: Item[] = [];
  readonly #binds: Bind[] = [];
  readonly #consumed: (Span & { scope: Scope })[] = [];
  readonly #imports: (Span & { scope: Scope })[] = [];
  readonly #defparams: (Parameter & { scope: Scope })[] = [];

  constructor(readonly tokens: Tokens) {
    this.#statements = new Statements(tokens);
  }

  read(): Outline {
    const { tokens } = this;
    const file = new Scope("file", 0);
    for (let at = 0; at < tokens.length;) at = this.#item(at, file);
    file.end = file.to = tokens.length;
    const { assertions, procedures } = this.#statements;
    const deferred = assertions.filter(({ procedure, concurrent }) => !procedure && !concurrent);
    return {
      tokens,
      file,
      assertions,
      inSubroutines: this.#inSubroutines,
      items: [
        ...procedures,
        ...this.#sampling,
        ...deferred.map(({ from, to, scope }) => ({ from, to, scope })),
      ],
      binds: this.#binds,
      consumed: this.#consumed,
      imports: this.#imports,
      defparams: this.#defparams,
    };
  }

  #text(at: number): string {
    return this.tokens[at]?.text ?? "";
  }

  /** Reads the item at `from`, and gives the index after it. */
  #item(from: number, scope: Scope): number {
    const statements = this.#statements;
    const at = statements.afterAttributes(from);
    const word = this.#text(at);
    if (word[0] === "`" || word === ";" || word === "generate" || word === "endgenerate") return at + 1;
    if (statements.isAssertion(at) && scope.kind !== "file") return statements.assertion(at, scope);
    if (/^(?:always(?:_ff|_comb|_latch)?|initial|final)$/.test(word)) return statements.procedure(at, scope);
    if (word === "function") {
      const head = this.tokens.slice(at, statements.afterSemicolon(at) - 1);
      scope.names.set(head[(find(head, "(") < 0 ? head.length : find(head, "(")) - 1].text, "function");
    }
    if (SKIPPED.test(word)) {
      const end = this.#closing(at, word === "covergroup" ? "group" : word);
      if (/^(?:function|task)$/.test(word)) {
        this.#inSubroutines.push(...statements.inSubroutine(at, end, scope));
      }
      return statements.afterEnd(end);
    }
    const consumed = this.#assertionItem(at, scope);
    if (consumed === undefined) return this.#container(at, scope) ?? this.#plainItem(from, at, scope);
    this.#consumed.push({ from, to: consumed, scope });
    return consumed;
  }

  #closing(from: number, keyword: string): number {
    for (let at = from; at < this.tokens.length; at++) {
      if (this.tokens[at].text === `end${keyword}`) return at;
    }
    throw refusal(`this ${this.#text(from)} has no end${keyword}`, this.tokens[from]);
  }

  #items(from: number, scope: Scope, closer: string): number {
    let at = from;
    while (this.#text(at) !== closer) {
      if (at >= this.tokens.length) throw refusal(`this block has no ${closer}`, this.tokens[scope.from]);
      at = this.#item(at, scope);
    }
    scope.end = at;
    return scope.to = this.#statements.afterEnd(at);
  }

  #container(at: number, scope: Scope): number | undefined {
    const { tokens } = this;
    const word = this.#text(at);
    switch (word) {
      case "module":
      case "macromodule":
      case "program":
      case "interface":
      case "package":
        return this.#unit(at, scope);
      case "checker": {
        // Only one without ports or instances is left by now. In Verilog-2005 this may be an instance of a module.
        if (this.#text(at + 2) !== ";") return undefined;
        const block = new Scope("block", at, scope);
        return this.#items(at + 3, block, "endchecker");
      }
      case "if": {
        const next = this.#block(skip(tokens, at + 1), scope);
        return this.#text(next) === "else" ? this.#block(next + 1, scope) : next;
      }
      case "for":
        return this.#block(skip(tokens, at + 1), scope, split(enclosed(tokens, at + 1), ";"));
      case "case":
      case "casez":
      case "casex": {
        let next = skip(tokens, at + 1);
        while (this.#text(next) !== "endcase") {
          next = this.#block(this.#statements.caseColon(next) + 1, scope);
        }
        return next + 1;
      }
    }
    return word === "begin" || this.#text(at + 2) === "begin" && this.#text(at + 1) === ":"
      ? this.#block(at, scope)
      : undefined;
  }

  #unit(from: number, parent: Scope): number {
    const { tokens } = this;
    const keyword = this.#text(from).replace("macro", "");
    const scope = new Scope(
      keyword === "interface" || keyword === "package" ? keyword : "module",
      from,
      parent,
    );
    let at = from + (/^(?:automatic|static)$/.test(this.#text(from + 1)) ? 2 : 1);
    scope.name = this.#text(at++);
    while (this.#text(at) === "import") at = this.#plainItem(at, at, scope);
    if (this.#text(at) === "#") {
      this.#parameters(enclosed(tokens, at + 1), scope);
      at = skip(tokens, at + 1);
    }
    if (this.#text(at) === "(") this.#signals(enclosed(tokens, at), scope);
    const to = this.#items(this.#statements.afterSemicolon(at), scope, `end${keyword}`);
    // A variable that is assigned with "=" beyond its declaration may have left its first value by the first tick.
    const targets = Map.groupBy(blockingTargets(tokens.slice(from, to)), (name) => name);
    for (const inner of scope.tree()) {
      for (const [name, meaning] of inner.names) {
        if (meaning === "initialised" && targets.get(name)?.length !== 1) inner.names.set(name, "reassigned");
      }
    }
    return to;
  }

  #block(from: number, parent: Scope, loop?: readonly Tokens[]): number {
    const scope = new Scope("block", from, parent);
    scope.loop = loop;
    for (const { name } of declarators(loop?.[0] ?? [])) scope.names.set(name, "constant");
    const labelled = this.#text(from + 1) === ":" && this.#text(from + 2) === "begin";
    if (!labelled && this.#text(from) !== "begin") {
      scope.bare = true;
      return scope.end = scope.to = this.#item(from, scope);
    }
    if (this.#text(from + 1) === ":") scope.name = this.#text(labelled ? from : from + 2);
    return this.#items(from + (scope.name === undefined ? 1 : 3), scope, "end");
  }

  /** Reads an item that only assertions use, if one begins at `at`. */
  #assertionItem(at: number, scope: Scope): number | undefined {
    const { tokens } = this;
    const word = this.#text(at);
    if (at < tokens.length && isBind(tokens, at)) {
      const to = this.#statements.afterSemicolon(at);
      this.#binds.push({ keyword: tokens[at], tokens: tokens.slice(at + 1, to - 1), scope });
      return to;
    }
    // These words are plain names in Verilog-2005, where only a module's name can begin an item.
    const instance = isName(tokens[at + 1]) && this.#text(at + 2) === "(" && this.#text(at + 3) === ".";
    if (/^(?:property|sequence|let)$/.test(word) && isName(tokens[at + 1]) && !instance) {
      return this.#declaration(at, scope);
    }
    if (word === "global" && this.#text(at + 1) === "clocking") {
      return this.#clocking(at + 1, scope, false);
    }
    if (word === "clocking" && this.#text(at + 2) === "@") return this.#clocking(at, scope, false);
    if (word !== "default") return undefined;
    if (this.#text(at + 1) === "clocking") return this.#clocking(at + 1, scope, true);
    if (this.#text(at + 1) !== "disable" || this.#text(at + 2) !== "iff") return undefined;
    if (scope.defaultDisable) throw refusal("this scope has a default disable iff already", tokens[at]);
    const to = this.#statements.afterSemicolon(at);
    scope.defaultDisable = tokens.slice(at + 3, to - 1);
    return to;
  }

  #declaration(from: number, scope: Scope): number {
    const { tokens } = this;
    const keyword = tokens[from];
    const listed = this.#text(from + 2) === "(";
    const start = (listed ? skip(tokens, from + 2) : from + 2) + 1;
    if (this.#text(start - 1) !== (keyword.text === "let" ? "=" : ";")) {
      throw refusal(
        `the head of this ${keyword.text} must end in "${keyword.text === "let" ? "=" : ";"}"`,
        keyword,
      );
    }
    const end = keyword.text === "let"
      ? this.#statements.afterSemicolon(start) - 1
      : this.#closing(from, keyword.text);
    const body = tokens.slice(start, this.#text(end - 1) === ";" && end > start ? end - 1 : end);
    const formals = formalsOf(listed ? enclosed(tokens, from + 2) : []);
    scope.declarations.set(tokens[from + 1].text, { keyword, formals, body, scope });
    return keyword.text === "let" ? end + 1 : this.#statements.afterEnd(end);
  }

  #clocking(from: number, scope: Scope, byDefault: boolean): number {
    const { tokens } = this;
    const name = isName(tokens[from + 1]) ? tokens[from + 1] : undefined;
    const sign = from + (name ? 2 : 1);
    if (byDefault && scope.defaultClock) {
      throw refusal("this scope has a default clocking already", tokens[from]);
    }
    if (name && this.#text(sign) === ";") {
      scope.defaultClock = [name];
      return sign + 1;
    }
    const end = this.#statements.afterSemicolon(sign);
    if (this.#text(sign) !== "@") throw refusal('"@" must follow clocking', tokens[from]);
    const event = this.#text(sign + 1) === "(" ? enclosed(tokens, sign + 1) : tokens.slice(sign + 1, end - 1);
    if (name) scope.clockings.set(name.text, event);
    if (this.#text(from - 1) === "global") scope.clockings.set("$global_clock", event);
    if (byDefault) scope.defaultClock = event;
    // Its items are for test benches. An assertion that uses one is refused.
    return this.#statements.afterEnd(this.#closing(from, "clocking"));
  }

  #plainItem(from: number, at: number, scope: Scope): number {
    const to = this.#statements.afterSemicolon(at);
    const item = this.tokens.slice(at, to - 1);
    const word = this.#text(at);
    if (item.some(({ text }) => SAMPLED.test(text))) this.#sampling.push({ from, to, scope });
    if (find(item, "enum") >= 0 && find(item, "{") >= 0) {
      this.#parameters(enclosed(item, find(item, "{")), scope, true);
    }
    if (word === "parameter" || word === "localparam") this.#parameters(item, scope);
    else if (word === "export" && item[2]?.text === "::") {
      this.#imports.push({ from, to, scope });
      for (const [owner, , name] of split(item.slice(1), ",")) {
        scope.exported.add(`${owner?.text}::${name?.text}`);
      }
    } else if (word === "import") {
      scope.imports.push(...split(item.slice(1), ",").flatMap((part) => part[0]?.text ?? []));
      for (const [owner, , name] of split(item.slice(1), ",")) {
        scope.imported.add(`${owner?.text}::${name?.text}`);
      }
      this.#imports.push({ from, to, scope });
    } else if (word === "defparam") {
      for (const { name, value = [] } of declarators(item)) {
        this.#defparams.push({ name, value, local: false, scope });
      }
    } else if (word === "typedef") {
      for (const { name } of declarators(item)) scope.names.set(name, "type");
    } else if (word !== "assign") {
      const instantiation = instantiationOf(item, scope, { from, to });
      if (instantiation) scope.instantiations.push(instantiation);
      else this.#signals(item, scope);
    }
    return to;
  }

  #parameters(list: Tokens, scope: Scope, local = false): void {
    for (const { name, type, value = [] } of declarators(list)) {
      if (/^(?:parameter|localparam)$/.test(type[0]?.text ?? "")) local = type[0].text === "localparam";
      scope.parameters.push({ name, value, local });
      scope.names.set(name, "constant");
    }
  }

  #signals(list: Tokens, scope: Scope): void {
    const isNet = ({ text }: Token) => /^(?:wire|tri\w*|uwire|wand|wor|input|inout|rand)$/.test(text);
    let net = false;
    let declared: Tokens = [];
    for (const { name, type, value } of declarators(list)) {
      if (type.length > 0) {
        net = type.some(isNet);
        declared = type.filter(({ text }) => !/^(?:input|output|inout|var|wire)$/.test(text));
      }
      if (declared.length === 1 || declared[1]?.text === "::") scope.typeNames.set(name, textOf(declared));
      const given = !net && value !== undefined && !value.some(({ text }) => /^\$a(?:ny|ll)/.test(text));
      scope.names.set(name, given ? "initialised" : "blank");
    }
  }
}
