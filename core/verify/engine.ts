/** The interface between core and engines. An engine answers questions about terms; it knows nothing of statuses. */
import type { Model, System } from "../model/model.ts";
import type { Term, Witness } from "../model/terms/term.ts";
import type { AutotuneSettings } from "../taskfile/autotune.ts";
import type { Task } from "../taskfile/task.ts";
import type { Program, Toolchain } from "../tools/toolchain.ts";

/** Can a run that meets every constraint in every step so far make one of the targets true? */
export interface Problem {
  /** What the terms belong to. */
  readonly system: System;
  /** One-bit terms that must be true in every step. */
  readonly constraints: readonly Term[];
  /** One-bit terms, such as the violation of an assertion. */
  readonly targets: readonly Term[];
}

/** A bounded search: can a target be met in the steps `from` to `depth - 1`? */
export interface Bounded extends Problem {
  /** Tells the questions apart. */
  readonly kind: "bounded";
  /** The first step that counts. The initial state is step 0. */
  readonly from: number;
  /** The first step that is not searched. */
  readonly depth: number;
  /** A witness is wanted for each target. A solver may still stop after one; it is then asked about the rest. */
  readonly each: boolean;
  /** Runs start in any state, not only an initial one. */
  readonly anyState?: boolean;
  /** The problem is a miter of two similar circuits, so it helps to merge equivalent signals first. */
  readonly miter?: boolean;
}

/**
 * An induction step: is there a k up to `depth` for which no target can be met after k steps, from any state,
 * that meet none?
 */
export interface Induction extends Problem {
  /** Tells the questions apart. */
  readonly kind: "induction";
  /** The largest k to try. */
  readonly depth: number;
}

/** An unbounded proof: can a target be met in any step? Liveness is reduced to this question too. */
export interface Unbounded extends Problem {
  /** Tells the questions apart. */
  readonly kind: "unbounded";
  /** The problem is a miter of two similar designs, so it helps to merge equivalent signals first. */
  readonly miter?: boolean;
  /** A proof should come with its invariant. */
  readonly invariant?: boolean;
}

/** What a solver is asked. */
export type Question = Bounded | Induction | Unbounded;

/** What a solver has learnt about a question. */
export type Finding =
  /** No target, other than those it gave witnesses for, can be met before step `steps`. */
  | { readonly kind: "bound"; readonly steps: number }
  /**
   * A run that meets a target in its last step; for an induction, a counterexample that starts in any state.
   * `target` is its index, if the solver knows it. `shortest` says that no shorter run meets it.
   */
  | {
    readonly kind: "witness";
    readonly witness: Witness;
    readonly target?: number;
    readonly shortest: boolean;
  }
  /** A target can be met, but the solver gives no witness. */
  | { readonly kind: "reachable" }
  /** No target can be met. An induction gives its `k`; an invariant is true in every reachable state. */
  | { readonly kind: "proof"; readonly method: string; readonly k?: number; readonly invariant?: Term };

/** What decides which solvers can take a problem, and which are likely to be quick. */
export interface Shape {
  /** How many terms it has. */
  readonly terms: number;
  /** The size of its memories. */
  readonly memoryBits: number;
  /** It has `$allconst` or `$allseq`. */
  readonly quantified: boolean;
  /** It has `smtlib2_module` expressions. */
  readonly foreign: boolean;
}

/** What a solver may use while it answers one question. */
export interface SolverContext {
  /** The program that the solver named as its `tool`. */
  readonly program: Program;
  /** Finds other programs. */
  readonly tools: Toolchain;
  /** The task that asks. */
  readonly task: Task;
  /** The whole design, of which the question may use only a part. */
  readonly model: Model;
  /** The task's work directory. */
  readonly workdir: string;
  /** The folder for this solver's files. */
  readonly directory: string;
  /** A stem for file names that no other solver run in that folder uses. */
  readonly stem: string;
  /** For a solver that makes random choices. */
  readonly seed: number;
  /** Aborted when the answer is no longer needed. */
  readonly signal: AbortSignal;
}

/** One way to answer questions, usually by one program. */
export interface Solver {
  /** Its name in messages, such as `abc bmc3`. */
  readonly name: string;
  /** The program that it needs, by tool name. Where that is missing, another solver takes its place. */
  readonly tool?: string;
  /** Whether its proof comes with an invariant when the question asks for one. */
  readonly givesInvariant?: boolean;
  /** It works on gates. Questions about a gate-level netlist go to such solvers alone, if one is installed. */
  readonly bitLevel?: boolean;
  /**
   * Returns 0 if it cannot answer the question. A solver with a higher rank starts sooner. The built-in
   * solvers stay below 100.
   */
  rank(question: Question, shape: Shape, program?: Program): number;
  /** If the solver gives up, the stream ends with no proof or witness. It throws if its program fails. */
  solve(question: Question, context: SolverContext): AsyncIterable<Finding>;
}

/** What one line of [engines] asks for. */
export interface EngineSetup {
  /**
   * `complete`: a full answer to the mode's question, in prove mode for all steps at once.
   * `induction`: the same, but prove mode means k-induction, and so may end as UNKNOWN.
   * `auto`: k-induction and then a complete method.
   * `falsification`: it finds witnesses and proves nothing. `hunt` is another name for that.
   */
  readonly method: "complete" | "induction" | "auto" | "falsification" | "hunt" | "none";
  /** Absent only with the method `none`. */
  readonly solver?: Solver;
  /** Only one half of a k-induction. */
  readonly half?: "base case" | "induction";
  /** Go on after the first failure, and look for one of each assertion. */
  readonly keepGoing?: boolean;
  /** Assumptions that conflict are an ERROR, as with smtbmc, and not only a warning. */
  readonly conflictIsError?: boolean;
  /**
   * Memories ignore the upper bits of an address, as under SBY's smtbmc, and so have words that they do not
   * declare. A task has one model, so this applies only if all of its lines ask for it.
   */
  readonly wrapsAddresses?: boolean;
  /**
   * The line has options that other solvers would not honour, so no other solver runs if this one is
   * installed.
   */
  readonly exclusive?: boolean;
  /**
   * Its solver starts at once, without waiting for another solver's head start. By default that is true if
   * its rank is 100 or more.
   */
  readonly startsAtOnce?: boolean;
  /** The line passes commands to its program, which `--no-exec` refuses. */
  readonly runsCommands?: boolean;
  /** Constraint (.smtc) files that the line names, relative to the work directory. */
  readonly constraintFiles?: readonly string[];
}

/** What the first word of a line in [engines] names. */
export interface Engine {
  /** The first word of its lines in [engines]. */
  readonly name: string;
  /** Reads the rest of a line. Throws an `InputError`, without a place, if that is wrong or does not suit the mode. */
  configure(words: readonly string[], task: Task): EngineSetup;
  /** Solvers that may run beside any other engine, or replace one that is not installed. */
  readonly helpers?: readonly Solver[];
  /** Options that it does not honour. A task that sets one and names this engine is refused. */
  readonly unsupportedOptions?: readonly ("smtc" | "skip")[];
  /** The lines that `--autotune` should time. Those that do not suit the task or lack their program are left out. */
  autotuneLines?(settings: AutotuneSettings): readonly string[];
}

/** Whether a problem can be bit-blasted, which every bit-level solver requires. */
export function fitsBits(shape: Shape): boolean {
  return !shape.quantified && !shape.foreign && shape.memoryBits <= 2 ** 18;
}
