/** Looks for memory accesses beyond the declared range, in a model whose addresses wrap. */
import { firing, type NamedMemory, type Property } from "../model/model.ts";
import { coneOf } from "../model/terms/cone.ts";
import { influence } from "../model/terms/influence.ts";
import type { Term } from "../model/terms/term.ts";
import { MODES } from "../result/modes.ts";
import { simulate } from "../sim/simulate.ts";
import { within } from "./concurrency.ts";
import type { CheckContext } from "./context.ts";
import { type ReplayedWitness, termsOf } from "./goals.ts";
import { search } from "./search.ts";
import { reach } from "./unbounded.ts";

const SECONDS = 10;
const PURPOSE = { name: "memory addresses", role: "auxiliary" } as const;

/**
 * Warns of each memory for which a run that meets the assumptions can write out of range, or read out of range
 * and pass the value on to a property. Memories that no property depends on are left alone.
 */
export async function checkAddresses(context: CheckContext): Promise<void> {
  const { model, model: { terms: t }, constraints, table, journal } = context;
  const observed = [...termsOf(constraints), ...[...table.results.keys()].map((p) => firing(t, p))];
  const { memories } = coneOf(observed);
  const open = new Map<Property, NamedMemory>();
  for (const named of model.memories) {
    if (!named.wraps || named.outOfRange.length === 0 || !memories.includes(named.memory)) continue;
    const { path } = named;
    const condition = accessThatMatters(context, named, observed);
    open.set({ kind: "cover", path, name: path.join("."), condition, enable: t.true, clocked: false }, named);
  }
  if (open.size === 0) return;
  if (await within(SECONDS, context.signal, (signal) => findAccesses({ ...context, signal }, open))) return;
  for (const { name } of open.keys()) {
    journal.note(`The solvers did not find out in time whether a run can access ${name} out of range.`);
  }
}

function accessThatMatters(
  { model: { terms: t } }: CheckContext,
  { outOfRange }: NamedMemory,
  observed: readonly Term[],
): Term {
  const marked = new Map<Term, Term>();
  for (const { value, happens } of outOfRange) {
    if (value) marked.set(value, t.or(marked.get(value) ?? t.false, happens));
  }
  const writes = outOfRange.filter(({ kind }) => kind === "write").map(({ happens }) => happens);
  return t.any([...writes, marked.size > 0 ? influence(t, observed, marked) : t.false]);
}

/**
 * Removes from `open` each memory that gets a warning. Returns whether the others are proved to stay in
 * range.
 */
async function findAccesses(context: CheckContext, open: Map<Property, NamedMemory>): Promise<boolean> {
  const { job: { task: { options } }, table } = context;
  const goals = () => [...open.keys()].map((property) => ({ property, target: property.condition }));
  const onWitness = (run: ReplayedWitness) => {
    for (const { property } of run.goals) {
      const named = open.get(property);
      if (named) warn(context, named, run);
      open.delete(property);
    }
  };
  // What happens after the last failure cannot have caused it.
  const failures = table.traces.filter(({ kind }) => kind === "counterexample").map(({ step }) => step + 1);
  const depth = failures.length > 0 ? Math.max(...failures) : options.depth;
  const { cleared } = await search(context, goals(), { purpose: PURPOSE, depth, each: true, onWitness });
  if (MODES[options.mode].bounded || table.proofs.length === 0) return cleared >= depth;
  const { proof } = await reach(context, goals(), {
    purpose: PURPOSE,
    each: true,
    anyLength: true,
    onWitness,
  });
  return proof !== undefined;
}

function warn({ journal }: CheckContext, named: NamedMemory, run: ReplayedWitness): void {
  const { path, firstIndex, size, outOfRange, source } = named;
  const cone = coneOf(outOfRange.flatMap(({ happens, index }) => [happens, index]));
  const accesses = [
    ...simulate(cone, run).flatMap(({ index: step, values }) =>
      outOfRange.filter(({ happens }) => values[happens.id]).map(({ kind, index }) => {
        const value = firstIndex < 0 ? BigInt.asIntN(index.width, values[index.id]) : values[index.id];
        return { kind, text: `${kind} word ${value} in step ${step}` };
      })
    ),
  ];
  const access = accesses.find(({ kind }) => kind === "write") ?? accesses.at(-1)!;
  journal.warn(
    "out-of-range-access",
    `${path.join(".")} has the words ${firstIndex}..${
      firstIndex + size - 1
    }, and a run can ${access.text}; ` +
      "this engine takes the low bits of that address, but in Verilog such a write is lost and such a read is x, " +
      "as under the engine `auto`",
    source,
    [path.join(".")],
  );
}
