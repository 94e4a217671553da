import { slice, type Slices } from "../job/slices.ts";
import type { Namesake, StateBit } from "./equivalence/namesakes.ts";
import { compare, floatingWires, type Output, outputsOf } from "./equivalence/outputs.ts";
import { type DesignPair, type LoweredSide, lowerSide, noEdge } from "./equivalence/pair.ts";
import { NO_EDGE } from "./equivalence/registers.ts";
import { type Model, type Origin, type Property, violation, type Wire } from "./model.ts";
import type { Cell } from "./netlist/flatten.ts";
import { type Input, mask, type Register, type Term } from "./terms/term.ts";
import { unknownBits } from "./unknowns.ts";

const TOP = "equiv";

/** Which state of gate stands for which state of gold. */
export interface Matching {
  /** By register bit of gold. */
  readonly namesakes: ReadonlyMap<StateBit, Namesake>;
  readonly recodings: readonly Recoding[];
  /** Bits of gold that start as their match does although they have an initial value. */
  readonly uninitialised?: ReadonlySet<StateBit>;
}

/** A register that gate keeps in another code. */
export interface Recoding {
  readonly name: string;
  readonly gold: readonly StateBit[];
  readonly gate: readonly StateBit[];
  /** The code in gate of each value of gold that is known to occur. */
  readonly codes: ReadonlyMap<bigint, bigint>;
}

/** Two designs side by side on the same inputs, with an assertion for each output that they agree on it. */
export interface Miter extends Model {
  readonly pair: DesignPair;
  readonly matching: Matching;
  readonly gold: LoweredSide;
  /** For each assertion by name, what gold shows on its port. */
  readonly outputs: ReadonlyMap<string, Output>;
  /** The bits of a register of gold that start as x. */
  unpaired(register: Register): bigint;
  /** The bits of a register of gold that gold does not read in step 0, since they start as gate says. */
  paired(register: Register): bigint;
  /** The bits of a term that are x. The term must be one that the outputs or the assumptions depend on. */
  unknown(term: Term): Term;
}

/** One bit of a register as a term. */
export function bitTerm(side: LoweredSide, bit: StateBit): Term {
  return side.model.terms.slice(side.register(bit), bit.bit, 1);
}

/** Register bits as a word, the lowest first. */
export function wordTerm(side: LoweredSide, bits: readonly StateBit[]): Term {
  return side.model.terms.concat(bits.map((bit) => bitTerm(side, bit)));
}

/**
 * A register bit of gold that has no initial value starts in the state that matches gate's, and as x if the
 * matching has none. Wherever gold says x, gate may do as it likes.
 */
export function* miter(
  pair: DesignPair,
  matching: Matching = { namesakes: pair.namesakes, recodings: [] },
): Slices<Miter> {
  const { gate, observed } = pair;
  const { terms: t } = gate.model;
  const { starts, unknownStarts } = startsOf(pair, matching);
  const { gold, paired } = yield* lowerGold(pair, starts, matching);
  const own = new Set(gold.state.map(gold.register));
  const unpaired = (register: Register) =>
    own.has(register) || gold.model.memories.some(({ memory }) => memory === register.word?.memory)
      ? ~register.initial.known & ~paired(register) & mask(register.width)
      : 0n;
  const isUnknown = (input: Input) =>
    unknownStarts.has(input) || /x-value|undriven/.test(gold.model.origins.get(input)?.kind ?? "");

  const sides = [["gold", gold], ["gate", gate]] as const;
  const both = <T extends { path: readonly string[] }>(list: (side: LoweredSide) => readonly T[]) =>
    sides.flatMap(([name, side]) =>
      list(side).map((item) => ({ ...item, path: [TOP, name, ...item.path.slice(1)] }))
    );
  const assumptions = both(({ model }) => model.properties.filter(({ kind }) => kind === "assume"))
    .map((property) => ({ ...property, name: property.path.join(".") }));
  const [expected, actual] = [outputsOf(gold, observed), outputsOf(gate, observed)];
  const roots = [
    ...expected.values().flatMap(({ value, floats }) => [value, floats]),
    ...assumptions.map((assumption) => t.not(violation(t, assumption))),
  ];
  const unknown = yield* slice(() => unknownBits(gate.model, roots, isUnknown, unpaired));
  for (const recoding of matching.recodings) spreadUnknown(gold, recoding, unknown);

  const outputs = new Map<string, Output>();
  const assertions = [...expected].filter(([name]) => actual.has(name)).map(([port, output]): Property => {
    const [name, bits] = [`${TOP}.${port}`, compare(t, output, actual.get(port)!, unknown)];
    const [condition, enable] = [t.not(t.nonZero(bits.differing)), t.nonZero(bits.compared)];
    outputs.set(name, output);
    return {
      kind: "assert",
      path: [TOP, port],
      name,
      source: output.source,
      condition,
      enable,
      clocked: false,
    };
  });

  let wires: Wire[] | undefined;
  return {
    ...gate.model,
    top: TOP,
    properties: [...assertions, ...assumptions],
    definitions: [...gold.model.definitions, ...gate.model.definitions],
    origins: new Map(
      sides.flatMap(([name, { model }]) => [...model.origins].map(([term, o]) => [term, below(name, o)])),
    ),
    memories: both(({ model }) => model.memories),
    prints: [],
    warnings: [...gold.model.warnings, ...gate.model.warnings],
    wires: () =>
      wires ??= [...sharedWires(pair), ...both((side) => [...side.model.wires(), ...floatingWires(side)])],
    pair,
    matching,
    gold,
    outputs,
    unpaired,
    paired,
    unknown,
  };
}

