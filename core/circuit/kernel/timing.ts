/**
 * Timing simulation of 128 patterns at once. SIMD finds each gate's initial values and the lanes in which it can
 * switch at all, and only in those lanes are the transitions of its inputs merged.
 */
import { MOST_INPUTS, type TimedNetwork } from "../sim/timed_network.ts";
import { forEachLane, LANES } from "../sim/vectors.ts";
import {
  cases,
  type Code,
  type Declare,
  forRange,
  i32,
  increase,
  int,
  jumpIf,
  leave,
  type Local,
  loop,
  type Routine,
  select,
  v128,
  when,
} from "./assembler.ts";
import { KernelInstance } from "./instance.ts";

/**
 * A signal is 64 bytes: masks of the lanes that start at 1, that switch, and that lost transitions, then the
 * address of its waveforms. Those follow one another, one for each lane that switches: a count, the times, NEVER.
 */
const [INITIAL, SWITCHES, OVERFLOWS, WAVES, SIGNAL] = [0, 16, 32, 48, 64];
const NEVER = 0x7fffffff;
/** Scratch space at the start of memory. */
const [QUIET_WAVE, BUSY_LANES, AT_TIME_ZERO] = [0, 16, 64];

interface Frame {
  readonly declare: Declare;
  readonly gate: Local;
  readonly output: Local;
  /** The next free address for waveforms. */
  readonly top: Local;
  readonly signals: Local;
  readonly truthTables: Local;
  readonly delayTables: Local;
  readonly capacity: Local;
}

const shifted = (value: Code, bits: number): Code => i32.shl(value, int(bits));

