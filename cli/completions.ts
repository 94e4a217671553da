/**
 * `assay completions` prints a shell script that asks assay for each completion, so the script never goes out
 * of date.
 */
import { InputError } from "../core/files/error.ts";
import { didYouMean } from "../core/files/suggest.ts";
import bash from "../templates/completions/assay.bash" with { type: "text" };
import fish from "../templates/completions/assay.fish" with { type: "text" };
import zsh from "../templates/completions/assay.zsh" with { type: "text" };
import { describeFlags, parseArguments } from "./arguments.ts";
import { suggest } from "./completions/suggest.ts";
import type { Subcommands } from "./subcommand.ts";
import { print, write } from "./terminal.ts";

const SCRIPTS: Readonly<Record<string, string>> = { bash, zsh, fish };

export const FLAGS = {
  suggest: { help: "For the scripts: print what the last of the words after -- could become" },
  help: { short: "h", help: "Show this help" },
} as const;

export const ACTIONS: readonly string[] = Object.keys(SCRIPTS);

const HELP = `Usage: assay completions bash|zsh|fish

Prints a script that completes subcommands, flags, their values, and the tasks of a task file.

  bash    Add to ~/.bashrc:                   eval "$(assay completions bash)"
  zsh     Add to ~/.zshrc, after compinit:    eval "$(assay completions zsh)"
  fish    Run once:                           assay completions fish > ~/.config/fish/completions/assay.fish`;

export async function main(args: string[], subcommands: Subcommands): Promise<number> {
  const { flags, words: [shell, ...typed] } = parseArguments(args, FLAGS);
  if (flags.help) {
    print(`${HELP}\n\n${describeFlags(FLAGS)}`);
    return 0;
  }
  if (!ACTIONS.includes(shell) || (typed.length > 0 && !flags.suggest)) {
    const hint = `${didYouMean(shell ?? "", ACTIONS)}There are scripts for ${ACTIONS.join(", ")}.`;
    throw new InputError("name one shell", undefined, hint);
  }
  if (!flags.suggest) write(SCRIPTS[shell]);
  else for (const line of await suggestionLines(shell, typed, subcommands)) print(line);
  return 0;
}

/** Returns a line `WORD<tab>DESCRIPTION` for each candidate, and `:files` if a file name is allowed there. */
async function suggestionLines(
  shell: string,
  typed: readonly string[],
  subcommands: Subcommands,
): Promise<string[]> {
  const words = shell === "bash" ? rejoined(typed) : typed;
  const { candidates, files } = await suggest(words, subcommands);
  // bash replaces only the part of the word after its last `=` or `:`.
  const kept = shell === "bash" ? /^.*[=:]/.exec(words.at(-1) ?? "")?.[0].length ?? 0 : 0;
  const lines = candidates.map(({ word, about }) => word.slice(kept) + (about ? `\t${about}` : ""));
  return files ? [...lines, ":files"] : lines;
}

/** bash hands over `--live=csv` and `a.sby:prove` as three words each, and leaves quotes in. */
function rejoined(pieces: readonly string[]): string[] {
  const words: string[] = [];
  for (const [index, piece] of pieces.entries()) {
    const plain = piece.replace(/\\(.)|["']/g, "$1");
    const glued = /^[=:]$/.test(piece) || (/^[=:]$/.test(pieces[index - 1]) && piece !== "");
    words.push(glued ? (words.pop() ?? "") + plain : plain);
  }
  return words;
}
