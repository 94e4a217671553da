/** Replaces each use of a named property, sequence or `let` by its body. */
import { LIMITS } from "../../files/limits.ts";
import {
  dataType,
  initialisation,
  INTEGER_WIDTHS,
  isLocal,
  type Local,
  localName,
  splitDeclarations,
} from "./locals.ts";
import type { Declaration, Design, Formal, Scope } from "./scope.ts";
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
} from "../../verilog/tokens.ts";
import { RESERVED } from "../../verilog/words.ts";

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
      const replaced = actual ? substitute(actual, tokens, at) : this.use(tokens, at, scope, actuals);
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
      ? this.design.packages.get(tokens[at].text)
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

interface Actual {
  readonly value: Tokens;
  readonly type: Tokens;
}

export function actualFor(formal: Formal, index: number, given: readonly Tokens[]): Tokens | undefined {
  const named = given.find((part) => part[0]?.text === "." && part[1]?.text === formal.name);
  const value = named ? enclosed(named, 2) : given[index]?.[0]?.text === "." ? undefined : given[index];
  return value?.length ? value : undefined;
}

function bracketed(tokens: Tokens, at: Token): Token[] {
  return [...lexAt("(", at), ...tokens, ...lexAt(")", at)];
}

/** The text for the formal argument at `at`, and the index after what it replaces. */
export function substitute({ value, type }: Actual, tokens: Tokens, at: number): [Tokens, number] {
  const use = tokens[at];
  if (
    type.length === 0 || /^(?:untyped|event|sequence|property)$/.test(type[0].text) || textOf(value) === "$"
  ) {
    const first = { ...value[0], glued: false };
    const whole = isReference(value) || /^(?:posedge|negedge)$/.test(first.text);
    return [whole ? [first, ...value.slice(1)] : bracketed(value, use), at + 1];
  }
  const next = tokens[at + 1]?.text;
  if (isReference(type) && find(type, "[") < 0 && !RESERVED.has(type[0].text) && next !== "[") {
    // The type is a name. No member can be selected from a cast, and an argument that has it is a struct already.
    if (next !== ".") return [lexAt(`${textOf(type)}'(${textOf(value)})`, use), at + 1];
    if (isReference(value)) return [lexAt(textOf(value), use), at + 1];
  }
  const { width, low, signed } = shapeOf(type);
  const cast = `${signed ? "$signed" : "$unsigned"}((${width})'(${textOf(value)}))`;
  // A clock has to stay a plain signal, and its edges are those of its lowest bit in any case.
  if (/edge$/.test(tokens[at - 1]?.text ?? "") && isReference(value)) {
    return [lexAt(textOf(value), use), at + 1];
  }
  if (next !== "[") return [lexAt(cast, use), at + 1];
  // No bits can be selected from a cast, so they are shifted down instead.
  const select = enclosed(tokens, at + 1);
  if (select.some((token) => /^[-+]:$/.test(token.text) || isName(token))) {
    throw unsupported(
      `selecting from the typed argument "${use.text}" by anything but numbers`,
      use,
      "Leave its type out.",
    );
  }
  const [left, right = left] = split(select, ":").map(textOf);
  return [
    lexAt(`$unsigned(((${left}) - (${right}) + 1)'(${cast} >> ((${right}) - ${low})))`, use),
    skip(tokens, at + 1),
  ];
}

/** A single token, or a name with members and selects. */
export function isReference(tokens: Tokens): boolean {
  for (let at = 1; at < tokens.length; at = tokens[at].text === "[" ? skip(tokens, at) : at + 2) {
    if (!isName(tokens[0]) || !/^(?:\[|\.|::)$/.test(tokens[at].text)) return false;
  }
  return true;
}

function shapeOf(type: Tokens): { width: string; low: string; signed: boolean } {
  const open = find(type, "[");
  const words = (open < 0 ? type : type.slice(0, open)).map((token) => token.text);
  const bounds = open < 0 ? ["0", "0"] : split(enclosed(type, open), ":").map(textOf);
  const known = words.every((word) =>
    INTEGER_WIDTHS.has(word) || /^(?:bit|logic|reg|signed|unsigned)$/.test(word)
  );
  const descending = bounds.length === 2 && bounds[1] === "0" || Number(bounds[0]) >= Number(bounds[1]);
  if (!known || !descending || (open >= 0 && skip(type, open) < type.length)) {
    throw unsupported(`an argument of type "${textOf(type)}"`, type[0], "Leave the type out.");
  }
  const integer = INTEGER_WIDTHS.get(words[0]);
  return {
    width: `${integer ?? `(${bounds[0]}) - ${bounds[1]} + 1`}`,
    low: bounds[1],
    signed: words.includes("signed") || (integer !== undefined && !words.includes("unsigned")),
  };
}
