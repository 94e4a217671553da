/**
 * Derives the scan chains from the netlist, so that they can be loaded and unloaded in parallel.
 *
 * One shift cycle is simulated, including its clocks, with a random signature in every flip-flop, latch and
 * scan input. A cell that ends up with a signature, or its inverse, takes its data from that signature's
 * source. The order and inversions therefore come from the circuit and not from the pattern file, so a chain
 * that is broken or differs from the file cannot pass.
 */
import type { StepBlock, StepResults } from "../kernel/steps.ts";
import { uniform } from "../sim/capture.ts";
import { CODE, codeAt, LANES, setCodeAt } from "../sim/vectors.ts";
import { anyBut, type Cycle, type Shift, STREAM } from "../stil/tester.ts";
import { NOTHING } from "../stil/waveforms.ts";
import { type Block, packBlock } from "./block.ts";
import type { Fixture } from "./fixture.ts";
import { compares, shiftCycles } from "./tests.ts";

export type Simulate = (block: StepBlock) => Promise<StepResults>;

/** A flip-flop or latch, and whether its value is inverted on the way from the scan input or to the scan output. */
export interface Link {
  readonly position: number;
  readonly inverted: number;
}

export interface ChainMap {
  /** For each scan input, the value that each character shifts in, and its cells by their distance from it. */
  readonly inputs: readonly { signal: number; codes: Uint8Array; cells: readonly (readonly Link[])[] }[];
  /**
   * For each strobe of a scan output, the value that each character expects, and the cell that each shift
   * cycle shows.
   */
  readonly outputs: readonly { signal: number; codes: Uint8Array; cells: readonly Link[] }[];
}

/**
 * The number of blocks of signatures. A path that fails for one state in fifty is missed once in 30,000
 * times.
 */
const ROUNDS = 4;

/** Shifts of one kind differ at most in their data and in the levels of other inputs. */
export function kindOf({ body, streams }: Shift): string {
  return JSON.stringify([body.map(({ waveforms }) => waveforms.name), [...streams.keys()]]);
}

/** One shift cycle that represents all these shifts. An input on which they differ is left unknown. */
function commonBody(shifts: readonly Shift[]): Cycle[] {
  return shifts[0].body.map(({ waveforms, characters: first }, index) => {
    const characters = first.slice();
    for (const other of new Set(shifts.map(({ body }) => body[index].characters))) {
      for (let at = 0; at < other.length; at++) if (other[at] !== characters[at]) characters[at] = 0;
    }
    return { waveforms, characters };
  });
}

/** The `held` values that shifting does not change, whatever is in the other cells. */
export async function keptByShifts(
  fixture: Fixture,
  shifts: readonly Shift[],
  held: ReadonlyMap<number, number>,
  simulate: Simulate,
): Promise<Map<number, number>> {
  const kept = new Map(held);
  const cycles = commonBody(shifts);
  for (let size = Infinity; kept.size > 0 && kept.size < size;) {
    size = kept.size;
    const block = packBlock(
      fixture,
      [{ before: cycles.at(-1), cycles, firstCompared: Infinity, waitsAt: 0 }],
      kept,
    );
    const after = (await simulate(withEveryOutput(block))).outputs.at(-1)!;
    for (const [position, value] of kept) if (codeAt(after, position, 0) !== value) kept.delete(position);
  }
  return kept;
}

function withEveryOutput({ initial, steps }: Block): StepBlock {
  return { initial, steps, wanted: steps.map(() => initial.length / 8) };
}

