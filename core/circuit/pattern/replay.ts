import type { FaultBlock } from "../kernel/faults.ts";
import type { Threads } from "../kernel/threads.ts";
import { CODE, codeAt, LANES } from "../sim/vectors.ts";
import type { Shift } from "../stil/tester.ts";
import { compareBlock, patternAt, Tally } from "./compare.ts";
import type { Fixture } from "./fixture.ts";
import { type Launches, launchesIn, LaunchRecorder } from "./launch.ts";
import { type ChainMaps, packTests, type TestBlock } from "./scan_block.ts";
import { type ChainMap, keptByShifts, kindOf, mapChains, type Simulate } from "./chain_map.ts";
import type { Test, TestSchedule } from "./tests.ts";

export interface ReplaySettings {
  readonly logic: 2 | 4;
  /** Whether to keep what timing simulation and fault simulation need. */
  readonly launches: boolean;
  readonly faults: boolean;
  /** Simulate every cycle of every shift even where the chains are plain. */
  readonly serial?: boolean;
  progress?(text: string): void;
}

export interface FaultTests extends FaultBlock {
  patternAt(lane: number, step: number): number;
}

export interface Replayed {
  readonly tally: Tally;
  /** Why every cycle of the shifts had to be simulated, if it had. */
  readonly serialBecause?: string;
  readonly launches?: Launches;
  readonly faultTests: readonly FaultTests[];
}

/** Simulates the tests, 128 at a time, and compares what they expect. */
export async function replayTests(
  fixture: Fixture,
  schedule: TestSchedule,
  threads: Threads,
  settings: ReplaySettings,
): Promise<Replayed> {
  const { network } = fixture.lowered;
  const exact = threads.open("steps", { network, logic: 4 });
  const simulate = settings.logic === 4 ? exact : threads.open("steps", { network, logic: 2 });
  const shifts = new Set(
    [schedule.setup, ...schedule.tests].flatMap((test) => [test?.load ?? [], test?.unload ?? []].flat()),
  );
  const kinds = [...Map.groupBy(shifts, kindOf).values()];

  // At the start of a test, the only known cells are the scan cells and those that the set-up sets and
  // nothing changes afterwards, such as test-mode registers. If a pattern does change one of those, the
  // replay starts again with that cell unknown.
  let held = await knownAfterSetup(fixture, schedule, exact);
  for (;;) {
    for (let size = Infinity; held.size < size;) {
      size = held.size;
      for (const kind of kinds) held = await keptByShifts(fixture, kind, held, exact);
    }
    const maps = settings.serial ? "that was asked for" : await mapAll(fixture, kinds, held, exact);
    const usable = typeof maps === "string" || kinds.length === 0 ? undefined : maps;
    const pass = new Pass(fixture, held, usable, { ...settings, faults: false });
    await pass.run(schedule, simulate, threads);
    if (pass.changed.size === 0) {
      const forFaults = new Pass(fixture, held, usable, { ...settings, launches: false });
      if (settings.faults) await forFaults.run(schedule, simulate, threads);
      const { faultTests } = forFaults.results();
      return { ...pass.results(), faultTests, serialBecause: typeof maps === "string" ? maps : undefined };
    }
    for (const position of pass.changed) held.delete(position);
  }
}

async function knownAfterSetup(
  fixture: Fixture,
  { setup }: TestSchedule,
  simulate: Simulate,
): Promise<Map<number, number>> {
  const known = new Map<number, number>();
  // Scan cells are assumed to be in chains, so a design with no other state needs no simulation here.
  const candidates = [...fixture.nodes.entries()].filter(([, node]) => node?.type && !node.type.scan);
  if (!setup || candidates.length === 0) return known;
  const { initial, steps } = packTests(fixture, [{ ...setup, unload: undefined }], known);
  const wanted = steps.map((_, step) => step === steps.length - 1 ? fixture.nodes.length : 0);
  const after = (await simulate({ initial, steps, wanted })).outputs.at(-1)!;
  for (const [position] of candidates) {
    if (codeAt(after, position, 0) <= CODE.ONE) known.set(position, codeAt(after, position, 0));
  }
  return known;
}

