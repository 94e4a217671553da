import { coneOf } from "../model/terms/cone.ts";
import type { Input, Register, Term, Witness } from "../model/terms/term.ts";
import { shortened } from "../model/terms/witness.ts";
import { randomIntegers, type RandomRound, type RandomWitness } from "./random.ts";
import { simulate } from "./simulate.ts";

/**
 * One random run on the word-level simulator, for designs that are too large to bit-blast. It ends when a
 * constraint is violated.
 */
export function wordRound(
  { constraints, targets }: { readonly constraints: readonly Term[]; readonly targets: readonly Term[] },
  depth: number,
  from: number,
  seed: number,
): RandomRound {
  const cone = coneOf([...constraints, ...targets]);
  const random = randomIntegers(seed);
  function draw<Variable extends Input | Register>(variable: Variable): [Variable, bigint] {
    let value = 0n;
    for (let bit = 0; bit < variable.width; bit += 32) value = value << 32n | BigInt(random() >>> 0);
    // Small values make it likely that a read and a write use the same address.
    return [variable, BigInt.asUintN(random() & 1 ? variable.width : Math.min(2, variable.width), value)];
  }
  const witness: Witness = {
    registers: new Map(cone.registers.map(draw)),
    memories: new Map(),
    inputs: Array.from({ length: depth }, () => new Map(cone.inputs.map(draw))),
  };

  const witnesses = new Map<number, RandomWitness>();
  let steps = 0;
  for (const { index: step, values } of simulate(cone, { witness })) {
    if (constraints.some(({ id }) => !values[id])) break;
    steps++;
    for (const [target, { id }] of targets.entries()) {
      if (step < from || !values[id] || witnesses.has(target)) continue;
      witnesses.set(target, { target, step, witness: () => shortened(witness, step + 1) });
    }
  }
  return { steps, witnesses: [...witnesses.values()], example: () => shortened(witness, steps) };
}
