/** The literals of which candidates are made: constants, ranges, one-hot, equalities, orders, sums and differences. */
import type { Slices } from "../../job/slices.ts";
import type { Cone } from "../../model/terms/cone.ts";
import { piecesOf } from "../../model/terms/substitute.ts";
import { mask, type Term } from "../../model/terms/term.ts";
import { type Atom, type Literal, literalText, signalsOf, type Sum, widest } from "./formula.ts";
import { highestLane, type Layout, type Row } from "./rows.ts";
import type { Scope, Signal } from "./scopes.ts";
import { sumsIn } from "./sums.ts";

/** Up to these widths, each value of a word is tried, each of its bits, and its order with other words. */
const WIDEST = { enumerated: 3, split: 8, ordered: 16 };
const MOST_CONSTANTS = 8;

export interface Template extends Literal {
  /** Lower for one that is easier to read, and likelier to be what a designer would write. */
  readonly cost: number;
  /** It may stand as a condition before another literal. */
  readonly isGuard?: boolean;
  /** Those of one family come strongest first, and each implies the later ones. */
  readonly family?: object;
}

/** The constants of a design. */
export interface Constants {
  /** What each term is compared with or set to. */
  readonly near: ReadonlyMap<Term, ReadonlySet<bigint>>;
  /** Likely bounds, in rising order: the numbers next to those constants, and the powers of two. */
  readonly bounds: readonly bigint[];
  /** The terms that the design compares with a constant. */
  readonly tested: ReadonlySet<Term>;
}

export function constantsOf({ order }: Cone): Constants {
  const near = new Map<Term, Set<bigint>>();
  const tested = new Set<Term>();
  function note(term: Term, constant: Term, isTest = false): void {
    if (constant.op !== "const" || term.width === 1) return;
    const { whole } = piecesOf(term)[0];
    if (isTest) tested.add(whole);
    near.set(whole, (near.get(whole) ?? new Set<bigint>()).add(constant.value));
  }
  for (const term of order) {
    if (term.op === "eq" || term.op === "ult") {
      note(term.args[0], term.args[1], true);
      note(term.args[1], term.args[0], true);
    } else if (term.op === "register") {
      for (
        let choice = term.next;
        choice.op === "ite";
        choice = choice.args[choice.args[1].op === "ite" ? 1 : 2]
      ) {
        for (const value of choice.args.slice(1)) note(term, value);
      }
    }
  }
  const powers = Array.from({ length: WIDEST.ordered }, (_, bit) => 1n << BigInt(bit));
  const numbers = [...near.values()].flatMap((values) => [...values].flatMap((value) => [value - 1n, value]));
  return { near, tested, bounds: rising([...powers, ...numbers]) };
}

/** `rows` are the samples from which bounds and sums are guessed. */
export function* templatesOf(
  scope: Scope,
  rows: readonly Row[],
  layout: Layout,
  constants: Constants,
): Slices<Template[]> {
  const { flags, words } = scope;
  const templates = flags.flatMap((signal) => both({ kind: "bit", signal, bit: 0 }, 1, true));
  for (const word of words) {
    templates.push(...ofWord(word, rows, layout, constants));
    yield;
  }
  const varying = words.filter((word) => steadyValues(word, rows, layout).length === 0);
  for (const [index, word] of varying.entries()) {
    for (const other of varying.slice(0, index)) {
      templates.push(...ofPair(other, word, rows, layout, constants));
    }
    yield;
  }
  for (const atom of yield* sumsIn(scope, rows, layout)) {
    const cost = 0.4 * signalsOf(atom).length + (atom.width < widest(signalsOf(atom)) ? 1.2 : 0.2);
    templates.push({ atom, negated: false, cost });
  }
  const distinct = [...Map.groupBy(templates, literalText).values()].map(([first]) => first);
  return distinct.map((template) => {
    const signals = signalsOf(template.atom);
    const inputs = signals.filter(({ isState }) => !isState).length;
    const distant = signals.filter(({ isHierarchical }) => isHierarchical).length;
    return { ...template, cost: template.cost + 0.3 * inputs + distant };
  });
}

function both(atom: Atom, cost: number, isGuard = false): Template[] {
  return [false, true].map((negated) => ({ atom, negated, cost, isGuard }));
}

function compared(kind: Sum["kind"], signal: Signal, constant: bigint, minus: Signal[] = []): Sum {
  return { kind, plus: [signal], minus, constant, width: widest([signal, ...minus]) };
}

