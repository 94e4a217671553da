/** Lists the nonblocking assignments of procedural code by the branch in which Yosys makes them. */
import { enclosed, find, isName, skip, type Tokens } from "../../verilog/tokens.ts";
import { RESERVED } from "../../verilog/words.ts";
import { Statements } from "../sva/structure/statements.ts";
import { Declarations } from "./declared.ts";
import { afterTarget, type Target, targetsOf } from "./targets.ts";

/** A nonblocking assignment, by the indices of its first token, its `<=`, and the token after its `;`. */
export interface Assignment {
  readonly from: number;
  readonly operator: number;
  readonly to: number;
  readonly targets: readonly Target[];
}

/**
 * What a statement does to the branch that holds it. A `direct` assignment stands in the branch itself, and a
 * `nested` one under a further condition. A task that is called may assign anything in either way.
 */
export type Effect =
  | { readonly kind: "direct" | "nested"; readonly assignment: Assignment }
  | { readonly kind: "call" };

/** Statements that run under one condition, with their effects in order. A loop's body is listed twice. */
export interface Branch {
  /** A `process` is the outermost level of an `always` or `initial` block. */
  readonly kind: "process" | "conditional" | "task" | "function";
  readonly from: number;
  readonly to: number;
  readonly effects: readonly Effect[];
}

const KNOWN_BRANCHES = new WeakMap<Tokens, readonly Branch[]>();

/** Throws an `InputError` where the text is no Verilog. */
export function branchesOf(tokens: Tokens): readonly Branch[] {
  if (!KNOWN_BRANCHES.has(tokens)) KNOWN_BRANCHES.set(tokens, new ProcedureReader(tokens).read());
  return KNOWN_BRANCHES.get(tokens)!;
}

/** The index after the statement at `from`, and its nonblocking assignments. */
export function statementAt(tokens: Tokens, from: number): { to: number; assignments: Assignment[] } {
  const effects: Effect[] = [];
  const to = new ProcedureReader(tokens, false).statement(from, effects);
  return { to, assignments: effects.flatMap((effect) => "assignment" in effect ? effect.assignment : []) };
}

export function leftSideOf({ from, operator }: Assignment, tokens: Tokens): string {
  return tokens.slice(from, operator).map(({ text }) => text).join(" ");
}

class ProcedureReader {
  readonly #statements: Statements;
  readonly #branches: Branch[] = [];
  readonly #counters: string[] = [];
  #moduleStart = 0;
  #declarations?: Declarations;
  #inSubroutine = false;

  constructor(readonly tokens: Tokens, private readonly judgesIndices = true) {
    this.#statements = new Statements(tokens);
  }

  read(): Branch[] {
    for (let at = 0; at < this.tokens.length;) {
      const word = this.#text(at);
      if (/^(?:always(?:_ff|_comb|_latch)?|initial)$/.test(word)) at = this.#branch("process", at + 1, []);
      else if ((word === "task" || word === "function") && this.#hasBody(at)) at = this.#subroutine(word, at);
      else {
        if (word === "endmodule") [this.#moduleStart, this.#declarations] = [at + 1, undefined];
        at++;
      }
    }
    return this.#branches;
  }

  #text(at: number): string {
    return this.tokens[at]?.text ?? "";
  }

  #hasBody(keyword: number): boolean {
    return !/^(?:".*|=|import|export|extern|context|pure)$/.test(this.#text(keyword - 1));
  }

  #subroutine(kind: "task" | "function", from: number): number {
    const effects: Effect[] = [];
    let at = this.#statements.afterSemicolon(from);
    this.#inSubroutine = true;
    while (this.#text(at) !== `end${kind}`) at = this.statement(at, effects);
    this.#inSubroutine = false;
    this.#branches.push({ kind, from, to: at, effects });
    return at;
  }

  /** Reads a statement that is a branch of its own, and adds its effects to `outer` as nested ones. */
  #branch(kind: Branch["kind"], from: number, outer: Effect[]): number {
    const effects: Effect[] = [];
    const to = this.statement(from, effects);
    this.#branches.push({ kind, from, to, effects });
    for (const effect of effects) {
      outer.push(effect.kind === "direct" ? { ...effect, kind: "nested" } : effect);
    }
    return to;
  }

