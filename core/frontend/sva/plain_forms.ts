/** A quick look for the expressions and immediate assertions that must be rewritten although they are no SVA. */

/** A text without any of these has none of the forms. */
export const PLAIN_FORM_WORDS =
  /\b(?:assert|assume|cover|endchecker|inside|let)\b|->|\$(?:count|isunknown|past|stable|changed|rose|fell|sampled)/;

const ALWAYS_REWRITTEN = new RegExp(
  [
    /\$(?:countones|countbits|isunknown|sampled)\b/,
    /->(?<!\[\s*->)|\bendchecker\b|\binside\s*\{|\blet\s+\w+\s*[(=]/,
    /\b(?:assert|assume|cover)\b[^;]*[=!]==\s*\d*\s*'\w*[xzXZ]/,
    /\b(?:assert|assume|cover)\s*(?:#\s*0|final\b)/,
  ].map(({ source }) => source).join("|"),
);
const ASSERTION = /\b(?:assert|assume|cover)(?<!`define\s+\w+)\s*(?:property\s*)?\(/g;
const SAMPLED = /\$(?:past|stable|changed|rose|fell)\s*\(/g;
const LABEL = /:\s*(?:assert|assume|cover|restrict)\b(?<=[^'\w](?!default\b)[a-zA-Z_]\w*\s*:\s*\w+)/;
const ITEM_START = /\b(?:always(?:_ff|_comb|_latch)?|initial|assign|wire)\b/g;
const ONE_EDGE = /^always\w*\s*@\s*\(\s*(?:(?:pos|neg)edge\s+[^\s,()]+|\$global_clock|`\w+)\s*\)/;
const SEVERAL_EDGES = /^always\w*\s*@\s*\([^)]*edge\b[^)]*edge\b/;

/** `code` has no comments or strings. It may say yes without need. */
export function holdsPlainForms(code: string): boolean {
  if (ALWAYS_REWRITTEN.test(code) || (/\bfor\s*\(/.test(code) && LABEL.test(code))) return true;
  // An action block follows the closing bracket.
  if (callsIn(code, ASSERTION).some(({ next }) => /[\w$]/.test(next))) return true;
  if (
    callsIn(code, SAMPLED).some(({ commas, clocked, next }) => commas > 1 || clocked || /[[.]/.test(next))
  ) return true;
  const starts = [0, ...Array.from(code.matchAll(ITEM_START), ({ index }) => index)];
  return starts.map((start, at) => code.slice(start, starts[at + 1])).some((item) =>
    !ONE_EDGE.test(item) &&
    (item.search(SAMPLED) >= 0 || (SEVERAL_EDGES.test(item) && item.search(ASSERTION) >= 0))
  );
}

/** What each call has between its brackets, and the first character after them. */
function callsIn(code: string, opening: RegExp): { commas: number; clocked: boolean; next: string }[] {
  return [...code.matchAll(opening)].map(({ index, 0: head }) => {
    let [at, commas, clocked] = [index + head.length, 0, false];
    for (let depth = 1; depth > 0 && at < code.length && code[at] !== ";"; at++) {
      depth += "([{".includes(code[at]) ? 1 : ")]}".includes(code[at]) ? -1 : 0;
      if (depth === 1 && code[at] === ",") commas++;
      clocked ||= code[at] === "@";
    }
    // The text of a macro ends with its line, unless that is continued.
    const inMacro = code.slice(code.lastIndexOf("\n", index) + 1, index).includes("`define");
    const blanks = inMacro ? /(?:[ \t]|\\\r?\n)*/y : /[\s\\]*/y;
    blanks.lastIndex = at;
    at += blanks.exec(code)![0].length;
    return { commas, clocked, next: code[at] ?? "" };
  });
}
