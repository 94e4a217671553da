import { InputError } from "../../files/error.ts";
import { atOnce, type Slices } from "../../job/slices.ts";
import { decodedLabel } from "../../frontend/sva/structure/label_names.ts";
import { Blaster } from "../bits/blaster.ts";
import type { Model, Print, Property, PropertyKind, System, Wire } from "../model.ts";
import { MemoryWords } from "../terms/memory_words.ts";
import type { Term } from "../terms/term.ts";
import { Terms } from "../terms/terms.ts";
import { CELL_MEANINGS } from "./cells.ts";
import { tieClocks } from "./clocks.ts";
import { type Cell, type FlatDesign, flatten } from "./flatten.ts";
import { cellLogic, lowerLogic } from "./logic.ts";
import { lowerMemory } from "./memories.ts";
import { Nets } from "./nets.ts";
import { propertySource, sourceOf } from "./sources.ts";
import type { SourceLines } from "../../frontend/source_lines.ts";
import { lowerPorts, lowerVariables, type Sharing } from "./variables.ts";
import { namedWires } from "./wires.ts";
import { type JsonDesign, nameParts, numberOf } from "./yosys_json.ts";

const PROPERTY_CELLS = ["$assert", "$assume", "$cover", "$live", "$fair", "$check"];
const WITHOUT_EFFECT = ["$scopeinfo", "$specify2", "$specify3", "$specrule", "$input_port"];

export interface LoweringOptions {
  readonly linesOf?: SourceLines;
  /** Memories ignore the upper bits of an address, as in Yosys's SMT-LIB. */
  readonly wrapAddresses?: boolean;
  /** Builds into another model's terms, to compare the two. */
  readonly beside?: System & { readonly sharing: Sharing };
}

/** The model of a design that Yosys has prepared. */
export function lowerDesign(json: JsonDesign, options?: LoweringOptions): Model {
  return atOnce(lowerInSlices(json, options));
}

/** As `lowerDesign`, for a caller that a timeout must be able to stop. */
export function* lowerInSlices(json: JsonDesign, options?: LoweringOptions): Slices<Model> {
  return (yield* lowerFlatDesign(yield* flatten(json, topModule(json)), options)).model;
}

/** The model of a flat design, and the terms of its nets. */
export function* lowerFlatDesign(
  design: FlatDesign,
  { linesOf = () => undefined, beside, wrapAddresses = false }: LoweringOptions = {},
): Slices<{ model: Model; nets: Nets }> {
  const [top] = design.instances[0].path;
  const terms = beside?.terms ?? new Terms();
  const words = beside?.words ?? new MemoryWords(terms);
  const nets = new Nets(terms, design);
  const clocking = tieClocks(design, nets);
  lowerPorts(design, nets, beside?.sharing);
  const variables = lowerVariables(design, nets, beside?.sharing);
  const foreign = freeForeignOutputs(design, nets);
  const cells = Object.groupBy(variables.others, roleOf);
  const memories = (cells.memory ?? []).map((cell) => lowerMemory(cell, nets, wrapAddresses));
  yield;
  yield* lowerLogic([
    ...(cells.logic ?? []).map((cell) => cellLogic(cell, nets)),
    ...memories.flatMap((m) => m.reads),
  ], nets);
  for (const part of [variables, ...memories]) part.finish();

  let wires: Wire[] | undefined;
  const model: Model = {
    top,
    terms,
    words,
    bits: beside?.bits ?? new Blaster(words),
    properties: inSourceOrder((cells.property ?? []).map((cell) => lowerProperty(cell, nets, linesOf))),
    definitions: foreign.map((define) => define()),
    origins: nets.origins,
    memories: memories.map(({ named }) => named),
    clocks: clocking.clocks,
    prints: (cells.print ?? []).toSorted((a, b) => priority(b) - priority(a)).map((cell) =>
      lowerPrint(cell, nets)
    ),
    warnings: clocking.warnings,
    wires: () => wires ??= namedWires(design, nets, clocking, linesOf),
  };
  return { model, nets };
}

