/**
 * The transition that each pattern launches: the inputs and state before its last clock pulse, and one cycle
 * earlier.
 */
import { codeAt, LANES, setCodeAt, Vectors } from "../sim/vectors.ts";

import { NOTHING } from "../stil/waveforms.ts";
import { stepsOf } from "./block.ts";
import type { Fixture } from "./fixture.ts";
import type { TestBlock } from "./scan_block.ts";
import { compares, firstPulse } from "./tests.ts";

const MOST_IDLE_CYCLES = 4;

/** Steps of one lane. */
export interface Launch {
  readonly pattern: number;
  readonly lane: number;
  readonly before: number;
  readonly after: number;
  /** The first and last step of the cycle that captures. */
  readonly start: number;
  readonly end: number;
}

/** Vectors over `positionsOf` the circuit, one for each launch. */
export interface Launches {
  readonly patterns: readonly number[];
  readonly before: Vectors;
  readonly after: Vectors;
  /** 1 where the captured value is compared. */
  readonly observed: Vectors;
  /** What the pattern file expects at the outputs and, in the end, in the scan cells; `-` for anything. */
  readonly expected: Vectors;
}

export function launchesIn(fixture: Fixture, block: TestBlock): Launch[] {
  return block.tests.flatMap(({ pattern, patternOfCycle, cycles, unload }, lane) => {
    const own = [...cycles.keys()].slice(0, cycles.length - (unload?.lead ?? 0));
    return [...Map.groupBy(own, (index) => patternOfCycle?.[index] ?? pattern)].flatMap(
      ([pattern, indices]) => {
        const captures = indices.findLast((index) => firstPulse(cycles[index]) !== NOTHING) ??
          indices.findLast((index) => compares(cycles[index]));
        return captures === undefined
          ? []
          : [{ pattern, lane, ...stepsAround(fixture, block, lane, captures) }];
      },
    );
  });
}

/** `index` counts among the test's own cycles, so -1 is the one before them. */
function stepsAround(
  fixture: Fixture,
  block: TestBlock,
  lane: number,
  index: number,
): Omit<Launch, "pattern" | "lane"> {
  const { load, cycles } = block.tests[lane];
  const cycleAt = (at: number) => (at < 0 ? block.beforeOwn[lane] : cycles[at])!;
  const startOf = (at: number) => block.starts[lane][block.firstOwn[lane] + at];
  const settled = (at: number) =>
    startOf(at) + Math.min(firstPulse(cycleAt(at)), cycleAt(at).waveforms.drives.length) - 1;
  const pulses = (at: number) => fixture.ticks || firstPulse(cycleAt(at)) !== NOTHING;
  const after = settled(index);
  const sameInputs = (step: number) =>
    block.steps[step].every((word, at) =>
      (at & 3) !== lane >> 5 || ((word ^ block.steps[after][at]) >>> lane & 1) === 0
    );

  // Forcing the inputs, measuring and pulsing the clock often take a cycle each, and only the first changes
  // any value.
  let earlier = index - 1;
  while (
    earlier >= 0 && earlier >= index - MOST_IDLE_CYCLES && !pulses(earlier) && sameInputs(settled(earlier))
  ) earlier--;
  // A flush test captures nothing, so its last shift launches nothing either.
  const isStill = !cycleAt(earlier) || (load !== undefined && earlier < 0 && !pulses(index));
  const start = startOf(index);
  return {
    before: isStill ? after : settled(earlier),
    after,
    start,
    end: start + stepsOf(fixture, cycles[index]) - 1,
  };
}

function copyLane(source: Int32Array, from: number, target: Int32Array, to: number): void {
  for (let position = 0; position < source.length / 8; position++) {
    setCodeAt(target, position, to, codeAt(source, position, from));
  }
}

/** Collects launches, block after block, into vectors. */
export class LaunchRecorder {
  readonly #patterns: number[] = [];
  readonly #blocks: Int32Array[][] = [];
  /** For each position of the vectors, its position in the fixture and that of its clock's level. */
  readonly #sources: readonly { position: number; isInput: boolean; level?: number }[];

