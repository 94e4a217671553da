/** A circuit lowered to a few kinds of gate, in the order of their evaluation. Plain data, for the kernels. */

/** A node's number times two, plus one when it is inverted. */
export type Literal = number;

export const ZERO: Literal = 0;
export const ONE: Literal = 1;
export const UNKNOWN: Literal = 2;

/** The node that holds the value given for position 0. */
export const FIRST_INPUT = 2;

/** MUX reads select, low, high. OUTPUT reads a value and whether it floats. FLOATS asks if an input is `-`. */
export const GATE = { SOURCE: 0, AND: 1, XOR: 2, MUX: 3, BUFFER: 4, FLOATS: 5, OUTPUT: 6 } as const;
export const OPERANDS: readonly number[] = [0, 2, 2, 3, 1, 1, 2];

/**
 * Its nodes are 0, X, an input for each position, the gates, and an OUTPUT for each position.
 * A position from `firstState` on is a register: its output in one step is its input in the next.
 */
export interface Network {
  /** Four numbers for each node: the kind of gate and its operands. */
  readonly nodes: Int32Array;
  readonly positions: number;
  readonly firstState: number;
  /**
   * The registers from this position on cut combinational loops. A step is repeated until they stop changing.
   */
  readonly firstCut: number;
}

export function nodeCount(network: Network): number {
  return network.nodes.length >> 2;
}

export function firstOutput(network: Network): number {
  return nodeCount(network) - network.positions;
}
