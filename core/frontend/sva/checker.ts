/** Turns one concurrent assertion into a generate block with its checker, and an immediate assertion. */
import { lexAt, type Token, type Tokens, unsupported } from "../../verilog/tokens.ts";
import type { Automaton, Purpose } from "./automata/automaton.ts";
import type { Bounds } from "./structure/bounds.ts";
import { asInstance, asStatement, type Cell } from "./circuits/cells.ts";
import { type Clocks, clocksOf, GLOBAL_CLOCK, levelOf } from "./syntax/clock.ts";
import { Expander } from "./syntax/expand.ts";
import { enablingConditions, type InputSettings, inputsOf } from "./circuits/inputs.ts";
import { asSequence, isTemporal } from "./syntax/operators.ts";
import { type ParsedProperty, parseProperty } from "./syntax/parse.ts";
import type { Remarks } from "./remarks.ts";
import { waitsForReset } from "./circuits/reset.ts";
import { usesSampledValues } from "./expressions/sampled.ts";
import type { Assertion, Design } from "./structure/scope.ts";
import { OUTSIDE } from "./automata/states.ts";
import { hasOperator, leadingClocks, type Property } from "./syntax/syntax.ts";
import { CHECKER_SUFFIX, TRAIL } from "./circuits/trail.ts";
import { automataOf, circuitsOf, type Variant, variantsOf } from "./variants.ts";
import type { Outputs } from "./circuits/wiring.ts";

export interface CheckerSettings extends InputSettings {
  readonly design: Design;
  readonly bounds: Bounds;
  /** Whether the task judges endless runs. */
  readonly liveness: boolean;
  /** The options of the command that reads the source, such as `-noassume`. */
  readonly flags: ReadonlySet<string>;
}

export interface Checker {
  readonly tokens: Tokens;
  /** Whether it instantiates Yosys's own cells. */
  readonly instances: boolean;
  readonly remarks: Remarks;
}

/** What all parts of one assertion's checker share. */
interface Context {
  readonly assertion: Assertion;
  readonly settings: CheckerSettings;
  readonly expander: Expander;
}

type Role = Exclude<Purpose["role"], "matches">;

/** The automata of an assertion, and what they can find. */
interface Plan {
  readonly role: Role;
  readonly variants: readonly Variant[];
  readonly automata: readonly Automaton[];
  /** Whether a letter is a step of the global clock, and not a tick of the property's one clock. */
  readonly stepwise: boolean;
  /** Whether it can fail in a finite trace, and whether it can in an endless one without that. */
  readonly safety: boolean;
  readonly liveness: boolean;
  /** Whether it is an assertion that mode live checks as a whole. Others are assumed there. */
  readonly whole: boolean;
}

