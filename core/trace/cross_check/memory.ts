import { type JsonCell, numberOf } from "../../model/netlist/yosys_json.ts";
import type { Choice } from "../../sim/named_witness.ts";
import { type Bits, type Builder, constant, Unsupported } from "./builder.ts";

const MOST_BITS = 2 ** 26;

/**
 * Copies a `$mem_v2` cell with these first words. With `outOfRange`, a write beyond the declared words is lost,
 * and a read there gives the bits listed for its port. Without, the low bits of any address choose a word.
 * `word` adds a port that shows one word.
 */
export function addMemory(
  builder: Builder,
  { parameters, connections }: JsonCell,
  chosen: readonly Choice[],
  outOfRange?: ReadonlyMap<number, Bits>,
): { word(index: bigint): Bits; finish(): void } {
  const [width, size, offset, portWidth, readPorts, writePorts] = [
    "WIDTH",
    "SIZE",
    "OFFSET",
    "ABITS",
    "RD_PORTS",
    "WR_PORTS",
  ]
    .map((name) => numberOf(parameters[name]));
  const addressWidth = Math.max(1, Math.ceil(Math.log2(size)));
  if (width * 2 ** addressWidth > MOST_BITS) throw new Unsupported(`a memory has over ${MOST_BITS} bits`);
  const slot = (index: bigint | number) => Number(BigInt.asUintN(addressWidth, BigInt(index)));
  const part = (port: string, index: number, each: number) =>
    connections[port].slice(index * each, (index + 1) * each);
  const extended = (bits: Bits, length: number): Bits =>
    Array.from({ length }, (_, at) => bits[at] ?? (offset < 0 ? bits.at(-1)! : "0"));
  const addressOf = (port: string, index: number) => extended(part(port, index, portWidth), addressWidth);
  function ifInRange(port: string, index: number, inside: Bits, outside?: Bits): Bits {
    if (!outside) return inside;
    const whole = extended(part(port, index, portWidth), Math.max(portWidth, 32) + 1);
    const fromFirst = builder.binary("$sub", whole, constant(BigInt(offset), whole.length));
    const inRange = builder.binary("$lt", fromFirst, constant(BigInt(size), whole.length), builder.nets(1));
    return builder.choose(inRange, inside, outside);
  }

  const words = Array<string>(2 ** addressWidth).fill("x".repeat(width));
  const digits = (parameters.INIT ?? "").padStart(size * width, "x");
  for (let word = 0; word < size; word++) {
    words[slot(offset + word)] = digits.slice(
      digits.length - (word + 1) * width,
      digits.length - word * width,
    );
  }
  for (const { address, values } of chosen) {
    words[slot(address!)] = values[0].toString(2).padStart(width, "0");
  }

  const writes = Array.from({ length: writePorts }, (_, port) => ({
    address: addressOf("WR_ADDR", port),
    data: part("WR_DATA", port, width),
    mask: ifInRange("WR_ADDR", port, part("WR_EN", port, width), outOfRange && constant(0n, width)),
  }));
  const reads: { address: Bits; data: Bits }[] = [];
  const read = (address: Bits) => reads[reads.push({ address, data: builder.nets(width) }) - 1].data;

  // Multiclock makes write ports unclocked: a read then sees the writes of its own step.
  const seen = parameters.WR_CLK_ENABLE?.includes("1") ? [] : writes;
  const current = (address: Bits) =>
    seen.reduce((old, write) => {
      const matches = builder.binary("$eq", write.address, address, builder.nets(1));
      return builder.choose(matches, builder.blend(write.mask, write.data, old), old);
    }, read(address));
  for (let port = 0; port < readPorts; port++) {
    const value = ifInRange("RD_ADDR", port, current(addressOf("RD_ADDR", port)), outOfRange?.get(port));
    builder.unary("$pos", value, part("RD_DATA", port, width));
  }

  function finish(): void {
    const each = (digit: string, count: number) => digit.repeat(count) || "0";
    const tied = (level: bigint) => constant(level, reads.length);
    // A later write port overrides every earlier one.
    const priority = writes.flatMap((_, port) => writes.map((_, other) => Number(other < port))).reverse()
      .join("");
    builder.add("$mem_v2", {
      MEMID: `\\memory${builder.nets(1)}`,
      WIDTH: width,
      SIZE: words.length,
      OFFSET: 0,
      ABITS: addressWidth,
      INIT: words.toReversed().join(""),
      RD_PORTS: reads.length,
      WR_PORTS: writes.length,
      ...Object.fromEntries([
        ...["CLK_ENABLE", "CLK_POLARITY", "WIDE_CONTINUATION", "CE_OVER_SRST"].map((
          name,
        ) => [`RD_${name}`, each("0", reads.length)]),
        ...["TRANSPARENCY", "COLLISION_X"].map((
          name,
        ) => [`RD_${name}_MASK`, each("0", reads.length * writes.length)]),
        ...["ARST", "SRST", "INIT"].map((name) => [`RD_${name}_VALUE`, each("x", reads.length * width)]),
      ]),
      WR_CLK_ENABLE: each("1", writes.length),
      WR_CLK_POLARITY: each("1", writes.length),
      WR_WIDE_CONTINUATION: each("0", writes.length),
      WR_PRIORITY_MASK: priority || "0",
    }, {
      RD_CLK: tied(0n),
      RD_EN: tied(-1n),
      RD_ARST: tied(0n),
      RD_SRST: tied(0n),
      RD_ADDR: reads.flatMap(({ address }) => address),
      RD_DATA: reads.flatMap(({ data }) => data),
      WR_CLK: writes.flatMap(() => builder.clock),
      WR_EN: writes.flatMap(({ mask }) => mask),
      WR_ADDR: writes.flatMap(({ address }) => address),
      WR_DATA: writes.flatMap(({ data }) => data),
    });
  }
  return { word: (index) => current(constant(index, addressWidth)), finish };
}
