/** SystemVerilog tokens, and ways to walk a list of them by its brackets. */
import { InputError } from "../files/error.ts";
import { anyOf, BASED_DIGITS, COMMENT, ESCAPED_NAME, STRING, WORD } from "./lexemes.js";

export interface Position {
  /** The file's name as Yosys would report it. */
  readonly file: string;
  readonly line: number;
  /** From 1; 0 for text that stands nowhere in the file, such as the body of a macro. */
  readonly column: number;
}

export interface Token extends Position {
  readonly text: string;
  /** Whether it touches the token before it. Printing keeps that, so Yosys splits the text as it would have. */
  readonly glued: boolean;
  /** A comment after it that Yosys acts on, such as `synopsys full_case`. */
  readonly pragma?: string;
}

export type Tokens = readonly Token[];

const TOKEN = anyOf(
  /\s+/,
  COMMENT,
  /`define\b(?:"(?:[^"\\\n]|\\.)*"|\/\/.*\\\n|\/\/.*|\/\*[^]*?\*\/|\\\n|.)*/,
  /`(?:timescale|default_nettype|line|pragma|begin_keywords|unconnected_drive)\b(?:(?!\/[/*]).)*/,
  /`\\`"|`["`]|`[\w$]+/,
  STRING,
  ESCAPED_NAME,
  BASED_DIGITS,
  WORD,
  /\|[-=]>|#[-=]?#|\[[ \t]*(?:\*|->|=|\+[ \t]*\])|<->|->|::|[-+]:|<<<|>>>|[=!]=[=?]|[<>=!]=|<<|>>|&&|\|\||\*\*|\+\+|--|~[&|^]|\^~/,
  /[^]/,
);

/** Comments that tools act on. They stay as tokens. */
const PRAGMA =
  /^\/[/*]\s*(?:synopsys|synthesis|pragma|xilinx)\s+(?:(?:translate|synthesis)_o(?:n|ff)|full_case|parallel_case)/;

/** The tokens of a file. */
export function lexFile(text: string, file: string): Token[] {
  const tokens: Token[] = [];
  let [line, lineStart, glued] = [1, 0, false];
  for (const { 0: piece, index } of text.matchAll(TOKEN)) {
    const blank = /^(?:\s|\/[/*])/.test(piece) && !PRAGMA.test(piece);
    // `[ *2]` is often written for `[*2]`.
    const word = piece[0] === "[" ? piece.replace(/\s/g, "") : piece;
    if (!blank) tokens.push({ text: word, file, line, column: index - lineStart + 1, glued });
    glued = !blank;
    for (let at = piece.indexOf("\n"); at >= 0; at = piece.indexOf("\n", at + 1)) {
      [line, lineStart] = [line + 1, index + at + 1];
    }
  }
  return tokens;
}

/** The tokens of generated text, all standing on the line of `at`. */
export function lexAt(text: string, at: Position): Token[] {
  return lexFile(text, at.file).map((token) => ({ ...token, line: at.line, column: 0 }));
}

/** The tokens as one line of source. */
export function textOf(tokens: Tokens): string {
  return tokens.map(({ text, glued }, at) =>
    (glued || at === 0 ? "" : " ") + text + (text.startsWith("\\") ? " " : "")
  ).join("");
}

export function isName(token: Token | undefined): boolean {
  return token !== undefined && /^[a-zA-Z_\\]/.test(token.text);
}

/** Whether the name at `at` stands for itself, and is no member, port name, item of a package or the x of 'x. */
export function standsAlone(tokens: Tokens, at: number): boolean {
  return isName(tokens[at]) && !/^(?:[.']|::)$/.test(tokens[at - 1]?.text ?? "");
}

const CLOSERS: ReadonlyMap<string, string> = new Map(
  [["(", ")"], ["{", "}"], ["[", "]"], ["[*", "]"], ["[->", "]"], ["[=", "]"]],
);

export function opens(token: Token): boolean {
  return CLOSERS.has(token.text);
}

export function closes(token: Token): boolean {
  return token.text === ")" || token.text === "]" || token.text === "}";
}

/** The index after the token at `at`, or after its closing bracket if it opens one. */
export function skip(tokens: Tokens, at: number): number {
  if (at >= tokens.length) throw refusal("the text ends too early", tokens[tokens.length - 1]);
  let depth = 0;
  for (let next = at; next < tokens.length; next++) {
    if (opens(tokens[next])) depth++;
    else if (closes(tokens[next])) depth--;
    if (depth <= 0) return next + 1;
  }
  throw refusal(`this "${tokens[at].text}" is never closed`, tokens[at]);
}

/** What stands between the bracket at `at` and its partner. */
export function enclosed(tokens: Tokens, at: number): Token[] {
  return tokens.slice(at + 1, skip(tokens, at) - 1);
}

/** The index of the first `text` from `from` on that is outside all brackets, or -1. */
export function find(tokens: Tokens, text: string, from = 0): number {
  for (let at = from; at < tokens.length; at = skip(tokens, at)) if (tokens[at].text === text) return at;
  return -1;
}

/** Splits at each separator outside brackets. The colon of a `?:` separates nothing. */
export function split(tokens: Tokens, separator: string): Token[][] {
  const parts: Token[][] = [];
  let [start, conditionals] = [0, 0];
  for (let at = 0; at < tokens.length; at = skip(tokens, at)) {
    const { text } = tokens[at];
    if (text === "?") conditionals++;
    else if (text === ":" && conditionals > 0) conditionals--;
    else if (text === separator) {
      parts.push(tokens.slice(start, at));
      start = at + 1;
    }
  }
  return tokens.length === 0 ? [] : [...parts, tokens.slice(start)];
}

export function refusal(reason: string, at: Position, hint?: string): InputError {
  return new InputError(reason, { file: at.file, line: at.line }, hint);
}

/** The error for a construct of the language that is left out on purpose. */
export function unsupported(what: string, at: Position, hint?: string): InputError {
  return refusal(`${what} is not supported`, at, hint ?? "docs/sva.md lists the supported SVA.");
}
