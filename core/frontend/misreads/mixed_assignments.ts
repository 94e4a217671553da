/**
 * Finds the variables that one block assigns with both `=` and `<=`. The language keeps the present value of such a
 * variable and the one that is due, and Yosys keeps only one. That is harmless if the block does not use the
 * variable again after a `<=`, as in `if (rst) q = 0; else q <= d;`.
 */
import type { Tokens } from "../../verilog/tokens.ts";
import { blockingTargets } from "../sva/structure/statements.ts";
import { type Assignment, type Branch, branchesOf, statementAt } from "./procedures.ts";

const LOOP = /^(?:for|foreach|while|repeat|forever)$/;

export interface MixedVariable {
  readonly name: string;
  /** The block's nonblocking assignments to it. */
  readonly assignments: readonly Assignment[];
  /** The first of them after which the block may read the variable or assign it with `=`. */
  readonly misread?: Assignment;
}

export function mixedVariables(tokens: Tokens): MixedVariable[] {
  const branches = branchesOf(tokens);
  return branches.filter(({ kind }) => kind === "process").flatMap((process) => {
    const all = [
      ...new Set(process.effects.flatMap((effect) => "assignment" in effect ? effect.assignment : [])),
    ];
    const blocking = new Set(blockingTargets(tokens.slice(process.from, process.to)));
    return [...blocking].flatMap((name) => {
      const assignments = all.filter(({ targets }) => targets.some(({ names }) => names[0] === name));
      if (assignments.length === 0) return [];
      const targets = new Set(assignments.map(({ from }) => from));
      const uses = (at: number) => tokens[at].text === name && !targets.has(at);
      // A task may use the variable out of sight.
      const calls = process.effects.some(({ kind }) => kind === "call");
      const misread = assignments.find((one) => calls || runAfter(one, process, branches, tokens).some(uses));
      return { name, assignments, misread };
    });
  });
}

/** The indices of the tokens that may run after an assignment, before its block ends. */
function runAfter(
  { from, to }: Assignment,
  process: Branch,
  branches: readonly Branch[],
  tokens: Tokens,
): number[] {
  const inLoop = tokens.slice(process.from, from).some(({ text }) => LOOP.test(text));
  if (inLoop) return range(process.from, process.to);
  const after: number[][] = [];
  let next = to;
  // An inner branch is listed before the one that holds it.
  for (const branch of branches.filter((branch) => branch.from <= from && to <= branch.to)) {
    after.push(range(next, branch.to));
    next = Math.max(next, afterAlternatives(branch, tokens));
  }
  return after.flat();
}

/** The index after the `else` or the later items of the `case` that cannot run if this branch does. */
function afterAlternatives({ kind, from, to }: Branch, tokens: Tokens): number {
  const before = tokens[from - 1].text;
  if (kind !== "conditional" || before === "else") return to;
  if (before === ")") return tokens[to]?.text === "else" ? statementAt(tokens, to + 1).to : to;
  let at = to;
  for (let open = 1; open > 0 && at < tokens.length; at++) {
    if (/^case[xz]?$/.test(tokens[at].text)) open++;
    else if (tokens[at].text === "endcase") open--;
  }
  return at;
}

function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(to - from, 0) }, (_, at) => from + at);
}
