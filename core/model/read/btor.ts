/** Reads a BTOR2 file as a model. */
import { InputError } from "../../files/error.ts";
import { FREE, mask, type Memory, type Term } from "../terms/term.ts";
import { Arrays, type ArrayValue } from "./btor_arrays.ts";
import { type BtorNode, type Operand, parseBtor, type Sort } from "./btor_lines.ts";
import { BINARY_OPERATORS, UNARY_OPERATORS } from "./btor_operators.ts";
import type { Justice, Label, ModelBuilder } from "./builder.ts";

type Value = Term | ArrayValue;

const DIGITS: Readonly<Record<string, readonly [pattern: RegExp, prefix: string]>> = {
  const: [/^[01]+$/, "0b"],
  constd: [/^-?\d+$/, ""],
  consth: [/^[\da-f]+$/i, "0x"],
};
const NAMED_CONSTANTS: Readonly<Record<string, bigint>> = { zero: 0n, one: 1n, ones: -1n };

export function readBtor(text: string, builder: ModelBuilder): void {
  new BtorReader(parseBtor(text, builder.file), builder).read();
}

class BtorReader {
  readonly #values = new Map<BtorNode, Value>();
  /** By state, its `init` line and its `next` line. */
  readonly #stateLines = { init: new Map<BtorNode, BtorNode>(), next: new Map<BtorNode, BtorNode>() };
  readonly #uses = new Map<BtorNode, number>();
  /** Work that needs the values of later lines. */
  readonly #connections: [BtorNode, () => void][] = [];
  readonly #justice: Justice[] = [];
  readonly #arrays: Arrays;

  constructor(private readonly nodes: readonly BtorNode[], private readonly builder: ModelBuilder) {
    this.#arrays = new Arrays(builder.terms);
  }

  read(): void {
    for (const node of this.nodes) this.#at(node, () => this.#index(node));
    for (const node of this.nodes) this.#at(node, () => node.sort ? this.#define(node) : this.#declare(node));
    for (const [node, connect] of this.#connections) this.#at(node, connect);
    this.builder.justice(this.#justice);
  }

  /** Gives an error the line that it is about. */
  #at({ line }: BtorNode, work: () => void): void {
    try {
      work();
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(error.reason, { file: this.builder.file, line })
        : error;
    }
  }

  #index(node: BtorNode): void {
    for (const operand of node.operands) {
      this.#uses.set(operand.node, (this.#uses.get(operand.node) ?? 0) + 1);
    }
    if (node.op !== "init" && node.op !== "next") return;
    const [state, value] = node.operands;
    const lines = this.#stateLines[node.op];
    if (state.node.op !== "state" || state.inverted) throw new InputError(`${node.op} needs a state`);
    if (lines.has(state.node)) throw new InputError(`this state already has a line "${node.op}"`);
    const fills = node.op === "init" && !value.node.sort!.indexWidth;
    requireSort(value.node.sort!, fills ? { width: state.node.sort!.width } : state.node.sort!);
    lines.set(state.node, node);
  }

  #define(node: BtorNode): void {
    if (node.op === "init" || node.op === "next" || this.#values.has(node)) return;
    const value = node.op === "state" ? this.#state(node) : this.#evaluate(node);
    requireSort(value, node.sort!);
    this.#values.set(node, value);
    if (node.symbol && node.operands.length > 0 && "op" in value) {
      this.builder.wire(value, "wire", labelOf(node));
    }
  }

  #declare(node: BtorNode): void {
    const { builder, builder: { terms: t } } = this;
    const label = labelOf(node);
    if (node.op === "output") {
      const value = this.#value(node.operands[0]);
      if ("op" in value) builder.wire(value, "output", label);
      return;
    }
    const conditions = node.operands.map((operand) => this.#term(operand, 1));
    if (node.op === "justice") this.#justice.push({ label, conditions });
    else if (node.op === "bad") builder.property("assert", t.not(conditions[0]), label);
    else builder.property(node.op === "fair" ? "fair" : "assume", conditions[0], label);
  }