async function mapAll(
  fixture: Fixture,
  kinds: readonly Shift[][],
  held: ReadonlyMap<number, number>,
  simulate: Simulate,
): Promise<ChainMaps | string> {
  const maps = new Map<Shift, ChainMap>();
  for (const kind of kinds) {
    const map = await mapChains(fixture, kind, held, simulate);
    if (typeof map === "string") return map;
    for (const shift of kind) maps.set(shift, map);
  }
  return maps;
}

/** One run through all the tests. */
class Pass {
  /** The held cells that some test left with another value. */
  readonly changed = new Set<number>();
  readonly #tally = new Tally();
  readonly #recorder?: LaunchRecorder;
  readonly #faultTests: FaultTests[] = [];

  constructor(
    readonly fixture: Fixture,
    readonly held: ReadonlyMap<number, number>,
    readonly maps: ChainMaps | undefined,
    readonly settings: ReplaySettings,
  ) {
    if (settings.launches) this.#recorder = new LaunchRecorder(fixture);
  }

  async run({ setup, tests, patterns }: TestSchedule, simulate: Simulate, threads: Threads): Promise<void> {
    const underWay = setup ? [this.#start([setup], simulate, true)] : [];
    for (let first = 0; first < tests.length; first += LANES) {
      this.settings.progress?.(`pattern ${tests[first].pattern} of ${patterns}`);
      underWay.push(this.#start(tests.slice(first, first + LANES), simulate, false));
      if (underWay.length > threads.count) await underWay.shift()!();
    }
    for (const finish of underWay) await finish();
  }

  results(): Replayed {
    return { tally: this.#tally, launches: this.#recorder?.finish(), faultTests: this.#faultTests };
  }

  /** Hands a block to a thread. The returned function waits for the results and records them. */
  #start(tests: readonly Test[], simulate: Simulate, isSetup: boolean): () => Promise<void> {
    const { fixture } = this;
    const block = packTests(fixture, tests, isSetup ? new Map() : this.held, this.maps, this.settings.faults);
    const { initial, steps, expected, lanes } = block;
    const launches = this.#recorder && !isSetup ? launchesIn(fixture, block) : [];
    const wanted = expected.map((values) => (values?.length ?? 0) / 8);
    wanted[wanted.length - 1] = fixture.nodes.length;
    for (const { before, start, end } of launches) {
      wanted.fill(initial.length / 8, start - 1, end + 1);
      wanted[before] = initial.length / 8;
    }
    const pending = simulate({ initial, steps, wanted });

    return async () => {
      const { outputs, evaluations } = await pending;
      const observed = compareBlock(fixture, block, outputs, this.#tally);
      this.#recorder?.add(block, launches, outputs);
      if (this.settings.faults && observed.some((masks) => masks?.some(Boolean))) {
        this.#keepForFaults(block, observed, evaluations);
      }
      for (const [position, value] of isSetup ? [] : this.held) {
        for (let lane = 0; lane < lanes; lane++) {
          if (tests[lane].unload && codeAt(outputs.at(-1)!, position, lane) !== value) {
            this.changed.add(position);
          }
        }
      }
    };
  }

  /**
   * The fault kernel evaluates each step once, so a step whose loops had to settle is repeated that often,
   * plus once more.
   */
  #keepForFaults(
    { tests, starts, lanes, initial, steps }: TestBlock,
    observed: (Int32Array | undefined)[],
    evaluations: readonly number[],
  ): void {
    const { firstCut, positions } = this.fixture.lowered.network;
    const origins = evaluations.flatMap((count, step) =>
      new Array<number>(firstCut < positions ? count + 1 : 1).fill(step)
    );
    this.#faultTests.push({
      lanes,
      initial,
      steps: origins.map((step) => steps[step]),
      observed: origins.map((step, i) => origins[i + 1] === step ? undefined : observed[step]),
      patternAt: (lane, step) => patternAt({ tests, starts }, lane, origins[step]),
    });
  }
}
