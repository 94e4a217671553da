/** States in which every candidate must hold. They come from random runs, and from runs that solvers find. */
import type { Slices } from "../../job/slices.ts";
import type { BitCircuit, Latch } from "../../model/bits/blaster.ts";
import { type Cone, coneOf } from "../../model/terms/cone.ts";
import { previously } from "../../model/terms/monitors.ts";
import type { Term } from "../../model/terms/term.ts";
import { RandomSimulator } from "../../sim/random.ts";
import { wordRound } from "../../sim/random_words.ts";
import { type Run, simulate, type Step } from "../../sim/simulate.ts";
import { isResetName, resetByName } from "../../verilog/reset_names.ts";
import { shapeOf } from "../candidates.ts";
import type { CheckContext } from "../context.ts";
import { type Goal, termsOf } from "../goals.ts";
import type { Block, Layout } from "./rows.ts";

/** The lengths of the first runs, in which a reset that has ended stays off, and of those in which it is free. */
const STEPS = {
  settled: [48, 48, 48, 48, 32, 48, 48, 48, 48, 96, 48, 96],
  free: [32, 32, 16, 8, 8],
  onward: 24,
};
/** Runs take turns at these. Lively inputs mix events, and steady ones fill queues and run timers down. */
const STEADINESS = [2, 5, 3, 7];
/** So many steps pass before a run counts as settled. */
const SETTLING_STEPS = 3;
/** Runs are cut short in a design with more gates than this. */
const MANY_GATES = 30_000;
/** A design with larger memories is simulated as words, one run at a time. */
const MOST_MEMORY_BITS = 2 ** 16;
const WORD_RUNS = 24;
const LANES = 32;
const FEW_BLOCKS = 200;

export class Samples {
  readonly blocks: Block[] = [];
  /** The blocks that lie well after a reset, in which even registers with no initial value make sense. */
  readonly settled: Block[] = [];
  readonly #cone: Cone;
  readonly #problem: { constraints: Term[]; targets: Term[] };
  readonly #circuits?: { free: BitCircuit; settled: BitCircuit };
  #seed: number;

  constructor(context: CheckContext, goals: readonly Goal[], private readonly layout: Layout) {
    const { model, job: { checks } } = context;
    const t = model.terms;
    const [constraints, failure] = [termsOf(context.constraints), t.any(goals.map(({ target }) => target))];
    const signals = [...layout.offsets.keys()];
    this.#seed = 1000 * (checks.seed ?? 0);
    this.#problem = { constraints, targets: [failure, ...signals] };
    this.#cone = coneOf([...constraints, failure, ...signals]);
    if (shapeOf({ system: model, ...this.#problem }).memoryBits > MOST_MEMORY_BITS) return;
    const bits = signals.flatMap((term) =>
      Array.from({ length: term.width }, (_, bit) => t.slice(term, bit, 1))
    );
    this.#circuits = {
      free: model.bits.circuit(constraints, [...bits, failure]),
      settled: model.bits.circuit([...constraints, ...resetsStayOff(context)], [...bits, failure]),
    };
  }

  /** Random runs have shown little, because the design is large or its assumptions are hard to meet by chance. */
  get areScarce(): boolean {
    return this.settled.length < FEW_BLOCKS;
  }

  /** Adds random runs from the initial state. */
  *simulate(): Slices<void> {
    if (!this.#circuits) return yield* this.#simulateWords();
    const { free, settled } = this.#circuits;
    for (const steps of STEPS.settled) {
      this.settled.push(...this.#round(settled, steps).slice(SETTLING_STEPS));
      yield;
    }
    for (const steps of STEPS.free) {
      this.#round(free, steps);
      yield;
    }
    if (this.settled.length === 0) this.settled.push(...this.blocks);
  }

  /** The last steps of a run, one in each lane. */
  lastSteps(run: Run, count = LANES): Block {
    const from = run.witness.inputs.length - count;
    const states = simulate(this.#cone, run).filter(({ index }) => index >= from);
    return this.layout.pack(states.map(({ values }) => [...values]).toArray());
  }

  /** Adds the last steps of a run, and random runs that go on from its end. */
  follow(run: Run, count?: number): void {
    this.blocks.push(this.lastSteps(run, count));
    if (!this.#circuits) return;
    const { settled } = this.#circuits;
    const last = simulate(this.#cone, run).find(({ index }) => index === run.witness.inputs.length - 1)!;
    const latches = settled.latches.map((latch) => ({ ...latch, initial: valueOf(latch, last) }));
    this.#round({ ...settled, latches }, STEPS.onward);
  }

  /** Adds 32 random runs, up to the step in which an assertion fails in one of them. */
  #round(circuit: BitCircuit, steps: number): Block[] {
    const literals = Int32Array.from(circuit.targets);
    const blocks: Block[] = [];
    let failed = false;
    const affordable = Math.ceil(steps * Math.min(1, MANY_GATES / circuit.gates.length));
    const steadiness = STEADINESS[this.#seed % STEADINESS.length];
    const simulator = new RandomSimulator({ ...circuit, targets: [] }, this.#seed++, steadiness);
    simulator.round(affordable, 0, (values, lanes) => {
      const bits = literals.map((literal) => values[literal >> 1] ^ -(literal & 1));
      failed ||= (bits.at(-1)! & lanes) !== 0;
      if (!failed) blocks.push({ bits, lanes });
    });
    this.blocks.push(...blocks);
    return blocks;
  }

  *#simulateWords(): Slices<void> {
    for (let run = 0; run < WORD_RUNS; run++) {
      const round = wordRound(
        { ...this.#problem, targets: [...this.#cone.order] },
        LANES,
        LANES,
        this.#seed++,
      );
      if (round.steps > 0) this.blocks.push(this.lastSteps({ witness: round.example() }));
      yield;
    }
    this.settled.push(...this.blocks);
  }
}

function valueOf({ variable: { word, id }, bit }: Latch, step: Step): 0 | 1 {
  const value = word ? step.word(word.memory, word.address) : step.values[id] ?? 0n;
  return value >> BigInt(bit) & 1n ? 1 : 0;
}

/** A reset that is pulled at random keeps runs from going deep, so most runs are steered away from it. */
function resetsStayOff({ model }: CheckContext): Term[] {
  const t = model.terms;
  return model.wires()
    .filter(({ kind, path, term }) => kind === "input" && path.length === 2 && term.width === 1)
    .filter(({ path }) => isResetName(path[1]))
    .map(({ path: [, name], term }) => {
      const released = resetByName(name) === name ? t.not(term) : term;
      return t.or(released, t.not(previously(t, released)));
    });
}
