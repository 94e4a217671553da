/** Preprocesses the sources again as if the reader hid nothing, to find the text that it hides. */
import { dirname, isAbsolute, join, resolve } from "path";
import { InputError } from "../../files/error.ts";
import { readText } from "../../files/text.ts";
import { type Macro, preprocess, type SourceText } from "../../verilog/preprocess.ts";
import type { Tokens } from "../../verilog/tokens.ts";
import type { ScriptReader, Source } from "../script/reads.ts";
import { isFile } from "../script/statements.ts";

/** What a reader does unasked: it obeys `translate_off`, and it sets the two macros one way or the other. */
export type Choice = "translate_off" | "FORMAL" | "SYNTHESIS";

/** The tokens of each source, had the reader made these choices the other way. */
export async function tokensWithout(
  choices: readonly Choice[],
  sources: readonly Source[],
  reader: ScriptReader,
): Promise<Tokens[]> {
  const shown = ({ name, text }: SourceText): SourceText => ({
    name,
    text: choices.includes("translate_off") ? text.replace(/\b(translate|synthesis)_off\b/g, "$1_on ") : text,
  });
  const [shared, fromFiles] = [new Map<string, Macro>(), new Set<string>()];
  const results: Tokens[] = [];
  for (const source of sources) {
    const { slang, flags } = source;
    const given = new Map([...source.macros].filter(([name]) => !fromFiles.has(name)));
    for (const name of choices.filter((choice) => choice !== "translate_off")) {
      if (!flags.has("-formal") && !given.delete(name)) given.set(name, { body: "1" });
    }
    const macros = slang && !flags.has("--single-unit") && !reader.throughSlang ? new Map() : shared;
    const include = async (name: string, from: string) => {
      const places = isAbsolute(name)
        ? [name]
        : [dirname(from), ...source.folders, "."].map((at) => join(at, name));
      const found = places.find((path) => isFile(resolve(reader.directory, path)));
      if (found === undefined) return undefined;
      return shown({ name: found, text: await readText(resolve(reader.directory, found)) });
    };
    // Text that was never meant for this reader may not even preprocess.
    const { tokens } = await preprocess(shown(source), { macros, given, slang, include })
      .catch((error) => error instanceof InputError ? source : Promise.reject(error));
    results.push(tokens);
    for (const line of source.definitions) fromFiles.add(line.split(/[^\w$]+/)[2]);
  }
  return results;
}
