/**
 * Follows the hierarchy of a design's text from the top module down, through generate blocks and binds, to tell
 * which scopes the parameters leave in. It is needed for text that no reader elaborates.
 */
import { LIMITS } from "../../files/limits.ts";
import { evaluate, type Values } from "../../verilog/constant.ts";
import { closes, enclosed, isName, opens, skip, split, type Tokens } from "../../verilog/tokens.ts";
import { instantiationOf } from "../sva/structure/outline.ts";
import { type Bind, Design, type Instantiation, type Outline, type Scope } from "../sva/structure/scope.ts";

/** One place in the hierarchy at which a scope stands. */
export interface Visit {
  /** The names of the modules and instances on the way, from the top module on. */
  readonly names: readonly string[];
  readonly values: Values;
  /** The generate blocks on the way whose conditions could not be worked out. */
  readonly undecided: readonly { readonly block: Scope; readonly tokens: Tokens }[];
  /** The instances on the way, each with its module's tokens, and the bind that made it if one did. */
  readonly sites: readonly { readonly tokens: Tokens; readonly bind?: Bind }[];
}

/** The value that the script gives a parameter of a module: NaN if it cannot be told, and nothing if it gives none. */
export type ScriptValue = (module: string, parameter: string) => number | undefined;

/** More visits than these to one scope, or rounds of one loop, tell nothing new. */
const MOST_VISITS = 64;

/** Every scope that is part of the design, with the places where it is. */
export function visitScopes(
  outlines: readonly Outline[],
  top: string,
  scriptValue: ScriptValue,
): ReadonlyMap<Scope, readonly Visit[]> {
  const design = new Design(outlines);
  const visits = new Map<Scope, Visit[]>();
  const binds = outlines.flatMap(({ binds }) => binds);
  const tokensOf = (scope: Scope) => outlines.find(({ file }) => file === scope.chain().at(-1))!.tokens;

  function valuesIn(scope: Scope, given: (name: string) => number | undefined, outer: Values): Values {
    const known = new Map<string, number>();
    const values: Values = (name) => {
      const parameter = scope.parameters.find((one) => one.name === name);
      if (!parameter) return given(name) ?? outer(name);
      if (!known.has(name)) {
        // A parameter that is defined by itself has no value.
        known.set(name, NaN);
        known.set(name, (parameter.local ? undefined : given(name)) ?? evaluate(parameter.value, values));
      }
      return known.get(name)!;
    };
    return values;
  }

  function sharedValues(module: Scope, depth = 0): Values {
    return (name) => {
      const [packageName, member] = name.split("::");
      const owner = member ? design.packages.get(packageName) : design.ownerOf(name, module);
      if (!owner || owner === module || depth > LIMITS.nesting) return NaN;
      return valuesIn(owner, () => undefined, sharedValues(owner, depth + 1))(member ?? name);
    };
  }

  function enter(module: Scope, overrides: Tokens, from: Visit): void {
    const given = (name: string) => {
      const set = outlines.some(({ defparams }) => defparams.some((defparam) => defparam.name === name));
      if (!module.parameters.some((parameter) => parameter.name === name)) return undefined;
      return set ? NaN : overrideOf(name, module, overrides, from.values) ?? scriptValue(module.name!, name);
    };
    const here = {
      ...from,
      names: [...from.names, module.name!],
      values: valuesIn(module, given, sharedValues(module)),
    };
    if (!visit(module, here)) return;
    for (const bind of binds) {
      const site = boundSite(bind, module, here.names);
      if (site && (bind.scope.kind !== "block" || visits.has(bind.scope))) instantiate(site, here, bind);
    }
  }

  function instantiate(site: Instantiation, from: Visit, bind?: Bind): void {
    const module = design.modules.get(site.module);
    for (const { name, tokens } of module && from.names.length < LIMITS.nesting ? site.instances : []) {
      enter(module!, site.overrides, {
        ...from,
        names: [...from.names, name],
        sites: [...from.sites, { tokens, bind }],
      });
    }
  }

  function visit(scope: Scope, here: Visit): boolean {
    const earlier = visits.get(scope) ?? visits.set(scope, []).get(scope)!;
    if (earlier.length >= MOST_VISITS) return false;
    earlier.push(here);
    const tokens = tokensOf(scope);
    for (const block of scope.children.filter(({ kind }) => kind === "block")) {
      const rounds = block.loop
        ? roundsOf(block.loop, here.values)
        : onceIf(conditionOf(block, tokens, here.values));
      const undecided = rounds ? here.undecided : [...here.undecided, { block, tokens }];
      for (const given of rounds ?? [new Map<string, number>()]) {
        visit(block, { ...here, undecided, values: valuesIn(block, (name) => given.get(name), here.values) });
      }
    }
    for (const site of scope.instantiations) instantiate(site, here);
    return true;
  }

  const root = design.modules.get(top);
  if (root) enter(root, [], { names: [], values: () => NaN, undecided: [], sites: [] });
  return visits;
}

