/** `--cross-check source`: has a second front end read the user's files, and compares the two readings. */
import { join } from "path";
import { InputError } from "../../files/error.ts";
import { listed } from "../../files/listed.ts";
import { elaborate, type Elaboration } from "../../frontend/elaborate.ts";
import { unlessMalformed } from "../../frontend/properties/statements.ts";
import { SourceCopies } from "../../frontend/second/copies.ts";
import { IcarusBench } from "../../frontend/second/icarus.ts";
import { readWithSlang, readWithYosys, type SecondRequest } from "../../frontend/second/read.ts";
import { readingScript } from "../../frontend/second/script.ts";
import { sourceLines } from "../../frontend/source_lines.ts";
import type { Job } from "../../job/job.ts";
import { completed } from "../../model/complete.ts";
import type { Model } from "../../model/model.ts";
import { lowerDesign } from "../../model/netlist/lower.ts";
import { withUndefinedValues } from "../../model/netlist/undefined_values.ts";
import type { JsonDesign } from "../../model/netlist/yosys_json.ts";
import { shortened } from "../../model/terms/witness.ts";
import { MODES } from "../../result/modes.ts";
import type { SourceReading } from "../../result/result.ts";
import { record } from "../../sim/record.ts";
import { vcdText } from "../../trace/vcd.ts";
import { lexFile, skip, type Tokens } from "../../verilog/tokens.ts";
import { filesBelow } from "../cache/digest.ts";
import type { CheckContext } from "../context.ts";
import { Comparison } from "./compare.ts";
import { agreement, disagreement, notChecked, type Readers } from "./outcome.ts";
import type { Caveats } from "./pairing.ts";
import { runsToCompare } from "./runs.ts";
import { SimulatedComparison } from "./simulated.ts";

const FOLDER = "model/second_reading";
const [YOSYS, SLANG, ICARUS] = ["Yosys's Verilog reader", "slang", "Icarus Verilog"];
/** Each run on Icarus starts a process. */
const MOST_ICARUS_RUNS = 24;

/** Never throws for what it cannot check: the result then says why. */
export async function checkSourceReading(context: CheckContext, design: Elaboration): Promise<SourceReading> {
  try {
    return await compareReadings(context, design);
  } catch (error) {
    if (context.signal.aborted) return notChecked("the task was stopped first");
    if (error instanceof InputError) return notChecked(error.message.split("\n")[0]);
    throw error;
  }
}

async function compareReadings(context: CheckContext, design: Elaboration): Promise<SourceReading> {
  const { job, job: { task, workdir, signal } } = context;
  if (MODES[task.options.mode].input === "pair") return notChecked("the task compares two designs");
  job.progress("second reading");
  const copies = new SourceCopies(await design.sources(), join(workdir, FOLDER));
  const readers = readersOf(copies);
  const top = topOf(JSON.parse(design.netlists[0]), copies);
  const { netlist, options, changes } = await unchangedDesign(job, design, top);
  // The reset is an assumption of the task's, and no part of the source.
  const first = completed(lowered(netlist, workdir), { ...options, reset: undefined });

  const request = { copies, top, options, yosys: await job.tools.embedded("yosys"), signal };
  const { second, comparison } = await secondReading(job, request, first, readers.second);
  const all = runsToCompare(context, first, comparison.cone);
  for (const run of second === ICARUS ? all.filter((run) => !run.anyState).take(MOST_ICARUS_RUNS) : all) {
    const found = await comparison.run(run);
    if (!found) continue;
    const file = `${FOLDER}/disagreement.vcd`;
    const { waveform } = record(first, { ...run, witness: shortened(run.witness, found.step + 1) });
    Deno.writeTextFileSync(join(workdir, file), vcdText(waveform, { cycleWidth: options.cycle_width }));
    return disagreement({ ...readers, second }, found, run.name, file);
  }
  return agreement({ ...readers, second }, first, comparison.compared, changes);
}

