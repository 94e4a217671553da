// @ts-check
/** The shapes of Verilog's tokens. This file is JavaScript so that the report's source view can use it too. */

export const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$)/;
export const STRING = /"(?:[^"\\\n]|\\[^])*"/;
export const ESCAPED_NAME = /\\\S+/;
export const WORD = /[\w$]+/;
/** A number from its apostrophe on. Its size is a word of its own, since a macro may supply it. */
export const BASED_DIGITS =
  /'[sS]?(?:[bB][ \t]*[01xXzZ?_]+|[oOdD][ \t]*[\dxXzZ?_]+|[hH][ \t]*[\da-fA-FxXzZ?_]+)/;

/**
 * A pattern that finds any of these, trying them in order.
 * @param {...RegExp} patterns
 * @returns {RegExp}
 */
export function anyOf(...patterns) {
  return new RegExp(patterns.map(({ source }) => source).join("|"), "g");
}

const OPAQUE = anyOf(COMMENT, STRING, ESCAPED_NAME);

/**
 * The text with a blank in place of each comment. Every line keeps its number.
 * @param {string} text
 * @returns {string}
 */
export function withoutComments(text) {
  return text.replace(OPAQUE, (piece) => piece[0] === "/" ? ` ${piece.replace(/.+/g, "")}` : piece);
}
