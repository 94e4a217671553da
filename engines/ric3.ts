/**
 * rIC3's command line has changed several times, and its version number does not tell how. Its help does:
 *
 * | Version        | A search to step N                                 |
 * | -------------- | -------------------------------------------------- |
 * | Up to 1.3      | `--bmc-max-k N -e bmc -v 0 --witness FILE`         |
 * | 1.4.0          | The same without `-v`                              |
 * | 1.4.1 to 1.5.2 | `--end N -e bmc --witness FILE`                    |
 * | Later          | `check --witness FILE bmc --end N`, and then `--cex` for `--witness` |
 */
import type { SolverContext } from "../core/verify/engine.ts";
import type { ExternalRun } from "./external.ts";

/** One problem for an AIGER model checker. */
export interface AigerCall {
  readonly file: string;
  /** The words that the user put after the program's name. */
  readonly args: readonly string[];
  /** The last step of a bounded search; absent for a proof. */
  readonly lastStep?: number;
}

const ANSWERED = { codes: [0, 10, 20, 30] };

/** Runs rIC3, and yields its answer in the format of the hardware model checking competition. */
export async function* ric3(
  run: ExternalRun,
  call: AigerCall,
  context: SolverContext,
): AsyncGenerator<string> {
  const help = async (...words: string[]) =>
    (await context.program.start([...words, "--help"], { signal: context.signal }).exited).stdout;
  const usage = await help();
  if (/^\s+check\s/m.test(usage)) yield* withSubcommands(run, call, await help("check"));
  else yield* run.lines(flatArguments(call, usage), ANSWERED);
}

function flatArguments({ file, args, lastStep }: AigerCall, usage: string): string[] {
  const bound = /--end\b/.test(usage) && !usage.includes("--bmc-max-k") ? "--end" : "--bmc-max-k";
  const quiet = /^\s+-v\b/m.test(usage) ? ["-v", "0"] : [];
  const search = lastStep === undefined ? [] : [bound, `${lastStep}`, "-e", "bmc", ...quiet];
  return [...search, "--witness", ...args, file];
}

async function* withSubcommands(run: ExternalRun, call: AigerCall, usage: string): AsyncGenerator<string> {
  const engine = call.lastStep === undefined
    ? proofEngine(call.args)
    : ["bmc", "--end", `${call.lastStep}`, ...call.args];
  if (call.lastStep !== undefined) {
    // rIC3 panics if it is asked for a witness and finds none, so the search first runs without that flag.
    const lines = await Array.fromAsync(run.lines(["check", call.file, ...engine], ANSWERED));
    if (lines.includes("UNKNOWN")) return yield "2";
    if (!lines.includes("SAT")) return;
  }
  const witness = usage.includes("--cex") ? "--cex" : "--witness";
  yield* run.lines(["check", witness, call.file, ...engine], ANSWERED);
}

/**
 * In this version the engine is a subcommand. The user may give it in that form, or with `-e` as in older
 * versions.
 */
function proofEngine(args: readonly string[]): string[] {
  const words = args.flatMap((word) => word.startsWith("--engine=") ? word.split("=") : word);
  const at = words.findIndex((word) => word === "-e" || word === "--engine");
  if (at >= 0) return [...words.slice(at + 1, at + 2), ...words.toSpliced(at, 2)];
  return words.length > 0 && !words[0].startsWith("-") ? words : ["portfolio", ...words];
}
