/**
 * Register correspondence: the largest set of claims about matched registers that holds at the start and, if it
 * holds in one step, holds in the next. Claims that fail are weakened or dropped, and the rest are proved again.
 */
import { forEach, inSlices } from "../../job/slices.ts";
import { coneOf } from "../../model/terms/cone.ts";
import { partsOf } from "../../model/terms/substitute.ts";
import type { Term, Witness } from "../../model/terms/term.ts";
import { simulate } from "../../sim/simulate.ts";
import { type Finder, type Goal, termsOf } from "../goals.ts";
import { type Satisfied, satisfy } from "./combinational.ts";
import type { MiterContext } from "./context.ts";
import type { Mismatches } from "./mismatches.ts";
import type { Point } from "./points.ts";
import { Cut, type View } from "./step.ts";

/** A proved invariant, and the outputs whose equality follows from it. */
export interface Correspondence {
  readonly points: readonly Point[];
  readonly proved: readonly Goal[];
  readonly by: readonly Finder[];
}

/** What one attempt at the inductive step has found. */
interface Attempt {
  /** The points that hold in the next step, some of them weakened. */
  readonly kept: readonly Point[];
  readonly isStable: boolean;
  /** The points and outputs that fail, and whether a state that shows it is known. */
  readonly lost: ReadonlyMap<Point, boolean>;
  readonly unequal: ReadonlyMap<Goal, boolean>;
  readonly by?: Finder;
}

export async function proveCorrespondence(
  context: MiterContext,
  candidates: readonly Point[],
  goals: readonly Goal[],
  mismatches: Mismatches,
): Promise<Correspondence> {
  const cut = new Cut(context.model.terms);
  const start = await checkStart(context, cut, candidates);
  mismatches.add("starts differently", [...start.wrong]);

  // Namesakes that start apart are assumed in the first attempt, so that their readers are not said to differ.
  let points: readonly Point[] = candidates.filter((point) => isNamed(point) || !start.wrong.has(point));
  for (let intact = true;;) {
    const { kept, isStable, lost, unequal, by } = await attempt(context, cut, points, goals, intact);
    const left = kept.filter((point) => !start.wrong.has(point));
    const isFinal = isStable && left.length === kept.length;
    if (intact && (isFinal || left.length < kept.length || lost.keys().some(isNamed))) {
      const outputs = [...unequal].filter(([, shown]) => shown).map(([{ property }]) => property.path[1]);
      mismatches.add("differs", [...lost.keys()].filter((point) => lost.get(point)), outputs);
      mismatches.assumed = points;
      intact = false;
    }
    mismatches.add("open", [...lost.keys()]);
    if (isFinal) {
      const proved = goals.filter((goal) => !unequal.has(goal));
      return { points, proved, by: [by, start.by].filter((finder) => finder !== undefined) };
    }
    points = left;
  }
}

const isNamed = ({ by }: Point) => by === "name";

async function checkStart(
  context: MiterContext,
  cut: Cut,
  points: readonly Point[],
): Promise<{ wrong: Set<Point>; by?: Finder }> {
  const start = cut.start();
  const breachOf = ({ holds }: Point) => context.model.terms.not(start(holds));
  const { terms, by } = await satisfy(context, termsOf(context.constraints).map(start), points.map(breachOf));
  return { wrong: new Set(points.filter((point) => terms.has(breachOf(point)))), by };
}

/**
 * Guesses and encodings are the likeliest to fail, and the rest must be proved again whenever one does, so they are
 * asked about first. While the namesakes are `intact`, the solver is asked about all of them, so that each that
 * differs is named.
 */
async function attempt(
  context: MiterContext,
  cut: Cut,
  points: readonly Point[],
  goals: readonly Goal[],
  intact: boolean,
): Promise<Attempt> {
  const { model: { terms: t }, job, signal } = context;
  job.progress(`proving ${points.length} points`);
  const { now, next } = cut.step(points.flatMap(({ merge }) => merge ?? []));
  const [breaches, differences] = [new Map<Point, Term>(), new Map<Goal, Term>()];
  await inSlices(forEach(points, (point) => breaches.set(point, t.not(next(point.holds)))), signal);
  await inSlices(forEach(goals, (goal) => differences.set(goal, now(goal.target))), signal);
  const assumed = [...assumptions(context), ...points.map(({ holds }) => holds)].map(now)
    .filter((term) => term !== t.true);
  const { doubtful = [], others = [] } = Object.groupBy(
    points,
    (point) => isNamed(point) && !point.weakened ? "others" : "doubtful",
  );
  const breachesOf = (some: readonly Point[]) => some.map((point) => breaches.get(point)!);
  const first = await satisfy(context, assumed, breachesOf(doubtful), () => true);
  const found = first.terms.size > 0
    ? first
    : await satisfy(context, assumed, [...breachesOf(others), ...differences.values()], (term) =>
      !intact && breachesOf(others).includes(term));

  const refined = new Map(points.map((point) => [point, refine(point, breaches.get(point)!, found, next)]));
  const failing = <Key>(terms: Map<Key, Term>, counts: (key: Key) => boolean) =>
    new Map(
      [...terms].filter(([key]) => counts(key)).map((
        [key, term],
      ) => [key, found.terms.get(term) !== undefined]),
    );
  return {
    kept: [...refined.values()].filter((point) => point !== undefined),
    isStable: points.every((point) => refined.get(point) === point),
    lost: failing(breaches, (point) => !refined.get(point)),
    unequal: failing(differences, (goal) => found.terms.has(differences.get(goal)!)),
    by: found.by ?? first.by,
  };
}

/** Merging changes the values of bits that are x, so an assumption counts only where no such value decides it. */
function assumptions({ model, constraints }: MiterContext): Term[] {
  const mayBeUnknown = (term: Term) => model.unknown(term).op !== "const";
  return termsOf(constraints).flatMap((holds) => {
    if (!partsOf([holds]).values().some((part) => part.op === "register" && mayBeUnknown(part))) return holds;
    return mayBeUnknown(holds) ? model.terms.or(holds, model.unknown(holds)) : [];
  });
}

/** The point itself if it holds in the next step; otherwise what is left of it. */
function refine(point: Point, breach: Term, { terms }: Satisfied, next: View): Point | undefined {
  if (!terms.has(breach)) return point;
  const witness = point.weakened && terms.get(breach)?.();
  return witness && point.weakened!((term) => lastValue(next(term), witness));
}

function lastValue(term: Term, witness: Witness): bigint {
  const [{ values }] = simulate(coneOf([term]), {
    witness: { ...witness, inputs: witness.inputs.slice(-1) },
  });
  return values[term.id];
}