export function topModule({ modules }: JsonDesign): string {
  const top = Object.keys(modules).find((name) => numberOf(modules[name].attributes.top));
  if (top !== undefined) return top;
  throw new InputError("the script leaves no top module", undefined, "End [script] with `prep -top NAME`.");
}

function roleOf({ type, name, attributes }: Cell): "logic" | "memory" | "property" | "print" | "none" {
  if (Object.hasOwn(CELL_MEANINGS, type)) return "logic";
  if (PROPERTY_CELLS.includes(type)) return "property";
  if (type === "$mem_v2" || type === "$mem") return "memory";
  if (type === "$print") return "print";
  if (WITHOUT_EFFECT.includes(type)) return "none";
  const hint = /tribuf|TBUF/.test(type)
    ? "Add `flatten; tribuf -formal` to the script."
    : "With skip_prep on, the script itself must run async2sync or clk2fflogic.";
  throw new InputError(`the cell ${name} of type ${type} has no formal model`, sourceOf(attributes), hint);
}

function lowerProperty(cell: Cell, nets: Nets, linesOf: SourceLines): Property {
  const { type, attributes, parameters, ports } = cell;
  const source = propertySource(attributes, linesOf);
  const path = [...cell.instance.path, ...nameParts(cell.name, attributes).map(decodedLabel)];
  if (numberOf(parameters.TRG_ENABLE)) {
    throw new InputError(
      `${path.join(".")} still has a clock`,
      source,
      "With skip_prep on, run async2sync in the script.",
    );
  }
  const enable = nets.word(ports.EN);
  const sampled = enable.op === "register" &&
    nets.origins.get(enable)?.chunks().every(({ hidden }) => hidden);
  return {
    kind: (type === "$check" ? parameters.FLAVOR! : type.slice(1)) as PropertyKind,
    path,
    name: path.join("."),
    source,
    condition: nets.word(ports.A),
    enable,
    clocked: sampled === true || attributes.trg_on_gclk !== undefined,
  };
}

/** Instance by instance, and within one by line. */
function inSourceOrder(properties: readonly Property[]): Property[] {
  const scopes = Map.groupBy(
    properties,
    ({ path }) => path.slice(0, -1).join(".").replace(/\._witness_$/, ""),
  );
  return [...scopes.values()].flatMap((scope) =>
    scope.sort((a, b) => (a.source?.line ?? 0) - (b.source?.line ?? 0))
  );
}

function priority({ parameters }: Cell): number {
  return numberOf(parameters.PRIORITY);
}

function lowerPrint({ parameters, ports, attributes, instance }: Cell, nets: Nets): Print {
  return {
    // Yosys's JSON adds a blank to a string that could be taken for binary digits.
    format: (parameters.FORMAT ?? "").replace(/^([01xz]* *) $/, "$1"),
    args: ports.ARGS.length > 0 ? nets.word(ports.ARGS) : undefined,
    enable: nets.word(ports.EN),
    scope: instance.path.join("."),
    clocked: attributes.trg_on_gclk !== undefined,
  };
}

/** Makes each output of an `smtlib2_module` a free value. Returns what builds the equation that defines it. */
function freeForeignOutputs({ instances }: FlatDesign, nets: Nets): (() => Term)[] {
  return instances.filter(({ module }) => module.attributes.smtlib2_module).flatMap((instance) => {
    const { ports, netnames } = instance.module;
    const inputs = Object.keys(ports).filter((name) => ports[name].direction === "input");
    return Object.keys(ports).filter((name) => netnames[name].attributes.smtlib2_comb_expr).map((name) => {
      const output = nets.terms.input(ports[name].bits.length);
      nets.drive(instance.nets(ports[name].bits), output);
      return () => {
        const args = inputs.map((input) => nets.word(instance.nets(ports[input].bits)));
        return nets.terms.foreign(netnames[name].attributes.smtlib2_comb_expr!, inputs, [output, ...args]);
      };
    });
  });
}
