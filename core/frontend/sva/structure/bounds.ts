/**
 * The values that a delay or a count may take, over all instances, generate loops and `chparam` commands.
 * The list may hold too many. If it misses the real one, the generated code stops Yosys with an error.
 */
import { evaluate, type Values } from "../../../verilog/constant.ts";
import { SVA_LIMITS } from "../limits.ts";
import type { Design, Instantiation, Scope } from "./scope.ts";
import { enclosed, find, split, type Tokens } from "../../../verilog/tokens.ts";

/** Parameter values that one script command sets, on whichever module. */
export type Overrides = ReadonlyMap<string, number>;

const MOST_SETTINGS = 4096;
const UNKNOWN: Values = () => NaN;

export class Bounds {
  readonly #settings = new Map<Scope, readonly Values[]>();

  constructor(readonly design: Design, readonly scripted: readonly Overrides[]) {}

  /** The distinct values of the expressions together. Those that had to be guessed come last, smallest first. */
  candidates(expressions: readonly Tokens[], scope: Scope): { known: number[][]; guessed: number[][] } {
    if (expressions.length === 0) return { known: [[]], guessed: [] };
    const tuples = this.#settingsOf(scope).map((values) =>
      expressions.map((tokens) => evaluate(tokens, values))
    );
    const known = distinct(tuples.filter((tuple) => !tuple.includes(NaN)));
    const guessed = distinct(tuples.filter((tuple) => tuple.includes(NaN))).flatMap(guesses);
    const sum = (tuple: readonly number[]) => tuple.reduce((a, b) => a + b);
    return {
      known,
      guessed: distinct([...known, ...guessed]).slice(known.length).sort((a, b) => sum(a) - sum(b)),
    };
  }

  #settingsOf(scope: Scope): readonly Values[] {
    if (!this.#settings.has(scope)) {
      this.#settings.set(scope, [UNKNOWN]); // What a module that instantiates itself sees of its parent.
      this.#settings.set(scope, this.#enumerate(scope).slice(0, MOST_SETTINGS));
    }
    return this.#settings.get(scope)!;
  }

  #enumerate(scope: Scope): Values[] {
    if (scope.kind === "block") {
      return this.#settingsOf(scope.parent!).flatMap((outer) =>
        (scope.loop ? iterations(scope.loop, outer) : [outer]).map((values) =>
          this.#within(scope, values, new Map())
        )
      );
    }
    const outer = this.#imported(scope);
    if (scope.kind === "file" || scope.kind === "package") return [this.#within(scope, outer, new Map())];
    const own = (overrides: Overrides) => new Map([...overrides].filter(([name]) => scope.names.has(name)));
    const scripted = this.scripted.map(own).filter((overrides) => overrides.size > 0);
    const defparams = this.design.outlines.flatMap((outline) => outline.defparams)
      .filter(({ name }) => scope.names.has(name))
      .flatMap(({ name, value, scope: site }) =>
        this.#settingsOf(site).map((values) => new Map([[name, evaluate(value, values)]]))
      );
    const merged = (all: readonly Overrides[]) => new Map(all.flatMap((overrides) => [...overrides]));
    const bases = [new Map(), ...scripted, ...scripted.map((_, at) => merged(scripted.slice(0, at + 1)))];
    const extras = [new Map(), ...defparams, merged(defparams)];
    const sites = this.design.sitesOf(scope.name!).flatMap((site) =>
      this.#settingsOf(site.scope).map((values) => overridesAt(site, scope, values))
    );
    const all = new Map<string, Overrides>();
    for (const base of bases) {
      for (const site of [new Map(), ...sites]) {
        for (const overrides of extras.map((extra) => merged([base, site, extra]))) {
          all.set([...overrides].join(), overrides);
        }
      }
    }
    return Array.from(all.values(), (overrides) => this.#within(scope, outer, overrides));
  }

  #imported(scope: Scope): Values {
    return (name) => {
      const [first, member] = name.split("::");
      const owner = member ? this.design.packages.get(first) : this.design.ownerOf(name, scope);
      return owner && (owner !== scope || member) ? this.#settingsOf(owner)[0](member ?? name) : NaN;
    };
  }

  #within(scope: Scope, outer: Values, overrides: Overrides): Values {
    const known = new Map(overrides);
    const values: Values = (name) => {
      if (known.has(name)) return known.get(name)!;
      const parameter = scope.parameters.find((one) => one.name === name);
      if (!parameter) return outer(name);
      known.set(name, NaN);
      return known.set(name, evaluate(parameter.value, values)).get(name)!;
    };
    return values;
  }
}

function overridesAt(site: Instantiation, module: Scope, values: Values): Overrides {
  const list = site.overrides[1]?.text === "(" ? enclosed(site.overrides, 1) : site.overrides.slice(1);
  const open = module.parameters.filter((parameter) => !parameter.local);
  return new Map(
    split(list, ",").flatMap((part, index): [string, number][] => {
      const named = part[0]?.text === "." && part[2]?.text === "(";
      const [name, value] = named ? [part[1].text, enclosed(part, 2)] : [open[index]?.name, part];
      return name === undefined || value.length === 0 ? [] : [[name, evaluate(value, values)]];
    }),
  );
}

/** The values in each pass of a generate loop. */
function iterations([start = [], test = [], step = []]: readonly Tokens[], outer: Values): Values[] {
  const equals = find(start, "=");
  const variable = start[equals - 1]?.text;
  const pass = (value: number): Values => (name) => name === variable ? value : outer(name);
  const passes: Values[] = [];
  for (let value = evaluate(start.slice(equals + 1), outer); passes.length < MOST_SETTINGS;) {
    const values = pass(value);
    const goesOn = evaluate(test, values);
    if (goesOn === 0) break;
    if (Number.isNaN(goesOn)) return [...passes, pass(NaN)];
    passes.push(values);
    const unit = step.find(({ text }) => text === "++" || text === "--");
    const at = find(step, "=");
    if (unit) value += unit.text === "++" ? 1 : -1;
    else value = evaluate(at > 1 ? step.toSpliced(at, 1) : step.slice(at + 1), values);
  }
  return passes;
}

function distinct(tuples: readonly number[][]): number[][] {
  return [...new Map(tuples.map((tuple) => [tuple.join(), tuple])).values()];
}

/** Small values in place of each NaN: fewer of them the more there are to guess. */
function guesses(tuple: readonly number[]): number[][] {
  const open = tuple.filter(Number.isNaN).length;
  const count = Math.min(SVA_LIMITS.guessedBound + 1, Math.floor(SVA_LIMITS.variants ** (1 / open)));
  return tuple.reduce<number[][]>(
    (starts, value) =>
      starts.flatMap((start) =>
        Number.isNaN(value)
          ? Array.from({ length: count }, (_, guess) => [...start, guess])
          : [[...start, value]]
      ),
    [[]],
  );
}
