import { MODES } from "../result/modes.ts";
import { fromStep } from "../model/terms/monitors.ts";
import type { Status } from "../result/result.ts";
import { recallBounds, searchWithEngineLines, unwitnessed } from "./bounded.ts";
import { kInduction } from "./induction.ts";
import { InductionTrace } from "./induction_trace.ts";
import type { CheckContext } from "./context.ts";
import type { Goal, ReplayedWitness } from "./goals.ts";
import type { Proof } from "./property_table.ts";
import { firstAnswer, pause, within } from "./concurrency.ts";
import { reach } from "./unbounded.ts";

/** How long the method that the task names works alone before the other method is started too. */
const HEAD_START_MS = { complete: 400, induction: 3000, invariants: 150 };
/** How long the properties are tried only all together: once their induction has failed, and while it has not. */
const TOGETHER_MS = { notInductive: 1000, undecided: 60_000 };
/** The time for proofs of single properties when the status is known to be UNKNOWN, unless finding that took longer. */
const AFTER_UNKNOWN_MS = 10_000;
/** Where solvers must wait for slots, the complete method gives up its own once, for this long. */
const YIELDED_MS = 8000;

/** Proves the goals unreachable in all steps, for the modes prove, equiv and live. */
export async function prove(context: CheckContext, goals: readonly Goal[]): Promise<Status> {
  const { model: { terms: t }, table, facts } = context;
  const { proofs, cleared } = await facts?.recallProofs(context, goals) ?? {};
  proofs?.forEach((how, { property }) => table.set(property, { ...how, status: "PASS", cached: true }));
  if (cleared) recallBounds(context, cleared, context.job.task.options.depth);
  // What has been proved for every step may be assumed, which an induction often needs.
  const lemmas = [...proofs?.keys() ?? []]
    .map(({ property, target }) => ({ name: property.name, holds: t.not(target) }));
  const assuming = { ...context, constraints: [...context.constraints, ...lemmas] };

  const trace = new InductionTrace(context);
  let status: Status = "UNKNOWN";
  try {
    return status = await new Attempt(assuming, goals.filter((goal) => !proofs?.has(goal)), trace).run();
  } finally {
    await trace.settle(status);
  }
}

/** The methods that work on one set of goals, side by side. */
class Attempt {
  readonly #inductionFailed = Promise.withResolvers<void>();
  readonly #inductionEnded = Promise.withResolvers<void>();
  readonly #completeFailed = Promise.withResolvers<void>();
  /** No method that takes all the goals together is still at work, and none has decided. */
  readonly #togetherFailed = Promise.withResolvers<void>();
  readonly #partsEnded = Promise.withResolvers<void>();
  readonly #invariantsEnded = Promise.withResolvers<void>();
  readonly #each: boolean;
  readonly #methods: { readonly induction: boolean; readonly complete: boolean };
  readonly #inductionFirst: boolean;
  readonly #divisible: boolean;
  readonly #seeksInvariants: boolean;

  constructor(
    private readonly context: CheckContext,
    private readonly goals: readonly Goal[],
    private readonly trace: InductionTrace,
  ) {
    const { job: { task: { options } }, portfolio: { selection: { lines, asWritten } } } = context;
    const { inductionFirst, input } = MODES[options.mode];
    this.#each = lines.some(({ keepGoing }) => keepGoing);
    const helped = this.#uses("auto") ||
      (!asWritten && !this.#each && !lines.some(({ exclusive }) => exclusive));
    this.#methods = {
      induction: this.#uses("induction") || helped,
      complete: this.#uses("complete") || this.#uses("auto"),
    };
    // In modes live and equiv the question is rarely inductive, so `auto` starts with the complete method there.
    this.#inductionFirst = this.#uses("induction") || (this.#uses("auto") && inductionFirst === true);
    // With skipped steps a proof is no lemma, and half an induction is no proof. Mode equiv has parts of its own.
    const takesLemmas = context.reported === true && options.skip === 0 && input !== "pair" &&
      ["base case", "induction"].every((half) =>
        lines.some((line) => line.method !== "none" && (line.half ?? half) === half)
      );
    this.#divisible = takesLemmas && goals.length > 1;
    this.#seeksInvariants = takesLemmas && inductionFirst === true && this.#methods.induction && !asWritten &&
      !lines.some(({ exclusive }) => exclusive);
  }

