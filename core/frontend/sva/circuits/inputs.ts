/** The wires that feed an automaton: its atoms, its disable condition, and when an attempt starts. */
import { lexAt, refusal, textOf, type Tokens, unsupported } from "../../../verilog/tokens.ts";
import { type Clocks, clockText, GLOBAL_CLOCK, GLOBAL_CLOCK_WIRE, levelOf } from "../syntax/clock.ts";
import type { Expander } from "../syntax/expand.ts";
import { isLocal, writtenName } from "../syntax/locals.ts";
import { refuseHierarchicalNames, refuseUndeclaredNames } from "../structure/names.ts";
import type { Operands } from "../syntax/operands.ts";
import { GENERATED, PLACEHOLDERS } from "./placeholders.ts";
import { RESETTING_WIRE } from "./reset.ts";
import { FIRST_TICK, sampledCallAt, Sampler } from "../expressions/sampled.ts";
import type { Assertion } from "../structure/scope.ts";
import { blockingTargets } from "../structure/statements.ts";
import { vector } from "./vectors.ts";
import type { Inputs } from "./wiring.ts";

export interface InputRequest {
  readonly assertion: Assertion;
  /** It has expanded the property, and knows its local variables and the sequences under `.triggered`. */
  readonly expander: Expander;
  readonly operands: Operands;
  readonly clocks: Clocks;
  readonly disable?: Tokens;
  /** An attempt starts where all of these hold. */
  readonly conditions: readonly Tokens[];
  /** Whether only one attempt starts, at the first tick. */
  readonly once: boolean;
  /** Whether attempts wait for the end of the option `reset`. */
  readonly waits: boolean;
  /** Whether a letter is a step of the global clock. */
  readonly stepwise: boolean;
  /** The generate block that drives `wire` high where the sequence matches. */
  endPoint(sequence: Tokens, clock: string, wire: string): string[];
}

export interface InputSettings {
  readonly multiclock: boolean;
  /** Whether the task has the option `reset`. */
  readonly reset: boolean;
  readonly slang: boolean;
}

/** The histories of each clock are numbered apart. */
const HISTORIES_PER_CLOCK = 1000;

export function inputsOf(
  request: InputRequest,
  settings: InputSettings,
): { lines: string[]; inputs: Inputs } {
  const { operands, clocks, expander, stepwise, once, waits } = request;
  const expressions = new Expressions(request, settings);
  const truth = (tokens: Tokens, clock = clocks.leading) => `(|(${expressions.text(tokens, clock)}))`;
  const atomTexts = operands.atoms.map(({ tokens, clock }) => truth(tokens, clocks.byIndex[clock]));
  const assignmentTexts = operands.assignments.map(({ tokens, clock }) =>
    expressions.text(tokens, clocks.byIndex[clock])
  );
  const atoms = atomTexts.map((text, atom) => operands.atoms[atom].tokens.some(isLocal) ? "1'b0" : text);
  const start = [
    ...request.conditions.map((tokens) => truth(tokens)),
    ...(once ? [FIRST_TICK] : []),
    ...(waits ? [`!${PLACEHOLDERS.resetting}`] : []),
  ].join(" & ") || "1'b1";
  const disable = request.disable && truth(request.disable);
  const wires = stepwise ? sampledAtTicks(atoms, start, disable, clocks) : [
    vector("sva__atoms", atoms),
    `wire sva__start = ${start};`,
    disable ? `wire sva__disabled = ${disable};` : "",
  ];
  const lines = [
    settings.reset ? RESETTING_WIRE : "",
    // A checker without registers would not name its clock, and slang could not say that it is misspelt.
    settings.slang && clocks.leading !== GLOBAL_CLOCK
      ? `wire sva__clock_level = ${levelOf(clocks.leading)};`
      : "",
    once ? `reg ${FIRST_TICK} = 1'b1;` : "",
    once ? `always @(${clocks.leading}) ${FIRST_TICK} <= ${waits ? PLACEHOLDERS.resetting : "1'b0"};` : "",
    ...expressions.declarations(),
    ...wires,
  ];
  const global = clocks.distinct.includes(GLOBAL_CLOCK) || lines.some((line) => line.includes(GLOBAL_CLOCK));
  const clock = stepwise ? GLOBAL_CLOCK : clocks.leading;
  return {
    lines: global ? [GLOBAL_CLOCK_WIRE, ...lines] : lines,
    inputs: {
      clock,
      atoms: "sva__atoms",
      start: "sva__start",
      disable: disable && "sva__disabled",
      asynchronous: settings.multiclock && clock !== GLOBAL_CLOCK,
      stepwise,
      atomTexts,
      assignmentTexts,
      types: expander.locals.map(({ type }) => textOf(type)),
    },
  };
}

