import { zlib } from "../../files/zlib.ts";
import { InputError, messageOf } from "../../files/error.ts";
import { LIMITS } from "../../files/limits.ts";
import { type Dump, parseReference, plainName, type Variable, WIDEST } from "../dump.ts";
import { waveformOf } from "../sample.ts";
import type { Waveform } from "../../sim/waveform.ts";
import { ByteReader, FormatError } from "./bytes.ts";
import { BLOCK, BYTE_ORDER_MARK, DIRECTIONS, OTHER_LEVELS, RECORD, VARIABLE_TYPES } from "./format.ts";
import { unpackFastLz, unpackLz4 } from "./unpack.ts";

interface Block {
  readonly type: number;
  readonly body: Uint8Array;
}

/** What one handle holds. */
interface Track {
  readonly encoding: "bits" | "real" | "text";
  readonly width: number;
  readonly times: number[];
  readonly values: string[];
}

type Packing = "zlib" | "gzip" | "lz4" | "fastlz";

const CHANGES: readonly number[] = [BLOCK.changes, BLOCK.changesWithAliases, BLOCK.changesWithSignedAliases];
const HIERARCHIES: readonly number[] = [BLOCK.hierarchy, BLOCK.hierarchyLz4, BLOCK.hierarchyLz4Twice];

/** Reads an FST file in any of its packings, and finds its steps as `readVcd` does. */
export function readFst(bytes: Uint8Array, file: string): Waveform {
  return waveformOf(parseFst(bytes, file));
}

export function parseFst(bytes: Uint8Array, file: string): Dump {
  try {
    return new FstReader().read(bytes);
  } catch (error) {
    if (error instanceof FormatError) {
      throw new InputError(`not a readable FST file: ${error.message}`, { file });
    }
    throw error;
  }
}

class FstReader {
  /** How many more bytes may be unpacked. */
  #allowance: number = LIMITS.textBytes;
  #littleEndian = true;
  readonly #tracks: Track[] = [];
  readonly #times: number[] = [];

  read(bytes: Uint8Array): Dump {
    if (bytes[0] === BLOCK.gzipped) {
      const wrapper = new ByteReader(bytes, 9);
      const size = wrapper.uint64();
      bytes = this.#unpack("gzip", wrapper.rest(), size);
    }
    if (bytes[0] !== BLOCK.header) throw new FormatError("it does not start with a header");
    const blocks = blocksOf(bytes);
    this.#littleEndian = doubleOf(new ByteReader(blocks[0].body, 16).bytes(8), true) === BYTE_ORDER_MARK;
    const hierarchy = blocks.find(({ type }) => HIERARCHIES.includes(type));
    if (!hierarchy) throw new FormatError("it has no hierarchy; its writer may not have finished");
    const variables = this.#variables(new ByteReader(this.#records(hierarchy)));
    for (const block of blocks) if (CHANGES.includes(block.type)) this.#changes(block);
    return { variables, times: this.#times };
  }

  #unpack(packing: Packing, packed: Uint8Array, size: number): Uint8Array {
    this.#spend(size);
    if (packing === "lz4") return unpackLz4(packed, size);
    if (packing === "fastlz") return unpackFastLz(packed, size);
    try {
      return (packing === "gzip" ? zlib().gunzipSync : zlib().inflateSync)(packed, {
        maxOutputLength: Math.max(size, 1),
      });
    } catch (error) {
      throw new FormatError(`packed data is damaged (${messageOf(error)})`);
    }
  }

