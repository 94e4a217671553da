/** Tells a variable that is 0 because the source says so from one that is 0 because it has two states. */
import { isName, skip, type Tokens } from "../../verilog/tokens.ts";
import type { Span } from "../sva/structure/scope.ts";
import type { Procedure } from "./procedures.ts";

/** The names that a module gives a first value. One in another module has a dot before it. */
export function initialisedNames(tokens: Tokens, module: Span, procedures: readonly Procedure[]): string[] {
  const own = procedures.filter(({ from }) => module.from < from && from < module.to);
  const early = [
    ...own.filter(({ keyword }) => keyword === "initial"),
    ...routinesIn(tokens, module, "task"),
  ];
  const targets = early.flatMap(indices).filter((at) => isTarget(tokens, at));
  const inProcedures = new Set([...own, ...routinesIn(tokens, module, "function")].flatMap(indices));
  const declared = indices(module).filter((at) =>
    isName(tokens[at]) && !inProcedures.has(at) && !/^(?:assign|\.)$/.test(tokens[at - 1]?.text) &&
    tokens[afterSelects(tokens, at)]?.text === "="
  );
  const spelled = (at: number) =>
    (tokens[at - 1].text === "." ? "." : "") + tokens[at].text.replace(/^\\/, "");
  return [...new Set([...declared, ...targets].map(spelled))];
}

function routinesIn(tokens: Tokens, module: Span, keyword: "task" | "function"): Span[] {
  const places = (word: string) => indices(module).filter((at) => tokens[at].text === word);
  const starts = places(keyword);
  return places(`end${keyword}`).map((to) => ({ from: starts.findLast((at) => at < to) ?? to, to }));
}

/** Whether the name at `at` is assigned: alone, in a concatenation, or by `$readmemh`. */
function isTarget(tokens: Tokens, at: number): boolean {
  if (!isName(tokens[at])) return false;
  let next = afterSelects(tokens, at);
  if (/^[,}]$/.test(tokens[next]?.text)) {
    while (tokens[next]?.text === ",") next = afterSelects(tokens, next + 1);
    if (tokens[next]?.text === "}") next++;
  }
  const sign = tokens[next]?.text;
  const isLoaded = tokens.slice(Math.max(at - 4, 0), at).some(({ text }) => text.startsWith("$readmem"));
  return sign === "=" || isLoaded || (sign === "<=" && !/^(?:\(|&&|\|\||!)$/.test(tokens[at - 1].text));
}

function afterSelects(tokens: Tokens, name: number): number {
  let at = name + 1;
  while (/^[[.]$/.test(tokens[at]?.text ?? "")) at = tokens[at].text === "." ? at + 2 : skip(tokens, at);
  return at;
}

function indices({ from, to }: Span): number[] {
  return Array.from({ length: to - from }, (_, offset) => from + offset);
}
