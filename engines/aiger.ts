import { InputError } from "../core/files/error.ts";
import { didYouMean } from "../core/files/suggest.ts";
import { toAiger } from "../core/model/bits/aiger.ts";
import {
  type Bounded,
  type Engine,
  type Finding,
  fitsBits,
  type SolverContext,
  type Unbounded,
} from "../core/verify/engine.ts";
import { type Mode, MODES } from "../core/result/modes.ts";
import { allowsBitLevel } from "./autotune.ts";
import { ExternalRun, NAMED_RANK, searchesEveryStep, unknownExtent, untilTarget } from "./external.ts";
import { gatesOf } from "./gates.ts";
import { requireMode } from "./modes.ts";
import { ric3 } from "./ric3.ts";

/** A program that reads AIGER and answers in the format of the hardware model checking competition. */
interface Checker {
  readonly modes: readonly Mode[];
  /** Its arguments for a search of that many steps, and for a proof. */
  bounded?(depth: number): string[];
  unbounded?(depth: number): string[];
  readonly codes?: readonly number[];
  /** It wraps its answer in lines of JSON. */
  readonly json?: boolean;
  /** Runs a program whose arguments depend on its version, and yields its answer. */
  readonly run?: typeof ric3;
}

const CHECKERS: Readonly<Record<string, Checker>> = {
  suprove: { modes: ["prove", "live"], unbounded: () => [] },
  avy: { modes: ["prove"], unbounded: () => ["--cex", "-"], codes: [0, 1, 2, 10, 20] },
  rIC3: { modes: ["bmc", "prove"], run: ric3 },
  // With -m, aigbmc treats the circuit's output as the property.
  aigbmc: { modes: ["bmc"], bounded: (depth) => ["-m", `${depth - 1}`] },
  "imctk-eqy-engine": {
    modes: ["prove"],
    unbounded: (depth) => ["--bmc-depth", `${depth}`, "--jsonl-output"],
    json: true,
  },
};

/** `aiger suprove|avy|rIC3|aigbmc|imctk-eqy-engine [the program's options]`. */
export const aiger: Engine = {
  name: "aiger",
  unsupportedOptions: ["smtc", "skip"],
  autotuneLines: (settings) =>
    allowsBitLevel(settings) ? ["aiger aigbmc", "aiger suprove", "aiger rIC3"] : [],
  configure([name = "", ...words], task) {
    if (!Object.hasOwn(CHECKERS, name)) {
      const known = Object.keys(CHECKERS);
      const hint = `${didYouMean(name, known)}aiger takes ${known.join(", ")}.`;
      throw new InputError(name ? `unknown AIGER solver "${name}"` : "aiger needs a solver", undefined, hint);
    }
    const checker = CHECKERS[name];
    requireMode(task, `aiger ${name}`, ...checker.modes);
    // assay has already reduced liveness to safety, so suprove's liveness modes would find no property.
    const args = words.filter((word) => !/^\+.*liveness/.test(word));
    const kind = MODES[task.options.mode].bounded ? "bounded" : "unbounded";
    return {
      method: "complete",
      solver: {
        name: `aiger ${name}`,
        tool: name,
        rank: (question, shape) => question.kind === kind && fitsBits(shape) ? NAMED_RANK : 0,
        solve: (question, context) => check(checker, args, question as Bounded | Unbounded, context),
      },
    };
  },
};

async function* check(
  checker: Checker,
  args: readonly string[],
  question: Bounded | Unbounded,
  context: SolverContext,
): AsyncGenerator<Finding> {
  const bounded = question.kind === "bounded" ? question : undefined;
  const circuit = await gatesOf(question, context);
  const model = toAiger(circuit, {
    from: bounded?.from,
    start: bounded?.anyState ? "any" : "initial",
    merged: true,
  });
  using run = new ExternalRun(context);
  const file = run.write("aig", model.bytes);
  const own = bounded ? checker.bounded?.(bounded.depth) : checker.unbounded?.(context.task.options.depth);
  const output = checker.run?.(run, { file, args, lastStep: bounded && bounded.depth - 1 }, context) ??
    run.lines([...own ?? [], ...args, file], { codes: checker.codes });

  const stepByStep = searchesEveryStep(args);
  let [status, cleared]: [string | undefined, number] = [undefined, 0];
  const after: string[] = [];
  for await (const line of checker.json ? unwrapped(output) : output) {
    if (status) after.push(line);
    else if (/^[012]$/.test(line)) status = line;
    else if (bounded && line === `u${cleared}`) yield { kind: "bound", steps: ++cleared };
  }
  if (status === undefined) throw run.noAnswer();
  if (status === "1") {
    // The names of the failed properties and the latches' first values come before the inputs.
    const [_latches, ...frames] = after.slice(0, after.indexOf(".") + 1).filter((line) =>
      /^[01x]+$/.test(line)
    );
    if (frames.length === 0) return yield { kind: "reachable" };
    const whole = model.witness(frames);
    const witness = bounded?.anyState ? whole : untilTarget(whole, question, bounded?.from);
    yield { kind: "witness", witness, shortest: bounded !== undefined && stepByStep };
  } else if (!bounded) {
    if (status === "0") yield { kind: "proof", method: context.program.name };
  } else if (status === "0" || (cleared === 0 && stepByStep)) {
    // Status 2 means "no witness found". That covers every step only if the search did not stop early or skip
    // steps.
    yield { kind: "bound", steps: bounded.depth };
  } else if (cleared === 0 && !args.some((arg) => /limit|timeout/.test(arg))) throw unknownExtent(args);
}

/** Extracts the status and the witness from JSON events, in the order in which other programs print them. */
async function* unwrapped(lines: AsyncIterable<string>): AsyncGenerator<string> {
  let status: unknown;
  const witness: string[] = [];
  for await (const line of lines) {
    if (!line.startsWith("{")) continue;
    const event = JSON.parse(line);
    status = event.status ?? status;
    if (typeof event.aiw === "string") witness.push(...event.aiw.trim().split("\n"));
  }
  if (status === undefined) return;
  yield status === "pass" ? "0" : status === "fail" ? "1" : "2";
  yield* witness.slice(witness[0] === "1" ? 1 : 0);
  yield ".";
}
