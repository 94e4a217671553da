/**
 * Replaces each instance of a `checker` by a generate block with the checker's body, in which the arguments stand for
 * the ports (IEEE 1800, 17.3). A module would not do, since a port may be untyped, an event, a sequence or a property.
 */
import { InputError } from "../../../files/error.ts";
import { hasDataType, substitute } from "../syntax/actuals.ts";
import { actualFor } from "../syntax/expand.ts";
import { formalsOf } from "./declarators.ts";
import { outlineOf } from "./outline.ts";
import type { Formal, Span } from "./scope.ts";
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

const MOST_NESTED = 32;

interface Checker extends Span {
  readonly name: string;
  readonly formals: readonly Formal[];
  readonly body: Tokens;
  readonly inPackage?: string;
}

/** The sources' new tokens. One without checkers keeps its array. */
export function withoutCheckers(sources: readonly Tokens[]): readonly Tokens[] {
  const declared = sources.map((tokens) =>
    checkersIn(tokens).filter(({ name, formals }) =>
      // One without ports or instances is checked where it stands.
      formals.length > 0 ||
      sources.some((other) => other.some((_, at) => other[at].text === name && isInstance(other, at)))
    )
  );
  const checkers = new Map(declared.flat().map((checker) => [checker.name, checker]));
  if (checkers.size === 0) return sources;
  const bound = new Map<string, Token[]>();
  const stripped = sources.map((tokens, at) =>
    withoutBinds(withoutSpans(tokens, declared[at]), checkers, bound)
  );
  const results = stripped.map((tokens) => withInstances(withBound(tokens, bound), checkers, 0));
  for (const [target, [first]] of bound) {
    throw refusal(`the target "${target}" of this bind is no module`, first);
  }
  return results.map((tokens, at) =>
    tokens.length === sources[at].length && tokens.every((token, index) => token === sources[at][index])
      ? sources[at]
      : tokens
  );
}

