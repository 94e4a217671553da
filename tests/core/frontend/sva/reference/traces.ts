/** Random traces: the inputs of a module in each step, and the letters that a property sees of them. */
import { Semantics } from "./semantics.ts";
import { nodesOf } from "./text.ts";

export const STEPS = 14;

function randomInputs(random, bias, before) {
  const [a, b, c] = bias.map((eighths) => Number(random(8) < eighths));
  const [clk, other] = ["clk", "other"].map((name) => before && random(5) ? 1 - before[name] : random(2));
  return { a, b, c, clk, other, rst: Number(random(9) === 0) };
}

/** With two clocks, a letter has the clocks that rise in its step, and the values of the step before. */
function letterAt(inputs, step, clocks) {
  if (!clocks) return inputs[step];
  const rises = (name) => step > 0 && inputs[step][name] > inputs[step - 1][name];
  return {
    a: 0,
    b: 0,
    c: 0,
    rst: 0,
    ...inputs[step - 1],
    ticks: { clk: rises("clk"), other: rises("other") },
  };
}

/** A careful trace avoids failing for as long as a few tries allow, as traces under an assumption do. */
export function randomTrace(random, { property, clocks }, careful) {
  const [inputs, trace] = [[], []];
  const semantics = new Semantics(trace);
  const bias = [0, 1, 2].map(() => 2 + random(5));
  for (let step = 0; step < STEPS; step++) {
    for (let tries = careful && !clocks ? 5 : 1; tries > 0; tries--) {
      inputs[step] = randomInputs(random, bias, inputs[step - 1]);
      trace[step] = letterAt(inputs, step, clocks);
      semantics.forget();
      if (tries > 1 && trace.every((_, start) => semantics.holds(property, step + 1, true, start))) break;
    }
  }
  return { inputs, semantics };
}

/** A few steps, of which the last ones repeat for ever from step `back` on. A clock may stop in that loop. */
export function randomLasso(random, { clocks }) {
  const [back, loop] = [random(4), clocks ? 2 + 2 * Number(random(4) === 0) : 1 + random(3)];
  const [inputs, bias] = [[], [0, 1, 2].map(() => 1 + random(7))];
  for (let step = 0; step < back + loop; step++) inputs.push(randomInputs(random, bias, inputs[step - 1]));
  const unrolled = Array.from(
    { length: 64 },
    (_, step) => inputs[step < back ? step : back + (step - back) % loop],
  );
  // A letter depends on up to two steps before it.
  const semantics = new Semantics(unrolled.map((_, step) => letterAt(unrolled, step, clocks)), {
    stem: back + 2,
    loop,
  });
  return { inputs, back, semantics };
}

/** An assumption compares with the solver's pick before the first step, where an assertion has x. */
export function asAssumed(semantics, property) {
  if (!nodesOf(property).some(({ text }) => /\$stable|\$changed/.test(text))) return semantics;
  return semantics.assumed ??= new Semantics(
    semantics.trace.map((letter) => ({ ...letter, assumed: true })),
    semantics.lasso,
  );
}