/** The value that `#(…)` gives a parameter, by name or by position. */
function overrideOf(name: string, module: Scope, overrides: Tokens, values: Values): number | undefined {
  if (overrides.length === 0) return undefined;
  const parts = overrides[1].text === "(" ? split(enclosed(overrides, 1), ",") : [overrides.slice(1)];
  if (parts[0]?.[0]?.text === ".") {
    const part = parts.find((part) => part[1]?.text === name);
    return part && part.length > 4 ? evaluate(enclosed(part, 2), values) : undefined;
  }
  const part = parts[module.parameters.filter(({ local }) => !local).findIndex((one) => one.name === name)];
  return part && evaluate(part, values);
}

/** The instance that a bind adds to the module at the end of `names`, if it adds one. */
function boundSite({ tokens }: Bind, module: Scope, names: readonly string[]): Instantiation | undefined {
  let end = 1;
  while (end < tokens.length && !(isName(tokens[end]) && !/^[.:,]$/.test(tokens[end - 1].text))) {
    end = skip(tokens, end);
  }
  const [target, list] = split(tokens.slice(0, end), ":");
  const instances = [names[0], ...names.filter((_, at) => at % 2 === 1)];
  const reaches = (path: Tokens) => {
    const last = split(path, ".").at(-1)![0].text;
    return last === instances.at(-1) || (path.length === 1 && last === module.name);
  };
  const applies = list ? target[0].text === module.name && split(list, ",").some(reaches) : reaches(target);
  return applies ? instantiationOf(tokens.slice(end), module, { from: 0, to: 0 }) : undefined;
}

type Rounds = ReadonlyMap<string, number>[] | undefined;

function onceIf(condition: number): Rounds {
  return Number.isNaN(condition) ? undefined : condition ? [new Map()] : [];
}

/** The value of the loop's variable in each round. A step that cannot be followed ends the list. */
function roundsOf([start, test, step]: readonly Tokens[], values: Values): Rounds {
  const [declared, first = []] = split(start, "=");
  const name = declared.at(-1)!.text;
  const rounds: Map<string, number>[] = [];
  for (let value = evaluate(first, values); rounds.length < MOST_VISITS;) {
    const inRound: Values = (other) => other === name ? value : values(other);
    const goesOn = evaluate(test, inRound);
    if (Number.isNaN(goesOn) && rounds.length === 0) return undefined;
    if (!goesOn) break;
    rounds.push(new Map([[name, value]]));
    const [target, next] = split(step, "=");
    const change = step.some(({ text }) => text === "--") ? -1 : 1;
    value = !next ? value + change : target.length === 1 ? evaluate(next, inRound) : NaN;
  }
  return rounds;
}

/** Whether a generate block that is no loop is chosen: 1, 0, or NaN if that cannot be told. */
function conditionOf(block: Scope, tokens: Tokens, values: Values): number {
  const before = tokens[block.from - 1].text;
  const siblings = block.parent!.children;
  if (before === "else") {
    const chosen = conditionOf(siblings[siblings.indexOf(block) - 1], tokens, values);
    return Number.isNaN(chosen) ? NaN : Number(!chosen);
  }
  if (before === ":" || before === "default") return caseCondition(block, tokens, values);
  const open = before === ")" ? opening(tokens, block.from - 1) : 0;
  return tokens[open - 1]?.text === "if" ? evaluate(enclosed(tokens, open), values) : 1;
}

function caseCondition(block: Scope, tokens: Tokens, values: Values): number {
  const siblings = block.parent!.children;
  const isItem = (scope?: Scope) =>
    scope !== undefined && /^(?::|default)$/.test(tokens[scope.from - 1].text);
  const startsCase = (at: number) =>
    tokens.slice(siblings[at - 1]?.to ?? block.parent!.from, siblings[at].from).some(({ text }) =>
      /^case[xz]?$/.test(text)
    );
  let first = siblings.indexOf(block);
  while (first > 0 && !startsCase(first)) first--;
  const open = tokens.findLastIndex(({ text }, at) => at < siblings[first].from && /^case[xz]?$/.test(text)) +
    1;
  const selector = evaluate(enclosed(tokens, open), values);
  let fallback: Scope | undefined;
  for (let at = first; isItem(siblings[at]) && (at === first || !startsCase(at)); at++) {
    const labels = tokens.slice(at === first ? skip(tokens, open) : siblings[at - 1].to, siblings[at].from);
    if (labels[0].text === "default") fallback = siblings[at];
    else {
      const differences = split(labels.slice(0, -1), ",").map((label) => evaluate(label, values) - selector);
      if (differences.includes(0)) return Number(siblings[at] === block);
      if (differences.includes(NaN)) return NaN;
    }
  }
  return Number(fallback === block);
}

/** The index of the bracket that the one at `close` closes. */
function opening(tokens: Tokens, close: number): number {
  for (let at = close, depth = 0; at > 0; at--) {
    depth += closes(tokens[at]) ? 1 : opens(tokens[at]) ? -1 : 0;
    if (depth === 0) return at;
  }
  return 0;
}
