/** Compares the checkers of one property with the direct evaluator on a lasso, as `mode live` judges them. */
import assert from "node:assert/strict";
import { asAssumed } from "./traces.ts";

/** Every step that the machine can take on the lasso. A node is a position in it and a state. */
function edgesOf(machine, { inputs, back }) {
  const [nodes, edges] = [new Set([`0 ${machine.initial}`]), []];
  for (const from of nodes) {
    const [position, state] = from.split(" ");
    for (const [next, outputs] of machine.step(state, inputs[position])) {
      const to = `${Number(position) + 1 < inputs.length ? Number(position) + 1 : back} ${next}`;
      nodes.add(to);
      edges.push({ from, to, outputs });
    }
  }
  return edges;
}

/** The nodes from which an endless path takes a fair edge again and again. */
function fairNodes(edges, isFair) {
  const entering = Map.groupBy(edges, ({ to }) => to);
  for (let nodes = new Set(edges.map(({ from }) => from));;) {
    const leading = new Set(
      edges.filter((edge) => isFair(edge) && nodes.has(edge.to)).map(({ from }) => from),
    );
    for (const node of leading) for (const { from } of entering.get(node) ?? []) leading.add(from);
    if (leading.size === nodes.size) return nodes;
    nodes = leading;
  }
}

/** Whether every attempt holds. One that is disabled must only not have failed before. */
function holdsForEver({ property, resets, clocks }, semantics) {
  const { trace, lasso: { stem, loop } } = semantics;
  return trace.slice(0, stem + loop).every((letter, start) => {
    const disabled = resets ? trace.findIndex(({ rst }, step) => rst && step >= start) : -1;
    return (clocks && !letter.ticks.clk) ||
      semantics.holds(property, disabled < 0 ? Infinity : disabled, true, start);
  });
}

/** An assertion must be refuted, and an assumption must rule out the lasso, exactly if the property does not hold. */
export function compareEndless(one, { kind, machine, shows, cells }, lasso, tally) {
  const holds = holdsForEver(
    one,
    kind === "assume" ? asAssumed(lasso.semantics, one.property) : lasso.semantics,
  );
  const edges = edgesOf(machine, lasso);
  const isFair = ({ outputs }) => !shows(outputs, "fair", "10");
  const legal = edges.filter(({ outputs }) => !shows(outputs, "assume", "10"));
  const admitted = fairNodes(legal, isFair).has(`0 ${machine.initial}`);
  if (kind === "assume") return assert.equal(admitted, holds, `the lasso is admitted: ${admitted}`);
  assert.ok(admitted, "an assertion rules out a run");
  const starves = cells.some((cell, at) =>
    cell.kind === "live" &&
    fairNodes(edges.filter(({ outputs }) => outputs.startsWith("10", 2 * at)), isFair).size > 0
  );
  const fails = edges.some(({ outputs }) => shows(outputs, "assert", "10"));
  assert.ok(
    !cells.some((cell) => cell.kind === "live") || !fails,
    "mode live would assume a part of this assertion",
  );
  assert.equal(starves || fails, !holds, `the assertion is refuted: ${starves || fails}`);
  if (cells.some((cell) => cell.kind === "live")) tally[holds ? "liveLassos" : "starvingLassos"]++;
}
