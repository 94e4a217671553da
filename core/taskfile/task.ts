import type { Mode } from "../result/modes.ts";
import type { Status, Warning } from "../result/result.ts";

/** One line of a section, with its line number in the task file. */
export interface Line {
  readonly text: string;
  readonly line: number;
}

/** A task's [options] with defaults filled in, under the names that task files use. */
export interface Options {
  readonly mode: Mode;
  readonly expect: readonly Status[];
  readonly depth: number;
  readonly skip: number;
  readonly append: number;
  readonly append_assume: boolean;
  /** Seconds. */
  readonly timeout?: number;
  /** Who reads the sources of `read` and `read_verilog`. Without it, as for `auto`. */
  readonly frontend?: "auto" | "yosys" | "slang";
  readonly multiclock: boolean;
  readonly wait: boolean;
  readonly assume_early: boolean;
  readonly cover_assert: boolean;
  /** An expression over the top module's inputs that holds in the first `reset_cycles` steps (1 by default). */
  readonly reset?: string;
  readonly reset_cycles?: number;
  /** Whether it may hold again later. */
  readonly reset_again?: boolean;
  /** What becomes of a property that assay cannot check. It is an error by default. */
  readonly unsupported?: "error" | "skip";
  readonly skip_prep: boolean;
  readonly witrename: boolean;
  readonly vcd: boolean;
  readonly vcd_sim: boolean;
  readonly fst: boolean;
  readonly cycle_width: number;
  readonly aigsmt?: string;
  readonly aigfolds: boolean;
  readonly aigvmap: boolean;
  readonly aigsyms: boolean;
  readonly smtc?: string;
  readonly tbtop?: string;
  readonly make_model: readonly string[];

  /** `mode equiv`: the two modules that the script leaves; `gold` and `gate` by default. */
  readonly gold: string;
  readonly gate: string;

  /** `mode pattern` and `mode lint`. Files are named as they are in `src/`. */
  readonly netlist?: string;
  readonly library?: string;
  readonly top?: string;
  /** `mode lint`: step names; empty for the default set. */
  readonly checks: readonly string[];
  readonly patterns?: string;
  readonly logic?: 2 | 4 | 8;
  readonly sdf?: string;
  readonly sdf_corner?: "min" | "typ" | "max";
  readonly sdf_interconnect?: boolean;
  readonly capture?: number;
  readonly faults?: "stuck";
  readonly max_patterns?: number;
}

/** A [files] entry: `source` is copied to `src/<name>`. */
export interface CopiedFile {
  readonly name: string;
  /** An absolute path, with variables and `~` expanded. */
  readonly source: string;
  readonly line: number;
}

/** A [file NAME] section; `line` is that of its header. */
export interface InlineFile {
  readonly name: string;
  readonly text: string;
  readonly line: number;
}

/** One task of a task file, with its tags applied and its sections checked. */
export interface Task {
  /** Absent when the file has no [tasks] section. */
  readonly name?: string;
  readonly tags: readonly string[];
  /** The task file as the user named it, for messages. */
  readonly file: string;
  /** The expanded text, as `config.sby` holds it. */
  readonly config: string;
  readonly options: Options;
  /** The engine lines that apply to the mode, without comments. Empty when the file names none. */
  readonly engines: readonly Line[];
  readonly script: readonly Line[];
  readonly files: readonly CopiedFile[];
  readonly inlineFiles: readonly InlineFile[];
  readonly cancelledBy: readonly string[];
  readonly autotune: readonly Line[];
  readonly warnings: readonly Warning[];
}

/** A task that cannot run because its file is wrong. It ends as ERROR. */
export interface BrokenTask extends Pick<Task, "name" | "tags" | "file" | "config"> {
  /** The place, the cause and the way out. */
  readonly error: string;
  /** As written; "" when the task sets none. */
  readonly mode: string;
  readonly expect: readonly Status[];
}

/** The older rules by which a task file can be read. */
export type Dialect = "2018";

/** Tells a task that cannot run from one that can. */
export function isBroken(task: Task | BrokenTask): task is BrokenTask {
  return "error" in task;
}
