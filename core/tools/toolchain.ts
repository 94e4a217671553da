/** Which programs to take: from PATH, from npm, or each from PATH where a usable one is there. */
export type ToolchainKind = "auto" | "system" | "embedded";

/** Where `openToolchain` looks for programs. */
export interface ToolchainSettings {
  /** `auto` by default. */
  readonly kind?: ToolchainKind;
  /** Programs named by the user, by tool name: yosys, abc, smtbmc, z3, btormc, itp-bmc and so on. */
  readonly paths?: Readonly<Record<string, string>>;
}

/** How to start a program. */
export interface RunOptions {
  /** The folder that it runs in. */
  readonly cwd?: string;
  /** Added to assay's own environment. */
  readonly env?: Readonly<Record<string, string>>;
  /** Variables whose names match are removed from the environment of a system program. */
  readonly withoutEnv?: RegExp;
  /** Aborting kills the program and its children; `exited` then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Written to standard input, which is then closed. */
  readonly input?: string;
  /** Keeps standard input open for `write`. */
  readonly interactive?: boolean;
  /** The program may start others, which must not outlive assay either. */
  readonly startsOthers?: boolean;
  /** Called with each line of standard output as it comes. Those lines are then left out of `Exit.stdout`. */
  readonly onLine?: (line: string) => void;
}

/** How a program ended. */
export interface Exit {
  /** Its exit code. */
  readonly code: number;
  /** The signal that ended it, if one did. */
  readonly signal?: string;
  /** What it printed. */
  readonly stdout: string;
  /** What it printed as errors. */
  readonly stderr: string;
  /** Every file that it opened for reading, as absolute paths. Only the embedded Yosys knows. */
  readonly reads?: readonly string[];
}

/** A running program. */
export interface Running {
  /** Settles when it has ended. */
  readonly exited: Promise<Exit>;
  /** Writes to standard input, if that was kept open. */
  write(text: string): void;
  /** Closes standard input. */
  end(): void;
}

/** A program that can be started: one from the system, or an embedded one. No shell is involved. */
export interface Program {
  /** The tool name, such as `yosys`. */
  readonly name: string;
  /** Absent for an embedded program. */
  readonly path?: string;
  /** Changes whenever the program does; cheap to get. */
  readonly fingerprint: string;
  /** The line in which it gives its version, or "unknown". */
  version(): Promise<string>;
  /** Starts it with these arguments. */
  start(args: readonly string[], options?: RunOptions): Running;
}

/** Finds programs by tool name. Disposing of it ends every process that it started. */
export interface Toolchain extends AsyncDisposable {
  /** `yosys`, `abc` and `z3` have embedded versions; any other name is looked up in `paths` and on PATH. */
  find(name: string): Promise<Program | undefined>;
  /** As `find`, but throws an `InputError` that says what was looked for, where, and what to set. */
  require(name: string): Promise<Program>;
  /** The embedded version of a program, whatever is on PATH. */
  embedded(name: "yosys" | "abc" | "z3"): Promise<Program>;
  /** Whether the embedded version may take the place of one from PATH, because the user chose neither. */
  mayReplace(name: string): boolean;
  /** The same toolchain, with a limit on the total memory of the programs that run at one time. */
  withMemoryLimit(bytes: number, onExceeded: (message: string) => void): Toolchain;
}
