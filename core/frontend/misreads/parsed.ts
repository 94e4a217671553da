/** The texts that Yosys parsed, for a script that reads sources out of sight. */
import { isAbsolute, join, resolve } from "path";
import { readText } from "../../files/text.ts";
import type { Job } from "../../job/job.ts";
import { preprocess } from "../../verilog/preprocess.ts";
import type { Tokens } from "../../verilog/tokens.ts";
import { filesNamed } from "../script/statements.ts";
import { takeDumps, tokensOf } from "./dumps.ts";
import type { ScriptSurvey } from "./unseen.ts";

/** What keeps a dump out of the log. */
const HIDES_DUMPS = /\btee\b.*\s-q\b|verilog_defaults\s+-clear|-nopp\b/;

/** All that Yosys parsed but its own libraries. If dumps may be missing, every other source counts as read. */
export async function textsRead(
  { workdir }: Job,
  survey: ScriptSurvey,
  outside: readonly string[],
): Promise<Tokens[]> {
  const directory = join(workdir, "src");
  const isUsers = (file: string) =>
    !isAbsolute(file) || file.startsWith(workdir) || outside.includes(resolve(file));
  const dumps = takeDumps(join(workdir, "model", "design.log")).filter(({ files }) =>
    isUsers(files[0] ?? "")
  );
  const texts: Tokens[] = dumps.map(tokensOf);
  if (!HIDES_DUMPS.test(survey.text)) return texts;
  const dumped = new Set(texts.flat().map(({ file }) => resolve(directory, file)));
  for (const name of [...filesNamed("*", directory), ...filesNamed("*/*", directory), ...outside]) {
    if (!/\.s?vh?$/.test(name) || dumped.has(resolve(directory, name))) continue;
    texts.push(await guessedTokens(name, await readText(resolve(directory, name))));
  }
  return texts;
}

/** The tokens under the usual macros of a formal task. */
async function guessedTokens(name: string, text: string): Promise<Tokens> {
  const given = new Map(["YOSYS", "FORMAL"].map((macro) => [macro, { body: "1" }]));
  const settings = { macros: new Map(), given, slang: false, include: () => Promise.resolve(undefined) };
  return await preprocess({ name, text }, settings).then(({ tokens }) => tokens, () => []);
}
