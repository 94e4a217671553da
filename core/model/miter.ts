import { warning } from "../result/warnings.ts";
import { InputError } from "../files/error.ts";
import type { Warning } from "../result/result.ts";
import { type Model, type Origin, type Property, variableName, type Wire } from "./model.ts";
import { lowerDesign } from "./netlist/lower.ts";
import type { SourceLines } from "../frontend/source_lines.ts";
import type { Sharing } from "./netlist/variables.ts";
import type { JsonDesign } from "./netlist/yosys_json.ts";
import { blend } from "./terms/arithmetic.ts";
import { coneOf } from "./terms/cone.ts";
import { type Input, mask, type Register, type Term } from "./terms/term.ts";
import { unknownBits } from "./unknowns.ts";

const TOP = "equiv";

/** Which wires must be equal. */
export type Observed = "top outputs" | "all outputs";

/**
 * Two designs side by side on the same inputs, with an assertion for each output that they agree on it.
 * A register of `gold` that has no initial value starts as its namesake in `gate` does. Where it has none,
 * and wherever `gold` says x, `gate` may do as it likes.
 */
export function miter(gold: JsonDesign, gate: JsonDesign, observed: Observed, linesOf?: SourceLines): Model {
  const second = lowerDesign(gate, { linesOf });
  const { terms: t } = second;
  const pairing = pairWith(second);
  const first = lowerDesign(gold, { linesOf, beside: { ...second, sharing: pairing } });
  const [expected, actual] = [first, second].map((model) => outputsOf(model, observed));
  if (observed === "top outputs") checkPorts(first, second);

  const pairs = [...expected].filter(([name]) => actual.has(name));
  const unpaired = new Set<Register>();
  const unknown = unknownBits(
    second,
    pairs.map(([, { term }]) => term),
    (input) => !second.origins.has(input) && /x-value|undriven/.test(first.origins.get(input)?.kind ?? ""),
    (register) => {
      if (pairing.unpaired(register)) unpaired.add(register);
      return pairing.unpaired(register);
    },
  );
  const assertions = pairs.map(([name, { term, source }], index): Property => {
    const known = t.not(unknown[index]);
    const condition = t.not(t.nonZero(t.and(t.binary("xor", term, actual.get(name)!.term), known)));
    const path = [TOP, name];
    return {
      kind: "assert",
      path,
      name: path.join("."),
      source,
      condition,
      enable: t.nonZero(known),
      clocked: false,
    };
  });

  const sides = [["gold", first], ["gate", second]] as const;
  const both = <T extends { path: readonly string[] }>(list: (model: Model) => readonly T[]) =>
    sides.flatMap(([side, model]) =>
      list(model).map((item) => ({ ...item, path: [TOP, side, ...item.path.slice(1)] }))
    );
  const assumptions = both(({ properties }) => properties.filter(({ kind }) => kind === "assume"));
  const ports = second.wires().filter(({ path, kind }) => path.length === 2 && kind === "input");
  const wires = [
    ...ports.map((wire) => ({ ...wire, path: [TOP, wire.path[1]] })),
    ...both((model) => model.wires()),
  ];
  return {
    ...second,
    top: TOP,
    properties: [
      ...assertions,
      ...assumptions.map((property) => ({ ...property, name: property.path.join(".") })),
    ],
    definitions: [...first.definitions, ...second.definitions],
    origins: new Map(
      sides.flatMap(([side, { origins }]) => [...origins].map(([term, o]) => [term, below(side, o)])),
    ),
    memories: both(({ memories }) => memories),
    prints: [],
    warnings: [...first.warnings, ...second.warnings, ...unpairedWarning(first, [...unpaired])],
    wires: () => wires,
  };
}

function unpairedWarning(gold: Model, registers: readonly Register[]): Warning[] {
  const [name, ...others] = new Set(
    registers.map((register) =>
      register.word
        ? gold.memories.find(({ memory }) => memory === register.word!.memory)?.path.join(".")
        : variableName(gold, gold.origins.get(register)!)
    ),
  );
  if (registers.length === 0) return [];
  const message =
    `${name ?? "a register of gold"}${others.length > 0 ? `, with ${others.length} more,` : ""} has no ` +
    "initial value and no namesake in gate, so outputs are compared only once they no longer depend on how it started";
  return [warning("unpaired-state", message)];
}

