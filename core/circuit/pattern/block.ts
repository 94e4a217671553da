/** Packs up to 128 sequences of tester cycles into the steps of one bit-parallel simulation. */
import { InputError } from "../../files/error.ts";
import { CODE, unknownBlock } from "../sim/vectors.ts";
import type { Cycle } from "../stil/tester.ts";
import { NOTHING } from "../stil/waveforms.ts";
import type { Fixture } from "./fixture.ts";

/** The cycles of one lane. */
export interface Run {
  readonly before?: Cycle;
  readonly cycles: readonly Cycle[];
  /** The cycles before this one are not compared. */
  readonly firstCompared: number;
  /**
   * A short run is padded before this cycle, so that all lanes end together and mostly do the same in each
   * step.
   */
  readonly waitsAt: number;
}

export interface Block {
  readonly lanes: number;
  readonly initial: Int32Array;
  readonly steps: Int32Array[];
  /** For each step that compares anything, the expected outputs of the first so many positions; X for any. */
  readonly expected: (Int32Array | undefined)[];
  /** For each lane, the step at which each of its cycles starts. */
  readonly starts: readonly (readonly number[])[];
}

const MOST_BYTES = 2 ** 30;

/** A cycle takes a step for each phase, and two more for the implicit clock's rise and fall. */
export function stepsOf(fixture: Fixture, cycle: Cycle): number {
  return cycle.waveforms.drives.length + (fixture.ticks ? 2 : 0);
}

/** `held` gives the flip-flops and latches whose value is known at the start. */
export function packBlock(fixture: Fixture, runs: readonly Run[], held: ReadonlyMap<number, number>): Block {
  const { network, clockLevels } = fixture.lowered;
  const lengths = runs.map(({ cycles }) => cycles.reduce((sum, cycle) => sum + stepsOf(fixture, cycle), 1));
  const length = Math.max(...lengths);
  if (64 * length * (network.firstState + 8) > MOST_BYTES) {
    throw new InputError(`${runs[0].cycles.length} cycles in a row are too many to simulate`, {
      file: fixture.patterns.file,
    });
  }
  const initial = unknownBlock(network.positions);
  // A clock that starts high cannot rise in the first step, which only settles the inputs.
  for (const [position, value] of [...held, ...[...clockLevels.values()].map((level) => [level, 1])]) {
    initial.fill(-value, 8 * position, 8 * position + 4).fill(0, 8 * position + 4, 8 * position + 8);
  }
  const size = 8 * network.firstState;
  const packer = new Packer(fixture, length);
  const starts = runs.map((run, lane) => packer.add(run, lane, length - lengths[lane]));
  packer.accumulate();
  const steps = Array.from({ length }, (_, step) => packer.inputs.slice(step * size, (step + 1) * size));
  return { lanes: runs.length, initial, steps, expected: packer.expected, starts };
}

/**
 * Records only the changes between steps, since most inputs keep their level, and expands them at the end.
 */
class Packer {
  readonly inputs: Int32Array;
  readonly expected: (Int32Array | undefined)[];
  readonly #size: number;
  readonly #levels: Uint8Array;
  /** The level of each port before anything drives it. */
  readonly #idle: Uint8Array;
  readonly #driven: readonly number[];
  readonly #compared: readonly number[];
  #lane = 0;

  constructor(readonly fixture: Fixture, length: number) {
    const { firstState } = fixture.lowered.network;
    this.#size = 8 * firstState;
    this.inputs = new Int32Array(length * this.#size);
    this.expected = new Array(length).fill(undefined);
    this.#levels = new Uint8Array(firstState);
    this.#idle = Uint8Array.from(this.#levels, (_, position) => {
      const role = fixture.nodes[position]?.role;
      return role === "input" ? CODE.UNKNOWN : role === "inout" ? CODE.UNASSIGNED : CODE.ZERO;
    });
    const roleOf = (signal: number) => fixture.nodes[fixture.ports[signal]]?.role;
    this.#driven = [...fixture.ports.keys()].filter((signal) =>
      roleOf(signal) === "input" || roleOf(signal) === "inout"
    );
    this.#compared = [...fixture.ports.keys()].filter((signal) => fixture.ports[signal] >= 0);
  }

  add({ before, cycles, firstCompared, waitsAt }: Run, lane: number, wait: number): number[] {
    this.#lane = lane;
    this.#levels.fill(CODE.ZERO);
    for (let position = 0; position < this.#idle.length; position++) {
      this.#set(0, position, this.#idle[position]);
    }
    if (before) { for (const codes of before.waveforms.drives) this.#drive(0, codes, before.characters); }
    let step = 1;
    return cycles.map(({ waveforms, characters }, index) => {
      if (index === waitsAt) step += wait;
      const start = step;
      for (let phase = 0; phase < waveforms.drives.length; phase++, step++) {
        this.#drive(step, waveforms.drives[phase], characters);
        const expects = waveforms.expects[phase];
        if (expects && index >= firstCompared) this.#expect(step, expects, characters);
      }
      if (this.fixture.ticks) {
        for (const level of [CODE.ONE, CODE.ZERO]) this.#set(step++, this.#levels.length - 1, level);
      }
      return start;
    });
  }

  accumulate(): void {
    const { inputs } = this;
    for (let at = this.#size; at < inputs.length; at++) inputs[at] ^= inputs[at - this.#size];
  }

  #drive(step: number, codes: Uint8Array, characters: Uint8Array): void {
    const { ports } = this.fixture;
    for (let index = 0; index < this.#driven.length; index++) {
      const signal = this.#driven[index];
      // A character joined with `\j` only compares. Its "driver off" must not cancel the drive that it is
      // joined to.
      const code = codes[signal * 128 + characters[signal]];
      if (code !== NOTHING) this.#set(step, ports[signal], code);
    }
  }

  #set(step: number, position: number, code: number): void {
    const change = this.#levels[position] ^ code;
    if (change === 0) return;
    this.#levels[position] = code;
    const at = step * this.#size + 8 * position + (this.#lane >> 5);
    this.inputs[at] ^= (change & 1) << this.#lane;
    this.inputs[at + 4] ^= (change >> 1) << this.#lane;
  }

  #expect(step: number, codes: Uint8Array, characters: Uint8Array): void {
    const { ports } = this.fixture;
    const lane = this.#lane;
    for (let index = 0; index < this.#compared.length; index++) {
      const signal = this.#compared[index];
      const code = Math.min(
        codes[signal * 128 + characters[signal]],
        codes[signal * 128 + characters[signal + ports.length]],
      );
      if (code === NOTHING) continue;
      const expected = this.expected[step] ??= unknownBlock(this.#levels.length);
      const at = 8 * ports[signal] + (lane >> 5);
      expected[at] |= (code & 1) << lane;
      if (code !== CODE.UNASSIGNED) expected[at + 4] &= ~(1 << lane);
    }
  }
}