function ofWord(word: Signal, rows: readonly Row[], layout: Layout, constants: Constants): Template[] {
  const { width, terms } = word;
  const own = width <= WIDEST.enumerated
    ? Array.from({ length: 2 ** width }, (_, value) => BigInt(value))
    : [0n, ...constants.near.get(piecesOf(terms[0])[0].whole) ?? []].slice(0, MOST_CONSTANTS);
  const values = rising([...own, ...steadyValues(word, rows, layout)]).filter((value) =>
    value <= mask(width)
  );
  const limits = [
    ...values.flatMap((value) => [value - 1n, value]),
    ...upperBounds(word, [], rows, layout, constants),
  ];
  const ranges = rising(limits).filter((limit) => limit > 0n && limit < mask(width))
    .map((limit) => compared("<=", word, limit));
  const [upper, lower] = [{}, {}];
  const bits = Array.from({ length: width <= WIDEST.split && word.isState ? width : 0 }, (_, bit) => bit);
  const templates: Template[] = [
    ...values.flatMap((value): Template[] => {
      const atom = compared("==", word, value);
      const isGuard = word.isState && width <= WIDEST.ordered;
      return [
        { atom, negated: false, cost: 1.2, isGuard: isGuard && value === 0n },
        { atom, negated: true, cost: value === 0n ? 1.5 : 2.2, isGuard },
      ];
    }),
    ...ranges.map((atom) => ({ atom, negated: false, cost: 1.5, family: upper })),
    ...ranges.toReversed().map((atom) => ({ atom, negated: true, cost: 1.8, family: lower })),
    ...word.isState ? [{ atom: { kind: "onehot0", signal: word } as const, negated: false, cost: 1.7 }] : [],
    ...bits.flatMap((bit) => both({ kind: "bit", signal: word, bit }, 2.5)),
  ];
  // Random data avoids any one value by chance.
  const isData = width > WIDEST.split && !constants.tested.has(piecesOf(terms[0])[0].whole);
  return templates.filter(({ negated }) => !(negated && isData));
}

/** The one value that a word has in all the rows, if it has only one. */
function steadyValues(word: Signal, rows: readonly Row[], layout: Layout): bigint[] {
  const first = rows.slice(0, 1).map((row) => layout.valueIn(word, row, highestLane(row.lanes)));
  return first.filter((value) => holdsIn(compared("==", word, value), rows, layout));
}

function ofPair(
  a: Signal,
  b: Signal,
  rows: readonly Row[],
  layout: Layout,
  constants: Constants,
): Template[] {
  const isNarrow = widest([a, b]) <= WIDEST.ordered;
  if (!a.isState && !b.isState || (a.width !== b.width && !isNarrow)) return [];
  const equal = compared("==", a, 0n, [b]);
  const templates: Template[] = [{ atom: equal, negated: false, cost: 1 }];
  if (!isNarrow || !a.isState || !b.isState) return templates;
  if (equal.width <= WIDEST.split) templates.push({ atom: equal, negated: true, cost: 2.2 });
  for (const [low, high] of [[a, b], [b, a]]) {
    templates.push(...both({ kind: "ordered", low, high }, 2));
    // The distance between two pointers, which wraps round.
    const family = {};
    for (const limit of a.width === b.width ? upperBounds(high, [low], rows, layout, constants) : []) {
      templates.push({ atom: compared("<=", high, limit, [low]), negated: false, cost: 2.1, family });
    }
  }
  return templates;
}

/** The least few likely bounds that no sample exceeds, and the top half of the range, which a simulation may not fill. */
function upperBounds(
  word: Signal,
  minus: Signal[],
  rows: readonly Row[],
  layout: Layout,
  { bounds }: Constants,
): bigint[] {
  const holds = (limit: bigint) => holdsIn(compared("<=", word, limit, minus), rows, layout);
  const possible = bounds.filter((limit) => limit > 0n && limit < mask(word.width));
  if (possible.length === 0 || !holds(possible.at(-1)!)) return [];
  const least = possible.findIndex(holds);
  const half = 1n << BigInt(word.width - 1);
  return rising([
    ...possible.slice(least, least + 2),
    ...half >= possible[least] && possible.includes(half) ? [half] : [],
  ]);
}

function holdsIn(atom: Atom, rows: readonly Row[], layout: Layout): boolean {
  const holds = layout.test(atom);
  return rows.every((row) => !(row.lanes & ~holds(row)));
}

function rising(numbers: readonly bigint[]): bigint[] {
  return [...new Set(numbers)].sort((a, b) => a < b ? -1 : 1);
}