  /** Adds the effects of the statement at `from`, and gives the index after it. */
  statement(from: number, effects: Effect[]): number {
    const { tokens } = this;
    const at = this.#statements.afterAttributes(from);
    switch (this.#text(at)) {
      case "begin":
      case "fork":
        return this.#block(at, effects);
      case "if":
        return this.#if(at, effects);
      case "case":
      case "casez":
      case "casex":
        return this.#case(at, effects);
      case "for":
      case "foreach":
      case "while":
      case "repeat":
        return this.#loop(at, effects);
      case "@":
      case "#": {
        const next = skip(tokens, at + 1);
        return this.statement(this.#text(next) === "." ? next + 2 : next, effects);
      }
      case "unique":
      case "unique0":
      case "priority":
      case "forever":
        return this.statement(at + 1, effects);
    }
    if (this.#text(at)[0] === "`") return this.statement(at + 1, effects);
    if (isName(tokens[at]) && this.#text(at + 1) === ":") return this.statement(at + 2, effects);
    return this.#simple(at, effects);
  }

  #block(from: number, effects: Effect[]): number {
    let at = this.#statements.afterEnd(from);
    while (!/^(?:end|join|join_any|join_none)$/.test(this.#text(at))) at = this.statement(at, effects);
    return this.#statements.afterEnd(at);
  }

  /** A chain of `else if` is read in a loop, as generated ones are too long for the stack. */
  #if(from: number, effects: Effect[]): number {
    for (let at = from;; at++) {
      at = this.#branch("conditional", skip(this.tokens, at + 1), effects);
      if (this.#text(at) !== "else") return at;
      if (this.#text(at + 1) !== "if") return this.#branch("conditional", at + 1, effects);
    }
  }

  #case(from: number, effects: Effect[]): number {
    let at = skip(this.tokens, from + 1);
    while (this.#text(at) !== "endcase") {
      at = this.#branch("conditional", this.#statements.caseColon(at) + 1, effects);
    }
    return at + 1;
  }

  #loop(from: number, effects: Effect[]): number {
    const head = enclosed(this.tokens, from + 1);
    this.#counters.push(head[find(head, "=") - 1]?.text ?? "");
    const body: Effect[] = [];
    const to = this.statement(skip(this.tokens, from + 1), body);
    this.#counters.pop();
    const once = new Set(body);
    for (const effect of [...once, ...once]) effects.push(effect);
    return to;
  }

  #simple(from: number, effects: Effect[]): number {
    const to = this.#statements.afterSemicolon(from);
    const operator = afterTarget(this.tokens, from);
    if (operator === from) return to;
    if (this.#text(operator) === "<=") {
      const assignment = { from, operator, to, targets: targetsOf(this.tokens.slice(from, operator)) };
      for (const kind of this.#kindsOf(assignment)) effects.push({ kind, assignment });
    } else if (/^[(;]$/.test(this.#text(operator)) && !RESERVED.has(this.#text(from))) {
      effects.push({ kind: "call" });
    }
    return to;
  }

  /** Yosys makes a `case` of an assignment to a variable index, when it turns an array into registers. */
  #kindsOf({ targets }: Assignment): ("direct" | "nested")[] {
    if (!this.judgesIndices) return ["direct"];
    const indices = targets.flatMap(({ selects }) => selects).filter((index) =>
      index.some(({ text }) => /^[a-zA-Z_\\$]/.test(text))
    );
    const kinds = indices.map((index) => this.#declared().kindOf(index, this.#counters));
    if (kinds.every((kind) => kind === "constant")) return ["direct"];
    // A task's argument is a constant if the call passes one.
    const varies = kinds.includes("variable") && targets.length === 1 && !this.#inSubroutine;
    return varies ? ["nested"] : ["direct", "nested"];
  }

  #declared(): Declarations {
    if (this.#declarations) return this.#declarations;
    let end = this.#moduleStart;
    while (end < this.tokens.length && this.#text(end) !== "endmodule") end++;
    return this.#declarations = new Declarations(this.tokens.slice(this.#moduleStart, end));
  }
}
