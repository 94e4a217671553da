/** The lines of a BTOR2 file, with their sorts and operands looked up. */
import { InputError } from "../../files/error.ts";
import { MAX_WIDTH } from "../../verilog/literals.ts";
import { BINARY_OPERATORS, UNARY_OPERATORS } from "./btor_operators.ts";

/** A bit vector, or an array of them if it has an `indexWidth`. */
export interface Sort {
  readonly width: number;
  readonly indexWidth?: number;
}

export interface Operand {
  readonly node: BtorNode;
  readonly inverted: boolean;
}

export interface BtorNode {
  readonly id: number;
  readonly op: string;
  /** It is absent from the lines that state a property or an output. */
  readonly sort?: Sort;
  readonly operands: readonly Operand[];
  /** The digits of a constant, or the numbers after the operand of `slice`, `uext` and `sext`. */
  readonly literals: readonly string[];
  readonly symbol?: string;
  readonly line: number;
}

/** What follows an operator: `s` is a sort, `n` a node and `l` a literal. */
const LAYOUTS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    s: ["input", "state", "zero", "one", "ones"],
    sl: ["const", "constd", "consth"],
    sn: [...UNARY_OPERATORS.keys()],
    snl: ["uext", "sext"],
    snll: ["slice"],
    snn: [...BINARY_OPERATORS.keys(), "concat", "read", "init", "next"],
    snnn: ["ite", "write"],
    n: ["bad", "constraint", "fair", "output"],
  }).flatMap(([layout, operators]) => operators.map((op) => [op, layout] as const)),
);

export function parseBtor(text: string, file: string): BtorNode[] {
  const sorts = new Map<number, Sort>();
  const nodes = new Map<number, BtorNode>();
  for (const [index, content] of text.split("\n").entries()) {
    const [number, op, ...words] = content.replace(/(^|\s);.*/, "").trim().split(/\s+/);
    if (number === "") continue;
    const [id, line] = [Number(number), index + 1];
    const fail = (reason: string): never => {
      throw new InputError(reason, { file, line, text: content.slice(0, 200) });
    };
    const take = () => words.shift() ?? fail(`this ${op} lacks an argument`);
    const sortNamed = (word: string) =>
      sorts.get(Number(word)) ?? fail(`${word} is not a sort above this line`);
    if (!/^[1-9]\d*$/.test(number) || !op) fail("a line of BTOR2 starts with a number and an operator");
    if (sorts.has(id) || nodes.has(id)) fail(`the number ${id} is already in use`);
    if (op === "sort") {
      sorts.set(id, sortOf(take, sortNamed, fail));
      continue;
    }
    const layout = op === "justice"
      ? "n".repeat(Math.min(Math.max(Number(take()) || 1, 1), words.length + 1))
      : LAYOUTS.get(op) ?? fail(`"${op}" is not an operator of BTOR2`);
    const sort = layout[0] === "s" ? sortNamed(take()) : undefined;
    const operands = [...layout.replace(/[sl]/g, "")].map(take).map((word) => {
      const node = nodes.get(Math.abs(Number(word)));
      if (!node?.sort || node.op === "init" || node.op === "next") {
        fail(`${word} is not a value above this line`);
      }
      return { node: node!, inverted: word[0] === "-" };
    });
    const literals = [...layout.replace(/[sn]/g, "")].map(take);
    nodes.set(id, { id, op, sort, operands, literals, symbol: words[0], line });
  }
  return [...nodes.values()];
}

function sortOf(
  take: () => string,
  sortNamed: (word: string) => Sort,
  fail: (reason: string) => never,
): Sort {
  const kind = take();
  if (kind === "bitvec") {
    const width = Number(take());
    return Number.isInteger(width) && width > 0 && width <= MAX_WIDTH
      ? { width }
      : fail(`a bit vector has 1 to ${MAX_WIDTH} bits`);
  }
  if (kind !== "array") fail(`a sort is bitvec or array, not "${kind}"`);
  const [index, element] = [sortNamed(take()), sortNamed(take())];
  if (index.indexWidth || element.indexWidth) fail("arrays of arrays are not supported");
  return { width: element.width, indexWidth: index.width };
}
