// @ts-check
import { anyOf, BASED_DIGITS, COMMENT, ESCAPED_NAME, STRING } from "browser/lexemes.js";

/** @typedef {{ kind: string, text: string }} Token A kind of "name" may be a signal; "" is plain. */
/** @typedef {{ pattern: RegExp, keywords?: Set<string> }} Language The pattern's group names are the kinds. */

const words = (/** @type {string} */ text) => new Set(text.split(/\s+/));
const group = (/** @type {string} */ kind, /** @type {RegExp} */ { source }) =>
  new RegExp(`(?<${kind}>${source})`);

/** @type {Record<string, Language>} */
const LANGUAGES = {
  verilog: {
    pattern: anyOf(
      group("comment", COMMENT),
      group("string", STRING),
      group("directive", /`\w+|\$[\w$]+/),
      group("number", anyOf(new RegExp(`\\d*${BASED_DIGITS.source}`), /'[01xz]|\d[\d_.]*/)),
      /\.\w+/,
      group("name", anyOf(/[A-Za-z_][\w$]*(?:\.[A-Za-z_][\w$]*)*/, ESCAPED_NAME)),
    ),
    keywords: words(
      `always always_comb always_ff always_latch and assert assign assume automatic begin bind bit
      byte case casex casez checker clocking const cover default defparam disable else end endcase endchecker
      endclocking endfunction endgenerate endinterface endmodule endpackage endproperty endsequence endtask enum
      eventually final first_match for forever function generate genvar if iff import initial inout input inside int
      integer interface intersect localparam logic modport module negedge not or output package packed parameter
      posedge priority property rand reg repeat restrict return s_eventually sequence signed struct supply0 supply1
      task throughout tri typedef union unique unsigned until var while wire within`,
    ),
  },
  python: {
    pattern:
      /(?<comment>#.*)|(?<string>"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|(?<directive>@\w+)|(?<number>\d[\w.]*)|(?<name>[A-Za-z_]\w*)/g,
    keywords: words(
      `and as assert async await break class continue def del elif else except False finally for from
      global if import in is lambda None not or pass raise return self True try while with yield`,
    ),
  },
  vhdl: {
    pattern: /(?<comment>--.*)|(?<string>"[^"\n]*"|'.')|(?<number>\d[\w.#]*)|(?<name>[A-Za-z]\w*)/g,
    keywords: words(
      `all always and architecture assert assume begin case component constant cover downto else elsif
      end entity for function generate generic if in is library loop map never next not of or others out port process
      restrict signal then to type use variable vunit when xor`,
    ),
  },
  rtlil: {
    pattern:
      /(?<comment>#.*)|(?<string>"(?:\\.|[^"\\\n])*")|(?<directive>\$\S+)|(?<number>\d+(?:'[01xz-]*)?)|(?<name>\\\S+|\w+)/g,
    keywords: words(
      "assign attribute case cell connect end input memory module output parameter process switch sync update width wire",
    ),
  },
  config: { pattern: /(?<comment>^[ \t]*#.*)|(?<keyword>^\[.*\][ \t]*$)/gm },
  log: {
    pattern:
      /(?<comment>^\w+ +\d+:\d\d:\d\d \[.*?\])|(?<bad>\b(?:ERROR|FAIL(?:ED)?)\b)|(?<good>\bPASS(?:ED)?\b)|(?<warning>\b(?:[Ww]arning|WARNING|UNKNOWN|TIMEOUT)\b)/gm,
  },
};

/** VHDL ignores case, and GHDL gives its names in lower case. @param {string} name */
export function isVhdl(name) {
  return /\.(vhdl?|psl)(\.gz)?$/i.test(name);
}

/** @param {string} name */
function languageOf(name) {
  const extension = name.replace(/\.gz$/, "").split(".").at(-1)?.toLowerCase() ?? "";
  if (extension === "py") return LANGUAGES.python;
  if (extension === "il") return LANGUAGES.rtlil;
  if (isVhdl(name)) return LANGUAGES.vhdl;
  if (extension === "sby" || extension === "ys") return LANGUAGES.config;
  return name === "logfile.txt" ? LANGUAGES.log : LANGUAGES.verilog;
}

/** The tokens of each line. @param {string} text @param {string} name The file's name. @returns {Token[][]} */
export function tokenise(text, name) {
  const { pattern, keywords } = languageOf(name);
  /** @type {Token[][]} */
  const lines = [[]];
  const add = (/** @type {string} */ kind, /** @type {string} */ piece) =>
    piece.split("\n").forEach((text, index) => {
      if (index > 0) lines.push([]);
      if (text) lines[lines.length - 1].push({ kind, text });
    });
  let end = 0;
  for (const { 0: piece, index, groups = {} } of text.matchAll(pattern)) {
    if (index > end) add("", text.slice(end, index));
    const kind = Object.keys(groups).find((kind) => groups[kind] !== undefined) ?? "";
    add(
      kind === "name" && keywords?.has(isVhdl(name) ? piece.toLowerCase() : piece) ? "keyword" : kind,
      piece,
    );
    end = index + piece.length;
  }
  add("", text.slice(end).replace(/\n$/, ""));
  return lines;
}

/** How many lines at the top of a file are a licence header. @param {Token[][]} lines */
export function licenceLength(lines) {
  const isBlank = (/** @type {Token[]} */ line) => line.every(({ text }) => !text.trim());
  const isComment = (/** @type {Token[]} */ line) =>
    line.every(({ kind, text }) => kind === "comment" || !text.trim());
  let end = 0;
  for (let index = 0; index < lines.length && isComment(lines[index]); index++) {
    const legal = lines[index].some(({ text }) => /copyright|licen[cs]e|spdx|warrant|permission/i.test(text));
    // A comment that follows the licence after a blank line is about the design.
    if (legal || (end === index && end > 0 && !isBlank(lines[index]))) end = index + 1;
  }
  return end >= 3 ? end : 0;
}
