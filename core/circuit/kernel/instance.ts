import { InputError } from "../../files/error.ts";
import { assemble, type Routine } from "./assembler.ts";

const PAGE = 1 << 16;
/** Addresses stay positive as JavaScript's 32-bit integers. */
const MOST_BYTES = 2 ** 31 - PAGE;

/** A running kernel with its memory, which is handed out in order and never freed. */
export class KernelInstance {
  readonly #exports: WebAssembly.Exports;
  readonly #memory: WebAssembly.Memory;
  #top = 0;
  #words: Int32Array;

  constructor(routines: readonly Routine[]) {
    this.#exports = new WebAssembly.Instance(assemble(routines)).exports;
    this.#memory = this.#exports.memory as WebAssembly.Memory;
    this.#words = new Int32Array(this.#memory.buffer);
  }

  /** The whole memory. The view becomes invalid after the next `reserve` or `place`. */
  get words(): Int32Array {
    return this.#words;
  }

  /** The address of the next reservation. */
  get top(): number {
    return this.#top;
  }

  /** The address of this many new bytes, all zero. */
  reserve(bytes: number): number {
    const address = this.#top;
    this.#top += Math.ceil(bytes / 64) * 64;
    if (this.#top > MOST_BYTES) {
      throw new InputError("this simulation needs more than the limit of 2 GiB for a thread");
    }
    const missing = this.#top - this.#memory.buffer.byteLength;
    if (missing > 0) {
      this.#memory.grow(Math.ceil(missing / PAGE));
      this.#words = new Int32Array(this.#memory.buffer);
    }
    return address;
  }

  /** The address of a copy of `data`. */
  place(data: Int32Array): number {
    const address = this.reserve(data.byteLength);
    this.#words.set(data, address >> 2);
    return address;
  }

  view(address: number, words: number): Int32Array {
    return this.#words.subarray(address >> 2, (address >> 2) + words);
  }

  call(name: string, ...args: number[]): number {
    return (this.#exports[name] as (...args: number[]) => number)(...args);
  }
}
