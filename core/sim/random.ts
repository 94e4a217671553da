import { type BitCircuit, bitWitness } from "../model/bits/blaster.ts";
import type { Witness } from "../model/terms/term.ts";

/**
 * How many times the inputs are repaired in one step before the lanes that still violate a constraint are
 * dropped.
 */
const MOST_REPAIRS = 24;

/** A run that met a target, in its last step. */
export interface RandomWitness {
  readonly target: number;
  readonly step: number;
  witness(): Witness;
}

export interface RandomRound {
  /** The number of steps for which the constraints were met. */
  readonly steps: number;
  /** The earliest for each target. */
  readonly witnesses: readonly RandomWitness[];
  /** One run of that many steps. */
  example(): Witness;
}

/**
 * Simulates 32 random runs at once, one in each bit (lane) of an integer. If the inputs violate a constraint,
 * they are repaired by backtracing from the constraint. A run that cannot be repaired continues as a copy of
 * a valid one.
 */
export class RandomSimulator {
  readonly #values: Int32Array;
  /**
   * For each node, the lanes in which changing inputs might flip it, and the lanes in which it has to be
   * flipped.
   */
  readonly #repairable: Int32Array;
  readonly #wanted: Int32Array;
  readonly #constraintGates: Int32Array;
  readonly #otherGates: Int32Array;
  readonly #random: () => number;

  /** In most lanes an input has a usual value, which it leaves in one step out of 2 to the `steadiness`. */
  constructor(private readonly circuit: BitCircuit, seed: number, private readonly steadiness = 3) {
    const { aig: { size, operands }, gates, constraints } = circuit;
    this.#values = new Int32Array(size);
    this.#repairable = new Int32Array(size);
    this.#wanted = new Int32Array(size);
    this.#random = randomIntegers(seed);
    const constrains = new Uint8Array(size);
    for (const literal of constraints) constrains[literal >> 1] = 1;
    for (let i = gates.length - 1; i >= 0; i--) {
      const node = gates[i];
      if (constrains[node]) constrains[operands[2 * node] >> 1] = constrains[operands[2 * node + 1] >> 1] = 1;
    }
    this.#constraintGates = gates.filter((node) => constrains[node]);
    this.#otherGates = gates.filter((node) => !constrains[node]);
  }

  /** Runs for up to `depth` steps. Targets count from step `from`. `onStep` sees each node's lanes, and those that count. */
  round(depth: number, from = 0, onStep?: (values: Int32Array, alive: number) => void): RandomRound {
    const { inputs, latches, targets } = this.circuit;
    const values = this.#values;
    const chosen = [...inputs, ...latches.filter(({ initial }) => initial === undefined)];
    const nodes = Int32Array.from(chosen, ({ node }) => node);
    const history: { chosen: Int32Array; alive: number }[] = [];
    const witnesses = new Map<number, RandomWitness>();
    const witness = (last: number, lane: number) => {
      const lanes = history.slice(0, last + 1).reverse().map(({ alive }) =>
        lane = alive >>> lane & 1 ? lane : lowest(alive)
      );
      return bitWitness(
        chosen,
        last + 1,
        (i, step) => (history[step].chosen[i] >>> lanes[last - step] & 1) === 1,
      );
    };
    // Real inputs are rarely uniform, so some lanes bias an input to be mostly high, mostly low or mostly
    // stable.
    const biases = nodes.map(() => this.#random());

    for (const { node, initial } of latches) values[node] = -(initial ?? 0);
    for (let step = 0; step < depth; step++) {
      const free = step === 0 ? nodes : nodes.subarray(0, inputs.length);
      this.#choose(free, biases);
      const alive = this.#satisfy(free);
      if (!alive) break;
      history.push({ chosen: free.map((node) => values[node]), alive });
      this.#evaluate(this.#otherGates);
      onStep?.(values, alive);
      for (let target = 0; step >= from && target < targets.length; target++) {
        const met = this.#value(targets[target]) & alive;
        if (met && !witnesses.has(target)) {
          witnesses.set(target, {
            target,
            step,
            witness: () => witness(step, lowest(met)),
          });
        }
      }
      this.#advance(alive);
    }
    return {
      steps: history.length,
      witnesses: [...witnesses.values()],
      example: () => witness(history.length - 1, 0),
    };
  }

  #choose(free: Int32Array, biases: Int32Array): void {
    const values = this.#values;
    for (let i = 0; i < free.length; i++) {
      const coin = this.#random();
      let rarely = -1;
      for (let draw = 0; draw < this.steadiness; draw++) rarely &= this.#random();
      values[free[i]] = (biases[i] ^ rarely) & 0x3ffff | (values[free[i]] ^ rarely) & 0xfc0000 |
        coin & 0xff000000;
    }
  }

