import { coneOf } from "../core/model/terms/cone.ts";
import { withMemoryLogs } from "../core/model/terms/memory_log.ts";
import type { Witness } from "../core/model/terms/term.ts";
import { WitnessBuilder } from "../core/model/terms/witness.ts";
import type { Bounded, Finding, Induction } from "../core/verify/engine.ts";
import { simulate } from "../core/sim/simulate.ts";

/** Answers a bounded or induction question with each large memory abstracted to a log of its accesses. */
export async function* withSmallMemories<Question extends Bounded | Induction>(
  question: Question,
  solve: (question: Question) => AsyncIterable<Finding>,
): AsyncGenerator<Finding> {
  const { system, constraints, targets, depth } = question;
  const anyState = question.kind === "induction" || question.anyState === true;
  const steps = question.kind === "induction" ? depth + 1 : depth;
  const logged = withMemoryLogs(system.terms, [...constraints, ...targets], steps, anyState);
  if (!logged) return yield* solve(question);

  const { roots, registers, reads } = logged;
  function original(witness: Witness): Witness {
    const whole = new WitnessBuilder(0);
    for (const [register, copy] of registers) whole.set(register, 0, witness.registers.get(copy) ?? 0n);
    // A word's initial value is taken from its first read. Bits that were written before that read do not matter.
    for (
      const { values } of simulate(coneOf(reads.flatMap(({ address, value }) => [address, value])), {
        witness,
        anyState,
      })
    ) {
      for (const { memory, address, value } of reads) {
        if (!whole.memories.get(memory)?.has(values[address.id])) {
          whole.setWord(memory, values[address.id], values[value.id]);
        }
      }
    }
    return { registers: whole.registers, memories: whole.memories, inputs: witness.inputs };
  }
  const smaller = {
    ...question,
    constraints: roots.slice(0, constraints.length),
    targets: roots.slice(constraints.length),
  };
  for await (const finding of solve(smaller)) {
    yield finding.kind === "witness" ? { ...finding, witness: original(finding.witness) } : finding;
  }
}
