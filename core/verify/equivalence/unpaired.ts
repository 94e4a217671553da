/** What a comparison leaves out because some registers of gold start as x. */
import { listed } from "../../files/listed.ts";
import { registerName } from "../../model/equivalence/namesakes.ts";
import type { Property } from "../../model/model.ts";
import { bitsOf } from "../../model/terms/arithmetic.ts";
import { coneOf } from "../../model/terms/cone.ts";
import type { Register, Term } from "../../model/terms/term.ts";
import { within } from "../concurrency.ts";
import type { Goal, ReplayedWitness } from "../goals.ts";
import { search } from "../search.ts";
import { reach } from "../unbounded.ts";
import { goalNamed, type MiterContext } from "./context.ts";
import { everTrue, samplesOf } from "./samples.ts";

const SECONDS_TO_SET = 30;

/** A register bit of gold that starts as x, and that an output depends on. */
export interface UnpairedBit {
  readonly name: string;
  readonly known: Term;
  /** The node of its x flag among the model's gates. */
  readonly node: number;
}

export function unpairedBits({ model }: MiterContext): UnpairedBit[] {
  const { terms: t, gold, words } = model;
  const masks = [...model.compared.values()];
  const roots = [...model.compared.keys()].map(({ condition }) => condition);
  const unpaired = coneOf(roots, words).registers.filter((register) => model.unpaired(register) !== 0n);
  if (unpaired.length === 0) return [];
  const byFlags = new Map(unpaired.map((register) => [model.unknown(register), register]));
  const stateBits = Map.groupBy(gold.state, gold.register);
  const nameOf = (register: Register, bit: number) =>
    register.word
      ? gold.model.memories.find(({ memory }) => memory === register.word!.memory)!.path.slice(1).join(".")
      : registerName(stateBits.get(register)![bit]);
  return model.bits.circuit([], masks.flatMap((mask) => bitsOf(t, mask))).latches
    .filter(({ variable, initial }) => byFlags.has(variable) && initial === 1)
    .map(({ variable, bit, node }) => ({
      name: nameOf(byFlags.get(variable)!, bit) ?? "an unnamed register",
      known: t.not(t.slice(variable, bit, 1)),
      node,
    }));
}

export function namesOf(bits: readonly UnpairedBit[]): string {
  return listed([...new Set(bits.map(({ name }) => name))]);
}

/**
 * The assertions whose proof says too little: some bit of the output is never compared, or it depends on a register
 * that stays x for ever. What the solvers cannot settle in time counts as never.
 */
export async function neverCompared(
  context: MiterContext,
  unpaired: readonly UnpairedBit[],
): Promise<{ properties: Property[]; neverSet: UnpairedBit[] }> {
  const { model } = context;
  const latchesOf = (bits: Term[]) => new Set(model.bits.circuit([], bits).latches.map(({ node }) => node));
  const reads = (bits: Term[], state: readonly UnpairedBit[]) =>
    state.length > 0 && !latchesOf(bits).isDisjointFrom(new Set(state.map(({ node }) => node)));
  const outputs = [...model.compared].map(([property, mask]) => ({
    property,
    bits: bitsOf(model.terms, mask),
  }));
  const [compared, known] = [outputs.flatMap(({ bits }) => bits), unpaired.map(({ known }) => known)];
  const samples = await samplesOf(context, [...compared, ...known]);
  const unseen = (terms: Term[]) => terms.filter((term) => !everTrue(samples, term));
  const never = await neverTrue(context, [
    ...unseen(compared).filter((bit) => reads([bit], unpaired)),
    ...unseen(known),
  ]);
  const neverSet = unpaired.filter(({ known }) => never.has(known));
  const properties = outputs.filter(({ bits }) => bits.some((bit) => never.has(bit)) || reads(bits, neverSet))
    .map(({ property }) => property);
  return { properties, neverSet };
}

/** Those of the terms that no run is found to make true. */
async function neverTrue(context: MiterContext, terms: readonly Term[]): Promise<Set<Term>> {
  const open = new Set(terms);
  const goals = (): Goal[] => [...open].map((term) => goalNamed(context.model, "a state without x", term));
  const onWitness = ({ goals }: ReplayedWitness) => goals.forEach(({ target }) => open.delete(target));
  const settings = {
    purpose: { name: "unpaired state", role: "auxiliary" },
    each: true,
    anyLength: true,
    onWitness,
  } as const;
  await within(SECONDS_TO_SET, context.signal, async (signal) => {
    await search({ ...context, signal }, goals(), { ...settings, depth: context.job.task.options.depth });
    await reach({ ...context, signal }, goals(), settings);
  });
  return open;
}
