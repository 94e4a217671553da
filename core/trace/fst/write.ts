import { zlib } from "../../files/zlib.ts";
import { type Dump, dumpName, dumpOf, type History, reference, type Timing, walkScopes } from "../dump.ts";
import type { Waveform } from "../../sim/waveform.ts";
import { ByteWriter } from "./bytes.ts";
import { BLOCK, BYTE_ORDER_MARK, DIRECTIONS, OTHER_LEVELS, RECORD, VARIABLE_TYPES } from "./format.ts";

type Deflate = (data: Uint8Array) => Uint8Array;

/** Shorter data does not shrink by more than zlib's own header. */
const WORTH_PACKING = 64;

/** Loading zlib takes longer than writing a whole file of this many bytes. */
const WORTH_LOADING_ZLIB = 64 * 1024;

const NANOSECONDS = -9;

/** The same variables, times and values as `vcdText` writes, in GTKWave's compressed format. */
export function fstBytes(waveform: Waveform, timing: Timing): Uint8Array {
  const dump = dumpOf(waveform, timing);
  const { records, histories, scopes } = hierarchyOf(dump);
  const size = histories.reduce(
    (sum, { width, times }) => sum + width + times.length * (1 + width / 8),
    records.length,
  );
  const packer = size < WORTH_LOADING_ZLIB ? undefined : zlib();
  const pack: Deflate = (data) => {
    const packed = !packer || data.length < WORTH_PACKING ? data : packer.deflateSync(data);
    return packed.length < data.length ? packed : data;
  };
  const widths = histories.reduce((out, { width }) => out.varint(width), new ByteWriter()).done();

  const file = new ByteWriter();
  const block = (type: number, body: ByteWriter) =>
    file.byte(type).uint64(body.length + 8).bytes(body.done());
  block(BLOCK.header, header(dump, scopes, histories.length));
  block(BLOCK.changes, changes(dump.times, histories, pack));
  block(BLOCK.geometry, new ByteWriter().uint64(widths.length).uint64(histories.length).bytes(pack(widths)));
  const hierarchy = new ByteWriter().uint64(records.length).bytes(
    packer?.gzipSync(records) ?? asLz4(records),
  );
  block(packer ? BLOCK.hierarchy : BLOCK.hierarchyLz4, hierarchy);
  return file.done();
}

/** An LZ4 block that is one run of literals, as a hierarchy cannot be stored unpacked. */
function asLz4(data: Uint8Array): Uint8Array {
  const out = new ByteWriter().byte(Math.min(data.length, 15) << 4);
  for (let rest = data.length - 15; rest >= 0; rest -= 255) out.byte(Math.min(rest, 255));
  return out.bytes(data).done();
}

function header({ times, variables }: Dump, scopes: number, handles: number): ByteWriter {
  const [writerMemory, changeBlocks, verilog, timeZero] = [0, 1, 0, 0];
  return new ByteWriter().uint64(times[0]).uint64(times.at(-1)!)
    .bytes(new Uint8Array(Float64Array.of(BYTE_ORDER_MARK).buffer))
    .uint64(writerMemory).uint64(scopes).uint64(variables.length).uint64(handles).uint64(changeBlocks)
    .byte(NANOSECONDS).text("assay", 128).text("", 119).byte(verilog).uint64(timeZero);
}

/** A history's handle is its place in `histories`, counted from 1. */
function hierarchyOf({ variables }: Dump): { records: Uint8Array; histories: History[]; scopes: number } {
  const out = new ByteWriter();
  const handles = new Map<History, number>();
  let scopes = 0;
  walkScopes(variables, {
    enter(name) {
      out.byte(RECORD.scope).byte(0).text(dumpName(name)).text("");
      scopes++;
    },
    leave: () => out.byte(RECORD.scopeEnd),
    variable(variable) {
      const { type, direction, history } = variable;
      out.byte(VARIABLE_TYPES.indexOf(type)).byte(DIRECTIONS.indexOf(direction)).text(reference(variable))
        .varint(history.width).varint(handles.get(history) ?? 0);
      if (!handles.has(history)) handles.set(history, handles.size + 1);
    },
  });
  return { records: out.done(), histories: [...handles.keys()], scopes };
}

function changes(times: readonly number[], histories: readonly History[], pack: Deflate): ByteWriter {
  const positions = new Map(times.map((time, position) => [time, position]));
  const chains = histories.map((history) => chainOf(history, positions));
  const unknown = new Uint8Array(histories.reduce((sum, { width }) => sum + width, 0)).fill(
    "x".charCodeAt(0),
  );
  const frame = pack(unknown);
  const out = new ByteWriter().uint64(times[0]).uint64(times.at(-1)!)
    .uint64(chains.reduce((sum, chain) => sum + chain.length, 0))
    .varint(unknown.length).varint(frame.length).varint(histories.length).bytes(frame)
    .varint(histories.length);

  const index = new ByteWriter();
  let previous = out.length;
  out.byte("Z".charCodeAt(0));
  for (const chain of chains) {
    if (chain.length === 0) {
      index.varint(2);
      continue;
    }
    index.varint(2 * (out.length - previous) + 1);
    previous = out.length;
    const packed = pack(chain);
    out.varint(packed === chain ? 0 : chain.length).bytes(packed);
  }

  const gaps = times.reduce((gaps, time, at) => gaps.varint(time - (times[at - 1] ?? 0)), new ByteWriter())
    .done();
  const packedGaps = pack(gaps);
  return out.bytes(index.done()).uint64(index.length)
    .bytes(packedGaps).uint64(gaps.length).uint64(packedGaps.length).uint64(times.length);
}

/**
 * Encodes a signal's changes. Each has the number of time stamps since the previous change, and the new
 * value.
 */
function chainOf({ width, times, values }: History, positions: ReadonlyMap<number, number>): Uint8Array {
  const out = new ByteWriter();
  let previous = 0;
  for (const [change, digits] of values.entries()) {
    const position = positions.get(times[change])!;
    const [gap, known] = [position - previous, !/[xz]/.test(digits)];
    previous = position;
    if (width === 1) {
      out.varint(known ? gap * 4 + Number(digits) * 2 : gap * 16 + OTHER_LEVELS.indexOf(digits) * 2 + 1);
    } else if (!known) out.varint(gap * 2 + 1).bytes(new TextEncoder().encode(digits));
    else {
      out.varint(gap * 2);
      for (let at = 0; at < width; at += 8) out.byte(parseInt(digits.slice(at, at + 8).padEnd(8, "0"), 2));
    }
  }
  return out.done();
}
