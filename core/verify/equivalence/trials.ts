import { join } from "path";
import type { Job } from "../../job/job.ts";
import { inSlices } from "../../job/slices.ts";
import { registerName, type StateBit } from "../../model/equivalence/namesakes.ts";
import type { DesignPair } from "../../model/equivalence/pair.ts";
import { type Matching, type Miter, miter } from "../../model/miter.ts";
import { within } from "../concurrency.ts";
import { decide, openContext } from "../decide.ts";
import { AUTO, type EngineSelection } from "../engine_lines.ts";
import { goalsOf } from "../goals.ts";
import { Journal } from "../journal.ts";
import { reach } from "../unbounded.ts";
import { goalNamed, type MiterContext } from "./context.ts";
import { equality } from "./points.ts";
import { matchingFor, suspectWords } from "./recoding.ts";
import { everTrue, samplesOf } from "./samples.ts";
import { stateOf } from "./state.ts";

/** How long the solvers may take over each question about a recoding that random runs have not shown. */
const SECONDS = 10;

/** Tries other starts for gold's registers, to find out which namesakes are no true matches. None is reported. */
export class Trials {
  readonly #job: Job;
  readonly #journal: Journal;

  constructor(job: Job, private readonly selection: EngineSelection, private readonly pair: DesignPair) {
    const checks = { seed: job.checks.seed };
    this.#job = { ...job, workdir: join(job.workdir, "recoding"), checks, log() {}, update() {} };
    this.#journal = new Journal(this.#job);
  }

  async matching(byName: Miter): Promise<Matching> {
    const suspects = await suspectWords(this.#context(byName));
    if (suspects.size === 0) return byName.matching;
    const seen = await matchingFor(await this.#trial({ namesakes: new Map(), recodings: [] }), suspects);
    // After a reset, it does not matter how the registers that it sets have started.
    if (this.#job.task.options.reset !== undefined) return seen;
    const isSame = seen.namesakes.size === this.pair.namesakes.size;
    const left = isSame ? suspects : await suspectWords(await this.#trial(seen));
    const isStarted = (bit: StateBit) => byName.paired(byName.gold.register(bit)) >> BigInt(bit.bit) & 1n;
    const namesakes = new Map(
      [...seen.namesakes].filter(([bit]) => !isStarted(bit) || !left.has(registerName(bit) ?? "")),
    );
    const unpaired = { ...seen, namesakes };
    return namesakes.size < seen.namesakes.size && await this.#isRecoded(seen, unpaired) ? unpaired : seen;
  }

  /** Waits until no solver runs. */
  async settle(): Promise<void> {
    await this.#journal.settle();
  }

  /**
   * Two encodings may differ only in states that random runs miss. That is so if the designs are equal once these
   * registers have been set, and yet the registers cannot be shown to equal their namesakes from then on.
   */
  async #isRecoded(paired: Matching, unpaired: Matching): Promise<boolean> {
    const context = await this.#trial(unpaired);
    const { model, model: { terms: t } } = context;
    const anyFailure = t.any(goalsOf(model, "assert").map(({ target }) => target));
    if (everTrue(await samplesOf(context, [anyFailure]), anyFailure)) return false;
    if (await within(SECONDS, context.signal, (signal) => decide({ ...context, signal })) !== "PASS") {
      return false;
    }

    const dropped = stateOf(model).gold.filter(({ bit }) =>
      paired.namesakes.has(bit) && !unpaired.namesakes.has(bit)
    );
    const equal = dropped.map((own) => equality(model, own, paired.namesakes.get(own.bit)!, "name").holds);
    const goal = goalNamed(model, "a difference in a register", t.not(t.all(equal)));
    const settings = {
      purpose: { name: "recoding", role: "auxiliary" },
      anyLength: true,
      miter: true,
    } as const;
    return !(await within(
      SECONDS,
      context.signal,
      (signal) => reach({ ...context, signal }, [goal], settings),
    ))?.proof;
  }

  async #trial(matching: Matching): Promise<MiterContext> {
    return this.#context(await inSlices(miter(this.pair, matching), this.#job.signal));
  }

  #context(model: Miter): MiterContext {
    const selection = { ...this.selection, lines: [AUTO], asWritten: false };
    return { ...openContext(this.#job, model, selection, this.#journal), model };
  }
}
