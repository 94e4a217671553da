import { FIRST_INPUT, GATE, type Literal, type Network, ONE, OPERANDS, UNKNOWN, ZERO } from "./network.ts";

/** Each fault is represented as a patch: a gate that replaces a node. */
export interface Patches {
  /** Eight numbers for each: the node, its new kind and operands, the literal that is stuck, its value, and 0. */
  readonly records: Int32Array;
  /** For each tap stuck at 0, then at 1, the patch that has its effect; -1 when nothing reads the tap. */
  readonly ofFault: Int32Array;
}

const [NEW, OPEN, DONE] = [0, 1, 2];

/** A network under construction, whose gates may be added in any order and may form loops. */
export class NetworkBuilder {
  #nodes = new Int32Array(1 << 12);
  #count = 2;
  readonly #inputs: Literal[] = [];
  readonly #outputs: Literal[] = [];
  /** A node on each loop that was cut, and the register that stands for it inside the loop. */
  readonly cuts = new Map<number, Literal>();

  gate(kind: number, a: Literal = ZERO, b: Literal = ZERO, c: Literal = ZERO): Literal {
    const at = 4 * this.#count;
    if (at === this.#nodes.length) {
      const larger = new Int32Array(2 * at);
      larger.set(this.#nodes);
      this.#nodes = larger;
    }
    const nodes = this.#nodes;
    nodes[at] = kind;
    nodes[at + 1] = a;
    nodes[at + 2] = b;
    nodes[at + 3] = c;
    return 2 * this.#count++;
  }

  and(a: Literal, b: Literal): Literal {
    return a === ONE ? b : b === ONE ? a : this.gate(GATE.AND, a, b);
  }

  or(a: Literal, b: Literal): Literal {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  /** A signal whose source is named later, by `define`. */
  forward(): Literal {
    return this.gate(GATE.BUFFER, UNKNOWN);
  }

  define(forward: Literal, source: Literal): void {
    this.#nodes[2 * forward + 1] = source;
  }

  /** Adds a position, whose output is `-` until it is set, and gives its number. */
  addPosition(): number {
    this.#outputs.push(this.gate(GATE.OUTPUT, UNKNOWN, ONE));
    return this.#inputs.push(this.gate(GATE.SOURCE)) - 1;
  }

  input(position: number): Literal {
    return this.#inputs[position];
  }

  setOutput(position: number, value: Literal, floats: Literal = ZERO): void {
    this.#nodes.set([value, floats], 2 * this.#outputs[position] + 1);
  }

  /** Orders the gates and drops those that no output needs. `taps` are buffers at which faults may sit. */
  finish(firstState: number, taps?: readonly Literal[]): { network: Network; patches?: Patches } {
    const firstCut = this.#inputs.length;
    const order = this.#order();
    const readers = taps && this.#readers(order);
    const builder = this.#nodes;
    const positions = this.#inputs.length;
    const nodes = new Int32Array(4 * (FIRST_INPUT + positions + order.length));
    const renamed = new Int32Array(this.#count);
    const rename = (literal: Literal): Literal => renamed[literal >> 1] ^ (literal & 1);
    renamed[1] = UNKNOWN;
    this.#inputs.forEach((input, position) => renamed[input >> 1] = 2 * (FIRST_INPUT + position));
    let count = FIRST_INPUT + positions;
    for (let index = 0; index < order.length; index++) {
      const node = order[index];
      const kind = builder[4 * node];
      if (kind === GATE.BUFFER && readers?.[node] !== SEVERAL) {
        renamed[node] = rename(builder[4 * node + 1]);
        continue;
      }
      nodes[4 * count] = kind;
      for (let operand = 1; operand < 4; operand++) {
        nodes[4 * count + operand] = rename(builder[4 * node + operand]);
      }
      renamed[node] = 2 * count++;
    }
    const network = { nodes: nodes.slice(0, 4 * count), positions, firstState, firstCut };
    return { network, patches: taps && patchesFor(taps, builder, readers!, renamed, network.nodes) };
  }

  /** Depth first, which keeps few values alive at a time. A loop is cut by a new register. Outputs come last. */
  #order(): number[] {
    const order: number[] = [];
    const marks = new Uint8Array(this.#count);
    for (let position = 0; position < this.#outputs.length; position++) {
      this.#visit(this.#outputs[position] >> 1, marks, order);
    }
    return order.concat(this.#outputs.map((output) => output >> 1));
  }

  #visit(output: number, marks: Uint8Array, order: number[]): void {
    const stack = [output];
    while (stack.length > 0) {
      const node = stack[stack.length - 1];
      let deeper = false;
      marks[node] = OPEN;
      for (let at = 4 * node + 1, end = at + OPERANDS[this.#nodes[4 * node]]; at < end && !deeper; at++) {
        const operand = this.#nodes[at] >> 1;
        if (this.#nodes[4 * operand] === GATE.SOURCE) continue;
        if (marks[operand] === NEW) deeper = stack.push(operand) > 0;
        else if (marks[operand] === OPEN) {
          const register = this.cuts.get(operand) ?? this.#cut(operand);
          this.#nodes[at] = register ^ (this.#nodes[at] & 1);
        }
      }
      if (deeper) continue;
      marks[stack.pop()!] = DONE;
      if (node !== output) order.push(node);
    }
  }

  #cut(node: number): Literal {
    const position = this.addPosition();
    this.setOutput(position, 2 * node);
    this.cuts.set(node, this.input(position));
    return this.input(position);
  }

  /** For each node, the index of the one operand that reads it, or 0 for none, or SEVERAL. */
  #readers(order: readonly number[]): Int32Array {
    const readers = new Int32Array(this.#count);
    for (const node of order) {
      for (let at = 4 * node + 1, end = at + OPERANDS[this.#nodes[4 * node]]; at < end; at++) {
        const operand = this.#nodes[at] >> 1;
        readers[operand] = readers[operand] === 0 ? at : SEVERAL;
      }
    }
    return readers;
  }
}

const SEVERAL = -1;

/**
 * Moves each fault towards the outputs for as long as its effect stays the same, so that equivalent faults
 * share a patch.
 */
function patchesFor(
  taps: readonly Literal[],
  builder: Int32Array,
  readers: Int32Array,
  renamed: Int32Array,
  nodes: Int32Array,
): Patches {
  const ofFault = new Int32Array(2 * taps.length);
  const known = new Int32Array(2 * nodes.length).fill(-1);
  const records: number[] = [];
  for (let fault = 0; fault < ofFault.length; fault++) {
    let [node, value, operand] = [taps[fault >> 1] >> 1, fault & 1, 0];
    while (operand === 0 && readers[node] > 0) {
      const at = readers[node];
      node = at >> 2;
      value ^= builder[at] & 1;
      const kind = builder[4 * node];
      if (kind !== GATE.BUFFER && !(kind === GATE.AND && value === 0)) operand = at & 3;
    }
    if (operand === 0 && readers[node] === 0) {
      ofFault[fault] = -1;
      continue;
    }
    const site = renamed[node] >> 1;
    const key = 2 * (4 * site + operand) + value;
    if (known[key] < 0) {
      known[key] = records.length >> 3;
      const gate = operand === 0
        ? [GATE.BUFFER, value, 0, 0]
        : [...nodes.subarray(4 * site, 4 * site + 4)].with(operand, value);
      records.push(site, ...gate, operand === 0 ? 2 * site : nodes[4 * site + operand], value, 0);
    }
    ofFault[fault] = known[key];
  }
  return { records: Int32Array.from(records), ofFault };
}