/** The map of shifts of one kind, or the reason why they have to be simulated cycle by cycle. */
export async function mapChains(
  fixture: Fixture,
  shifts: readonly Shift[],
  held: ReadonlyMap<number, number>,
  simulate: Simulate,
): Promise<ChainMap | string> {
  const { signals } = fixture.patterns;
  const body = commonBody(shifts);
  const streams = [...shifts[0].streams.keys()].filter((signal) => fixture.ports[signal] >= 0);
  if ([...new Set(shifts.flatMap((shift) => shift.body))].some(compares)) {
    return "the shift compares more than its scan outputs";
  }
  const levels = new Map(streams.map((signal) => [signal, levelsOf(signal, body, shifts)]));
  const irregular = streams.find((signal) => !levels.get(signal));
  if (irregular !== undefined) {
    return `${signals[irregular].name} takes more than plain levels during a shift`;
  }
  const driven = streams.filter((signal) =>
    [CODE.ZERO, CODE.ONE].every((code) => levels.get(signal)!.includes(code))
  );

  const { sourceOf, starts } = await shiftOnce(
    fixture,
    body,
    new Map(driven.map((signal) => [signal, levels.get(signal)!])),
    held,
    simulate,
  );
  const sources = new Map<number, Link>();
  for (let position = fixture.lowered.network.firstState; position < fixture.nodes.length; position++) {
    const source = sourceOf(-1, position);
    if (source) sources.set(position, source);
  }
  const followers = Map.groupBy(sources, ([, source]) => source.position);
  const loaded = new Set<number>();
  const inputs = driven.map((signal) => {
    const cells: Link[][] = [];
    for (let rank = [{ position: fixture.ports[signal], inverted: 0 }]; rank.length > 0; cells.push(rank)) {
      rank = rank.flatMap(({ position, inverted }) =>
        (followers.get(position) ?? []).map(([next, link]) => ({
          position: next,
          inverted: inverted ^ link.inverted,
        }))
      );
      for (const { position } of rank) loaded.add(position);
    }
    return { signal, codes: levels.get(signal)!, cells };
  });

  const outputs: ChainMap["outputs"][number][] = [];
  for (const { signal, codes, step } of strobesOf(streams, body, starts)) {
    const cells: Link[] = [];
    for (let link = sourceOf(step, fixture.ports[signal]); link && loaded.has(link.position);) {
      cells.push(link);
      const { position, inverted } = sources.get(link.position)!;
      link = { position, inverted: inverted ^ link.inverted };
    }
    const beyond = (shift: Shift) =>
      shift.length > cells.length &&
      [...shift.streams.get(signal)!.slice(cells.length)].some((c) => codes[c.charCodeAt(0)] !== NOTHING);
    if (shifts.some(beyond)) {
      const { name } = signals[signal];
      return cells.length > 0
        ? `the chain to ${name} has ${cells.length} cells, and more values than that are expected of it`
        : `no unbroken chain leads from a scan input to ${name}`;
    }
    if (shifts.some(({ loads, length }) => loads && length < cells.length)) {
      return `a load is shorter than the chain to ${signals[signal].name}`;
    }
    outputs.push({ signal, codes, cells });
  }
  return { inputs, outputs };
}

/** The level that each character drives a stream to; undefined if the data has pulses or differs in timing. */
function levelsOf(signal: number, body: readonly Cycle[], shifts: readonly Shift[]): Uint8Array | undefined {
  const phases = body.filter(({ characters }) => characters[signal] === STREAM).flatMap(({ waveforms }) =>
    waveforms.drives
  );
  const eventsOf = (character: number) => phases.map((codes) => codes[signal * 128 + character]);
  const timingOf = (character: number) =>
    eventsOf(character).map((code) => Number(code !== NOTHING)).join("");
  const used = new Uint8Array(128);
  let unseen = /[^]/;
  for (const { streams } of shifts) {
    for (let found; (found = unseen.exec(streams.get(signal)!));) {
      used[found[0].charCodeAt(0)] = 1;
      unseen = anyBut((character) => used[character] === 1);
    }
  }
  const levels = new Uint8Array(128).fill(CODE.UNKNOWN);
  let timing: string | undefined;
  for (const isUsed of [1, 0]) {
    for (let character = 0; character < 128; character++) {
      const [level, ...others] = new Set(eventsOf(character).filter((code) => code !== NOTHING));
      if (used[character] !== isUsed || level === undefined || (level > CODE.ONE && others.length === 0)) {
        continue;
      }
      if (others.length === 0 && (timing ??= timingOf(character)) === timingOf(character)) {
        levels[character] = level;
      } else if (isUsed) return undefined;
    }
  }
  return levels;
}

