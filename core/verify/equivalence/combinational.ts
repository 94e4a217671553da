import type { Term, Witness } from "../../model/terms/term.ts";
import { RandomSimulator } from "../../sim/random.ts";
import { pause } from "../concurrency.ts";
import type { Finder } from "../goals.ts";
import { search } from "../search.ts";
import { goalNamed, type MiterContext } from "./context.ts";

/** Each step of the simulator tries 32 more values. */
const RANDOM_STEPS = 24;

/** Which of some terms over inputs alone can be true. */
export interface Satisfied {
  /** With inputs that make it so in a last step. A term that the solvers gave up on is here too, without any. */
  readonly terms: ReadonlyMap<Term, (() => Witness) | undefined>;
  /** The solver that has shown the others to be false. */
  readonly by?: Finder;
}

/**
 * Tries random values, and then asks a solver about the terms that are left. If `isEnough` accepts a term that the
 * random values have satisfied, the solver is spared, and the answer may be incomplete.
 */
export async function satisfy(
  context: MiterContext,
  assumed: readonly Term[],
  targets: readonly Term[],
  isEnough: (term: Term) => boolean = () => false,
): Promise<Satisfied> {
  const { model, job, signal } = context;
  const asked = [...new Set(targets)].filter((target) => target !== model.terms.false);
  if (asked.length === 0) return { terms: new Map() };
  await pause(0, signal);
  const circuit = model.bits.circuit(assumed, asked);
  await pause(0, signal);
  const { witnesses } = new RandomSimulator(circuit, job.checks.seed ?? 0).round(RANDOM_STEPS);
  const terms = new Map<Term, (() => Witness) | undefined>(
    witnesses.map((found) => [asked[found.target], found.witness]),
  );
  if (terms.keys().some(isEnough)) return { terms };

  const goals = asked.filter((target, index) => !terms.has(target) && circuit.targets[index] !== 0)
    .map((target) => goalNamed(model, "a difference between the designs", target));
  let by: Finder | undefined;
  const found = await search(context, goals, {
    purpose: { name: "correspondence", role: "auxiliary" },
    depth: 1,
    each: true,
    miter: true,
    anyLength: true,
    constraints: assumed.map((holds) => ({ name: "that the matched registers are equal", holds })),
    onBound: (_steps, _open, finder) => void (by = finder),
  });
  if (found.cleared === 0) goals.forEach(({ target }) => terms.set(target, undefined));
  for (const { goals, witness } of found.witnesses) {
    goals.forEach(({ target }) => terms.set(target, () => witness));
  }
  return { terms, by };
}
