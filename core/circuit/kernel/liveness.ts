/**
 * Which nodes can carry a fault's effect to a comparison, step by step. Most steps of a scan test only move a
 * clock or hold the scan enable, and then the logic between the flip-flops does not matter.
 */
import { FIRST_INPUT, firstOutput, GATE, type Network, nodeCount, OPERANDS } from "../sim/network.ts";
import { codeAt } from "../sim/vectors.ts";

export const NOT_FIXED = 2;

/** For each step and node, the value that follows from the ports which are the same in every lane. */
export function fixedValues(
  network: Network,
  block: { lanes: number; steps: readonly Int32Array[] },
): Uint8Array[] {
  const { nodes, positions, firstState } = network;
  const [count, outputs] = [nodeCount(network), firstOutput(network)];
  let previous: Uint8Array | undefined;
  return block.steps.map((inputs) => {
    const values = new Uint8Array(count).fill(NOT_FIXED, 1);
    const read = (literal: number) =>
      values[literal >> 1] === NOT_FIXED ? NOT_FIXED : values[literal >> 1] ^ literal & 1;
    for (let position = 0; position < firstState; position++) {
      let code = codeAt(inputs, position, 0);
      for (let lane = 1; lane < block.lanes && code < NOT_FIXED; lane++) {
        if (codeAt(inputs, position, lane) !== code) code = NOT_FIXED;
      }
      values[FIRST_INPUT + position] = Math.min(code, NOT_FIXED);
    }
    if (previous) values.set(previous.subarray(outputs + firstState), FIRST_INPUT + firstState);
    for (let node = FIRST_INPUT + positions; node < count; node++) {
      const kind = nodes[4 * node];
      const a = read(nodes[4 * node + 1]);
      const b = read(nodes[4 * node + 2]);
      if (kind === GATE.AND) values[node] = a === 0 || b === 0 ? 0 : Math.max(a, b);
      else if (kind === GATE.XOR) values[node] = Math.max(a, b) === NOT_FIXED ? NOT_FIXED : a ^ b;
      else if (kind === GATE.MUX) {
        values[node] = a === NOT_FIXED ? NOT_FIXED : a ? read(nodes[4 * node + 3]) : b;
      } else if (kind !== GATE.FLOATS) values[node] = a;
    }
    return previous = values;
  });
}

/**
 * Marks each node that can carry a fault's effect. The marks are valid for any fault that does not change the
 * fixed values.
 */
export function markLive(
  network: Network,
  observed: readonly (Int32Array | undefined)[],
  fixed: readonly Uint8Array[],
  live: readonly Uint8Array[],
): void {
  const { nodes, positions, firstState } = network;
  const outputs = firstOutput(network);
  for (let step = live.length - 1; step >= 0; step--) {
    const [marks, values, masks] = [live[step], fixed[step], observed[step]];
    if (step + 1 < live.length) {
      marks.set(
        live[step + 1].subarray(FIRST_INPUT + firstState, FIRST_INPUT + positions),
        outputs + firstState,
      );
    }
    masks?.forEach((word, at) => marks[outputs + (at >> 2)] |= Number(word !== 0));
    for (let node = marks.length - 1; node >= 0; node--) {
      if (values[node] !== NOT_FIXED) marks[node] = 0;
      if (!marks[node]) continue;
      const [kind, select] = [nodes[4 * node], nodes[4 * node + 1]];
      if (kind === GATE.MUX && values[select >> 1] !== NOT_FIXED) {
        marks[nodes[4 * node + 2 + (values[select >> 1] ^ select & 1)] >> 1] = 1;
      } else for (let i = 1; i <= OPERANDS[kind]; i++) marks[nodes[4 * node + i] >> 1] = 1;
    }
  }
}
