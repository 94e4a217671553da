/** Finds the registers that have one name in both designs but hold their states in different codes. */
import { append } from "../../model/equivalence/editor.ts";
import { registerName, type StateBit } from "../../model/equivalence/namesakes.ts";
import { bitTerm, type Matching, type Miter, type Recoding } from "../../model/miter.ts";
import { partsOf } from "../../model/terms/substitute.ts";
import type { Term } from "../../model/terms/term.ts";
import { countLanes } from "../../sim/random.ts";
import { goalsOf } from "../goals.ts";
import type { MiterContext } from "./context.ts";
import { agree, everTrue, type Samples, samplesOf } from "./samples.ts";
import { type GoldBit, stateOf } from "./state.ts";

/** A register with more states than this is no state machine. */
const MOST_CODES = 256;
/** A wider register that keeps its width holds data, even if random runs have shown few of its values. */
const MOST_STATE_BITS = 16;
/** A bit of gate usually has a value if it has it in this share of the samples. */
const USUAL_SHARE = 2 / 3;

/** The bits of both designs that go by one register's name. */
interface Word {
  readonly name: string;
  readonly gold: readonly GoldBit[];
  readonly gate: readonly StateBit[];
  /** In gate it has bits that it lacks in gold. */
  readonly isWider: boolean;
}

function wordsOf(model: Miter): Word[] {
  const { namesakes } = model.pair;
  const spare = new Map<string, StateBit[]>();
  for (const bit of withoutNamesake(model)) {
    for (const name of new Set(bit.names.map(({ wire }) => wire))) {
      append(spare, name, bit);
    }
  }
  const named = stateOf(model).gold.filter(({ bit }) =>
    bit.role === "value" && registerName(bit) !== undefined
  );
  return [...Map.groupBy(named, ({ bit }) => registerName(bit)!)].map(([name, gold]) => {
    const paired = gold.flatMap(({ bit }) => namesakes.get(bit)?.bit ?? []);
    return { name, gold, gate: [...new Set(paired), ...spare.get(name) ?? []], isWider: spare.has(name) };
  }).filter((word) => word.gate.length > 0);
}

/** The register bits of gate that no bit of gold is named after. */
function withoutNamesake(model: Miter): StateBit[] {
  const taken = new Set(model.pair.namesakes.values().map(({ bit }) => bit));
  return stateOf(model).gate.filter((bit) => bit.role === "value" && !taken.has(bit));
}

/** The registers that start as their namesakes do, and in random runs differ from them or feed an output that differs. */
export async function suspectWords(context: MiterContext): Promise<Set<string>> {
  const { model, model: { matching, pair, gold } } = context;
  const isAsNamed = ({ bit }: GoldBit) => matching.namesakes.has(bit) === pair.namesakes.has(bit);
  const words = wordsOf(model).filter((word) => word.gold.every(isAsNamed));
  const failures = goalsOf(model, "assert").map(({ target }) => target);
  const samples = await sampleWords(context, words, words.length > 0 ? failures : []);
  const feeding = partsOf(words.length > 0 ? failures.filter((failure) => everTrue(samples, failure)) : []);
  const isSuspect = (word: Word) =>
    differs(model, word, samples) || word.gold.some(({ bit }) => feeding.has(gold.register(bit)));
  return new Set(words.filter(isSuspect).map(({ name }) => name));
}

/**
 * Decides which of the suspects are recoded. In the context's model every register of gold starts as x, so what
 * is seen does not rest on any pairing. A recoded register differs from its namesake once both have been set, but
 * each value of one goes with one value of the other. A register that is only faulty stays paired.
 */
export async function matchingFor(context: MiterContext, suspects: ReadonlySet<string>): Promise<Matching> {
  const { model } = context;
  const words = wordsOf(model).filter(({ name }) => suspects.has(name));
  const spare = withoutNamesake(model);
  const samples = await sampleWords(context, words, spare.map((bit) => bitTerm(model.pair.gate, bit)));
  const [namesakes, recodings] = [new Map(model.pair.namesakes), [] as Recoding[]];
  for (const word of words.filter((word) => differs(model, word, samples))) {
    const recoding = differs(model, word, samples, word.gold)
      ? recodingOf(model, word, spare, samples)
      : undefined;
    const rewired = isRewired(model, word, samples);
    // One value tells too little of an encoding, unless nothing else explains the difference.
    if (recoding && (recoding.codes.size > 1 || !rewired)) recodings.push(recoding);
    if (recoding || rewired || word.isWider) word.gold.forEach(({ bit }) => namesakes.delete(bit));
  }
  return { namesakes, recodings };
}

function sampleWords(
  context: MiterContext,
  words: readonly Word[],
  more: readonly Term[],
): Promise<Samples> {
  return samplesOf(context, [
    ...words.flatMap(({ gold }) => gold).flatMap(({ value, meaningless }) => [value, meaningless]),
    ...words.flatMap(({ gate }) => gate).map((bit) => bitTerm(context.model.pair.gate, bit)),
    ...more,
  ]);
}

