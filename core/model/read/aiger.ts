/** Reads an AIGER file, in the text or the binary form of version 1.9, as a model. */
import { InputError } from "../../files/error.ts";
import { FREE, type Term } from "../terms/term.ts";
import type { Label, ModelBuilder } from "./builder.ts";

/** A line of numbers. In the binary form, all that follows the gates is placed on the line where they begin. */
interface Row {
  readonly numbers: readonly number[];
  readonly line: number;
}

interface AigerFile {
  /** By the letter that the symbol table has for the section. A latch's row is its literal, its next and its reset. */
  readonly sections: Readonly<Record<"i" | "l" | "o" | "b" | "c" | "j" | "f", readonly Row[]>>;
  readonly gates: readonly Row[];
  readonly symbols: ReadonlyMap<string, string>;
}

export function readAiger(bytes: Uint8Array, builder: ModelBuilder): void {
  const { file, terms: t } = builder;
  const { sections, gates, symbols } = parse(new Cursor(bytes, file));
  const variables = new Map<number, Term>([[0, t.false]]);
  const define = ({ numbers: [literal], line }: Row, term: Term) => {
    if (literal & 1 || variables.has(literal >> 1)) {
      throw new InputError(`the literal ${literal} cannot be defined here`, { file, line });
    }
    variables.set(literal >> 1, term);
  };
  const termOf = ({ numbers, line }: Row, at = 0): Term => {
    const term = variables.get(numbers[at] >> 1);
    if (!term) {
      throw new InputError(`the literal ${numbers[at]} is not defined, or defined in a loop`, { file, line });
    }
    return numbers[at] & 1 ? t.not(term) : term;
  };
  const labelled = (letter: keyof typeof sections) =>
    sections[letter].map((row, index): [Row, Label] => {
      const fallback = `${letter}${index}`;
      return [row, { symbol: symbols.get(fallback), fallback, line: row.line }];
    });

  for (const [row, label] of labelled("i")) define(row, builder.input(1, label));
  const latches = labelled("l").map(([row, label]) => {
    const [literal, , reset = 0] = row.numbers;
    if (reset > 1 && reset !== literal) {
      throw new InputError("a latch starts as 0, as 1 or as itself", { file, line: row.line });
    }
    const register = builder.register(1, reset > 1 ? FREE : { value: BigInt(reset), known: 1n }, label);
    define(row, register);
    return { register, row };
  });
  for (const gate of inOrder(gates)) define(gate, t.and(termOf(gate, 1), termOf(gate, 2)));
  for (const { register, row } of latches) register.next = termOf(row, 1);

  // Before version 1.9 had sections for properties, each output was a bad state.
  const old = sections.b.length === 0 && sections.j.length === 0;
  for (const [row, label] of labelled(old ? "o" : "b")) builder.property("assert", t.not(termOf(row)), label);
  for (const [row, label] of old ? [] : labelled("o")) builder.wire(termOf(row), "output", label);
  for (const [row, label] of labelled("c")) builder.property("assume", termOf(row), label);
  for (const [row, label] of labelled("f")) builder.property("fair", termOf(row), label);
  builder.justice(
    labelled("j").map(([row, label]) => ({ label, conditions: row.numbers.map((_, at) => termOf(row, at)) })),
  );
}

/** The text form lists gates in any order. Here each comes after those that it reads, unless they form a loop. */
function inOrder(gates: readonly Row[]): Row[] {
  const waiting = new Map(gates.map((gate) => [gate.numbers[0] >> 1, gate]));
  const order: Row[] = [];
  const entered = new Set<Row>();
  for (const root of gates) {
    for (const stack = entered.has(root) ? [] : [root]; stack.length > 0;) {
      const gate = stack.at(-1)!;
      entered.add(gate);
      const next = gate.numbers.slice(1).map((literal) => waiting.get(literal >> 1))
        .find((operand) => operand && !entered.has(operand));
      if (next) stack.push(next);
      else order.push(stack.pop()!);
    }
  }
  return order;
}

