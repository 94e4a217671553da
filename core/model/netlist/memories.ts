import { InputError } from "../../files/error.ts";
import type { NamedMemory, OutOfRangeAccess } from "../model.ts";
import { afterWrite } from "../terms/memory_words.ts";
import type { Initial, Memory, Term, Write } from "../terms/term.ts";
import type { Cell, Net } from "./flatten.ts";
import type { Logic } from "./logic.ts";
import type { Nets } from "./nets.ts";
import { sourceOf } from "./sources.ts";
import { nameParts, numberOf } from "./yosys_json.ts";

export interface LoweredMemory {
  readonly named: NamedMemory;
  readonly reads: readonly Logic[];
  /** Connects the write ports, once all logic is lowered. */
  finish(): void;
}

/** Binary digits, with x for a bit that starts as anything. */
export function initialOf(digits: string): Initial {
  return {
    value: BigInt(`0b0${digits.replace(/[^1]/g, "0")}`),
    known: BigInt(`0b0${digits.replaceAll("0", "1").replace(/[^1]/g, "0")}`),
  };
}

/**
 * A `$mem_v2` cell. A write beyond the declared words is lost, and a read there gives any value. With `wraps`,
 * the memory is as in Yosys's SMT-LIB: the low bits of any address choose a word, declared or not.
 */
export function lowerMemory(cell: Cell, nets: Nets, wraps: boolean): LoweredMemory {
  const { parameters, ports, instance } = cell;
  const t = nets.terms;
  const [width, size, firstIndex, portWidth] = ["WIDTH", "SIZE", "OFFSET", "ABITS"].map((n) =>
    numberOf(parameters[n])
  );
  const addressWidth = Math.max(1, Math.ceil(Math.log2(size)));
  const path = [...instance.path, ...nameParts(parameters.MEMID ?? cell.name, cell.attributes)];
  const source = sourceOf(cell.attributes);
  const writePorts = Array.from({ length: numberOf(parameters.WR_PORTS) }, (_, port) => port);
  const clocked = writePorts.filter((port) => parameters.WR_CLK_ENABLE?.at(-1 - port) === "1");
  if (parameters.RD_CLK_ENABLE?.includes("1") || (clocked.length > 0 && clocked.length < writePorts.length)) {
    const hint = "Add `memory_nordff` or `memory_map` to the script.";
    throw new InputError(`the memory ${path.join(".")} mixes clocked and unclocked ports`, source, hint);
  }

  const initial = initialWords(parameters.INIT ?? "", { width, size, firstIndex, addressWidth });
  const memory: Memory = { width, addressWidth, initial, writes: [] };
  const outOfRange: OutOfRangeAccess[] = [];

  const part = (bits: readonly Net[], port: number, each: number) =>
    bits.slice(port * each, (port + 1) * each);
  const address = (bits: readonly Net[]) => t.resize(nets.word(bits), addressWidth, firstIndex < 0);
  const outside = (bits: readonly Net[]) => isOutside(nets, bits, firstIndex, size);
  function write(port: number): Write {
    const [at, mask] = [part(ports.WR_ADDR, port, portWidth), nets.word(part(ports.WR_EN, port, width))];
    return {
      address: address(at),
      data: nets.word(part(ports.WR_DATA, port, width)),
      mask: wraps ? mask : masked(nets, mask, t.not(outside(at))),
    };
  }
  // Multiclock makes write ports unclocked: a read then sees the writes of its own step.
  const seen = clocked.length === 0 ? writePorts : [];
  function read(port: number, at: readonly Net[]): Term {
    const stored = t.read(memory, address(at));
    const word = seen.reduce((old, i) => afterWrite(t, write(i), address(at), old), stored);
    const happens = outside(at);
    if (happens === t.false) return word;
    const free = wraps ? undefined : t.input(width);
    if (free) nets.origins.set(free, { kind: "x-value", source, chunks: () => [] });
    outOfRange.push({ kind: "read", port, happens, index: nets.word(at), value: free ?? word });
    return free ? t.ite(happens, free, word) : word;
  }
  const reads = Array.from({ length: numberOf(parameters.RD_PORTS) }, (_, port): Logic => {
    const [at, data] = [part(ports.RD_ADDR, port, portWidth), part(ports.RD_DATA, port, width)];
    return {
      cell,
      inputs: seen.length > 0 ? [at, ports.WR_ADDR, ports.WR_DATA, ports.WR_EN] : [at],
      outputs: [data],
      lower: () => nets.drive(data, read(port, at)),
    };
  });
  function finish(): void {
    for (const port of writePorts) {
      memory.writes.push(write(port));
      const at = part(ports.WR_ADDR, port, portWidth);
      const happens = t.and(outside(at), t.nonZero(nets.word(part(ports.WR_EN, port, width))));
      if (happens !== t.false) outOfRange.push({ kind: "write", port, happens, index: nets.word(at) });
    }
  }
  const unclocked = seen.length > 0;
  return { named: { path, memory, firstIndex, size, unclocked, wraps, outOfRange, source }, reads, finish };
}

/** The words that have an initial value, by address. `digits` has the last word first. */
function initialWords(
  digits: string,
  { width, size, firstIndex, addressWidth }: Record<"width" | "size" | "firstIndex" | "addressWidth", number>,
): Map<bigint, Initial> {
  const initial = new Map<bigint, Initial>();
  const given = /[01]/.test(digits) ? Math.min(size, Math.ceil(digits.length / width)) : 0;
  for (let word = 0; word < given; word++) {
    const text = digits.slice(Math.max(0, digits.length - (word + 1) * width), digits.length - word * width);
    if (/[01]/.test(text)) {
      initial.set(BigInt.asUintN(addressWidth, BigInt(firstIndex + word)), initialOf(text));
    }
  }
  return initial;
}

/** Whether an index is beyond the declared range. It is the constant false if the index is too narrow for that. */
function isOutside(nets: Nets, bits: readonly Net[], firstIndex: number, size: number): Term {
  const t = nets.terms;
  if (firstIndex < 0) {
    // The netlist does not say whether an index is signed, but only a signed one can reach these words.
    const width = Math.max(bits.length, 32) + 1;
    const index = t.resize(nets.word(bits), width, true);
    const offset = t.binary("sub", index, t.constant(BigInt(firstIndex), width));
    return t.not(t.binary("ult", offset, t.constant(BigInt(size), width)));
  }
  const used = bits.slice(0, bits.findLastIndex((net) => nets.word([net]) !== t.false) + 1);
  const index = nets.word(used);
  const below = (limit: number) =>
    limit >= 2 ** used.length ? t.true : t.binary("ult", index, t.constant(BigInt(limit), index.width));
  return t.or(below(firstIndex), t.not(below(firstIndex + size)));
}

/** A write mask that is zero unless `enable` holds. Bits that were one term stay one term, as the memory log needs. */
function masked({ terms: t }: Nets, mask: Term, enable: Term): Term {
  if (enable === t.true) return mask;
  return t.concat(Array.from({ length: mask.width }, (_, bit) => t.and(t.slice(mask, bit, 1), enable)));
}