  /** Returns the lanes in which the constraints hold. */
  #satisfy(free: Int32Array): number {
    const [values, repairable, wanted] = [this.#values, this.#repairable, this.#wanted];
    const { constraints } = this.circuit;
    for (let repairs = 0;; repairs++) {
      this.#evaluate(this.#constraintGates);
      let alive = -1;
      for (const literal of constraints) alive &= this.#value(literal);
      if (
        alive === -1 || repairs === MOST_REPAIRS || (repairs >= 2 && countLanes(alive) >= 12 - repairs / 2)
      ) {
        return alive;
      }
      repairable.fill(0);
      wanted.fill(0);
      for (const node of free) repairable[node] = -1;
      for (const literal of constraints) wanted[literal >> 1] |= ~this.#value(literal);
      this.#traceBack();
      for (const node of free) values[node] ^= wanted[node];
    }
  }

  #traceBack(): void {
    const [values, repairable, wanted, gates] = [
      this.#values,
      this.#repairable,
      this.#wanted,
      this.#constraintGates,
    ];
    const { operands } = this.circuit.aig;
    for (let i = 0; i < gates.length; i++) {
      const node = gates[i], a = operands[2 * node], b = operands[2 * node + 1];
      const canA = repairable[a >> 1], canB = repairable[b >> 1];
      const canRise = (values[a >> 1] ^ -(a & 1) | canA) & (values[b >> 1] ^ -(b & 1) | canB);
      repairable[node] = values[node] & (canA | canB) | ~values[node] & canRise;
    }
    for (let i = gates.length - 1; i >= 0; i--) {
      const node = gates[i], want = wanted[node] & repairable[node];
      if (!want) continue;
      const a = operands[2 * node], b = operands[2 * node + 1];
      // For an AND gate to rise, each low operand must rise. For it to fall, one operand is enough.
      const rise = want & ~values[node], fall = want & values[node];
      const takeA = repairable[a >> 1] & (this.#random() | ~repairable[b >> 1]);
      wanted[a >> 1] |= rise & ~(values[a >> 1] ^ -(a & 1)) | fall & takeA;
      wanted[b >> 1] |= rise & ~(values[b >> 1] ^ -(b & 1)) | fall & ~takeA;
    }
  }

  #evaluate(gates: Int32Array): void {
    evaluateGates(this.circuit.aig, gates, this.#values);
  }

  #advance(alive: number): void {
    const { latches } = this.circuit;
    const donor = lowest(alive);
    const next = new Int32Array(latches.length);
    for (let i = 0; i < next.length; i++) next[i] = this.#value(latches[i].next);
    for (let i = 0; i < next.length; i++) {
      this.#values[latches[i].node] = next[i] & alive | -(next[i] >>> donor & 1) & ~alive;
    }
  }

  #value(literal: number): number {
    return this.#values[literal >> 1] ^ -(literal & 1);
  }
}

/** Works out 32 lanes of each gate from those of its operands. */
export function evaluateGates({ operands }: BitCircuit["aig"], gates: Int32Array, values: Int32Array): void {
  for (let i = 0; i < gates.length; i++) {
    const node = gates[i], a = operands[2 * node], b = operands[2 * node + 1];
    values[node] = (values[a >> 1] ^ -(a & 1)) & (values[b >> 1] ^ -(b & 1));
  }
}

/** Random 32-bit integers: xorshift, with a multiplication so that successive ones are not linearly related. */
export function randomIntegers(seed: number): () => number {
  const state = Int32Array.of(Math.imul(seed + 1, 0x9e3779b1) | 1);
  return () => {
    let x = state[0];
    x ^= x << 13;
    x ^= x >>> 17;
    state[0] = x ^= x << 5;
    x = Math.imul(x, 0x2c1b3c6d);
    return x ^ x >>> 15;
  };
}

function lowest(lanes: number): number {
  return 31 - Math.clz32(lanes & -lanes);
}

export function countLanes(lanes: number): number {
  let total = 0;
  for (; lanes; lanes &= lanes - 1) total++;
  return total;
}
