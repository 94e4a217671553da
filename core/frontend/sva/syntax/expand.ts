/** Replaces each use of a named property, sequence or `let` by its body. */
import { LIMITS } from "../../../files/limits.ts";
import { type Actual, bracketed, canShift, hasDataType, substitute, typedCopy } from "./actuals.ts";
import { dataType, initialisation, isLocal, type Local, localName, splitDeclarations } from "./locals.ts";
import type { Declaration, Design, Formal, Scope } from "../structure/scope.ts";
import {
  enclosed,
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

export class Expander {
  /** Whether a property or a sequence was among the names. */
  temporal = false;
  readonly locals: Local[] = [];
  /** The sequences under `.triggered`, by the name that stands for each in the expanded text. */
  readonly endPoints: Map<string, Tokens> = new Map();
  readonly #active: Declaration[] = [];
  #size = 0;

  /** `site` is the scope in which the expanded text will stand. */
  constructor(readonly design: Design, readonly site: Scope) {}

  /** Expands text that was written in `scope`. */
  expand(tokens: Tokens, scope: Scope, actuals: ReadonlyMap<string, Actual> = new Map()): Token[] {
    const parts: Tokens[] = [];
    for (let at = 0; at < tokens.length;) {
      const actual = standsAlone(tokens, at) ? actuals.get(tokens[at].text) : undefined;
      if (tokens[at].text.startsWith("$inferred_")) {
        parts.push(this.#inferred(tokens[at++]));
        continue;
      }
      const outerLocals = this.locals.length;
      const replaced = actual ? this.#argument(actual, tokens, at) : this.use(tokens, at, scope, actuals);
      const hasMethod = replaced?.[0][0].text === "(" && tokens[replaced[1]]?.text === ".";
      const [part, next] = hasMethod
        ? this.#method(replaced[0], tokens, replaced[1], outerLocals)
        : replaced ?? [this.#carried(tokens, at, scope), at + 1];
      parts.push(part);
      at = next;
      this.#size += part.length;
      if (this.#size > LIMITS.expansion) throw refusal("this expands to too much text", tokens[0]);
    }
    return parts.flat();
  }

  /** If a declared name is used at `at`: its body in brackets, and the index after its arguments. */
  use(
    tokens: Tokens,
    at: number,
    scope: Scope,
    actuals?: ReadonlyMap<string, Actual>,
  ): [Tokens, number] | undefined {
    if (!standsAlone(tokens, at)) return undefined;
    const qualified = tokens[at + 1]?.text === "::" && at + 2 < tokens.length;
    const name = tokens[qualified ? at + 2 : at];
    const owner = qualified
      ? this.design.ownerIn(tokens[at].text, name.text)
      : this.design.ownerOf(name.text, scope);
    const declaration = owner?.declarations.get(name.text);
    if (!declaration) return undefined;
    const { keyword, formals } = declaration;
    let next = at + (qualified ? 3 : 1);
    const given = tokens[next]?.text === "(" ? split(enclosed(tokens, next), ",") : [];
    if (tokens[next]?.text === "(") next = skip(tokens, next);
    if (this.#active.includes(declaration)) {
      throw unsupported(`the recursive ${keyword.text} "${name.text}"`, name);
    }
    const bound = new Map(formals.map((formal, index): [string, Actual] => {
      const written = actualFor(formal, index, given);
      if (!written && !formal.fallback) {
        throw refusal(`"${name.text}" needs a value for "${formal.name}"`, name);
      }
      const value = written
        ? this.expand(written, scope, actuals)
        : this.expand(formal.fallback!, declaration.scope);
      return [formal.name, { value, type: formal.type }];
    }));
    const stray = given.find((part, index) =>
      part[0]?.text === "." ? !bound.has(part[1]?.text) : index >= formals.length
    );
    if (stray) throw refusal(`"${name.text}" has no argument for "${textOf(stray)}"`, name);
    this.temporal ||= keyword.text !== "let";
    this.#active.push(declaration);
    const types = (actual: Actual) => ({ ...actual, type: this.expand(actual.type, declaration.scope) });
    const expanded = this.#body(declaration, new Map([...bound].map(([key, one]) => [key, types(one)])));
    this.#active.pop();
    return [bracketed(expanded, name), next];
  }

  /** A select from a typed argument needs a variable of that type: the actual itself, or a copy of it. */
  #argument(actual: Actual, tokens: Tokens, at: number): [Tokens, number] {
    const { value, type } = actual;
    const selects = /^[[.]$/.test(tokens[at + 1]?.text ?? "");
    if (!selects || !hasDataType(actual)) return substitute(actual, tokens, at);
    const ownerOf = ({ text }: Token) => this.design.ownerOf(text, this.site);
    const declared = value.length === 1 ? ownerOf(value[0])?.typeNames.get(value[0].text) : undefined;
    if (declared !== undefined && declared === textOf(type)) return [[{ ...value[0], glued: false }], at + 1];
    const isConstant = value.every((token, index) =>
      !standsAlone(value, index) || value[index + 1]?.text === "::" ||
      ownerOf(token)?.names.get(token.text) === "constant"
    );
    const inChecker = this.#active.some(({ keyword }) => keyword.text !== "let");
    const copied = inChecker && !isConstant && !value.some(isLocal) && !canShift(actual, tokens, at);
    return copied ? [typedCopy(actual, tokens[at]), at + 1] : substitute(actual, tokens, at);
  }

  /** `$inferred_clock` or `$inferred_disable`: the default of the site. */
  #inferred(name: Token): Tokens {
    const key = name.text === "$inferred_clock" ? "defaultClock" : "defaultDisable";
    const owner = this.site.chain().find((one) =>
      one[key] && !one[key].some(({ text }) => text === name.text)
    );
    if (owner) return this.expand(owner[key]!, owner);
    if (name.text === "$inferred_disable") return lexAt("1'b0", name);
    throw unsupported(`${name.text} without a default clocking`, name);
  }

  /** The body of a declaration, with local variables of its own. A `local` argument is one of them. */
  #body({ keyword, body, scope }: Declaration, actuals: Map<string, Actual>): Token[] {
    const [before, after]: Token[][] = [[], []];
    const declare = (written: string, type: Tokens, value: Tokens | undefined, at: Token) => {
      const name = { ...at, text: localName(this.locals.length, written), glued: false };
      this.locals.push({ name: name.text, type });
      if (value) before.push(...initialisation(name, value));
      actuals.set(written, { value: [name], type: [] });
      return name;
    };
    for (
      const [formal, { type, value }] of [...actuals].filter(([, { type }]) => type[0]?.text === "local")
    ) {
      const direction = type[1]?.text;
      const name = declare(
        formal,
        dataType(type, keyword),
        direction === "output" ? undefined : value,
        type[0],
      );
      if (direction === "output" || direction === "inout") {
        after.push(...lexAt(",", name), ...value, ...lexAt(" =", name), name);
      }
    }
    const { declarations, rest } = splitDeclarations(body);
    for (const { name, type, value } of declarations) {
      declare(
        name.text,
        this.expand(type, scope, actuals),
        value && this.expand(value, scope, actuals),
        name,
      );
    }
    return [...before, ...this.expand(rest, scope, actuals), ...after];
  }

  /** The name for `sequence.triggered`, whose dot is at `dot`, and the index after it. */
  #method(sequence: Tokens, tokens: Tokens, dot: number, outerLocals: number): [Tokens, number] {
    const method = tokens[dot + 1]?.text;
    // `.ended` is the same method under its name of 2005.
    if (method !== "triggered" && method !== "ended") {
      throw unsupported(`the sequence method .${method}`, tokens[dot]);
    }
    const outer = this.locals.slice(0, outerLocals).map(({ name }) => name);
    if (sequence.some((token) => isLocal(token) && outer.includes(token.text))) {
      throw unsupported("a local variable as an argument of a sequence under .triggered", tokens[dot]);
    }
    const name = `sva__triggered${this.endPoints.size}`;
    this.endPoints.set(name, sequence);
    return [lexAt(name, tokens[dot]), tokens[dot + 2]?.text === "(" ? skip(tokens, dot + 2) : dot + 2];
  }

  /** A token that moves from `scope` to the site must still mean the same thing there. */
  #carried(tokens: Tokens, at: number, scope: Scope): Tokens {
    const token = tokens[at];
    if (!standsAlone(tokens, at) || tokens[at + 1]?.text === "::") return [token];
    const owner = this.design.ownerOf(token.text, scope);
    if (owner?.clockings.has(token.text) && tokens[at + 1]?.text === ".") {
      throw unsupported(`an item of the clocking block "${token.text}"`, token, "Name the signal itself.");
    }
    if (owner?.kind === "package" && owner !== this.site) return lexAt(`${owner.name}::${token.text}`, token);
    if (!owner || owner === this.design.ownerOf(token.text, this.site)) return [token];
    throw unsupported(
      `using this where an inner "${token.text}" hides the one meant here`,
      token,
      "Rename one of them.",
    );
  }
}

export function actualFor(formal: Formal, index: number, given: readonly Tokens[]): Tokens | undefined {
  const named = given.find((part) => part[0]?.text === "." && part[1]?.text === formal.name);
  const value = named ? enclosed(named, 2) : given[index]?.[0]?.text === "." ? undefined : given[index];
  return value?.length ? value : undefined;
}
