import type { Flag } from "./arguments.ts";

export interface Subcommand {
  /** One line for `--help`. */
  readonly about: string;
  load(): Promise<SubcommandModule>;
}

/** What the module of a subcommand exports. */
export interface SubcommandModule {
  /** Runs the subcommand and returns the exit code. Only `completions` uses the table of subcommands. */
  main(args: string[], subcommands: Subcommands): Promise<number>;
  readonly FLAGS: Record<string, Flag>;
  /** The words that may come first, for completion. */
  readonly ACTIONS?: readonly string[];
}

export type Subcommands = Readonly<Record<string, Subcommand>>;