  constructor(readonly fixture: Fixture) {
    this.#sources = fixture.nodes.flatMap((node, position) =>
      node ? [{ position, isInput: node.role !== "cell", level: fixture.lowered.clockLevels.get(node) }] : []
    );
  }

  add(block: TestBlock, launches: readonly Launch[], outputs: readonly (Int32Array | undefined)[]): void {
    const first = this.#patterns.length;
    for (const { pattern } of launches) {
      if ((this.#patterns.push(pattern) - 1) % LANES === 0) this.#blocks.push(this.#emptyBlocks());
    }
    // Most lanes launch at the same steps and keep their place, so they are copied a word at a time.
    const stepsKey = (index: number) =>
      `${launches[index].before} ${launches[index].after} ${launches[index].start} ${launches[index].end}`;
    for (const group of Map.groupBy(launches.keys(), stepsKey).values()) {
      const parts = this.#valuesAt(block, launches[group[0]], outputs);
      const inPlace = new Int32Array(4);
      for (const index of group) {
        const { lane } = launches[index];
        if (first % LANES === 0 && index === lane) inPlace[lane >> 5] |= 1 << lane;
        else {parts.forEach((values, part) =>
            copyLane(values, lane, this.#blocks[(first + index) >> 7][part], (first + index) % LANES)
          );}
      }
      parts.forEach((values, part) => {
        const target = this.#blocks[first >> 7][part];
        for (let at = 0; at < values.length; at++) target[at] |= values[at] & inPlace[at & 3];
      });
    }
  }

  #emptyBlocks(): Int32Array[] {
    return [0, 1, 2, 3].map(() => new Int32Array(8 * this.#sources.length));
  }

  /** The four parts of `Launches`, as they would be if every lane launched at these steps. */
  #valuesAt(
    block: TestBlock,
    { before, after, start, end }: Launch,
    outputs: readonly (Int32Array | undefined)[],
  ): Int32Array[] {
    const final = block.expected.at(-1);
    const unloaded = final && final.length > 8 * this.fixture.lowered.network.firstState ? final : undefined;
    const strobes = block.expected.slice(start, after + 1).filter((values) => values !== undefined);
    const parts = this.#emptyBlocks();
    const [old, now, observed, expected] = parts;
    this.#sources.forEach(({ position, isInput, level }, index) => {
      const values = isInput ? block.steps : outputs;
      old.set(values[before]!.subarray(8 * position, 8 * position + 8), 8 * index);
      now.set(values[after]!.subarray(8 * position, 8 * position + 8), 8 * index);
      const wanted = isInput ? strobes : unloaded ? [unloaded] : [];
      for (let word = 0, from = 8 * position, to = 8 * index; word < 4; word++, from++, to++) {
        let unknown = -1;
        expected[to] = -1;
        for (const strobe of wanted) {
          expected[to] &= strobe[from] | strobe[from + 4];
          unknown &= strobe[from + 4];
        }
        expected[to + 4] = unknown;
        let clocked = 0;
        for (let step = start; level !== undefined && step <= end; step++) {
          clocked |= outputs[step]![8 * level + word] & ~outputs[step - 1]![8 * level + word];
        }
        // Without a map of the chains, any flip-flop that captures a known value may come to be compared.
        observed[to] = isInput ? ~unknown : clocked & ~(unloaded ? unknown : outputs[end]![from + 4]);
      }
    });
    return parts;
  }

  finish(): Launches {
    const [before, after, observed, expected] = [0, 1, 2, 3].map((part) => {
      const vectors = new Vectors(this.#sources.length, this.#patterns.length, 4);
      this.#blocks.forEach((block, index) => vectors.block(index).set(block[part]));
      return vectors;
    });
    return { patterns: this.#patterns, before, after, observed, expected };
  }
}
