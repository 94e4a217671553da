import { sourceLines } from "../../frontend/source_lines.ts";
import { listed } from "../../files/listed.ts";
import type { Job } from "../../job/job.ts";
import { pairDesigns } from "../../model/equivalence/pair.ts";
import { type Miter, miter } from "../../model/miter.ts";
import { pause } from "../concurrency.ts";
import { openContext } from "../decide.ts";
import type { EngineSelection } from "../engine_lines.ts";
import type { Journal } from "../journal.ts";
import type { MiterContext } from "./context.ts";
import { differingWords, matchingFor } from "./recoding.ts";

/** The model of a task in mode equiv, from the netlists of gold and gate. */
export async function miterOf(
  job: Job,
  netlists: readonly string[],
  selection: EngineSelection,
  journal: Journal,
): Promise<Miter> {
  const { task: { options: { multiclock } }, workdir, signal } = job;
  job.progress("pairing the designs");
  const [gold, gate] = netlists.map((text) => JSON.parse(text));
  const pair = pairDesigns(gold, gate, {
    observed: "top outputs",
    multiclock,
    linesOf: sourceLines(workdir),
  });
  if (pair.clocking.step === "change" && pair.clocking.because) {
    journal.note(
      `Since ${pair.clocking.because}, clocks are compared as signals, as with \`multiclock on\`.`,
    );
  }
  async function trial(model: Miter): Promise<MiterContext> {
    await pause(0, signal);
    return { ...openContext({ ...job, update() {} }, model, selection, journal), model };
  }

  const byName = miter(pair);
  const suspects = await differingWords(await trial(byName));
  if (suspects.size === 0) return byName;
  const matching = await matchingFor(
    await trial(miter(pair, { namesakes: new Map(), recodings: [] })),
    suspects,
  );
  if (matching.namesakes.size === pair.namesakes.size) return byName;
  if (matching.recodings.length > 0) {
    journal.note(
      `In gate, ${listed(matching.recodings.map(({ name }) => name))} has another encoding than in gold.`,
    );
  }
  return miter(pair, matching);
}