/** Whether Yosys reads the assertion as it stands. It then keeps the meaning that Yosys gives it. */
export function yosysTakes({ concurrent, body, scope, procedure }: Assertion, design: Design): boolean {
  if (!concurrent) return true;
  if (scope.chain().some((one) => one.defaultClock || one.defaultDisable)) return false;
  const expander = new Expander(design, scope);
  const tokens = expander.expand(body, scope);
  const eventually = /^(?:s_)?eventually$/.test(tokens[0]?.text ?? "") && tokens[1]?.text !== "[";
  // Outside SystemVerilog, words such as `within` are plain names.
  const operators = tokens.slice(eventually ? 1 : 0).filter((token) => !design.ownerOf(token.text, scope));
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
  const { slang, flags } = settings;
  if (scope.unit().kind === "interface" && !slang) {
    throw unsupported(
      "a concurrent assertion in an interface",
      keyword,
      "Move it to a module, or use read_slang.",
    );
  }
  const context = { assertion, settings, expander: new Expander(settings.design, scope) };
  const parsed = parseProperty(context.expander.expand(assertion.body, scope), keyword);
  const clocks = clocksOf(parsed, assertion, settings);
  const plan = planFor(parsed, clocks, context);
  const outputs = outputsOf(plan, label, settings);
  const blocks = slang ? [] : assertion.procedure?.blocks ?? [];
  const head = [
    ...blocks.map((name) => `if (1) begin : ${name} `),
    `wire ${
      [outputs.enable, outputs.holds, outputs.settled, outputs.fair, outputs.intact].filter(Boolean).join(
        ", ",
      )
    };`,
    `if (1) begin : ${label.text}${CHECKER_SUFFIX}`,
    ...checkerBody(parsed, clocks, plan, outputs, context),
    "end",
  ];
  // Flags such as `-noassume` must not act on the fairness constraint that an assertion has for its own use.
  const instances = !slang && (scope.kind === "block" || blocks.length > 0 || outputs.fair !== undefined);
  const atEdges = settings.multiclock && !plan.stepwise && clocks.leading !== GLOBAL_CLOCK;
  const site = { keyword, role: plan.role, label, close, clock: atEdges ? clocks.leading : undefined };
  const cells = keyword.text !== "cover" && flags.has(`-no${keyword.text}`)
    ? []
    : cellsOf(plan, outputs, label.text);
  const tokens = [
    ...lexAt(head.join(" "), keyword),
    ...cells.flatMap((cell) => instances ? asInstance(cell, site) : asStatement(cell, site, slang)),
    ...lexAt("end ".repeat(blocks.length), keyword),
  ];
  const remarks = {
    label,
    eventuality: plan.liveness && plan.role === "assert",
    clocksMerged: !settings.multiclock && clocks.distinct.length > 1,
    degeneracy: plan.automata.every(({ degeneracy }) => degeneracy)
      ? plan.automata[0]?.degeneracy
      : undefined,
  };
  return { tokens, instances, remarks };
}

function roleOf({ text }: Token, flags: ReadonlySet<string>): Role {
  if (text === "assert") return flags.has("-assume-asserts") ? "assume" : "assert";
  if (text === "assume") return flags.has("-assert-assumes") ? "assert" : "assume";
  return text === "cover" ? text : "assume";
}

