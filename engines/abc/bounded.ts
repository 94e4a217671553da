import { type Aiger, toAiger } from "../../core/model/bits/aiger.ts";
import type { Bounded, Finding, Induction, SolverContext } from "../../core/verify/engine.ts";
import { type AbcCommand, withoutSwitches } from "./command.ts";
import { gatesOf } from "../gates.ts";
import { AbcSession } from "./session.ts";

const MET = /was (?:trivially )?asserted in frame +(\d+)/;
const FRAME = /^ *(\d+) \+ : Var =/;
const EXHAUSTED = /^Explored all reachable states/;
const EVERY_STATE = /^Stopping BMC because all 2\^(\d+)/;
const CLEARED = /^No output asserted in (\d+) frames/;
/**
 * These match a frame's progress line: the number of outputs that have failed, and whether ABC has dropped
 * any.
 */
const FAILED_OUTPUTS = /CEX = *(\d+)/;
const DROPPED_OUTPUTS = /T\/O = *[1-9]/;
const QUIET_MS = 1000;
/**
 * SAT sweeping, which merges the equivalent signals of two similar circuits. It keeps every input and output.
 */
const SWEEP = "&get; &fraig -x -C 1000; &put;";

/**
 * Each target is an output of its own, and Glucose is the SAT solver. On bus proofs each of these makes ABC
 * several times quicker, since it then clears the targets one by one and keeps what it has learnt.
 */
function search(frames: number, args = ""): string {
  return `bmc3 -F ${frames} ${/-\w*[gsc]/.test(args) ? "" : "-g"} ${args}`;
}

/** Bounded search with `bmc3`. */
export async function* bmc3(
  question: Bounded,
  command: AbcCommand,
  context: SolverContext,
): AsyncGenerator<Finding> {
  const { targets, from, depth, anyState } = question;
  const each = question.each && targets.length > 1;
  const aiger = toAiger(await gatesOf(question, context), {
    start: anyState ? "any" : "initial",
    from,
  });
  if (question.miter && !command.before) command = { ...command, before: SWEEP };
  const [stop, start] = [new AbortController(), performance.now()];
  let timer: ReturnType<typeof setTimeout> | undefined;
  let lastMet = 0;
  // ABC writes witnesses only when it exits, so a task's timeout would lose them. When it seems to find no
  // more, it is stopped and run again up to the frame of the last one.
  function onMet(frame: number): void {
    if (!each || context.task.options.timeout === undefined) return;
    lastMet = frame;
    clearTimeout(timer);
    timer = setTimeout(() => stop.abort(), Math.max(QUIET_MS, performance.now() - start));
  }
  try {
    const signal = AbortSignal.any([context.signal, stop.signal]);
    yield* searchFrames(aiger, { ...command, depth, each, onMet }, { ...context, signal });
  } catch (error) {
    if (error !== stop.signal.reason) throw error;
    yield* searchFrames(aiger, { ...command, depth: lastMet + 1, each }, context);
  } finally {
    clearTimeout(timer);
  }
}

interface Frames extends AbcCommand {
  readonly depth: number;
  readonly each: boolean;
  onMet?(frame: number): void;
}

async function* searchFrames(
  aiger: Aiger,
  { before, args, depth, each, onMet }: Frames,
  context: SolverContext,
): AsyncGenerator<Finding> {
  using abc = new AbcSession(aiger, context);
  const script = `${before} ${search(depth, withoutSwitches(args, "advxz"))} ${each ? "-v -a -x" : "-v"}`;
  // A frame counts as checked only if ABC has reported it and every earlier frame. The user's options can
  // make ABC start late, skip frames or give up.
  let [reported, gapless, failures, cleared] = [0, true, 0, 0];
  for await (const line of abc.run(`${script}; write_cex -a ${abc.witnessFile}`)) {
    const [frame, met] = [FRAME.exec(line), MET.exec(line)];
    if (met) {
      failures = Math.max(failures, 1);
      onMet?.(Number(met[1]));
    } else if (frame) {
      gapless &&= Number(frame[1]) === reported && !DROPPED_OUTPUTS.test(line);
      failures = Math.max(failures, Number(FAILED_OUTPUTS.exec(line)?.[1] ?? 0));
      if (!gapless) continue;
      // Without `each`, ABC also prints the line of a frame that fails, so only the frames before it are
      // known to be safe.
      cleared = reported++ + Number(each);
      if (failures === 0) yield { kind: "bound", steps: cleared };
    } else if (gapless && reported >= 2 ** Number(EVERY_STATE.exec(line)?.[1] ?? Infinity)) {
      cleared = depth;
    } else cleared = Math.max(cleared, Math.min(reported, Number(CLEARED.exec(line)?.[1] ?? 0)));
  }
  const found = abc.witnesses().sort((a, b) => a.witness.inputs.length - b.witness.inputs.length);
  if (found.length < failures || (found.length === 0 && cleared === 0)) throw abc.noAnswer();
  for (const { witness, output } of found) {
    yield { kind: "witness", witness, target: output, shortest: witness.inputs.length <= reported };
  }
  if (found.length === 0 || each) yield { kind: "bound", steps: cleared };
}

/**
 * Checks the induction step as a bounded search from any state, for a run that first meets a target in step
 * k. If the step holds for some k, it holds for every larger k, so this tries a few small values and then
 * `depth - 1` and `depth`. `depth - 1` is tried because with k = `depth`, a design that uses `$initstate`
 * needs a longer base case.
 */
export async function* induction(question: Induction, context: SolverContext): AsyncGenerator<Finding> {
  const { depth } = question;
  const circuit = await gatesOf(question, context);
  for (
    const k of [...[2, 8, 32].filter((small) => 3 * small < depth), ...(depth > 1 ? [depth - 1] : []), depth]
  ) {
    using abc = new AbcSession(toAiger(circuit, { start: "any", from: k, cleanBefore: true }), context);
    const lines = await Array.fromAsync(abc.run(`${search(k + 1)}; write_cex -a ${abc.witnessFile}`));
    if (lines.some((line) => EXHAUSTED.test(line) || Number(CLEARED.exec(line)?.[1]) > k)) {
      return yield { kind: "proof", method: `${k}-induction`, k };
    }
    if (!lines.some((line) => MET.test(line))) throw abc.noAnswer();
    if (k === depth) yield abc.onlyWitness();
  }
}