  async run(): Promise<Status> {
    const { context, goals } = this;
    const { job: { task: { options: { skip: from, depth } } }, model: { terms: t } } = context;
    if (!this.#methods.complete && !this.#uses("induction")) {
      const { witnesses } = await searchWithEngineLines(context, goals, { from, depth, each: this.#each });
      return witnesses.length > 0 ? "FAIL" : "UNKNOWN";
    }
    if (goals.every(({ target }) => target === t.false)) {
      return conclude(context, goals, { method: "constant folding", by: [], invariant: t.true });
    }
    const status = await firstAnswer(context.signal, [
      (signal) => this.#together(signal),
      ...this.#divisible ? [(signal: AbortSignal) => this.#inParts(signal)] : [],
    ]);
    return status!;
  }

  #uses(method: string): boolean {
    return this.context.portfolio.selection.lines.some((line) => line.method === method);
  }

  async #together(signal: AbortSignal): Promise<Status> {
    const start = performance.now();
    const status = await firstAnswer(signal, [
      ...this.#methods.induction
        ? [(signal: AbortSignal) => this.#byInduction(signal).finally(this.#inductionEnded.resolve)]
        : [],
      ...this.#methods.complete ? [(signal: AbortSignal) => this.#completely(signal)] : [],
      ...this.#seeksInvariants ? [(signal: AbortSignal) => this.#withInvariants(signal)] : [],
    ]);
    if (status || !this.#divisible) return status ?? "UNKNOWN";
    this.#togetherFailed.resolve();
    // This extra work must not turn an UNKNOWN into a TIMEOUT.
    const extra = Math.min(Math.max(AFTER_UNKNOWN_MS, performance.now() - start), this.#timeLeft() / 4);
    await Promise.race([this.#partsEnded.promise, pause(extra, signal)]);
    return "UNKNOWN";
  }

  async #byInduction(signal: AbortSignal): Promise<Status | undefined> {
    const { context, goals } = this;
    if (!this.#inductionFirst) {
      await Promise.race([pause(HEAD_START_MS.complete, signal), this.#completeFailed.promise]);
    }
    const result = await kInduction({ ...context, signal }, goals, (counterexample) => {
      if (counterexample) this.trace.found(counterexample);
      this.#inductionFailed.resolve();
    });
    if ("proof" in result) return conclude(context, goals, result.proof);
    if (result.base.unwitnessed) return unwitnessed(context, result.base.unwitnessed);
    return result.base.witnesses.length > 0 ? "FAIL" : undefined;
  }

  /** Where the task names only an induction, its status stands, and the invariants are suggestions. */
  async #withInvariants(signal: AbortSignal): Promise<Status | undefined> {
    const { context, goals, trace } = this;
    await Promise.race([this.#inductionFailed.promise, this.#inductionEnded.promise]);
    try {
      if (!trace.counterexample) return undefined;
      await pause(HEAD_START_MS.invariants, signal);
      const { proveWithInvariants } = await import("./invariants/help.ts");
      const proof = await proveWithInvariants(
        { ...context, signal },
        trace.counterexample,
        !this.#methods.complete,
      );
      return proof && this.#methods.complete
        ? conclude(context, context.table.open(goals), proof)
        : undefined;
    } finally {
      this.#invariantsEnded.resolve();
    }
  }

  async #completely(signal: AbortSignal): Promise<Status | undefined> {
    if (this.#inductionFirst && !this.#uses("complete")) {
      await Promise.race([pause(HEAD_START_MS.induction, signal), this.#inductionFailed.promise]);
    }
    let status: Status | undefined;
    const rivals = [
      ...this.#divisible ? [this.#partsEnded.promise] : [],
      ...this.#seeksInvariants ? [this.#invariantsEnded.promise] : [],
    ];
    if (rivals.length > 0 && this.#methods.induction && !this.#each && !this.context.job.slots.elastic) {
      status = await within(TOGETHER_MS.notInductive / 1000, signal, (signal) => this.#reach(signal));
      if (!status) await Promise.race([Promise.all(rivals), pause(YIELDED_MS, signal)]);
    }
    status ??= await this.#reach(signal);
    return status === "UNKNOWN" ? void this.#completeFailed.resolve() : status;
  }

  async #reach(signal: AbortSignal): Promise<Status> {
    const { context, goals } = this;
    const { job: { task: { options }, checks }, model: { terms: t }, table } = context;
    const counted = new Map(
      goals.map((goal) => [{ ...goal, target: t.and(goal.target, fromStep(t, options.skip)) }, goal]),
    );
    const onWitness = (confirmed: ReplayedWitness) =>
      table.refuted({ ...confirmed, goals: confirmed.goals.map((goal) => counted.get(goal)!) });
    const { witnesses, proof, unwitnessed: by } = await reach({ ...context, signal }, [...counted.keys()], {
      purpose: { name: "proof", role: "main" },
      each: this.#each,
      miter: MODES[options.mode].input === "pair",
      invariant: checks.certify,
      onWitness,
    });
    if (proof) conclude(context, table.open([...counted.keys()]), proof);
    if (by) return unwitnessed(context, by);
    return witnesses.length > 0 ? "FAIL" : proof ? "PASS" : "UNKNOWN";
  }

  /** Starts when a core is likely to be free, or when the task is in danger of ending with nothing proved. */
  async #inParts(signal: AbortSignal): Promise<Status | undefined> {
    await Promise.race([
      this.#togetherFailed.promise,
      this.#inductionFailed.promise.then(() => pause(TOGETHER_MS.notInductive, signal)),
      pause(Math.min(TOGETHER_MS.undecided, this.#timeLeft() / 2), signal),
    ]);
    // Most tasks never get here.
    const { ProofInParts } = await import("./in_parts.ts");
    const broken = this.trace.counterexample?.goals ?? [];
    const status = await new ProofInParts({ ...this.context, signal }, this.goals, this.#methods, broken)
      .run();
    return status ?? void this.#partsEnded.resolve();
  }

  /** In milliseconds. */
  #timeLeft(): number {
    return (this.context.job.deadline ?? Infinity) - performance.now();
  }
}

function conclude(
  { job: { task: { options: { skip, depth } } }, table, journal }: CheckContext,
  goals: readonly Goal[],
  proof: Proof,
): Status {
  table.proved(goals, proof);
  if ("k" in proof && skip > 0 && skip + proof.k > depth) {
    const message = `the proof is a ${proof.method}, but with skip ${skip} the base case covers only ` +
      `${Math.max(0, depth - skip)} steps; a depth of ${skip + proof.k} would complete it`;
    journal.warn("incomplete-base-case", message);
  }
  return "PASS";
}
