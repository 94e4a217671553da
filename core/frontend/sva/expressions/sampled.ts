/** Turns `$past` and its relatives into registers. Yosys has them only inside clocked blocks, a step late. */
import { literalValue } from "../../../verilog/constant.ts";
import { isReference, TYPED_COPY } from "../syntax/actuals.ts";
import { refuseUnknownFunctions } from "./functions.ts";
import { isTemporal } from "../syntax/operators.ts";
import { HISTORY, HISTORY_WIRES, placeholder, PLACEHOLDERS } from "../circuits/placeholders.ts";
import type { Meaning } from "../structure/scope.ts";
import { withoutUnknownLiterals } from "./unknown_literals.ts";
import {
  enclosed,
  isName,
  lexAt,
  refusal,
  skip,
  split,
  standsAlone,
  textOf,
  type Token,
  type Tokens,
  unsupported,
} from "../../../verilog/tokens.ts";

const ARGUMENT_COUNTS: ReadonlyMap<string, number> = new Map(
  [["$past", 3], ["$rose", 1], ["$fell", 1], ["$stable", 1], ["$changed", 1], ["$sampled", 1]],
);

/** The ending of the forms that look back on the global clock. */
const GLOBAL = /_gclk$/;

/** True until the checker's first clock tick. */
export const FIRST_TICK = "sva__first";

export function usesSampledValues(tokens: Tokens): boolean {
  return tokens.some((token) => ARGUMENT_COUNTS.has(token.text.replace(GLOBAL, "")));
}

export interface SamplingSettings {
  /** The clock event, such as `posedge clk`. */
  readonly clock: string;
  /** The task has the option `reset`, and the caller declares its placeholder. */
  readonly reset?: boolean;
  /** slang reads the text. It alone can turn an unpacked array into bits. */
  readonly slang?: boolean;
  meaningOf(name: string, inPackage?: string): Meaning | undefined;
  /** The text of a clock event, to compare with `clock`. */
  clockOf(event: Tokens): string;
}

/** A call of `$past` or a relative, taken apart. */
export interface SampledCall {
  readonly name: Token;
  readonly operand: Tokens;
  readonly ticks: Tokens;
  readonly gate: Tokens;
  readonly event?: Tokens;
  /** The index after its closing bracket. */
  readonly to: number;
}

/** The call that begins at `at`, if one does. */
export function sampledCallAt(tokens: Tokens, at: number): SampledCall | undefined {
  if (tokens[at].text[0] !== "$") return undefined;
  const name = { ...tokens[at], text: tokens[at].text.replace(GLOBAL, "") };
  if (!ARGUMENT_COUNTS.has(name.text) || tokens[at + 1]?.text !== "(") return undefined;
  const written = split(enclosed(tokens, at + 1), ",");
  if (GLOBAL.test(tokens[at].text)) written.push(lexAt("@($global_clock)", name));
  const event = written.at(-1)?.[0]?.text === "@" ? written.pop()!.slice(1) : undefined;
  while (written.at(-1)?.length === 0) written.pop();
  const [operand = [], ticks = [], gate = []] = written;
  if (operand.length === 0 || written.length > ARGUMENT_COUNTS.get(name.text)!) {
    throw refusal(`${name.text} has the wrong number of arguments`, name);
  }
  return { name, operand, ticks, gate, event, to: skip(tokens, at + 1) };
}

/** As wide as the expression. Yosys runs a function to find its width, and cannot do so on signals. */
function withConstantCalls(tokens: Tokens): string {
  const call = tokens.findIndex((token, at) => isName(token) && tokens[at + 1]?.text === "(");
  if (call < 0) return textOf(tokens);
  const zeros = split(enclosed(tokens, call + 1), ",").map(() => "0").join(", ");
  const rest = withConstantCalls(tokens.slice(skip(tokens, call + 1)));
  return `${textOf(tokens.slice(0, call + 1))}(${zeros}) ${rest}`;
}

interface History {
  readonly kind: keyof typeof HISTORY;
  readonly now: string;
  /** The operand may be an unpacked array. */
  readonly streamed: boolean;
  readonly count: string;
  readonly gate: string;
  readonly clock: string;
  readonly declared: boolean;
}

/** The Boolean expressions of one checker, and the registers that they need. */
export class Sampler {
  readonly declarations: string[] = [];
  readonly #histories = new Map<string, string>();
  readonly #variables = new Map<string, string>();

  /** Histories are numbered from `firstNumber`, so that several samplers can declare theirs in one scope. */
  constructor(readonly settings: SamplingSettings, readonly firstNumber = 0) {}

