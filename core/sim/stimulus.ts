import type { Model, NamedMemory } from "../model/model.ts";
import { coneOf, walk } from "../model/terms/cone.ts";
import { type Initial, mask, type Term } from "../model/terms/term.ts";
import type { Choice, Stimulus } from "./named_witness.ts";
import { type Recording, wordIndex } from "./record.ts";
import { firstValue, firstWord, type Run } from "./simulate.ts";

/** Of a larger memory, a stimulus sets only the words that the run reads or writes. */
const WHOLE_MEMORY_WORDS = 1024;

/** A run's free choices under the names that the design has for them. */
export function stimulusOf(model: Model, run: Run, touched: Recording["touched"]): Stimulus {
  const words = [...touched].flatMap(([named, addresses]) => wordChoices(named, addresses, run));
  const clocking = model.clocks.length === 0 ? clockingTerms(model) : undefined;
  return {
    top: model.top,
    steps: run.witness.inputs.length,
    clocks: model.clocks,
    choices: [
      ...signalChoices(model, run, clocking),
      ...words.filter(({ stray }) => !stray).map(({ choice }) => choice),
    ],
    strayWords: words.filter(({ stray }) => stray).map(({ choice }) => choice),
    declaredWordsOnly: model.memories.every(({ wraps }) => !wraps),
    outOfRangeReads: model.memories.flatMap((named) => outOfRangeReads(named, run)),
    unsettled: unsettledWires(model, run, clocking),
    midRun: firstValue(run, model.terms.first) === 0n,
  };
}

function isFree({ anyState }: Run, initial: Initial | undefined, width: number): boolean {
  return anyState === true || initial?.known !== mask(width);
}

function signalChoices(model: Model, run: Run, clocking?: ReadonlySet<Term>): Choice[] {
  return [...model.origins].flatMap(([variable, origin]) => {
    if (variable.op === "register" && !isFree(run, variable.initial, variable.width)) return [];
    const kind = variable.op === "register" ? "state" : origin.kind === "port" ? "input" : "anyseq";
    const whole = variable.op === "register"
      ? [firstValue(run, variable)]
      : run.witness.inputs.map((inputs) => inputs.get(variable) ?? 0n);
    return origin.chunks().map(({ low, wireWidth, ...chunk }): Choice => {
      const values = whole.map((value) => value >> BigInt(low) & mask(chunk.width));
      return {
        ...chunk,
        signalWidth: wireWidth,
        kind,
        constant: origin.kind === "anyconst",
        triggers: clocking?.has(variable),
        values: kind === "input"
          ? values.map((value) => withClockLevels(model, chunk.path[0], value))
          : values,
      };
    });
  });
}

function wordChoices(
  named: NamedMemory,
  touched: ReadonlySet<bigint>,
  run: Run,
): { choice: Choice; stray: boolean }[] {
  const { memory, memory: { width, addressWidth }, size } = named;
  const all = () => Array.from({ length: 2 ** addressWidth }, (_, address) => BigInt(address));
  const path = named.path.slice(1);
  const word = {
    path,
    addressWidth,
    offset: 0,
    width,
    signalWidth: width,
    hidden: path.at(-1)!.startsWith("$"),
  };
  return (size <= WHOLE_MEMORY_WORDS ? all() : [...touched])
    .filter((address) => isFree(run, memory.initial.get(address), width))
    .map((address) => {
      const index = wordIndex(named, address);
      const values = [firstWord(run, memory, address)];
      return {
        choice: { ...word, kind: "state", address: BigInt(index ?? address), values },
        stray: index === undefined,
      };
    });
}

function outOfRangeReads({ path, wraps, outOfRange }: NamedMemory, run: Run): (Choice & { port: number })[] {
  return outOfRange.flatMap(({ port, value }) => {
    if (wraps || value?.op !== "input") return [];
    const { width } = value;
    const values = run.witness.inputs.map((inputs) => inputs.get(value) ?? 0n);
    return {
      path: path.slice(1),
      port,
      offset: 0,
      width,
      signalWidth: width,
      kind: "anyseq",
      hidden: true,
      values,
    };
  });
}

/**
 * The terms that feed a clock under multiclock, where an edge is a comparison of a signal with its previous
 * value.
 */
function clockingTerms(model: Model): Set<Term> {
  const feeding = new Set<Term>();
  for (const { op, args: [pair] } of coneOf(model.wires().map(({ term }) => term)).order) {
    if (op !== "eq" || pair.op !== "concat" || pair.width !== 2) continue;
    const [now, earlier] = pair.args;
    if (earlier.op !== "register" || earlier.next !== now) continue;
    walk(now, ({ args }) => args, (term) => feeding.has(term), (term) => feeding.add(term));
  }
  return feeding;
}

function unsettledWires(model: Model, run: Run, clocking?: ReadonlySet<Term>): string[] {
  const isNameless = (term: Term) =>
    term.op === "register" && isFree(run, term.initial, term.width) &&
    model.origins.get(term)?.chunks().some(({ hidden }) => hidden) === true;
  const unsettled = new Map<Term, boolean>();
  const judge = (term: Term) =>
    unsettled.set(
      term,
      clocking?.has(term) || isNameless(term) || term.args.some((arg) => unsettled.get(arg)),
    );
  const wires = model.wires().filter(({ kind, term }) => {
    if (kind !== "register" && kind !== "output") return false;
    walk(term, ({ args }) => args, (term) => unsettled.has(term), judge);
    return unsettled.get(term);
  });
  // Icarus merges a register with an output that only forwards it, and releasing that output loses the value.
  // So only one level of each group of aliases is listed.
  return [...Map.groupBy(wires, ({ term }) => term).values()].flatMap((aliases) => {
    const registers = aliases.filter(({ kind }) => kind === "register");
    const deepest = Math.max(...aliases.map(({ path }) => path.length));
    return registers.length > 0 ? registers : aliases.filter(({ path }) => path.length === deepest);
  }).map(({ path }) => path.join("."));
}

function withClockLevels({ clocks }: Model, port: string, value: bigint): bigint {
  for (const { name, offset, edge } of clocks) {
    if (name !== port) continue;
    value = edge === "posedge" ? value & ~(1n << BigInt(offset)) : value | 1n << BigInt(offset);
  }
  return value;
}
