/** Turns one concurrent assertion into a generate block with its checker, and an immediate assertion. */
import { CHECKER_SUFFIX, TRAIL } from "./trail.ts";
import { type Automaton, buildAutomaton, OUTSIDE } from "./automaton.ts";
import type { Bounds } from "./bounds.ts";
import { asInstances, asStatements } from "./cells.ts";
import { circuitOf, vector, type Wiring } from "./circuit.ts";
import { clockOf, clockText, GLOBAL_CLOCK, GLOBAL_CLOCK_WIRE } from "./clock.ts";
import { Expander } from "./expand.ts";
import { SVA_LIMITS, TooLarge, Unbuildable } from "./limits.ts";
import { refuseHierarchicalNames, refuseUndeclaredNames } from "./names.ts";
import { isTemporal, type ParsedProperty, parseProperty } from "./parse.ts";
import { PLACEHOLDERS } from "./placeholders.ts";
import { RESETTING_WIRE, waitsForReset } from "./reset.ts";
import { FIRST_TICK, Sampler, usesSampledValues } from "./sampled.ts";
import type { Assertion, Design } from "./scope.ts";
import { blockingTargets } from "./statements.ts";
import {
  lexAt,
  refusal,
  standsAlone,
  textOf,
  type Token,
  type Tokens,
  unsupported,
} from "../../verilog/tokens.ts";

export interface CheckerSettings {
  readonly design: Design;
  readonly bounds: Bounds;
  readonly multiclock: boolean;
  /** Whether the task has the option `reset`. */
  readonly reset: boolean;
  /** Whether the task judges endless runs. */
  readonly liveness: boolean;
  readonly slang: boolean;
  /** The options of the command that reads the source, such as `-noassume`. */
  readonly flags: ReadonlySet<string>;
}

export interface Checker {
  readonly tokens: Tokens;
  /** Whether it can fail in a finite trace, and whether it can in an endless one. */
  readonly safety: boolean;
  readonly liveness: boolean;
  /** Whether it instantiates Yosys's own cells. */
  readonly instances: boolean;
}

/** The checker for one set of values of the bounds, or why there is none. */
interface Variant {
  readonly values: readonly number[];
  readonly built: Automaton | Unbuildable;
}

/** Whether Yosys reads the assertion as it stands. It then keeps the meaning that Yosys gives it. */
export function yosysTakes({ concurrent, body, scope, procedure }: Assertion, design: Design): boolean {
  if (!concurrent) return true;
  if (scope.chain().some((one) => one.defaultClock || one.defaultDisable)) return false;
  const expander = new Expander(design, scope);
  const tokens = expander.expand(body, scope);
  // Outside SystemVerilog, words such as `within` are plain names.
  const operators = tokens.slice(/^(?:s_)?eventually$/.test(tokens[0]?.text ?? "") ? 1 : 0)
    .filter((token) => !design.ownerOf(token.text, scope));
  return !expander.temporal && !isTemporal(operators) &&
    (procedure !== undefined || !usesSampledValues(tokens));
}

