/**
 * Edits a copy of a source so that a second reader takes it. What the first reader alone knows is said in standard
 * words, and a property that the second cannot take is left out. The text is not preprocessed, and keeps its lines.
 */
import { lexFile, skip, type Token, type Tokens } from "../../verilog/tokens.ts";
import { mixedVariables } from "../misreads/mixed_assignments.ts";
import { unlessMalformed } from "../properties/statements.ts";
import { isBind } from "../sva/structure/outline.ts";
import { Scope, type Span } from "../sva/structure/scope.ts";
import { blockingTargets, Statements } from "../sva/structure/statements.ts";

/** The wire that stands for `$initstate` in each module of an edited copy. */
export const INITSTATE_WIRE = "assay_initstate";

const GLOBAL_CLOCK_WIRE = "assay_global_clock";

/** Each macro is as long as the word that it replaces. */
export const STAND_IN_MACROS: readonly string[] = [
  "`define Stable(x) ($past(x) == (x))",
  "`define Changed(x) ($past(x) != (x))",
  "`define Rose(x) (!1'($past(x)) && 1'(x))",
  "`define Fell(x) (1'($past(x)) && !1'(x))",
  "`define Onehot(x) ($countones(x) == 1)",
  "`define Onehot0(x) ($countones(x) <= 1)",
  `\`define Initstate ${INITSTATE_WIRE}`,
  `\`define Global_clock posedge ${GLOBAL_CLOCK_WIRE}`,
  `\`define Initly always @* if (${INITSTATE_WIRE})`,
];

/** What the second reader does not get to see. */
export interface Omissions {
  /** Concurrent properties with one of these tokens, or with `true`, all that have a name or a clock in them. */
  readonly concurrent: RegExp | true;
  /** The uses of these macros, each written with its backtick. */
  readonly macros: ReadonlySet<string>;
  /** Binds, and the declarations that only concurrent properties use. */
  readonly declarations: boolean;
  /** Whether the reader refuses a property that stands on this line. */
  refused(line: number): boolean;
}

const CONDITIONAL = /`(?:ifn?def|elsif)\s+\w+|`(?:else|endif)\b/;
/** Keywords that Yosys's reader takes as names. */
const NAME_TO_YOSYS = new RegExp(
  "^(?:alias|before|bins|class|context|cross|dist|expect|extern|local|matches|new|null|program|protected|pure|ref|" +
    "soft|solve|super|tagged|this|virtual|wildcard|force|release|config|design|cell|library|instance|use|table)$",
);
const PROPERTY_WORD = /^(?:assert|assume|cover|restrict|`\w*(?:assert|assume|cover)\w*)$/i;

/** The text without the properties that the second reader cannot take. */
export function withoutProperties(text: string, omissions: Omissions): string {
  const tokens = codeTokens(text);
  const statements = new Statements(tokens);
  const spans: Span[] = [];
  for (let from = 0; from < tokens.length; from++) {
    const to = unlessMalformed(() => omittedUpTo(statements, from, omissions));
    if (to === undefined) continue;
    spans.push({ from, to });
    from = to - 1;
  }
  return replaced(text, tokens, spans, (old) => `;${blanked(old.slice(1))}`);
}

/** The text with the formal extensions of Yosys's reader said in standard SystemVerilog. */
export function inStandardWords(text: string): string {
  const tokens = codeTokens(text);
  const statements = new Statements(tokens);
  const initials = tokens.flatMap((_, from) => unlessMalformed(() => initialTokens(statements, from)) ?? []);
  const names = tokens.flatMap(({ text }, at) => NAME_TO_YOSYS.test(text) ? at : []);
  const mixed = unlessMalformed(() => harmlessSigns(tokens)) ?? [];
  const spans = [...new Set([...initials, ...mixed, ...names])].sort((a, b) => a - b).map((from) => ({
    from,
    to: from + 1,
  }));
  const padded = (word: string, old: string) => word + blanked(old.slice(word.length));
  return replaced(
    text,
    tokens,
    spans,
    (old) => old === "initial" ? "`Initly" : old === "<=" ? " =" : `\\${old} `,
  )
    .replace(
      /\$(stable|changed|rose|fell|onehot0?|initstate|global_clock)\b/g,
      (_, name) => `\`${name[0].toUpperCase()}${name.slice(1)}`,
    )
    .replace(
      /\$(?:any|all)(?:const|seq)\b(?:\s*\(\s*(\d*)\s*\))?/g,
      (old, width) => padded(width ? `${width}'bx` : "'x", old),
    )
    .replace(/\b(?:const\s+)?rand(?:\s+const)?(?=\s+(?:reg|logic|bit|integer|int)\b)/g, blanked)
    .replace(/\brestrict(?=\s*\(|\s+property\b)/g, (old) => padded("assume", old));
}

/**
 * slang gives no place to a property whose keyword is a macro, so an attribute does. It has no last column, since
 * that depends on the macro's length. `keywords` are those macros, each written with its backtick.
 */
export function withPlaces(text: string, file: string, keywords: ReadonlySet<string>): string {
  const tokens = codeTokens(text);
  const uses = tokens.flatMap(({ text }, from) =>
    keywords.has(text) && tokens[from + 1]?.text === "(" ? [{ from, to: from + 1 }] : []
  );
  return replaced(text, tokens, uses, (old, { from }) => {
    const { line, column } = tokens[from];
    const last = tokens[(unlessMalformed(() => skip(tokens, from + 1)) ?? from + 1) - 1];
    return `(* src = ${JSON.stringify(`${file}:${line}.${column}-${last.line}.0`)} *) ${old}`;
  });
}

