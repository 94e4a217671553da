/** Verilog for lists of bits. */

export function vector(name: string, bits: readonly string[]): string {
  return bits.length === 0 ? "" : `wire [${bits.length - 1}:0] ${name} = ${joined(bits)};`;
}

/** A concatenation with the first part lowest. Long ones are nested, because Yosys's parser recurses on lists. */
export function joined(parts: readonly string[]): string {
  if (parts.length <= 64) return `{${parts.toReversed().join(", ")}}`;
  return joined(
    Array.from(
      { length: Math.ceil(parts.length / 64) },
      (_, at) => joined(parts.slice(64 * at, 64 * at + 64)),
    ),
  );
}

export function any(bits: readonly string[]): string {
  return bits.length === 0 ? "1'b0" : bits.length === 1 ? bits[0] : `(|${joined(bits)})`;
}