/**
 * A letter for each step: which clocks tick in it, after the atoms, and the values of the step before it, which are
 * what a flip-flop on such a clock takes. No clock ticks in step 0.
 */
function sampledAtTicks(
  atoms: readonly string[],
  start: string,
  disable: string | undefined,
  clocks: Clocks,
): string[] {
  const count = clocks.distinct.length;
  const levels = clocks.distinct.map((clock) => clock === GLOBAL_CLOCK ? "1'b0" : levelOf(clock));
  const ticks = clocks.distinct.map((clock, at) =>
    `${clock === GLOBAL_CLOCK ? "" : `sva__level${at} & `}sva__were_low[${at}]`
  );
  return [
    ...levels.map((level, at) => `wire sva__level${at} = ${level};`),
    vector("sva__low", levels.map((_, at) => `!sva__level${at}`)),
    vector("sva__present", [...atoms, start, disable ?? "1'b0"]),
    `reg [${count - 1}:0] sva__were_low = 0;`,
    `reg [${atoms.length + 1}:0] sva__sampled = 0;`,
    `always @(${GLOBAL_CLOCK}) begin sva__were_low <= sva__low; sva__sampled <= sva__present; end`,
    vector("sva__atoms", [...atoms.map((_, atom) => `sva__sampled[${atom}]`), ...ticks]),
    `wire sva__start = sva__sampled[${atoms.length}] & ${ticks[clocks.distinct.indexOf(clocks.leading)]};`,
    `wire sva__disabled = sva__sampled[${atoms.length + 1}];`,
  ];
}

/** The expressions of one checker as Verilog, and what must be declared for them. */
class Expressions {
  readonly #samplers = new Map<string, Sampler>();
  /** The block for each wire that stands for a `.triggered`. */
  readonly #endPoints = new Map<string, string[]>();

  constructor(readonly request: InputRequest, readonly settings: InputSettings) {
    for (const clock of request.clocks.distinct) this.#checkNames(lexAt(clock, request.assertion.keyword));
  }

  text(tokens: Tokens, clock: string): string {
    this.#checkNames(tokens);
    refuseHistoryOfLocals(tokens);
    const { expander, clocks, endPoint } = this.request;
    return this.#samplerOn(clock).expression(tokens.map((token) => {
      const sequence = expander.endPoints.get(token.text);
      if (!sequence) return token;
      const wire = `${token.text}_${clocks.distinct.indexOf(clock)}`;
      if (!this.#endPoints.has(wire)) this.#endPoints.set(wire, endPoint(sequence, clock, wire));
      return { ...token, text: wire };
    }));
  }

  declarations(): string[] {
    return [
      ...Array.from(this.#endPoints.keys(), (wire) => `wire ${wire};`),
      ...[...this.#endPoints.values()].flat(),
      ...[...this.#samplers.values()].flatMap((sampler) => sampler.declarations),
    ];
  }

  #samplerOn(clock: string): Sampler {
    const { assertion: { scope }, expander: { design } } = this.request;
    if (!this.#samplers.has(clock)) {
      const sampler = new Sampler({
        clock,
        clockOf: (event) => clockText(event, scope, design),
        reset: this.settings.reset,
        slang: this.settings.slang,
        meaningOf: (name, inPackage) => design.meaningOf(name, scope, inPackage),
      }, HISTORIES_PER_CLOCK * this.#samplers.size);
      this.#samplers.set(clock, sampler);
    }
    return this.#samplers.get(clock)!;
  }

  #checkNames(written: Tokens): void {
    if (this.settings.slang) return;
    const { assertion: { scope }, expander: { design } } = this.request;
    const tokens = written.map((token) => token.text.startsWith(GENERATED) ? { ...token, text: "0" } : token);
    refuseHierarchicalNames(tokens, scope, design);
    refuseUndeclaredNames(tokens, scope, design);
  }
}

function refuseHistoryOfLocals(tokens: Tokens): void {
  tokens.forEach(({ text }, at) => {
    const call = sampledCallAt(tokens, at);
    const local = call && tokens.slice(at, call.to).find(isLocal);
    if (local) throw refusal(`${text} cannot take the local variable "${writtenName(local.text)}"`, local);
  });
}

/** The conditions under which a procedure reaches the assertion, if they can be evaluated outside it. */
export function enablingConditions({ procedure, keyword }: Assertion): readonly Tokens[] {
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
