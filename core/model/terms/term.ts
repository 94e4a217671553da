/** The word-level model is a graph of terms: bit vectors whose value is defined in every step of a run. */

/**
 * The operators have the meanings of SMT-LIB's bit-vector operators, also for division by zero. Both operands of a
 * binary operator have the same width, and `eq` and `ult` give one bit. `ite` takes a one-bit condition, the value
 * for 1 and the value for 0. `concat` takes any number of parts, with the lowest bits first, unlike SMT-LIB's.
 */
export type Operator =
  | "not"
  | "and"
  | "or"
  | "xor"
  | "add"
  | "sub"
  | "mul"
  | "udiv"
  | "urem"
  | "shl"
  | "lshr"
  | "ashr"
  | "eq"
  | "ult"
  | "ite"
  | "concat";

/** What every term has. */
export interface TermBase {
  /** Dense within one `Terms`. */
  readonly id: number;
  /** In bits. */
  readonly width: number;
  /** Its operands. */
  readonly args: readonly Term[];
}

/** A number. */
export interface Constant extends TermBase {
  /** Tells the terms apart. */
  readonly op: "const";
  /** Unsigned, and within the width. */
  readonly value: bigint;
}

/** Free in every step. A universal one (`$allseq`) must satisfy the assumptions with every value. */
export interface Input extends TermBase {
  /** Tells the terms apart. */
  readonly op: "input";
  /** `$allseq`. */
  readonly universal?: boolean;
}

/** The bits set in `known` start as in `value`; the others start as anything. */
export interface Initial {
  /** Meaningful only in the known bits. */
  readonly value: bigint;
  /** A mask. */
  readonly known: bigint;
}

/** State, which takes a new value in every step. */
export interface Register extends TermBase {
  /** Tells the terms apart. */
  readonly op: "register";
  /** Its value in step 0. */
  readonly initial: Initial;
  /** Its value in the next step. Set once, after the logic that reads the register has been built. */
  next: Term;
  /** `$allconst`. */
  readonly universal?: boolean;
  /** Set when it stands for a word of a memory. */
  readonly word?: { readonly memory: Memory; readonly address: bigint };
}

/** One write port of a memory. */
export interface Write {
  /** Which word is written. */
  readonly address: Term;
  /** The new value. */
  readonly data: Term;
  /** Which bits are written. */
  readonly mask: Term;
}

/** An array of words. */
export interface Memory {
  /** The bits of a word. */
  readonly width: number;
  /** The bits of an address. */
  readonly addressWidth: number;
  /** Words that are not listed start as anything. */
  readonly initial: ReadonlyMap<bigint, Initial>;
  /** Applied in order at the end of each step. Filled once, like `Register.next`. */
  readonly writes: Write[];
}

/** The word at the address `args[0]`, before this step's writes. */
export interface Read extends TermBase {
  /** Tells the terms apart. */
  readonly op: "read";
  /** The memory that it reads. */
  readonly memory: Memory;
}

/** Some adjacent bits of `args[0]`. */
export interface Slice extends TermBase {
  /** Tells the terms apart. */
  readonly op: "slice";
  /** The position of the lowest of them. */
  readonly low: number;
}

/** An operator applied to `args`. */
export interface Operation extends TermBase {
  /** Tells the terms apart. */
  readonly op: Operator;
}

/** Whether `args[0]` equals an SMT-LIB expression over the other operands. Only an SMT solver can tell. */
export interface Foreign extends TermBase {
  /** Tells the terms apart. */
  readonly op: "foreign";
  /** The SMT-LIB text. */
  readonly expression: string;
  /** What the expression calls its operands. */
  readonly names: readonly string[];
}

/** A bit vector that has a value in every step of a run. */
export type Term = Constant | Input | Register | Read | Slice | Operation | Foreign;

/** The free choices of one run. What it leaves out is zero. */
export interface Witness {
  /** The registers' values in step 0. */
  readonly registers: ReadonlyMap<Register, bigint>;
  /** The memories' words in step 0, by address. */
  readonly memories: ReadonlyMap<Memory, ReadonlyMap<bigint, bigint>>;
  /** One entry a step. */
  readonly inputs: readonly ReadonlyMap<Input, bigint>[];
}

export const FREE: Initial = { value: 0n, known: 0n };

const SMALL_MASKS = Array.from({ length: 129 }, (_, width) => (1n << BigInt(width)) - 1n);

/** All ones. */
export function mask(width: number): bigint {
  return SMALL_MASKS[width] ?? (1n << BigInt(width)) - 1n;
}
