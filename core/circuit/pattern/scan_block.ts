/**
 * Turns tests into a block. Chains are loaded and unloaded in parallel if there is a chain map, and otherwise
 * serially.
 */
import { CODE, codeAt, setCodeAt, unknownBlock } from "../sim/vectors.ts";
import type { Cycle, Shift } from "../stil/tester.ts";
import { NOTHING } from "../stil/waveforms.ts";
import { type Block, packBlock, type Run } from "./block.ts";
import type { Fixture } from "./fixture.ts";
import type { ChainMap } from "./chain_map.ts";
import { shiftCycles, type Test } from "./tests.ts";

export type ChainMaps = ReadonlyMap<Shift, ChainMap>;

export interface TestBlock extends Block {
  readonly tests: readonly Test[];
  /** For each lane, the index of the test's first own cycle among the cycles that ran. */
  readonly firstOwn: readonly number[];
  /** For each lane, the cycle that ran before that one. */
  readonly beforeOwn: readonly (Cycle | undefined)[];
}

/**
 * Packs tests into a block. With `firstShift`, the first shift cycle of an unload is simulated too, so that
 * faults on the scan path are detected.
 */
export function packTests(
  fixture: Fixture,
  tests: readonly Test[],
  held: ReadonlyMap<number, number>,
  maps?: ChainMaps,
  firstShift = false,
): TestBlock {
  const runs = tests.map((test) => maps ? parallelRun(test, firstShift) : serialRun(test));
  const block = packBlock(fixture, runs, held);
  if (maps) {
    const last = block.steps.length - 1;
    const expected = unknownBlock(fixture.nodes.length);
    expected.set(block.expected[last] ?? []);
    block.expected[last] = expected;
    tests.forEach(({ load, unload }, lane) => {
      if (load) loadChains(block.initial, lane, load, maps.get(load)!);
      if (load && firstShift) clearChainEnds(block.initial, lane, load, maps.get(load)!);
      if (unload) expectChains(expected, lane, unload, maps.get(unload)!, Number(firstShift));
    });
  }
  const firstOwn = runs.map(({ firstCompared }) => firstCompared);
  return {
    ...block,
    tests,
    firstOwn,
    beforeOwn: runs.map(({ cycles, firstCompared }) => cycles[firstCompared - 1]),
  };
}

/**
 * The last shift cycle of the load is simulated, which also sets lock-up latches, clock gates and shadow
 * cells.
 */
function parallelRun({ before, lead, load, cycles, unload }: Test, firstShift: boolean): Run {
  const first = load ? shiftCycles(load, load.length - 1) : lead;
  return {
    before: load && load.length > 1 ? shiftCycles(load, load.length - 2).at(-1) : lead.at(-1) ?? before,
    cycles: first.concat(cycles, unload && firstShift ? shiftCycles(unload, 0) : []),
    firstCompared: first.length,
    waitsAt: first.length + cycles.length - (unload?.lead ?? 0),
  };
}

function serialRun({ before, lead, load, cycles, unload }: Test): Run {
  const [first, last] = [load, unload].map((shift) =>
    Array.from({ length: shift?.length ?? 0 }, (_, iteration) => shiftCycles(shift!, iteration)).flat()
  );
  const firstCompared = lead.length + first.length;
  return {
    before,
    cycles: lead.concat(first, cycles, last),
    firstCompared,
    waitsAt: firstCompared + cycles.length - (unload?.lead ?? 0),
  };
}

/** Sets the scan cells to their values before the last shift cycle. */
function loadChains(initial: Int32Array, lane: number, { streams, length }: Shift, map: ChainMap): void {
  for (const { signal, codes, cells } of map.inputs) {
    const stream = streams.get(signal)!;
    for (let distance = 0; distance < cells.length && distance < length - 1; distance++) {
      const code = codes[stream.charCodeAt(length - 2 - distance)];
      if (code > CODE.ONE) continue;
      const rank = cells[distance];
      for (let i = 0; i < rank.length; i++) {
        setCodeAt(initial, rank[i].position, lane, code ^ rank[i].inverted);
      }
    }
  }
}

/**
 * Clears the cells that the last shift cycle fills. With a stuck clock they would stay unknown, and so never
 * mismatch.
 */
function clearChainEnds(initial: Int32Array, lane: number, { length }: Shift, map: ChainMap): void {
  for (const { position } of map.inputs.flatMap(({ cells }) => cells[length - 1] ?? [])) {
    setCodeAt(initial, position, lane, CODE.ZERO);
  }
}

function expectChains(
  expected: Int32Array,
  lane: number,
  { streams, length }: Shift,
  map: ChainMap,
  done: number,
): void {
  for (const { signal, codes, cells } of map.outputs) {
    const stream = streams.get(signal)!;
    for (let iteration = done; iteration < cells.length && iteration < length; iteration++) {
      const code = codes[stream.charCodeAt(iteration)];
      if (code === NOTHING) continue;
      const { position, inverted } = cells[iteration - done];
      const wanted = code > CODE.ONE ? code : code ^ inverted;
      // A cell that is strobed twice with different expected values cannot match, so it is given "floating",
      // which never matches.
      const earlier = codeAt(expected, position, lane);
      setCodeAt(
        expected,
        position,
        lane,
        earlier === CODE.UNKNOWN || earlier === wanted ? wanted : CODE.UNASSIGNED,
      );
    }
  }
}
