/** Matches by simulation the registers that have no namesake. */
import { bitTerm } from "../../model/miter.ts";
import type { StateBit } from "../../model/equivalence/namesakes.ts";
import { pause } from "../concurrency.ts";
import type { MiterContext } from "./context.ts";
import { MatchedRuns } from "./matched_runs.ts";
import { alwaysUnknown, equality, type Partner, type Point } from "./points.ts";
import { whereKnown } from "./recoding.ts";
import { agree, samplesOf } from "./samples.ts";
import type { GoldBit, State } from "./state.ts";

/** The sifting of guesses ends after this many rounds in a row have refuted none. */
const QUIET_ROUNDS = 12;
/** Where simulation cannot tell more bits of gate apart than this, the others are left to the sequential proof. */
const MOST_PARTNERS = 40;
const CONSTANTS: readonly Partner[] = [{ inverted: false }, { inverted: true }];

export async function pointsBySimulation(context: MiterContext, state: State): Promise<Point[]> {
  const { guesses, neverKnown } = await guessPartners(context, state);
  const unknown = neverKnown.map(alwaysUnknown);
  if (guesses.size === 0) return unknown;
  const runs = new MatchedRuns(context, state);
  for (let quiet = 0; quiet < QUIET_ROUNDS;) {
    await pause(0, context.signal);
    quiet = runs.sift(guesses) ? 0 : quiet + 1;
  }
  const taken = new Set(context.model.matching.namesakes.values().map(({ bit }) => bit));
  const equal = [...guesses].flatMap(([own, partners]) => {
    // A constant also equals every bit that has rarely changed. Refuting each of those would take the solver a round.
    const likely = partners.some(({ bit }) => !bit)
      ? partners.filter(({ bit }) => !bit || !taken.has(bit))
      : partners;
    return likely.slice(0, MOST_PARTNERS).map((partner) =>
      equality(context.model, own, partner, "simulation")
    );
  });
  return [...unknown, ...equal];
}

/**
 * For each bit of gold, what it has equalled in every random run from the start. A bit that has a namesake is tried
 * only against the bits of gate that have none, which may be copies of it.
 */
async function guessPartners(
  context: MiterContext,
  { gold, gate }: State,
): Promise<{ guesses: Map<GoldBit, Partner[]>; neverKnown: GoldBit[] }> {
  const { matching: { namesakes, recodings }, pair } = context.model;
  const recoded = new Set(recodings.flatMap(({ gold, gate }) => [...gold, ...gate]));
  const taken = new Set(namesakes.values().map(({ bit }) => bit));
  const [owners, others] = [
    gold.filter(({ bit }) => !recoded.has(bit)),
    gate.filter((bit) => !recoded.has(bit)),
  ];
  const spare = others.filter((bit) => !taken.has(bit));
  const [guesses, neverKnown] = [new Map<GoldBit, Partner[]>(), [] as GoldBit[]];
  if (spare.length === 0 && owners.every(({ bit }) => namesakes.has(bit))) return { guesses, neverKnown };

  const samples = await samplesOf(context, [
    ...owners.flatMap(({ value, meaningless }) => [value, meaningless]),
    ...others.map((bit) => bitTerm(pair.gate, bit)),
  ]);
  const zeros = new Int32Array(samples.alive.length);
  const withLanes = (partner: Partner) => ({
    partner,
    lanes: partner.bit ? samples.of(bitTerm(pair.gate, partner.bit)) : zeros,
  });
  const bothWays = (bit: StateBit): Partner[] => [{ bit, inverted: false }, { bit, inverted: true }];
  const copies = spare.flatMap(bothWays).map(withLanes);
  const all = [
    ...CONSTANTS.map(withLanes),
    ...copies,
    ...others.filter((bit) => taken.has(bit)).flatMap(bothWays).map(withLanes),
  ];
  for (const [index, own] of owners.entries()) {
    if (index % 256 === 0) await pause(0, context.signal);
    const [value, known] = [samples.of(own.value), whereKnown([own], samples)];
    if (!known.some(Boolean)) {
      if (!namesakes.has(own.bit)) neverKnown.push(own);
      continue;
    }
    const agreeing = (namesakes.has(own.bit) ? copies : all)
      .filter(({ partner, lanes }) => agree(value, lanes, partner.inverted, known));
    if (agreeing.length > 0) guesses.set(own, agreeing.map(({ partner }) => partner));
  }
  return { guesses, neverKnown };
}