function planFor(parsed: ParsedProperty, clocks: Clocks, { assertion, settings, expander }: Context): Plan {
  const role = roleOf(assertion.keyword, settings.flags);
  const judged = settings.liveness && role !== "cover";
  const strong = hasOperator(parsed.property, /^(?:s_|#|strong$)/);
  const build = (stepwise: boolean): Plan => {
    const ticks = clocks.byIndex.map((clock) =>
      parsed.operands.atoms.length + clocks.distinct.indexOf(clock)
    );
    const purpose = {
      role,
      liveness: judged,
      locals: expander.locals,
      ticks: stepwise ? ticks : undefined,
    };
    const variants = variantsOf(parsed, assertion, settings.bounds, purpose);
    const automata = automataOf(variants);
    const liveness = automata.some(({ mustLeave }) => mustLeave.length > 0);
    const safety = !liveness ||
      automata.some(({ transitions }) => transitions.some(({ to }) => to === OUTSIDE));
    return {
      role,
      variants,
      automata,
      stepwise,
      safety,
      liveness,
      whole: judged && role === "assert" && (liveness || strong),
    };
  };
  if (!settings.multiclock || clocks.distinct.every((clock) => clock === GLOBAL_CLOCK)) return build(false);
  // What happens between the ticks matters to other clocks and to aborts, and a clock may stop for ever.
  if (clocks.distinct.length > 1 || hasOperator(parsed.property, /^(?:accept|reject)_on$/)) {
    return build(true);
  }
  const plan = build(false);
  return judged && (plan.liveness || strong) ? build(true) : plan;
}

/** `intact` is true until an attempt fails. */
type CheckerOutputs = Outputs & { readonly intact?: string };

function outputsOf(
  { role, automata, safety, liveness, whole }: Plan,
  label: Token,
  settings: CheckerSettings,
): CheckerOutputs {
  const wire = (name: string) => `sva__${label.text}_${name}`;
  return {
    enable: wire("enable"),
    holds: wire("holds"),
    settled: liveness && (settings.liveness || !safety) ? wire("settled") : undefined,
    fair: automata.some(({ alternating }) => alternating?.negated) ? wire("fair") : undefined,
    intact: whole && safety ? wire("intact") : undefined,
    trail: role === "assert" && safety && !whole,
  };
}

function checkerBody(
  parsed: ParsedProperty,
  clocks: Clocks,
  plan: Plan,
  outputs: CheckerOutputs,
  context: Context,
): string[] {
  const { assertion, settings, expander } = context;
  const owner = assertion.scope.chain().find((one) => one.defaultDisable);
  const { lines, inputs } = inputsOf({
    assertion,
    expander,
    operands: parsed.operands,
    clocks,
    disable: parsed.disable ?? (owner && expander.expand(owner.defaultDisable!, owner)),
    conditions: enablingConditions(assertion).map((tokens) => expander.expand(tokens, assertion.scope)),
    once: assertion.procedure?.keyword.text === "initial",
    waits: settings.reset && waitsForReset(assertion, plan.automata.some(({ states }) => states > 0)),
    stepwise: plan.stepwise,
    endPoint: (sequence, clock, wire) => endPoint(sequence, clock, wire, context),
  }, settings);
  const { intact, holds, trail } = outputs;
  return [
    ...lines,
    inputs.asynchronous && trail ? `(* keep *) wire ${TRAIL.clock} = ${levelOf(inputs.clock)};` : "",
    ...circuitsOf(plan.variants, parsed.operands.bounds, { ...inputs, ...outputs }),
    ...(!intact ? [] : [
      "reg sva__failed = 1'b0;",
      `always @(${inputs.clock}) sva__failed <= !${intact};`,
      `assign ${intact} = ${holds} && !sva__failed;`,
    ]),
  ];
}

/** `.triggered`: the sequence starts at every tick, whatever its assertion does, and `wire` shows each match. */
export function endPoint(sequence: Tokens, clock: string, wire: string, context: Context): string[] {
  const { assertion, settings, expander } = context;
  const { property: written, operands } = parseProperty(sequence, assertion.keyword);
  const antecedent = asSequence(written, { ...sequence[0], text: ".triggered" });
  const never: Property = {
    kind: "sequence",
    sequence: { kind: "boolean", condition: false, clock: leadingClocks(antecedent)[0] },
  };
  const parsed: ParsedProperty = { property: { kind: "|->", antecedent, consequent: never }, operands };
  const clocks = clocksOf(parsed, assertion, settings, clock);
  const purpose: Purpose = {
    role: "matches",
    liveness: false,
    locals: expander.locals,
  };
  const { lines, inputs } = inputsOf({
    assertion,
    expander,
    operands,
    clocks,
    conditions: [],
    once: false,
    waits: settings.reset,
    stepwise: false,
    endPoint: (...inner) => endPoint(...inner, context),
  }, settings);
  const wiring = { ...inputs, enable: "sva__enable", holds: "sva__unmatched", trail: false };
  return [
    `if (1) begin : ${wire}_sequence wire sva__enable, sva__unmatched;`,
    ...lines,
    ...circuitsOf(variantsOf(parsed, assertion, settings.bounds, purpose), operands.bounds, wiring),
    `assign ${wire} = !sva__unmatched; end`,
  ];
}

/** The label goes to the cell that the task's mode judges. */
function cellsOf(
  { role, safety }: Plan,
  { enable, holds, settled, fair, intact }: CheckerOutputs,
  label: string,
): Cell[] {
  if (role === "cover") return [{ type: role, name: label, enable: "1'b1", condition: `!${holds}` }];
  const eventually = (name: string, condition: string): Cell => (
    { type: role === "assert" ? "live" : "fair", name, enable: `${enable} || !(${condition})`, condition }
  );
  const name = settled ? `${label}_safety` : label;
  const finite: Cell = intact ? eventually(name, intact) : { type: role, name, enable, condition: holds };
  return [
    ...(safety ? [finite] : []),
    ...(settled ? [eventually(label, intact ? `${settled} && ${intact}` : settled)] : []),
    ...(fair ? [{ type: "fair", name: `${label}_fairness`, enable: "1'b1", condition: fair } as const] : []),
  ];
}