function parse(cursor: Cursor): AigerFile {
  const [, form, counts] = /^(aig|aag)((?:\s+\d{1,9}){5,9})$/.exec(cursor.text()) ??
    cursor.fail('an AIGER file starts with "aig" or "aag" and five to nine counts');
  const [, inputs, latches, outputs, ands, bad = 0, constraints = 0, justice = 0, fairness = 0] = counts
    .trim()
    .split(/\s+/).map(Number);
  if (inputs > MOST_INPUTS) cursor.fail(`the file has more than ${MOST_INPUTS} inputs`);
  const binary = form === "aig";
  const many = (count: number, read: (index: number) => Row) => {
    const rows: Row[] = [];
    while (rows.length < count) rows.push(read(rows.length));
    return rows;
  };
  const literals = (count: number) => many(count, () => cursor.row(1));
  const i = binary ? many(inputs, (index) => ({ numbers: [2 * index + 2], line: 1 })) : literals(inputs);
  const l = many(latches, (index) => {
    if (!binary) return cursor.row(2, 3);
    const { numbers, line } = cursor.row(1, 2);
    return { numbers: [2 * (inputs + index + 1), ...numbers], line };
  });
  const [o, b, c, sizes] = [outputs, bad, constraints, justice].map(literals);
  const j = sizes.map(({ numbers: [size], line }) => ({
    numbers: literals(size).flatMap((row) => row.numbers),
    line,
  }));
  const f = literals(fairness);
  const gates = many(
    ands,
    (index) => binary ? cursor.gate(2 * (inputs + latches + index + 1)) : cursor.row(3),
  );
  const symbols = new Map<string, string>();
  for (let text; !cursor.ended && (text = cursor.text()) !== "c";) {
    const [, key, name] = /^([ilobcjf]\d+) (.*)|^$/.exec(text) ??
      cursor.fail("expected a symbol or a comment");
    if (key) symbols.set(key, name);
  }
  return { sections: { i, l, o, b, c, j, f }, gates, symbols };
}

/** The binary form only counts its inputs, so its size does not limit them. */
const MOST_INPUTS = 1 << 24;

class Cursor {
  #at = 0;
  #line = 0;
  readonly #decoder = new TextDecoder();

  constructor(private readonly bytes: Uint8Array, private readonly file: string) {}

  get ended(): boolean {
    return this.#at >= this.bytes.length;
  }

  text(): string {
    if (this.ended) this.fail("the file ends too early");
    const found = this.bytes.indexOf(10, this.#at);
    const [start, end] = [this.#at, found < 0 ? this.bytes.length : found];
    [this.#at, this.#line] = [end + 1, this.#line + 1];
    return this.#decoder.decode(this.bytes.subarray(start, end)).trim();
  }

  row(least: number, most: number = least): Row {
    const words = this.text().split(/\s+/);
    if (words.length < least || words.length > most || !words.every((word) => /^\d{1,9}$/.test(word))) {
      this.fail(`expected ${least === most ? least : `${least} or ${most}`} literal${most > 1 ? "s" : ""}`);
    }
    return { numbers: words.map(Number), line: this.#line };
  }

  /** A binary gate is two differences, each in groups of seven bits with the lowest first. */
  gate(literal: number): Row {
    const first = literal - this.#difference();
    const second = first - this.#difference();
    if (!(second >= 0)) this.fail(`the gate ${literal} is damaged`);
    return { numbers: [literal, first, second], line: this.#line + 1 };
  }

  fail(reason: string): never {
    throw new InputError(reason, { file: this.file, line: Math.max(this.#line, 1) });
  }

  #difference(): number {
    for (let [value, weight] = [0, 1];; weight *= 128) {
      const byte = this.bytes[this.#at++] ?? this.fail("the file ends too early");
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
  }
}
