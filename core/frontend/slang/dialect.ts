/** Says in plain SystemVerilog, with marks for the netlist, what only Yosys's reader knows or slang reads otherwise. */
import { InputError } from "../../files/error.ts";
import {
  enclosed,
  find,
  isName,
  lexAt,
  refusal,
  skip,
  textOf,
  type Token,
  type Tokens,
} from "../../verilog/tokens.ts";
import type { Rewrite } from "../rewrite.ts";
import type { Source } from "../script/reads.ts";
import { outlineOf } from "../sva/structure/outline.ts";
import type { Assertion, Outline } from "../sva/structure/scope.ts";
import { applyEdits, type Edit, unitSpans } from "./edits.ts";
import { initialisedNames } from "./initialised.ts";
import { FREE_VALUES, MARK, startsFree } from "./marks.ts";
import { blockingInitialEdits, type Procedure, procedureEdits, proceduresOf } from "./procedures.ts";
import { resetEdits } from "./resets.ts";

/** Keywords that only testbenches need, and others that Verilog designs are known to use as names. */
const NOT_IN_DESIGNS =
  "before bins context cross dist expect global local matches new null program pure soft solve super tagged this"
    .split(" ");
const NOT_IN_VERILOG =
  "alias bit break byte checker class continue do final int interface let packed priority ref return sequence static string strong type unique until var weak within"
    .split(" ");

export const toSlangDialect: Rewrite = (sources) => {
  const notes: string[] = [];
  const changed = sources.filter((source) => source.slang).map((source) => {
    const outline = outlineIfPossible(source.tokens);
    const procedures = proceduresOf(source.tokens);
    const inProcedures = procedureEdits(source, procedures);
    notes.push(...inProcedures.notes);
    const edits = [
      ...declarations(source, procedures),
      ...source.tokens.flatMap((_, at) => wordEdits(source.tokens, at, outline)),
      ...hierarchicalWires(source.tokens),
      ...inProcedures.edits,
      ...procedures.flatMap((procedure) => blockingInitialEdits(source.tokens, procedure)),
      ...procedures.flatMap((procedure) => resetEdits(source.tokens, procedure, inProcedures.edits)),
      ...source.flags.has("--ignore-assertions") ? [] : outline?.assertions ?? [],
    ].flatMap((item) => "keyword" in item ? assertionEdits(item, source) : item);
    return [source, { tokens: inItsLanguage(applyEdits(source.tokens, edits), source) }] as const;
  });
  return { changed: new Map(changed), notes };
};

