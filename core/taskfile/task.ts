import type { Mode } from "../result/modes.ts";
import type { Status, Warning } from "../result/result.ts";
import type { Waiver } from "../result/waivers.ts";

/** One line of a section, with its line number in the task file. */
export interface Line {
  /** Without its line end. */
  readonly text: string;
  /** The first line is 1. */
  readonly line: number;
}

/** A task's [options] with defaults filled in, under the names that task files use. */
export interface Options {
  /** What the task does. */
  readonly mode: Mode;
  /** The statuses that give exit code 0. */
  readonly expect: readonly Status[];
  /** How many steps to search, and the longest induction. */
  readonly depth: number;
  /** How many first steps go unchecked. */
  readonly skip: number;
  /** Steps to add to the end of a trace. */
  readonly append: number;
  /** Whether those steps keep to the assumptions. */
  readonly append_assume: boolean;
  /** The time limit, in seconds. */
  readonly timeout?: number;
  /** The reader for the sources of `read` and `read_verilog`. The default is `auto`. */
  readonly frontend?: "auto" | "yosys" | "slang";
  /** Whether clocks are ordinary inputs, so that each may tick in any step. */
  readonly multiclock: boolean;
  /** Let every engine finish, and compare their answers. */
  readonly wait: boolean;
  /** Check a clocked assumption in the step that it samples. */
  readonly assume_early: boolean;
  /** Check assertions on the way to each cover statement. */
  readonly cover_assert: boolean;
  /** An expression over the top module's inputs that holds in the first `reset_cycles` steps (1 by default). */
  readonly reset?: string;
  /** How many steps `reset` holds for. */
  readonly reset_cycles?: number;
  /** Whether it may hold again later. */
  readonly reset_again?: boolean;
  /** What becomes of a property that assay cannot check. It is an error by default. */
  readonly unsupported?: "error" | "skip";
  /** The script's design has been prepared already. */
  readonly skip_prep: boolean;
  /** Give public names to what a witness refers to. */
  readonly witrename: boolean;
  /** Write traces as VCD. */
  readonly vcd: boolean;
  /** Accepted for SBY's sake, with no effect. */
  readonly vcd_sim: boolean;
  /** Write traces as FST. */
  readonly fst: boolean;
  /** The time units of a step in those files. */
  readonly cycle_width: number;
  /** Accepted for SBY's sake, with no effect. */
  readonly aigsmt?: string;
  /** SBY's setting for the AIGER files of `make_model`. */
  readonly aigfolds: boolean;
  /** Another of SBY's settings for those AIGER files. */
  readonly aigvmap: boolean;
  /** Another of SBY's settings for those AIGER files. */
  readonly aigsyms: boolean;
  /** A file of further constraints. */
  readonly smtc?: string;
  /** The instance that a trace's test bench drives. */
  readonly tbtop?: string;
  /** SBY's model files to write in `model/`. */
  readonly make_model: readonly string[];

  /** `mode equiv`: the two modules that the script leaves; `gold` and `gate` by default. */
  readonly gold: string;
  /** The module that is compared with `gold`. */
  readonly gate: string;

  /** `mode pattern` and `mode lint`. Files are named as they are in `src/`. */
  readonly netlist?: string;
  /** The netlist's cell library. */
  readonly library?: string;
  /** The netlist's top module. */
  readonly top?: string;
  /** `mode lint`: step names; empty for the default set. */
  readonly checks: readonly string[];
  /** `mode pattern`: the STIL file. */
  readonly patterns?: string;
  /** How many logic values to simulate. */
  readonly logic?: 2 | 4 | 8;
  /** The file of delays. */
  readonly sdf?: string;
  /** Which value of each triple of delays to take. */
  readonly sdf_corner?: "min" | "typ" | "max";
  /** Whether wires have delays. */
  readonly sdf_interconnect?: boolean;
  /** When responses are captured, in nanoseconds. */
  readonly capture?: number;
  /** The fault model whose coverage is wanted. */
  readonly faults?: "stuck";
  /** Replay only the first so many patterns. */
  readonly max_patterns?: number;
}

/** A [files] entry: `source` is copied to `src/<name>`. */
export interface CopiedFile {
  /** Its path in `src/`. */
  readonly name: string;
  /** An absolute path, with variables and `~` expanded. */
  readonly source: string;
  /** Its line in the task file. */
  readonly line: number;
}

/** A [file NAME] section. */
export interface InlineFile {
  /** Its path in `src/`. */
  readonly name: string;
  /** Its content. */
  readonly text: string;
  /** The line of its header in the task file. */
  readonly line: number;
}

/** One task of a task file, with its tags applied and its sections checked. */
export interface Task {
  /** Absent when the file has no [tasks] section. */
  readonly name?: string;
  /** The tags that apply to it. */
  readonly tags: readonly string[];
  /** The task file as the user named it, for messages. */
  readonly file: string;
  /** The expanded text, as `config.sby` holds it. */
  readonly config: string;
  /** Its [options]. */
  readonly options: Options;
  /** The line of the option `reset`, for errors that are found only after the design is read. */
  readonly resetLine?: Line;
  /** The engine lines that apply to the mode, without comments. Empty when the file names none. */
  readonly engines: readonly Line[];
  /** The lines of its [script]. */
  readonly script: readonly Line[];
  /** Its [files] entries. */
  readonly files: readonly CopiedFile[];
  /** Its [file] sections. */
  readonly inlineFiles: readonly InlineFile[];
  /** The tasks whose end cancels this one. */
  readonly cancelledBy: readonly string[];
  /** The lines of its [autotune] section. */
  readonly autotune: readonly Line[];
  /** The warnings from reading the file. */
  readonly warnings: readonly Warning[];
  /** From its `# assay: waive` comments. */
  readonly waivers?: readonly Waiver[];
}

/** A task that cannot run because its file is wrong. It ends as ERROR. */
export interface BrokenTask extends Pick<Task, "name" | "tags" | "file" | "config"> {
  /** The error message, with the location, the cause and a hint. */
  readonly error: string;
  /** As written; "" when the task sets none. */
  readonly mode: string;
  /** What it expects, as far as that could be read. */
  readonly expect: readonly Status[];
}

/** The older rules by which a task file can be read. */
export type Dialect = "2018";

/** Tells a task that cannot run from one that can. */
export function isBroken(task: Task | BrokenTask): task is BrokenTask {
  return "error" in task;
}
