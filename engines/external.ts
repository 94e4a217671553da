/** What the engines that run another model checker have in common. */
import { join, relative } from "path";
import { coneOf } from "../core/model/terms/cone.ts";
import type { Witness } from "../core/model/terms/term.ts";
import { shortened } from "../core/model/terms/witness.ts";
import type { Problem, SolverContext } from "../core/verify/engine.ts";
import { simulate } from "../core/sim/simulate.ts";
import { Channel } from "../core/tools/channel.ts";
import { describeExit } from "../core/tools/lines.ts";
import type { RunOptions } from "../core/tools/toolchain.ts";

/** The rank of a solver that the user named. It starts no later than the built-in ones. */
export const NAMED_RANK = 60;

export interface Invocation extends Pick<RunOptions, "cwd" | "env"> {
  /** The exit codes with which the program has given an answer; only 0 unless stated. */
  readonly codes?: readonly number[];
}

/** One run of the solver's program, by default in the engine's folder. Disposing of it ends it and writes its log. */
export class ExternalRun implements Disposable {
  readonly #log: string[] = [];
  readonly #stop = new AbortController();

  constructor(private readonly context: SolverContext) {}

  /** The absolute path of this run's file with that ending. */
  path(ending: string): string {
    return join(this.context.directory, `${this.context.stem}.${ending}`);
  }

  /** The path of that file, relative to the work directory. */
  relativePath(ending: string): string {
    return relative(this.context.workdir, this.path(ending));
  }

  /** Writes an input file and gives its name. */
  write(ending: string, data: string | Uint8Array): string {
    Deno.writeFileSync(this.path(ending), typeof data === "string" ? new TextEncoder().encode(data) : data);
    return `${this.context.stem}.${ending}`;
  }

  /** Yields the lines of standard output, and throws at the end if the program failed. */
  async *lines(
    args: readonly string[],
    { codes = [0], ...options }: Invocation = {},
  ): AsyncGenerator<string> {
    const { program, directory } = this.context;
    const signal = AbortSignal.any([this.context.signal, this.#stop.signal]);
    const lines = new Channel<string>();
    this.#log.push(`# ${[program.path, ...args].join(" ")}`);
    program.start(args, { cwd: directory, ...options, signal, onLine: (line) => lines.send(line) }).exited
      .then(
        (exit) => {
          if (!exit.signal && codes.includes(exit.code)) lines.close();
          else lines.close(new Error(describeExit(exit)));
        },
        (error) => lines.close(error),
      );
    for await (const line of lines) {
      this.#log.push(line);
      yield line.trimEnd();
    }
  }

  /** The error for a run that ended without reporting a result. */
  noAnswer(): Error {
    const said = this.#log.slice(1).filter((line) => line.trim()).slice(-3).join(" ").slice(0, 300);
    return new Error(`it ended without an answer${said && `, saying ${JSON.stringify(said)}`}`);
  }

  [Symbol.dispose](): void {
    this.#stop.abort();
    const { stem, directory } = this.context;
    const suffix = stem === "search" || stem === "proof" ? "" : `_${stem}`;
    Deno.writeTextFileSync(join(directory, `logfile${suffix}.txt`), `${this.#log.join("\n")}\n`, {
      append: true,
    });
  }
}

/** Options that only choose a seed, a SAT or SMT solver, or how much is logged. */
const KEEPS_THE_SEARCH =
  /(^| )(-v+( \d+)?|--verbos\w+( \d+)?|--r?seed[ =]\d+|--smt-solver[ =]\S+|--static-coi|--(bmc-)?kissat)(?= |$)/g;

/**
 * Whether a program that finds no witness has searched every step that it was asked to. Some programs print
 * only "unknown", both after a full search and when one of the user's options made them skip steps or stop
 * early.
 */
export function searchesEveryStep(args: readonly string[]): boolean {
  return args.join(" ").replace(KEEPS_THE_SEARCH, "") === "";
}

/** The error for an answer that may not cover every step. It lets another solver take over. */
export function unknownExtent(args: readonly string[]): Error {
  return new Error(
    `it found no witness, but with "${args.join(" ")}" it does not say which steps it searched`,
  );
}

/**
 * Cuts a witness at the step that meets a target, since some programs print further steps. A witness that
 * meets no target is returned unchanged, and the replay rejects it.
 */
export function untilTarget(witness: Witness, { targets }: Problem, from = 0): Witness {
  for (const { index, values } of simulate(coneOf(targets), { witness })) {
    if (index >= from && targets.some(({ id }) => values[id])) return shortened(witness, index + 1);
  }
  return witness;
}
