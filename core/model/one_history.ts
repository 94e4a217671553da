/** Gives `$past` and its relatives one history for the whole design, so that what is assumed of it can be asserted. */
import { FirstValues } from "./first_values.ts";
import type { Histories } from "./histories.ts";
import { type Model, ofKind, type Origin } from "./model.ts";
import type { Replacements } from "./replacements.ts";
import type { Reset } from "./reset.ts";
import { coneOf } from "./terms/cone.ts";
import { partsOf } from "./terms/substitute.ts";
import { type Input, mask, type Register, type Term } from "./terms/term.ts";

/** Starts each history with the first value of its operand. Returns the free values that this adds to the model. */
export function shareHistories(
  model: Model,
  { lowered, native }: Histories,
  replacements: Replacements,
): ReadonlyMap<Input | Register, Origin> {
  const t = model.terms;
  const first = new FirstValues(model, [...lowered, ...native]);
  for (const { operand, declared } of lowered) first.takeDeclared(operand, declared);
  // These must last until the first tick, so they are chosen before any register of Yosys's is offered.
  for (const { operand, start } of lowered) replacements.fill(start, first.of(operand));

  const needed = signalsWithValue(model, { lowered, native }, first);
  for (const { operand, unknown } of lowered) {
    const signals = first.signalsOf(operand);
    const isX = signals.length > 0 &&
      signals.every(({ whole }) => !needed.has(whole) && !first.isDeclared(whole));
    if (unknown) replacements.fill(unknown, isX ? t.true : t.false);
  }

  const successors = native.map(({ register }) => successorOf(model, register));
  native.forEach(({ operand }, at) => first.offer(operand, successors[at]));
  const values = new Map<Term, Term>();
  native.forEach(({ register, operand, value }, at) => {
    const own = t.ite(t.first, first.of(operand), successors[at]);
    // With one clock, two histories of one operand are one register.
    if (value === register && !values.has(operand)) values.set(operand, own);
    replacements.replace(register, successors[at], value === register ? values.get(operand)! : own);
  });
  return first.origins;
}

/**
 * The signals whose first value an assumption or procedural code reads. They cannot count as x: `$stable` would
 * then be false at the first tick, so that assuming it ruled out every run.
 */
function signalsWithValue(model: Model, { lowered, native }: Histories, first: FirstValues): Set<Term> {
  if (!lowered.some(({ unknown }) => unknown)) return new Set();
  const assumptions = ofKind(model, "assume", "fair").flatMap(({ condition, enable }) => [condition, enable]);
  const assumed = new Set<Term>(coneOf(assumptions).inputs);
  const read = lowered.filter(({ edge, start }) => !edge && !partsOf([start]).isDisjointFrom(assumed));
  return new Set(
    [...read, ...native].flatMap(({ operand }) => first.signalsOf(operand)).map(({ whole }) => whole),
  );
}

/** Starts each history in the reset. It sees a register that the reset sets with that value from the beginning. */
export function startHistoriesInReset(
  model: Model,
  { lowered, native }: Histories,
  { resetting, settled }: Reset,
  replacements: Replacements,
): void {
  const t = model.terms;
  for (const { operand, start, unknown } of lowered) {
    const zero = { value: 0n, known: mask(operand.width) };
    replacements.fill(
      start,
      t.register(operand.width, zero, (held) => t.ite(resetting, settled(operand), held)).next,
    );
    if (unknown) replacements.fill(unknown, t.false);
  }
  for (const { register, operand, value } of native) {
    const successor = successorOf(model, register);
    if (value === register) successor.next = t.ite(resetting, settled(operand), operand);
    replacements.replace(register, successor, t.ite(t.first, settled(operand), successor));
  }
}

function successorOf({ terms: t }: Model, { width, initial, next }: Register): Register {
  return t.register(width, initial, () => next);
}
