/** The decompressors that FST files need besides zlib. Both copy literal runs and earlier output in turn. */
import { ByteReader, FormatError } from "./bytes.ts";

class Output {
  readonly #data: Uint8Array;
  #at = 0;

  constructor(size: number) {
    this.#data = new Uint8Array(size);
  }

  get full(): boolean {
    return this.#at === this.#data.length;
  }

  literal(bytes: Uint8Array): void {
    if (this.#at + bytes.length > this.#data.length) {
      throw new FormatError("packed data is longer than it says");
    }
    this.#data.set(bytes, this.#at);
    this.#at += bytes.length;
  }

  /** Byte by byte, as the source may overlap what is being written. */
  repeat(distance: number, length: number): void {
    if (distance === 0 || distance > this.#at || this.#at + length > this.#data.length) {
      throw new FormatError("packed data refers outside itself");
    }
    for (const end = this.#at + length; this.#at < end; this.#at++) {
      this.#data[this.#at] = this.#data[this.#at - distance];
    }
  }

  done(): Uint8Array {
    return this.#data;
  }
}

/** A length that goes on for as long as its bytes are 255. */
function longLength(input: ByteReader): number {
  for (let sum = 0;; sum += 255) {
    const byte = input.byte();
    if (byte < 255) return sum + byte;
  }
}

/** One LZ4 block. */
export function unpackLz4(packed: Uint8Array, size: number): Uint8Array {
  const [input, out] = [new ByteReader(packed), new Output(size)];
  const length = (nibble: number) => nibble === 15 ? nibble + longLength(input) : nibble;
  while (!out.full) {
    const token = input.byte();
    out.literal(input.bytes(length(token >> 4)));
    if (!out.full) out.repeat(input.byte() + 256 * input.byte(), length(token & 15) + 4);
  }
  return out.done();
}

/** FastLZ, whose first byte tells its level. Level 2 has longer matches and reaches further back. */
export function unpackFastLz(packed: Uint8Array, size: number): Uint8Array {
  const [input, out] = [new ByteReader(packed), new Output(size)];
  const levelTwo = packed[0] >> 5 === 1;
  const NEAR = 8191;
  while (!out.full) {
    const control = input.at === 0 ? input.byte() & 31 : input.byte();
    if (control < 32) {
      out.literal(input.bytes(control + 1));
      continue;
    }
    let length = (control >> 5) + 2;
    if (control >> 5 === 7) length += levelTwo ? longLength(input) : input.byte();
    let distance = (control & 31) * 256 + input.byte();
    if (levelTwo && distance === NEAR) distance += input.byte() * 256 + input.byte();
    out.repeat(distance + 1, length);
  }
  return out.done();
}
