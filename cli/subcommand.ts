import type { Flag } from "./arguments.ts";

export interface Subcommand {
  /** One line for `--help`. */
  readonly about: string;
  load(): Promise<SubcommandModule>;
}

/** What the module of a subcommand exports. */
export interface SubcommandModule {
  /** Returns the exit code. Completion is the subcommand that needs to know the others. */
  main(args: string[], subcommands: Subcommands): Promise<number>;
  readonly FLAGS: Record<string, Flag>;
  /** The words that may come first, for completion. */
  readonly ACTIONS?: readonly string[];
}

export type Subcommands = Readonly<Record<string, Subcommand>>;
