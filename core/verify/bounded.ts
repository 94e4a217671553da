import { MODES } from "../result/modes.ts";
import type { RecalledSearch } from "./cache/facts.ts";
import type { Status } from "../result/result.ts";
import type { CheckContext } from "./context.ts";
import type { Goal } from "./goals.ts";
import type { Finder } from "./goals.ts";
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

  // Without `each`, a remembered failure leaves only the steps before it to be searched.
  const first = each ? undefined : recalled.witnesses.toSorted((a, b) => a.step - b.step)[0];
  const limit = first?.step ?? depth;
  const [settled, open] = partition(goals, (goal) => (recalled.cleared.get(goal)?.steps ?? 0) >= limit);
  for (const confirmed of each ? recalled.witnesses : []) {
    if (table.open(confirmed.goals).length > 0) table.met(confirmed);
  }
  for (const goal of table.open(settled)) {
    const known = recalled.cleared.get(goal);
    table.cleared([goal], from, limit, known?.engine);
    table.set(goal.property, { cached: known && true });
  }

  const found = await searchWithEngineLines(context, table.open(open), {
    from,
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

/** Puts the task's bounded question to its engine lines, and enters what they find in the property table. */
export async function searchWithEngineLines(
  context: CheckContext,
  goals: readonly Goal[],
  options: Omit<Search, "purpose">,
  half?: "base case",
): Promise<Found> {
  const { table, portfolio: { selection } } = context;
  const from = options.from ?? 0;
  const roles = new Set(
    selection.lines.flatMap(({ method }) =>
      method === "none" ? [] : method === "falsification" ? "falsification" as const : "main" as const
    ),
  );
  let best: Found = { witnesses: [], cleared: from };
  const contenders = [...roles].map((role) => async (signal: AbortSignal) => {
    const found = await search({ ...context, signal }, goals, {
      ...options,
      purpose: { name: half ?? "search", role, half },
      onWitness: (confirmed) => table.open(confirmed.goals).length > 0 && table.met(confirmed),
      onBound(steps, open, by) {
        table.cleared(table.open(open), from, steps, by.name);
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