function gateCode(
  count: number,
  { declare, gate, output, top, signals, truthTables, delayTables, capacity }: Frame,
): Code {
  const integers = (length: number) => Array.from({ length }, () => declare("i32"));
  const [truth, delays, word, lanes, busy, lane, switched, lost, row, value, now, delay, write, last, other] =
    integers(15);
  const inputs = Array.from({ length: count }, (_, index) => {
    const [signal, wave, cursor, time, active, changes] = integers(6);
    return {
      index,
      signal,
      wave,
      cursor,
      time,
      active,
      changes,
      initial: declare("v128"),
      high: declare("v128"),
      low: declare("v128"),
    };
  });
  const least = (
    into: Local,
    value: Code,
  ): Code => [other.set(value), into.set(select(other, into, i32.lt(other, into)))];
  const valueOfRow = i32.load(i32.add(truth, shifted(row, 2)));
  const byTable = (
    join: (input: typeof inputs[0], high: Code, low: Code) => Code,
    leaf: (entry: Code) => Code,
    level = count,
    base = 0,
  ): Code =>
    level === 0 ? leaf(v128.loadSplat(truth, 4 * base)) : join(
      inputs[level - 1],
      byTable(join, leaf, level - 1, base + (1 << level - 1)),
      byTable(join, leaf, level - 1, base),
    );
  const reaches = (leaf: (entry: Code) => Code) =>
    byTable((input, high, low) => v128.or(v128.and(input.high, high), v128.and(input.low, low)), leaf);

  const outputChanges = [
    value.set(i32.xor(value, int(-1))),
    delay.set(int(NEVER)),
    inputs.map(({ index, changes }) =>
      least(
        delay,
        select(i32.load(i32.add(delays, i32.mul(row, int(4 * count))), 4 * index), int(NEVER), changes),
      )
    ),
    delay.set(i32.add(delay, now)),
    last.set(i32.load(write)),
    // A pending transition is cancelled by its opposite, so a pulse shorter than the delay is filtered out.
    when(
      i32.or(i32.gt(last, now), i32.ge(last, delay)),
      increase(write, -4),
      when(
        i32.eq(i32.sub(write, top), capacity),
        [increase(write, -4), lost.set(i32.or(lost, lane))],
        [increase(write, 4), i32.store(write, 0, delay)],
      ),
    ),
  ];
  const merge = [
    row.set(int(0)),
    inputs.map(({ index, signal, time, cursor }) => [
      row.set(
        i32.or(row, shifted(i32.ne(i32.and(i32.load(i32.add(signal, word), INITIAL), lane), int(0)), index)),
      ),
      time.set(i32.load(cursor, 4)),
    ]),
    value.set(valueOfRow),
    write.set(top),
    i32.store(top, 0, int(-1)),
    loop((done) => [
      now.set(inputs[0].time),
      inputs.slice(1).map(({ time }) => least(now, time)),
      jumpIf(done, i32.eq(now, int(NEVER))),
      inputs.map(({ index, time, cursor, changes }) => [
        changes.set(i32.eq(time, now)),
        row.set(i32.xor(row, shifted(changes, index))),
        cursor.set(i32.add(cursor, shifted(changes, 2))),
        time.set(i32.load(cursor, 4)),
      ]),
      when(i32.ne(valueOfRow, value), outputChanges),
    ]),
    when(i32.ne(write, top), [
      i32.store(top, 0, i32.shr(i32.sub(write, top), int(2))),
      i32.store(write, 4, int(NEVER)),
      top.set(i32.add(write, int(8))),
      switched.set(i32.or(switched, lane)),
    ]),
  ];
  const eachLane = loop((done) => [
    jumpIf(done, i32.isZero(lanes)),
    lane.set(i32.and(lanes, i32.sub(int(0), lanes))),
    lanes.set(i32.xor(lanes, lane)),
    inputs.map(({ wave, cursor, active }) => [
      cursor.set(select(wave, int(QUIET_WAVE), i32.and(active, lane))),
      wave.set(i32.add(wave, shifted(i32.add(i32.load(cursor), int(2)), 2))),
    ]),
    when(i32.and(busy, lane), merge),
  ]);
  const ofInputs = (field: number) =>
    inputs.map(({ signal }) => v128.load(signal, field)) as [Code, ...Code[]];
  return [
    truth.set(i32.add(truthTables, shifted(i32.load(gate, 4), 2))),
    delays.set(i32.add(delayTables, shifted(i32.load(gate, 8), 2))),
    inputs.map(({ index, signal, wave, initial, high, low }) => [
      signal.set(i32.add(signals, shifted(i32.load(gate, 12 + 4 * index), 6))),
      wave.set(i32.load(signal, WAVES)),
      initial.set(v128.load(signal, INITIAL)),
      high.set(v128.or(initial, v128.load(signal, SWITCHES))),
      low.set(v128.or(v128.not(initial), v128.load(signal, SWITCHES))),
    ]),
    v128.store(
      output,
      INITIAL,
      byTable((input, high, low) => v128.choose(high, low, input.initial), (entry) => entry),
    ),
    v128.store(output, OVERFLOWS, v128.or(...ofInputs(OVERFLOWS))),
    v128.store(output, SWITCHES, v128.zero),
    i32.store(output, WAVES, top),
    v128.store(int(BUSY_LANES), 0, v128.and(reaches((entry) => entry), reaches(v128.not))),
    when(
      v128.any(v128.load(int(BUSY_LANES))),
      forRange(word, int(0), int(16), 4, [
        [lanes, switched, lost].map((local) => local.set(int(0))),
        inputs.map((
          { signal, active },
        ) => [active.set(i32.load(i32.add(signal, word), SWITCHES)), lanes.set(i32.or(lanes, active))]),
        busy.set(i32.load(word, BUSY_LANES)),
        eachLane,
        other.set(i32.add(output, word)),
        i32.store(other, SWITCHES, switched),
        i32.store(other, OVERFLOWS, i32.or(i32.load(other, OVERFLOWS), lost)),
      ]),
    ),
    increase(gate, 12 + 4 * count),
  ];
}

/** Evaluates gates up to `end`, and returns the new top of the waveforms. The caller makes room for them. */
function timingRoutine(sizes: readonly number[]): Routine {
  return {
    name: "run",
    parameters: 8,
    body(declare, [gate, end, output, top, signals, truthTables, delayTables, capacity]) {
      const frame = { declare, gate, output, top, signals, truthTables, delayTables, capacity };
      return [
        loop((done) => [
          jumpIf(done, i32.eq(gate, end)),
          cases(i32.load(gate), ...sizes.map((size) => [size, gateCode(size, frame)] as const)),
          increase(output, SIGNAL),
        ]),
        leave(top),
      ];
    },
  };
}

/** Short calls let V8 switch to optimised code early, and limit the memory that one call can need. */
const GATES_PER_CALL = 256;

export class TimingKernel {
  readonly #kernel: KernelInstance;
  readonly #gates: number;
  readonly #signals: number;
  readonly #tables: readonly number[];
  readonly #waves: number;

