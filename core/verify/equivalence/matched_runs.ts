import type { Literal } from "../../model/bits/aig.ts";
import type { BitCircuit } from "../../model/bits/blaster.ts";
import type { StateBit } from "../../model/equivalence/namesakes.ts";
import { bitTerm } from "../../model/miter.ts";
import { evaluateGates, randomIntegers } from "../../sim/random.ts";
import { termsOf } from "../goals.ts";
import type { MiterContext } from "./context.ts";
import type { Partner } from "./points.ts";
import type { GoldBit, State } from "./state.ts";

const STEPS = 4;

/**
 * Simulates from random states in which all the guesses hold. These need not be reachable, but a guess that fails
 * after one can be no part of an inductive invariant. This tells apart what runs from the start rarely change, such
 * as the high bits of two counters, and spares the solver a round for each.
 */
export class MatchedRuns {
  readonly #circuit: BitCircuit;
  readonly #values: Int32Array;
  readonly #literals: Map<StateBit | undefined, Literal>;
  readonly #unknown: Map<GoldBit, Literal>;
  readonly #random: () => number;

  constructor(private readonly context: MiterContext, { gold, gate }: State) {
    const { model, job, constraints } = context;
    const values = [...gold.map(({ value }) => value), ...gate.map((bit) => bitTerm(model.pair.gate, bit))];
    this.#circuit = model.bits.circuit(termsOf(constraints), [
      ...values,
      ...gold.map(({ unknown }) => unknown),
    ]);
    const { targets, aig } = this.#circuit;
    this.#literals = new Map(
      [...gold.map(({ bit }) => bit), ...gate].map((bit, index) => [bit, targets[index]]),
    );
    this.#unknown = new Map(gold.map((own, index) => [own, targets[values.length + index]]));
    this.#values = new Int32Array(aig.size);
    this.#random = randomIntegers(job.checks.seed ?? 0);
  }

  /** Drops the guesses that one round refutes, and returns whether there were any. */
  sift(guesses: Map<GoldBit, Partner[]>): boolean {
    const { aig, gates, inputs, latches, constraints } = this.#circuit;
    let [alive, dropped] = [-1, false];
    this.#chooseState(guesses);
    for (let step = 0; step < STEPS; step++) {
      for (const { node } of inputs) this.#values[node] = this.#lanes();
      evaluateGates(aig, gates, this.#values);
      for (const literal of constraints) alive &= this.#value(literal);
      const next = latches.map(({ next }) => this.#value(next));
      latches.forEach(({ node }, index) => this.#values[node] = next[index]);
      for (const [own, partners] of guesses) {
        const [value, known] = [this.#valueOf(own.bit), alive & ~this.#value(this.#unknown.get(own)!)];
        const left = partners.filter(({ bit, inverted }) =>
          !((value ^ this.#valueOf(bit) ^ -inverted) & known)
        );
        dropped ||= left.length < partners.length;
        guesses.set(own, left);
      }
    }
    return dropped;
  }

  /** No bit is x, matched bits are equal, and each recoded register has one of its codes. */
  #chooseState(guesses: ReadonlyMap<GoldBit, readonly Partner[]>): void {
    const { namesakes, recodings } = this.context.model.matching;
    const classes = new Classes();
    for (const [own, { bit, inverted }] of namesakes) {
      if (this.#literals.has(own) && this.#literals.has(bit)) {
        classes.join(this.#literal(own), this.#literal(bit) ^ +inverted);
      }
    }
    for (const [own, partners] of guesses) {
      for (const { bit, inverted } of partners) {
        classes.join(this.#literal(own.bit), this.#literal(bit) ^ +inverted);
      }
    }
    const values = this.#values.fill(0);
    const literals = [...this.#literals.values()];
    for (const literal of literals) values[literal >> 1] = this.#lanes();
    for (const literal of literals) values[literal >> 1] = this.#value(classes.leader(literal));
    for (const { gold, gate, codes } of recodings) {
      const rows = Array.from({ length: 32 }, () => [...codes][(this.#random() >>> 0) % codes.size]);
      for (const [side, bits] of [gold, gate].entries()) {
        for (const [place, bit] of bits.entries()) {
          const lanes = rows.reduce((lanes, row) => lanes << 1 | Number(row[side] >> BigInt(place) & 1n), 0);
          if (this.#literals.has(bit)) values[this.#literal(bit) >> 1] = lanes;
        }
      }
    }
  }

  /** Some lanes are nearly all ones or all zeros, which makes carries run and wide comparisons hold. */
  #lanes(): number {
    const random = this.#random;
    const rarely = random() & random() & random() & random();
    return ~rarely & 0xff | rarely & 0xff00 | random() & 0xffff0000;
  }

  #literal(bit?: StateBit): Literal {
    return this.#literals.get(bit) ?? 0;
  }

  #valueOf(bit?: StateBit): number {
    return this.#value(this.#literal(bit));
  }

  #value(literal: Literal): number {
    return this.#values[literal >> 1] ^ -(literal & 1);
  }
}

/** Classes of equal literals. The leader of a class is its lowest literal, and so a constant if it has one. */
class Classes {
  readonly #parents = new Map<number, Literal>();

  leader(literal: Literal): Literal {
    let leader = literal;
    while (this.#parents.has(leader >> 1)) leader = this.#parents.get(leader >> 1)! ^ (leader & 1);
    if (leader !== literal) this.#parents.set(literal >> 1, leader ^ (literal & 1));
    return leader;
  }

  join(a: Literal, b: Literal): void {
    const [first, second] = [this.leader(a), this.leader(b)];
    const [low, high] = [Math.min(first, second), Math.max(first, second)];
    if (low >> 1 !== high >> 1) this.#parents.set(high >> 1, low ^ (high & 1));
  }
}