function strobesOf(streams: readonly number[], body: readonly Cycle[], starts: readonly number[]) {
  return body.flatMap(({ waveforms, characters }, index) =>
    waveforms.expects.flatMap((expects, phase) =>
      streams.filter((signal) => expects && characters[signal] === STREAM).map((signal) => (
        { signal, codes: expects!.subarray(signal * 128, (signal + 1) * 128), step: starts[index] + phase }
      ))
    )
  ).filter(({ codes }) => codes.some((code) => code !== NOTHING));
}

/** Simulates one shift cycle on signatures. `sourceOf` says whose signature a position has after a step. */
async function shiftOnce(
  fixture: Fixture,
  body: readonly Cycle[],
  levels: ReadonlyMap<number, Uint8Array>,
  held: ReadonlyMap<number, number>,
  simulate: Simulate,
): Promise<{ sourceOf(step: number, position: number): Link | undefined; starts: readonly number[] }> {
  const { firstState } = fixture.lowered.network;
  const cells = [...fixture.nodes.keys()].filter((position) => position >= firstState && !held.has(position));
  const blocks = Array.from({ length: ROUNDS }, (_, round) => {
    const signature = (position: number, word: number) => uniform(round, position, word) * 2 ** 32 | 0;
    const bit = (position: number, lane: number) => signature(position, lane >> 5) >>> lane & 1;
    const streams = new Map([...levels].map(([signal, codes]) => {
      const characters = Array.from(
        { length: LANES },
        (_, lane) => codes.indexOf(bit(fixture.ports[signal], lane)),
      );
      return [signal, String.fromCharCode(...characters)];
    }));
    const shift = { body, streams, length: LANES, loads: true, lead: 0 };
    const runs = Array.from(
      { length: LANES },
      (_, lane) => ({
        before: body.at(-1),
        cycles: shiftCycles(shift, lane),
        firstCompared: Infinity,
        waitsAt: 0,
      }),
    );
    const block = packBlock(fixture, runs, held);
    for (const position of cells) {
      block.initial.set(
        [0, 1, 2, 3, 4, 5, 6, 7].map((word) => word < 4 ? signature(position, word) : 0),
        8 * position,
      );
    }
    // Each step overwrites the ports, so the scan inputs' signatures can be stored in the ports' positions.
    for (const signal of levels.keys()) {
      for (let lane = 0; lane < LANES; lane++) {
        setCodeAt(block.initial, fixture.ports[signal], lane, bit(fixture.ports[signal], lane));
      }
    }
    return block;
  });
  const results = await Promise.all(blocks.map((block) => simulate(withEveryOutput(block))));

  const read = (rounds: readonly Int32Array[], position: number) => {
    const inverted = rounds[0][8 * position] & 1;
    const known = rounds.every((values) =>
      values.subarray(8 * position + 4, 8 * position + 8).every((word) => word === 0)
    );
    return {
      inverted,
      key: known
        ? rounds.map((values) =>
          values.subarray(8 * position, 8 * position + 4).map((word) => word ^ -inverted)
        ).join()
        : "",
    };
  };
  const initial = blocks.map((block) => block.initial);
  const owners = new Map(
    [...cells, ...[...levels.keys()].map((signal) => fixture.ports[signal])].map((position) => {
      const { key, inverted } = read(initial, position);
      return [key, { position, inverted }];
    }),
  );
  return {
    starts: blocks[0].starts[0],
    sourceOf(step, position) {
      const { key, inverted } = read(results.map(({ outputs }) => outputs.at(step)!), position);
      const owner = owners.get(key);
      return owner && { position: owner.position, inverted: owner.inverted ^ inverted };
    },
  };
}
