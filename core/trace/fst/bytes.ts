/** FST's encodings: big-endian 64-bit numbers, LEB128 numbers and zero-terminated text. */

/** What is wrong with a damaged file. */
export class FormatError extends Error {}

export class ByteWriter {
  #buffer = new Uint8Array(64);
  length = 0;

  byte(value: number): this {
    this.#reserve(1);
    this.#buffer[this.length++] = value;
    return this;
  }

  bytes(values: Uint8Array): this {
    this.#reserve(values.length);
    this.#buffer.set(values, this.length);
    this.length += values.length;
    return this;
  }

  varint(value: number): this {
    for (; value >= 128; value = Math.floor(value / 128)) this.byte(value % 128 + 128);
    return this.byte(value);
  }

  uint64(value: number): this {
    const field = new DataView(new ArrayBuffer(8));
    field.setBigUint64(0, BigInt(value));
    return this.bytes(new Uint8Array(field.buffer));
  }

  /** Ends with a zero, or with as many as fill a field of `size` bytes. */
  text(value: string, size?: number): this {
    const encoded = new TextEncoder().encode(value);
    return this.bytes(encoded).bytes(new Uint8Array(size === undefined ? 1 : size - encoded.length));
  }

  done(): Uint8Array {
    return this.#buffer.subarray(0, this.length);
  }

  #reserve(more: number): void {
    if (this.length + more <= this.#buffer.length) return;
    const larger = new Uint8Array(2 * (this.length + more));
    larger.set(this.#buffer);
    this.#buffer = larger;
  }
}

export class ByteReader {
  constructor(readonly data: Uint8Array, public at = 0) {}

  get more(): boolean {
    return this.at < this.data.length;
  }

  byte(): number {
    if (this.at < 0 || this.at >= this.data.length) throw new FormatError("it is cut short");
    return this.data[this.at++];
  }

  bytes(count: number): Uint8Array {
    if (count < 0 || this.at < 0 || this.at + count > this.data.length) {
      throw new FormatError("it is cut short");
    }
    return this.data.subarray(this.at, this.at += count);
  }

  rest(): Uint8Array {
    return this.bytes(this.data.length - this.at);
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new FormatError("a number is too long");
  }

  signedVarint(): number {
    const from = this.at;
    const value = this.varint();
    return this.data[this.at - 1] & 64 ? value - 128 ** (this.at - from) : value;
  }

  uint64(): number {
    return this.bytes(8).reduce((value, byte) => value * 256 + byte, 0);
  }

  text(): string {
    const end = this.data.indexOf(0, this.at);
    const text = new TextDecoder().decode(this.bytes(end - this.at));
    this.at++;
    return text;
  }
}
