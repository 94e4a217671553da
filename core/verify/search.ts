import type { Purpose } from "./candidates.ts";
import type { CheckContext } from "./context.ts";
import { type Constraint, type Goal, type ReplayedWitness, termsOf } from "./goals.ts";
import type { Answer } from "./portfolio.ts";
import { EngineError } from "./engine_error.ts";
import type { Finder } from "./goals.ts";
import { confirm } from "./replay.ts";
import { within } from "./concurrency.ts";

/** A shorter witness is easier to read but changes no status, so the search for one has a time limit. */
const SHORTENING_SECONDS = 20;

export interface Search {
  readonly purpose: Purpose;
  readonly from?: number;
  readonly depth: number;
  /** Look for a witness for each goal, not only for the first that can be met. */
  readonly each?: boolean;
  readonly anyState?: boolean;
  /** The goals are the outputs of a miter of two similar circuits. */
  readonly miter?: boolean;
  /** Accept a witness as it is, even if a shorter one may exist. */
  readonly anyLength?: boolean;
  /** Constraints to use in place of the context's. */
  readonly constraints?: readonly Constraint[];
  /** Goals that are not searched for, but are listed in a witness that meets them. */
  readonly bystanders?: readonly Goal[];
  /**
   * Called when the open goals are known to be unreachable before step `steps`. Returning true ends the
   * search.
   */
  onBound?(steps: number, open: readonly Goal[], by: Finder): boolean | void;
  onWitness?(confirmed: ReplayedWitness): void;
}

export interface Found {
  readonly witnesses: readonly ReplayedWitness[];
  /** The goals without a witness cannot be met before this step. Less than the depth if the solvers gave up. */
  readonly cleared: number;
  /** A solver that found a goal reachable and gave no witness. */
  readonly unwitnessed?: Finder;
}

/** Looks for the shortest runs that meet goals, and confirms each on the simulator. */
export async function search(context: CheckContext, goals: readonly Goal[], options: Search): Promise<Found> {
  const { model, portfolio, signal } = context;
  const { purpose, depth, anyState, each = false, constraints = context.constraints } = options;
  const watched = [...goals, ...options.bystanders ?? []];
  const witnesses: ReplayedWitness[] = [];
  let [open, cleared] = [[...goals], options.from ?? 0];
  const possible = () => open.filter(({ target }) => target !== model.terms.false);

  for (let before = Infinity; open.length < before;) {
    before = open.length;
    const [asked, from] = [possible(), cleared];
    if (asked.length === 0 || from >= depth) return { witnesses, cleared: depth };
    const problem = {
      system: model,
      constraints: termsOf(constraints),
      targets: asked.map(({ target }) => target),
    };
    for await (
      const answer of portfolio.ask(
        { kind: "bounded", ...problem, from, depth, each, anyState, miter: options.miter },
        purpose,
        signal,
      )
    ) {
      const { by } = answer;
      if (answer.kind === "reachable") return { witnesses, cleared, unwitnessed: by };
      if (answer.kind === "witness") {
        const confirmed = confirm(
          { ...answer, claimed: claimedBy(answer, asked), from, anyState },
          constraints,
          watched,
        );
        if (!confirmed.goals.some((goal) => open.includes(goal))) continue;
        if (confirmed.step < cleared) throw contradiction(confirmed);
        const shortest = answer.shortest || confirmed.step === cleared;
        const shorter = shortest || options.anyLength
          ? []
          : await shorten(context, confirmed, open, { ...options, from: cleared });
        for (const found of shorter.length > 0 ? shorter : [{ ...confirmed, shortest }]) {
          witnesses.push(found);
          options.onWitness?.(found);
          open = open.filter((goal) => !found.goals.includes(goal));
        }
        if (!each) return { witnesses, cleared };
        if (possible().length === 0) return { witnesses, cleared: depth };
        continue;
      }
      const steps = Math.min(depth, answer.kind === "bound" ? answer.steps : depth);
      if (steps <= cleared) continue;
      cleared = steps;
      if (options.onBound?.(cleared, open, by) || cleared === depth) {
        context.journal.winners.set(purpose.name, by.name);
        return { witnesses, cleared };
      }
    }
  }
  return { witnesses, cleared };
}

export function claimedBy({ target }: Answer & { kind: "witness" }, asked: readonly Goal[]): readonly Goal[] {
  return target !== undefined && asked[target] ? [asked[target]] : asked;
}

function contradiction({ by, goals, step }: ReplayedWitness): EngineError {
  return new EngineError(
    `${by.name} meets ${goals[0].property.name} in step ${step}, which had been reported as clear`,
  );
}

/**
 * Given a witness that may be too long, finds the shortest ones among the goals. It finds none if time runs
 * out.
 */
export async function shorten(
  context: CheckContext,
  confirmed: ReplayedWitness,
  goals: readonly Goal[],
  options: Pick<Search, "from" | "each" | "constraints" | "bystanders">,
): Promise<readonly ReplayedWitness[]> {
  const { from = 0, each, constraints, bystanders } = options;
  if (confirmed.step <= from || (context.portfolio.selection.asWritten && confirmed.by.tool === undefined)) {
    return [];
  }
  const purpose = { name: "shortening", role: "auxiliary" } as const;
  const found = await within(
    SHORTENING_SECONDS,
    context.signal,
    (signal) =>
      search({ ...context, signal }, goals, {
        purpose,
        from,
        depth: confirmed.step + 1,
        anyLength: true,
        each,
        constraints,
        bystanders,
      }),
  );
  if (found?.witnesses.length === 0 && found.cleared > confirmed.step) throw contradiction(confirmed);
  // The shorter trace is reported under the solver that found the first, and written to that solver's folder.
  return found?.witnesses.map((shorter) => ({ ...shorter, by: confirmed.by })) ?? [];
}
