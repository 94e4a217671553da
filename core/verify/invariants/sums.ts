/**
 * Finds sums and differences of a few signals that are constant in the samples, always or while some flag is high
 * or low. Trying each sum would take too long, so each signal gets a fingerprint that is linear in its values, and
 * only the sums whose fingerprints cancel are tried.
 */
import type { Slices } from "../../job/slices.ts";
import { mask } from "../../model/terms/term.ts";
import { INTEGER_WIDTH, literalText, type Sum, widest } from "./formula.ts";
import { highestLane, type Layout, type Row } from "./rows.ts";
import type { Scope, Signal } from "./scopes.ts";

/** Words up to this width are more often counters than data. */
const NARROW = 16;
const MOST = { words: 32, guardedWords: 14, flags: 24, guards: 32, sums: 400, alternatives: 3 };

/** Some signals with signs. In each lane, `high` and `low` are the total over all rows of their sum, modulo 4. */
interface Combination {
  readonly plus: readonly Signal[];
  readonly minus: readonly Signal[];
  readonly low: number;
  readonly high: number;
}

const NOTHING: Combination = { plus: [], minus: [], low: 0, high: 0 };

export function* sumsIn(scope: Scope, rows: readonly Row[], layout: Layout): Slices<Sum[]> {
  const words = scope.words.filter(({ width }) => width <= INTEGER_WIDTH)
    .sort((a, b) => Number(a.width > NARROW) - Number(b.width > NARROW)).slice(0, MOST.words);
  if (words.length === 0) return [];
  const always = constantSums(words, scope.flags, rows, layout, []);
  const found = [...always];
  for (const guard of scope.flags.slice(0, MOST.guards)) {
    const read = layout.reader(guard);
    for (const level of [0, -1]) {
      const guarded = rows.map((row) => ({ ...row, lanes: row.lanes & (read(row, 0) ^ level) }));
      found.push(...constantSums(words.slice(0, MOST.guardedWords), scope.flags, guarded, layout, always));
      yield;
    }
  }
  const distinct = new Map(found.map((atom) => [literalText({ atom, negated: false }), atom]));
  return [...distinct.values()].slice(0, MOST.sums);
}

/** A sum is left out if some of its words already make one, here or among those that are `known`. */
function constantSums(
  words: readonly Signal[],
  flags: readonly Signal[],
  all: readonly Row[],
  layout: Layout,
  known: readonly Sum[],
): Sum[] {
  const rows = all.filter(({ lanes }) => lanes);
  if (rows.length === 0) return [];
  const varying = (signals: readonly Signal[]) =>
    signals.map((signal) => fingerprint(signal, rows, layout)).filter(({ low, high }) => low || high);
  const distinctFlags = [...Map.groupBy(varying(flags), ({ low }) => low).values()].map(([first]) => first);
  const ofFlags = [NOTHING, ...combinations(distinctFlags.slice(0, MOST.flags), 2)];
  const cancelling = Map.groupBy(ofFlags, (combination) => keyOf(negated(combination)));

  const related = known.map(wordsOf);
  const found: Sum[] = [];
  for (const ofWords of combinations(varying(words), 3)) {
    const partners = cancelling.get(keyOf(ofWords));
    if (!partners || ofWords.plus.length < ofWords.minus.length) continue;
    const own = wordsOf(ofWords);
    if (related.some((others) => others.every((word) => own.includes(word)))) continue;
    const sums = partners.slice(0, MOST.alternatives)
      .flatMap((partner) => constantIn(added(ofWords, partner), rows, layout) ?? []);
    if (sums.length > 0) related.push(own);
    found.push(...sums);
  }
  return found;
}

function wordsOf({ plus, minus }: Pick<Sum, "plus" | "minus">): Signal[] {
  return [...plus, ...minus].filter(({ width }) => width > 1);
}

/** The signal's value in one sample is taken from all the others, so that a constant sum has the fingerprint 0. */
function fingerprint(signal: Signal, rows: readonly Row[], layout: Layout): Combination {
  const read = layout.reader(signal);
  const offset = Number(-layout.valueIn(signal, rows[0], highestLane(rows[0].lanes)) & 3n);
  const [offsetLow, offsetHigh] = [-(offset & 1), -(offset >> 1)];
  let low = 0, high = 0;
  for (const row of rows) {
    const bit = read(row, 0);
    const valueLow = (bit ^ offsetLow) & row.lanes;
    high ^= (read(row, 1) ^ offsetHigh ^ bit & offsetLow) & row.lanes ^ low & valueLow;
    low ^= valueLow;
  }
  return { plus: [signal], minus: [], low, high };
}

/** Every choice of up to `most` of them with every choice of signs, the shortest first. */
function combinations(singles: readonly Combination[], most: number): Combination[] {
  const opposites = singles.map(negated);
  const all: Combination[] = [];
  let shorter = [{ start: NOTHING, next: 0 }];
  for (let size = 1; size <= most; size++) {
    const longer: typeof shorter = [];
    for (const { start, next } of shorter) {
      for (let index = next; index < singles.length; index++) {
        for (const signed of [singles[index], opposites[index]]) {
          longer.push({ start: added(start, signed), next: index + 1 });
        }
      }
    }
    for (const { start } of longer) all.push(start);
    shorter = longer;
  }
  return all;
}

function added(a: Combination, b: Combination): Combination {
  const joined = (x: readonly Signal[], y: readonly Signal[]) => y.length > 0 ? [...x, ...y] : x;
  const [plus, minus] = [joined(a.plus, b.plus), joined(a.minus, b.minus)];
  return { plus, minus, low: a.low ^ b.low, high: a.high ^ b.high ^ a.low & b.low };
}

function negated({ plus, minus, low, high }: Combination): Combination {
  return { plus: minus, minus: plus, low, high: high ^ low };
}

function keyOf({ low, high }: Combination): number {
  return (low ^ Math.imul(high ^ high >>> 15, 0x9e3779b1)) >> 1;
}

/** The equation that the samples bear out: among integers if possible, else modulo the width of one of its words. */
function constantIn(combination: Combination, rows: readonly Row[], layout: Layout): Sum | undefined {
  const { plus, minus } = combination;
  const total = (signals: readonly Signal[]) =>
    signals.reduce((sum, signal) => sum + layout.valueIn(signal, rows[0], highestLane(rows[0].lanes)), 0n);
  const constant = total(plus) - total(minus);
  const words = wordsOf(combination);
  const narrowest = Math.min(...words.map(({ width }) => width));
  const widths = new Set([...constant === 0n ? [] : [INTEGER_WIDTH], widest(words), narrowest]);
  return [...widths].map((width): Sum => ({
    kind: "==",
    plus,
    minus,
    constant: constant & mask(width),
    width,
  }))
    .find((sum) => {
      const holds = layout.test(sum);
      return rows.every((row) => !(row.lanes & ~holds(row)));
    });
}
