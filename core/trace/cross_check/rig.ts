/** The prepared design as an ordinary circuit with one clock, set up to repeat one run. */
import { type JsonBit, type JsonCell, type JsonModule, numberOf } from "../../model/netlist/yosys_json.ts";
import type { Choice, Stimulus } from "../../sim/named_witness.ts";
import type { Signal, Waveform } from "../../sim/waveform.ts";
import { type Bits, Builder, Unsupported } from "./builder.ts";
import { addDefinedCell } from "./cells.ts";
import { addMemory } from "./memory.ts";

/** A module `rig` with the input `clock`, inputs `i0`, `i1`… and outputs `o0`, `o1`… */
export interface Rig {
  /** For Yosys's `read_json`. */
  readonly json: string;
  readonly cellTypes: ReadonlySet<string>;
  readonly inputs: readonly Choice[];
  readonly outputs: readonly { readonly width: number; readonly signals: readonly Signal[] }[];
  /** Signals of the waveform that the design does not have. */
  readonly missing: readonly Signal[];
}

const REGISTER = /^\$(ff|dff|anyinit|anyconst|allconst|_FF_|_DFF_[PN]_)$/;
const LEFT_OUT = /^\$(anyseq|allseq|assert|assume|cover|live|fair|check|print|scopeinfo|spec\w+)$/;

/** `design` is flat. */
export function buildRig(design: JsonModule, stimulus: Stimulus, waveform: Waveform): Rig {
  const wires = wiresByName(design);
  const bitsOf = ({ path, offset, width }: Choice) => wires.get(key(path))?.slice(offset, offset + width);
  const builder = new Builder(design);
  const inputs = stimulus.choices.filter((choice) => choice.kind !== "state" && bitsOf(choice));
  for (const [index, choice] of inputs.entries()) builder.input(`i${index}`, bitsOf(choice)!);

  const chosen = new Map<JsonBit, string>();
  for (const choice of stimulus.choices) {
    if (choice.kind !== "state" || choice.address !== undefined) continue;
    bitsOf(choice)?.forEach((bit, at) => chosen.set(bit, `${choice.values[0] >> BigInt(at) & 1n}`));
  }
  const declared = declaredStarts(design);
  const allWords = [...stimulus.choices, ...stimulus.strayWords ?? []].filter(({ address }) =>
    address !== undefined
  );
  const words = Map.groupBy(allWords, ({ path }) => key(path));
  const readers = new Map<string, (index: bigint) => Bits>();

  const memories: (() => void)[] = [];
  for (const [name, cell] of Object.entries(design.cells)) {
    const { type, connections, attributes, parameters } = cell;
    if (REGISTER.test(type)) addRegister(builder, cell, chosen, declared);
    else if (type === "$initstate") builder.register(["0"], connections.Y, [stimulus.midRun ? "0" : "1"]);
    else if (type === "$mem_v2") {
      const names = [key([parameters.MEMID ?? name]), key(attributes.hdlname?.trim().split(" ") ?? [name])];
      const reads = stimulus.outOfRangeReads?.filter(({ path }) => names.includes(key(path))) ?? [];
      const outOfRange = new Map(reads.map((read) => [read.port, builder.nets(read.width)]));
      for (const read of reads) builder.input(`i${inputs.push(read) - 1}`, outOfRange.get(read.port)!);
      const start = names.map((name) => words.get(name)).find(Boolean) ?? [];
      const memory = addMemory(builder, cell, start, stimulus.declaredWordsOnly ? outOfRange : undefined);
      for (const name of names) readers.set(name, memory.word);
      memories.push(memory.finish);
    } else if (!type.startsWith("$")) throw new Unsupported(`the module ${type} has no contents to simulate`);
    else if (!LEFT_OUT.test(type)) addDefinedCell(builder, cell);
  }

  const found = waveform.signals.filter(({ clock }) => !clock).map((signal) => {
    const name = key(signal.path.slice(1));
    const [, memory, index] = signal.kind === "memory" && /^(.*)\[(-?\d+)\]$/.exec(name) || [];
    return { signal, bits: memory ? readers.get(memory)?.(BigInt(index)) : wires.get(name) };
  });
  for (const finish of memories) finish();
  const alike = Map.groupBy(found.filter(({ bits }) => bits), ({ bits }) => `${bits}`);
  const outputs = [...alike.values()].map((group, index) => {
    builder.output(`o${index}`, group[0].bits!);
    return { width: group[0].bits!.length, signals: group.map(({ signal }) => signal) };
  });
  const missing = found.filter(({ bits }) => !bits).map(({ signal }) => signal);
  return { json: builder.json("rig"), cellTypes: builder.cellTypes(), inputs, outputs, missing };
}

/** A name as both a path and Yosys's `flatten` give it. */
function key(path: readonly string[]): string {
  return path.join(".").replace(/\$flatten|\\/g, "");
}

function wiresByName({ netnames }: JsonModule): Map<string, Bits> {
  const wires = Object.entries(netnames);
  return new Map([
    ...wires.flatMap(([, { attributes: { hdlname }, bits }]) =>
      hdlname ? [[key(hdlname.trim().split(" ")), bits] as const] : []
    ),
    ...wires.map(([name, { bits }]) => [key([name]), bits] as const),
  ]);
}

function declaredStarts({ netnames }: JsonModule): Map<JsonBit, string> {
  const digits = new Map<JsonBit, string>();
  for (const { bits, attributes: { init } } of Object.values(netnames)) {
    if (init) {
      bits.forEach((bit, at) => /[01]/.test(init.at(-1 - at) ?? "") && digits.set(bit, init.at(-1 - at)!));
    }
  }
  return digits;
}

function addRegister(
  builder: Builder,
  { connections, attributes }: JsonCell,
  chosen: ReadonlyMap<JsonBit, string>,
  declared: ReadonlyMap<JsonBit, string>,
): void {
  const output = connections.Q ?? connections.Y;
  // Under multiclock, Yosys samples a register's output, and a witness names the sample after that register.
  const named = numberOf(attributes.clk2fflogic) && connections.D ? connections.D : output;
  const start = output.map((bit, at) => chosen.get(named[at]) ?? declared.get(bit) ?? "x");
  builder.register(connections.D ?? output, output, start);
}
