/** The runs on which two readings are compared. */
import { atOnce } from "../../job/slices.ts";
import type { Model } from "../../model/model.ts";
import type { Cone } from "../../model/terms/cone.ts";
import { type Input, mask, type Memory, type Register, type Witness } from "../../model/terms/term.ts";
import { randomIntegers } from "../../sim/random.ts";
import type { Run } from "../../sim/simulate.ts";
import type { CheckContext } from "../context.ts";
import { sample } from "../sample.ts";

export interface NamedRun extends Run {
  /** As in a message, after "of". */
  readonly name: string;
}

/** How many values of terms the random runs may compute, and the bounds on their steps whatever the design's size. */
const BUDGET = { values: 1_500_000, fewestSteps: 256, mostSteps: 2048 };
const STEPS_FROM_START = 32;
const STEPS_FROM_ANY_STATE = 3;
const RUNS_WITHIN_ASSUMPTIONS = 3;
/** The words of a memory beyond these start as zero. */
const MOST_RANDOM_WORDS = 256;

/**
 * The task's traces, and then random runs of three kinds. Those that meet the assumptions get far into a protocol.
 * Those that need not show an assumption that was read too strictly. Those from any state reach what takes many steps.
 */
export function* runsToCompare(context: CheckContext, model: Model, cone: Cone): Generator<NamedRun> {
  const carry = carrier(context.model, model);
  for (const { kind, witness } of context.table.traces) {
    yield { name: `the task's ${kind} trace`, witness: carry(witness), anyState: kind === "induction" };
  }
  const seed = context.job.checks.seed ?? 0;
  for (let run = 1; run <= RUNS_WITHIN_ASSUMPTIONS && context.constraints.length > 0; run++) {
    const witness = runWithinAssumptions(context, RUNS_WITHIN_ASSUMPTIONS * seed + run);
    if (witness) yield { name: "a random run that meets the assumptions", witness: carry(witness) };
  }
  const random = new RandomValues(cone, seed);
  const steps = Math.min(Math.max(BUDGET.values / cone.order.length, BUDGET.fewestSteps), BUDGET.mostSteps);
  for (let done = 0; done < steps / 2; done += STEPS_FROM_START) {
    yield { name: "a random run", witness: random.witness(STEPS_FROM_START) };
  }
  for (let done = 0; done < steps / 2; done += STEPS_FROM_ANY_STATE) {
    const witness = random.witness(STEPS_FROM_ANY_STATE);
    yield { name: "a random run from an arbitrary state", witness, anyState: true };
  }
}

function runWithinAssumptions(context: CheckContext, seed: number): Witness | undefined {
  const { job, job: { task, checks } } = context;
  const options = { ...task.options, mode: "bmc" as const, skip: 0, depth: STEPS_FROM_START };
  const seeded = { ...job, task: { ...task, options }, checks: { ...checks, seed } };
  return atOnce(sample({ ...context, job: seeded })).example;
}

/** Gives a witness of one model as one of another, by the names of its variables and memories. */
export function carrier(from: Model, to: Model): (witness: Witness) => Witness {
  const names = ({ origins, memories }: Model) =>
    new Map<Input | Register | Memory, string>([
      ...[...origins].map(([variable, { chunks }]) => {
        const parts = chunks().map(({ path, offset, width }) => `${path.join(".")} ${offset} ${width}`);
        return [variable, `${variable.op} ${variable.width} ${parts}`] as const;
      }),
      ...memories.map(({ memory, path }) => [memory, `memory ${memory.width} ${path.join(".")}`] as const),
    ]);
  const [own, others] = [names(from), new Map([...names(to)].map(([item, name]) => [name, item]))];
  const carried = <Key extends Input | Register | Memory, Value>(values: ReadonlyMap<Key, Value>) =>
    new Map([...values].flatMap(([key, value]) => {
      const twin = others.get(own.get(key) ?? "");
      return twin ? [[twin as Key, value] as const] : [];
    }));
  return ({ registers, memories, inputs }) => ({
    registers: carried(registers),
    memories: carried(memories),
    inputs: inputs.map(carried),
  });
}

/** Draws values that are more likely than coin flips to meet the design's conditions. */
class RandomValues {
  readonly #next: () => number;
  /** By width, the values that the design compares something with. */
  readonly #constants = new Map<number, bigint[]>();

  constructor(private readonly cone: Cone, seed: number) {
    this.#next = randomIntegers(seed);
    for (const { op, args } of cone.order) {
      for (const constant of op === "eq" || op === "ult" ? args : []) {
        if (constant.op !== "const") continue;
        if (!this.#constants.get(constant.width)?.push(constant.value)) {
          this.#constants.set(constant.width, [constant.value]);
        }
      }
    }
  }

  witness(steps: number): Witness {
    const { inputs, registers, memories } = this.cone;
    // Each input has a value that it keeps for most of the run, as a reset does, or has none.
    const usual = inputs.map(({ width }) => this.#below(2) ? this.#value(width) : undefined);
    const draw = ({ width }: Input, at: number) =>
      (this.#below(8) ? usual[at] : undefined) ?? this.#value(width);
    const words = ({ width, addressWidth }: Memory) =>
      Array.from(
        { length: Math.min(2 ** addressWidth, MOST_RANDOM_WORDS) },
        (_, address) => [BigInt(address), this.#value(width)] as const,
      );
    return {
      registers: new Map(registers.map((register) => [register, this.#value(register.width)])),
      memories: new Map(memories.map((memory) => [memory, new Map(words(memory))])),
      inputs: Array.from(
        { length: steps },
        () => new Map(inputs.map((input, at) => [input, draw(input, at)])),
      ),
    };
  }

  #below(count: number): number {
    return (this.#next() >>> 0) % count;
  }

  #value(width: number): bigint {
    const constants = this.#constants.get(width);
    const kind = width === 1 ? -1 : this.#below(8);
    if (kind === 0) return this.#below(2) ? mask(width) : 0n;
    if (kind === 1) return BigInt(this.#below(4));
    if (kind >= 5 && constants) {
      const near = kind === 5 ? BigInt(this.#below(3) - 1) : 0n;
      return constants[this.#below(constants.length)] + near & mask(width);
    }
    let value = 0n;
    for (let bit = 0; bit < width; bit += 32) value = value << 32n | BigInt(this.#next() >>> 0);
    return value & mask(width);
  }
}
