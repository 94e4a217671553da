/** Finds the assertions, assumptions and covers that a design's text has under its top module and parameters. */
import { InputError } from "../../files/error.ts";
import { evaluate } from "../../verilog/constant.ts";
import { isName, type Token, type Tokens } from "../../verilog/tokens.ts";
import { outlineOf } from "../sva/structure/outline.ts";
import { type Assertion, type Outline, Scope } from "../sva/structure/scope.ts";
import { Statements } from "../sva/structure/statements.ts";
import { type ScriptValue, type Visit, visitScopes } from "./instances.ts";

/** A property statement, and the places in the hierarchy where the parameters leave it in. */
export interface Statement {
  readonly assertion: Assertion;
  /** Tells it from the others, however the text is preprocessed. */
  readonly key: string;
  readonly lastLine: number;
  readonly visits: readonly Visit[];
}

export function statementsIn(texts: readonly Tokens[], top: string, scriptValue: ScriptValue): Statement[] {
  const outlines = texts.flatMap(outlinesOf);
  const scopes = visitScopes(outlines, top, scriptValue);
  const counts = new Map<string, number>();
  return outlines.flatMap((outline) =>
    [...outline.assertions, ...inSubroutines(outline)].map((assertion) => {
      const { keyword: { text, file, line }, scope, procedure, action } = assertion;
      // One use of a macro can write several statements, all of them on its line.
      const place = `${text} ${scope.unit().name} ${file.replace(/^.*\//, "")}:${line}`;
      const key = `${place} ${counts.set(place, (counts.get(place) ?? 0) + 1).get(place)}`;
      const visits = (scopes.get(scope) ?? []).filter(({ values }) =>
        procedure?.conditions.every((condition) => evaluate(condition, values) !== 0) ?? true
      );
      return { assertion, key, lastLine: outline.tokens[action - 1].line, visits };
    })
  );
}

/** Hidden text need not be well formed. If a file cannot be outlined whole, its modules are tried one by one. */
function outlinesOf(tokens: Tokens): Outline[] {
  const outlined = (tokens: Tokens) => unlessMalformed(() => outlineOf(tokens));
  const whole = outlined(tokens);
  if (whole) return [whole];
  return indicesOf(tokens, /^module$/).flatMap((from) => {
    const end = tokens.findIndex(({ text }, at) => at > from && text === "endmodule");
    const module = tokens.slice(from, end + 1);
    return end < 0 ? [] : outlined(module) ?? flatOutline(module);
  });
}

/** A module as if all its properties stood at its top level. */
function flatOutline(tokens: Tokens): Outline {
  const file = new Scope("file", 0);
  const module = new Scope("module", 0, file);
  module.name = tokens[1].text;
  const assertions = assertionsBetween(tokens, 0, tokens.length, module);
  return {
    tokens,
    file,
    assertions,
    inSubroutines: [],
    items: [],
    binds: [],
    consumed: [],
    imports: [],
    defparams: [],
  };
}

/** The outline steps over tasks and functions. Their properties count if something names them. */
function inSubroutines({ tokens, file, assertions }: Outline): Assertion[] {
  return indicesOf(tokens, /^end(?:task|function)$/).flatMap((to) => {
    const from = tokens.findLastIndex(({ text }, at) => at < to && /^(?:task|function)$/.test(text));
    const scope = file.tree().findLast((scope) => scope.from <= from && to < scope.to) ?? file;
    const found = assertionsBetween(tokens, from, to, scope)
      .filter(({ keyword }) => !assertions.some((known) => known.keyword === keyword));
    if (found.length === 0) return [];
    const name = tokens.slice(from).find((token, at, rest) =>
      isName(token) && /^[(;]$/.test(rest[at + 1].text)
    );
    const calls = (token: Token, at: number) => token.text === name?.text && (at < from || at > to + 2);
    return tokens.some(calls) ? found : [];
  });
}

function assertionsBetween(tokens: Tokens, from: number, to: number, scope: Scope): Assertion[] {
  const statements = new Statements(tokens);
  for (let at = Math.max(from, 0); at < to; at++) {
    if (statements.isAssertion(at)) {
      at = (unlessMalformed(() => statements.assertion(at, scope)) ?? at + 1) - 1;
    }
  }
  return statements.assertions;
}

function indicesOf(tokens: Tokens, word: RegExp): number[] {
  return [...tokens.keys()].filter((at) => word.test(tokens[at].text));
}

/** Gives nothing where the text cannot be followed. */
export function unlessMalformed<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError || error instanceof RangeError) return undefined;
    throw error;
  }
}
