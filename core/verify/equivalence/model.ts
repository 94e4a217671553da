import { listed } from "../../files/listed.ts";
import { sourceLines } from "../../frontend/source_lines.ts";
import type { Job } from "../../job/job.ts";
import { inSlices, slice } from "../../job/slices.ts";
import type { StateBit } from "../../model/equivalence/namesakes.ts";
import { type DesignPair, type LoweredSide, pairDesigns } from "../../model/equivalence/pair.ts";
import { type Miter, miter } from "../../model/miter.ts";
import { resetOf } from "../../model/reset.ts";
import { substitution } from "../../model/terms/substitute.ts";
import type { EngineSelection } from "../engine_lines.ts";
import type { Journal } from "../journal.ts";
import { Trials } from "./trials.ts";

/** The model of a task in mode equiv, from the netlists of gold and gate. */
export async function miterOf(
  job: Job,
  netlists: readonly string[],
  selection: EngineSelection,
  journal: Journal,
): Promise<Miter> {
  const pair = await pairOf(job, netlists);
  if (pair.clocking.step === "change" && pair.clocking.because) {
    journal.note(
      `Since ${pair.clocking.because}, clocks are compared as signals, as with \`multiclock on\`.`,
    );
  }
  const byName = await inSlices(miter(pair), job.signal);
  const trials = new Trials(job, selection, pair);
  const matching = await trials.matching(byName).finally(() => trials.settle());
  const { namesakes, recodings } = matching;
  if (recodings.length > 0) {
    const names = listed(recodings.map(({ name }) => name));
    journal.note(`In gate, ${names} ${recodings.length > 1 ? "have" : "has"} another encoding than in gold.`);
  }
  const uninitialised = setByReset(job, byName);
  const isAsNamed = namesakes.size === pair.namesakes.size && recodings.length + uninitialised.size === 0;
  return isAsNamed ? byName : inSlices(miter(pair, { ...matching, uninitialised }), job.signal);
}

async function pairOf(
  { task: { options }, workdir, signal, progress }: Job,
  netlists: readonly string[],
): Promise<DesignPair> {
  progress("pairing the designs");
  const parse = (text: string) => inSlices(slice(() => JSON.parse(text)), signal);
  const pairing = pairDesigns(await parse(netlists[0]), await parse(netlists[1]), {
    observed: "top outputs",
    multiclock: options.multiclock,
    resetSteps: options.reset_cycles,
    linesOf: sourceLines(workdir),
  });
  return inSlices(pairing, signal);
}

/**
 * The bits of gold whose initial values do not count, since the option `reset` sets them before any comparison.
 * Where gate has an initial value too, both count: another register may capture them during the reset.
 */
function setByReset({ task: { options } }: Job, model: Miter): Set<StateBit> {
  const { terms: t, gold, pair } = model;
  const hasValue = (side: LoweredSide, bit: StateBit) =>
    side.register(bit).initial.known >> BigInt(bit.bit) & 1n;
  const initialised = gold.state.filter((bit) => {
    const namesake = pair.namesakes.get(bit);
    return hasValue(gold, bit) && !(namesake && hasValue(pair.gate, namesake.bit));
  });
  const reset = initialised.length > 0 ? resetOf(model, options) : undefined;
  if (!reset) return new Set();
  const inFirstStep = substitution(t, new Map([[t.first, t.true]]));
  const afterReset = (bit: StateBit) =>
    t.slice(reset.during(inFirstStep(gold.register(bit).next)), bit.bit, 1);
  return new Set(initialised.filter((bit) => afterReset(bit).op === "const"));
}
