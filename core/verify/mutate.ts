import { join } from "path";
import { InputError } from "../files/error.ts";
import { pairDesigns } from "../model/equivalence/pair.ts";
import { miter } from "../model/miter.ts";
import type { Model } from "../model/model.ts";
import { lowerDesign } from "../model/netlist/lower.ts";
import { sourceOf } from "../model/netlist/sources.ts";
import type { JsonDesign } from "../model/netlist/yosys_json.ts";
import { runYosys } from "../frontend/yosys/run.ts";
import { sourceLines } from "../frontend/source_lines.ts";
import { netlistPasses, preparationPasses } from "../frontend/yosys/passes.ts";
import { type Mode, MODES } from "../result/modes.ts";
import { inSlices } from "../job/slices.ts";
import type { Job } from "../job/job.ts";
import type { Mutant, Status, TaskResult } from "../result/result.ts";
import { decide, openContext } from "./decide.ts";
import { completeModel } from "./complete_model.ts";
import type { CheckContext } from "./context.ts";
import { Journal } from "./journal.ts";
import { AUTO, wrapsAddresses } from "./engine_lines.ts";
import { within } from "./concurrency.ts";

const SECONDS_A_QUESTION = 60;
/**
 * Selects the logic that feeds a module's outputs. Other logic exists only for the properties, and is not
 * mutated.
 */
const DESIGN_LOGIC = "o:* %ci*";
const CLOCK_PORT = / -port (CLK|C|TRG|WR_CLK|RD_CLK) /;

/** Mutation coverage: whether the assertions, which hold, notice small changes to the design. */
export async function mutate(
  context: CheckContext,
  original: JsonDesign,
  count: number,
): Promise<TaskResult["mutation"]> {
  const { journal, model } = context;
  const job: Job = { ...context.job, log() {}, update() {}, progress() {} };
  const seed = job.checks.seed ?? 0;
  const listing = `mutate -list ${2 * count + 8} -seed ${seed + 1} -o ../model/mutants.txt ${DESIGN_LOGIC}`;
  await runYosys(job, "mutants", ["read_rtlil ../model/design.il", listing]);
  const commands = Deno.readTextFileSync(join(job.workdir, "model/mutants.txt")).split("\n")
    .filter((line) => line.startsWith("mutate") && !CLOCK_PORT.test(line));
  const observed = model.wires().some(({ kind, path }) => kind === "output" && path.length === 2)
    ? "top outputs"
    : "all outputs";

  const mutants: Mutant[] = [];
  for (const command of commands) {
    if (mutants.length === count) break;
    context.job.progress(`mutant ${mutants.length + 1} of ${count}`);
    const mutant = await build(job, command, wrapsAddresses(context.portfolio.selection));
    if (!mutant) continue;
    const checked = await solve(job, context, mutant.model, job.task.options.mode);
    const compare = async () => {
      const pair = await inSlices(
        pairDesigns(original, mutant.json, { observed, prepared: true }),
        job.signal,
      );
      return solve(job, context, await inSlices(miter(pair), job.signal), "equiv");
    };
    const outcome = checked.status === "FAIL"
      ? "killed"
      : (await compare()).status === "PASS"
      ? "equivalent"
      : checked.status === "PASS"
      ? "survived"
      : "undecided";
    mutants.push({ ...describe(command), outcome, killedBy: checked.failed });
  }
  if (mutants.length < count) {
    journal.note(`The logic that feeds the design's outputs allows only ${mutants.length} mutants.`);
  }
  return { seed, mutants };
}

/**
 * Builds a mutant's model. Returns `undefined` if it cannot be modelled, as when the mutation gates a clock.
 */
async function build(
  job: Job,
  command: string,
  wrapAddresses: boolean,
): Promise<{ json: JsonDesign; model: Model } | undefined> {
  try {
    const version = await (await job.tools.require("yosys")).version();
    const passes = [
      ...preparationPasses(job.task.options, version),
      ...netlistPasses("../model/mutant.json"),
    ];
    await runYosys(job, "mutant", [
      "read_rtlil ../model/design.il",
      command.replace(/ -src .*/, ""),
      ...passes,
    ]);
    const json = JSON.parse(Deno.readTextFileSync(join(job.workdir, "model/mutant.json")));
    const model = lowerDesign(json, { linesOf: sourceLines(job.workdir), wrapAddresses });
    return { json, model: await completeModel(model, job.task) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

async function solve(
  job: Job,
  { portfolio }: CheckContext,
  model: Model,
  mode: Mode,
): Promise<{ status?: Status; failed?: string }> {
  const options = {
    ...job.task.options,
    mode,
    wait: false,
    skip: MODES[mode].input === "pair" ? 0 : job.task.options.skip,
  };
  const selection = { ...portfolio.selection, lines: [AUTO], asWritten: false };
  const workdir = join(job.workdir, "mutants");
  const journal = new Journal(job);
  const outcome = await within(SECONDS_A_QUESTION, job.signal, async (signal) => {
    const context = openContext(
      { ...job, task: { ...job.task, options }, checks: {}, workdir, signal },
      model,
      selection,
      journal,
    );
    return {
      status: await decide(context),
      failed: context.table.traces.find(({ kind }) => kind === "counterexample")?.goals[0].property.name,
    };
  }).finally(() => journal.settle());
  return outcome ?? {};
}

function describe(command: string): Pick<Mutant, "description" | "source"> {
  const word = (flag: string) => new RegExp(` -${flag} (\\S+)`).exec(command)?.[1];
  const effects: Record<string, string> = {
    inv: "inverted",
    const0: "stuck at 0",
    const1: "stuck at 1",
    cnot0: `inverted while its bit ${word("ctrlbit")} is 0`,
    cnot1: `inverted while its bit ${word("ctrlbit")} is 1`,
  };
  const cell = word("cell")!.replace(/^(\$[a-z_]+).*/i, "$1");
  const wire = word("wire") && !word("wire")!.startsWith("$") ? ` (${word("wire")}[${word("wirebit")}])` : "";
  const sources = [...command.matchAll(/ -src (\S+)/g)].flatMap(([, src]) => sourceOf({ src }) ?? []).filter((
    { line },
  ) => line > 0);
  const ownLine = Number(/:(\d+)\$\d+$/.exec(word("cell")!)?.[1]);
  return {
    description: `bit ${word("portbit")} of port ${word("port")} of ${cell} in ${word("module")}${wire} ${
      effects[word("mode")!]
    }`,
    source: sources.find(({ line }) => line === ownLine) ?? sources.toSorted((a, b) => b.line - a.line)[0],
  };
}
