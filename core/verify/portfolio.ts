import { SolversFailed } from "./engine_error.ts";
import type { Finder } from "./goals.ts";
import { join } from "path";
import { messageOf } from "../files/error.ts";
import type { Model } from "../model/model.ts";
import { Channel } from "../tools/channel.ts";
import type { Finding, Question } from "./engine.ts";
import type { Job } from "../job/job.ts";
import { type Candidate, candidatesFor, type Purpose } from "./candidates.ts";
import type { Journal } from "./journal.ts";
import type { EngineSelection } from "./engine_lines.ts";

/**
 * How long the highest-ranked solver runs alone before another joins it. That depends on how close their
 * ranks are.
 */
const HEAD_START_MS = { close: 300, distant: 8000 };
const CLOSE_RANKS = 15;

export type Answer = Finding & { readonly by: Finder };

/** Puts a question to the solvers that a selection allows, in order of rank, and merges their findings. */
export class Portfolio {
  constructor(
    private readonly job: Job,
    private readonly model: Model,
    readonly selection: EngineSelection,
    private readonly journal: Journal,
  ) {}

  /** The stream ends when every solver has finished. Leaving the loop early stops those still at work. */
  async *ask(question: Question, purpose: Purpose, signal: AbortSignal): AsyncGenerator<Answer> {
    const { selection, journal, job } = this;
    const { ranked: candidates, missing } = await candidatesFor(
      question,
      purpose,
      selection,
      job.tools,
      journal.lastWinner(purpose.name),
    );
    if (candidates.length === 0) {
      if (purpose.role === "auxiliary" || missing.length === 0) return;
      await job.tools.require(missing[0].solver!.tool!);
    }
    for (const line of missing) journal.replaced(line, candidates[0].solver.name);

    const answers = new Channel<Answer>();
    const stop = new AbortController();
    const shared = AbortSignal.any([signal, stop.signal]);
    const [waiting, running] = [[...candidates], new Set<Promise<void>>()];
    const faults: string[] = [];
    let gaveUp = false;
    const start = (candidate: Candidate) => {
      waiting.splice(waiting.indexOf(candidate), 1);
      const run = this.#run(candidate, question, purpose, shared, answers).then((fault) => {
        running.delete(run);
        if (fault) faults.push(fault);
        else gaveUp = true;
        if (fault && waiting.length > 0 && !shared.aborted) start(waiting[0]);
        else if (running.size === 0) answers.close();
      });
      running.add(run);
    };

    // The highest-ranked solver starts now. The best one with another tool, and the user's other lines, start
    // later.
    const [favourite] = candidates;
    const atOnce = candidates.filter((candidate) => candidate === favourite || candidate.startsAtOnce);
    const rival = candidates.find(({ solver }) => solver.tool !== favourite.solver.tool);
    const later = candidates.filter((c) =>
      !atOnce.includes(c) && (c === rival || (c.line && purpose.role === "main"))
    );
    const timers = later.map((candidate) => {
      const headStart = HEAD_START_MS[favourite.rank - candidate.rank <= CLOSE_RANKS ? "close" : "distant"];
      return setTimeout(() => waiting.includes(candidate) && start(candidate), headStart);
    });
    atOnce.forEach(start);
    try {
      yield* answers;
      signal.throwIfAborted();
      if (!gaveUp) throw new SolversFailed(faults.join("\n"));
    } finally {
      timers.forEach(clearTimeout);
      stop.abort();
      // An embedded solver takes a moment to stop; nothing that follows depends on that.
      journal.waitFor(Promise.all(running));
    }
  }

  /** Returns what went wrong, if anything did. */
  async #run(
    { solver, program, line }: Candidate,
    question: Question,
    purpose: Purpose,
    signal: AbortSignal,
    answers: Channel<Answer>,
  ): Promise<string | undefined> {
    const { job: { tools, task, workdir, checks }, model, journal } = this;
    const by = { name: solver.name, tool: solver.tool, index: (line ?? this.selection.lines[0]).index };
    const done = new AbortController();
    let entry: ReturnType<Journal["started"]> | undefined;
    try {
      using _slot = await journal.solverSlots.take(signal);
      signal.throwIfAborted();
      entry = journal.started(by, purpose, program, "from" in question ? question.from : 0);
      const directory = join(workdir, `engine_${by.index}`);
      Deno.mkdirSync(directory, { recursive: true });
      const context = { tools, task, model, workdir, directory, stem: entry.stem, seed: checks.seed ?? 0 };
      const scoped = AbortSignal.any([signal, done.signal]);
      for await (const finding of solver.solve(question, { ...context, program: program!, signal: scoped })) {
        entry.found(finding);
        answers.send({ ...finding, by });
      }
      entry.ended();
    } catch (error) {
      if (signal.aborted) return void entry?.ended("stopped");
      const fault = `${solver.name} failed: ${messageOf(error)}`;
      entry?.ended("failed");
      journal.note(`${fault}.`);
      return fault;
    } finally {
      done.abort();
    }
  }
}