  /** The expression as Verilog that needs no clock. */
  expression(written: Tokens): string {
    const tokens = withoutUnknownLiterals(written, (name) => this.settings.meaningOf(name) !== "constant");
    const output: Token[] = [];
    for (let at = 0; at < tokens.length;) {
      const call = sampledCallAt(tokens, at);
      if (tokens[at].text === TYPED_COPY) {
        output.push({ ...tokens[at], text: this.#copy(enclosed(tokens, at + 1)) });
        at = skip(tokens, at + 1);
      } else if (call) {
        const select = this.#selectWithin(call, tokens);
        at = call.to + select.length;
        const selected = /^[[.]$/.test(tokens[at]?.text ?? "");
        const operand = [...call.operand, ...select];
        output.push({ ...call.name, text: this.#call({ ...call, operand }, selected) });
      } else output.push(tokens[at++]);
    }
    refuseUnknownFunctions(output);
    const stray = output.find((_, at) => isTemporal(output.slice(Math.max(at - 1, 0), at + 1)));
    if (stray) throw refusal(`"${stray.text}" cannot stand inside a Boolean expression`, stray);
    return textOf(output);
  }

  /** A select of an earlier value is the earlier value of that select, if its index is constant. */
  #selectWithin({ name, operand, to }: SampledCall, tokens: Tokens): Tokens {
    let end = to;
    while (/^[[.]$/.test(tokens[end]?.text ?? "")) {
      end = tokens[end].text === "." ? end + 2 : skip(tokens, end);
    }
    const select = tokens.slice(to, end);
    const variable = name.text === "$past" && this.#meanings(select).length > 0;
    if (end === to || (!variable && isName(operand[0]) && isReference(operand))) return select;
    if (name.text === "$past" && this.settings.slang) return [];
    throw unsupported(
      `this select after ${name.text}(…)`,
      name,
      "Select inside the brackets, or use read_slang.",
    );
  }

  /** Declares a variable of a type with a value, and gives its name. */
  #copy([type, , ...value]: Tokens): string {
    const now = this.expression(value);
    return this.#variable(JSON.parse(type.text), (name) => `${name} = ${now}`);
  }

  #variable(type: string, assignment: (name: string) => string): string {
    const key = `${type} ${assignment("")}`;
    if (!this.#variables.has(key)) {
      const name = `sva__typed${this.firstNumber + this.#variables.size}`;
      this.#variables.set(key, name);
      this.declarations.push(`${type} ${name}; assign ${assignment(name)};`);
    }
    return this.#variables.get(key)!;
  }

  #call({ name, operand, ticks, gate, event }: SampledCall, selected: boolean): string {
    const whole = this.settings.slang && /^\$(?:past|stable|changed)$/.test(name.text) &&
      isName(operand[0]) && isReference(operand);
    const now = this.expression(operand);
    if (name.text === "$sampled") return `(${now})`;
    const count = textOf(ticks) || "1";
    if (literalValue(count) === 0) throw refusal("$past looks back one tick or more", name);
    const declared = this.#meanings(operand).every((meaning) => meaning === "initialised");
    const before = this.#history({
      kind: name.text === "$rose" || name.text === "$fell" ? "edge" : "value",
      now,
      streamed: whole === true,
      count,
      gate: this.expression(gate),
      clock: event ? this.settings.clockOf(event) : this.settings.clock,
      declared,
    }, name);
    // Before the first tick an operand may be x, which differs from 0 and from 1.
    const wasX = `(${before}${HISTORY_WIRES.unknown} && !${before}_filled[0])`;
    const present = before + HISTORY_WIRES.operand;
    switch (name.text) {
      case "$past":
        // With the operand's own type, the result may be an unpacked array, and may be selected from.
        if (whole || selected) {
          return this.#variable(`var type(${now})`, (name) => `{>>{${name}}} = ${before}`);
        }
        // The branch that is never taken gives the result the operand's signedness.
        return `(1'b1 ? ${before} : (${now}))`;
      case "$rose":
        return `((${wasX} || !${before}[0]) && ${present}[0])`;
      case "$fell":
        return `((${wasX} || ${before}[0]) && !${present}[0])`;
      default:
        return `(${name.text === "$stable" ? "!" : ""}(${wasX} || ${before} != ${present}))`;
    }
  }

  /** What the names in an expression stand for, apart from constants. */
  #meanings(operand: Tokens): (Meaning | undefined)[] {
    const { meaningOf } = this.settings;
    return operand.flatMap((token, at) => {
      if (!standsAlone(operand, at)) return /^\$(?:initstate|any|all)/.test(token.text) ? "blank" : [];
      if (token.text === "inside" || operand[at + 1]?.text === "'") return [];
      return operand[at + 1]?.text === "::"
        ? meaningOf(operand[at + 2]?.text, token.text)
        : meaningOf(token.text);
    }).filter((meaning) => meaning !== "constant");
  }

  /** Declares a wire with the value that an operand had some ticks ago, and gives its name. */
  #history(history: History, at: Token): string {
    const key = JSON.stringify(history);
    if (this.#histories.has(key)) return this.#histories.get(key)!;
    const { kind, now, streamed, count, gate, clock, declared } = history;
    const name = `${HISTORY[kind]}${this.firstNumber + this.#histories.size}`;
    this.#histories.set(key, name);
    const [width, total] = [`${name}_width`, `${name}_width * (${count})`];
    const present = name + HISTORY_WIRES.operand;
    const start = name + (declared ? HISTORY_WIRES.declaredStart : HISTORY_WIRES.start);
    const sample = this.settings.reset ? `(${PLACEHOLDERS.resetting} ? ${start} : ${present})` : present;
    const shift = `${name}_line <= {${name}_line, ${sample}}; ${name}_filled <= {${name}_filled, 1'b1};`;
    this.declarations.push(
      ...(literalValue(count) === undefined
        ? [`if ((${count}) < 1) $error("$past looks back one tick or more");`]
        : []),
      `localparam ${width} = $bits(${streamed ? now : `$unsigned(${withConstantCalls(lexAt(now, at))})`});`,
      `(* keep *) wire [${width}-1:0] ${present} = ${streamed ? `{>>{${now}}}` : now};`,
      placeholder(start, `[${width}-1:0]`),
      placeholder(name + HISTORY_WIRES.unknown),
      `reg [${total}-1:0] ${name}_line = 0;`,
      `reg [(${count})-1:0] ${name}_filled = 0;`,
      `always @(${clock}) ${gate ? `if (|(${gate})) ` : ""}begin ${shift} end`,
      `(* keep *) wire signed [${width}-1:0] ${name} = ` +
        `${name}_filled[(${count})-1] ? ${name}_line[${total}-1 -: ${width}] : ${start};`,
    );
    return name;
  }
}
