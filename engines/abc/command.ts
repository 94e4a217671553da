/** What the user put before and after the name of an ABC command. */
export interface AbcCommand {
  readonly before: string;
  readonly args: string;
}

export const PLAIN: AbcCommand = { before: "", args: "" };

/**
 * The user's options without these switches. ABC's switches toggle, so one that assay also sets would be turned
 * off again, and others hide the lines that give the answer. Switches may be joined, as in `-vz`.
 */
export function withoutSwitches(args: string, letters: string): string {
  const kept = (word: string) => [...word].filter((letter) => !letters.includes(letter)).join("");
  return args.split(" ").map((word) => /^-[a-z]+$/i.test(word) ? kept(word) : word).filter((word) =>
    word !== "-"
  ).join(" ");
}
