/**
 * Runs two readings side by side. The first makes every free choice, and the second takes them by name. A choice
 * that only one of them has is unknown, and no bit that rests on it is compared.
 */
import type { Model, Property, Wire } from "../../model/model.ts";
import { type Cone, coneOf } from "../../model/terms/cone.ts";
import { FREE, type Initial, mask, type Memory, type Term } from "../../model/terms/term.ts";
import { firstValue, firstWord, type Run } from "../../sim/simulate.ts";
import { type PartialValue, ThreeValuedSimulator } from "../../sim/three_valued.ts";
import {
  type Bits,
  type Caveats,
  maskOf,
  type Pairing,
  pairReadings,
  type Piece,
  type SignalPair,
  type StatementPair,
} from "./pairing.ts";

/** What differs, and its value in each reading. A property's value is in how many instances it fires. */
export interface Disagreement {
  readonly subject: Wire | Property;
  readonly step: number;
  readonly first: PartialValue;
  readonly second: PartialValue;
}

/** What the runs so far have compared. */
export interface Compared {
  readonly signals: Set<Wire>;
  readonly properties: Set<Property>;
  runs: number;
  steps: number;
}

/** The two simulators of one run. */
interface Sides {
  readonly first: ThreeValuedSimulator;
  readonly second: ThreeValuedSimulator;
  /** The bits of the second reading's variables that were copied from the first in this step. */
  readonly copied: Map<Term, bigint>;
}

/** The least and the most that a count can be. */
type Range = readonly [number, number];

export class Comparison {
  readonly compared: Compared = { signals: new Set(), properties: new Set(), runs: 0, steps: 0 };
  /** The terms of the first reading that a run gives values to. */
  readonly cone: Cone;
  readonly #secondCone: Cone;
  readonly #pairing: Pairing;
  /** The bits of the first reading's variables that the second takes. */
  readonly #shared = new Map<Term, bigint>();
  readonly #signals: readonly SignalPair[];
  /** For each statement, the delays of the second reading that no run has ruled out. */
  readonly #delays = new Map<StatementPair, number[]>();