  #evaluate(node: BtorNode): Value {
    const { op, operands: [a, b, c], literals } = node;
    const { builder, builder: { terms: t } } = this;
    const { width, indexWidth } = node.sort!;
    if (op === "input") return indexWidth ? this.#freeArray(node) : builder.input(width, labelOf(node));
    if (!a) return t.constant(NAMED_CONSTANTS[op] ?? constantOf(op, literals[0], width), width);
    if (op === "ite") return this.#choice(this.#term(a, 1), this.#value(b), this.#value(c));
    if (a.node.sort!.indexWidth || op === "read" || op === "write") return this.#arrayOperation(node);
    const first = this.#term(a);
    if (op === "concat") return t.concat([this.#term(b), first]);
    if (b) return BINARY_OPERATORS.get(op)!(t, first, this.#term(b, first.width));
    if (literals.length === 0) return UNARY_OPERATORS.get(op)!(t, first);
    const [upper, lower] = literals.map((digits) => /^\d{1,7}$/.test(digits) ? Number(digits) : NaN);
    if (op === "slice" && lower <= upper && upper < first.width) {
      return t.slice(first, lower, upper - lower + 1);
    }
    if (op !== "slice" && upper >= 0) return t.resize(first, first.width + upper, op === "sext");
    throw new InputError(`${op} ${literals.join(" ")} does not fit an operand of ${first.width} bits`);
  }

  #arrayOperation({ op, operands: [a, b, c] }: BtorNode): Value {
    const array = this.#value(a);
    if ("op" in array) throw new InputError(`${op} needs an array`);
    const { width, indexWidth } = array;
    if (op === "read") return this.#arrays.read(array, this.#term(b, indexWidth));
    if (op === "write") {
      const [index, word] = [this.#term(b, indexWidth), this.#term(c, width)];
      return { kind: "write", width, indexWidth, parts: [array], index, word };
    }
    if (op !== "eq" && op !== "neq") throw new InputError(`${op} takes no array`);
    requireSort(this.#value(b), array);
    const equal = this.#arrays.equal(array, this.#value(b) as ArrayValue);
    return op === "eq" ? equal : this.builder.terms.not(equal);
  }

  #choice(condition: Term, yes: Value, no: Value): Value {
    requireSort(no, yes);
    if ("op" in yes) return this.builder.terms.ite(condition, yes, no as Term);
    return {
      kind: "choice",
      width: yes.width,
      indexWidth: yes.indexWidth,
      parts: [yes, no as ArrayValue],
      condition,
    };
  }

  /** A state with no `next` is free in every later step. An initial value that is not constant is shown in step 0. */
  #state(node: BtorNode): Value {
    const [init, next] = [this.#stateLines.init.get(node), this.#stateLines.next.get(node)];
    const start = init && this.#initialValue(init);
    const { builder, builder: { terms: t } } = this;
    const { width, indexWidth } = node.sort!;
    const startingAs = (later: Value, first = start) => first ? this.#choice(t.first, first, later) : later;
    if (!next) return startingAs(indexWidth ? this.#freeArray(node) : builder.free(width, labelOf(node)));
    if (!indexWidth) {
      const constant = (start as Term | undefined)?.op === "const"
        ? start as Term & { value: bigint }
        : undefined;
      const initial = constant ? { value: constant.value, known: mask(width) } : FREE;
      const register = builder.register(width, initial, labelOf(node));
      this.#connections.push([next, () => register.next = this.#term(next.operands[1])]);
      return constant ? register : startingAs(register);
    }
    const words = start &&
      this.#arrays.constantWords(start as ArrayValue, () => this.#isPrivate(init.operands[1].node));
    const memory: Memory = { width, addressWidth: indexWidth, initial: words ?? new Map(), writes: [] };
    const own: ArrayValue = { kind: "memory", width, indexWidth, parts: [], memory };
    builder.memory(memory, labelOf(node));
    const connect = () => this.#arrays.writesTo(own, this.#value(next.operands[1]) as ArrayValue);
    this.#connections.push([next, () => connect().forEach((write) => memory.writes.push(write))]);
    return words ? own : startingAs(own);
  }

  #initialValue({ operands: [{ node: state }, value] }: BtorNode): Value {
    // The format wants the value above the state, but a constant below it does no harm.
    if (value.node.operands.length === 0 && value.node.op !== "state") this.#define(value.node);
    if (!this.#values.has(value.node)) {
      throw new InputError("the initial value of this state stands below it");
    }
    const [word, { width, indexWidth }] = [this.#value(value), state.sort!];
    return indexWidth && "op" in word ? { kind: "filled", width, indexWidth, parts: [], word } : word;
  }

  /** Whether a chain of writes begins with an array that is arbitrary, and nothing else reads any of it. */
  #isPrivate(node: BtorNode): boolean {
    while (node.op === "write" && this.#uses.get(node) === 1) node = node.operands[0].node;
    return node.operands.length === 0 && this.#uses.get(node) === 1;
  }

  #freeArray(node: BtorNode): ArrayValue {
    const { width, indexWidth } = node.sort!;
    let count = 0;
    const { symbol, fallback, line } = labelOf(node);
    const fresh = () => this.builder.free(width, { fallback: `${symbol ?? fallback}_read${count++}`, line });
    return { kind: "free", width, indexWidth: indexWidth!, parts: [], fresh };
  }

  #value({ node, inverted }: Operand): Value {
    const value = this.#values.get(node)!;
    if (!inverted) return value;
    if ("op" in value) return this.builder.terms.not(value);
    throw new InputError("an array cannot be inverted");
  }

  #term(operand: Operand, width: number = operand.node.sort!.width): Term {
    requireSort(operand.node.sort!, { width });
    return this.#value(operand) as Term;
  }
}

function labelOf({ symbol, op, id, line }: BtorNode): Label {
  return { symbol, fallback: `${op}${id}`, line };
}

function constantOf(op: string, digits: string, width: number): bigint {
  const [pattern, prefix] = DIGITS[op];
  const value = pattern.test(digits) ? BigInt(prefix + digits) : undefined;
  if (value !== undefined && value <= mask(width) && -value <= 1n << BigInt(width - 1)) return value;
  throw new InputError(`"${digits.slice(0, 40)}" is not a constant of ${width} bits`);
}

function requireSort(found: Sort, wanted: Sort): void {
  if (found.width === wanted.width && found.indexWidth === wanted.indexWidth) return;
  const describe = ({ width, indexWidth }: Sort) =>
    indexWidth ? `an array of ${width} bits by ${indexWidth}` : `a bit vector of width ${width}`;
  throw new InputError(`${describe(found)} stands where ${describe(wanted)} is needed`);
}
