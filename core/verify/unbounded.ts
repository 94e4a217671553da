import type { Unbounded } from "./engine.ts";
import type { Purpose } from "./candidates.ts";
import type { CheckContext } from "./context.ts";
import { type Goal, type ReplayedWitness, termsOf } from "./goals.ts";
import type { Proof } from "./property_table.ts";
import type { Finder } from "./goals.ts";
import { confirm } from "./replay.ts";
import { claimedBy, shorten } from "./search.ts";

export interface Reach extends Pick<Unbounded, "miter" | "invariant"> {
  readonly purpose: Purpose;
  /** Go on after a witness, until every goal is met or proved unreachable. */
  readonly each?: boolean;
  /** Accept a witness even if a shorter one may exist. */
  readonly anyLength?: boolean;
  onWitness?(confirmed: ReplayedWitness): void;
}

export interface Reached {
  readonly witnesses: readonly ReplayedWitness[];
  /** The proof for all the goals that no witness meets. */
  readonly proof?: Proof;
  readonly unwitnessed?: Finder;
}

/** Asks whether goals can be met in any step at all. */
export async function reach(context: CheckContext, goals: readonly Goal[], options: Reach): Promise<Reached> {
  const { model, constraints, portfolio, signal } = context;
  const { purpose, each, miter, invariant } = options;
  const witnesses: ReplayedWitness[] = [];
  asking: for (let open = goals;;) {
    const targets = open.map(({ target }) => target);
    if (targets.every((target) => target === model.terms.false)) {
      return { witnesses, proof: { method: "constant folding", by: [], invariant: model.terms.true } };
    }
    const question = {
      kind: "unbounded",
      system: model,
      constraints: termsOf(constraints),
      targets,
      miter,
      invariant,
    } as const;
    for await (const answer of portfolio.ask(question, purpose, signal)) {
      const { by } = answer;
      if (answer.kind === "reachable") return { witnesses, unwitnessed: by };
      if (answer.kind === "proof") {
        return { witnesses, proof: { method: answer.method, by: [by], invariant: answer.invariant } };
      }
      if (answer.kind !== "witness") continue;
      const confirmed = confirm({ ...answer, claimed: claimedBy(answer, open), from: 0 }, constraints, goals);
      const bystanders = goals.filter((goal) => !open.includes(goal));
      const shorter = answer.shortest || options.anyLength
        ? []
        : await shorten(context, confirmed, open, { each, bystanders });
      for (const found of shorter.length > 0 ? shorter : [confirmed]) {
        witnesses.push(found);
        options.onWitness?.(found);
      }
      if (!each) return { witnesses };
      open = open.filter((goal) => !witnesses.some(({ goals }) => goals.includes(goal)));
      continue asking;
    }
    return { witnesses };
  }
}
