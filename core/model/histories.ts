/** Finds what `$past` and its relatives have become in a model. */
import { HISTORY, HISTORY_WIRES } from "../frontend/sva/circuits/placeholders.ts";
import type { Model } from "./model.ts";
import type { Register, Term } from "./terms/term.ts";

/** A history that the lowering wrote, with its placeholders. */
export interface LoweredHistory {
  readonly operand: Term;
  readonly value: Term;
  readonly start: Term;
  readonly unknown?: Term;
  /** All the operand's signals are declared with a value. */
  readonly declared: boolean;
  /** Only `$rose` and `$fell` read it. */
  readonly edge: boolean;
}

/** One stage of a `$past` that Yosys's reader made in procedural code. */
export interface NativeHistory {
  readonly operand: Term;
  readonly value: Term;
  /** Holds the value that it has in step 0. */
  readonly register: Register;
}

export interface Histories {
  readonly lowered: readonly LoweredHistory[];
  readonly native: readonly NativeHistory[];
}

const OPERAND_NAME = new RegExp(`(${HISTORY.value}|${HISTORY.edge})\\d+${HISTORY_WIRES.operand}$`);

/** One whose operand depends on itself, as in `y = $past(y) + 1`, has no first value to share and is left out. */
export function historiesOf(model: Model, withLowered: boolean): Histories {
  const [lowered, native] = [withLowered ? loweredHistories(model) : [], nativeHistories(model)];
  const operands = new Map([...lowered, ...native].map(({ value, operand }) => [value, operand]));
  function feedsItself({ value, operand }: LoweredHistory | NativeHistory): boolean {
    const reached = new Set([operand]);
    for (const term of reached) {
      for (const part of operands.has(term) ? [operands.get(term)!] : term.args) reached.add(part);
    }
    return reached.has(value);
  }
  return {
    lowered: lowered.filter((one) => !feedsItself(one)),
    native: native.filter((one) => !feedsItself(one)),
  };
}

function loweredHistories(model: Model): LoweredHistory[] {
  const wires = new Map(model.wires().map(({ path, term }) => [path.join("."), term]));
  return [...wires].flatMap(([name, operand]) => {
    const [, kind] = OPERAND_NAME.exec(name) ?? [];
    if (kind === undefined) return [];
    const wire = (ending: string) => wires.get(name.slice(0, -HISTORY_WIRES.operand.length) + ending);
    const declared = wire(HISTORY_WIRES.declaredStart);
    const [value, start] = [wire(""), declared ?? wire(HISTORY_WIRES.start)];
    if (!value || !start) return [];
    const unknown = wire(HISTORY_WIRES.unknown);
    return { operand, value, start, unknown, declared: declared !== undefined, edge: kind === HISTORY.edge };
  });
}

function nativeHistories({ origins }: Model): NativeHistory[] {
  return [...origins].flatMap(([register, { kind }]) => {
    if (kind !== "past" || register.op !== "register" || register.initial.known !== 0n) return [];
    const sampled = sampledAtEdge(register);
    return { operand: (sampled ?? register).next, value: sampled ? register.next : register, register };
  });
}

/**
 * Under multiclock a flip-flop is two registers: one holds its output, and one samples its input for the next
 * edge. Given the first, this gives the second.
 */
export function sampledAtEdge(held: Register): Register | undefined {
  const branches = held.next.op === "ite" ? held.next.args.slice(1) : [];
  const other = branches.find((branch) => branch !== held);
  return branches.includes(held) && other?.op === "register" ? other : undefined;
}

/** The register that holds the output of a flip-flop under multiclock, if the term is such an output. */
export function heldBehind(term: Term): Register | undefined {
  const branches = term.op === "ite" ? term.args.slice(1) : [];
  return branches.find((branch): branch is Register => branch.op === "register" && branch.next === term);
}
