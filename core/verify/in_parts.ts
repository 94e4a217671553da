/** Proves what can be proved of a task's properties, when they do not yield to one proof of them all. */
import { listed } from "../files/listed.ts";
import type { Status } from "../result/result.ts";
import { within } from "./concurrency.ts";
import type { CheckContext } from "./context.ts";
import type { Goal, ReplayedWitness } from "./goals.ts";
import { assuming, inductiveSubset, withLemmas } from "./lemmas.ts";
import type { Lemma } from "./property_table.ts";
import { shorten } from "./search.ts";
import { reach } from "./unbounded.ts";

/** The time limit of each attempt in the first round, and its growth from one round to the next. */
const FIRST_SECONDS = 2;
const GROWTH = 3;

/** The methods that the task's engine lines allow. */
export interface Methods {
  readonly induction: boolean;
  readonly complete: boolean;
}

/**
 * Works in rounds with growing time limits, so that a hard property does not hold up an easy one. Each proof goes
 * into the property table at once, and is a lemma for those after it.
 *
 * An induction that assumes lemmas which were proved at the same depth is no stronger than one induction of all
 * the properties. So a task that has only induction gets the status that SBY gives it.
 */
export class ProofInParts {
  readonly #lemmas: Lemma[] = [];
  /** Goals that no induction at the task's depth can prove with the lemmas that there are. */
  readonly #notInductive: Set<Goal>;
  /** Goals on which the complete method has ended without a proof. */
  readonly #givenUp = new Set<Goal>();
  #seconds = FIRST_SECONDS;
  #ranOutOfTime = false;

  /** `broken` are the goals that a counterexample to the induction of them all has met. */
  constructor(
    private readonly context: CheckContext,
    private readonly goals: readonly Goal[],
    private readonly methods: Methods,
    broken: readonly Goal[],
  ) {
    this.#notInductive = new Set(broken);
  }

  /** Gives nothing if properties are left that more time would not decide. */
  async run(): Promise<Status | undefined> {
    for (;; this.#seconds *= this.#ranOutOfTime ? GROWTH : 1) {
      this.#ranOutOfTime = false;
      if (this.methods.induction) await this.#byInduction();
      const lemmas = this.#lemmas.length;
      if (this.methods.complete && await this.#findsFailure()) return "FAIL";
      if (this.#open().length === 0) return this.context.table.anyFails(this.goals) ? undefined : "PASS";
      if (this.#lemmas.length > lemmas) this.#notInductive.clear();
      else if (!this.#ranOutOfTime) return undefined;
    }
  }

  async #byInduction(): Promise<void> {
    const { depth } = this.context.job.task.options;
    const candidates = () => this.#open().filter((goal) => !this.#notInductive.has(goal));
    const drop = ({ goals }: ReplayedWitness) => goals.forEach((goal) => this.#notInductive.add(goal));
    // An attempt that has dropped goals is making progress, so it is continued with more time.
    for (;; this.#seconds *= GROWTH) {
      const dropped = this.#notInductive.size;
      if (await this.#induct(candidates(), depth, drop)) return;
      if (this.#notInductive.size === dropped) break;
    }
    // The depth or one of the goals is too hard for now.
    if (depth > 1) await this.#induct(candidates(), 1);
    if (candidates().length < 2) return;
    for (const goal of candidates()) await this.#induct([goal], depth);
  }

  /** Returns whether the induction ended in time. */
  async #induct(
    goals: readonly Goal[],
    depth: number,
    onCounterexample?: (counterexample: ReplayedWitness) => void,
  ): Promise<boolean> {
    const purpose = { name: "induction of a subset", role: "main", half: "induction", quiet: true } as const;
    return await this.#inTime(async (context) => {
      const lemma = await inductiveSubset(context, goals, { depth, purpose, onCounterexample });
      if (lemma) this.#record(lemma);
      return true;
    }) ?? false;
  }

  /** Puts each open goal to the complete method, and then all that are left, since there may be new lemmas. */
  async #findsFailure(): Promise<boolean> {
    const open = () => this.#open().filter((goal) => !this.#givenUp.has(goal));
    for (const goal of open()) {
      if (await this.#fails([goal])) return true;
    }
    return this.#lemmas.length > 0 && open().length > 1 && await this.#fails(open());
  }

  async #fails(goals: readonly Goal[]): Promise<boolean> {
    const { job: { checks }, table, portfolio: { selection } } = this.context;
    const purpose = { name: "proof of a subset", role: "main", quiet: true } as const;
    const reached = await this.#inTime(async (context) => {
      const reached = await reach(context, goals, { purpose, anyLength: true, invariant: checks.certify });
      if (reached.proof) this.#record({ goals, proof: withLemmas(context, reached.proof) });
      else goals.forEach((goal) => this.#givenUp.add(goal));
      return reached;
    });
    const witness = reached?.witnesses[0];
    // With --keep-going, the proof of all the properties reports each failure.
    if (!witness || selection.lines.some(({ keepGoing }) => keepGoing)) return false;
    const [first = witness] = await shorten(this.context, witness, this.goals, {});
    table.refuted(first);
    return true;
  }

  /** Runs an attempt with the lemmas so far, within this round's time limit. */
  async #inTime<T>(attempt: (context: CheckContext) => Promise<T>): Promise<T | undefined> {
    const context = assuming(this.context, this.#lemmas);
    const outcome = await within(this.#seconds, context.signal, (signal) => attempt({ ...context, signal }));
    this.#ranOutOfTime ||= outcome === undefined;
    return outcome;
  }

  #record(lemma: Lemma): void {
    const { job, table, signal } = this.context;
    signal.throwIfAborted();
    const { goals, proof } = lemma;
    this.#lemmas.push(lemma);
    table.proved(goals, proof);
    job.log(`Proved by ${proof.method}: ${listed(goals.map(({ property }) => property.name))}.`);
  }

  #open(): Goal[] {
    return this.context.table.open(this.goals);
  }
}
