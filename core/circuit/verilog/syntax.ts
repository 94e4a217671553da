/** The syntax tree of structural Verilog. Names are kept without the backslash and space that escape them. */
import type { Literal } from "../../verilog/literals.ts";

/** `[left:right]`; the left index is the most significant bit. */
export interface Range {
  readonly left: number;
  readonly right: number;
}

/** A whole net. A name that its module does not declare is a one-bit wire. */
export interface Whole {
  readonly kind: "net";
  readonly name: string;
  readonly line: number;
}

/** `name[left:right]`, or `name[left]` when the two are equal. */
export interface Select extends Range {
  readonly kind: "select";
  readonly name: string;
  readonly line: number;
}

export type Constant = Literal;

export interface Concatenation {
  readonly kind: "concat";
  readonly parts: readonly Expression[];
  /** The count of a replication, `{4{a, b}}`. */
  readonly repeat?: number;
}

/** An operator on one, two or (`?:`) three operands, or a call, whose operator is the function's name. */
export interface Operation {
  readonly kind: "operation" | "call";
  readonly operator: string;
  readonly operands: readonly Expression[];
}

export type Expression = Whole | Select | Constant | Concatenation | Operation;

export type Direction = "input" | "output" | "inout";

/** All the declarations of one name, merged. */
export interface Net {
  readonly name: string;
  readonly direction?: Direction;
  /** wire, reg, tri, wand, wor, supply0, supply1 and so on. */
  readonly type: string;
  readonly range?: Range;
  readonly signed?: boolean;
  /** `reg q = 1'b0`. A wire's value is an assignment instead. */
  readonly initial?: Expression;
  /** The text between each `(*` and `*)`. */
  readonly attributes?: readonly string[];
  readonly line: number;
}

/** A port is the net of its name, unless the header gives it an expression: `.a({a1, a0})`. */
export interface Port {
  readonly name: string;
  readonly expression?: Expression;
  readonly line: number;
}

export interface Assignment {
  readonly target: Expression;
  readonly value: Expression;
  /** Drive strength and delay, as written. */
  readonly timing?: string;
  readonly attributes?: readonly string[];
  readonly line: number;
}

export interface Connection {
  /** Absent when connected by position. */
  readonly port?: string;
  /** Absent when left open. */
  readonly value?: Expression;
}

export interface Instance {
  /** A module, a library cell or a gate primitive. */
  readonly type: string;
  /** Set for and, nand, or, nor, xor, xnor, buf, not, bufif0 and Verilog's other built-in gates. */
  readonly primitive?: boolean;
  /** Empty for a primitive that has no name. */
  readonly name: string;
  /** An array of instances, `u[3:0]`. */
  readonly range?: Range;
  /** What stands between the type and the name, as written: parameters, or a strength and a delay. */
  readonly parameters?: string;
  readonly connections: readonly Connection[];
  readonly attributes?: readonly string[];
  readonly line: number;
}

/** The left side of an assignment in a process, and where it stands in the process's text. */
export interface Target {
  readonly expression: Expression;
  readonly blocking: boolean;
  readonly start: number;
  readonly end: number;
}

/** An item that is not structure, kept as its text. */
export interface Verbatim {
  /** Its first word: always, initial, function, specify, parameter, defparam and so on. */
  readonly keyword: string;
  readonly text: string;
  /** Every word in it, keywords included. */
  readonly words: ReadonlySet<string>;
  /** What an `always` or `initial` block assigns to. */
  readonly targets: readonly Target[];
  readonly line: number;
}

export interface Module {
  readonly name: string;
  readonly ports: readonly Port[];
  readonly nets: ReadonlyMap<string, Net>;
  readonly assignments: readonly Assignment[];
  readonly instances: readonly Instance[];
  readonly verbatim: readonly Verbatim[];
  readonly attributes?: readonly string[];
  /** The `timescale and `celldefine lines that come before it. */
  readonly directives?: readonly string[];
  readonly file: string;
  readonly line: number;
}

export interface Netlist {
  readonly file: string;
  /** The comments that open the file, where a licence usually stands. */
  readonly preamble: string;
  readonly modules: readonly Module[];
}
