/**
 * Two-valued simulation by a WebAssembly module that is compiled for one network. Its gates become
 * straight-line code, and a value with one reader stays in a register. That takes longer to set up than a
 * table, so it is only worthwhile for very many patterns.
 */
import {
  FIRST_INPUT,
  firstOutput,
  GATE,
  type Literal,
  type Network,
  nodeCount,
  OPERANDS,
} from "../sim/network.ts";
import { type Code, int, type Routine, v128 } from "./assembler.ts";
import { KernelInstance } from "./instance.ts";

/** Code for a value or for its inverse, whichever needs no NOT. */
interface Term {
  readonly code: Code;
  readonly inverted: number;
  readonly depth: number;
}

/** Deeper expressions would run out of registers, and longer routines are slow to optimise. */
const DEEPEST = 12;
const STORES_A_ROUTINE = 400;

function plain({ code, inverted }: Term): Code {
  return inverted ? v128.not(code) : code;
}

function gateTerm(kind: number, [a, b, c]: readonly Term[]): Omit<Term, "depth"> {
  switch (kind) {
    case GATE.AND:
      if (a.inverted === b.inverted) {
        return { code: (a.inverted ? v128.or : v128.and)(a.code, b.code), inverted: a.inverted };
      }
      return { code: a.inverted ? v128.andNot(b.code, a.code) : v128.andNot(a.code, b.code), inverted: 0 };
    case GATE.XOR:
      return { code: v128.xor(a.code, b.code), inverted: a.inverted ^ b.inverted };
    case GATE.MUX:
      return {
        code: a.inverted ? v128.choose(plain(b), plain(c), a.code) : v128.choose(plain(c), plain(b), a.code),
        inverted: 0,
      };
    case GATE.FLOATS:
      return { code: v128.zero, inverted: 0 };
    default:
      return a;
  }
}

/** One store for each node that is not part of its reader's expression. Node `n` lives at address `16 * n`. */
function storesOf(network: Network): Code[] {
  const { nodes } = network;
  const [count, outputs] = [nodeCount(network), firstOutput(network)];
  const readers = new Int32Array(count);
  for (let at = 0; at < nodes.length; at += 4) {
    for (let i = 1; i <= OPERANDS[nodes[at]]; i++) readers[nodes[at + i] >> 1]++;
  }

  const stored = (node: number, inverted: number): Term => ({
    code: v128.load(int(0), 16 * node),
    inverted,
    depth: 0,
  });
  const terms = Array.from({ length: FIRST_INPUT + network.positions }, (_, node) => stored(node, 0));
  const read = (literal: Literal): Term => ({
    ...terms[literal >> 1],
    inverted: terms[literal >> 1].inverted ^ literal & 1,
  });
  const stores: Code[] = [];
  for (let node = terms.length; node < count; node++) {
    const operands = Array.from(nodes.subarray(4 * node + 1, 4 * node + 1 + OPERANDS[nodes[4 * node]]), read);
    const term = {
      ...gateTerm(nodes[4 * node], operands),
      depth: 1 + Math.max(...operands.map(({ depth }) => depth)),
    };
    const isInline = node < outputs && readers[node] === 1 && term.depth < DEEPEST;
    if (!isInline) stores.push(v128.store(int(0), 16 * node, node < outputs ? term.code : plain(term)));
    terms.push(isInline ? term : stored(node, term.inverted));
  }
  return stores;
}

/** Like `LogicKernel`, for two values and one block at a time. */
export class CompiledKernel {
  readonly inputs: Int32Array;
  readonly outputs: Int32Array;
  readonly #kernel: KernelInstance;
  readonly #routines: readonly string[];

  constructor(network: Network) {
    const stores = storesOf(network);
    const routines = Array.from(
      { length: Math.ceil(stores.length / STORES_A_ROUTINE) },
      (_, index): Routine => (
        {
          name: `part${index}`,
          parameters: 0,
          body: () => stores.slice(index * STORES_A_ROUTINE, (index + 1) * STORES_A_ROUTINE),
        }
      ),
    );
    this.#routines = routines.map(({ name }) => name);
    this.#kernel = new KernelInstance(routines);
    this.#kernel.reserve(16 * nodeCount(network));
    this.inputs = this.#kernel.view(16 * FIRST_INPUT, 4 * network.positions);
    this.outputs = this.#kernel.view(16 * firstOutput(network), 4 * network.positions);
  }

  run(): void {
    for (const name of this.#routines) this.#kernel.call(name);
  }
}