  /** A waveform keeps at most `capacity` transitions. */
  constructor(readonly network: TimedNetwork, readonly capacity: number) {
    const { gates, starts, truth, delays, outputs } = network;
    const sizes = [2, 1, 3, 4, 5, MOST_INPUTS].filter((size) =>
      size === 1 || starts.some((start) => gates[start] === size)
    );
    const kernel = this.#kernel = new KernelInstance([timingRoutine(sizes)]);
    kernel.reserve(AT_TIME_ZERO + 12 * LANES);
    // Stepping over a waveform advances by its count plus two. A count of -2 makes that zero for the quiet
    // waveform.
    kernel.words.set([-2, NEVER], QUIET_WAVE >> 2);
    for (let lane = 0; lane < LANES; lane++) kernel.words.set([1, 0, NEVER], (AT_TIME_ZERO >> 2) + 3 * lane);
    this.#gates = kernel.place(gates);
    this.#tables = [kernel.place(truth), kernel.place(delays)];
    this.#signals = kernel.reserve(SIGNAL * (1 + outputs.length + starts.length));
    this.#waves = kernel.top;
  }

  /** Simulates a block of eight-valued patterns. A rise or fall happens at time 0, and an unknown value is 0. */
  run(block: Int32Array): void {
    const kernel = this.#kernel;
    const { gates, starts, outputs } = this.network;
    for (let position = 0; position < outputs.length; position++) {
      const signal = this.#word(1 + position);
      for (let word = 0, at = 16 * position; word < 4; word++, at++) {
        kernel.words[signal + word] = block[at + 8] & ~block[at + 4];
        kernel.words[signal + SWITCHES / 4 + word] = (block[at] ^ block[at + 8]) & ~block[at + 4];
      }
      kernel.words[signal + WAVES / 4] = AT_TIME_ZERO;
    }
    const room = GATES_PER_CALL * LANES * 4 * (this.capacity + 2);
    for (let first = 0, top = this.#waves; first < starts.length; first += GATES_PER_CALL) {
      if (top + room > kernel.top) kernel.reserve(Math.max(room, top >> 2));
      const [start, end] = [starts[first], starts[first + GATES_PER_CALL] ?? gates.length].map((at) =>
        this.#gates + 4 * at
      );
      const output = 4 * this.#word(1 + outputs.length + first);
      top = kernel.call("run", start, end, output, top, this.#signals, ...this.#tables, 4 * this.capacity);
    }
  }

  initial(signal: number, lane: number): number {
    return this.#kernel.words[this.#word(signal) + (lane >> 5)] >>> lane & 1;
  }

  overflowed(signal: number, lane: number): number {
    return this.#kernel.words[this.#word(signal) + OVERFLOWS / 4 + (lane >> 5)] >>> lane & 1;
  }

  /** Visits each lane in which a signal switches, with the ticks of its transitions. */
  forEachWave(signal: number, visit: (lane: number, ticks: Int32Array) => void): void {
    const { words } = this.#kernel;
    const base = this.#word(signal);
    let at = words[base + WAVES / 4] >> 2;
    forEachLane((word) => words[base + SWITCHES / 4 + word], (lane) => {
      visit(lane, words.subarray(at + 1, at + 1 + words[at]));
      at += words[at] + 2;
    });
  }

  /** The transitions that led to the one of `signal` at `tick`, earliest first. */
  pathTo(signal: number, lane: number, tick: number): { signal: number; tick: number }[] {
    const { gates, starts, delays, outputs } = this.network;
    const path = [{ signal, tick }];
    while (signal > outputs.length) {
      const start = starts[signal - 1 - outputs.length];
      const inputs = [...gates.subarray(start + 3, start + 3 + gates[start])].map((signal) => {
        let ticks: number[] = [];
        this.forEachWave(signal, (other, found) => other === lane && (ticks = [...found]));
        return { signal, ticks, initial: this.initial(signal, lane) };
      });
      const rowAt = (time: number) =>
        inputs.reduce(
          (row, { ticks, initial }, i) =>
            row | (initial ^ ticks.filter((other) => other <= time).length & 1) << i,
          0,
        );
      const causes = inputs.flatMap(({ signal, ticks }, i) =>
        ticks.filter((time) => time + delays[gates[start + 2] + rowAt(time) * inputs.length + i] === tick)
          .map((tick) => ({ signal, tick }))
      );
      path.push({ signal, tick } = causes.reduce((a, b) => b.tick > a.tick ? b : a));
    }
    return path.reverse();
  }

  #word(signal: number): number {
    return (this.#signals + SIGNAL * signal) >> 2;
  }
}
