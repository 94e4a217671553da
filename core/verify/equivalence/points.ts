/** The claims that make up a register correspondence. Each says how some register of gold relates to gate's. */
import { type StateBit, stateLabel } from "../../model/equivalence/namesakes.ts";
import { bitTerm, type Miter, type Recoding, wordTerm } from "../../model/miter.ts";
import type { Term } from "../../model/terms/term.ts";
import { addCode } from "./recoding.ts";
import type { GoldBit } from "./state.ts";
import type { Merge } from "./step.ts";

export interface Point {
  readonly label: string;
  /** The bits of gold that it is about, and those of gate. */
  readonly bits: readonly StateBit[];
  readonly partners: readonly StateBit[];
  readonly by: "name" | "simulation";
  /** A term over registers alone. */
  readonly holds: Term;
  readonly merge?: Merge;
  /** A weaker claim that allows a state in which this one fails, if there is one. */
  weakened?(valueOf: (term: Term) => bigint): Point | undefined;
}

/** A register bit of gate or its inverse. Without a bit it is a constant: 0, or inverted 1. */
export interface Partner {
  readonly bit?: StateBit;
  readonly inverted: boolean;
}

/** The claim that a bit of gold equals its partner whenever it has a value. */
export function equality(model: Miter, own: GoldBit, { bit, inverted }: Partner, by: Point["by"]): Point {
  const { terms: t } = model;
  const plain = bit ? bitTerm(model.pair.gate, bit) : t.false;
  const value = inverted ? t.not(plain) : plain;
  return {
    label: stateLabel(own.bit),
    bits: [own.bit],
    partners: bit ? [bit] : [],
    by,
    holds: t.or(own.meaningless, t.eq(own.value, value)),
    // Nothing that is compared depends on a meaningless value, so the partner may stand for it there too.
    merge: { register: model.gold.register(own.bit), bit: own.bit.bit, value },
  };
}

/** The claim that a recoded register is x as a whole, or has one of the known values and gate the code of it. */
export function encoding(model: Miter, recoding: Recoding, bits: readonly GoldBit[]): Point {
  const { terms: t } = model;
  const [value, code] = [wordTerm(model.gold, recoding.gold), wordTerm(model.pair.gate, recoding.gate)];
  const is = (word: Term, number: bigint) => t.eq(word, t.constant(number, word.width));
  const rows = [...recoding.codes].map(([own, other]) => t.and(is(value, own), is(code, other)));
  const flagged = bits.filter(({ meaningless }) => meaningless !== t.false).map(({ meaningless }) =>
    meaningless
  );
  return {
    label: recoding.name,
    bits: recoding.gold,
    partners: recoding.gate,
    by: "name",
    holds: t.ite(t.any(flagged), t.all(flagged), t.any(rows)),
    weakened(valueOf) {
      // Simulation may have missed some states.
      const codes = new Map(recoding.codes);
      const fits = addCode(codes, valueOf(value), valueOf(code));
      return fits ? encoding(model, { ...recoding, codes }, bits) : undefined;
    },
  };
}

/** The claim that a bit of gold is always x, as one that the design sets to x is. Synthesis drops such a bit. */
export function alwaysUnknown({ bit, meaningless }: GoldBit): Point {
  return { label: stateLabel(bit), bits: [], partners: [], by: "simulation", holds: meaningless };
}

/** The claims that the names of the registers suggest. */
export function pointsByName(model: Miter, state: readonly GoldBit[]): Point[] {
  const { namesakes, recodings } = model.matching;
  const named = state.filter(({ bit }) => namesakes.has(bit));
  return [
    ...named.map((own) => equality(model, own, namesakes.get(own.bit)!, "name")),
    ...recodings.map((recoding) =>
      encoding(model, recoding, state.filter(({ bit }) => recoding.gold.includes(bit)))
    ),
  ];
}
