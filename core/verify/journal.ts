import { KNOWN_TOOLS } from "../tools/catalog.ts";
import { warning, type WarningCode } from "../result/warnings.ts";
import type { Program } from "../tools/toolchain.ts";
import type { Purpose } from "./candidates.ts";
import type { Finding } from "./engine.ts";
import type { Job } from "../job/job.ts";
import type { EngineRun, HelperInvariant, Warning } from "../result/result.ts";
import type { EngineLine } from "./engine_lines.ts";
import type { Finder } from "./goals.ts";
import { SolverSlots } from "./concurrency.ts";

/** The interval between a solver's lines of progress. It grows with the time that the solver has run. */
const PROGRESS_MS = { least: 5000, most: 60_000 };

/** The record of a task: which programs ran and for how long, and its notes and warnings. */
export class Journal {
  readonly solverSlots: SolverSlots;
  readonly warnings: Warning[] = [];
  readonly notes: Set<string> = new Set();
  readonly runs: EngineRun[] = [];
  /** By question, the solver that answered it: in the last run at first, then in this one. */
  readonly winners: Map<string, string> = new Map();
  helperInvariants?: HelperInvariant[];
  readonly #solving = Promise.withResolvers<void>();
  /** Resolves when the first solver starts, after which assay has time to spare. */
  readonly solving: Promise<void> = this.#solving.promise;
  readonly #start = performance.now();
  readonly #programs = new Map<string, Program>();
  readonly #stems = new Set<string>();
  readonly #replaced = new Set<number>();
  readonly #stopping: Promise<unknown>[] = [];

  constructor(private readonly job: Job) {
    this.solverSlots = new SolverSlots(job.slots);
  }

  warn(code: WarningCode, message: string, source?: Warning["source"], names?: readonly string[]): void {
    this.warnings.push(warning(code, message, source, names));
  }

  note(sentence: string): void {
    this.notes.add(sentence);
  }

  /** Lists a program's version in the result. The version is asked for now, so that it is ready at the end. */
  uses(program: Program): void {
    this.#programs.set(program.name, program);
    if (!KNOWN_TOOLS[program.name]?.banner) program.version();
  }

  replaced({ index, text, solver }: EngineLine, standIn: string): void {
    if (this.#replaced.has(index)) return;
    this.#replaced.add(index);
    this.note(`${solver!.tool} is not installed, so ${standIn} answers for "${text}".`);
  }

  lastWinner(question: string): string | undefined {
    return this.winners.get(question);
  }

  /** Records a solver's run, which searches from step `from` on. `stem` is a name for its files that no other run has. */
  started(
    { name, index }: Finder,
    { name: question, quiet }: Purpose,
    program?: Program,
    from = 0,
  ): { stem: string; found(finding: Finding): void; ended(how?: "stopped" | "failed"): void } {
    const start = this.#seconds();
    let stem = question.replace(/\W+/g, "_");
    if (this.#stems.has(`${index} ${stem}`)) stem += `_${this.#stems.size}`;
    this.#stems.add(`${index} ${stem}`);
    if (program) this.uses(program);
    this.#solving.resolve();
    this.job.progress(`${question}: ${name}`);
    let outcome: string | undefined;
    let steps = from;
    const stopLogging = this.#logProgress(`engine_${index}: ${name}, ${question}`, () => steps);
    return {
      stem,
      found: (finding) => {
        if (finding.kind === "bound") {
          steps = Math.max(steps, finding.steps);
          this.job.progress(`${question}: ${name}, step ${steps}`);
        }
        if (finding.kind !== "bound" || !outcome?.startsWith("witness")) outcome = describe(finding);
      },
      ended: (how) => {
        stopLogging();
        const seconds = Math.round((this.#seconds() - start) * 1000) / 1000;
        outcome = how === "failed" ? how : outcome ?? how ?? "gave up";
        this.runs.push({ name, index, question, start, seconds, outcome });
        if (quiet && how !== "failed") return;
        this.job.log(`engine_${index}: ${name}, ${question}: ${outcome} (${seconds.toFixed(2)} s)`);
      },
    };
  }

  /** Makes `settle` wait for solvers that have been told to stop. */
  waitFor(stopping: Promise<unknown>): void {
    this.#stopping.push(stopping);
  }

  /** Waits until no solver runs, and gives the versions of those that did. */
  async settle(): Promise<Record<string, string>> {
    await Promise.allSettled(this.#stopping.splice(0));
    const versions = [...this.#programs].map(async ([name, program]) => [name, await program.version()]);
    return Object.fromEntries(await Promise.all(versions));
  }

  /** Logs the step that a solver has reached whenever it is due and has grown. Gives the function that ends this. */
  #logProgress(solver: string, step: () => number): () => void {
    const start = performance.now();
    let logged = 0;
    const look = () => {
      const elapsed = performance.now() - start;
      if (step() > logged) {
        logged = step();
        this.job.log(`${solver}: reached step ${logged} (${Math.round(elapsed / 1000)} s)`);
      }
      timer = setTimeout(look, Math.min(Math.max(PROGRESS_MS.least, elapsed / 4), PROGRESS_MS.most));
    };
    let timer = setTimeout(look, PROGRESS_MS.least);
    return () => clearTimeout(timer);
  }

  #seconds(): number {
    return Math.round(performance.now() - this.#start) / 1000;
  }
}

function describe(finding: Finding): string {
  switch (finding.kind) {
    case "bound":
      return `nothing before step ${finding.steps}`;
    case "witness":
      return `witness for step ${finding.witness.inputs.length - 1}`;
    case "reachable":
      return "reachable, with no witness";
    case "proof":
      return `proof by ${finding.method}`;
  }
}
