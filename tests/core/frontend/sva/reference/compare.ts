/**
 * Compares lowered checkers, as Yosys builds them, with the direct evaluator.
 * For a long run: deno run -A --no-check tests/core/frontend/sva/reference/compare.ts PROPERTIES TRACES SEED
 */
import assert from "node:assert/strict";
import { failingAttemptStart } from "../../../../../core/verify/failing_attempt.ts";
import { lowerAssertions } from "../tasks.ts";
import { run, scratch } from "../../../../support/environment.ts";
import { simulate } from "./gates.ts";
import { randomFrom, randomProperty, textOf } from "./generate.ts";
import { Semantics } from "./semantics.ts";

const STEPS = 14;

/** Half of the traces avoid failing for as long as a few tries allow, as traces under an assumption do. */
function randomTrace(random, property, careful) {
  const trace = [];
  const semantics = new Semantics(trace);
  const bias = [0, 1, 2].map(() => 2 + random(5));
  for (let step = 0; step < STEPS; step++) {
    for (let tries = careful ? 5 : 1; tries > 0; tries--) {
      const [a, b, c] = bias.map((eighths) => Number(random(8) < eighths));
      trace[step] = { a, b, c, rst: Number(random(9) === 0) };
      semantics.forget();
      if (tries > 1 && trace.every((_, start) => semantics.holds(property, step + 1, true, start))) break;
    }
  }
  return semantics;
}

/** A cover of an implication under `until` or `s_eventually` is refused. */
function coverable(node, waiting = false) {
  if (node.op === "weak") return true;
  if (waiting && ["|->", "|=>", "if"].includes(node.op)) return false;
  const parts = node.op[0] === "|"
    ? [node.right]
    : [node.left, node.right, node.op === "if" ? undefined : node.body];
  return parts.every((part) =>
    !part || coverable(part, waiting || node.op === "until" || node.op === "s_eventually")
  );
}

function moduleText({ name, property, resets }) {
  const kinds = ["assert", "assume", ...(coverable(property) ? ["cover"] : [])];
  return `module ${name}(input clk, rst, a, b, c);
    property p; @(posedge clk) ${resets ? "disable iff (rst)" : ""} ${textOf(property)}; endproperty
    ${kinds.map((kind) => `the_${kind}: ${kind} property (p);`).join(" ")}
  endmodule\n`;
}

/** Lowers the cases that are within the limits on size, and gives Yosys's netlists of them. */
async function netlistsOf(cases, tally) {
  using folder = scratch(Object.fromEntries(cases.map((one) => [`src/${one.name}.sv`, moduleText(one)])));
  const reads = [];
  for (const { name, property } of cases) {
    const script = [{ text: `read_verilog -formal -sv ${name}.sv`, line: 1 }];
    const directories = { sourceDirectory: folder.at("src"), outputDirectory: folder.at("sva") };
    try {
      const lowered = await lowerAssertions({
        script,
        taskFile: "t.sby",
        ...directories,
        multiclock: false,
        mode: "bmc",
      });
      reads.push(lowered.script[0].text);
    } catch (error) {
      assert.match(error.message, /this property needs/, `${textOf(property)}\n${error.stack}`);
      tally.tooLarge++;
    }
  }
  folder.write("src/run.ys", [...reads, "proc", "simplemap", "write_json out.json", ""].join("\n"));
  const { code, output } = await run("yosys", ["-q", "run.ys"], { cwd: folder.at("src") });
  assert.equal(code, 0, output);
  return folder.json("src/out.json").modules;
}

function waveformOf(module, steps, lane) {
  const signals = ["sva__taken", "sva__edges"].map((name) => {
    const { bits } = module.netnames[`the_assert_sva.${name}`];
    const hex = (value) =>
      BigInt(`0b${bits.map((bit) => (value(bit) >>> lane) & 1).reverse().join("")}`).toString(16);
    const values = (name === "sva__edges" ? steps.slice(0, 1) : steps).map(hex);
    return { path: ["top", "the_assert_sva", name], width: bits.length, changes: [...values.keys()], values };
  });
  return { steps: steps.length, signals };
}

