import { MODES } from "../result/modes.ts";
import { join } from "path";
import { Unrolling } from "../model/smt/unrolling.ts";
import { previously } from "../model/terms/monitors.ts";
import type { Term } from "../model/terms/term.ts";
import type { Purpose } from "./candidates.ts";
import { inductiveStep, stepConstraints } from "./induction.ts";
import type { CheckContext } from "./context.ts";
import { listed } from "../files/listed.ts";
import { type Constraint, type Goal, goalsOf, termsOf } from "./goals.ts";
import { assuming } from "./lemmas.ts";
import type { Invariant, Proof, ProvedGoals } from "./property_table.ts";
import { EngineError } from "./engine_error.ts";
import type { Finder } from "./goals.ts";
import { search } from "./search.ts";
import { reach } from "./unbounded.ts";

const CERTIFICATE = "certificate";

/** One claim of a proof: that no run meets a goal in the steps `from` to `depth - 1`. */
interface Obligation {
  readonly name: string;
  readonly goals: readonly Goal[];
  readonly from: number;
  readonly depth: number;
  readonly anyState?: boolean;
  /** The obligation is an induction step, so it assumes that no goal is met in the steps before `from`. */
  readonly inductive?: boolean;
  /** Constraints to use in place of the task's. */
  readonly constraints?: readonly Constraint[];
  /** The solvers that made the claim, which therefore must not check it. */
  readonly by: readonly Finder[];
}

/** That some goals hold, and what must be checked to be sure of it. */
interface Claim {
  readonly goals: readonly Goal[];
  readonly method: string;
  readonly proof?: Proof;
  readonly obligations?: readonly Obligation[];
}

/** Has a different solver check each proof. Returns the certificate's folder; throws if a proof is wrong. */
export async function certify(context: CheckContext): Promise<string | undefined> {
  const { job: { task: { options }, workdir }, model, table, journal } = context;
  if (MODES[options.mode].checks === "cover") return undefined;
  const claims: Claim[] = !MODES[options.mode].bounded ? [] : [table.results].map((results) => {
    const goals = goalsOf(model, "assert").filter(({ property }) => results.get(property)!.status === "PASS");
    const search = {
      name: "search",
      goals,
      from: options.skip,
      depth: options.depth,
      by: [...table.searchers],
    };
    return { goals, method: "bounded search", obligations: [search] };
  });
  for (const proved of lemmasFirst(table.proofs)) claims.push(await claimOf(context, proved));

  const folder = join(workdir, CERTIFICATE);
  const entries: unknown[] = [];
  const certified = new Set<Proof | undefined>();
  for (const { goals, method, proof, obligations } of claims.filter(({ goals }) => goals.length > 0)) {
    const properties = goals.map(({ property }) => property.name);
    const checked = [];
    for (const obligation of obligations ?? []) {
      const within = { ...context, constraints: obligation.constraints ?? context.constraints };
      const checkedBy = await check(within, obligation, method);
      const file = `${obligation.name.replace(" ", "_")}${entries.length || ""}.smt2`;
      Deno.mkdirSync(folder, { recursive: true });
      Deno.writeTextFileSync(join(folder, file), asSmtLib(within, obligation));
      checked.push({
        obligation: obligation.name,
        file,
        claimedBy: [...new Set(obligation.by.map(({ name }) => name))],
        checkedBy,
      });
    }
    const lemmas = proof?.lemmas ?? [];
    const founded = lemmas.every((lemma) => certified.has(lemma.proof));
    if (!obligations || !founded || checked.some(({ checkedBy }) => !checkedBy)) {
      journal.warn("not-certified", `no second solver could check the proof of ${listed(properties)}`);
      continue;
    }
    certified.add(proof);
    for (const { property } of goals) {
      if (table.results.has(property)) table.set(property, { certified: true });
    }
    journal.note(
      `The proof by ${method} is certified by ${
        listed([...new Set(checked.map(({ checkedBy }) => checkedBy!))])
      }.`,
    );
    const assumes = proof?.lemmas?.flatMap(({ goals }) => goals.map(({ property }) => property.name));
    entries.push({ method, properties, assumes, obligations: checked });
  }
  if (entries.length === 0) return undefined;
  Deno.writeTextFileSync(
    join(folder, "certificate.json"),
    `${JSON.stringify({ proofs: entries }, null, 2)}\n`,
  );
  return CERTIFICATE;
}

/** Each proof once, after the proofs of the lemmas that it assumes. */
function lemmasFirst(proofs: readonly ProvedGoals[]): ProvedGoals[] {
  const ordered = new Map<Proof, ProvedGoals>();
  function add(proved: ProvedGoals): void {
    if (ordered.has(proved.proof)) return;
    for (const assumed of proved.proof.lemmas ?? []) add({ ...assumed, lemma: proved.lemma });
    ordered.set(proved.proof, proved);
  }
  proofs.forEach(add);
  return [...ordered.values()];
}

async function claimOf(context: CheckContext, { goals, proof, lemma }: ProvedGoals): Promise<Claim> {
  const obligations = lemma
    ? await obligationsWith(lemma, context, goals, proof)
    : await obligationsAssuming(context, goals, proof);
  return { goals, method: proof.method, proof, obligations };
}

