/** Compares the checkers of one property with the direct evaluator, step by step on a finite trace. */
import assert from "node:assert/strict";
import { failingAttemptStart } from "../../../../../core/verify/failing_attempt.ts";
import { directiveOf } from "./gates.ts";
import { asAssumed, STEPS } from "./traces.ts";

/** The machine of an assertion also shows the transitions that its attempts take. */
export function finiteDirective(module, kind) {
  const bitsOf = (name) => module.netnames[`the_${kind}_sva.${name}`]?.bits ?? [];
  const [taken, edges] = kind === "assert" ? [bitsOf("sva__taken"), bitsOf("sva__edges")] : [[], []];
  return { kind, taken, edges, ...directiveOf(module, `the_${kind}`, taken) };
}

function waveformOf({ taken, edges }, steps) {
  const signal = (name, width, texts) => ({
    path: ["top", "the_assert_sva", name],
    width,
    changes: [...texts.keys()],
    values: texts.map((bits) => BigInt(`0b${[...bits].reverse().join("")}`).toString(16)),
  });
  const takenInSteps = steps.map(([outputs]) => outputs.slice(-taken.length));
  const signals = [
    signal("sva__taken", taken.length, takenInSteps),
    signal("sva__edges", edges.length, [edges]),
  ];
  return { steps: steps.length, signals };
}

/** For each step, the outputs that the machine can have. */
function run(machine, inputs) {
  let states = [machine.initial];
  return inputs.map((values) => {
    const results = states.flatMap((state) => machine.step(state, values));
    states = [...new Set(results.map(([next]) => next))];
    return results.map(([, outputs]) => outputs);
  });
}

/**
 * In each step the checker must flag exactly if an attempt is decided in it. One attempt can break several of its
 * obligations, so a flag may also repeat for an attempt that was decided earlier and has not been disabled since.
 * Where the solver picks a path, some pick must flag. An assumption must leave it no pick.
 */
export function compareFinite(
  { property, resets, clocks },
  directive,
  { inputs, semantics: asserted },
  tally,
) {
  const { kind, machine, shows } = directive;
  const semantics = kind === "assume" ? asAssumed(asserted, property) : asserted;
  const { trace } = semantics;
  const decided = (n, start) =>
    kind === "cover"
      ? semantics.holds(property, n, false, start) && semantics.nonvacuous(property, n, start)
      : !semantics.holds(property, n, true, start);
  if (kind === "assume") assert.equal(machine.picks.length, 0, "an assumption leaves the solver a pick");
  const steps = run(machine, inputs);
  let attempts = [];
  for (let step = 0; step < STEPS; step++) {
    if (!clocks || trace[step].ticks.clk) attempts.push(step);
    if (resets && trace[step].rst) attempts = [];
    const earlier = attempts.filter((start) => start < step && decided(step, start));
    const now = attempts.filter((start) => !earlier.includes(start) && decided(step + 1, start));
    const flagged = steps[step].some((outputs) => shows(outputs, kind, kind === "cover" ? "11" : "10"));
    assert.ok(
      now.length > 0 ? flagged : !flagged || earlier.length > 0,
      `the flag is ${flagged} in step ${step}`,
    );
    if (kind !== "assert" || earlier.length > 0) continue;
    tally[now.length > 0 ? "failingSteps" : "passingSteps"]++;
    if (machine.picks.length > 0) continue;
    if (flagged) {
      assert.equal(
        failingAttemptStart(waveformOf(directive, steps), ["top", "the_assert"], step),
        now[0],
        `step ${step}`,
      );
    }
    if (property.op[0] === "|" && property.right.op === "weak" && !clocks) {
      const open = ([from]) => from === step || !semantics.holds(property.right, step, false, from);
      const checking = attempts.some((start) =>
        semantics.triggers(property, step + 1, false, start).some(open)
      );
      assert.equal(steps[step][0][0], `${Number(checking)}`, `the enable is wrong in step ${step}`);
    }
  }
}