function below(side: string, origin: Origin): Origin {
  if (origin.kind === "port") return origin;
  return {
    ...origin,
    chunks: () => origin.chunks().map((chunk) => ({ ...chunk, path: [side, ...chunk.path] })),
  };
}

function outputsOf(model: Model, observed: Observed): Map<string, Wire> {
  const outputs = model.wires().filter(({ kind, path }) =>
    kind === "output" && (observed === "all outputs" || path.length === 2)
  );
  return new Map(outputs.map((wire) => [wire.path.slice(1).join("."), wire]));
}

function checkPorts(gold: Model, gate: Model): void {
  const [expected, actual] = [gold, gate].map((model) =>
    new Set(
      model.wires().filter(({ path, kind }) => path.length === 2 && /put$/.test(kind))
        .map(({ kind, path, term }) =>
          `${kind} ${path[1]} of ${term.width} bit${term.width === 1 ? "" : "s"}`
        ),
    )
  );
  const [lacking] = expected.difference(actual);
  const [extra] = actual.difference(expected);
  if (lacking) throw new InputError(`the ports differ: gold has an ${lacking} and gate has not`);
  if (extra) throw new InputError(`the ports differ: gate has an ${extra} and gold has not`);
  const [own, other] = [gold, gate].map(({ clocks }) =>
    new Map(clocks.map((c) => [`${c.name} ${c.offset}`, c.edge]))
  );
  const same = own.size === other.size && [...own].every(([name, edge]) => other.get(name) === edge);
  // Without multiclock a step moves every register, so a wrong clock would go unseen.
  if (own.size > 0 && other.size > 0 && !same) {
    throw new InputError(
      "the two designs differ in their clocks or clock edges",
      undefined,
      "`multiclock on` compares them as they are.",
    );
  }
}

/** Takes inputs, free values and starting values from `other`, by name. */
function pairWith(other: Model): Sharing & { unpaired(register: Register): bigint } {
  const t = other.terms;
  const wires = new Map(other.wires().map(({ path, term }) => [path.slice(1).join("."), term]));
  const hidden = new Map([...other.origins].map(([term, origin]) => [identity(origin, term), term]));
  const unpaired = new Map<Register, bigint>();

  function namesake(name: string): Term | undefined {
    const [, path, offset] = /^(.*) (\d+)$/.exec(name)!;
    const word = wires.get(path);
    return word && Number(offset) < word.width ? t.slice(word, Number(offset), 1) : undefined;
  }
  /** One register bit, perhaps inverted or behind an asynchronous reset; nothing that synthesis has computed anew. */
  function stateIn(bit: Term | undefined): Term | undefined {
    return bit && bit.op !== "const" && coneOf([bit]).registers.length > 0 ? bit : undefined;
  }

  return {
    port: (name, width) => hidden.get(`port ${name} ${width}`),
    unpaired: (register) =>
      register.word ? ~register.initial.known & mask(register.width) : unpaired.get(register) ?? 0n,
    variable(own, origin, namesOfBits) {
      const twin = hidden.get(identity(origin, own));
      if (own.op === "input" || origin.kind === "anyconst") return twin ?? own;
      const free = ~own.initial.known & mask(own.width);
      if (free === 0n) return own;
      const starts = twin ? undefined : namesOfBits().map((names) => names.map(namesake).find(stateIn));
      const found = starts?.reduce((bits, start, i) => start ? bits | 1n << BigInt(i) : bits, 0n) ?? free;
      unpaired.set(own, free & ~found);
      const start = twin ?? t.concat(starts!.map((bit) => bit ?? t.false));
      return t.ite(t.first, blend(t, t.constant(free & found, own.width), start, own), own);
    },
  };
}

function identity({ kind, chunks }: Origin, { width, id }: Input | Register): string {
  const names = chunks().map(({ path, offset }) => kind === "port" ? path[0] : `${path.join(".")}+${offset}`)
    .join();
  return `${kind} ${names || id} ${width}`;
}