/** Tries the other front end of Yosys, and then Icarus. */
async function secondReading(
  { workdir, tools }: Job,
  request: SecondRequest,
  first: Model,
  reader: string,
): Promise<{ second: string; comparison: Comparison | SimulatedComparison }> {
  const { copies, top, options, signal } = request;
  const caveats = caveatsOf(copies);
  const simulate = async () => {
    if (options.multiclock || copies.texts.values().some((text) => /\bgclk\b|\$global_clock/.test(text))) {
      throw new InputError("a simulator has no global clock");
    }
    return await SimulatedComparison.open(first, new IcarusBench(copies, top, tools, signal), caveats);
  };
  try {
    const netlist = await (reader === SLANG ? readWithSlang : readWithYosys)(request);
    return { second: reader, comparison: new Comparison(first, lowered(netlist, workdir), caveats) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const refusal = `${reader} cannot read the source (${error.message.split("\n")[0]}), nor can ${ICARUS}`;
    return { second: ICARUS, comparison: await simulate().catch(explained(refusal)) };
  }
}

function readersOf({ sources }: SourceCopies): Readers {
  if (sources.length === 0) {
    throw new InputError("the script reads no Verilog by a command that assay follows");
  }
  if (sources.every(({ slang }) => slang)) return { first: SLANG, second: YOSYS };
  if (sources.every(({ slang }) => !slang)) return { first: YOSYS, second: SLANG };
  throw new InputError("the script uses both readers, so neither is independent of it");
}

function caveatsOf({ sources, texts }: SourceCopies): Caveats {
  const counters = (tokens: Tokens) =>
    tokens.filter((_, at) => tokens[at - 2]?.text === "for" && tokens[at + 1]?.text === "=");
  const definitions = sources.flatMap(({ definitions }) => definitions);
  const withArguments = new Set(definitions.flatMap((line) => /^`define\s+([\w$]+)\(/.exec(line)?.[1] ?? []));
  const spansLines = (text: string) =>
    lexFile(text, "").some((token, at, tokens) =>
      token.text[0] === "`" && withArguments.has(token.text.slice(1)) &&
      tokens[(unlessMalformed(() => skip(tokens, at + 1)) ?? tokens.length) - 1].line !== token.line
    );
  return {
    loopVariables: new Set(sources.flatMap(({ tokens }) => counters(tokens)).map(({ text }) => text)),
    linesMayShift: withArguments.size > 0 && texts.values().some(spansLines),
  };
}

/** The top module's name in the source. */
function topOf({ modules }: JsonDesign, { reader }: SourceCopies): string {
  const [name] = Object.entries(modules).find(([, { attributes }]) => attributes.top)!;
  return reader.top?.replace(/^\\/, "") ?? /^(?:\$paramod[^\\]*\\)?([^\\]*)/.exec(name)![1];
}

function lowered(netlist: string, workdir: string): Model {
  return lowerDesign(withUndefinedValues(JSON.parse(netlist)), { linesOf: sourceLines(workdir) });
}

/** The task's own netlist or, if its script changes the design on purpose, that of a script which only reads. */
async function unchangedDesign(job: Job, design: Elaboration, top: string) {
  const { task, workdir } = job;
  const { lines, changes } = readingScript(task.script, join(workdir, "src"), top);
  const multiclock = task.options.multiclock || changes.includes("clk2fflogic");
  const options = { ...task.options, multiclock, skip_prep: false };
  if (changes.length === 0 && !task.options.skip_prep) {
    return { netlist: design.netlists[0], options, changes };
  }

  const folder = join(workdir, FOLDER, "assay_unchanged");
  Deno.mkdirSync(join(folder, "model"), { recursive: true });
  Deno.mkdirSync(join(folder, "src"));
  for (const name of filesBelow(join(workdir, "src"))) {
    Deno.mkdirSync(join(folder, "src", name, ".."), { recursive: true });
    Deno.copyFileSync(join(workdir, "src", name), join(folder, "src", name));
  }
  const ending = [`prep -top ${top}`, "setattr -mod -unset blackbox =*"];
  if (changes.includes("tribuf")) ending.push("flatten", "tribuf -formal");
  const script = [...lines, ...ending.map((text) => ({ text, line: 0 }))];
  const { netlists } = await elaborate(
    { ...job, task: { ...task, script, options }, workdir: folder, log() {} },
    folder,
  ).catch(explained(`the script makes no design without ${listed(changes)}`));
  return { netlist: netlists[0], options, changes };
}

/** A handler that says what an input error means for the check. */
function explained(meaning: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof InputError ? new InputError(`${meaning}: ${error.message}`) : error;
  };
}
