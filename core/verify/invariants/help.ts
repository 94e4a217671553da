/** The search for helper invariants as part of a task: its time limit, and what it leaves in the result. */
import { join } from "path";
import { exists } from "../../files/exists.ts";
import type { Program } from "../../tools/toolchain.ts";
import { within } from "../concurrency.ts";
import { shapeOf } from "../candidates.ts";
import type { CheckContext } from "../context.ts";
import { EngineError } from "../engine_error.ts";
import { constraintsOf, goalsOf, type ReplayedWitness, termsOf } from "../goals.ts";
import { Journal } from "../journal.ts";
import { Portfolio } from "../portfolio.ts";
import type { Proof } from "../property_table.ts";
import { clauseText, signalsOf } from "./formula.ts";
import { PURPOSE, type Strengthening, strengthenings } from "./strengthen.ts";

/**
 * The seconds that a search may take. One that only makes suggestions is short, but grows with the time that the
 * task has taken so far, since its questions are as hard as the task's.
 */
const LIMIT = { least: 5, most: 60, perSecondSoFar: 5 };

/**
 * Looks for invariants with which the task's assertions are inductive, and records them in the journal. Gives the
 * proof of the assertions. `onlySuggests` says that the caller will not use it.
 */
export async function proveWithInvariants(
  given: CheckContext,
  counterexample: ReplayedWitness,
  onlySuggests: boolean,
): Promise<Proof | undefined> {
  const { job, model, journal, portfolio: { selection } } = given;
  // An induction of the source with the suggestions in it will know nothing that has been proved by other means.
  const context = { ...given, constraints: constraintsOf(model, false), lemmas: undefined };
  const goals = goalsOf(model, "assert");
  const seconds = secondsFor(context, onlySuggests);
  const targets = goals.map(({ target }) => target);
  const shape = shapeOf({ system: model, constraints: termsOf(context.constraints), targets });
  if (shape.quantified || shape.foreign) return undefined;

  const quiet = new QuietJournal(context);
  const searching = { ...context, journal: quiet, portfolio: new Portfolio(job, model, selection, quiet) };
  const run = journal.started({ name: "mining", index: selection.lines[0].index }, PURPOSE);
  let best: Strengthening | undefined;
  let ending: "stopped" | "failed" | undefined = "stopped";
  try {
    await within(seconds, context.signal, async (signal) => {
      for await (const found of strengthenings({ ...searching, signal }, goals, counterexample.goals)) {
        best = found;
      }
      ending = undefined;
    });
  } catch (error) {
    if (!(error instanceof EngineError)) throw error;
    // The task has a status without this search, so a fault in it only discards what it has found.
    [best, ending] = [undefined, "failed"];
    journal.note(`The search for helper invariants was given up: ${error.message.replace(/\.$/, "")}.`);
  } finally {
    if (best) run.found({ kind: "proof", method: methodOf(best) });
    run.ended(ending);
    journal.waitFor(quiet.settle().then(() => removeLogs(context)));
  }
  if (!best) return undefined;

  const found = best.invariants.map((invariant) => ({
    module: invariant.scope.module,
    assertion: `always @* assert (${clauseText(invariant)});`,
    hierarchical: invariant.literals.some(({ atom }) =>
      signalsOf(atom).some((signal) => signal.isHierarchical)
    ),
  }));
  if (found.length > 0) journal.helperInvariants = found;
  // The goals are among those of the lemma, so nothing is left to prove once that is assumed.
  return {
    method: methodOf(best),
    by: best.lemma.proof.by,
    invariant: model.terms.true,
    lemmas: [best.lemma],
  };
}

function secondsFor({ job, journal }: CheckContext, onlySuggests: boolean): number {
  const left = ((job.deadline ?? Infinity) - performance.now()) / 1000;
  // A proof that is still being made smaller must be handed over before the timeout.
  if (!onlySuggests) return Math.min(LIMIT.most, 0.9 * left);
  const soFar = Math.max(0, ...journal.runs.map(({ start, seconds }) => start + seconds));
  // Suggestions must not turn an UNKNOWN into a TIMEOUT.
  return Math.min(Math.max(LIMIT.least, LIMIT.perSecondSoFar * soFar), LIMIT.most, left / 4);
}

function methodOf({ invariants: { length }, lemma: { proof } }: Strengthening): string {
  return length === 0
    ? proof.method
    : `${proof.method} with ${length} helper invariant${length > 1 ? "s" : ""}`;
}

/** Keeps the search's many short questions out of the task's log and timeline. */
class QuietJournal extends Journal {
  override readonly solverSlots: Journal["solverSlots"];
  readonly #task: Journal;

  constructor({ job, journal }: CheckContext) {
    super({ ...job, log() {}, progress() {} });
    this.solverSlots = journal.solverSlots;
    this.#task = journal;
  }

  override uses(program: Program): void {
    this.#task.uses(program);
  }
}

/** ABC leaves a log for each question. */
function removeLogs({ job: { workdir }, portfolio: { selection } }: CheckContext): void {
  for (const { index } of selection.lines) {
    const folder = join(workdir, `engine_${index}`);
    for (const { name } of exists(folder) ? [...Deno.readDirSync(folder)] : []) {
      if (name.startsWith("logfile_helper_invariants")) {
        Deno.removeSync(join(folder, name), { recursive: true });
      }
    }
  }
}
