import { parseArgs } from "node:util";
import { InputError } from "../core/files/error.ts";
import { didYouMean } from "../core/files/suggest.ts";

/** One flag of a subcommand. A flag with a `value`, the word for it in the help, takes an argument. */
export interface Flag {
  readonly help: string;
  readonly value?: string;
  readonly short?: string;
  readonly repeats?: true;
  readonly choices?: readonly string[];
}

type Value<F extends Flag> = F extends { choices: readonly (infer C)[] } ? C : string;

export type FlagValues<Flags extends Record<string, Flag>> = {
  readonly [Name in keyof Flags]?: Flags[Name] extends { value: string }
    ? Flags[Name] extends { repeats: true } ? Value<Flags[Name]>[] : Value<Flags[Name]>
    : boolean;
};

/** Splits a command line into flags and other words. Unknown or malformed flags are an `InputError`. */
export function parseArguments<const Flags extends Record<string, Flag>>(
  args: readonly string[],
  flags: Flags,
): { flags: FlagValues<Flags>; words: string[] } {
  const options = Object.fromEntries(
    Object.entries(flags).map(([name, { value, short }]) => [
      name,
      { type: value ? "string" as const : "boolean" as const, ...(short && { short }) },
    ]),
  );
  const { tokens, positionals } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  const values: Record<string, string | boolean | (string | boolean)[]> = {};
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(flags, token.name)) {
      const near = didYouMean(token.rawName, Object.keys(flags).map((name) => `--${name}`));
      throw new InputError(`unknown flag ${token.rawName}`, undefined, `${near}--help lists the flags.`);
    }
    const flag = flags[token.name];
    const value = checked(flag, token.rawName, token.value);
    // The value looks like another flag. That happens when a makefile's variable is empty, as in `-d $(DIR)
    // -f`.
    if (!token.inlineValue && /^--?[a-z]/i.test(token.value ?? "")) {
      const hint = `If "${value}" is the value, write --${token.name}=${value}.`;
      throw new InputError(`${token.rawName} needs a value: ${token.rawName} ${flag.value}`, undefined, hint);
    }
    values[token.name] = flag.repeats ? [values[token.name] ?? [], value].flat() : value;
  }
  return { flags: values as FlagValues<Flags>, words: positionals };
}

function checked(flag: Flag, name: string, value: string | undefined): string | true {
  if (!flag.value) {
    if (value !== undefined) throw new InputError(`${name} takes no value`);
    return true;
  }
  if (value === undefined) throw new InputError(`${name} needs a value: ${name} ${flag.value}`);
  if (flag.choices && !flag.choices.includes(value)) {
    const hint = `${didYouMean(value, flag.choices)}It takes ${flag.choices.join(", ")}.`;
    throw new InputError(`${name} cannot be "${value}"`, undefined, hint);
  }
  return value;
}

/** The flags as the lines of a help text. */
export function describeFlags(flags: Record<string, Flag>): string {
  const rows = Object.entries(flags).map(([name, { short, value, help }]) => [
    `${short ? `-${short}, ` : ""}--${name}${value ? ` ${value}` : ""}`,
    help,
  ]);
  const width = Math.min(30, Math.max(...rows.map(([usage]) => usage.length)));
  return rows.map(([usage, help]) =>
    usage.length > width ? `  ${usage}\n  ${" ".repeat(width)}  ${help}` : `  ${usage.padEnd(width)}  ${help}`
  ).join("\n");
}
