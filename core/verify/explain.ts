import { type Model, type Origin, variableName } from "../model/model.ts";
import { coneOf } from "../model/terms/cone.ts";
import { type Input, mask, type Register, type Witness } from "../model/terms/term.ts";
import { Justifier, type Reasons } from "../sim/justify.ts";
import { wordIndex } from "../sim/record.ts";
import { firstValue, firstWord, type Run } from "../sim/simulate.ts";
import type { Cause } from "../result/result.ts";
import type { CheckContext } from "./context.ts";
import { listed } from "../files/listed.ts";
import { termsOf } from "./goals.ts";
import type { PendingTrace } from "./property_table.ts";
import { replay } from "./replay.ts";

/** The most term values, over all steps, that an explanation may hold in memory. */
const MOST_VALUES = 5_000_000;
const MOST_IN_WORDS = 4;
const MOST_CAUSES = 50;
const CAUSES: Partial<Record<Origin["kind"], Cause["kind"]>> = {
  register: "uninitialised",
  past: "past-before-reset",
  anyconst: "anyconst",
  "x-value": "x-value",
  undriven: "undriven",
};

export interface Explanation {
  /** The same trace, with every input bit that plays no part set to zero. */
  readonly trace: PendingTrace;
  readonly restsOn?: Cause[];
  readonly inputsThatMatter?: string[];
}

/** Works out which free values a trace depends on, and sets the other inputs to zero. */
export function explain({ model, constraints }: CheckContext, trace: PendingTrace): Explanation {
  const { witness, step, goals } = trace;
  const [held, targets] = [termsOf(constraints), goals.map(({ target }) => target)];
  const cone = coneOf([...held, ...targets]);
  if (!trace.replayed || trace.inLoop || cone.order.length * witness.inputs.length > MOST_VALUES) {
    return { trace };
  }

  const suspect = (variable: Input | Register) =>
    /x-value|undriven/.test(model.origins.get(variable)?.kind ?? "") ||
    (variable.op === "register" && variable.initial.known !== mask(variable.width));
  const justifier = new Justifier(cone, { witness }, suspect);
  const direct = justifier.reasons((at) => at === step ? targets : []);
  const all = justifier.reasons((at) => at === step ? [...held, ...targets] : held);
  const inputs = witness.inputs.map((values, at) =>
    new Map([...all.inputs[at]].map(([input, bits]) => [input, (values.get(input) ?? 0n) & bits]))
  );
  const quiet = { ...witness, inputs };
  const { broken, met } = replay({ witness: quiet }, constraints, goals);
  if (broken || met[step].length < goals.length) return { trace };

  const named = [...new Set(all.inputs.flatMap((needed) => [...needed.keys()]))]
    .flatMap((input) => model.origins.get(input) ?? []).filter(({ kind }) =>
      kind === "port" || kind === "anyseq"
    );
  return {
    trace: { ...trace, witness: quiet, notes: [...inWords(model, quiet, direct), ...trace.notes ?? []] },
    restsOn: causes(model, { witness }, direct).slice(0, MOST_CAUSES),
    inputsThatMatter: named.flatMap((origin) => variableName(model, origin) ?? []).sort(),
  };
}

/** Describes the inputs that cause the result, if they are few enough for one sentence. */
function inWords(model: Model, witness: Witness, { inputs }: Reasons): string[] {
  const settings = inputs.flatMap((needed, step) =>
    [...needed.keys()].flatMap((input) => {
      const origin = model.origins.get(input);
      const name = (origin?.kind === "port" || origin?.kind === "anyseq") &&
        origin.chunks()[0]?.path.join(".");
      const value = witness.inputs[step].get(input) ?? 0n;
      return name
        ? [`${name} ${input.width > 1 ? `= ${value}` : value ? "high" : "low"} in step ${step}`]
        : [];
    })
  );
  return settings.length > 0 && settings.length <= MOST_IN_WORDS
    ? [`It happens with ${listed(settings)}.`]
    : [];
}

function causes(model: Model, run: Run, { registers, memories, inputs }: Reasons): Cause[] {
  const found = new Map<unknown, Cause>();
  function add(variable: Input | Register, value: bigint, step?: number): void {
    const origin = model.origins.get(variable);
    const kind = origin && CAUSES[origin.kind];
    if (!kind || found.has(variable)) return;
    const [chunk] = origin.chunks();
    const part = chunk && chunk.width < chunk.wireWidth
      ? `[${chunk.offset + chunk.width - 1}:${chunk.offset}]`
      : "";
    const own = variableName(model, origin);
    const signal = own ? own + part : nearbyName(model, variable, kind);
    found.set(variable, { kind, signal, value: String(value), step, source: origin.source });
  }
  for (const [register, bits] of registers) {
    if (bits & ~register.initial.known) add(register, firstValue(run, register));
  }
  for (const [step, needed] of inputs.entries()) {
    for (const input of needed.keys()) add(input, run.witness.inputs[step].get(input) ?? 0n, step);
  }
  for (const named of model.memories) {
    for (const [address, bits] of memories.get(named.memory) ?? []) {
      if (!(bits & ~(named.memory.initial.get(address)?.known ?? 0n))) continue;
      const signal = `${named.path.join(".")}[${wordIndex(named, address) ?? address}]`;
      const value = String(firstWord(run, named.memory, address));
      found.set(signal, { kind: "uninitialised", signal, value, source: named.source });
    }
  }
  return [...found.values()];
}

/**
 * For a value that has no name: the memory that it is read from, the signal that `$past` samples, or the first
 * named signal that it reaches.
 */
function nearbyName(model: Model, variable: Input | Register, kind: Cause["kind"]): string {
  const memory = model.memories.find(({ outOfRange }) => outOfRange.some(({ value }) => value === variable));
  if (memory) return `${memory.path.join(".")}[out of range]`;
  const wires = model.wires();
  if (kind === "past-before-reset" && variable.op === "register") {
    const sampled = model.origins.get(variable)?.sampled ?? variable.next;
    return `$past(${wires.find(({ term }) => term === sampled)?.path.join(".") ?? "…"})`;
  }
  const { order } = coneOf(wires.map(({ term }) => term));
  const reached = new Set([variable as typeof order[number]]);
  for (const term of order) if (term.args.some((arg) => reached.has(arg))) reached.add(term);
  const feeds = ({ term }: typeof wires[number]) => reached.has(term.op === "register" ? term.next : term);
  return wires.filter(feeds).sort((a, b) => a.term.id - b.term.id)[0]?.path.join(".") ?? "an unnamed signal";
}
