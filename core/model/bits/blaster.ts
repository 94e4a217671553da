import type { Slices } from "../../job/slices.ts";
import { coneOf } from "../terms/cone.ts";
import type { MemoryWords } from "../terms/memory_words.ts";
import type { Input, Register, Term, Witness } from "../terms/term.ts";
import { WitnessBuilder } from "../terms/witness.ts";
import { Aig, type Literal } from "./aig.ts";
import { binaryGates, type Word } from "./gates.ts";

const GATES_A_SLICE = 20_000;

/** One bit of an input or register. */
export interface VariableBit<Variable = Input | Register> {
  readonly node: number;
  readonly variable: Variable;
  readonly bit: number;
}

export interface Latch extends VariableBit<Register> {
  readonly next: Literal;
  /** Absent when it starts as anything. */
  readonly initial?: 0 | 1;
}

/** The gates that some constraints and targets depend on, and no others. */
export interface BitCircuit {
  readonly aig: Aig;
  readonly inputs: readonly VariableBit<Input>[];
  readonly latches: readonly Latch[];
  /** The and-nodes, each after its operands. */
  readonly gates: Int32Array;
  readonly constraints: readonly Literal[];
  readonly targets: readonly Literal[];
}

/**
 * Turns terms into gates, each term once however many questions are asked about it.
 * @internal
 */
export class Blaster {
  readonly #aig = new Aig();
  readonly #seen = new Set<Term>();
  readonly #words: Word[] = [];
  readonly #variables = new Map<number, VariableBit>();

  constructor(private readonly memoryWords: MemoryWords) {}

  circuit(constraints: readonly Term[], targets: readonly Term[]): BitCircuit {
    for (const term of coneOf([...constraints, ...targets], this.memoryWords, this.#seen).order) {
      this.#words[term.id] ??= this.#blast(term);
    }
    const literal = (term: Term) => this.#words[term.id][0];
    return this.#cut(constraints.map(literal), targets.map(literal));
  }

  /** As `circuit`, for a caller that a timeout must be able to stop. Other calls may come between the slices. */
  *circuitInSlices(constraints: readonly Term[], targets: readonly Term[]): Slices<BitCircuit> {
    let paused = this.#aig.size;
    // A term counts as seen only once its whole cone has gates, so this walk marks none.
    for (const term of coneOf([...constraints, ...targets], this.memoryWords, new Set(this.#seen)).order) {
      this.#words[term.id] ??= this.#blast(term);
      if (this.#aig.size - paused < GATES_A_SLICE) continue;
      yield;
      paused = this.#aig.size;
    }
    return this.circuit(constraints, targets);
  }

  #blast(term: Term): Word {
    const aig = this.#aig;
    const [a, b, c] = term.args.map(({ id }) => this.#words[id]);
    switch (term.op) {
      case "const":
        return Array.from(term.value.toString(2).padStart(term.width, "0"), Number).reverse();
      case "input":
      case "register":
        return Array.from({ length: term.width }, (_, bit) => {
          const literal = aig.variable();
          this.#variables.set(literal >> 1, { node: literal >> 1, variable: term, bit });
          return literal;
        });
      case "read":
        return this.#words[this.memoryWords.read(term).id];
      case "not":
        return a.map((bit) => bit ^ 1);
      case "slice":
        return a.slice(term.low, term.low + term.width);
      case "concat":
        return ([] as Word).concat(...term.args.map(({ id }) => this.#words[id]));
      case "ite":
        return b.map((bit, i) => aig.mux(a[0], bit, c[i]));
      case "foreign":
        throw new Error("an SMT-LIB expression has no gates");
      default:
        return binaryGates(aig, term.op, a, b);
    }
  }

  #cut(constraints: readonly Literal[], targets: readonly Literal[]): BitCircuit {
    const { operands, size } = this.#aig;
    const [inputs, latches]: [VariableBit<Input>[], Latch[]] = [[], []];
    const needed = new Uint8Array(size);
    const stack = [...constraints, ...targets];
    let count = 0;
    while (stack.length > 0) {
      const node = stack.pop()! >> 1;
      if (needed[node] || node === 0) continue;
      needed[node] = 1;
      if (operands[2 * node]) {
        stack.push(operands[2 * node], operands[2 * node + 1]);
        count++;
        continue;
      }
      const { variable, bit } = this.#variables.get(node)!;
      if (variable.op === "input") inputs.push({ node, variable, bit });
      else {
        const next = this.#words[variable.next.id][bit];
        const has = (bits: bigint) => bits !== 0n && (bits >> BigInt(bit)) & 1n ? 1 : 0;
        const initial = has(variable.initial.known) ? has(variable.initial.value) : undefined;
        latches.push({ node, variable, bit, next, initial });
        stack.push(next);
      }
    }
    const gates = new Int32Array(count);
    for (let node = 1, at = 0; at < count; node++) if (needed[node] && operands[2 * node]) gates[at++] = node;
    for (const list of [inputs, latches]) list.sort((x, y) => x.node - y.node);
    return { aig: this.#aig, inputs, latches, gates, constraints, targets };
  }
}

/** The witness in which `isSet` gives each input bit in each step, and each register bit in step 0. */
export function bitWitness(
  bits: readonly VariableBit[],
  steps: number,
  isSet: (index: number, step: number) => boolean,
): Witness {
  const witness = new WitnessBuilder(steps);
  for (let from = 0, to = 0; from < bits.length; from = to) {
    const { variable } = bits[from];
    while (bits[to]?.variable === variable) to++;
    for (let step = 0; step < (variable.op === "input" ? steps : 1); step++) {
      let value = 0n;
      for (let i = from; i < to; i++) if (isSet(i, step)) value |= 1n << BigInt(bits[i].bit);
      if (value) witness.set(variable, step, value);
    }
  }
  return witness;
}
