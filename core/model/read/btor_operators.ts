/** The bit-vector operators of BTOR2, which mean what their namesakes in SMT-LIB do. */
import { divide, lessThan, negate, parity } from "../terms/arithmetic.ts";
import type { BinaryOperator } from "../terms/evaluate.ts";
import type { Term } from "../terms/term.ts";
import type { Terms } from "../terms/terms.ts";

type Unary = (t: Terms, a: Term) => Term;
/** Both operands have one width. */
type Binary = (t: Terms, a: Term, b: Term) => Term;

const plain = (op: BinaryOperator): Binary => (t, a, b) => t.binary(op, a, b);
const inverted = (operator: Binary): Binary => (t, a, b) => t.not(operator(t, a, b));
const swapped = (operator: Binary): Binary => (t, a, b) => operator(t, b, a);
const less = (signed: boolean): Binary => (t, a, b) => lessThan(t, a, b, signed);

/** Whether the exact result does not fit the operands' width. */
function overflows(op: BinaryOperator, signed: boolean): Binary {
  return (t, a, b) => {
    const wide = op === "mul" ? 2 * a.width : a.width + 1;
    const exact = t.binary(op, t.resize(a, wide, signed), t.resize(b, wide, signed));
    return t.not(t.eq(exact, t.resize(t.slice(exact, 0, a.width), wide, signed)));
  };
}

function rotated(towards: BinaryOperator, back: BinaryOperator): Binary {
  return (t, a, b) => {
    const width = t.constant(BigInt(a.width), a.width);
    const by = t.binary("urem", b, width);
    return t.or(t.binary(towards, a, by), t.binary(back, a, t.binary("sub", width, by)));
  };
}

export const UNARY_OPERATORS: ReadonlyMap<string, Unary> = new Map(Object.entries<Unary>({
  not: (t, a) => t.not(a),
  inc: (t, a) => t.binary("add", a, t.constant(1n, a.width)),
  dec: (t, a) => t.binary("sub", a, t.constant(1n, a.width)),
  neg: negate,
  redand: (t, a) => t.eq(a, t.constant(-1n, a.width)),
  redor: (t, a) => t.nonZero(a),
  redxor: parity,
}));

export const BINARY_OPERATORS: ReadonlyMap<string, Binary> = new Map(Object.entries<Binary>({
  and: plain("and"),
  or: plain("or"),
  xor: plain("xor"),
  nand: inverted(plain("and")),
  nor: inverted(plain("or")),
  xnor: inverted(plain("xor")),
  implies: (t, a, b) => t.or(t.not(a), b),
  iff: plain("eq"),
  eq: plain("eq"),
  neq: inverted(plain("eq")),
  ult: less(false),
  ugt: swapped(less(false)),
  ugte: inverted(less(false)),
  ulte: inverted(swapped(less(false))),
  slt: less(true),
  sgt: swapped(less(true)),
  sgte: inverted(less(true)),
  slte: inverted(swapped(less(true))),
  sll: plain("shl"),
  srl: plain("lshr"),
  sra: plain("ashr"),
  rol: rotated("shl", "lshr"),
  ror: rotated("lshr", "shl"),
  add: plain("add"),
  sub: plain("sub"),
  mul: plain("mul"),
  udiv: plain("udiv"),
  urem: plain("urem"),
  sdiv: (t, a, b) => divide(t, a, b, true)[0],
  srem: (t, a, b) => divide(t, a, b, true)[1],
  smod: (t, a, b) => divide(t, a, b, true, true)[1],
  uaddo: overflows("add", false),
  saddo: overflows("add", true),
  usubo: overflows("sub", false),
  ssubo: overflows("sub", true),
  umulo: overflows("mul", false),
  smulo: overflows("mul", true),
  sdivo: (t, a, b) =>
    t.and(t.eq(a, t.constant(1n << BigInt(a.width - 1), a.width)), t.eq(b, t.constant(-1n, b.width))),
}));