/** `label` is the assertion's own, or a made-up one; `close` is its closing bracket. */
export function checkerFor(
  assertion: Assertion,
  label: Token,
  close: Token,
  settings: CheckerSettings,
): Checker {
  const { scope, keyword } = assertion;
  if (scope.unit().kind === "interface" && !settings.slang) {
    throw unsupported(
      "a concurrent assertion in an interface",
      keyword,
      "Move it to a module, or use read_slang.",
    );
  }
  const parsed = parseProperty(new Expander(settings.design, scope).expand(assertion.body, scope), keyword);
  const clock = clockOf(assertion, parsed.clocks, settings.design);
  const variants = variantsOf(parsed, assertion, settings);
  const automata = variants.flatMap(({ built }) => built instanceof Unbuildable ? [] : built);
  const liveness = automata.some((automaton) => automaton.mustLeave.length > 0);
  const safety = !liveness ||
    automata.some(({ transitions }) => transitions.some(({ to }) => to === OUTSIDE));
  if (liveness && settings.liveness && settings.slang) {
    throw unsupported("an eventuality under read_slang", keyword, "Read this file with read -formal.");
  }
  const live = liveness && !settings.slang && (settings.liveness || !safety);
  const inputs = inputsOf(parsed, assertion, clock, settings, automata.some(({ states }) => states > 0));
  const wire = (role: string) => `sva__${label.text}_${role}`;
  const wiring: Wiring = {
    clock,
    atoms: "sva__atoms",
    start: inputs.start,
    disable: inputs.disable,
    asynchronous: settings.multiclock && clock !== GLOBAL_CLOCK,
    enable: wire("enable"),
    holds: wire("holds"),
    settled: live ? wire("settled") : undefined,
    trail: keyword.text === "assert" && safety,
  };
  const blocks = settings.slang ? [] : assertion.procedure?.blocks ?? [];
  const head = [
    ...blocks.map((name) => `if (1) begin : ${name} `),
    `wire ${[wiring.enable, wiring.holds, ...(live ? [wiring.settled] : [])].join(", ")};`,
    `if (1) begin : ${label.text}${CHECKER_SUFFIX}`,
    clock === GLOBAL_CLOCK ? GLOBAL_CLOCK_WIRE : "",
    ...inputs.lines,
    wiring.asynchronous && wiring.trail
      ? `(* keep *) wire ${TRAIL.clock} = ${clock.replace("posedge", "").replace("negedge", "~")};`
      : "",
    ...choiceOf(variants, parsed.bounds.map(textOf), wiring),
    "end",
  ];
  const request = { keyword, label, close, wiring, safety };
  const instances = !settings.slang && (scope.kind === "block" || blocks.length > 0);
  const cells = instances ? asInstances(request, settings.flags) : asStatements(request, settings.slang);
  const tokens = [
    ...lexAt(head.join(" "), keyword),
    ...cells,
    ...lexAt("end ".repeat(blocks.length), keyword),
  ];
  return { tokens, safety, liveness, instances };
}

function variantsOf(
  parsed: ParsedProperty,
  { scope, keyword }: Assertion,
  settings: CheckerSettings,
): Variant[] {
  const build = (values: readonly number[]): Variant => {
    try {
      const purpose = { cover: keyword.text === "cover", liveness: settings.liveness };
      return { values, built: buildAutomaton(parsed.property, values, purpose) };
    } catch (error) {
      if (!(error instanceof Unbuildable)) throw error;
      if (values.length === 0) throw refusal(error.message, keyword);
      return { values, built: error };
    }
  };
  const signal = parsed.bounds.flatMap((bound) =>
    bound.filter((_, at) => standsAlone(bound, at) && !bound.some(({ text }) => text[0] === "$"))
  )
    .find(({ text }) => settings.design.ownerOf(text, scope)?.isSignal(text));
  if (signal) throw refusal(`a delay or a count must be constant, but "${signal.text}" is a signal`, signal);
  const { known, guessed } = settings.bounds.candidates(parsed.bounds, scope);
  if (known.length > SVA_LIMITS.variants) {
    throw refusal(
      `the bounds of this property take more than ${SVA_LIMITS.variants} different values`,
      keyword,
    );
  }
  const variants = known.map(build);
  for (const values of guessed.slice(0, SVA_LIMITS.variants)) {
    variants.push(build(values));
    if (variants.at(-1)!.built instanceof TooLarge) break;
  }
  return variants;
}

