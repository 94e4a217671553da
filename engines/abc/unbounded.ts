import { type Aiger, toAiger } from "../../core/model/bits/aiger.ts";
import type { BitCircuit } from "../../core/model/bits/blaster.ts";
import type { Term } from "../../core/model/terms/term.ts";
import type { Terms } from "../../core/model/terms/terms.ts";
import type { Bounded, Finding, SolverContext, Unbounded } from "../../core/verify/engine.ts";
import { type AbcCommand, withoutSwitches } from "./command.ts";
import { gatesOf } from "../gates.ts";
import { AbcSession } from "./session.ts";

/** Merges the equivalent signals of two similar designs, which leaves PDR much less to prove. */
const MERGE_EQUAL_SIGNALS = "&get; &scl; &scorr; &put;";
const REFUTED = /was (?:trivially )?asserted in frame/;

/** Property-directed reachability. */
export async function* pdr(
  question: Unbounded,
  command: AbcCommand,
  context: SolverContext,
): AsyncGenerator<Finding> {
  const circuit = await gatesOf(question, context);
  const aiger = toAiger(circuit, { merged: true });
  using abc = new AbcSession(aiger, context);
  // If an invariant is wanted, the circuit must not be transformed, or the invariant would refer to other
  // latches.
  const before = question.invariant ? "" : command.before || (question.miter ? MERGE_EQUAL_SIGNALS : "");
  const dump = question.invariant ? `-d -I ${abc.invariantFile}` : "";
  const args = withoutSwitches(command.args, "adl");
  const lines = await Array.fromAsync(
    abc.run(`${before} pdr ${args} ${dump}; write_cex -a ${abc.witnessFile}`),
  );
  const said = (pattern: RegExp) => lines.some((line) => pattern.test(line));

  if (said(REFUTED)) yield abc.onlyWitness();
  else if (said(/^Property proved/)) {
    const invariant = dump
      ? readInvariant(abc.read(abc.invariantFile), question.system.terms, circuit, aiger)
      : undefined;
    yield { kind: "proof", method: "pdr", invariant };
  } else if (before && said(/combinational|only for sequential/i)) {
    // Optimisation removed every latch, so the question is combinational.
    const verdict = await Array.fromAsync(abc.run(`${before} iprove`));
    if (verdict.some((line) => line.startsWith("UNSATISFIABLE"))) {
      yield { kind: "proof", method: "signal correspondence" };
    } else yield* pdr({ ...question, miter: false }, { ...command, before: "" }, context);
  } else if (!said(/^Property UNDECIDED/)) throw abc.noAnswer();
}

/** ABC's rarity-guided random simulation, which can only find a witness. */
export async function* sim3(
  question: Bounded,
  { before, args }: AbcCommand,
  context: SolverContext,
): AsyncGenerator<Finding> {
  const { from, depth } = question;
  using abc = new AbcSession(
    toAiger(await gatesOf(question, context), { from, merged: true }),
    context,
  );
  const lines = await Array.fromAsync(
    abc.run(`${before} sim3 -F ${depth} -v ${withoutSwitches(args, "adv")}; write_cex -a ${abc.witnessFile}`),
  );
  if (lines.some((line) => REFUTED.test(line))) yield abc.onlyWitness();
  else if (!lines.some((line) => /did not assert|timeout/i.test(line))) throw abc.noAnswer();
}

/** Reads ABC's invariant, which is a PLA over the latches. Each of its cubes contains no reachable state. */
function readInvariant(pla: string, t: Terms, circuit: BitCircuit, aiger: Aiger): Term | undefined {
  if (!pla.includes(".e")) return undefined;
  const latch = (index: number): Term => {
    if (index === aiger.started) return t.not(t.first);
    if (index === aiger.broken) return t.false;
    const { variable, bit, initial } = circuit.latches[index];
    const value = t.slice(variable, bit, 1);
    return initial === undefined ? t.and(value, t.not(t.first)) : initial ? t.not(value) : value;
  };
  const columns = (/^\.ilb(.*)/m.exec(pla)?.[1].match(/\d+/g) ?? []).map((digits) => latch(Number(digits)));
  const cubes = (pla.match(/^[01-]* 1$/gm) ?? []).map((cube) =>
    t.all(columns.flatMap((column, i) => cube[i] === "-" ? [] : cube[i] === "1" ? column : t.not(column)))
  );
  return t.not(t.any(cubes));
}
