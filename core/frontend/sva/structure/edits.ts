/** Changes to the tokens of one source, which leave the indices of its outline as they are. */
import { Expander } from "../syntax/expand.ts";
import type { Design, Outline, Scope } from "./scope.ts";
import { lexAt, standsAlone, type Token, type Tokens } from "../../../verilog/tokens.ts";

export class Edits {
  /** Replacements by the index of their first token. */
  readonly replaced: Map<number, { readonly to: number; readonly tokens: Tokens }>;
  /** Insertions by the index that they stand before. */
  readonly #inserted: Map<number, readonly Tokens[]>;
  readonly #additions = new Map<Scope, Tokens[]>();
  readonly #lets: ReadonlySet<string>;

  /** With `earlier`, it starts as a copy of those edits. */
  constructor(readonly outline: Outline, readonly design: Design, earlier?: Edits) {
    this.replaced = new Map(earlier?.replaced);
    this.#inserted = new Map(earlier && earlier.#inserted);
    this.#lets = earlier ? earlier.#lets : design.letNames();
  }

  copy(): Edits {
    return new Edits(this.outline, this.design, this);
  }

  replace(from: number, to: number, text: string | Tokens): void {
    const tokens = typeof text === "string" ? lexAt(text, this.outline.tokens[from]) : text;
    this.replaced.set(from, { to, tokens });
  }

  insert(at: number, tokens: Tokens): void {
    this.#inserted.set(at, [...this.#inserted.get(at) ?? [], tokens]);
  }

  /**
   * Adds items at the end of a scope, where they see every declaration and renumber no unnamed generate block.
   * Without any, it only makes sure that the scope may hold any number of items.
   */
  add(scope: Scope, ...items: Tokens[]): void {
    this.#additions.set(scope, [...this.#additions.get(scope) ?? [], ...items]);
  }

  /** Puts in the added items. An inner block without `begin` may end at the same token, and is closed first. */
  closeScopes(): void {
    const { tokens, file } = this.outline;
    for (const scope of file.tree().reverse()) {
      const items = this.#additions.get(scope);
      if (!items) continue;
      if (scope.bare) {
        this.#inserted.set(scope.from, [
          lexAt("begin", tokens[scope.from]),
          ...this.#inserted.get(scope.from) ?? [],
        ]);
      }
      this.insert(scope.end, [...items, ...(scope.bare ? [lexAt("end", tokens[scope.end - 1])] : [])].flat());
    }
  }

  /** The edited text of a span, with each use of a `let` replaced by its body. */
  render(from: number, to: number): Token[] {
    const { tokens, file } = this.outline;
    const parts: Tokens[] = [];
    let copied = from;
    const put = (at: number, replacement: Tokens, next: number) => {
      parts.push(tokens.slice(copied, at), replacement);
      return copied = next;
    };
    for (let at = from; at < to;) {
      for (const insertion of this.#inserted.get(at) ?? []) put(at, insertion, at);
      const edit = this.replaced.get(at);
      const named = this.#lets.has(tokens[tokens[at + 1]?.text === "::" ? at + 2 : at]?.text) &&
        standsAlone(tokens, at);
      const scope = named && !edit ? file.tree().findLast((one) => one.from <= at && at < one.to) : undefined;
      const use = scope && new Expander(this.design, scope).use(tokens, at, scope);
      at = edit ? put(at, edit.tokens, edit.to) : use ? put(at, ...use) : at + 1;
    }
    return [...parts, tokens.slice(copied, to)].flat();
  }
}

/** Where the attributes of the item at `from` begin. They go with it, or they would land on the next item. */
export function attributesStart(tokens: Tokens, from: number): number {
  if (tokens[from - 1]?.text !== ")" || tokens[from - 2]?.text !== "*" || tokens[from - 3]?.text === "(") {
    return from;
  }
  const open = tokens.findLastIndex((token, at) =>
    at < from - 2 && token.text === "(" && tokens[at + 1].text === "*"
  );
  return open < 0 ? from : attributesStart(tokens, open);
}
