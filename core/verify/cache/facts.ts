import { MODES } from "../../result/modes.ts";
import type { Witness } from "../../model/terms/term.ts";
import type { Job } from "../../job/job.ts";
import type { Portfolio } from "../portfolio.ts";
import type { PropertyTable } from "../property_table.ts";
import { type Constraint, type Goal, type ReplayedWitness, termsOf } from "../goals.ts";
import type { Journal } from "../journal.ts";
import { replay } from "../replay.ts";
import { type ConeKey, coneKeys } from "./cone_keys.ts";
import type { Store } from "./store.ts";

/** Values in hexadecimal, in the order of a `ConeKey`'s variables. */
interface StoredWitness {
  readonly registers: readonly string[];
  readonly memories: readonly (readonly [address: string, word: string][])[];
  readonly inputs: readonly (readonly string[])[];
}

/** What is true of one property's cone under the assumptions. */
interface Fact {
  /** It cannot be met before this step. */
  readonly cleared?: number;
  /** It can never be met, as this method showed. */
  readonly proof?: string;
  /** A shortest run that meets it. */
  readonly witness?: StoredWitness;
  readonly engine?: string;
}

export interface RecalledProof {
  readonly method: string;
  readonly engine?: string;
}

export interface RecalledSearch {
  readonly witnesses: readonly ReplayedWitness[];
  /** The step before which each goal cannot be met. */
  readonly cleared: ReadonlyMap<Goal, { readonly steps: number; readonly engine?: string }>;
}

/** The part of a check that decides which facts apply to it. */
interface FactContext {
  readonly job: Job;
  readonly constraints: readonly Constraint[];
  readonly portfolio: Portfolio;
  readonly journal: Journal;
  readonly table: PropertyTable;
}

interface Stored {
  readonly facts: Readonly<Record<string, Fact>>;
  readonly winners: readonly [question: string, solver: string][];
}

/** What a task's last run found, property by property, so that an edit costs only the properties that it touches. */
export class Facts {
  #keys?: () => Promise<Map<Goal, ConeKey>>;

  private constructor(
    private readonly store: Store,
    private readonly entry: string,
    private readonly known?: Stored["facts"],
  ) {}

  static async open(store: Store, entry: string, journal: Journal): Promise<Facts> {
    const bytes = await store.read(entry);
    const stored: Stored | undefined = bytes && JSON.parse(new TextDecoder().decode(bytes));
    for (const [question, solver] of stored?.winners ?? []) journal.winners.set(question, solver);
    return new Facts(store, entry, stored?.facts);
  }

  /** The goals' witnesses within the depth, each replayed again, and the steps that are clear. */
  async recallBounded(
    context: FactContext,
    goals: readonly Goal[],
    from: number,
    depth: number,
  ): Promise<RecalledSearch> {
    const [witnesses, cleared] = [
      [] as ReplayedWitness[],
      new Map<Goal, { steps: number; engine?: string }>(),
    ];
    for (const [goal, fact, { cone }] of await this.#recall(context, goals, false)) {
      const { cleared: steps, witness: stored, engine } = fact;
      if (steps !== undefined) cleared.set(goal, { steps, engine });
      if (!stored || stored.inputs.length > depth || stored.inputs.length <= from) continue;
      const [witness, step] = [decode(stored, cone), stored.inputs.length - 1];
      const { broken, met, complete } = replay({ witness }, context.constraints, [goal]);
      if (broken || met[step].length === 0) continue;
      witnesses.push({
        witness,
        step,
        goals: [goal],
        by: { name: engine ?? "cache", index: 0 },
        replayed: complete,
        cached: true,
      });
    }
    return { witnesses, cleared };
  }

  /** The goals that were proved, with the method. */
  async recallProofs(context: FactContext, goals: readonly Goal[]): Promise<Map<Goal, RecalledProof>> {
    // With skipped steps, a proof is no invariant, and whether its base case is complete depends on the depth.
    if (context.job.task.options.skip > 0) return new Map();
    const byInduction = context.portfolio.selection.lines.every(({ method }) =>
      method !== "auto" && method !== "complete"
    );
    const recalled = await this.#recall(context, goals, byInduction);
    return new Map(
      recalled.flatMap(([goal, { proof: method, engine }]) => method ? [[goal, { method, engine }]] : []),
    );
  }

  async remember({ table, journal, job: { task: { options } } }: FactContext): Promise<void> {
    const facts: Record<string, Fact> = {};
    for (const [goal, { key, cone }] of await this.#keys?.() ?? []) {
      const { method, checked, step, engine } = table.results.get(goal.property)!;
      const confirmed = table.traces.find((trace) =>
        trace.kind !== "enabling" && trace.step === step && trace.goals.includes(goal)
      );
      // A witness that may not be the shortest says nothing about the steps before it.
      if (confirmed?.shortest && MODES[options.mode].bounded) {
        facts[key] = { cleared: step, witness: encode(confirmed.witness, step! + 1, cone), engine };
      } else if (confirmed?.cached) facts[key] = this.known![key];
      else if (method) facts[key] = { proof: method, engine };
      else if (checked) facts[key] = { cleared: checked.to + 1, engine };
    }
    const stored: Stored = { facts, winners: [...journal.winners] };
    await this.store.write(this.entry, new TextEncoder().encode(JSON.stringify(stored)));
  }

  async #recall(
    context: FactContext,
    goals: readonly Goal[],
    together: boolean,
  ): Promise<[Goal, Fact, ConeKey][]> {
    const { job: { task: { options } }, constraints } = context;
    // Whether an induction succeeds depends on its depth; what a search has cleared does not.
    const terms = `${options.skip} ${together ? options.depth : ""} `;
    let keys: Promise<Map<Goal, ConeKey>> | undefined;
    this.#keys = () =>
      keys ??= coneKeys(termsOf(constraints), goals.map(({ target }) => target), together)
        .then((found) =>
          new Map(found.map(({ key, cone }, index) => [goals[index], { key: terms + key, cone }]))
        );
    const { known } = this;
    if (!known) return [];
    return [...await this.#keys()].flatMap(([goal, found]) =>
      known[found.key] ? [[goal, known[found.key], found]] : []
    );
  }
}

function encode(witness: Witness, steps: number, cone: ConeKey["cone"]): StoredWitness {
  const hex = (value = 0n) => value.toString(16);
  return {
    registers: cone.registers.map((register) => hex(witness.registers.get(register))),
    memories: cone.memories.map((memory) =>
      [...witness.memories.get(memory) ?? []].map(([at, word]) => [hex(at), hex(word)])
    ),
    inputs: witness.inputs.slice(0, steps).map((values) =>
      cone.inputs.map((input) => hex(values.get(input)))
    ),
  };
}

function decode(stored: StoredWitness, cone: ConeKey["cone"]): Witness {
  const number = (hex: string) => BigInt(`0x${hex}`);
  return {
    registers: new Map(cone.registers.map((register, i) => [register, number(stored.registers[i])])),
    memories: new Map(
      cone.memories.map((
        memory,
        i,
      ) => [memory, new Map(stored.memories[i].map(([at, word]) => [number(at), number(word)]))]),
    ),
    inputs: stored.inputs.map((values) => new Map(cone.inputs.map((input, i) => [input, number(values[i])]))),
  };
}
