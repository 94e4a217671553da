/** A signal as RTLIL writes it, such as `{ \a [3:1] 2'01 }`. */
export type Signal = string;

/** Gives the width of a wire by its name. */
export type Widths = (wire: string) => number;

/** Adjacent bits of one wire, or of a constant whose `digits` start with the highest. */
export type Chunk =
  | { readonly wire: string; readonly low: number; readonly width: number }
  | { readonly wire?: undefined; readonly digits: string; readonly width: number };

/** The names of the wires in a signal. */
export function wiresIn(signal: Signal): string[] {
  return signal.match(/[\\$]\S+/g) ?? [];
}

/** The parts of a signal, starting with the lowest. */
export function chunksOf(signal: Signal, widthOf: Widths): Chunk[] {
  const parts = signal.matchAll(/([\\$]\S+)(?: \[(\d+)(?::(\d+))?\])?|(\d+)'s?(\S*)|(-?\d+)/g);
  return Array.from(parts, ([, wire, high, low = high, width, digits, integer]): Chunk => {
    if (wire && high) return { wire, low: Number(low), width: Number(high) - Number(low) + 1 };
    if (wire) return { wire, low: 0, width: widthOf(wire) };
    if (integer) return { digits: (Number(integer) >>> 0).toString(2).padStart(32, "0"), width: 32 };
    return {
      digits: digits.padStart(Number(width), digits[0] === "1" ? "0" : digits[0]),
      width: Number(width),
    };
  }).reverse();
}

/** One bit of a wire, or the digit of a constant. */
export type Bit = { readonly wire: string; readonly index: number } | string;

/** The bit at a position of a signal, if it is that wide. */
export function bitOf(signal: Signal, position: number, widthOf: Widths): Bit | undefined {
  for (const chunk of chunksOf(signal, widthOf)) {
    if (position < chunk.width) {
      return chunk.wire === undefined
        ? chunk.digits.at(-1 - position)
        : { wire: chunk.wire, index: chunk.low + position };
    }
    position -= chunk.width;
  }
}
