/** Turns `$past` and its relatives into registers. Yosys has them only inside clocked blocks, a step late. */
import { literalValue } from "../../verilog/constant.ts";
import { isTemporal } from "./parse.ts";
import type { Meaning } from "./scope.ts";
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
} from "../../verilog/tokens.ts";

const ARGUMENT_COUNTS: ReadonlyMap<string, number> = new Map(
  [["$past", 3], ["$rose", 1], ["$fell", 1], ["$stable", 1], ["$changed", 1], ["$sampled", 1]],
);
const LEFT_OUT = /^\$(?:\w+_gclk|inferred_\w+|isunknown)$/;

/** True until the checker's first clock tick. */
export const FIRST_TICK = "sva__first";

export function usesSampledValues(tokens: Tokens): boolean {
  return tokens.some((token) => ARGUMENT_COUNTS.has(token.text));
}

export interface SamplingSettings {
  /** The clock event, such as `posedge clk`. */
  readonly clock: string;
  /** The checker is an assumption's. */
  readonly assumed: boolean;
  readonly multiclock: boolean;
  meaningOf(name: string, inPackage?: string): Meaning | undefined;
  /** The text of a clock event, to compare with `clock`. */
  clockOf(event: Tokens): string;
}

/** As wide as the expression. Yosys runs a function to find its width, and cannot do so on signals. */
function withConstantCalls(tokens: Tokens): string {
  const call = tokens.findIndex((token, at) => isName(token) && tokens[at + 1]?.text === "(");
  if (call < 0) return textOf(tokens);
  const zeros = split(enclosed(tokens, call + 1), ",").map(() => "0").join(", ");
  const rest = withConstantCalls(tokens.slice(skip(tokens, call + 1)));
  return `${textOf(tokens.slice(0, call + 1))}(${zeros}) ${rest}`;
}

/** The Boolean expressions of one checker, and the registers that they need. */
export class Sampler {
  readonly declarations: string[] = [];
  readonly #histories = new Map<string, string>();

  constructor(readonly settings: SamplingSettings) {}

  /** The expression as Verilog that needs no clock. */
  expression(tokens: Tokens): string {
    const output: Token[] = [];
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at];
      if (LEFT_OUT.test(token.text)) throw unsupported(token.text, token);
      if (/^<?->$/.test(token.text)) throw unsupported(`the operator "${token.text}"`, token);
      if (/^\$onehot0?$/.test(token.text) && tokens[at + 1]?.text === "(") {
        // read_slang has $countones only.
        const count = `$countones(${this.expression(enclosed(tokens, at + 1))})`;
        output.push({ ...token, text: `(${count} ${token.text === "$onehot" ? "==" : "<="} 1)` });
        at = skip(tokens, at + 1) - 1;
      } else if (!ARGUMENT_COUNTS.has(token.text) || tokens[at + 1]?.text !== "(") output.push(token);
      else {
        output.push({ ...token, text: this.#call(token, split(enclosed(tokens, at + 1), ",")) });
        at = skip(tokens, at + 1) - 1;
        if (tokens[at + 1]?.text === "[") {
          throw unsupported(`a select after ${token.text}(…)`, token, "Select inside the brackets.");
        }
      }
    }
    const stray = output.find((_, at) => isTemporal(output.slice(Math.max(at - 1, 0), at + 1)));
    if (stray) throw refusal(`"${stray.text}" cannot stand inside a Boolean expression`, stray);
    return textOf(output);
  }

  #call(name: Token, written: readonly Tokens[]): string {
    const event = written.at(-1)?.[0]?.text === "@" ? written.at(-1)!.slice(1) : undefined;
    if (event && this.settings.clockOf(event) !== this.settings.clock) {
      throw unsupported(`${name.text} with a clock of its own`, name);
    }
    const [operand = [], ticks = [], gate = []] = written.slice(0, event ? -1 : undefined);
    if (operand.length === 0 || written.length - (event ? 1 : 0) > ARGUMENT_COUNTS.get(name.text)!) {
      throw refusal(`${name.text} has the wrong number of arguments`, name);
    }
    const now = this.expression(operand);
    if (name.text === "$sampled") return `(${now})`;
    const count = textOf(ticks) || "1";
    if (literalValue(count) === 0) throw refusal("$past looks back one tick or more", name);
    const start = this.#startOf(operand);
    const before = this.#history(now, count, this.expression(gate), start === "declared", name);
    // Before the first tick an operand without a declared value is x, which differs from 0 and from 1.
    const wasX = start === "x" ? FIRST_TICK : "1'b0";
    switch (name.text) {
      case "$past":
        // The branch that is never taken gives the result the operand's signedness.
        return `(1'b1 ? ${before} : (${now}))`;
      case "$rose":
        return `((${wasX} || !${before}[0]) && ${before}_now[0])`;
      case "$fell":
        return `((${wasX} || ${before}[0]) && !${before}_now[0])`;
      default: {
        // To the letter, `assume property ($stable(mode))` would rule out every run.
        const changed = `(${this.settings.assumed ? "1'b0" : wasX} || ${before} != ${before}_now)`;
        return name.text === "$stable" ? `(!${changed})` : changed;
      }
    }
  }

  /** An operand's value before the first tick (IEEE 1800, 16.5.1). Where that is in doubt, the solver picks it. */
  #startOf(operand: Tokens): "declared" | "x" | "picked" {
    const { meaningOf, multiclock } = this.settings;
    const meanings = operand.flatMap((token, at) => {
      if (!standsAlone(operand, at)) return /^\$(?:initstate|any|all)/.test(token.text) ? "blank" : [];
      if (token.text === "inside" || operand[at + 1]?.text === "'") return [];
      return operand[at + 1]?.text === "::"
        ? meaningOf(operand[at + 2]?.text, token.text)
        : meaningOf(token.text);
    }).filter((meaning) => meaning !== "constant");
    // Under multiclock another clock may change a variable before this one first ticks.
    if (meanings.every((meaning) => meaning === "initialised" && !multiclock)) return "declared";
    return meanings.every((meaning) => meaning === "blank") ? "x" : "picked";
  }

  /** Declares a wire with the value that `now` had `count` ticks ago, and gives its name. */
  #history(now: string, count: string, gate: string, known: boolean, at: Token): string {
    const key = `${now} ; ${count} ; ${gate}`;
    if (this.#histories.has(key)) return this.#histories.get(key)!;
    const name = `sva__past${this.#histories.size}`;
    this.#histories.set(key, name);
    const [width, total] = [`${name}_width`, `${name}_width * (${count})`];
    const line = known ? `(${FIRST_TICK} ? {(${count}){${name}_now}} : ${name}_line)` : `${name}_line`;
    const shifted = count === "1" ? `${name}_now` : `{${line}, ${name}_now}`;
    this.declarations.push(
      ...(literalValue(count) === undefined
        ? [`if ((${count}) < 1) $error("$past looks back one tick or more");`]
        : []),
      `localparam ${width} = $bits($unsigned(${withConstantCalls(lexAt(now, at))}));`,
      `wire [${width}-1:0] ${name}_now = ${now};`,
      `reg [${total}-1:0] ${name}_line;`,
      `always @(${this.settings.clock}) ${name}_line <= ${
        gate ? `(|(${gate})) ? ${shifted} : ${line}` : shifted
      };`,
      `wire signed [${width}-1:0] ${name} = ${line} >> (${total} - ${width});`,
    );
    return name;
  }
}
