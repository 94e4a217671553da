import { binary } from "../../verilog/literals.ts";
import { indicesOf, isSound, isWiring, offsetOf, sizeOf, widthOf } from "../verilog/expressions.ts";
import type { Assignment, Expression, Module, Select } from "../verilog/syntax.ts";

/** An assignment to some bits of a bus, with a value exactly that wide. */
interface Piece {
  readonly original: Assignment;
  readonly target: Select;
  readonly value: Expression;
}

/** Successive assignments to the bits of one bus become one, in the order of the bus's declaration. */
export function combineAssignments(module: Module): Module {
  const assignments: Assignment[] = [];
  let run: Piece[] = [];
  const assigned = new Set<number>();
  function endRun(): void {
    if (run.length > 0) assignments.push(run.length === 1 ? run[0].original : combine(run, module));
    run = [];
    assigned.clear();
  }
  for (const assignment of module.assignments) {
    const piece = pieceOf(assignment, module);
    const indices = piece ? indicesOf(piece.target) : [];
    if (piece?.target.name !== run[0]?.target.name || indices.some((index) => assigned.has(index))) endRun();
    if (piece) run.push(piece);
    else assignments.push(assignment);
    for (const index of indices) assigned.add(index);
  }
  endRun();
  return { ...module, assignments };
}

function pieceOf(original: Assignment, { nets }: Module): Piece | undefined {
  const { target, value } = original;
  if (original.timing || original.attributes || target.kind !== "select" || !isSound(target, nets)) return;
  const width = sizeOf(target);
  // On its own, a value is truncated or extended to fit its target. In a concatenation it would shift the
  // other parts.
  if (value.kind === "constant" && value.bits.length > width) {
    return { original, target, value: binary(value.bits.slice(-width)) };
  }
  const fits = isWiring(value) && widthOf(value, nets) === width &&
    (value.kind !== "constant" || value.sized);
  return fits ? { original, target, value } : undefined;
}

function combine(run: readonly Piece[], { nets }: Module): Assignment {
  const range = nets.get(run[0].target.name)!.range!;
  const pieces = run.toSorted((a, b) => offsetOf(range, b.target.left)! - offsetOf(range, a.target.left)!);
  return {
    target: { kind: "concat", parts: pieces.map(({ target }) => target) },
    value: { kind: "concat", parts: pieces.map(({ value }) => value) },
    line: run[0].original.line,
  };
}
