import { InputError } from "../../files/error.ts";
import { type Circuit, type Node, positionsOf } from "../graph/circuit.ts";
import { CompiledKernel } from "../kernel/compiled.ts";
import { LogicKernel } from "../kernel/logic.ts";
import { lower } from "./lower.ts";
import { type Logic, planesOf, Vectors } from "./vectors.ts";

/**
 * This is enough to amortise the cost of fetching a gate, and few enough for the live values to stay in
 * cache.
 */
const BLOCKS_AT_ONCE = 8;

/** Refuses vectors that were not made for this circuit. */
export function checkWidth(vectors: Vectors, positions: readonly Node[]): void {
  if (vectors.width === positions.length || vectors.length === 0) return;
  const hint = "A vector has a value for each port, then for each flip-flop and latch.";
  throw new InputError(
    `the vectors have ${vectors.width} values, but the circuit needs ${positions.length}`,
    undefined,
    hint,
  );
}

/** Simulates many patterns at once, a clock cycle at a time. It does not see later edits of the circuit. */
export class LogicSimulator {
  /** The port, flip-flop or latch that each position of a vector stands for. */
  readonly positions: readonly Node[];
  readonly #kernel: LogicKernel | CompiledKernel;
  readonly #ports: number;

  /** Compiles the circuit, for 2, 4 or 8 logic values. */
  constructor(circuit: Circuit, readonly logic: Logic = 8) {
    this.positions = positionsOf(circuit);
    this.#ports = circuit.ports.size;
    const { network } = lower(circuit, "cycles");
    this.#kernel = logic === 2
      ? new CompiledKernel(network)
      : new LogicKernel(network, logic, BLOCKS_AT_ONCE);
  }

  /**
   * From the values of inputs and flip-flops, those of the outputs and what the flip-flops capture.
   * Over several cycles the flip-flops take what they captured. Each cycle takes its inputs from the next set
   * of `stimuli`, and after the last set they keep their final values. `into` takes the responses, to save allocating.
   */
  simulate(
    stimuli: Vectors | readonly Vectors[],
    { cycles, into }: { cycles?: number; into?: Vectors } = {},
  ): Vectors {
    const sets = [stimuli].flat().map((set) => set.to(this.logic));
    for (const set of sets) checkWidth(set, this.positions);
    if (
      sets.length === 0 || sets.some(({ length }) => length !== sets[0].length) ||
      !((cycles ??= sets.length) >= 1)
    ) {
      throw new InputError("a simulation takes at least one cycle, and as many patterns in each");
    }
    const { inputs, outputs } = this.#kernel;
    const responses = into ?? new Vectors(this.positions.length, sets[0].length, this.logic);
    if (
      responses.width !== this.positions.length || responses.length !== sets[0].length ||
      responses.logic !== this.logic
    ) {
      throw new InputError("the vectors for the responses differ from the stimuli in size or logic");
    }
    for (let start = 0; start < responses.words.length; start += inputs.length) {
      const part = (set: Vectors) => set.words.subarray(start, start + inputs.length);
      inputs.set(part(sets[0]));
      this.#kernel.run();
      for (let cycle = 1; cycle < cycles; cycle++) {
        this.#advance(sets[cycle] && part(sets[cycle]));
        this.#kernel.run();
      }
      responses.words.set(outputs.subarray(0, responses.words.length - start), start);
    }
    return responses;
  }

  #advance(next: Int32Array | undefined): void {
    const { inputs, outputs } = this.#kernel;
    const size = 4 * planesOf(this.logic);
    for (let base = 0; base < inputs.length; base += size) {
      const isPort = base / size % this.positions.length < this.#ports;
      if (isPort && next) {
        for (let at = base; at < base + size; at++) inputs[at] = next[at];
        continue;
      }
      const source = isPort ? inputs : outputs;
      for (let at = base; at < base + 4; at++) {
        if (size > 8) {
          // A flip-flop moves cleanly from its old value, if that was known, to its new one.
          const before = inputs[at] & ~inputs[at + 4] | source[at] & inputs[at + 4];
          inputs[at + 8] = before & ~source[at + 4];
          inputs[at + 12] = (before ^ source[at]) & ~source[at + 4];
        }
        inputs[at] = source[at];
        if (size > 4) inputs[at + 4] = source[at + 4];
      }
    }
  }
}