  #spend(bytes: number): void {
    this.#allowance -= bytes;
    if (this.#allowance < 0) {
      throw new FormatError(`it unpacks to over the limit of ${LIMITS.textBytes / 2 ** 20} MiB`);
    }
  }

  /** Data that packing would not shrink is stored as it is. */
  #inflated(packed: Uint8Array, size: number): ByteReader {
    return new ByteReader(packed.length === size ? packed : this.#unpack("zlib", packed, size));
  }

  #records({ type, body }: Block): Uint8Array {
    const input = new ByteReader(body);
    const size = input.uint64();
    if (type !== BLOCK.hierarchyLz4Twice) {
      return this.#unpack(type === BLOCK.hierarchy ? "gzip" : "lz4", input.rest(), size);
    }
    const between = input.varint();
    return this.#unpack("lz4", this.#unpack("lz4", input.rest(), between), size);
  }

  #variables(input: ByteReader): Variable[] {
    const [variables, scopes]: [Variable[], string[]] = [[], []];
    while (input.more) {
      const record = input.byte();
      if (record === RECORD.scope) {
        const [_kind, name, _module] = [input.byte(), input.text(), input.text()];
        scopes.push(plainName(name));
      } else if (record === RECORD.scopeEnd) scopes.pop();
      else if (record === RECORD.attribute) {
        const [_kind, _name, _argument] = [input.bytes(2), input.text(), input.varint()];
      } else if (record !== RECORD.attributeEnd) variables.push(this.#variable(record, input, scopes));
    }
    return variables;
  }

  #variable(record: number, input: ByteReader, scopes: readonly string[]): Variable {
    const type = VARIABLE_TYPES[record];
    if (!type) throw new FormatError(`its hierarchy has a record of the unknown type ${record}`);
    const [direction, text, width, alias] = [
      DIRECTIONS[input.byte()],
      input.text(),
      input.varint(),
      input.varint(),
    ];
    if (width > WIDEST) throw new FormatError(`a variable is wider than the limit of ${WIDEST} bits`);
    const encoding = type.includes("real") ? "real" : width === 0 ? "text" : "bits";
    if (alias === 0) this.#tracks.push({ encoding, width: Math.max(width, 1), times: [], values: [] });
    const history = this.#tracks.at(alias - 1);
    if (!history) throw new FormatError(`"${text}" is an alias of nothing`);
    this.#spend(8 * scopes.length);
    const { name, range } = parseReference(text, width);
    return { path: [...scopes, name], type, direction, range, history };
  }

  /** A block has every value at its start, each handle's changes, an index of those, and its time stamps. */
  #changes({ type, body }: Block): void {
    const tail = new ByteReader(body, body.length - 24);
    const [gapsSize, gapsPacked, count] = [tail.uint64(), tail.uint64(), tail.uint64()];
    const indexEnd = body.length - 24 - gapsPacked - 8;
    const indexStart = indexEnd - new ByteReader(body, indexEnd).uint64();
    const gaps = this.#inflated(new ByteReader(body, indexEnd + 8).bytes(gapsPacked), gapsSize);
    const times: number[] = [];
    while (times.length < count) times.push((times.at(-1) ?? 0) + gaps.varint());

    const input = new ByteReader(body);
    const [begin, _end, _memory] = [input.uint64(), input.uint64(), input.uint64()];
    const [frameSize, framePacked, handles] = [input.varint(), input.varint(), input.varint()];
    const frame = input.bytes(framePacked);
    if (this.#times.length === 0 && begin !== times[0]) {
      this.#frame(this.#inflated(frame, frameSize), handles, begin);
    }
    for (const time of times) if (time > (this.#times.at(-1) ?? -1)) this.#times.push(time);

    input.varint();
    const chains = input.bytes(indexStart - input.at);
    const index = new ByteReader(input.bytes(indexEnd - indexStart));
    const packing = chains[0] === "4".charCodeAt(0)
      ? "lz4"
      : chains[0] === "F".charCodeAt(0)
      ? "fastlz"
      : "zlib";
    const signed = type === BLOCK.changesWithSignedAliases;
    for (const [handle, chain] of splitChains(chains, index, signed, this.#tracks.length)) {
      const packed = new ByteReader(chain);
      const size = packed.varint();
      if (size === 0) this.#spend(chain.length);
      const data = size === 0 ? packed.rest() : this.#unpack(packing, packed.rest(), size);
      this.#chain(this.#tracks[handle], new ByteReader(data), times);
    }
  }

  #frame(input: ByteReader, handles: number, time: number): void {
    this.#times.push(time);
    for (const { encoding, width, times, values } of this.#tracks.slice(0, handles)) {
      if (encoding === "text") continue;
      times.push(time);
      values.push(encoding === "real" ? this.#real(input) : textOf(input.bytes(width)).toLowerCase());
    }
  }

  #chain(track: Track, input: ByteReader, times: readonly number[]): void {
    const { encoding, width } = track;
    for (let position = 0; input.more;) {
      const code = input.varint();
      const [odd, single] = [code % 2 === 1, encoding === "bits" && width === 1];
      position += Math.floor(code / (!single ? 2 : odd ? 16 : 4));
      if (position >= times.length) throw new FormatError("a value changes after the last time stamp");
      track.times.push(times[position]);
      if (single) track.values.push(odd ? OTHER_LEVELS[code >> 1 & 7] : `${code >> 1 & 1}`);
      else if (encoding === "text") track.values.push(textOf(input.bytes(input.varint())));
      else if (encoding === "real") track.values.push(odd ? this.#real(input) : `${input.byte()}`);
      else track.values.push(odd ? textOf(input.bytes(width)).toLowerCase() : digitsOf(input, width));
    }
  }

  #real(input: ByteReader): string {
    return `${doubleOf(input.bytes(8), this.#littleEndian)}`;
  }
}

function blocksOf(bytes: Uint8Array): Block[] {
  const [input, blocks]: [ByteReader, Block[]] = [new ByteReader(bytes), []];
  while (input.more) {
    const type = input.byte();
    if (type === BLOCK.unfinished) break;
    blocks.push({ type, body: input.bytes(input.uint64() - 8) });
  }
  return blocks;
}

/** The index gives each handle an offset, another handle whose changes it shares, or nothing. */
function splitChains(
  chains: Uint8Array,
  index: ByteReader,
  signed: boolean,
  handles: number,
): Map<number, Uint8Array> {
  const [starts, aliases]: [[number, number][], [number, number][]] = [[], []];
  for (let handle = 0, offset = 0; index.more; handle++) {
    if (handle >= handles) throw new FormatError("it has changes for more variables than it declares");
    const odd = index.data[index.at] % 2 === 1;
    const value = Math.floor((signed && odd ? index.signedVarint() : index.varint()) / 2);
    if (value > 0 && odd) starts.push([handle, offset += value]);
    else if (value > 0) handle += value - 1;
    else if (!signed) aliases.push([handle, index.varint() - 1]);
    else aliases.push([handle, value < 0 ? -value - 1 : aliases.at(-1)?.[1] ?? -1]);
  }
  const split = new Map(
    starts.map(([handle, from], at) => [handle, chains.subarray(from, starts[at + 1]?.[1])]),
  );
  for (const [handle, original] of aliases) if (split.has(original)) split.set(handle, split.get(original)!);
  return split;
}

function digitsOf(input: ByteReader, width: number): string {
  let digits = "";
  for (const byte of input.bytes(Math.ceil(width / 8))) digits += byte.toString(2).padStart(8, "0");
  return digits.slice(0, width);
}

function textOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}

function doubleOf(bytes: Uint8Array, littleEndian: boolean): number {
  return new DataView(bytes.buffer, bytes.byteOffset, 8).getFloat64(0, littleEndian);
}
