/** Writes immediate and deferred assertions in the few forms that Yosys's readers take. */
import type { CheckerSettings } from "../checker.ts";
import type { Edits } from "../structure/edits.ts";
import { loopLabels } from "../structure/labels.ts";
import type { Assertion, Item } from "../structure/scope.ts";
import { withoutUnknownLiterals } from "./unknown_literals.ts";
import { blockingTargets, clockEdges } from "../structure/statements.ts";
import {
  enclosed,
  find,
  isName,
  lexAt,
  skip,
  standsAlone,
  textOf,
  type Token,
  type Tokens,
} from "../../../verilog/tokens.ts";

/** `assertions` are those that need no checker. */
export function rewriteImmediates(
  assertions: readonly Assertion[],
  edits: Edits,
  settings: CheckerSettings,
): void {
  for (const assertion of assertions) rewriteStatement(assertion, edits, settings);
  for (const item of edits.outline.items) {
    const inside = item.procedure ? assertions.filter(({ from }) => item.from <= from && from < item.to) : [];
    const head = inside.length > 0 ? headOfOwnBlock(item, edits, settings) : undefined;
    if (head && canMove(item, inside, edits)) moveToOwnBlock(item, inside, head, edits);
  }
}

function rewriteStatement(assertion: Assertion, edits: Edits, { slang, bounds }: CheckerSettings): void {
  const { from, to, action, label, keyword, concurrent, procedure, body } = assertion;
  const { tokens } = edits.outline;
  const open = action - body.length - 2;
  const deferred = !concurrent && tokens[open - 1] !== keyword;
  const passes = slang ? undefined : loopLabels(assertion, bounds);
  const effects = procedure && hasEffects(tokens.slice(action, to));
  const isItem = !procedure && (!concurrent || passes !== undefined);
  const written = edits.render(open, action);
  const condition = withoutUnknownLiterals(
    written,
    (name) => edits.design.meaningOf(name, assertion.scope) !== "constant",
  );
  if (!deferred && !passes && !effects && !isItem && condition === written) {
    if (tokens[action].text !== ";" && !slang) edits.replace(action, to, ";");
    return;
  }
  const words = (text: string) => lexAt(text, label ?? keyword);
  const check = [
    keyword,
    ...words(concurrent ? "property" : ""),
    ...condition,
    ...lexAt(";", tokens[action - 1]),
  ];
  const labelled = passes
    ? [
      ...passes.flatMap((
        pass,
      ) => [...words(`if (${pass.test}) ${pass.label} : ${keyword.text}`), ...check.slice(1)]),
      ...words(`if (!(|{${["1'b0", ...passes.map(({ test }) => test)].join(", ")}}))`),
      ...check,
    ]
    : [...label ? [label, tokens[from + 1]] : [], ...check];
  const actions = effects
    ? [
      ...words("if"),
      ...condition,
      ...words(tokens[action].text === "else" ? ";" : ""),
      ...edits.render(action, to),
    ]
    : [];
  const statement = [
    ...words(isItem ? "always @(*) begin" : "begin"),
    ...labelled,
    ...withoutSystemTasks(actions),
  ];
  edits.replace(from, to, [...statement, ...lexAt("end", tokens[to - 1])]);
}

/** Whether an action block assigns to something, which the design may read. Messages alone change no verdict. */
function hasEffects(action: Tokens): boolean {
  return ["=", "<=", "++", "--"].some((operator) => find(action, operator) >= 0);
}

function withoutSystemTasks(tokens: Tokens): Token[] {
  const output: Token[] = [];
  for (let at = 0; at < tokens.length;) {
    const isTask = tokens[at].text[0] === "$" &&
      /^(?:[;):]|begin|end|else|\w+)$/.test(tokens[at - 1]?.text ?? "");
    const next = isTask ? find(tokens, ";", at) : skip(tokens, at);
    if (!isTask || next < 0) output.push(...tokens.slice(at, skip(tokens, at)));
    at = next < 0 ? skip(tokens, at) : next;
  }
  return output;
}

/** The head of the block that a procedure's assertions need, if the reader cannot take them where they stand. */
function headOfOwnBlock(
  { procedure, from, to, scope }: Item,
  edits: Edits,
  settings: CheckerSettings,
): string | undefined {
  const { tokens } = edits.outline;
  if (settings.slang) {
    // slang runs an initial block while it reads the source, when no signal has a value yet.
    const readsSignal = (token: Token, at: number) =>
      isName(token) &&
      (tokens[from + at + 1].text === "." ||
        settings.design.ownerOf(token.text, scope)?.isSignal(token.text));
    const needed = procedure!.keyword.text === "initial" && !procedure!.event &&
      tokens.slice(from, to).some(readsSignal);
    return needed ? "always @(*) if ($initstate)" : undefined;
  }
  // With one clock, Yosys has no model for a check that an asynchronous reset triggers too.
  const { edges, clock } = clockEdges(procedure!.event, tokens.slice(procedure!.start, to));
  return edges.length > 1 && clock && !settings.multiclock ? `always @(${textOf(clock)})` : undefined;
}

/** Whether the assertions, and the conditions around them, read nothing that the other statements compute. */
function canMove(
  { procedure, to }: Item,
  inside: readonly Assertion[],
  { outline: { tokens } }: Edits,
): boolean {
  const { start, others } = procedure!;
  if (inside.some(({ action, to }) => hasEffects(tokens.slice(action, to)))) return false;
  const assigned = new Set(others.flatMap((other) => blockingTargets(tokens.slice(other.from, other.to))));
  const skipped = new Map(
    [...others, ...inside.map(({ action, to }) => ({ from: action, to }))].map((
      span,
    ) => [span.from, span.to]),
  );
  for (let at = start; at < to; at = skipped.get(at) ?? at + 1) {
    if (!skipped.has(at) && standsAlone(tokens, at) && assigned.has(tokens[at].text)) return false;
  }
  return true;
}

/** Adds a copy of the procedure that has its control flow and its assertions, and takes those out of the original. */
function moveToOwnBlock(
  { procedure, to, scope }: Item,
  inside: readonly Assertion[],
  head: string,
  edits: Edits,
): void {
  const { tokens } = edits.outline;
  const { start, others, keyword } = procedure!;
  const copy = edits.copy();
  for (const other of others) copy.replace(other.from, other.to, ";");
  for (let at = start; at < to; at++) {
    const { text } = tokens[at];
    if (/^(?:begin|end)$/.test(text) && tokens[at + 1]?.text === ":") copy.replace(at + 1, at + 3, "");
    // The two blocks must not share the variable of a loop.
    if (text === "for" && enclosed(tokens, at + 1)[1]?.text === "=") copy.replace(at + 1, at + 2, "(integer");
  }
  edits.add(scope, [...lexAt(head, keyword), ...copy.render(start, to)]);
  for (const assertion of inside) edits.replace(assertion.from, assertion.to, "begin end");
}