function startsOf(
  { gate }: DesignPair,
  { namesakes, recodings }: Matching,
): { starts: Map<StateBit, Term>; unknownStarts: Set<Input> } {
  const t = gate.model.terms;
  const [starts, unknownStarts] = [new Map<StateBit, Term>(), new Set<Input>()];
  for (const [bit, other] of namesakes) {
    const value = bitTerm(gate, other.bit);
    starts.set(bit, other.inverted ? t.not(value) : value);
  }
  for (const recoding of recodings) {
    const [code, unknown] = [wordTerm(gate, recoding.gate), t.input(recoding.gold.length)];
    unknownStarts.add(unknown);
    let value: Term = unknown;
    for (const [own, other] of recoding.codes) {
      value = t.ite(t.eq(code, t.constant(other, code.width)), t.constant(own, value.width), value);
    }
    recoding.gold.forEach((bit, index) => starts.set(bit, t.slice(value, index, 1)));
  }
  return { starts, unknownStarts };
}

/** In another encoding no bit stands for itself, so one x in a recoded register makes all of it x. */
function spreadUnknown(gold: LoweredSide, recoding: Recoding, unknown: (term: Term) => Term): void {
  const t = gold.model.terms;
  const flags = recoding.gold.flatMap((bit) => {
    const register = unknown(gold.register(bit));
    return register.op === "register" ? { register, bit: bit.bit } : [];
  });
  const any = t.any(flags.map(({ register, bit }) => t.slice(register.next, bit, 1)));
  for (const { register, bit } of flags) {
    const place = t.constant(1n << BigInt(bit), register.width);
    register.next = t.ite(any, t.or(register.next, place), register.next);
  }
}

function* lowerGold(
  pair: DesignPair,
  starts: ReadonlyMap<StateBit, Term>,
  { uninitialised }: Matching,
): Slices<Pick<Miter, "gold" | "paired">> {
  const t = pair.gate.model.terms;
  const bitsOf = Map.groupBy(pair.gold.state, ({ cell }) => cell);
  const paired = new Map<Register, bigint>();
  function seenAs(register: Register, cell: Cell): Term {
    const startBits = bitsOf.get(cell)!.map((bit) => {
      const place = 1n << BigInt(bit.bit);
      const start = register.initial.known & place && !uninitialised?.has(bit) ? undefined : starts.get(bit);
      if (start) paired.set(register, (paired.get(register) ?? 0n) | place);
      return start ?? t.slice(register, bit.bit, 1);
    });
    return t.ite(t.first, t.concat(startBits), register);
  }
  const gold = yield* lowerSide(pair.gold, pair.gate.model, pair, seenAs);
  return { gold, paired: (register) => paired.get(register) ?? 0n };
}

/** The inputs, and the signal that marks the steps without a clock edge. */
function sharedWires(pair: DesignPair): Wire[] {
  const { gate: { model }, shared } = pair;
  const inputs = model.wires().filter(({ path, kind }) => path.length === 2 && kind === "input");
  const term = shared.get(NO_EDGE);
  const marks: Wire[] = term
    ? [{ path: [TOP, NO_EDGE], term: noEdge(model.terms, term, pair), kind: "wire", signed: false }]
    : [];
  return [...inputs.map((wire) => ({ ...wire, path: [TOP, wire.path[1]] })), ...marks];
}

function below(side: string, origin: Origin): Origin {
  if (origin.kind === "port") return origin;
  return {
    ...origin,
    chunks: () => origin.chunks().map((chunk) => ({ ...chunk, path: [side, ...chunk.path] })),
  };
}
