/** Chooses a few candidate invariants that rule out every counterexample to induction that has been seen. */
import type { Slices } from "../../job/slices.ts";
import type { Term } from "../../model/terms/term.ts";
import type { Terms } from "../../model/terms/terms.ts";
import type { Run } from "../../sim/simulate.ts";
import { type Clause, clauseTerm } from "./formula.ts";
import type { Mined, Miner } from "./miner.ts";
import { type Block, highestLane, laneCount, type Layout } from "./rows.ts";
import type { Samples } from "./samples.ts";

/** How many of the clauses that rule out one state become candidates. */
const MOST_FROM_ONE_STATE = 100;

export interface Candidate extends Clause {
  readonly holds: Term;
  readonly cost: number;
  /** For each counterexample in turn, the steps in which it is false. */
  readonly breaches: number[];
  /** How often it was chosen, and it or another candidate then failed. */
  setbacks: number;
}

/** A counterexample to induction. Its steps are the lanes of a block. */
interface Counterexample {
  readonly index: number;
  readonly run: Run;
  readonly steps: Block;
  readonly last: number;
  /** One of the task's assertions fails at its end, and not only a candidate. */
  readonly failsGoal: boolean;

  isMined?: boolean;
}

export class Candidates {
  readonly #living = new Map<Term, Candidate>();
  readonly #counterexamples: Counterexample[] = [];
  /** The blocks of samples that all living candidates have been tested on. */
  #tested = 0;

  constructor(
    private readonly t: Terms,
    private readonly layout: Layout,
    private readonly samples: Samples,
    private readonly miners: readonly Miner[],
  ) {}

  addCounterexample(run: Run, failsGoal: boolean, chosen: readonly Candidate[]): void {
    if (!failsGoal) { for (const candidate of chosen) candidate.setbacks++; }
    const steps = this.samples.lastSteps(run);
    const index = this.#counterexamples.length;
    this.#counterexamples.push({ index, run, steps, last: highestLane(steps.lanes), failsGoal });
    for (const candidate of this.#living.values()) {
      candidate.breaches.push(this.layout.breaches(candidate, steps));
    }
  }

  /** Whether a known counterexample shows that the assertions and these candidates are not inductive together. */
  areRefuted(chosen: readonly Candidate[]): boolean {
    return this.#against(chosen).length > 0;
  }

  /** A small set that no known counterexample refutes. Gives nothing if no candidate can save the assertions. */
  *choose(): Slices<Candidate[] | undefined> {
    this.#dropFalse();
    for (let chosen: Candidate[] = [];;) {
      const open = this.#against(chosen);
      if (open.length === 0) return this.#trimmed(chosen);
      const hopeless = yield* this.#mineEach(open);
      if (hopeless?.failsGoal) return undefined;
      if (hopeless) {
        // No candidate tells its last states from reachable ones, so those that they break cannot be proved.
        this.samples.follow(hopeless.run, 2);
        this.#dropFalse();
        chosen = [];
      } else chosen.push(this.#best(open, chosen));
      yield;
    }
  }

  #against(chosen: readonly Candidate[]): Counterexample[] {
    return this.#counterexamples.filter((run) =>
      !chosen.some((candidate) => rulesOut(candidate, run)) &&
      (run.failsGoal || chosen.some((candidate) => failsIn(candidate, run)))
    );
  }

  /** Favours one that rules out many counterexamples, reads easily, and brings no counterexamples of its own. */
  #best(open: readonly Counterexample[], chosen: readonly Candidate[]): Candidate {
    const possible = this.#counterexamples.filter((run) => !chosen.some((other) => rulesOut(other, run)));
    let [best, bestScore] = [chosen[0], 0];
    for (const candidate of this.#living.values()) {
      const gain = open.reduce((sum, run) => sum + (answers(candidate, run) ? weight(candidate, run) : 0), 0);
      if (gain === 0) continue;
      const failures = possible.filter((run) => !run.failsGoal && failsIn(candidate, run)).length;
      const score = gain / candidate.cost / (1 + failures + candidate.setbacks / 4);
      if (score > bestScore) [best, bestScore] = [candidate, score];
    }
    return best;
  }

  /** Later choices can make earlier ones needless. */
  #trimmed(chosen: Candidate[]): Candidate[] {
    for (const candidate of chosen.toSorted((a, b) => b.cost - a.cost)) {
      const others = chosen.filter((other) => other !== candidate);
      if (!this.areRefuted(others)) chosen = others;
    }
    return chosen;
  }

  /** Finds candidates against each counterexample that lacks them. Gives the first for which there are none. */
  *#mineEach(open: readonly Counterexample[]): Slices<Counterexample | undefined> {
    for (const run of open) {
      const isAnswered = () => this.#living.values().some((candidate) => answers(candidate, run));
      if (run.isMined && isAnswered()) continue;
      run.isMined = true;
      // A clocked assertion judges the step before its own, so the last two steps that are assumed matter most.
      for (let step = run.last - 1; step >= (run.failsGoal ? 0 : Math.max(0, run.last - 1)); step--) {
        if (step < run.last - 2 && isAnswered()) break;
        yield* this.#mine(run.steps, step);
      }
      if (!isAnswered()) return run;
    }
  }

  *#mine(steps: Block, step: number): Slices<void> {
    let clauses: Mined[] = [];
    for (const miner of this.miners) clauses = clauses.concat(yield* miner.excluding(steps, step));
    for (const clause of clauses.sort((a, b) => a.cost - b.cost).slice(0, MOST_FROM_ONE_STATE)) {
      const holds = clauseTerm(this.t, clause);
      if (this.#living.has(holds)) continue;
      const breaches = this.#counterexamples.map(({ steps }) => this.layout.breaches(clause, steps));
      this.#living.set(holds, { ...clause, holds, breaches, setbacks: 0 });
    }
  }

  #dropFalse(): void {
    const added = this.samples.blocks.slice(this.#tested);
    this.#tested += added.length;
    for (const [holds, candidate] of this.#living) {
      if (added.some((block) => this.layout.breaches(candidate, block))) this.#living.delete(holds);
    }
  }
}

/** It is false in a step in which the induction assumes it. */
function rulesOut({ breaches }: Candidate, { index, last }: Counterexample): boolean {
  return (breaches[index] & ~(-1 << last)) !== 0;
}

/** The fact that a proof lacks is usually false all through a counterexample, and not only in its first step. */
function weight({ breaches }: Candidate, { index, last }: Counterexample): number {
  return 1 + laneCount(breaches[index]) / (last + 1);
}

function failsIn({ breaches }: Candidate, { index, last }: Counterexample): boolean {
  return breaches[index] === 1 << last;
}

/**
 * Whether it is worth choosing against a counterexample. Some candidate rules out the first state of nearly any
 * run, so one that only supports other candidates must be false just before they fail.
 */
function answers(candidate: Candidate, run: Counterexample): boolean {
  if (run.failsGoal) return rulesOut(candidate, run);
  return run.last > 0 && (candidate.breaches[run.index] >>> run.last - 1 & 1) === 1;
}
