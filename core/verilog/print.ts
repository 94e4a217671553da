/** Writes tokens as source text in which each stands on its original line of its original file. */
import type { Token, Tokens } from "./tokens.ts";

export function printTokens(tokens: Tokens, slang: boolean): string {
  const parts: string[] = [];
  let [file, line, column, last, pushed] = ["", 0, 1, "", false];

  function moveTo(token: Token): void {
    if (token.file === file && token.line > line && token.line - line < 20) {
      parts.push("\n".repeat(token.line - line));
    } else if (slang || !token.file.includes(" ")) {
      parts.push(`\n\`line ${token.line} "${token.file}" 0\n`);
    } else {
      // Yosys's `line takes no name with a space in it; the directive that it uses for includes does.
      parts.push(`\n${pushed ? "`file_pop\n" : ""}\`file_push "${token.file}"${"\n".repeat(token.line)}`);
      pushed = true;
    }
    [file, line, column] = [token.file, token.line, 1];
  }

  for (const token of tokens) {
    // Generated text gets a line for each statement, and makes way for a token that has a column to keep.
    const apart = token.column === 0
      ? last === ";" && !file.includes(" ")
      : token.column < column && !token.glued;
    if (token.file !== file || token.line !== line || apart) moveTo(token);
    // A generated `begin` or `end` may stand where the source had a sign that touched the next word.
    const joins = token.glued && column > 1 && last !== "begin" && last !== "end";
    const text = " ".repeat(joins ? 0 : Math.max(token.column - column, column === 1 ? 0 : 1)) + token.text +
      (token.text[0] === "\\" ? " " : "") + (token.pragma ?? "");
    parts.push(text);
    [column, last] = [column + text.length, token.text];
    // A directive takes the rest of its line, and a string may span lines.
    if (token.text[0] === "`" || token.text.includes("\n")) file = "";
  }
  return `${parts.join("")}\n${pushed ? "`file_pop\n" : ""}`;
}
