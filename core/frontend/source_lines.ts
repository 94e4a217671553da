import { resolve } from "path";
import { decodeText } from "../files/text.ts";

/** The lines of a source file that Yosys read, if it can be found. */
export type SourceLines = (file: string) => readonly string[] | undefined;

/** Reads sources as Yosys named them, each at most once. */
export function sourceLines(workdir: string): SourceLines {
  const files = new Map<string, string[] | undefined>();
  return (file) => {
    try {
      if (!files.has(file)) {
        files.set(file, decodeText(Deno.readFileSync(resolve(workdir, "src", file))).split("\n"));
      }
    } catch {
      files.set(file, undefined);
    }
    return files.get(file);
  };
}
