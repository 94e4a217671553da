/**
 * Stuck-at fault simulation, one fault at a time on 128 patterns. The fault-free values of every step are kept,
 * and only the differences that a fault makes are followed, through gates and from one step to the next.
 */
import { FIRST_INPUT, firstOutput, GATE, type Network, nodeCount, OPERANDS } from "../sim/network.ts";
import { LANES } from "../sim/vectors.ts";
import {
  cases,
  type Code,
  type Declare,
  forRange,
  i32,
  i64,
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
import { andGate, floatsGate, inverted, muxGate, type Planes, xorGate } from "./gates.ts";
import { KernelInstance } from "./instance.ts";
import { fixedValues, markLive, NOT_FIXED } from "./liveness.ts";

/** Up to 128 tests of the same number of steps. Values have two planes. */
export interface FaultBlock {
  readonly lanes: number;
  /** Every position's value before the first step. */
  readonly initial: Int32Array;
  /** For each step, the values of the positions that are not registers. */
  readonly steps: readonly Int32Array[];
  /** For each step that compares anything, four words a position: the lanes in which its output is compared. */
  readonly observed: readonly (Int32Array | undefined)[];
}

/** The addresses of the kernel's tables. */
interface Layout {
  readonly gates: number;
  /** The readers of a node lie between the addresses in its entry and the next. */
  readonly readers: number;
  /** A bit for each node that is waiting to be evaluated, and a summary bit for each group of 64. */
  readonly queue: number;
  readonly summary: number;
  readonly summaryEnd: number;
  readonly lanesBelow: number;
  /** Entries of a value and a number: what to undo after a step, and the registers that differ in the next. */
  readonly undo: number;
  readonly carried: number;
}

const VALUE = 32;
const ENTRY = 48;
const shifted = (value: Code, bits: number): Code => i32.shl(value, int(bits));
const valueAt = (address: Code): Planes => [v128.load(address), v128.load(address, 16)];
const storeValue = (
  address: Code,
  [value, unknown]: Planes,
): Code => [v128.store(address, 0, value), v128.store(address, 16, unknown)];

/** Code that computes the gate of `node` from the values at `values`, and the locals that then hold the result. */
function evaluation(
  declare: Declare,
  layout: Layout,
  node: Code,
  values: Code,
): { code: Code; result: Local[] } {
  const [gate, kind, literal, address] = [declare("i32"), declare("i32"), declare("i32"), declare("i32")];
  const [a, b, c, result] = [0, 1, 2, 3].map(() => [declare("v128"), declare("v128")]);
  const assign = (locals: Local[], to: Planes): Code => locals.map((local, plane) => local.set(to[plane]));
  const fetch = (operand: Local[], index: number): Code => [
    literal.set(i32.load(gate, layout.gates + 4 * index)),
    address.set(i32.add(values, shifted(i32.and(literal, int(-2)), 4))),
    assign(operand, inverted(valueAt(address), v128.splat(i32.sub(int(0), i32.and(literal, int(1)))))),
  ];
  const code = [
    gate.set(shifted(node, 4)),
    kind.set(i32.load(gate, layout.gates)),
    fetch(a, 1),
    cases(
      kind,
      [GATE.AND, [fetch(b, 2), assign(result, andGate(a, b))]],
      [GATE.XOR, [fetch(b, 2), assign(result, xorGate(a, b))]],
      [GATE.MUX, [fetch(b, 2), fetch(c, 3), assign(result, muxGate(a, b, c))]],
      [GATE.FLOATS, assign(result, floatsGate(a))],
      [GATE.BUFFER, assign(result, a)],
    ),
  ];
  return { code, result };
}

function faultFreeRoutine(network: Network, layout: Layout): Routine {
  return {
    name: "faultFree",
    parameters: 1,
    body(declare, [values]) {
      const node = declare("i32");
      const { code, result } = evaluation(declare, layout, node, values);
      return forRange(node, int(FIRST_INPUT + network.positions), int(nodeCount(network)), 1, [
        code,
        storeValue(i32.add(values, shifted(node, 5)), result),
      ]);
    },
  };
}

/**
 * Follows the patched gate `site` through the steps, each of which is three addresses: its values, a byte for
 * each node that says if it matters, and its observed lanes. Returns step * 128 + lane for the first lane that
 * detects the fault, or -1. With `everywhere` set, every node matters.
 */
function faultRoutine(network: Network, layout: Layout): Routine {
  const outputs = firstOutput(network);
  return {
    name: "fault",
    parameters: 5,
    body(declare, [site, firstStep, lastStep, lanes, everywhere]) {
      const [
        step,
        values,
        live,
        node,
        address,
        found,
        undone,
        carried,
        entry,
        reader,
        other,
        group,
        word,
        waiting,
        count,
      ] = Array
        .from({ length: 15 }, () => declare("i32"));
      const [active, changed] = [declare("v128"), declare("v128")];
      const bits = declare("i64");
      const { code: evaluate, result } = evaluation(declare, layout, node, values);
      const matters = (which: Code) => i32.or(i32.loadByte(i32.add(live, which)), everywhere);
      const setBit = (table: number, index: Code): Code => [
        word.set(shifted(i32.shr(index, int(6)), 3)),
        i64.store(word, table, i64.or(i64.load(word, table), i64.shl(i64.one, i64.from32(index)))),
      ];
      const enqueue = (which: Code): Code =>
        when(matters(which), [
          setBit(layout.queue, which),
          setBit(layout.summary, i32.shr(which, int(6))),
          waiting.set(int(1)),
        ]);
      const change = (value: Planes): Code => [
        storeValue(undone, valueAt(address)),
        i32.store(undone, VALUE, address),
        increase(undone, ENTRY),
        storeValue(address, value),
        forRange(
          reader,
          i32.load(shifted(node, 2), layout.readers),
          i32.load(shifted(node, 2), layout.readers + 4),
          4,
          [
            other.set(i32.load(reader)),
            enqueue(other),
          ],
        ),
      ];
      const [good, goodUnknown] = valueAt(address);
      const flipped = v128.andNot(v128.xor(good, result[0]), v128.or(goodUnknown, result[1]));
      const lowest = (half: 0 | 1) => i32.from64(i64.trailingZeros(v128.half(changed, half)));
      const atOutput = [
        other.set(i32.sub(node, int(outputs))),
        changed.set(v128.and(flipped, active, v128.load(i32.add(i32.load(step, 8), shifted(other, 4))))),
        // Only an earlier pattern can improve on a detection, so the later lanes are dropped.
        when(v128.any(changed), [
          found.set(select(i32.add(lowest(1), int(64)), lowest(0), i64.isZero(v128.half(changed, 0)))),
          active.set(v128.load(shifted(found, 4), layout.lanesBelow)),
          found.set(i32.add(found, count)),
        ]),
        when(i32.ge(other, int(network.firstState)), [
          storeValue(carried, result),
          i32.store(carried, VALUE, i32.add(other, int(FIRST_INPUT))),
          increase(carried, ENTRY),
        ]),
      ];
      const visit = [
        evaluate,
        address.set(i32.add(values, shifted(node, 5))),
        when(
          v128.any(v128.and(v128.or(flipped, v128.xor(goodUnknown, result[1])), active)),
          when(i32.ge(node, int(outputs)), atOutput, change(result)),
        ),
      ];
      const queued = declare("i32");
      const takeLowest = (table: number, at: Code, into: Local): Code => [
        i64.store(at, table, i64.and(bits, i64.sub(bits, i64.one))),
        into.set(i32.add(shifted(at, 3), i32.from64(i64.trailingZeros(bits)))),
      ];
      // A reader comes after what it reads, so one pass from the lowest node up empties the queue.
      const drain = forRange(
        group,
        int(0),
        int(layout.summaryEnd - layout.summary),
        8,
        loop((groupDone) => [
          bits.set(i64.load(group, layout.summary)),
          jumpIf(groupDone, i64.isZero(bits)),
          takeLowest(layout.summary, group, queued),
          queued.set(shifted(queued, 3)),
          loop((wordDone) => [
            bits.set(i64.load(queued, layout.queue)),
            jumpIf(wordDone, i64.isZero(bits)),
            takeLowest(layout.queue, queued, node),
            visit,
          ]),
        ]),
      );
      return [
        found.set(int(-1)),
        active.set(v128.load(shifted(lanes, 4), layout.lanesBelow)),
        carried.set(int(layout.carried)),
        forRange(step, firstStep, lastStep, 12, [
          values.set(i32.load(step)),
          live.set(i32.load(step, 4)),
          undone.set(int(layout.undo)),
          waiting.set(int(0)),
          forRange(entry, int(layout.carried), carried, ENTRY, [
            node.set(i32.load(entry, VALUE)),
            address.set(i32.add(values, shifted(node, 5))),
            change(valueAt(entry)),
          ]),
          carried.set(int(layout.carried)),
          enqueue(site),
          when(waiting, drain),
          forRange(
            entry,
            int(layout.undo),
            undone,
            ENTRY,
            storeValue(i32.load(entry, VALUE), valueAt(entry)),
          ),
          when(i32.isZero(v128.any(active)), leave(found)),
          increase(count, LANES),
        ]),
        leave(found),
      ];
    },
  };
}

/** The memory that each step of a block takes. */
export function bytesPerStep(network: Network): number {
  return 64 * Math.ceil((nodeCount(network) * (VALUE + 1) + 16 * network.positions + 32) / 64);
}

export class FaultKernel {
  readonly #kernel: KernelInstance;
  readonly #layout: Layout;
  /** Where the steps of a block begin. */
  readonly #steps: number;

  /** `patches` are the records of `Patches`. */
  constructor(readonly network: Network, readonly patches: Int32Array) {
    const count = nodeCount(network);
    const { starts, list } = readersOf(network);
    let top = 0;
    const table = (bytes: number) => (top += Math.ceil(bytes / 64) * 64) - Math.ceil(bytes / 64) * 64;
    const summaryBytes = 8 * Math.ceil(count / 4096);
    const [summary, readerList] = [table(summaryBytes), table(list.byteLength)];
    const layout = this.#layout = {
      summary,
      summaryEnd: summary + summaryBytes,
      queue: table(count / 8 + 8),
      lanesBelow: table(16 * (LANES + 1)),
      gates: table(16 * count),
      readers: table(starts.byteLength),
      undo: table(ENTRY * count),
      carried: table(ENTRY * network.positions),
    };
    const kernel = this.#kernel = new KernelInstance([
      faultFreeRoutine(network, layout),
      faultRoutine(network, layout),
    ]);
    kernel.reserve(this.#steps = top);
    kernel.words.set(network.nodes, layout.gates >> 2);
    kernel.words.set(list, readerList >> 2);
    kernel.words.set(starts.map((start) => readerList + 4 * start), layout.readers >> 2);
    for (let word = 0; word < 4 * (LANES + 1); word++) {
      const lanes = (word >> 2) - 32 * (word & 3);
      kernel.words[(layout.lanesBelow >> 2) + word] = lanes >= 32 ? -1 : lanes <= 0 ? 0 : 2 ** lanes - 1;
    }
  }

  /** For each of these patches, step * 128 + lane where the lowest lane detects it, or -1. */
  detect(block: FaultBlock, faults: Int32Array): Int32Array {
    const kernel = this.#kernel;
    const { patches, network: { nodes } } = this;
    const fixed = fixedValues(this.network, block);
    const table = this.#loadSteps(block, fixed);
    const { words } = kernel;
    return faults.map((fault) => {
      const [record, site] = [8 * fault, patches[8 * fault]];
      const gate = (this.#layout.gates >> 2) + 4 * site;
      const [stuck, value] = [patches[record + 5], patches[record + 6]];
      // The live nodes were derived from signals that are the same in every lane, such as clocks. A fault on
      // one of those invalidates them.
      const upsetsFixed = fixed.some((step) =>
        step[stuck >> 1] !== NOT_FIXED && (step[stuck >> 1] ^ stuck & 1) !== value
      );
      for (let i = 0; i < 4; i++) words[gate + i] = patches[record + 1 + i];
      const found = kernel.call(
        "fault",
        site,
        table,
        table + 12 * block.steps.length,
        block.lanes,
        Number(upsetsFixed),
      );
      for (let i = 0; i < 4; i++) words[gate + i] = nodes[4 * site + i];
      return found;
    });
  }

  /** Simulates the block without faults, and gives the address of the table of its steps. */
  #loadSteps({ initial, steps, observed }: FaultBlock, fixed: readonly Uint8Array[]): number {
    const { network } = this;
    const kernel = this.#kernel;
    const [count, stride] = [nodeCount(network), bytesPerStep(network)];
    const table = this.#steps + stride * steps.length;
    kernel.reserve(Math.max(0, table + 12 * steps.length - kernel.top));
    const { words } = kernel;
    let previous = initial;
    const live = steps.map((inputs, step) => {
      const values = this.#steps + stride * step;
      const masks = values + VALUE * count;
      kernel.view(values, 16).fill(0).fill(-1, 12);
      words.set(previous, (values >> 2) + 8 * FIRST_INPUT);
      words.set(inputs, (values >> 2) + 8 * FIRST_INPUT);
      kernel.call("faultFree", values);
      previous = kernel.view(values + VALUE * firstOutput(network), 8 * network.positions);
      kernel.view(masks, 4 * network.positions).fill(0).set(observed[step] ?? []);
      words.set([values, masks + 16 * network.positions, masks], (table >> 2) + 3 * step);
      return new Uint8Array(words.buffer, masks + 16 * network.positions, count).fill(0);
    });
    markLive(network, observed, fixed, live);
    return table;
  }
}

function readersOf({ nodes }: Network): { starts: Int32Array; list: Int32Array } {
  const each = (visit: (operand: number, reader: number) => void) => {
    for (let at = 0; at < nodes.length; at += 4) {
      for (let i = 1; i <= OPERANDS[nodes[at]]; i++) visit(nodes[at + i] >> 1, at >> 2);
    }
  };
  const starts = new Int32Array(nodes.length / 4 + 1);
  each((operand) => starts[operand]++);
  for (let node = 1; node < starts.length; node++) starts[node] += starts[node - 1];
  const list = new Int32Array(starts[starts.length - 1]);
  each((operand, reader) => list[--starts[operand]] = reader);
  return { starts, list };
}
