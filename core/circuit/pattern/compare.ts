import { CODE, codeAt, forEachLane } from "../sim/vectors.ts";
import type { Fixture } from "./fixture.ts";
import type { TestBlock } from "./scan_block.ts";

export interface Mismatch {
  readonly pattern: number;
  /** A scan cell, with the values that are in it, or a port. */
  readonly cell: string;
  readonly expected: string;
  readonly actual: string;
  /** When the value was right but came too late: the time of its last transition. */
  readonly arrival?: number;
}

const MOST_LISTED = 1000;
const MOST_FOR_A_PATTERN = 50;

/** The count of comparisons, every pattern that failed one, and the first mismatches. */
export class Tally {
  compared = 0;
  readonly #counts = new Map<number, number>();
  #listed: Mismatch[] = [];

  /** The mismatch itself is worked out only if it will be listed. */
  fail(pattern: number, describe: () => Omit<Mismatch, "pattern">): void {
    const count = this.#counts.get(pattern) ?? 0;
    this.#counts.set(pattern, count + 1);
    if (count >= MOST_FOR_A_PATTERN) return;
    if (this.#listed.push({ pattern, ...describe() }) > 20 * MOST_LISTED) this.#listed = this.mismatches;
  }

  get failing(): number[] {
    return [...this.#counts.keys()].sort((a, b) => a - b);
  }

  get mismatches(): Mismatch[] {
    return this.#listed.sort((a, b) => a.pattern - b.pattern).slice(0, MOST_LISTED);
  }
}

/** The index among a lane's cycles of the one that a step belongs to. */
function cycleAt({ starts }: Pick<TestBlock, "starts">, lane: number, step: number): number {
  let [low, high] = [0, starts[lane].length - 1];
  while (low < high) {
    const middle = low + high + 1 >> 1;
    if (starts[lane][middle] <= step) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function patternAt(block: Pick<TestBlock, "tests" | "starts">, lane: number, step: number): number {
  const { pattern, patternOfCycle } = block.tests[lane];
  return patternOfCycle?.[cycleAt(block, lane, step)] ?? pattern;
}

/** Compares a block's outputs. Gives, for each step, the lanes in which each position showed an expected 0 or 1. */
export function compareBlock(
  fixture: Fixture,
  block: TestBlock,
  outputs: readonly (Int32Array | undefined)[],
  tally: Tally,
): (Int32Array | undefined)[] {
  return block.expected.map((expected, step) => {
    if (!expected) return undefined;
    const actual = outputs[step]!;
    const met = new Int32Array(expected.length / 2);
    for (let position = 0; position < expected.length / 8; position++) {
      forEachLane((word) => {
        const at = 8 * position + word;
        const cared = expected[at] | ~expected[at + 4];
        const wrong = cared & (expected[at] ^ actual[at] | expected[at + 4] ^ actual[at + 4]);
        tally.compared += bitCount(cared);
        met[4 * position + word] = ~expected[at + 4] & ~wrong;
        return wrong;
      }, (lane) =>
        tally.fail(patternAt(block, lane, step), () => ({
          cell: nameOf(fixture, block, position, lane, step),
          expected: letterOf(codeAt(expected, position, lane)),
          actual: letterOf(codeAt(actual, position, lane)),
        })));
    }
    return met;
  });
}

/** A value from a serial unload is reported under the cell name that the pattern file gives it. */
function nameOf(fixture: Fixture, block: TestBlock, position: number, lane: number, step: number): string {
  const { cycles, unload } = block.tests[lane];
  const { name } = fixture.nodes[position]!;
  const iteration = Math.floor(
    (cycleAt(block, lane, step) - block.firstOwn[lane] - cycles.length) / (unload?.body.length ?? 1),
  );
  if (iteration < 0 || position >= fixture.lowered.network.firstState) return name;
  return fixture.patterns.scanCells.get(fixture.ports.indexOf(position))?.[iteration] ??
    `${name} at shift ${iteration}`;
}

function letterOf(code: number): string {
  return code === CODE.UNASSIGNED ? "Z" : "01X"[code];
}

export function bitCount(word: number): number {
  word -= word >>> 1 & 0x55555555;
  word = (word & 0x33333333) + (word >>> 2 & 0x33333333);
  return Math.imul(word + (word >>> 4) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
