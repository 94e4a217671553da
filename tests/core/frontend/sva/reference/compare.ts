/**
 * Compares lowered checkers, as Yosys builds them, with the direct evaluator.
 * For a long run: deno run -A --no-check tests/core/frontend/sva/reference/compare.ts PROPERTIES TRACES SEED
 */
import { compareEndless } from "./endless.ts";
import { compareFinite, finiteDirective } from "./finite.ts";
import { directiveOf, TooManyPicks } from "./gates.ts";
import { randomFrom, randomProperty } from "./generate.ts";
import { netlistsOf } from "./netlists.ts";
import { moduleText } from "./text.ts";
import { randomLasso, randomTrace } from "./traces.ts";

function randomCase(random, name) {
  const family = { locals: random(4) === 0, clocks: random(4) === 0, lasso: random(3) === 0 };
  const kinds = ["assert", "assume", ...(family.lasso ? [] : ["cover"])];
  return {
    name,
    ...family,
    kinds,
    property: randomProperty(random, family),
    resets: random(3) > Number(family.lasso),
  };
}

/** Gives the number of runs on which every directive was compared. */
function compareCase(one, modules, runs, tally) {
  const directives = modules.flatMap((module) =>
    one.kinds.map((kind) =>
      one.lasso ? { kind, ...directiveOf(module, `the_${kind}`) } : finiteDirective(module, kind)
    )
  );
  if (directives.some(({ cells }) => cells.length === 0)) {
    throw new Error(`a directive is lost in\n${moduleText(one)}`);
  }
  for (const [done, run] of runs.entries()) {
    for (const directive of directives) {
      try {
        (one.lasso ? compareEndless : compareFinite)(one, directive, run, tally);
      } catch (error) {
        if (error instanceof TooManyPicks) return done;
        const inputs = run.inputs.map((step) => Object.values(step).join("")).join(" ");
        const loop = one.lasso ? `, back to step ${run.back}` : "";
        throw new Error(
          `the ${directive.kind} of\n${moduleText(one)}on a b c clk other rst: ${inputs}${loop}`,
          { cause: error },
        );
      }
    }
    if (directives.some(({ machine }) => machine.picks.length > 0)) tally.withPicks++;
  }
  return runs.length;
}

/** Throws at the first disagreement. A case is one property on one trace.  */
export async function compare(properties, traces, seed, readers = ["yosys", "slang"]) {
  const random = randomFrom(seed);
  const counts = "properties refused cases givenUp lasso locals clocks withPicks failingSteps passingSteps " +
    "liveLassos starvingLassos";
  const tally = Object.fromEntries(counts.split(" ").map((name) => [name, 0]));
  while (tally.properties < properties) {
    const count = Math.min(100, properties - tally.properties + 5);
    const cases = Array.from({ length: count }, (_, at) => randomCase(random, `m${at}`));
    for (const { one, modules } of await netlistsOf(cases, readers, tally)) {
      if (tally.properties === properties) break;
      const runs = Array.from(
        { length: traces },
        (_, at) => one.lasso ? randomLasso(random, one) : randomTrace(random, one, at % 2 === 0),
      );
      const compared = compareCase(one, modules, runs, tally);
      tally.properties++;
      tally.cases += compared;
      tally.givenUp += traces - compared;
      for (const family of ["lasso", "locals", "clocks"]) if (one[family]) tally[family] += compared;
    }
  }
  return tally;
}

if (import.meta.main) console.log(await compare(...Deno.args.map(Number)));
