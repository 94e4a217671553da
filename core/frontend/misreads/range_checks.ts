/**
 * Rewords the accesses in which Yosys lets an index that is out of range reach a word. When it turns an array into
 * registers, it cuts the index and adds the words from 0 up to the lowest one. And it makes one index of those of
 * several dimensions, so that an inner one can run into the next row.
 */
import { closes, find, opens, skip, textOf, type Tokens } from "../../verilog/tokens.ts";
import type { Rewrite } from "../rewrite.ts";
import type { Source } from "../script/reads.ts";
import { type Access, accessesIn, type Bounds } from "./arrays.ts";
import type { RegisterArray } from "./cut_indices.ts";
import { Declarations, modulesOf } from "./declared.ts";
import { type Insertion, withInsertions } from "./edits.ts";
import { branchesOf } from "./procedures.ts";
import { afterTarget } from "./targets.ts";

type RegisterArrays = ReadonlyMap<string, RegisterArray>;

export interface RangeChecks {
  readonly rewrite: Rewrite;
  /** The arrays of which no access is left in doubt. */
  readonly arrays: ReadonlySet<string>;
}

/** Text to put around the tokens from `from` up to `to`. */
interface Wrapping {
  readonly from: number;
  readonly to: number;
  readonly opening: string;
  readonly closing: string;
}

/** An access at risk, with no wrappings if it cannot be reworded. */
interface Check {
  readonly name: string;
  readonly wrappings: readonly Wrapping[];
}

/** A second copy of such an index would have another value, or another effect. */
const NOT_REPEATABLE = /^(?:\$(?:(?:any|all)(?:seq|const)|u?random)|\+\+|--|=)$/;

/** `sources` are the first ones of the script, up to any that cannot be replaced by a copy. */
export function rangeChecks(sources: readonly Source[], registers: RegisterArrays): RangeChecks | undefined {
  const checks = sources.map(({ slang, tokens }) => slang ? [] : checksOf(tokens, registers));
  const places = checks.flatMap((own, at) => own.some(({ wrappings }) => wrappings.length > 0) ? at : []);
  if (places.length === 0) return undefined;
  const arrays = new Set(checks.flat().map(({ name }) => name));
  for (const { name, wrappings } of checks.flat()) if (wrappings.length === 0) arrays.delete(name);
  const names = [...new Set(places.map((at) => sources[at].name))].join(", ");
  const rewrite: Rewrite = (current) => ({
    changed: new Map(places.map((at) => [current[at], { tokens: checked(current[at].tokens, registers) }])),
    notes: [
      `Yosys might let an index that is out of range reach a word, so it read a safe copy of ${names}.`,
    ],
  });
  return { rewrite, arrays };
}

function checked(tokens: Tokens, registers: RegisterArrays): Tokens {
  const wrappings = checksOf(tokens, registers).flatMap(({ wrappings }) => wrappings);
  // Where several end at one token, the inner one ends first.
  const closings = wrappings.map(({ to, closing }): Insertion => ({ before: to, text: closing })).reverse();
  return withInsertions(tokens, [
    ...closings,
    ...wrappings.map(({ from, opening }) => ({ before: from, text: opening })),
  ]);
}

function checksOf(tokens: Tokens, registers: RegisterArrays): Check[] {
  return modulesOf(tokens).flatMap(({ from, module }) => {
    if (!mayHaveRisks(module, registers)) return [];
    const accesses = accessesIn(module).filter(({ name, indices = [] }) =>
      registers.has(name) || indices.length > 1
    );
    if (accesses.length === 0) return [];
    const declared = new Declarations(module);
    const counters = loopCounters(module);
    const leftSides = leftSidesOf(module);
    return accesses.flatMap((access): Check[] => {
      const array = registers.get(access.name);
      const isConstant = (index: Tokens) =>
        declared.kindOf(index, counters.filter((name) => !array?.signals.has(name))) === "constant";
      if (!access.indices) {
        const index = module.slice(access.at + 2, skip(module, access.at + 1) - 1);
        return isConstant(index) ? [] : [{ name: access.name, wrappings: [] }];
      }
      const atRisk = access.indices.some(({ index, bounds }, dimension) =>
        !isConstant(index) &&
        (access.indices!.length > 1 ? array || dimension > 0 : !isExact(index, bounds, array!))
      );
      const wrappings = atRisk ? wrappingsOf(module, access, leftSides) : undefined;
      const moved = wrappings?.map((one) => ({ ...one, from: from + one.from, to: from + one.to }));
      return moved ? [{ name: access.name, wrappings: moved }] : [];
    });
  });
}

