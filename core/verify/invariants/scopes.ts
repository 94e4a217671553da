/** The signals that an assertion can name, by the module in which it would stand. */
import type { Model, Wire } from "../../model/model.ts";
import { type Cone, coneOf } from "../../model/terms/cone.ts";
import type { Term } from "../../model/terms/term.ts";

/** Names that Verilog takes without an escape, with the generate blocks or instances that lead to them. */
const PLAIN_NAME = /^[a-z_]\w*(\[\d+\])*(\.[a-z_]\w*(\[\d+\])*)*$/i;
const GENERATED_NAME = /(sva|assay)__/;
const MOST = { instances: 16, flags: 64, words: 48, width: 512, scopes: 12 };

export interface Signal {
  /** How the module's text refers to it, as an unsigned value. */
  readonly text: string;
  readonly width: number;
  /** Its term in each instance of the module. */
  readonly terms: readonly Term[];
  /** It depends on no input of the same step. */
  readonly isState: boolean;
  /** It lies in another module than the one that names it. */
  readonly isHierarchical: boolean;
}

/** An assertion in a module is checked in all of its instances, so a scope stands for them all. */
export interface Scope {
  readonly module: string;
  readonly instances: number;
  /** The signals of one bit, and the wider ones. Those nearest to the assertions come first. */
  readonly flags: readonly Signal[];
  readonly words: readonly Signal[];
}

export interface Scopes {
  readonly modules: readonly Scope[];
  /** The top module with hierarchical names for all that lies below it, if anything does. */
  readonly design?: Scope;
}

/** Where a term stands in relation to a cone. */
interface Place {
  /** The position in the cone of the last variable that it reads. Infinite if it reads any outside. */
  readonly distance: number;
  readonly isState: boolean;
}

/** Only signals that follow from the variables of `cone` can help to prove anything about it. */
export function scopesOf(model: Model, cone: Cone): Scopes {
  const wires = model.wires().filter(({ path, clock, term }) =>
    !clock && term.width <= MOST.width && PLAIN_NAME.test(path.join(".")) &&
    !GENERATED_NAME.test(path.join("."))
  );
  const places = placesOf(wires, cone);
  const isOwn = ({ path, instance }: Wire) => path.length === (instance?.path.length ?? 1) + 1;
  const byModule = Map.groupBy(wires, ({ instance }) => instance?.module ?? model.top);
  const modules = [...byModule].flatMap(([module, all]) => {
    const instances = Map.groupBy(all, ({ instance }) => instance?.path.join(".")).size;
    const namesakes = [...Map.groupBy(all.filter(isOwn), ({ path }) => path.at(-1)!)];
    const shared = namesakes.filter(([, [first, ...others]]) =>
      others.length === instances - 1 && others.every(({ term }) => term.width === first.term.width)
    );
    return instances > MOST.instances ? [] : scopeOf(module, instances, shared, places);
  });
  const [top] = byModule.keys();
  const dotted = wires.map((wire): Named => [wire.path.slice(1).join("."), [wire]]);
  return {
    modules: modules.filter(({ flags, words }) => flags.length + words.length > 0).slice(0, MOST.scopes),
    design: wires.some(({ path }) => path.length > 2) ? scopeOf(top, 1, dotted, places, true) : undefined,
  };
}

/** A name, and its wire in each instance. */
type Named = readonly [string, readonly Wire[]];

function scopeOf(
  module: string,
  instances: number,
  named: readonly Named[],
  places: ReadonlyMap<Term, Place>,
  fromTop = false,
): Scope {
  const distance = ([, wires]: Named) => Math.min(...wires.map(({ term }) => places.get(term)!.distance));
  const plainness = ([name, [{ path, kind }]]: Named) =>
    1000 * (path.length + name.split(".").length) + (kind === "wire" ? 100 : 0) + name.length;
  const inverted = (term: Term) => term.op === "not" && term.width === 1 ? term.args[0] : term;
  const aliases = Map.groupBy(
    named.filter((entry) => Number.isFinite(distance(entry))).sort((a, b) => plainness(a) - plainness(b)),
    ([, wires]) => wires.map(({ term }) => inverted(term).id).join(),
  );
  const signals = [...aliases.values()].map(([plainest]) => plainest).sort((a, b) =>
    distance(a) - distance(b)
  )
    .map(([name, wires]): Signal => ({
      text: wires.some(({ signed }) => signed) ? `$unsigned(${name})` : name,
      width: wires[0].term.width,
      terms: wires.map(({ term }) => term),
      isState: wires.every(({ term }) => places.get(term)!.isState),
      isHierarchical: fromTop && wires[0].path.length > 2,
    }));
  const stateFirst = signals.sort((a, b) => Number(b.isState) - Number(a.isState));
  const some = (all: readonly Signal[], most: number) => {
    // Inputs such as a reset make the best guards, so state does not take every place.
    const others = all.filter(({ isState }) => !isState).slice(0, most / 4);
    return [...new Set([...all.slice(0, most - others.length), ...others, ...all])].slice(0, most);
  };
  return {
    module,
    instances,
    flags: some(stateFirst.filter(({ width }) => width === 1), MOST.flags),
    words: some(stateFirst.filter(({ width }) => width > 1), MOST.words),
  };
}

function placesOf(wires: readonly Wire[], cone: Cone): Map<Term, Place> {
  const positions = new Map(cone.order.map((term, position) => [term, position]));
  const places = new Map<Term, Place>();
  for (const term of coneOf(wires.map(({ term }) => term)).order) {
    const operands = term.args.map((operand) => places.get(operand)!);
    const isVariable = term.op === "input" || term.op === "register" || term.op === "read";
    const own = isVariable ? positions.get(term) ?? Infinity : -Infinity;
    places.set(term, {
      distance: operands.reduce((most, { distance }) => Math.max(most, distance), own),
      isState: term.op !== "input" && operands.every(({ isState }) => isState),
    });
  }
  return places;
}