/**
 * In each step the checker must flag exactly if an attempt is decided in it. One attempt can break several of its
 * obligations, so a flag may also repeat for an attempt that was decided earlier and has not been disabled since.
 */
function compareTrace({ property, resets }, module, steps, semantics, lane, tally) {
  const { trace } = semantics;
  const pin = (label, port, step) => (steps[step](module.cells[label].connections[port][0]) >>> lane) & 1;
  const isCheck = (label) =>
    /^\$(?:assert|assume|check)$/.test(module.cells[label].type) &&
    !/live|fair/.test(module.cells[label].parameters.FLAVOR ?? "");
  const failed = (n, start) => !semantics.holds(property, n, true, start);
  const assuming = /\$stable|\$changed/.test(textOf(property))
    ? new Semantics(trace.map((values) => ({ ...values, assumed: true })))
    : semantics;
  const excluded = (n, start) => !assuming.holds(property, n, true, start);
  const covered = (n, start) =>
    semantics.holds(property, n, false, start) && semantics.nonvacuous(property, n, start);
  let oldest = 0;
  for (let step = 0; step < STEPS; step++) {
    if (resets && trace[step].rst) oldest = step + 1;
    const attempts = Array.from({ length: step + 1 - oldest }, (_, at) => oldest + at);
    const where = () =>
      `step ${step} of ${textOf(property)}, resets ${resets}, on ${trace.map(Object.values).join(" ")}`;
    for (
      const [label, decided] of [["the_assert", failed], ["the_assume", excluded], ["the_cover", covered]]
    ) {
      if (!module.cells[label]) continue;
      const earlier = attempts.filter((start) => start < step && decided(step, start));
      const now = attempts.filter((start) => !earlier.includes(start) && decided(step + 1, start));
      const flagged = label === "the_cover"
        ? pin(label, "A", step)
        : isCheck(label) && pin(label, "EN", step) && !pin(label, "A", step);
      if (now.length > 0 ? !flagged : flagged && earlier.length === 0) {
        assert.fail(`${label}: ${flagged} in ${where()}`);
      }
      if (label !== "the_assert" || earlier.length > 0) continue;
      tally[now.length > 0 ? "failingSteps" : "passingSteps"]++;
      if (flagged) {
        assert.equal(
          failingAttemptStart(waveformOf(module, steps, lane), ["top", label], step),
          now[0],
          where(),
        );
      }
      if (property.op[0] === "|" && property.right.op === "weak") {
        const open = (from) => from === step || !semantics.holds(property.right, step, false, from);
        const checking = attempts.some((start) =>
          semantics.triggers(property, step + 1, false, start).some(open)
        );
        if (pin(label, "EN", step) !== Number(checking)) assert.fail(`the enable is wrong in ${where()}`);
      }
    }
  }
}

/** Throws at the first disagreement. A case is one property on one trace. */
export async function compare(properties, traces, seed) {
  const random = randomFrom(seed);
  const tally = { properties: 0, cases: 0, tooLarge: 0, failingSteps: 0, passingSteps: 0 };
  while (tally.properties < properties) {
    const cases = Array.from({ length: Math.min(100, properties - tally.properties) }, (_, at) => ({
      name: `m${at}`,
      property: randomProperty(random),
      resets: random(3) > 0,
    }));
    const modules = await netlistsOf(cases, tally);
    for (const one of cases.filter(({ name }) => modules[name])) {
      const runs = Array.from(
        { length: traces },
        (_, lane) => randomTrace(random, one.property, lane % 2 === 0),
      );
      const steps = simulate(modules[one.name], runs.map(({ trace }) => trace));
      runs.forEach((semantics, lane) => compareTrace(one, modules[one.name], steps, semantics, lane, tally));
      tally.properties++;
      tally.cases += traces;
    }
  }
  return tally;
}

if (import.meta.main) console.log(await compare(...Deno.args.map(Number)));
