import type { Model, NamedMemory, Print } from "../model/model.ts";
import { coneOf } from "../model/terms/cone.ts";
import { mask, type Term } from "../model/terms/term.ts";
import type { Signal, Waveform } from "./waveform.ts";
import { type Run, simulate, type Step } from "./simulate.ts";

/** Of a larger memory, a waveform shows only the words that the run reads or writes. */
const WHOLE_MEMORY_WORDS = 64;

export interface Recording {
  readonly waveform: Waveform;
  /** What each print cell is to print, in order. */
  readonly printed: readonly { print: Print; step: number; args: bigint }[];
  /** For each memory, the addresses that the run touches. */
  readonly touched: ReadonlyMap<NamedMemory, ReadonlySet<bigint>>;
}

/** Simulates the whole design through a run. */
export function record(model: Model, run: Run): Recording {
  const { terms: t, prints, memories } = model;
  const wires = model.wires();
  const anyWord = memories.map(({ memory }) => t.read(memory, t.constant(0n, memory.addressWidth)));
  const shown = [...new Set(wires.map(({ term }) => term))];
  const printing = prints.flatMap(({ enable, args }) => args ? [enable, args] : [enable]);
  const checks = model.properties.flatMap(({ condition, enable }) => [condition, enable]);
  const cone = coneOf([...shown, ...anyWord, ...printing, ...checks]);

  const histories = new Map<Term, History>(shown.map((term) => [term, new History()]));
  const touched = new Map(memories.map((named) => [named, new Set<bigint>()]));
  const addresses = memories.map(({ memory }) => [
    ...cone.order.flatMap((term) => term.op === "read" && term.memory === memory ? term.args : []),
    ...memory.writes.map(({ address }) => address),
  ]);
  const printed: Recording["printed"][number][] = [];
  const lastPrinted = new Map<Print, bigint | undefined>();
  for (const { index, values } of simulate(cone, run)) {
    for (const [{ id }, history] of histories) history.add(index, values[id]);
    for (const [i, named] of memories.entries()) {
      for (const { id } of addresses[i]) touched.get(named)!.add(values[id]);
    }
    for (const print of prints) {
      const args = values[print.enable.id] ? values[print.args?.id ?? print.enable.id] : undefined;
      // A clocked print shows in one step what it sampled in the step before.
      const step = print.clocked ? Math.max(0, index - 1) : index;
      if (args !== undefined && (print.clocked || args !== lastPrinted.get(print))) {
        printed.push({ print, step, args });
      }
      lastPrinted.set(print, args);
    }
  }

  const words = memories.flatMap((named) => shownWords(named, touched.get(named)!));
  if (words.length > 0) {
    for (const step of simulate(coneOf(anyWord), run)) for (const word of words) word.sample(step);
  }
  const signals = wires.map(({ term, signed, ...wire }): Signal => {
    const { changes, values } = histories.get(term)!;
    return { ...wire, width: term.width, signed: signed || undefined, changes, values };
  });
  return {
    waveform: {
      steps: run.witness.inputs.length,
      statesNamed: true,
      signals: [...signals, ...words.map(({ signal }) => signal)],
    },
    printed: printed.sort((a, b) => a.step - b.step),
    touched,
  };
}

/** The declared index of the word at an address; beyond the declared range, `undefined`. */
export function wordIndex({ memory, firstIndex, size }: NamedMemory, address: bigint): number | undefined {
  const offset = Number((address - BigInt(firstIndex)) & mask(memory.addressWidth));
  return offset < size ? firstIndex + offset : undefined;
}

function shownWords(
  named: NamedMemory,
  touched: ReadonlySet<bigint>,
): { signal: Signal; sample(step: Step): void }[] {
  const { memory, path, size, source } = named;
  const all = () => Array.from({ length: 2 ** memory.addressWidth }, (_, address) => BigInt(address));
  return (size <= WHOLE_MEMORY_WORDS ? all() : [...touched])
    .map((address) => ({ address, index: wordIndex(named, address) }))
    .filter(({ index }) => index !== undefined).sort((a, b) => a.index! - b.index!)
    .map(({ address, index }) => {
      const history = new History();
      const { changes, values } = history;
      const place = source && { file: source.file, line: source.line };
      const name = [...path.slice(0, -1), `${path.at(-1)}[${index}]`];
      return {
        signal: { path: name, width: memory.width, kind: "memory", source: place, changes, values },
        sample: (step) => history.add(step.index, shownWord(named, address, step)),
      };
    });
}

/** What a read of the address would give in this step. */
function shownWord({ memory, unclocked }: NamedMemory, address: bigint, { values, word }: Step): bigint {
  const writes = unclocked ? memory.writes.filter((write) => values[write.address.id] === address) : [];
  return writes.reduce(
    (old, { data, mask }) => old & ~values[mask.id] | values[data.id] & values[mask.id],
    word(memory, address),
  );
}

class History {
  readonly changes: number[] = [];
  readonly values: string[] = [];
  #last?: bigint;

  add(step: number, value: bigint): void {
    if (value === this.#last) return;
    this.#last = value;
    this.changes.push(step);
    this.values.push(value.toString(16));
  }
}