function checkersIn(tokens: Tokens): Checker[] {
  const checkers: Checker[] = [];
  const open: number[] = [];
  let inPackage: string | undefined;
  tokens.forEach(({ text }, end) => {
    if (text === "package" || text === "endpackage") {
      inPackage = text === "package" ? tokens[end + 1]?.text : undefined;
    }
    if (text === "checker" && isName(tokens[end + 1]) && /^[(;]$/.test(tokens[end + 2]?.text)) open.push(end);
    const from = text === "endchecker" ? open.pop() : undefined;
    if (from === undefined) return;
    const listed = tokens[from + 2].text === "(";
    const inner = checkers.filter((one) =>
      one.from > from && !checkers.some((other) => other.from < one.from && one.to < other.to)
    );
    const start = (listed ? skip(tokens, from + 2) : from + 2) + 1;
    checkers.push({
      from,
      to: tokens[end + 1]?.text === ":" ? end + 3 : end + 1,
      name: tokens[from + 1].text,
      formals: formalsOf(listed ? enclosed(tokens, from + 2) : []),
      body: withoutSpans(tokens.slice(0, end), inner).slice(start),
      inPackage,
    });
  });
  return checkers;
}

function withoutSpans(tokens: Tokens, spans: readonly Span[]): Tokens {
  return tokens.filter((_, at) => !spans.some(({ from, to }) => from <= at && at < to));
}

/** Whether the name at `at` is followed by the name of an instance and its arguments. */
function isInstance(tokens: Tokens, at: number): boolean {
  return isName(tokens[at + 1]) && tokens[at + 2]?.text === "(" && tokens[at - 1]?.text !== ".";
}

/** Takes out the binds of checkers, and enters their instances in `bound` by the name of their target. */
function withoutBinds(
  tokens: Tokens,
  checkers: ReadonlyMap<string, Checker>,
  bound: Map<string, Token[]>,
): Tokens {
  const spans = tokens.flatMap((keyword, from) => {
    const to = keyword.text === "bind" ? find(tokens, ";", from) + 1 : 0;
    const name = tokens.slice(from, to).findIndex(({ text }, at) =>
      checkers.has(text) && isInstance(tokens, from + at)
    );
    if (name < 0) return [];
    if (name !== (tokens[from + name - 1].text === "::" ? 4 : 2)) {
      throw unsupported("a bind of a checker to single instances", keyword, "Bind it to their module.");
    }
    bound.set(tokens[from + 1].text, [
      ...bound.get(tokens[from + 1].text) ?? [],
      ...tokens.slice(from + 2, to),
    ]);
    return { from, to };
  });
  return withoutSpans(tokens, spans);
}

/** Adds the bound instances at the end of their targets, and removes those targets from `bound`. */
function withBound(tokens: Tokens, bound: Map<string, Token[]>): Tokens {
  let unit = "";
  return tokens.flatMap((token, at) => {
    if (/^(?:module|interface)$/.test(token.text) && !/^[(,]$/.test(tokens[at - 1]?.text ?? "")) {
      unit = tokens[at + 1]?.text;
    }
    const added = /^end(?:module|interface)$/.test(token.text) ? bound.get(unit) ?? [] : [];
    if (added.length > 0) bound.delete(unit);
    return [...added, token];
  });
}

function withInstances(
  tokens: Tokens,
  checkers: ReadonlyMap<string, Checker>,
  depth: number,
  site?: Tokens,
): Tokens {
  const output: Token[] = [];
  for (let at = 0, unit = 0; at < tokens.length; at++) {
    if (/^(?:module|interface)$/.test(tokens[at].text)) unit = at;
    const checker = checkers.get(tokens[at].text);
    const qualified = output.at(-1)?.text === "::";
    if (checker && qualified && output.at(-3)?.text === "import" && tokens[at + 1]?.text === ";") {
      output.length -= 3;
      at++;
    } else if (checker && isInstance(tokens, at)) {
      if (depth > MOST_NESTED) throw refusal(`the checker "${checker.name}" instantiates itself`, tokens[at]);
      if (qualified) output.length -= 2;
      const end = tokens.findIndex(({ text }, index) => index > at && /^end(?:module|interface)$/.test(text));
      const around = site ?? tokens.slice(unit, end);
      const to = find(tokens, ";", at);
      if (to < 0) throw refusal('a ";" is missing after this', tokens[at]);
      for (const instance of split(tokens.slice(at + 1, to), ",")) {
        const block = withInstances(blockFor(checker, instance, around), checkers, depth + 1, around);
        for (const token of block) output.push(token);
      }
      at = to;
    } else output.push(tokens[at]);
  }
  return output;
}

/** `around` is the text of the module in which the instance stands. */
function blockFor(checker: Checker, instance: Tokens, around: Tokens): Tokens {
  const [name] = instance;
  const words = (text: string) => lexAt(text, name);
  const actuals = actualsOf(checker, instance, around);
  const written = new Set([...actuals.values()].flat().map(({ text }) => text));
  let body = withNamesApart(checker.body, written, name.text);
  const ports: string[] = [];
  const values = new Map<string, { value: Tokens; type: Tokens }>();
  for (const { name: port, type: declared } of checker.formals) {
    const type = declared.filter(({ text }) => text !== "input" && text !== "output");
    const [value, wire] = [actuals.get(port)!, `${name.text}__${port}`];
    const isOutput = declared[0]?.text === "output";
    const inPlace = !isOutput && canSubstitute(body, port, { value, type });
    values.set(port, inPlace ? { value, type } : { value: words(wire), type: [] });
    const connection = isOutput ? `${textOf(value)} = ${wire}` : `${wire} = ${textOf(value)}`;
    if (!inPlace) ports.push(`${textOf(type) || "logic"} ${wire}; assign ${connection};`);
  }
  body = substituted(body, values);
  // The default of the module around the instance does not reach into a checker that is declared elsewhere.
  const shielded = defaultOf(around, "disable") && !defaultOf(body, "disable") &&
    !declaredInside(checker, around);
  const head = [
    `if (1) begin : ${name.text} `,
    checker.inPackage ? `import ${checker.inPackage}::*;` : "",
    shielded ? "default disable iff (1'b0);" : "",
    ...ports,
  ];
  return [...words(head.join(" ")), ...body, ...words("end")];
}

function declaredInside({ body: [first] }: Checker, around: Tokens): boolean {
  return first?.file === around[0].file && around[0].line <= first.line && first.line <= around.at(-1)!.line;
}

function actualsOf({ name, formals }: Checker, instance: Tokens, around: Tokens): Map<string, Tokens> {
  const given = split(enclosed(instance, 1), ",");
  const byName = (port: string) =>
    given.some((part) => part.length === 2 && part[0].text === "." && part[1].text === port);
  const stray = given.find((part, at) =>
    part[0]?.text === "."
      ? part[1]?.text !== "*" && !formals.some((one) => one.name === part[1]?.text)
      : at >= formals.length
  );
  if (stray) throw refusal(`the checker "${name}" has no port for "${textOf(stray)}"`, instance[0]);
  return new Map(formals.map((formal, at) => {
    const wildcard = byName("*") && (!formal.fallback || around.some(({ text }) => text === formal.name));
    const own = lexAt(formal.name, instance[0]);
    const value = byName(formal.name)
      ? own
      : actualFor(formal, at, given) ?? (wildcard ? own : inferred(formal.fallback, around));
    if (!value) throw refusal(`the checker "${name}" needs a value for "${formal.name}"`, instance[0]);
    return [formal.name, value];
  }));
}

function inferred(fallback: Tokens | undefined, around: Tokens): Tokens | undefined {
  if (fallback?.[0]?.text === "$inferred_disable") {
    return defaultOf(around, "disable") ?? lexAt("1'b0", fallback[0]);
  }
  return fallback?.[0]?.text === "$inferred_clock" ? defaultOf(around, "clocking") : fallback;
}

/** The condition of the first `default disable iff` in a text, or the event of its `default clocking`. */
function defaultOf(tokens: Tokens, kind: "disable" | "clocking"): Tokens | undefined {
  const at = tokens.findIndex(({ text }, index) => text === kind && tokens[index - 1]?.text === "default");
  const item = at < 0 ? [] : tokens.slice(at, find(tokens, ";", at));
  if (kind === "disable") return at < 0 ? undefined : item.slice(2);
  return find(item, "(") < 0 ? undefined : enclosed(item, find(item, "("));
}

/** Renames what the body declares, where an argument has the same name. */
function withNamesApart(body: Tokens, taken: ReadonlySet<string>, instance: string): Tokens {
  if (body.length === 0) return body;
  const { file } = outlineOf([...lexAt("module m;", body[0]), ...body, ...lexAt("endmodule", body[0])]);
  const declares = (name: string) =>
    file.tree().some(({ names, declarations }) => names.has(name) || declarations.has(name));
  return body.map((token, at) =>
    taken.has(token.text) && standsAlone(body, at) && declares(token.text)
      ? { ...token, text: `${instance}__${token.text}` }
      : token
  );
}

function canSubstitute(body: Tokens, port: string, actual: { value: Tokens; type: Tokens }): boolean {
  const hasMember = body.some(({ text }, at) => text === port && body[at + 1]?.text === ".");
  if (hasMember && hasDataType(actual)) return false;
  try {
    substituted(body, new Map([[port, actual]]));
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function substituted(body: Tokens, values: ReadonlyMap<string, { value: Tokens; type: Tokens }>): Token[] {
  const parts: Tokens[] = [];
  for (let at = 0; at < body.length;) {
    const actual = standsAlone(body, at) ? values.get(body[at].text) : undefined;
    const [part, next] = actual ? substitute(actual, body, at) : [[body[at]], at + 1];
    const here = actual ? lexAt(textOf(part), body[at]) : part;
    parts.push(actual && body[at - 1]?.text === "@" ? lexAt(`(${textOf(here)})`, body[at]) : here);
    at = next;
  }
  return parts.flat();
}
