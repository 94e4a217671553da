import { join } from "path";
import { listed } from "../files/listed.ts";
import { MODES } from "../result/modes.ts";
import type { Status } from "../result/result.ts";
import type { CheckContext } from "./context.ts";
import type { ReplayedWitness } from "./goals.ts";
import { writeEarly } from "./traces.ts";

/** A task that ends this soon after the counterexample is found need not write it twice. */
const DELAY_MS = 300;

/** The counterexample to a task's induction. It is written while the task runs, and kept if the task stays undecided. */
export class InductionTrace {
  counterexample?: ReplayedWitness;
  #timer?: ReturnType<typeof setTimeout>;
  #files?: Promise<readonly string[]>;

  constructor(private readonly context: CheckContext) {}

  found(counterexample: ReplayedWitness): void {
    this.counterexample = counterexample;
    if (!this.#isUrgent()) return;
    // If this cannot be written, writing the task's traces at its end will say why.
    this.#timer = setTimeout(() => this.#files = this.#write(counterexample).catch(() => []), DELAY_MS);
  }

  /** If the counterexample still breaks an open property, it joins the traces. Otherwise its files are removed. */
  async settle(status: Status): Promise<void> {
    const { job: { workdir }, table, signal } = this.context;
    clearTimeout(this.#timer);
    const files = await this.#files ?? [];
    const wanted = status === "UNKNOWN" && (this.#isUrgent() || !signal.aborted);
    const goals = wanted ? table.open(this.counterexample?.goals ?? []) : [];
    if (goals.length > 0) {
      const trace = { ...this.counterexample!, goals };
      table.traces.push({ ...trace, kind: "induction", notes: advice(this.context, trace) });
    } else for (const file of files) await Deno.remove(join(workdir, file)).catch(() => {});
  }

  /** In modes live and equiv the question is rarely inductive, so the counterexample says little about the design. */
  #isUrgent(): boolean {
    const { job, reported } = this.context;
    return reported === true && MODES[job.task.options.mode].inductionFirst === true;
  }

  async #write(counterexample: ReplayedWitness): Promise<readonly string[]> {
    const files = await writeEarly(this.context, { ...counterexample, kind: "induction" });
    this.context.job.log(
      `The induction fails for ${namesOf(counterexample)}, and the task goes on. ` +
        `Induction trace: ${files.vcd ?? files.fst ?? files.wave}`,
    );
    return Object.values(files);
  }
}

function namesOf({ goals }: ReplayedWitness): string {
  return listed(goals.map(({ property }) => property.name));
}

function advice({ job, portfolio: { selection } }: CheckContext, trace: ReplayedWitness): string[] {
  const onlyInduction = selection.lines.every(({ method }) => method === "induction");
  const names = namesOf(trace);
  return [
    `${names}: not proved, not refuted. This trace starts in an arbitrary state, which the design may never reach.`,
    `To get a proof, assert what rules that state out, or raise depth above ${job.task.options.depth}` +
    (onlyInduction ? ", or use the engine `auto`, which looks for such assertions itself." : "."),
  ];
}
