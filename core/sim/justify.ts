import type { Cone } from "../model/terms/cone.ts";
import { type Input, mask, type Memory, type Read, type Register, type Term } from "../model/terms/term.ts";
import { type Run, simulate } from "./simulate.ts";

/**
 * The free bits whose values are enough to determine the goals of a run, whatever the other free bits are.
 */
export interface Reasons {
  /** By step. */
  readonly inputs: readonly ReadonlyMap<Input, bigint>[];
  readonly registers: ReadonlyMap<Register, bigint>;
  readonly memories: ReadonlyMap<Memory, ReadonlyMap<bigint, bigint>>;
}

/**
 * Traces values backwards through a run. If either of two operands would justify a value, it prefers the one
 * that does not depend on a `suspect` variable.
 */
export class Justifier {
  readonly #values: (readonly bigint[])[];
  /** By step and term id: whether the value depends on a suspect variable. */
  readonly #tainted: Uint8Array[] = [];

  constructor(private readonly cone: Cone, run: Run, suspect: (variable: Input | Register) => boolean) {
    this.#values = Array.from(simulate(cone, run), ({ values }) => values.slice());
    for (const [step, values] of this.#values.entries()) {
      const tainted = this.#tainted[step] = new Uint8Array(values.length);
      for (const term of cone.order) {
        if (term.op === "register" && step > 0) tainted[term.id] = this.#tainted[step - 1][term.next.id];
        else if (term.op === "register" || term.op === "input") tainted[term.id] = Number(suspect(term));
        else this.#operands(term, mask(term.width), step, (arg) => tainted[term.id] |= tainted[arg.id]);
      }
    }
  }

  /** Why each of `goals(step)` has its value in that step. */
  reasons(goals: (step: number) => readonly Term[]): Reasons {
    const inputs = this.#values.map(() => new Map<Input, bigint>());
    const memories = new Map(this.cone.memories.map((memory) => [memory, new Map<bigint, bigint>()]));
    let registers = new Map<Register, bigint>();
    for (let step = inputs.length - 1; step >= 0; step--) {
      const values = this.#values[step];
      const needed: bigint[] = new Array(values.length).fill(0n);
      const need = (term: Term, bits: bigint = mask(term.width)) => void (needed[term.id] |= bits);
      for (const goal of goals(step)) need(goal);
      for (const [{ next }, bits] of registers) need(next, bits);
      for (const [memory, words] of memories) this.#throughWrites(memory, words, values, need);
      registers = new Map();
      for (let i = this.cone.order.length - 1; i >= 0; i--) {
        const term = this.cone.order[i];
        const bits = needed[term.id];
        if (bits === 0n) continue;
        if (term.op === "input") inputs[step].set(term, bits);
        else if (term.op === "register") registers.set(term, bits);
        else this.#operands(term, bits, step, need);
        if (term.op === "read") needWord(memories.get(term.memory)!, term, bits, values);
      }
    }
    return { inputs, registers, memories };
  }

  /** Turns the words that are needed after a step's writes into those that are needed before them. */
  #throughWrites(
    memory: Memory,
    words: Map<bigint, bigint>,
    values: readonly bigint[],
    need: (term: Term, bits?: bigint) => void,
  ): void {
    for (const write of memory.writes.toReversed()) {
      if (words.size === 0) return;
      const [address, written] = [values[write.address.id], values[write.mask.id]];
      const bits = words.get(address) ?? 0n;
      if (written === 0n || bits !== 0n) need(write.mask);
      if (written === 0n) continue;
      need(write.address);
      need(write.data, bits & written);
      if (bits & ~written) words.set(address, bits & ~written);
      else words.delete(address);
    }
  }

  /** Calls `need` with the bits of each operand that fix these bits of a term. */
  #operands(term: Term, bits: bigint, step: number, need: (operand: Term, bits: bigint) => void): void {
    const [values, tainted] = [this.#values[step], this.#tainted[step]];
    const { args } = term;
    const some = (operand: Term, part: bigint) => part !== 0n && need(operand, part);
    switch (term.op) {
      case "not":
      case "xor":
        return args.forEach((operand) => need(operand, bits));
      case "slice":
        return need(args[0], bits << BigInt(term.low));
      case "concat":
        for (const part of args) {
          some(part, bits & mask(part.width));
          bits >>= BigInt(part.width);
        }
        return;
      case "and":
      case "or": {
        const [first, second] = tainted[args[0].id] > tainted[args[1].id] ? args.toReversed() : args;
        const decides = ({ id }: Term) => term.op === "and" ? ~values[id] : values[id];
        some(first, bits & (decides(first) | ~decides(second)));
        return void some(second, bits & ~decides(first));
      }
      case "ite":
        need(args[0], 1n);
        return need(args[values[args[0].id] ? 1 : 2], bits);
      case "eq": {
        const differing = values[args[0].id] ^ values[args[1].id];
        return args.forEach((operand) => need(operand, differing & -differing || mask(operand.width)));
      }
      case "add":
      case "sub":
      case "mul":
        return args.forEach((operand) => need(operand, mask(bits.toString(2).length)));
      default:
        return args.forEach((operand) => need(operand, mask(operand.width)));
    }
  }
}

function needWord(words: Map<bigint, bigint>, read: Read, bits: bigint, values: readonly bigint[]): void {
  const address = values[read.args[0].id];
  words.set(address, (words.get(address) ?? 0n) | bits);
}
