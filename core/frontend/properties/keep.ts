/** Yosys merges cells that have the same type and inputs, unless all of them are marked `keep`. */
import type { Line } from "../../taskfile/task.ts";
import { statementsOf } from "../script/statements.ts";

const KEEP = "setattr -set keep 1 t:$check t:$assert t:$assume t:$cover t:$live t:$fair".split(" ");
const MERGES = /^(?:opt|opt_merge|prep|synth\w*)$/;

/** These build the hierarchy, and so the cells of a deferred module, before the label given here. */
const FIRST_LABEL_AFTER_HIERARCHY: Readonly<Record<string, string>> = { prep: "coarse", synth: "coarse" };

/** The script, changed so that two properties on the same signals stay two. */
export function keepingProperties(script: readonly Line[]): Line[] {
  return statementsOf(script).flatMap(({ lines, commands, document }) => {
    if (document !== undefined || !commands.some(([name]) => MERGES.test(name))) return lines;
    const text = commands.flatMap(withKeep).map((words) => words.join(" ")).join("; ");
    return lines.map(({ line }, index) => ({ line, text: index === 0 ? text : "" }));
  });
}

function withKeep(words: readonly string[]): (readonly string[])[] {
  const [name, ...args] = words;
  if (!MERGES.test(name)) return [words];
  const label = FIRST_LABEL_AFTER_HIERARCHY[name];
  if (label === undefined || args.includes("-run")) return [KEEP, words];
  return [[name, "-run", `:${label}`, ...args], KEEP, [name, "-run", `${label}:`, ...args]];
}
