/** What a comparison leaves out because some registers of gold start as x. */
import { listed } from "../../files/listed.ts";
import { registerName } from "../../model/equivalence/namesakes.ts";
import { ofKind, type Property } from "../../model/model.ts";
import { bitsOf } from "../../model/terms/arithmetic.ts";
import { coneOf } from "../../model/terms/cone.ts";
import type { Register, Term } from "../../model/terms/term.ts";
import { unknownBits } from "../../model/unknowns.ts";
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
  /** True in a step in which it no longer depends on any such start. The design may have set it to x. */
  readonly isSet: Term;
  /** The latch among the model's gates that says so. */
  readonly node: number;
}

export interface Unpaired {
  readonly bits: readonly UnpairedBit[];
  /** For each bit of each output, the term that is true while it does not depend on the start of those. */
  readonly outputs: readonly { readonly property: Property; readonly bits: readonly Term[] }[];
}

export function unpairedState({ model }: MiterContext): Unpaired {
  const { terms: t, gold, words } = model;
  const roots = [...model.outputs.values()].flatMap(({ value, floats }) => [value, floats]);
  const registers = coneOf(roots, words).registers.filter((register) => model.unpaired(register) !== 0n);
  if (registers.length === 0) return { bits: [], outputs: [] };
  const fromStart = unknownBits(model, roots, () => false, model.unpaired);
  const outputs = ofKind(model, "assert").filter(({ name }) => model.outputs.has(name)).map((property) => {
    const { value, floats } = model.outputs.get(property.name)!;
    return { property, bits: bitsOf(t, t.not(t.or(fromStart(value), fromStart(floats)))) };
  });

  const byFlags = new Map(registers.map((register) => [fromStart(register), register]));
  const stateBits = Map.groupBy(gold.state, gold.register);
  const nameOf = (register: Register, bit: number) =>
    register.word
      ? gold.model.memories.find(({ memory }) => memory === register.word!.memory)!.path.slice(1).join(".")
      : registerName(stateBits.get(register)![bit]);
  const bits = model.bits.circuit([], outputs.flatMap(({ bits }) => bits)).latches
    .filter(({ variable, initial }) => byFlags.has(variable) && initial === 1)
    .map(({ variable, bit, node }) => ({
      name: nameOf(byFlags.get(variable)!, bit) ?? "an unnamed register",
      isSet: t.not(t.slice(variable, bit, 1)),
      node,
    }));
  return { bits, outputs };
}

export function namesOf(bits: readonly UnpairedBit[]): string {
  return listed([...new Set(bits.map(({ name }) => name))]);
}

/**
 * The assertions whose proof says too little: some bit of the output always depends on the unpaired starts, or it
 * depends on a register that is never set. What the solvers cannot settle in time counts as never.
 */
export async function neverCompared(
  context: MiterContext,
  { bits: unpaired, outputs }: Unpaired,
): Promise<{ properties: Property[]; neverSet: UnpairedBit[] }> {
  const terms = [...outputs.flatMap(({ bits }) => bits), ...unpaired.map(({ isSet }) => isSet)];
  const samples = await samplesOf(context, terms);
  const never = await neverTrue(context, terms.filter((term) => !everTrue(samples, term)));
  const neverSet = unpaired.filter(({ isSet }) => never.has(isSet));
  const nodes = new Set(neverSet.map(({ node }) => node));
  const readsNeverSet = (bits: readonly Term[]) =>
    nodes.size > 0 && context.model.bits.circuit([], bits).latches.some(({ node }) => nodes.has(node));
  const affected = outputs.filter(({ bits }) => bits.some((bit) => never.has(bit)) || readsNeverSet(bits));
  return { properties: affected.map(({ property }) => property), neverSet };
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