/** Text that cannot be outlined is left to slang, which either reads it or says why not. */
function outlineIfPossible(tokens: Tokens): Outline | undefined {
  try {
    return outlineOf(tokens);
  } catch (error) {
    if (error instanceof InputError || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** What each module must declare for the other edits. */
function declarations({ tokens, flags }: Source, procedures: readonly Procedure[]): Edit[] {
  return unitSpans(tokens).flatMap(({ from, body, to }) => {
    const words = new Set(tokens.slice(body, to).map(({ text }) => text));
    const isEmpty = !["(", "=", "<="].some((word) => words.has(word));
    if (flags.has("--empty-blackboxes") && isEmpty) return [];
    const initialised = ["-", ...initialisedNames(tokens, { from, to }, procedures)].join(" ");
    const text = [
      `(* ${MARK.initialised} = ${JSON.stringify(initialised)} *) logic ${MARK.firstVariable};`,
      words.has("posedge") || words.has("negedge") ? `wire ${MARK.never} = 1'b0;` : "",
      words.has("$initstate") ? `(* ${MARK.initstate} *) wire ${MARK.initstate};` : "",
      words.has("$global_clock") ? `(* gclk *) wire ${MARK.globalClock};` : "",
    ];
    return { from: body, to: body, tokens: lexAt(text.join(" "), tokens[body - 1]) };
  });
}

/** `(* hierconn *) wire \u.n ;` is Yosys's way to reach into an instance. slang needs only the name itself. */
function hierarchicalWires(tokens: Tokens): Edit[] {
  return tokens.flatMap(({ text }, at) => {
    if (text !== "hierconn") return [];
    const from = tokens.findLastIndex((token, index) => index < at && token.text === "(");
    const to = find(tokens, ";", from) + 1;
    const names = tokens.slice(from, to).map((token) => token.text).filter((name) => /^\\.*\./.test(name));
    const uses = tokens.flatMap((token, use) =>
      names.includes(token.text) ? { from: use, to: use + 1, tokens: lexAt(token.text.slice(1), token) } : []
    );
    return names.length > 0 ? [{ from, to, tokens: [] }, ...uses] : [];
  });
}

function wordEdits(tokens: Tokens, at: number, outline: Outline | undefined): Edit[] {
  const textAt = (offset: number) => tokens[at + offset]?.text ?? "";
  const replace = (text: string, length = 1, from = at) => [
    { from, to: from + length, tokens: lexAt(text, tokens[at]) },
  ];
  switch (textAt(0)) {
    case "$initstate":
      return replace(MARK.initstate, textAt(1) === "(" ? 3 : 1);
    case "$global_clock":
      return replace(`${/edge$/.test(textAt(-1)) ? "" : "posedge"} ${MARK.globalClock}`);
    case "rand":
      if (textAt(-1) === "const") return replace("(* anyconst *)", 2, at - 1);
      return textAt(1) === "const" ? replace("(* anyconst *)", 2) : replace("(* anyseq *)");
    // slang makes no latch for `always_comb`, but a loop.
    case "always_comb":
      return replace(`(* ${MARK.combinational} *) always @*`);
    // slang takes these for promises, and leaves open what happens when no branch or several match.
    case "unique":
    case "unique0":
    case "priority":
      return /^(?:case[xz]?|if)$/.test(textAt(1)) ? replace("") : [];
  }
  const kind = FREE_VALUES.find((name) => textAt(0) === `$${name}`);
  return kind && outline ? freeValueEdits(kind, outline, at) : [];
}

/** `$anyconst` becomes an attribute where it initialises a variable, and a variable of its own elsewhere. */
function freeValueEdits(kind: string, { tokens, file }: Outline, at: number): Edit[] {
  const token = tokens[at];
  const to = tokens[at + 1]?.text === "(" ? skip(tokens, at + 1) : at + 1;
  const assigned = /^<?=$/.test(tokens[at - 1].text) && /^[;,]$/.test(tokens[to]?.text);
  const start = assigned ? targetStart(tokens, at - 1) : at;
  const type = assigned ? variableTypeStart(tokens, start) : undefined;
  if (type !== undefined && tokens[to].text === ";") {
    return [
      { from: type, to: type, tokens: lexAt(`(* ${startsFree(kind)} *)`, tokens[type]) },
      { from: at - 1, to, tokens: [] },
    ];
  }
  const given = to > at + 1 ? textOf(enclosed(tokens, at + 1)) : "";
  if (!given && !assigned) {
    throw refusal(
      `slang cannot tell the width of this ${token.text}`,
      token,
      `Give it, as in ${token.text}(8).`,
    );
  }
  const width = given || `$bits(${textOf(tokens.slice(start, at - 1))})`;
  const name = `${MARK.freeValue}${at}`;
  const scope = file.tree().findLast(({ from, to }) => from <= at && at < to)!;
  const declaration = `(* ${kind} *) wire [${width} - 1:0] ${name}; ${scope.bare ? "end" : ""}`;
  return [
    { from: at, to, tokens: lexAt(name, token) },
    { from: scope.from, to: scope.from, tokens: lexAt(scope.bare ? "begin" : "", tokens[scope.from]) },
    { from: scope.end, to: scope.end, tokens: lexAt(declaration, token) },
  ];
}

/** Where the target of the assignment begins whose sign stands at `sign`. */
function targetStart(tokens: Tokens, sign: number): number {
  let at = sign - 1;
  for (let depth = 0; at > 0; at--) {
    const { text } = tokens[at];
    depth += /^[\]}]$/.test(text) ? 1 : /^[[{]$/.test(text) ? -1 : 0;
    if (depth === 0 && (text === "{" || (isName(tokens[at]) && tokens[at - 1].text !== "."))) break;
  }
  return at;
}

/** Where the type begins, if the name at `name` is being declared as a variable. */
function variableTypeStart(tokens: Tokens, name: number): number | undefined {
  let at = name - 1;
  while (tokens[at].text === "]") {
    at = tokens.findLastIndex(({ text }, index) => index < at && text === "[") - 1;
  }
  if (/^(?:un)?signed$/.test(tokens[at].text)) at--;
  const isVariable = /^(?:reg|logic|bit|int|integer|byte|shortint|longint)$/.test(tokens[at].text);
  return isVariable && tokens[at - 1].text !== "wire" ? at : undefined;
}

/**
 * slang loses some labels and stops at others, such as one in a loop, so a label travels as an attribute. It knows
 * neither `s_eventually` nor `restrict`, nor the flags with which `read_verilog` changes an assertion's kind.
 */
function assertionEdits(assertion: Assertion, { tokens, flags }: Source): Edit[] {
  const { from, action, label, keyword, body, procedure } = assertion;
  if (body[0]?.text === "@" || body[0]?.text === "disable") return [];
  const eventually = /^(?:s_)?eventually$/.test(body[0]?.text ?? "");
  const attributes = [
    ...label ? [`${MARK.label} = ${JSON.stringify(label.text)}`, `${MARK.scope} = $sformatf("%m")`] : [],
    ...eventually ? [MARK.eventually] : [],
    ...flags.has(`-no${keyword.text}`) ? [MARK.dropped] : [],
  ];
  const head = [
    procedure ? "" : "always @*",
    attributes.length > 0 ? `(* ${attributes.join(", ")} *)` : "",
    verbOf(keyword.text, flags),
    "(",
  ];
  const [first, ...rest] = lexAt(head.slice(1).join(" "), tokens[from]);
  // The cell's place in the source starts at the statement's first token.
  const written = [
    ...lexAt(head[0], tokens[from]),
    { ...first, column: tokens[from].column, glued: false },
    ...rest,
  ];
  return [{ from, to: action - 1 - body.length + (eventually ? 1 : 0), tokens: written }];
}

function verbOf(keyword: string, flags: ReadonlySet<string>): string {
  if (keyword === "restrict" || (keyword === "assert" && flags.has("-assume-asserts"))) return "assume";
  return keyword === "assume" && flags.has("-assert-assumes") ? "assert" : keyword;
}

/** Escapes the keywords of SystemVerilog that a Verilog file uses as names, as Yosys's reader lets it. */
function inItsLanguage(tokens: Tokens, { name, flags, macros }: Source): Tokens {
  if (!name.endsWith(".v") || macros.has("__slang__")) return tokens;
  const isOwn = ({ column }: Token) => column > 0;
  const isVerilog = !flags.has("-sv") &&
    !tokens.some((token) => isOwn(token) && /^(?:logic|always_ff|endpackage|typedef)$/.test(token.text));
  const isPlainName = (text: string) =>
    NOT_IN_DESIGNS.includes(text) || (isVerilog && NOT_IN_VERILOG.includes(text));
  return tokens.map((token) =>
    isOwn(token) && isPlainName(token.text) ? { ...token, text: `\\${token.text}` } : token
  );
}
