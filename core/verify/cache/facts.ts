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
  /** The task's depth when it was proved. An induction that succeeds does so at every greater depth too. */
  readonly depth?: number;
  /** A shortest run that meets it. */
  readonly witness?: StoredWitness;
  readonly engine?: string;
}

export interface RecalledProof {
  readonly method: string;
  readonly engine?: string;
}

/** The step before which each goal cannot be met. */
export type RecalledBounds = ReadonlyMap<Goal, { readonly steps: number; readonly engine?: string }>;

export interface RecalledSearch {
  readonly witnesses: readonly ReplayedWitness[];
  readonly cleared: RecalledBounds;
}

export interface RecalledProofs {
  readonly proofs: ReadonlyMap<Goal, RecalledProof>;
  readonly cleared: RecalledBounds;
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

/** How often a running task saves what it has found, so that even `kill -9` loses little. */
const SAVE_EVERY_MS = 5000;

/**
 * What a task's earlier runs found, property by property. An edit costs only the properties that it touches, and a
 * run that was cut short is continued.
 */
export class Facts {
  #keys?: () => Promise<Map<Goal, ConeKey>>;
  #writing = Promise.resolve();
  #written?: string;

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
    const witnesses: ReplayedWitness[] = [];
    const recalled = await this.#recall(context, goals, false);
    for (const [goal, { witness: stored, engine }, { cone }] of recalled) {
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
    return { witnesses, cleared: boundsOf(recalled) };
  }

  /** The goals that were proved, with the method, and the steps that are clear for the others. */
  async recallProofs(context: FactContext, goals: readonly Goal[]): Promise<RecalledProofs | undefined> {
    const { skip, depth } = context.job.task.options;
    // With skipped steps, a proof is no invariant, and whether its base case is complete depends on the depth.
    if (skip > 0) return undefined;
    const byInduction = context.portfolio.selection.lines.every(({ method }) =>
      method !== "auto" && method !== "complete"
    );
    const recalled = await this.#recall(context, goals, byInduction);
    const proofs = new Map<Goal, RecalledProof>();
    for (const [goal, { proof: method, depth: needed = Infinity, engine }] of recalled) {
      if (method && (!byInduction || needed <= depth)) proofs.set(goal, { method, engine });
    }
    return { proofs, cleared: boundsOf(recalled) };
  }

  /** Saves what the property table holds now and then, until the result is disposed of. */
  rememberRegularly(context: FactContext): Disposable {
    // A fault here shows again when the task ends and its facts are saved for the last time.
    const timer = setInterval(() => this.remember(context).catch(() => {}), SAVE_EVERY_MS);
    return { [Symbol.dispose]: () => clearInterval(timer) };
  }

  remember(context: FactContext): Promise<void> {
    return this.#write(async () => {
      const keys = await this.#keys?.();
      if (!keys) return { facts: this.known ?? {}, winners: [...context.journal.winners] };
      const facts: Record<string, Fact> = {};
      for (const [goal, { key, cone }] of keys) {
        const fact = factOf(context, goal, cone, this.known?.[key]);
        if (fact) facts[key] = fact;
      }
      return { facts, winners: [...context.journal.winners] };
    });
  }

  /** After a solver has been caught in an error, nothing that was saved can be trusted. */
  forget(): Promise<void> {
    return this.#write(() => Promise.resolve({ facts: {}, winners: [] }));
  }

  /** Writes happen in the order in which they are asked for. */
  #write(content: () => Promise<Stored>): Promise<void> {
    const write = async () => {
      const text = JSON.stringify(await content());
      if (text !== this.#written) await this.store.write(this.entry, new TextEncoder().encode(text));
      this.#written = text;
    };
    return this.#writing = this.#writing.then(write, write);
  }

  async #recall(
    context: FactContext,
    goals: readonly Goal[],
    together: boolean,
  ): Promise<[Goal, Fact, ConeKey][]> {
    const { job: { task: { options } }, constraints } = context;
    let keys: Promise<Map<Goal, ConeKey>> | undefined;
    this.#keys = () =>
      keys ??= coneKeys(termsOf(constraints), goals.map(({ target }) => target), together)
        .then((found) =>
          new Map(
            found.map(({ key, cone }, index) => [goals[index], { key: `${options.skip} ${key}`, cone }]),
          )
        );
    const { known } = this;
    if (!known) return [];
    return [...await this.#keys()].flatMap(([goal, found]) =>
      known[found.key] ? [[goal, known[found.key], found]] : []
    );
  }
}

function boundsOf(recalled: readonly [Goal, Fact, ConeKey][]): RecalledBounds {
  return new Map(
    recalled.flatMap(([goal, { cleared: steps, engine }]) =>
      steps === undefined ? [] : [[goal, { steps, engine }]]
    ),
  );
}

/** What there is to store of a goal, given what was stored before. */
function factOf(
  { table, job: { task: { options: { mode, depth } } } }: FactContext,
  goal: Goal,
  cone: ConeKey["cone"],
  known?: Fact,
): Fact | undefined {
  const { method, checked, step, engine, cached } = table.results.get(goal.property)!;
  if (method) return cached ? known : { proof: method, depth, engine };
  if (step === undefined) {
    return checked && checked.to >= (known?.cleared ?? 0) ? { cleared: checked.to + 1, engine } : known;
  }
  const confirmed = table.traces.find((trace) =>
    trace.kind !== "enabling" && trace.step === step && trace.goals.includes(goal)
  );
  // A witness that may not be the shortest says nothing about the steps before it.
  if (!confirmed?.shortest || !MODES[mode].bounded) return confirmed?.cached ? known : undefined;
  return { cleared: step, witness: encode(confirmed.witness, step + 1, cone), engine };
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