/** A quick test that spares most modules a closer look. */
export function mayHaveRisks(module: Tokens, registers: RegisterArrays): boolean {
  return registers.size > 0 || module.some(({ text }, at) => text === "]" && module[at + 1]?.text === "[");
}

/** Yosys unrolls loops, so it knows the values of these. */
function loopCounters(module: Tokens): string[] {
  return module.flatMap(({ text }, at) =>
    text === "for" ? module[find(module, "=", at + 2) - 1]?.text ?? [] : []
  );
}

/** Whether Yosys's registers are just the declared words, and it keeps every bit of this index. */
function isExact(index: Tokens, { left, right }: Bounds, { bits, signals }: RegisterArray): boolean {
  if (left !== "0" && right !== "0") return false;
  const text = index.map(({ text }) => text).join("");
  const [select, high, low] = /^\w+\[(\d+):(\d+)\]$/.exec(text) ?? [];
  return select ? Math.abs(Number(high) - Number(low)) < bits : signals.get(text) === "whole";
}

/** The left side of each assignment. `end` follows its semicolon, if it is a statement of procedural code. */
function leftSidesOf(module: Tokens): { from: number; to: number; end?: number }[] {
  const nonblocking = branchesOf(module).flatMap(({ effects }) =>
    effects.flatMap((effect) => "assignment" in effect ? effect.assignment : [])
  ).map(({ from, operator, to }) => ({ from, to: operator, end: to }));
  let depth = 0;
  const blocking = module.flatMap((token, from) => {
    const inBrackets = depth > 0;
    depth += opens(token) ? 1 : closes(token) ? -1 : 0;
    const to = afterTarget(module, from);
    const operator = module.slice(to, to + 2).map(({ text }) => text).join(" ");
    if (to === from || !/^(?:= |\+\+|--|(?:[-+*/%&|^]|<<<?|>>>?) =$)/.test(operator)) return [];
    const isStatement = !inBrackets && !/^(?:assign|,)$/.test(module[from - 1]?.text ?? "");
    return { from, to, end: isStatement ? find(module, ";", to) + 1 : undefined };
  });
  return [...nonblocking, ...blocking];
}

/** A write is put under an `if`, and a read under a `?:` that gives x otherwise. */
function wrappingsOf(
  module: Tokens,
  { at, indices = [] }: Access,
  leftSides: ReturnType<typeof leftSidesOf>,
): Wrapping[] {
  const left = leftSides.find(({ from, to }) => from <= at && at < to && isWritten(module, from, at));
  const unrepeatable = indices.some(({ index }) => index.some(({ text }) => NOT_REPEATABLE.test(text)));
  const negative = indices.some(({ bounds }) => bounds.left[0] === "-" || bounds.right[0] === "-");
  if (unrepeatable || negative || (left && (left.from !== at || left.end === undefined))) return [];

  // An index has its own width, which `$unsigned` keeps.
  const inRange = indices.map(({ index, bounds: { left, right } }) => {
    const value = `$unsigned(${textOf(index)})`;
    return `(${value} >= (${left}) && ${value} <= (${right}) || ${value} >= (${right}) && ${value} <= (${left}))`;
  }).join(" && ");
  const to = afterTarget(module, at);
  // Without the braces, `$bits` refuses a part of a word.
  const unknown = `$signed({$bits({${textOf(module.slice(at, to))}}){1'bx}})`;
  return [
    left
      ? { from: at, to: left.end!, opening: `begin if (${inRange})`, closing: "end" }
      : { from: at, to, opening: `(${inRange} ?`, closing: `: ${unknown})` },
    ...indices.map(({ open, index }) => ({
      from: open + 1,
      to: open + 1 + index.length,
      opening: "$unsigned(",
      closing: ")",
    })),
  ];
}

/** Whether a name in the left side that starts at `from` stands outside all its indices. */
function isWritten(module: Tokens, from: number, at: number): boolean {
  const count = (bracket: string) => module.slice(from, at).filter(({ text }) => text === bracket).length;
  return count("[") === count("]");
}