/** A proof's own obligations, in which its lemmas hold. */
async function obligationsAssuming(
  context: CheckContext,
  goals: readonly Goal[],
  proof: Proof,
): Promise<Obligation[] | undefined> {
  const within = assuming(context, proof.lemmas ?? []);
  const obligations = await obligationsOf(within, goals, proof);
  return obligations?.map((obligation) => ({ ...obligation, constraints: within.constraints }));
}

/** The lemma must be an invariant by itself, and the proof may then assume it. */
async function obligationsWith(
  lemma: Invariant,
  context: CheckContext,
  goals: readonly Goal[],
  proof: Proof,
): Promise<Obligation[] | undefined> {
  const constraints = [...context.constraints, { name: "the lemma", holds: lemma.invariant }];
  const [initiation, consecution] =
    (await obligationsOf(context, goals, { method: proof.method, ...lemma }))!;
  const own = await obligationsAssuming({ ...context, constraints }, goals, proof);
  return own && [
    ...[initiation, consecution].map((obligation) => ({ ...obligation, name: `lemma ${obligation.name}` })),
    ...own,
  ];
}

async function obligationsOf(
  context: CheckContext,
  goals: readonly Goal[],
  proof: Proof,
): Promise<Obligation[] | undefined> {
  const { job: { task: { options: { skip } } }, model: { terms: t } } = context;
  if ("k" in proof) {
    return [
      { name: "base case", goals, from: skip, depth: proof.baseSteps, by: proof.by.slice(1) },
      {
        name: "inductive step",
        goals,
        from: proof.k,
        depth: proof.k + 1,
        anyState: true,
        inductive: true,
        by: proof.by.slice(0, 1),
      },
    ];
  }
  // If the solver gave no invariant, the proof is repeated with one that does.
  const { helpers } = context.portfolio.selection;
  const givesInvariant = (tool?: string) =>
    helpers.some((helper) => helper.tool === tool && helper.givesInvariant);
  const open = proof.invariant ? proof : (await reach(context, goals, {
    purpose: {
      name: "invariant",
      role: "auxiliary",
      except: proof.by.map(({ tool }) => tool).filter((tool) => !givesInvariant(tool)),
    },
    invariant: true,
  })).proof;
  if (!open || "k" in open || !open.invariant) return undefined;
  const { invariant, by } = open;
  const breach = (target: Term) => [{ property: goals[0].property, target }];
  return [
    { name: "initiation", goals: breach(t.not(invariant)), from: 0, depth: 1, by },
    {
      name: "consecution",
      goals: breach(t.and(previously(t, invariant), t.not(invariant))),
      from: 1,
      depth: 2,
      anyState: true,
      by,
    },
    {
      name: "safety",
      goals: goals.map((goal) => ({ ...goal, target: t.and(invariant, goal.target) })),
      from: 0,
      depth: 1,
      anyState: true,
      by,
    },
  ];
}

/** The solver that confirms an obligation, if one does. */
async function check(
  context: CheckContext,
  obligation: Obligation,
  method: string,
): Promise<string | undefined> {
  const { name, goals, from, depth, anyState, by } = obligation;
  const purpose: Purpose = {
    name: `certifying ${name}`,
    role: "auxiliary",
    except: [undefined, ...by.map(({ tool }) => tool)],
  };
  let [checker, refuter]: (string | undefined)[] = [];
  if (obligation.inductive) {
    const step = await inductiveStep(context, goals, from, purpose);
    [checker, refuter] = [step.holds?.by.name, step.inductionCounterexample?.by.name];
  } else {
    const onBound = (_steps: number, _open: unknown, { name }: Finder) => void (checker = name);
    const { witnesses, cleared } = await search(context, goals, { purpose, from, depth, anyState, onBound });
    [checker, refuter] = [
      cleared >= depth ? checker ?? "constant folding" : undefined,
      witnesses[0]?.by.name,
    ];
  }
  if (refuter === undefined) return checker;
  throw new EngineError(`${by[0]?.name} reports a proof by ${method}, but ${refuter} refutes its ${name}`);
}

/** The obligation as a file on which any SMT solver should say unsat. */
function asSmtLib(
  context: CheckContext,
  { name, goals, from, depth, anyState, inductive }: Obligation,
): string {
  const constraints: readonly Constraint[] = inductive
    ? stepConstraints(context, goals)
    : context.constraints;
  const targets = goals.map(({ target }) => target);
  const steps = new Unrolling(context.model, termsOf(constraints), targets, { anyState, equations: true });
  const lines = [`; The ${name} holds if the answer is unsat.\n(set-logic ${steps.logic})\n`];
  const cases: string[] = [];
  for (let step = 0; step < depth; step++) {
    const held = termsOf(constraints).map((term) => steps.at(term, step));
    const met = `(or false false ${targets.map((target) => steps.at(target, step)).join(" ")})`;
    lines.push(
      steps.step(step),
      `(define-fun run_${step} () Bool (and true ${step ? `run_${step - 1}` : "true"} ${held.join(" ")}))\n`,
    );
    if (step >= from) cases.push(`(and run_${step} ${met})`);
    else if (inductive) lines.push(`(assert (not ${met}))\n`);
  }
  return `${lines.join("")}(assert (or false false ${cases.join(" ")}))\n(check-sat)\n`;
}
