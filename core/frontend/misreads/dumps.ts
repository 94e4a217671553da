/** The Verilog that Yosys really parsed, as `read_verilog -ppdump` prints it into the log. */
import { lexFile, type Token } from "../../verilog/tokens.ts";

/** The command that makes every later reading of Verilog print its text, whichever command does the reading. */
export const DUMP_SOURCES = "verilog_defaults -add -ppdump";

const DUMP = /-- Verilog code after preprocessor --\r?\n([^]*?)-- END OF DUMP --\r?\n/g;

export interface Dump {
  /** The file that was read, and then those that it includes. */
  readonly files: readonly string[];
  readonly text: string;
}

/** Takes the dumps out of a log, where they would bury what users look for. */
export function takeDumps(logFile: string): Dump[] {
  const log = Deno.readTextFileSync(logFile);
  Deno.writeTextFileSync(logFile, log.replace(DUMP, ""));
  return [...new Set(Array.from(log.matchAll(DUMP), ([, text]) => text))].map((text) => ({
    files: Array.from(text.matchAll(/`file_push "(.*)"/g), ([, file]) => file),
    text,
  }));
}

/** The tokens of a dump, each with the file and line that it came from. */
export function tokensOf({ text }: Dump): Token[] {
  const open = [{ file: "", line: 1 }];
  const parts = text.split(/(`file_push ".*"\r?\n|\r?\n`file_pop\r?\n|`line \d+ ".*" \d\r?\n)/);
  return parts.flatMap((part, index) => {
    const place = open.at(-1)!;
    if (index % 2 === 0) {
      const tokens = lexFile(part, place.file).map((token) => ({
        ...token,
        line: token.line + place.line - 1,
      }));
      place.line += part.split("\n").length - 1;
      // A pragma such as `synopsys full_case` is a token, but no part of a statement.
      return tokens.filter((token) => !/^\/[/*]/.test(token.text));
    }
    const [, line, file] = /(\d*) "(.*)"/.exec(part) ?? [];
    if (line) Object.assign(place, { file, line: Number(line) });
    else if (file !== undefined) open.push({ file, line: 1 });
    else if (open.length > 1) open.pop();
    return [];
  });
}
