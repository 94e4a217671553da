/** What a second reading of the source came to, in figures and in a sentence. */
import { listed } from "../../files/listed.ts";
import type { Model, Property, Wire } from "../../model/model.ts";
import { coneOf } from "../../model/terms/cone.ts";
import type { Source, SourceReading } from "../../result/result.ts";
import type { PartialValue } from "../../sim/three_valued.ts";
import type { Compared, Disagreement } from "./compare.ts";
import { partsOf } from "./pairing.ts";

/** The two front ends, as messages name them. */
export interface Readers {
  readonly first: string;
  readonly second: string;
}

const MOST_NAMES = 50;

export function notChecked(reason: string): SourceReading {
  return { outcome: "not checked", note: `the reading of the source was not checked: ${reason}` };
}

/** `file` has the run as a waveform. */
export function disagreement(
  readers: Readers,
  { subject, step, first, second }: Disagreement,
  run: string,
  file: string,
): SourceReading {
  const name = subject.path.join(".");
  const [one, other] = [first, second].map((value) =>
    "term" in subject ? `is ${shown(value, subject.term.width)}` : firings(subject, value.value)
  );
  return {
    outcome: "disagrees",
    ...readers,
    difference: { signal: name, step, source: subject.source },
    note: `the source has two readings: in step ${step} of ${run}, ${name}${at(subject.source)} ${one} as ` +
      `${readers.first} reads it, but ${other} as ${readers.second} does. ${file} has the run.`,
  };
}

/** `changes` are the script's commands that the comparison left out. */
export function agreement(
  readers: Readers,
  model: Model,
  compared: Compared,
  changes: readonly string[],
): SourceReading {
  const { runs, steps } = compared;
  const read = signalsRead(model);
  const missed = read.filter((wire) => !compared.signals.has(wire));
  const properties = { compared: compared.properties.size, of: model.properties.length };
  const relevant = model.properties.length > 0 ? read.length - missed.length : compared.signals.size;
  if (relevant + properties.compared === 0) {
    return notChecked(`${readers.second} gave no value that could be compared with what the properties read`);
  }
  const signalsOfProperties = { compared: read.length - missed.length, of: read.length };
  const without = changes.length > 0 ? `, without the script's ${listed(changes)}` : "";
  return {
    outcome: "agrees",
    ...readers,
    signals: compared.signals.size,
    signalsOfProperties,
    properties,
    notCompared: missed.slice(0, MOST_NAMES).map(({ path }) => path.join(".")),
    runs,
    steps,
    note: `${readers.second} reads the source as ${readers.first} does${without}, in ${steps} steps of ` +
      `${runs} runs. Compared: ${signalsOfProperties.compared} of the ${read.length} computed signals that ` +
      `properties read, ${compared.signals.size} signals in all, and ${properties.compared} of ${properties.of} ` +
      "properties.",
  };
}

/** The user's signals that some property depends on, other than free values and constants. */
function signalsRead(model: Model): Wire[] {
  const cone = new Set(
    coneOf(model.properties.flatMap(({ enable, condition }) => [enable, condition])).order,
  );
  return model.wires().filter(({ path, term }) =>
    !/\$|sva__|_EN$/.test(path.at(-1)!) &&
    partsOf(term).some(({ term }) =>
      cone.has(term) && term.op !== "const" && term.op !== "input" &&
      !(term.op === "register" && term.next === term)
    )
  );
}

function at(source?: Source): string {
  return source ? ` (${source.file}:${source.line})` : "";
}

function firings({ kind }: Property, count: bigint): string {
  const [none, some] = kind === "cover" ? ["is not reached", "is reached"] : ["holds", "fails"];
  return count === 0n ? none : count === 1n ? some : `${some} in ${count} instances`;
}

function shown({ value, unknown }: PartialValue, width: number): string {
  if (unknown === 0n) return `${width}'h${value.toString(16)}`;
  const digit = (bit: bigint) => unknown >> bit & 1n ? "x" : value >> bit & 1n;
  return `${width}'b${Array.from({ length: width }, (_, at) => digit(BigInt(width - 1 - at))).join("")}`;
}
