import type { Witness } from "../terms/term.ts";
import { FALSE, type Literal, TRUE } from "./aig.ts";
import { type BitCircuit, bitWitness, type VariableBit } from "./blaster.ts";

export interface AigerStyle {
  /** Whether runs start as the design says, or with every register as anything. */
  readonly start?: "initial" | "any";
  /** Targets do not count before this step. */
  readonly from?: number;
  /** A run that meets a target before `from` does not count at all. */
  readonly cleanBefore?: boolean;
  /** One output for all targets, in place of one for each. */
  readonly merged?: boolean;
}

/**
 * A circuit in the plainest binary AIGER, which every model checker reads: all latches start at 0, and an
 * output is true when its target is met and the constraints have held so far.
 */
export interface Aiger {
  readonly bytes: Uint8Array;
  /** The first latches are those of the circuit, inverted if they start at 1. Ours follow. */
  readonly latchCount: number;
  /** Indices of our latches that say that step 0 is over, and that a constraint has been broken. */
  readonly started: number;
  readonly broken: number;
  /** The witness for one line of input values a step, as AIGER witnesses have them. */
  witness(frames: readonly string[]): Witness;
}

export function toAiger(
  circuit: BitCircuit,
  { start = "initial", from = 0, ...style }: AigerStyle = {},
): Aiger {
  const { aig: { operands, size }, inputs, latches, gates } = circuit;
  const free = latches.filter(({ initial }) => start === "any" || initial === undefined);
  const chosen: VariableBit[] = [...inputs, ...free];
  // The last input is spare. Without one ABC writes no witness, and after an output that is constantly true it
  // credits other outputs from a stale assignment; so separate outputs also ask for that input.
  const inputCount = chosen.length + 1;
  const [started, broken] = [latches.length, latches.length + 1];
  const counterWidth = 32 - Math.clz32(from);
  const latchCount = latches.length + 2 + counterWidth;
  const latch = (index: number) => 2 * (1 + inputCount + index);

  const body = new GateWriter(1 + inputCount + latchCount);
  const renamed = new Int32Array(size);
  const literal = (old: Literal) => renamed[old >> 1] ^ (old & 1);
  const inverted = (index: number) => start === "initial" ? latches[index].initial ?? 0 : 0;
  for (const [index, { node }] of latches.entries()) renamed[node] = latch(index) ^ inverted(index);
  for (const [index, { node, variable }] of chosen.entries()) {
    // A latch with a free start holds 0 in step 0, so its input can simply be or-ed in then.
    const input = 2 * (1 + index);
    renamed[node] = variable.op === "input"
      ? input
      : body.or(renamed[node], body.and(input, latch(started) ^ 1));
  }
  for (const node of gates) {
    renamed[node] = body.and(literal(operands[2 * node]), literal(operands[2 * node + 1]));
  }

  const holding = circuit.constraints.reduce((all, old) => body.and(all, literal(old)), latch(broken) ^ 1);
  const counter = countTo(
    from,
    Array.from({ length: counterWidth }, (_, bit) => latch(broken + 1 + bit)),
    body,
  );
  const targets = circuit.targets.map(literal);
  const anyTarget = () => targets.reduce((any, target) => body.or(any, target), FALSE);
  const valid = body.and(body.and(holding, counter.reached), style.merged ? TRUE : 2 * inputCount);
  const outputs = (style.merged ? [anyTarget()] : targets).map((target) => body.and(target, valid));
  const next = [
    ...latches.map(({ next }, index) => literal(next) ^ inverted(index)),
    TRUE,
    body.or(holding ^ 1, style.cleanBefore ? anyTarget() : FALSE),
    ...counter.next,
  ];
  const counts = [body.nextVariable - 1, inputCount, latchCount, outputs.length, body.count];
  return {
    bytes: body.after(`aig ${counts.join(" ")}\n${[...next, ...outputs].join("\n")}\n`),
    latchCount,
    started,
    broken,
    witness(frames) {
      const wrong = frames.find((frame) => frame.length !== inputCount || /[^01x]/.test(frame));
      if (wrong !== undefined || frames.length === 0) {
        throw new Error(`its witness does not give the circuit's ${inputCount} inputs in each step`);
      }
      return bitWitness(chosen, frames.length, (index, step) => frames[step][index] === "1");
    },
  };
}

/** A binary counter of steps that stops at `limit`. A search that is continued can start after thousands of steps. */
function countTo(
  limit: number,
  bits: readonly Literal[],
  body: GateWriter,
): { reached: Literal; next: Literal[] } {
  const reached = bits.reduce((all, bit, index) => (limit >> index) & 1 ? body.and(all, bit) : all, TRUE);
  let carry = reached ^ 1;
  const next = bits.map((bit) => {
    const either = body.or(bit, carry);
    carry = body.and(bit, carry);
    return body.and(either, carry ^ 1);
  });
  return { reached, next };
}

/** The and-gates of a binary AIGER file. */
class GateWriter {
  count = 0;
  #bytes = new Uint8Array(1 << 16);
  #length = 0;

  constructor(public nextVariable: number) {}

  and(a: Literal, b: Literal): Literal {
    const [high, low] = [Math.max(a, b), Math.min(a, b)];
    if (low <= TRUE) return low === TRUE ? high : FALSE;
    const gate = 2 * this.nextVariable++;
    this.count++;
    this.#number(gate - high);
    this.#number(high - low);
    return gate;
  }

  or(a: Literal, b: Literal): Literal {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  /** The whole file. */
  after(header: string): Uint8Array {
    const file = new Uint8Array(header.length + this.#length);
    file.set(new TextEncoder().encode(header));
    file.set(this.#bytes.subarray(0, this.#length), header.length);
    return file;
  }

  #number(value: number): void {
    if (this.#length + 5 > this.#bytes.length) {
      this.#bytes = new Uint8Array(this.#bytes.buffer.transfer(4 * this.#length));
    }
    for (; value > 127; value >>>= 7) this.#bytes[this.#length++] = value & 127 | 128;
    this.#bytes[this.#length++] = value;
  }
}
