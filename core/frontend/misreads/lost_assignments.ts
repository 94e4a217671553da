/**
 * Finds the assignments that some versions of Yosys lose, and rewrites them so that none does.
 *
 * In a branch, Yosys runs the plain assignments first and the nested `if` and `case` after them. So on meeting a
 * plain assignment it must delete the nested ones to the same bits that it has read so far. An affected Yosys
 * only does so if the branch has already had a plain assignment to those bits. In `if (c) q <= 1; q <= 0;` it has
 * not, and the first one wins. Blocking assignments are safe, as each branch begins with a copy of their targets.
 */
import { textOf, type Tokens } from "../../verilog/tokens.ts";
import type { Insertion } from "./edits.ts";
import { type Assignment, type Branch, branchesOf, type Effect, leftSideOf } from "./procedures.ts";
import { mayOverlap, type Target } from "./targets.ts";

/** The assignments of a preprocessed source that an affected Yosys may lose, in the order of the text. */
export function assignmentsAtRisk(tokens: Tokens, nolatches: boolean): Assignment[] {
  if (!tokens.some(({ text }) => text === "<=")) return [];
  const branches = branchesOf(tokens);
  // A process begins with a plain assignment to all its targets, unless it is to have no latches.
  const bareProcesses = nolatches || tokens.some(({ text }) => text === "nolatches");
  const functionsAssign = branches.some(({ kind, effects }) =>
    kind === "function" && effects.some((effect) => effect.kind !== "call")
  );
  // A subroutine's body is pasted into a branch of which nothing is known here.
  const followsUnknown = ({ kind }: Branch) => functionsAssign || kind === "task" || kind === "function";
  const found = branches.filter(({ kind }) => kind !== "process" || bareProcesses)
    .flatMap((branch) => afterNested(branch.effects, followsUnknown(branch), tokens));
  return [...new Set(found)].sort((a, b) => a.from - b.from);
}

/** The direct assignments of a branch that follow a nested one to the same bits. */
function afterNested(effects: readonly Effect[], followsUnknown: boolean, tokens: Tokens): Assignment[] {
  const direct = effects.flatMap((effect) => effect.kind === "direct" ? effect.assignment : []);
  if (direct.length === 0) return [];
  const safe = new Set(
    direct.flatMap((first, at) => isPair(first, direct[at + 1], tokens) ? direct.slice(at, at + 2) : []),
  );
  const nested = new Map<string, Target[]>();
  const isNested = (target: Target) =>
    target.names.some((name) => nested.get(name)?.some((earlier) => mayOverlap(earlier, target)));
  const found: Assignment[] = [];
  for (const effect of effects) {
    if (effect.kind === "call") followsUnknown = true;
    else if (effect.kind === "nested") {
      for (const target of effect.assignment.targets) {
        for (const name of target.names) nested.get(name)?.push(target) ?? nested.set(name, [target]);
      }
    } else if (!safe.has(effect.assignment) && (followsUnknown || effect.assignment.targets.some(isNested))) {
      found.push(effect.assignment);
    }
  }
  return found;
}

/** Whether a block begins with these two assignments to one target, as `doublings` writes them. */
function isPair(first: Assignment, second: Assignment | undefined, tokens: Tokens): boolean {
  return tokens[first.from - 1].text === "begin" && first.to === second?.from &&
    leftSideOf(first, tokens) === leftSideOf(second, tokens);
}

/**
 * Turns each `q <= value;` into `begin q <= q; q <= value; end`. The first assignment is overwritten at once, but
 * it makes Yosys treat the second rightly.
 */
export function doublings(tokens: Tokens, assignments: readonly Assignment[]): Insertion[] {
  return assignments.flatMap(({ from, operator, to, targets }) => {
    const left = textOf(tokens.slice(from, operator));
    // A whole array cannot be given 0, and reading a word of one would cost a port.
    const value = targets.length === 1 && targets[0].selects.length === 0 ? left : "0";
    return [{ before: from, text: `begin ${left} <= ${value};` }, { before: to, text: "end" }];
  });
}
