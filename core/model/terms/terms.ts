import { binary, type BinaryOperator } from "./evaluate.ts";
import {
  type Constant,
  type Foreign,
  type Initial,
  type Input,
  mask,
  type Memory,
  type Operator,
  type Register,
  type Term,
} from "./term.ts";

const COMMUTATIVE: ReadonlySet<Operator> = new Set(["and", "or", "xor", "add", "mul", "eq"]);
const NO_ARGS: readonly Term[] = [];

/**
 * Builds terms. Constants are folded, and equal expressions are one object.
 * @internal
 */
export class Terms {
  /** How many terms there are. */
  size = 0;
  readonly #known = new Map<string, Term>();
  readonly #memoryIds = new Map<Memory, number>();
  readonly false: Term = this.constant(0n, 1);
  readonly true: Term = this.constant(1n, 1);
  /** True in step 0 alone, as `$initstate` is. */
  readonly first: Register = this.register(1, { value: 1n, known: 1n }, () => this.false);

  constant(value: bigint, width: number): Constant {
    const key = `${width}#${(value &= mask(width)).toString(32)}`;
    const found = this.#known.get(key);
    return (found ?? this.#add(key, { op: "const", id: this.size, width, args: NO_ARGS, value })) as Constant;
  }

  input(width: number, universal = false): Input {
    return { op: "input", id: this.size++, width, args: NO_ARGS, universal };
  }

  /** A register that holds its value, unless `next` says otherwise now or is assigned later. */
  register(
    width: number,
    initial: Initial,
    next?: (self: Register) => Term,
    extra?: Pick<Register, "universal" | "word">,
  ): Register {
    const register: Register = {
      op: "register",
      id: this.size++,
      width,
      args: NO_ARGS,
      initial,
      next: null!,
      ...extra,
    };
    register.next = next?.(register) ?? register;
    return register;
  }

  read(memory: Memory, address: Term): Term {
    if (!this.#memoryIds.has(memory)) this.#memoryIds.set(memory, this.#memoryIds.size);
    const key = `read${this.#memoryIds.get(memory)},${address.id}`;
    return this.#known.get(key) ??
      this.#add(key, { op: "read", id: this.size, width: memory.width, args: [address], memory });
  }

  foreign(expression: string, names: readonly string[], args: readonly Term[]): Foreign {
    return { op: "foreign", id: this.size++, width: 1, args, expression, names };
  }

  not(a: Term): Term {
    if (a.op === "const") return this.constant(~a.value, a.width);
    return a.op === "not" ? a.args[0] : this.#operation("not", a.width, [a], `!${a.id}`);
  }

  and(a: Term, b: Term): Term {
    return this.binary("and", a, b);
  }

  or(a: Term, b: Term): Term {
    return this.binary("or", a, b);
  }

  eq(a: Term, b: Term): Term {
    return this.binary("eq", a, b);
  }

  /** Whether every one of these one-bit terms holds. */
  all(terms: readonly Term[]): Term {
    return terms.reduce((a, b) => this.and(a, b), this.true);
  }

  any(terms: readonly Term[]): Term {
    return terms.reduce((a, b) => this.or(a, b), this.false);
  }

  nonZero(a: Term): Term {
    return this.not(this.eq(a, this.constant(0n, a.width)));
  }

  binary(op: BinaryOperator, a: Term, b: Term): Term {
    if (a.width !== b.width) throw new Error(`${op} of ${a.width} and ${b.width} bits`);
    const width = op === "eq" || op === "ult" ? 1 : a.width;
    if (a.op === "const" && b.op === "const") {
      return this.constant(binary(op, a.value, b.value, a.width), width);
    }
    const commutes = COMMUTATIVE.has(op);
    if (commutes && a.op === "const") [a, b] = [b, a];
    const simpler = b.op === "const" ? this.#withConstant(op, a, b) : this.#withRelated(op, a, b);
    if (simpler) return simpler;
    const key = commutes && a.id > b.id ? `${op}${b.id},${a.id}` : `${op}${a.id},${b.id}`;
    return this.#operation(op, width, [a, b], key);
  }

  #withConstant(op: BinaryOperator, a: Term, b: Constant): Term | undefined {
    const [zero, ones] = [b.value === 0n, b.value === mask(b.width)];
    switch (op) {
      case "and":
        return zero ? b : ones ? a : undefined;
      case "or":
        return zero ? a : ones ? b : undefined;
      case "xor":
        return zero ? a : ones ? this.not(a) : undefined;
      case "add":
      case "sub":
        return zero ? a : undefined;
      case "mul":
        return zero ? b : b.value === 1n ? a : undefined;
      case "eq":
        return a.width > 1 ? undefined : zero ? this.not(a) : a;
      case "ult":
        return zero ? this.false : undefined;
      case "shl":
      case "lshr":
      case "ashr": {
        if (zero) return a;
        const by = b.value < a.width ? Number(b.value) : a.width;
        const fill = op === "ashr" ? this.repeat(this.top(a), by) : this.constant(0n, by);
        if (by === a.width) return fill;
        return this.concat(op === "shl" ? [fill, this.slice(a, 0, a.width - by)] : [this.slice(a, by), fill]);
      }
    }
  }

  #withRelated(op: BinaryOperator, a: Term, b: Term): Term | undefined {
    if (a === b) {
      if (op === "and" || op === "or") return a;
      if (op === "xor" || op === "sub") return this.constant(0n, a.width);
      if (op === "eq" || op === "ult") return op === "eq" ? this.true : this.false;
    } else if ((a.op === "not" && a.args[0] === b) || (b.op === "not" && b.args[0] === a)) {
      if (op === "and" || op === "or" || op === "xor") return this.constant(op === "and" ? 0n : -1n, a.width);
      if (op === "eq") return this.false;
    }
  }

