/** A script that is one `read_btor` or `read_aiger_model` command names a finished model, and needs no Yosys. */
import { resolve } from "path";
import { InputError } from "../files/error.ts";
import { statOf } from "../files/exists.ts";
import { MODES } from "../result/modes.ts";
import { nameInSources } from "../taskfile/paths.ts";
import type { Task } from "../taskfile/task.ts";
import { statementsOf, unquote } from "./script/statements.ts";

export interface ModelFile {
  readonly format: "btor" | "aiger";
  /** Its name in `src/`. */
  readonly name: string;
}

const FORMATS: ReadonlyMap<string, ModelFile["format"]> = new Map(
  [["read_btor", "btor"], ["read_aiger_model", "aiger"]],
);

/** The model file that a task's script reads in `folder`, if it reads one. */
export function modelFileOf({ script, file, options }: Task, folder: string): ModelFile | undefined {
  const commands = statementsOf(script).flatMap(({ commands, lines }) =>
    commands.map((words) => ({ words, lines }))
  );
  const found = commands.find(({ words }) => FORMATS.has(words[0]));
  if (!found) return undefined;
  const [[command, ...names], place] = [found.words, { file, ...found.lines[0] }];
  if (commands.length > 1 || names.length !== 1) {
    throw new InputError(`${command} takes one file, and must be the whole script`, place);
  }
  const { input, checks } = MODES[options.mode];
  if (input !== "design" || !checks || checks === "cover" || options.make_model.length > 0) {
    throw new InputError(`${command} serves the modes bmc, prove and live, without make_model`, place);
  }
  const name = nameInSources(unquote(names[0]), place);
  if (!statOf(resolve(folder, name))?.isFile) {
    throw new InputError(`there is no file ${name} in src/`, place, "Name it in [files].");
  }
  return { format: FORMATS.get(command)!, name };
}
