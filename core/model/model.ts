import type { Source, Warning } from "../result/result.ts";
import type { Blaster } from "./bits/blaster.ts";
import type { MemoryWords } from "./terms/memory_words.ts";
import type { Input, Memory, Register, Term } from "./terms/term.ts";
import type { Terms } from "./terms/terms.ts";

/** `live` asserts that something happens in the end, and `fair` assumes it. */
export type PropertyKind = "assert" | "assume" | "cover" | "live" | "fair";

/** An assertion, assumption or cover statement of one instance. */
export interface Property {
  /** What is asked of its condition. */
  readonly kind: PropertyKind;
  /** Instance path and label, starting with the top module. */
  readonly path: readonly string[];
  /** The path, joined with dots. */
  readonly name: string;
  /** Where it is written. */
  readonly source?: Source;
  /** One bit, which counts only while `enable` is true. */
  readonly condition: Term;
  /** One bit: whether the statement is reached in a step. */
  readonly enable: Term;
  /** It stands in a clocked block, so it judges in each step the values of the step before. */
  readonly clocked: boolean;
  /** Its text, if it comes from a constraint file. */
  readonly statement?: string;
}

/**
 * A wire that the design's source names.
 * @internal
 */
export interface Wire {
  /** Starting with the top module. */
  readonly path: readonly string[];
  readonly term: Term;
  readonly kind: "input" | "output" | "register" | "wire";
  readonly range?: readonly [left: number, right: number];
  readonly signed: boolean;
  readonly clock?: "posedge" | "negedge";
  /** Enum names by value in hexadecimal. */
  readonly names?: Readonly<Record<string, string>>;
  /** The instance whose netlist holds it, and the name that the source gives to that instance's module. */
  readonly instance?: { readonly path: readonly string[]; readonly module: string };
  readonly source?: Source;
}

/** The part of a named wire that some bits of a variable are. */
export interface Chunk {
  /** Below the top module. */
  readonly path: readonly string[];
  /** The first bit's position in the variable, and in the wire. */
  readonly low: number;
  readonly offset: number;
  readonly width: number;
  readonly wireWidth: number;
  readonly range?: readonly [left: number, right: number];
  /** Yosys made the name up. */
  readonly hidden: boolean;
}

/**
 * Where an input or register of the model comes from.
 * @internal
 */
export interface Origin {
  readonly kind: "port" | "anyseq" | "anyconst" | "x-value" | "undriven" | "register" | "past";
  readonly source?: Source;
  /** Set for the value that a signal has before the first tick: that signal. */
  readonly sampled?: Term;
  chunks(): readonly Chunk[];
}

/** A memory port whose index can be beyond the declared range. */
export interface OutOfRangeAccess {
  readonly kind: "read" | "write";
  readonly port: number;
  /** True in a step in which the port is enabled and its index is out of range. */
  readonly happens: Term;
  readonly index: Term;
  /** What a read then gives: an input of its own or, in a memory that wraps, a word. */
  readonly value?: Term;
}

/** @internal */
export interface NamedMemory {
  /** Starting with the top module. */
  readonly path: readonly string[];
  readonly memory: Memory;
  /** The declared range of indices. An index's low bits are its address. */
  readonly firstIndex: number;
  readonly size: number;
  /** A write shows in its own step, as under multiclock. */
  readonly unclocked: boolean;
  /** An index beyond the declared range reads and writes the word at its address, like any other. */
  readonly wraps: boolean;
  readonly outOfRange: readonly OutOfRangeAccess[];
  readonly source?: Source;
}

/** @internal */
export interface Clock {
  /** The top-level wire, and the bit of it. */
  readonly name: string;
  readonly offset: number;
  readonly edge: "posedge" | "negedge";
}

/**
 * A `$display` or the like.
 * @internal
 */
export interface Print {
  readonly format: string;
  readonly args?: Term;
  readonly enable: Term;
  readonly scope: string;
  /** A clocked one prints whenever it is enabled; any other only when what it prints changes. */
  readonly clocked: boolean;
}

/** The terms of a design, and their forms for solvers that know only registers, or only bits. */
export interface System {
  /** Builds new terms. */
  readonly terms: Terms;
  /** Turns memories into registers. */
  readonly words: MemoryWords;
  /** Turns terms into gates. */
  readonly bits: Blaster;
}

/** A design as engines and the simulator see it: flat, with one implicit clock that makes the steps. */
export interface Model extends System {
  /** The top module's name. */
  readonly top: string;
  /** Those of every instance. */
  readonly properties: readonly Property[];
  /** What `smtlib2_module` outputs are; these hold in every step, whatever is assumed. */
  readonly definitions: readonly Term[];
  /** What each input and register is in the source. */
  readonly origins: ReadonlyMap<Input | Register, Origin>;
  /** The values of variables that are free in Yosys's netlist but not here. A register's is for step 0. */
  readonly derived?: ReadonlyMap<Input | Register, Term>;
  /** The properties that `unsupported skip` leaves out. Only their kinds, names and sources mean anything. */
  readonly skipped?: readonly Property[];
  /** The memories, with their names in the source. */
  readonly memories: readonly NamedMemory[];
  /** The inputs that clock its registers. */
  readonly clocks: readonly Clock[];
  /** Its `$display` statements. */
  readonly prints: readonly Print[];
  /** The warnings from reading the netlist. */
  readonly warnings: readonly Warning[];
  /** Worked out on first use; only traces need them. */
  wires(): readonly Wire[];
}

/** True in a step in which an assertion or assumption is broken. */
export function violation(t: Terms, { enable, condition }: Property): Term {
  return t.and(enable, t.not(condition));
}

/** True in a step in which an assertion fails or a cover is reached. */
export function firing(t: Terms, property: Property): Term {
  return property.kind === "cover" ? t.and(property.enable, property.condition) : violation(t, property);
}

export function ofKind(model: Model, ...kinds: PropertyKind[]): Property[] {
  return model.properties.filter(({ kind }) => kinds.includes(kind));
}

/** A variable's name in messages. */
export function variableName(model: Model, origin: Origin): string | undefined {
  const chunk = origin.chunks().find(({ hidden }) => !hidden);
  return chunk && [model.top, ...chunk.path].join(".");
}