  ite(condition: Term, yes: Term, no: Term): Term {
    if (condition.op === "const") return condition.value ? yes : no;
    if (yes === no) return yes;
    if (condition.op === "not") return this.ite(condition.args[0], no, yes);
    if (yes.op === "ite" && yes.args[0] === condition) return this.ite(condition, yes.args[1], no);
    if (no.op === "ite" && no.args[0] === condition) return this.ite(condition, yes, no.args[2]);
    if (yes.width === 1) {
      if (yes.op === "const") return yes.value ? this.or(condition, no) : this.and(this.not(condition), no);
      if (no.op === "const") return no.value ? this.or(this.not(condition), yes) : this.and(condition, yes);
    }
    return this.#operation("ite", yes.width, [condition, yes, no], `?${condition.id},${yes.id},${no.id}`);
  }

  slice(a: Term, low: number, width: number = a.width - low): Term {
    if (width === a.width) return a;
    if (a.op === "const") return this.constant(a.value >> BigInt(low), width);
    if (a.op === "slice") return this.slice(a.args[0], a.low + low, width);
    if (a.op === "concat") {
      const parts: Term[] = [];
      let at = 0;
      for (const part of a.args) {
        const [from, to] = [Math.max(low, at), Math.min(low + width, at + part.width)];
        if (from < to) parts.push(this.slice(part, from - at, to - from));
        at += part.width;
      }
      return this.concat(parts);
    }
    const key = `${a.id}[${low},${width}`;
    return this.#known.get(key) ?? this.#add(key, { op: "slice", id: this.size, width, args: [a], low });
  }

  /** The highest bit. */
  top(a: Term): Term {
    return this.slice(a, a.width - 1);
  }

  /** Joins parts, the lowest bits first. */
  concat(parts: readonly Term[]): Term {
    if (parts.length === 1) return parts[0];
    const args: Term[] = [];
    let width = 0;
    for (const part of parts.flatMap((part) => part.op === "concat" ? part.args : part)) {
      const joined = args.length > 0 && this.#join(args[args.length - 1], part);
      if (joined) args[args.length - 1] = joined;
      else args.push(part);
      width += part.width;
    }
    return args.length === 1
      ? args[0]
      : this.#operation("concat", width, args, `{${args.map(({ id }) => id)}`);
  }

  #join(low: Term, high: Term): Term | undefined {
    const width = low.width + high.width;
    if (low.op === "const" && high.op === "const") {
      return this.constant(low.value | (high.value << BigInt(low.width)), width);
    }
    if (low.op === "slice" && high.op === "slice" && low.args[0] === high.args[0]) {
      return low.low + low.width === high.low ? this.slice(low.args[0], low.low, width) : undefined;
    }
  }

  repeat(bit: Term, width: number): Term {
    return this.ite(bit, this.constant(-1n, width), this.constant(0n, width));
  }

  /** Cuts or extends to a width. */
  resize(a: Term, width: number, signed = false): Term {
    if (width <= a.width) return this.slice(a, 0, width);
    return this.concat([a, this.repeat(signed ? this.top(a) : this.false, width - a.width)]);
  }

  /** The same operator on other operands, which may belong to another `Terms` than `term` does. */
  rebuild(term: Exclude<Term, Input | Register>, args: readonly Term[]): Term {
    switch (term.op) {
      case "const":
        return this.constant(term.value, term.width);
      case "not":
        return this.not(args[0]);
      case "ite":
        return this.ite(args[0], args[1], args[2]);
      case "slice":
        return this.slice(args[0], term.low, term.width);
      case "concat":
        return this.concat(args);
      case "read":
        return this.read(term.memory, args[0]);
      case "foreign":
        return this.foreign(term.expression, term.names, args);
      default:
        return this.binary(term.op, args[0], args[1]);
    }
  }

  #operation(op: Operator, width: number, args: readonly Term[], key: string): Term {
    return this.#known.get(key) ?? this.#add(key, { op, id: this.size, width, args });
  }

  #add(key: string, term: Term): Term {
    this.size++;
    this.#known.set(key, term);
    return term;
  }
}
