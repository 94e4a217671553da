/** Compares the first reading with a simulation of the source, signal by signal. */
import { InputError } from "../../files/error.ts";
import type { BenchSignal, IcarusBench } from "../../frontend/second/icarus.ts";
import type { Model, Wire } from "../../model/model.ts";
import { type Cone, coneOf } from "../../model/terms/cone.ts";
import { FREE, mask, type Term } from "../../model/terms/term.ts";
import { firstValue, firstWord, type Run } from "../../sim/simulate.ts";
import { type PartialValue, ThreeValuedSimulator } from "../../sim/three_valued.ts";
import { parseVcd } from "../../trace/vcd_read.ts";
import type { Compared, Disagreement } from "./compare.ts";
import { type Caveats, maskOf, namesakes, ownName, partsOf } from "./pairing.ts";

/** A wire of the first reading, under the name that the simulator has for it. */
interface Signal extends BenchSignal {
  readonly wire: Wire;
  /** Whether the source assigns it in procedures, so that it holds a value that it is given. */
  readonly variable: boolean;
}

type Role = "inputs" | "forced" | "loaded" | "printed";

export class SimulatedComparison {
  readonly compared: Compared = { signals: new Set(), properties: new Set(), runs: 0, steps: 0 };
  readonly cone: Cone;
  /** The bits of the first reading's variables whose values the simulator is given. */
  readonly #shared = new Map<Term, bigint>();

  private constructor(private readonly bench: IcarusBench, private readonly signals: Record<Role, Signal[]>) {
    this.cone = coneOf(Object.values(signals).flat().map(({ wire }) => wire.term));
    for (const { wire } of [...signals.inputs, ...signals.forced, ...signals.loaded]) {
      for (const part of partsOf(wire.term)) {
        this.#shared.set(part.term, (this.#shared.get(part.term) ?? 0n) | maskOf(part, part.width));
      }
    }
  }

  static async open(model: Model, bench: IcarusBench, caveats: Caveats): Promise<SimulatedComparison> {
    const { variables } = parseVcd(await bench.declarations(), "Icarus's list of signals");
    const declared = variables.map((variable) => ({ ...variable, path: variable.path.slice(1) }));
    const all = namesakes<Wire | typeof declared[number]>(model.wires(), declared).flatMap(
      ([wire, twin]): Signal[] => {
        if (!("term" in wire) || "term" in twin || twin.history.width !== wire.term.width) return [];
        // An unnamed generate block has no name that a test bench could use.
        if (twin.path.some((part) => /^genblk\d/.test(part)) || caveats.loopVariables.has(ownName(wire))) {
          return [];
        }
        return [{ wire, path: twin.path.slice(1), width: wire.term.width, variable: twin.type !== "wire" }];
      },
    );
    const isFree = (term: Term) =>
      (term.op === "input" || term.op === "register") &&
      /^(?:anyseq|anyconst|undriven)$/.test(model.origins.get(term)?.kind ?? "");
    const termsOf = ({ wire }: Signal) => partsOf(wire.term).map(({ term }) => term);
    const inputs = model.wires().filter(({ kind, path }) => kind === "input" && path.length === 2)
      .map((wire) => ({ wire, path: wire.path.slice(1), width: wire.term.width, variable: false }));
    const forced = all.filter((signal) => termsOf(signal).every(isFree));
    const printed = all.filter((signal) =>
      !forced.includes(signal) && !inputs.some(({ wire }) => wire === signal.wire)
    );
    const loaded = printed.filter((signal) =>
      signal.variable && termsOf(signal).every(({ op }) => op === "register")
    );
    if (loaded.length > 0 && model.clocks.length === 0) throw new InputError("the design has no clock input");
    await bench.prepare({ inputs, forced, loaded, printed, clocks: model.clocks });
    return new SimulatedComparison(bench, { inputs, forced, loaded, printed });
  }

  /** The earliest disagreement on a run from the initial state. */
  async run(run: Run): Promise<Disagreement | undefined> {
    const steps = [...this.#simulate(run)];
    const rows = await this.bench.run(steps.map(({ given }) => given));
    this.compared.runs++;
    for (const [step, row] of rows.entries()) {
      const { expected, copied } = steps[step];
      const actual = row.map(partialValue);
      // A simulator takes the else branch on an x, so nothing that follows one can be trusted.
      if (actual.some(({ unknown }, at) => unknown & ~expected[at].unknown)) return undefined;
      for (const [at, signal] of this.signals.printed.entries()) {
        const known = mask(signal.width) & ~expected[at].unknown;
        if ((expected[at].value ^ actual[at].value) & known) {
          return { subject: signal.wire, step, first: expected[at], second: actual[at] };
        }
        if (known && !copied.has(signal)) this.compared.signals.add(signal.wire);
      }
      this.compared.steps++;
    }
    return undefined;
  }

  /** For each step, what the simulator is given and what it should print. */
  *#simulate(run: Run): Generator<{ given: bigint[]; expected: PartialValue[]; copied: Set<Signal> }> {
    const { cone, signals: { inputs, forced, loaded, printed } } = this;
    const simulator = new ThreeValuedSimulator(cone, (memory, address) => ({
      value: firstWord(run, memory, address),
      unknown: mask(memory.width) & ~(memory.initial.get(address) ?? FREE).known,
    }));
    const { values, unknown } = simulator;
    const unshared = (term: Term) => mask(term.width) & ~(this.#shared.get(term) ?? 0n);
    for (const register of cone.registers) {
      simulator.set(register, firstValue(run, register), mask(register.width) & ~register.initial.known);
    }
    for (const chosen of run.witness.inputs) {
      for (const input of cone.inputs) simulator.set(input, chosen.get(input) ?? 0n, unshared(input));
      simulator.evaluate();
      const unsettled = loaded.map(({ wire }) => unknown[wire.term.id]);
      for (const register of cone.registers) unknown[register.id] &= unshared(register);
      simulator.evaluate();
      yield {
        given: [
          ...[...inputs, ...forced].map(({ wire }) => values[wire.term.id]),
          ...loaded.flatMap(({ wire }, at) => [values[wire.term.id], unsettled[at]]),
        ],
        expected: printed.map(({ wire: { term: { id } } }) => ({ value: values[id], unknown: unknown[id] })),
        copied: new Set(loaded.filter((_, at) => unsettled[at])),
      };
      simulator.advance();
    }
  }
}

function partialValue(digits: string): PartialValue {
  return {
    value: BigInt(`0b${digits.replace(/[xz]/g, "0")}`),
    unknown: BigInt(`0b${digits.replaceAll("1", "0").replace(/[xz]/g, "1")}`),
  };
}
