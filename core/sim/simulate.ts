import type { Cone } from "../model/terms/cone.ts";
import { evaluate } from "../model/terms/evaluate.ts";
import { FREE, type Initial, type Memory, type Register, type Witness } from "../model/terms/term.ts";

/** One step of a run. It is valid until the next step is taken. */
export interface Step {
  readonly index: number;
  /** By term id. */
  readonly values: readonly bigint[];
  /** A memory's word before this step's writes. */
  word(memory: Memory, address: bigint): bigint;
}

/**
 * A witness and its start. A run starts in the design's initial state or, for an induction, in the witness's.
 */
export interface Run {
  readonly witness: Witness;
  readonly anyState?: boolean;
}

/** The cycle simulator: computes every term of a cone in each step of a run. */
export function* simulate(cone: Cone, run: Run): Generator<Step> {
  const values: bigint[] = new Array(cone.order.reduce((most, { id }) => Math.max(most, id), 0) + 1).fill(0n);
  const written = new Map<Memory, Map<bigint, bigint>>(cone.memories.map((memory) => [memory, new Map()]));
  const word = (memory: Memory, address: bigint) =>
    written.get(memory)?.get(address) ?? firstWord(run, memory, address);
  let state = cone.registers.map((register) => firstValue(run, register));

  for (const [index, inputs] of run.witness.inputs.entries()) {
    for (const [i, { id }] of cone.registers.entries()) values[id] = state[i];
    for (const term of cone.order) {
      switch (term.op) {
        case "register":
          break;
        case "const":
          values[term.id] = term.value;
          break;
        case "input":
          values[term.id] = inputs.get(term) ?? 0n;
          break;
        case "read":
          values[term.id] = word(term.memory, values[term.args[0].id]);
          break;
        case "foreign":
          // Only a solver can evaluate this term, so a trace that depends on it is marked as not replayed.
          values[term.id] = 1n;
          break;
        default:
          values[term.id] = evaluate(term, values);
      }
    }
    yield { index, values, word };
    state = cone.registers.map(({ next }) => values[next.id]);
    for (const [memory, words] of written) {
      for (const write of memory.writes) {
        const [address, bits] = [values[write.address.id], values[write.mask.id]];
        if (bits) words.set(address, word(memory, address) & ~bits | values[write.data.id] & bits);
      }
    }
  }
}

export function firstValue(run: Run, register: Register): bigint {
  if (register.word) return firstWord(run, register.word.memory, register.word.address);
  return started(run.anyState ? FREE : register.initial, run.witness.registers.get(register));
}

export function firstWord({ witness, anyState }: Run, memory: Memory, address: bigint): bigint {
  const initial = anyState && memory.writes.length > 0 ? FREE : memory.initial.get(address) ?? FREE;
  return started(initial, witness.memories.get(memory)?.get(address));
}

/**
 * The initial value of a register or a word. The witness supplies only the bits that the design leaves
 * uninitialised.
 */
function started({ value, known }: Initial, chosen = 0n): bigint {
  return value | chosen & ~known;
}