/** The text with the wires that the macros of `inStandardWords` name declared in each module. */
export function withStandInWires(text: string): string {
  const tokens = codeTokens(text);
  const ends = tokens.flatMap(({ text }, from) => text === "endmodule" ? [{ from, to: from + 1 }] : []);
  const wires = `wire ${INITSTATE_WIRE} = 1'bx; (* gclk *) wire ${GLOBAL_CLOCK_WIRE};`;
  return replaced(text, tokens, ends, (old) => `${wires} ${old}`);
}

/** The index after the item at `from`, if that item is to be left out. */
function omittedUpTo(statements: Statements, from: number, omissions: Omissions): number | undefined {
  const { tokens } = statements;
  const word = tokens[from].text;
  const refused = (to: number) => tokens.slice(from, to).some(({ line }) => omissions.refused(line));
  if (omissions.macros.has(word)) return tokens[from + 1]?.text === "(" ? skip(tokens, from + 1) : from + 1;
  if (startsProperty(statements, from)) {
    const to = statements.assertion(from, new Scope("file", 0));
    const { concurrent, body } = statements.assertions.at(-1)!;
    const { concurrent: pattern } = omissions;
    const beyond = concurrent && (pattern === true || body.some(({ text }) => pattern.test(text)));
    return beyond || refused(to) ? to : undefined;
  }
  if (word[0] === "`" && PROPERTY_WORD.test(word) && tokens[from + 1]?.text === "(") {
    const to = skip(tokens, from + 1);
    return refused(to) ? (tokens[to]?.text === ";" ? to + 1 : to) : undefined;
  }
  return omissions.declarations ? declarationEnd(statements, from) : undefined;
}

/** What looks like a label may be the name of a block or an item of a case, and those must stay. */
function startsProperty(statements: Statements, from: number): boolean {
  if (!statements.isAssertion(from)) return false;
  const { tokens } = statements;
  if (tokens[from + 1].text !== ":") return true;
  const before = tokens.slice(0, from);
  const count = (word: RegExp) => before.filter(({ text }) => word.test(text)).length;
  return tokens[from].text !== "begin" && count(/^case[xz]?$/) <= count(/^endcase$/);
}

function declarationEnd(statements: Statements, from: number): number | undefined {
  const { tokens } = statements;
  const [word, next] = [tokens[from].text, tokens[from + 1]?.text];
  if (isBind(tokens, from) || (word === "default" && next === "disable")) {
    return statements.afterSemicolon(from);
  }
  const keyword = word === "default" && next === "clocking" ? next : word;
  if (!/^(?:property|sequence|clocking)$/.test(keyword) || next === "(") return undefined;
  const end = tokens.findIndex(({ text }, at) => at > from && text === `end${keyword}`);
  return end < 0 ? undefined : statements.afterEnd(end);
}

/**
 * What slang cannot take of the `initial` block at `from`: the keyword, if the block holds properties and assigns
 * nothing, and the sign of each nonblocking assignment.
 */
function initialTokens(statements: Statements, from: number): number[] {
  const { tokens } = statements;
  if (tokens[from].text !== "initial") return [];
  const body = tokens.slice(from, statements.procedure(from, new Scope("file", 0)));
  const signs = body.flatMap(({ text }, at) => text === "<=" && !inBrackets(body, at) ? from + at : []);
  const assigns = signs.length + blockingTargets(body).length > 0 ||
    body.some(({ text }) => /^\$readmem/.test(text));
  return !assigns && body.some(({ text }) => PROPERTY_WORD.test(text)) ? [from] : signs;
}

/** slang refuses `=` and `<=` to one variable. These are the signs `<=` in whose place `=` gives the same values. */
function harmlessSigns(tokens: Tokens): number[] {
  return mixedVariables(tokens).flatMap(({ assignments, misread }) =>
    misread || assignments.some(({ targets }) => targets.length > 1)
      ? []
      : assignments.map(({ operator }) => operator)
  );
}

function inBrackets(tokens: Tokens, at: number): boolean {
  const count = (sign: string) => tokens.slice(0, at).filter(({ text }) => text === sign).length;
  return count("(") > count(")");
}

/** The tokens of all branches of the conditionals, without the directives and the comments that tools act on. */
function codeTokens(text: string): Token[] {
  return lexFile(text.replace(new RegExp(CONDITIONAL, "g"), spaces), "").filter(({ text }) =>
    !/^\/[/*]/.test(text)
  );
}

function spaces(text: string): string {
  return text.replace(/[^\n]/g, " ");
}

/** Conditionals stay, as their other halves may stand outside the text. */
function blanked(text: string): string {
  const parts = text.split(new RegExp(`(//.*|${CONDITIONAL.source})`));
  return parts.map((part, at) => at % 2 === 1 && part[0] === "`" ? part : spaces(part)).join("");
}

function replaced(
  text: string,
  tokens: Tokens,
  spans: readonly Span[],
  by: (old: string, span: Span) => string,
): string {
  const lineStarts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  const offsetOf = ({ line, column }: Token) => lineStarts[line - 1] + column - 1;
  let [result, done] = ["", 0];
  for (const { from, to } of spans) {
    const [start, end] = [offsetOf(tokens[from]), offsetOf(tokens[to - 1]) + tokens[to - 1].text.length];
    result += text.slice(done, start) + by(text.slice(start, end), { from, to });
    done = end;
  }
  return result + text.slice(done);
}
