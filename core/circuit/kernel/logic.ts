/** Logic simulation: a table-driven loop over a network's gates, each applied to several blocks of patterns. */
import { FIRST_INPUT, firstOutput, GATE, type Network, nodeCount, OPERANDS } from "../sim/network.ts";
import { type Logic, planesOf } from "../sim/vectors.ts";
import { cases, type Code, forRange, i32, type Local, type Routine, v128 } from "./assembler.ts";
import { andGate, floatsGate, inverted, muxGate, outputGate, type Planes, xorGate } from "./gates.ts";
import { KernelInstance } from "./instance.ts";

/** An instruction is its kind, its target's address, and each operand's address and inverting mask. */
const INSTRUCTION_WORDS = 8;

function logicRoutine(planes: number, blocks: number): Routine {
  const valueBytes = 16 * planes;
  return {
    name: "run",
    parameters: 3,
    body(declare, [start, end, blockBytes]) {
      const [at, kind, target] = [declare("i32"), declare("i32"), declare("i32")];
      const value = () => Array.from({ length: planes }, () => declare("v128"));
      const operands = [0, 1, 2].map(() => ({
        address: declare("i32"),
        mask: declare("v128"),
        value: value(),
      }));
      const assign = (locals: Local[], to: Planes): Code =>
        locals.map((local, plane) => local.set(to[plane]));
      const read = (address: Code, offset: number): Planes =>
        Array.from({ length: planes }, (_, plane) => v128.load(address, offset + 16 * plane));
      const write = (offset: number, result: Planes): Code =>
        result.map((plane, index) => v128.store(target, offset + 16 * index, plane));
      const eachBlock = (step: (offset: number) => Code): Code =>
        Array.from({ length: blocks }, (_, block) => step(block * valueBytes));
      const gate = (count: number, result: (...values: Planes[]) => Planes, store = write): Code => {
        const used = operands.slice(0, count);
        return [
          used.map((
            { address, mask },
            i,
          ) => [address.set(i32.load(at, 8 + 8 * i)), mask.set(v128.loadSplat(at, 12 + 8 * i))]),
          eachBlock((offset) => [
            used.map(({ address, mask, value }) => assign(value, inverted(read(address, offset), mask))),
            store(offset, result(...used.map(({ value }) => value))),
          ]),
        ];
      };
      // Inputs and outputs are laid out block by block, and the gates' values signal by signal.
      const source = operands[0].address;
      const input = [
        source.set(i32.load(at, 8)),
        eachBlock((offset) => [write(offset, read(source, 0)), source.set(i32.add(source, blockBytes))]),
      ];
      const output = gate(
        2,
        outputGate,
        (_, result) => [write(0, result), target.set(i32.add(target, blockBytes))],
      );
      return forRange(at, start, end, 4 * INSTRUCTION_WORDS, [
        kind.set(i32.load(at)),
        target.set(i32.load(at, 4)),
        cases(
          kind,
          [GATE.AND, gate(2, andGate)],
          [GATE.XOR, gate(2, xorGate)],
          [GATE.MUX, gate(3, muxGate)],
          [GATE.SOURCE, input],
          [GATE.OUTPUT, output],
          [GATE.FLOATS, gate(1, floatsGate)],
          [GATE.BUFFER, gate(1, (value) => value)],
        ),
      ]);
    },
  };
}

/** Evaluates a network on `blocks` blocks of patterns at a time. */
export class LogicKernel {
  /** Laid out as in `Vectors`. */
  readonly inputs: Int32Array;
  readonly outputs: Int32Array;
  readonly #kernel: KernelInstance;
  readonly #arguments: readonly number[];

  constructor(network: Network, logic: Logic, readonly blocks: number = 1) {
    const planes = planesOf(logic);
    const kernel = this.#kernel = new KernelInstance([logicRoutine(planes, blocks)]);
    const blockBytes = 16 * planes * network.positions;
    const [inputs, outputs] = [kernel.reserve(blocks * blockBytes), kernel.reserve(blocks * blockBytes)];
    const slotBytes = 16 * planes * blocks;
    const { program, slots } = schedule(network, {
      inputs,
      outputs,
      slots: kernel.top,
      slotBytes,
      valueBytes: 16 * planes,
    });
    const unknown = kernel.reserve(slots * slotBytes) + slotBytes;
    for (let block = 0; planes > 1 && block < blocks; block++) {
      kernel.view(unknown + 16 * planes * block + 16, 4).fill(-1);
    }
    const start = kernel.place(program);
    this.#arguments = [start, start + program.byteLength, blockBytes];
    this.inputs = kernel.view(inputs, blocks * blockBytes / 4);
    this.outputs = kernel.view(outputs, blocks * blockBytes / 4);
  }

  run(): void {
    this.#kernel.call("run", ...this.#arguments);
  }
}

interface Layout {
  readonly inputs: number;
  readonly outputs: number;
  readonly slots: number;
  readonly slotBytes: number;
  readonly valueBytes: number;
}

/** Gives each value a slot that is used again after its last reader, so that the working set stays in cache. */
function schedule(network: Network, layout: Layout): { program: Int32Array; slots: number } {
  const { nodes } = network;
  const [count, outputs] = [nodeCount(network), firstOutput(network)];
  const lastReader = new Int32Array(count);
  for (let node = 0; node < count; node++) {
    for (let i = 1; i <= OPERANDS[nodes[4 * node]]; i++) lastReader[nodes[4 * node + i] >> 1] = node;
  }

  const program = new Int32Array(count * INSTRUCTION_WORDS);
  const addresses = new Int32Array(count).fill(-1);
  const free: number[] = [];
  let [at, slots] = [0, 0];
  const allocate = () => free.pop() ?? layout.slots + layout.slotBytes * slots++;
  for (let constant = 0; constant < FIRST_INPUT; constant++) {
    [addresses[constant], lastReader[constant]] = [allocate(), -1];
  }

  for (let node = FIRST_INPUT + network.positions; node < count; node++) {
    const kind = nodes[4 * node];
    for (let i = 1; i <= OPERANDS[kind]; i++) {
      const input = nodes[4 * node + i] >> 1;
      if (addresses[input] >= 0) continue;
      addresses[input] = allocate();
      program.set(
        [GATE.SOURCE, addresses[input], layout.inputs + layout.valueBytes * (input - FIRST_INPUT)],
        at,
      );
      at += INSTRUCTION_WORDS;
    }
    for (let i = 1; i <= OPERANDS[kind]; i++) {
      const operand = nodes[4 * node + i] >> 1;
      program[at + 2 * i] = addresses[operand];
      program[at + 2 * i + 1] = -(nodes[4 * node + i] & 1);
      if (lastReader[operand] !== node) continue;
      lastReader[operand] = -1;
      free.push(addresses[operand]);
    }
    program[at] = kind;
    program[at + 1] = addresses[node] = node < outputs
      ? allocate()
      : layout.outputs + layout.valueBytes * (node - outputs);
    at += INSTRUCTION_WORDS;
  }
  return { program: program.subarray(0, at), slots };
}