/** The samples in which all of these bits have a meaning. */
export function whereKnown(bits: readonly GoldBit[], { alive, of }: Samples): Int32Array {
  return bits.reduce(
    (known, { meaningless }) => known.map((lanes, at) => lanes & ~of(meaningless)[at]),
    alive,
  );
}

/** Whether some bit differs from its namesake in a sample in which it is known, and all of `known` are. */
function differs(
  { pair }: Miter,
  { gold, isWider }: Word,
  samples: Samples,
  known: readonly GoldBit[] = [],
): boolean {
  return isWider || gold.some((own) => {
    const other = pair.namesakes.get(own.bit);
    const lanes = other && samples.of(bitTerm(pair.gate, other.bit));
    return lanes &&
      !agree(samples.of(own.value), lanes, other.inverted, whereKnown([own, ...known], samples));
  });
}

/**
 * The word's encoding in gate, if the samples show a few values that correspond one to one. A bit of the code may
 * have lost the word's name, so the `spare` bits of gate that follow the word count too. A fault in a recoded
 * machine spoils some samples, so the usual codes are enough if most of them are not the values themselves.
 */
function recodingOf(
  { pair }: Miter,
  word: Word,
  spare: readonly StateBit[],
  samples: Samples,
): Recoding | undefined {
  if (word.gold.length > MOST_STATE_BITS && word.gold.length === word.gate.length) return undefined;
  const values = valuesOf(word.gold, samples);
  if (!values?.size) return undefined;
  const sharesOf = (bit: StateBit) =>
    [...values.values()].map((where) => shareOf(samples.of(bitTerm(pair.gate, bit)), where));
  const follows = (bit: StateBit) => new Set(sharesOf(bit)).symmetricDifference(new Set([0, 1])).size === 0;
  const gate = [...new Set([...word.gate, ...spare.filter(follows)])];
  const columns = gate.map(sharesOf);
  const codes = new Map<bigint, bigint>();
  for (const [row, value] of [...values.keys()].entries()) {
    if (columns.some((shares) => Math.abs(shares[row] - 0.5) < USUAL_SHARE - 0.5)) continue;
    addCode(codes, value, columns.reduceRight((code, shares) => code << 1n | BigInt(shares[row] > 0.5), 0n));
  }
  const isExact = codes.size === values.size && columns.flat().every(Number.isInteger);
  const isChanged = ([value, code]: [bigint, bigint]) =>
    word.gold.some(({ bit }, place) => {
      const other = pair.namesakes.get(bit);
      return other &&
        (value >> BigInt(place) ^ code >> BigInt(gate.indexOf(other.bit)) ^ BigInt(other.inverted)) & 1n;
    });
  const isRecoded = isExact || (codes.size > 1 && 2 * [...codes].filter(isChanged).length > codes.size);
  return isRecoded ? { name: word.name, gold: word.gold.map(({ bit }) => bit), gate, codes } : undefined;
}

/** For each value that the bits take, the samples in which they do; nothing if there are many. */
function valuesOf(bits: readonly GoldBit[], samples: Samples): Map<bigint, Int32Array> | undefined {
  let values = new Map([[0n, whereKnown(bits, samples)]]);
  for (const [place, { value }] of bits.entries()) {
    const high = samples.of(value);
    const halves = [...values].flatMap(([low, where]): [bigint, Int32Array][] => [
      [low, where.map((lanes, at) => lanes & ~high[at])],
      [low | 1n << BigInt(place), where.map((lanes, at) => lanes & high[at])],
    ]);
    values = new Map(halves.filter(([, where]) => where.some(Boolean)));
    if (values.size > MOST_CODES) return undefined;
  }
  return values;
}

/** The share of some samples in which a signal is high. */
function shareOf(signal: Int32Array, where: Int32Array): number {
  const total = (mask: (at: number) => number) =>
    where.reduce((sum, lanes, at) => sum + countLanes(lanes & mask(at)), 0);
  return total((at) => signal[at]) / total(() => -1);
}

/** Returns false, and adds nothing, if the table would no longer be small and one to one. */
export function addCode(codes: Map<bigint, bigint>, value: bigint, code: bigint): boolean {
  if (codes.has(value)) return codes.get(value) === code;
  if (codes.size === MOST_CODES || codes.values().some((taken) => taken === code)) return false;
  codes.set(value, code);
  return true;
}

/** Whether gate has every bit of the register, only inverted or in another place. */
function isRewired({ pair }: Miter, { gold, gate }: Word, samples: Samples): boolean {
  const unused = new Set(gate.map((bit) => samples.of(bitTerm(pair.gate, bit))));
  return gold.every((own) => {
    const [lanes, known] = [samples.of(own.value), whereKnown([own], samples)];
    const twin = unused.values().find((other) =>
      agree(lanes, other, false, known) || agree(lanes, other, true, known)
    );
    return twin && unused.delete(twin);
  });
}
