import { MODES } from "../result/modes.ts";
import { fromStep } from "../model/terms/monitors.ts";
import { shapeOf } from "./candidates.ts";
import type { RecalledBounds, RecalledSearch } from "./cache/facts.ts";
import type { Status } from "../result/result.ts";
import type { CheckContext } from "./context.ts";
import { type Constraint, type Finder, type Goal, termsOf } from "./goals.ts";
import { type Found, type Search, search } from "./search.ts";
import { firstAnswer } from "./concurrency.ts";

/** Modes bmc and cover: the steps from `skip` to `depth - 1`. */
export async function checkBounded(context: CheckContext, goals: readonly Goal[]): Promise<Status> {
  const { job: { task: { options } }, table, portfolio: { selection } } = context;
  const { skip: from, depth } = options;
  const cover = MODES[options.mode].checks === "cover";
  const each = cover || selection.lines.some(({ keepGoing }) => keepGoing);
  const recalled: RecalledSearch = await context.facts?.recallBounded(context, goals, from, depth) ??
    { witnesses: [], cleared: new Map() };

  // Without `each`, only the steps before a cached failure still have to be searched.
  const first = each ? undefined : recalled.witnesses.toSorted((a, b) => a.step - b.step)[0];
  const limit = first?.step ?? depth;
  const [settled, open] = partition(goals, (goal) => (recalled.cleared.get(goal)?.steps ?? 0) >= limit);
  for (const confirmed of each ? recalled.witnesses : []) {
    if (table.open(confirmed.goals).length > 0) table.met(confirmed);
  }
  recallBounds(context, recalled.cleared, limit);
  for (const goal of table.open(settled)) {
    table.set(goal.property, { cached: recalled.cleared.has(goal) || undefined });
  }

  const found = await searchWithEngineLines(context, table.open(open), {
    from: table.bound(table.open(open), from),
    depth: limit,
    each,
    bystanders: settled,
  });
  if (first && found.witnesses.length === 0) table.met(first);
  if (found.unwitnessed) return unwitnessed(context, found.unwitnessed);
  const failed = !cover && table.traces.length > 0;
  if (found.cleared < limit || (failed && !each)) return failed ? "FAIL" : "UNKNOWN";

  const unmet = table.open(goals);
  for (const { property } of unmet) {
    table.set(property, {
      status: cover ? "FAIL" : "PASS",
      ...(depth > from && { checked: { from, to: depth - 1 } }),
    });
  }
  return failed || (cover && unmet.length > 0) ? "FAIL" : "PASS";
}

/** Enters in the property table the steps before `limit` that an earlier run cleared. */
export function recallBounds({ job, table }: CheckContext, bounds: RecalledBounds, limit: number): void {
  const engines = new Set<string>();
  for (const goal of table.open([...bounds.keys()])) {
    const { steps, engine = "cache" } = bounds.get(goal)!;
    table.cleared([goal], job.task.options.skip, Math.min(steps, limit), engine);
    engines.add(engine);
  }
  for (const name of engines) table.searchers.add({ name, index: 0 });
}

/** Adds the fact that no goal is met in the steps from `skip` to before `from`. It makes a solver many times quicker. */
function knowingClear(context: CheckContext, goals: readonly Goal[], from: number): readonly Constraint[] {
  const { job: { task: { options: { skip } } }, model, model: { terms: t }, constraints } = context;
  const targets = goals.map(({ target }) => target);
  if (from <= skip) return constraints;
  // Under a quantifier, a step is clear unless a goal is met for every value, so the fact would say too much.
  // The simulator, which replays each witness with its constraints, cannot judge a foreign expression.
  const { quantified, foreign } = shapeOf({ system: model, constraints: termsOf(constraints), targets });
  if (quantified || foreign) return constraints;
  const holds = t.not(t.all([t.any(targets), fromStep(t, skip), t.not(fromStep(t, from))]));
  return [...constraints, { name: "that earlier steps are clear", holds }];
}

/**
 * Puts the task's bounded question to its engine lines, and enters what they find in the property table.
 * The steps from `skip` to before `options.from` must be known to be clear.
 */
export async function searchWithEngineLines(
  context: CheckContext,
  goals: readonly Goal[],
  options: Omit<Search, "purpose">,
  half?: "base case",
): Promise<Found> {
  const { job: { task: { options: { skip } } }, table, portfolio: { selection } } = context;
  const from = options.from ?? 0;
  const constraints = knowingClear(context, goals, from);
  const roles = new Set(
    selection.lines.flatMap(({ method }) =>
      method === "none" ? [] : method === "falsification" ? "falsification" as const : "main" as const
    ),
  );
  let best: Found = { witnesses: [], cleared: from };
  const contenders = [...roles].map((role) => async (signal: AbortSignal) => {
    const found = await search({ ...context, signal }, goals, {
      ...options,
      constraints,
      purpose: { name: half ?? "search", role, half },
      onWitness(confirmed) {
        const isNew = ({ property }: Goal) => table.results.get(property)!.step === undefined;
        if (confirmed.goals.some(isNew)) table.refuted(confirmed);
      },
      onBound(steps, open, by) {
        table.cleared(table.open(open), skip, steps, by.name);
        table.searchers.add(by);
        return options.onBound?.(steps, open, by);
      },
    });
    if (role === "main" || roles.size === 1) best = found;
    const finished = role === "main" ? found.cleared >= options.depth : table.open(goals).length === 0;
    return finished || found.unwitnessed || (found.witnesses.length > 0 && !options.each) ? found : undefined;
  });
  return await firstAnswer(context.signal, contenders) ?? best;
}

/** The status when a solver reports a failure and has no witness for it. */
export function unwitnessed({ journal }: CheckContext, by: Finder): Status {
  journal.warn(
    "not-replayed",
    `${by.name} reports a failure but gives no witness, so there is no trace and no replay`,
  );
  return "FAIL";
}

function partition<T>(items: readonly T[], test: (item: T) => boolean): [T[], T[]] {
  return [items.filter(test), items.filter((item) => !test(item))];
}