/** The wires that feed the automaton: its atoms, its disable condition, and when an attempt starts. */
function inputsOf(
  parsed: ParsedProperty,
  assertion: Assertion,
  clock: string,
  { design, reset, slang }: CheckerSettings,
  spansSteps: boolean,
): { lines: string[]; start: string; disable?: string } {
  const { scope, procedure, keyword } = assertion;
  const sampler = new Sampler({
    clock,
    clockOf: (event) => clockText(event, scope, design),
    reset,
    meaningOf: (name, inPackage) =>
      (inPackage ? design.packages.get(inPackage) : design.ownerOf(name, scope))?.names.get(name),
  });
  const checkNames = (tokens: Tokens) => {
    if (slang) return;
    refuseHierarchicalNames(tokens, scope, design);
    refuseUndeclaredNames(tokens, scope, design);
  };
  if (clock !== GLOBAL_CLOCK) checkNames(lexAt(clock, keyword));
  const truth = (tokens: Tokens) => {
    checkNames(tokens);
    return `(|(${sampler.expression(tokens)}))`;
  };
  const owner = scope.chain().find((one) => one.defaultDisable);
  const disable = parsed.disable ??
    (owner && new Expander(design, scope).expand(owner.defaultDisable!, owner));
  const conditions = enablingConditions(assertion).map((tokens) =>
    truth(new Expander(design, scope).expand(tokens, scope))
  );
  if (procedure?.keyword.text === "initial") conditions.push(FIRST_TICK);
  const waits = reset && waitsForReset(assertion, spansSteps);
  if (waits) conditions.push(`!${PLACEHOLDERS.resetting}`);
  const wires = [
    vector("sva__atoms", parsed.atoms.map(truth)),
    disable ? `wire sva__disabled = ${truth(disable)};` : "",
    conditions.length > 0 ? `wire sva__start = ${conditions.join(" & ")};` : "",
  ];
  const lines = [...sampler.declarations, ...wires];
  if (lines.some((line) => line.includes(FIRST_TICK))) {
    const next = waits ? PLACEHOLDERS.resetting : "1'b0";
    lines.unshift(`reg ${FIRST_TICK} = 1'b1;`, `always @(${clock}) ${FIRST_TICK} <= ${next};`);
  }
  if (reset) lines.unshift(RESETTING_WIRE);
  return { lines, start: conditions.length > 0 ? "sva__start" : "1'b1", disable: disable && "sva__disabled" };
}

/** The conditions under which a procedure reaches the assertion, if they can be evaluated outside it. */
function enablingConditions({ procedure, keyword }: Assertion): readonly Tokens[] {
  if (!procedure) return [];
  const { obstacle, conditions, body } = procedure;
  const hint = "Move it out of the block; use a generate loop for a loop.";
  if (obstacle) {
    throw unsupported(`a concurrent assertion under a procedural "${obstacle.text}"`, keyword, hint);
  }
  if (procedure.keyword.text === "final") {
    throw unsupported('a concurrent assertion under "final"', keyword, hint);
  }
  const assigned = new Set(blockingTargets(body));
  const changing = conditions.flat().find(({ text }) => assigned.has(text));
  if (changing) {
    throw unsupported(
      `a concurrent assertion under a condition on "${changing.text}", which the block assigns with "=",`,
      keyword,
      hint,
    );
  }
  return conditions;
}

/** Lets Yosys pick the variant for the parameter values that it finds. */
function choiceOf(variants: readonly Variant[], bounds: readonly string[], wiring: Wiring): string[] {
  if (bounds.length === 0) return circuitOf(variants[0].built as Automaton, wiring);
  const stop = (message: string) => `$error(${JSON.stringify(message.replace(/["%\\]/g, "'"))});`;
  const tests = variants.map(({ values }) =>
    values.map((value, at) => `sva__bound${at} == ${value}`).join(" && ")
  );
  const unknown = `assay could not work out the value of ${
    bounds.join(", ")
  } here; give it as a number or a plain parameter`;
  return [
    ...bounds.map((bound, at) => `localparam integer sva__bound${at} = ${bound};`),
    ...variants.flatMap(({ built }, at) => [
      `if (${tests[at]}) begin : sva__variant${at}`,
      ...(built instanceof Unbuildable ? [stop(built.message)] : circuitOf(built, wiring)),
      "end",
    ]),
    `if (!(|{${["1'b0", ...tests].join(", ")}})) ${stop(unknown)}`,
  ];
}