  constructor(first: Model, second: Model, caveats: Caveats) {
    const { signals, ties, statements } = this.#pairing = pairReadings(first, second, caveats);
    const coneOfSide = (side: "first" | "second") =>
      coneOf([
        ...signals.map((signal) => signal[side].term),
        ...ties.map((tie) => tie[side].term),
        ...statements.flatMap((statement) => statement[side]),
      ]);
    [this.cone, this.#secondCone] = [coneOfSide("first"), coneOfSide("second")];
    for (const { first, width } of ties) addBits(this.#shared, first, width);
    for (const statement of statements) this.#delays.set(statement, statement.mayBeEarly ? [0, 1] : [0]);
    this.#signals = causesFirst(signals, this.cone);
  }

  /** The earliest disagreement on a run of the first reading. */
  run(run: Run): Disagreement | undefined {
    const sides = this.#start(run);
    this.compared.runs++;
    const earlier = new Map<StatementPair, Range>();
    for (const [step, inputs] of run.witness.inputs.entries()) {
      for (const input of this.cone.inputs) {
        sides.first.set(input, inputs.get(input) ?? 0n, mask(input.width) & ~(this.#shared.get(input) ?? 0n));
      }
      this.#evaluate(sides);
      const found = this.#differingSignal(sides) ?? this.#differingProperty(sides, earlier);
      if (found) return { ...found, step };
      this.compared.steps++;
      sides.first.advance();
      sides.second.advance();
    }
    return undefined;
  }

  #start(run: Run): Sides {
    const { memories } = this.#pairing;
    const paired = new Set(memories.values());
    const freeBits = (initial: Initial | undefined, width: number, constant = false) =>
      mask(width) & ~(run.anyState && !constant ? FREE : initial ?? FREE).known;
    const freeInWord = (memory: Memory, address: bigint) =>
      freeBits(memory.initial.get(address), memory.width, memory.writes.length === 0);
    const first = new ThreeValuedSimulator(this.cone, (memory, address) => ({
      value: firstWord(run, memory, address),
      unknown: paired.has(memory) ? 0n : freeInWord(memory, address),
    }));
    const second = new ThreeValuedSimulator(this.#secondCone, (memory, address) => {
      const [twin, own] = [memories.get(memory), memory.initial.get(address)?.value ?? 0n];
      if (!twin) return { value: own, unknown: freeInWord(memory, address) };
      const taken = freeInWord(memory, address) | freeInWord(twin, address);
      return { value: own & ~taken | firstWord(run, twin, address) & taken, unknown: 0n };
    });
    for (const register of this.cone.registers) {
      first.set(register, firstValue(run, register), freeBits(register.initial, register.width));
    }
    for (const register of this.#secondCone.registers) {
      second.set(register, register.initial.value, freeBits(register.initial, register.width));
    }
    return { first, second, copied: new Map() };
  }

  /** A register that is unknown in either reading goes on in both with the value that it has in the first. */
  #evaluate({ first, second, copied }: Sides): void {
    const { ties } = this.#pairing;
    const unsettled = ties.map((tie) => bitsIn(first.unknown, tie.first, tie.width));
    for (const register of this.cone.registers) {
      first.unknown[register.id] &= ~(this.#shared.get(register) ?? 0n);
    }
    first.evaluate();
    for (const input of this.#secondCone.inputs) second.set(input, 0n, mask(input.width));
    copied.clear();
    for (const [at, tie] of ties.entries()) {
      const { term, low } = tie.second;
      const fromRegister = tie.first.term.op === "register" ? unsettled[at] : 0n;
      const taken = (fromRegister | bitsIn(second.unknown, tie.second, tie.width)) << BigInt(low);
      if (taken === 0n) continue;
      const merged = (own: bigint[], theirs: bigint[]) =>
        own[term.id] & ~taken | bitsIn(theirs, tie.first, tie.width) << BigInt(low) & taken;
      second.set(term, merged(second.values, first.values), merged(second.unknown, first.unknown));
      copied.set(term, (copied.get(term) ?? 0n) | taken);
    }
    second.evaluate();
  }

  #differingSignal(sides: Sides): Omit<Disagreement, "step"> | undefined {
    const { first, second, copied } = sides;
    for (const signal of this.#signals) {
      for (const piece of signal.pieces) {
        const known = knownBits(sides, piece);
        const [one, other] = [
          bitsIn(first.values, piece.first, piece.width),
          bitsIn(second.values, piece.second, piece.width),
        ];
        if ((one ^ other) & known) {
          const [subject, twin] = [signal.first, signal.second];
          return {
            subject: { ...subject, source: subject.source ?? twin.source },
            first: valueIn(first, subject.term),
            second: valueIn(second, twin.term),
          };
        }
        if (this.compared.signals.has(signal.first)) continue;
        // A value that was copied from one reading to the other has not been compared.
        const own = known << BigInt(piece.second.low) & ~(copied.get(piece.second.term) ?? 0n);
        if (own) this.compared.signals.add(signal.first);
      }
    }
    return undefined;
  }

  /** `earlier` has how many of each statement's properties fired in the first reading a step ago. */
  #differingProperty(
    sides: Sides,
    earlier: Map<StatementPair, Range>,
  ): Omit<Disagreement, "step"> | undefined {
    for (const [statement, delays] of this.#delays) {
      const [now, theirs] = [fired(sides.first, statement.first), fired(sides.second, statement.second)];
      const ours = (delay: number) => delay === 0 ? now : earlier.get(statement);
      const possible = delays.filter((delay) => overlap(ours(delay) ?? theirs, theirs));
      if (possible.length === 0) {
        const count = ([least]: Range) => ({ value: BigInt(least), unknown: 0n });
        return { subject: statement.properties[0], first: count(ours(delays[0])!), second: count(theirs) };
      }
      this.#delays.set(statement, possible);
      earlier.set(statement, now);
      if (now[0] !== now[1] || theirs[0] !== theirs[1]) continue;
      for (const property of statement.properties) this.compared.properties.add(property);
    }
    return undefined;
  }
}

/** Registers come first, and then each signal after those that it is computed from. */
function causesFirst(signals: readonly SignalPair[], { order }: Cone): SignalPair[] {
  const ranks = new Map(order.map((term, at) => [term, term.op === "register" ? 0 : at + 1]));
  const rank = ({ first }: SignalPair) => first.kind === "register" ? -1 : ranks.get(first.term)!;
  return signals.toSorted((a, b) => rank(a) - rank(b));
}

function addBits(masks: Map<Term, bigint>, bits: Bits, width: number): void {
  masks.set(bits.term, (masks.get(bits.term) ?? 0n) | maskOf(bits, width));
}

function bitsIn(byId: readonly bigint[], { term, low }: Bits, width: number): bigint {
  return width === term.width ? byId[term.id] : byId[term.id] >> BigInt(low) & mask(width);
}

function knownBits({ first, second }: Sides, piece: Piece): bigint {
  const { width } = piece;
  return mask(width) &
    ~(bitsIn(first.unknown, piece.first, width) | bitsIn(second.unknown, piece.second, width));
}

function valueIn({ values, unknown }: ThreeValuedSimulator, { id }: Term): PartialValue {
  return { value: values[id], unknown: unknown[id] };
}

function fired({ values, unknown }: ThreeValuedSimulator, targets: readonly Term[]): Range {
  const surely = targets.filter(({ id }) => values[id] && !unknown[id]).length;
  return [surely, surely + targets.filter(({ id }) => unknown[id]).length];
}

function overlap([least, most]: Range, [otherLeast, otherMost]: Range): boolean {
  return least <= otherMost && otherLeast <= most;
}
