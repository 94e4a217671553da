/** Verilog's integer literals, such as `12`, `'hff` and `4'sb10x1`. */

/** The widest net, constant or replication that is read. */
export const MAX_WIDTH = 1 << 20;

export interface Literal {
  readonly kind: "constant";
  /** Of 0, 1, x and z, most significant first. A number with no size has at least 32. */
  readonly bits: string;
  readonly sized: boolean;
  readonly signed: boolean;
  /** As it is written. */
  readonly text: string;
}

const DIGIT_BITS: Readonly<Record<string, number>> = { b: 1, o: 3, h: 4 };

/** The value of a number as Verilog writes it, or why it has none. */
export function constantOf(text: string): Literal | string {
  const clean = text.replace(/[\s_]/g, "").toLowerCase().replaceAll("?", "z");
  if (clean.length > MAX_WIDTH + 16) return "this number is too long";
  const match = /^(?:(\d*)'(s?)([bodh]))?([\da-fxz]+)$/.exec(clean.replace(/^'([0xz])$/, "'b$1"));
  if (!match) return `${text} is not a whole number with a size`;
  const [, size, sign, base, digits] = match;
  const bits = bitsOfDigits(digits, base ?? "d");
  if (bits === undefined) return `${text} has a digit that its base does not allow`;
  const width = size ? Number(size) : Math.max(32, bits.length + (base ? 0 : 1));
  if (width < 1 || width > MAX_WIDTH) return `a number cannot be ${size || width} bits wide`;
  return {
    kind: "constant",
    bits: bits.padStart(width, /[xz]/.test(bits[0]) ? bits[0] : "0").slice(-width),
    sized: Boolean(size),
    signed: base === undefined || sign === "s",
    text: text.replace(/\s/g, ""),
  };
}

function bitsOfDigits(digits: string, base: string): string | undefined {
  if (base === "d") {
    return /^[xz]$/.test(digits) ? digits : /^\d+$/.test(digits) ? BigInt(digits).toString(2) : undefined;
  }
  const width = DIGIT_BITS[base];
  let bits = "";
  for (const digit of digits) {
    const value = parseInt(digit, 16);
    if (value >= 1 << width) return undefined;
    bits += Number.isNaN(value) ? digit.repeat(width) : value.toString(2).padStart(width, "0");
  }
  return bits;
}

/** An unsigned constant with these bits, most significant first. */
export function binary(bits: string): Literal {
  return { kind: "constant", bits, sized: true, signed: false, text: `${bits.length}'b${bits}` };
}
