import type { StateBit } from "../../model/equivalence/namesakes.ts";
import { bitTerm, type Miter } from "../../model/miter.ts";
import { ofKind } from "../../model/model.ts";
import { coneOf } from "../../model/terms/cone.ts";
import type { Term } from "../../model/terms/term.ts";

/** A register bit of gold, and whether it is x. */
export interface GoldBit {
  readonly bit: StateBit;
  readonly value: Term;
  readonly unknown: Term;
  /** True in a step in which the value means nothing: it is x, or this is step 0 and gold reads gate's start. */
  readonly meaningless: Term;
}

/** The register bits that the outputs and assumptions depend on. */
export interface State {
  readonly gold: readonly GoldBit[];
  readonly gate: readonly StateBit[];
}

export function stateOf(model: Miter): State {
  const { terms: t, gold, pair: { gate } } = model;
  const roots = ofKind(model, "assert", "assume").flatMap(({ condition, enable }) => [condition, enable]);
  const used = new Set(coneOf(roots).registers);
  const goldBits = gold.state.filter((bit) => used.has(gold.register(bit))).map((bit): GoldBit => {
    const register = gold.register(bit);
    const unknown = t.slice(model.unknown(register), bit.bit, 1);
    const isPaired = model.paired(register) >> BigInt(bit.bit) & 1n;
    return {
      bit,
      value: bitTerm(gold, bit),
      unknown,
      meaningless: isPaired ? t.or(t.first, unknown) : unknown,
    };
  });
  return { gold: goldBits, gate: gate.state.filter((bit) => used.has(gate.register(bit))) };
}
