import { InputError } from "../files/error.ts";
import { listed } from "../files/listed.ts";
import { didYouMean } from "../files/suggest.ts";
import { literalValue } from "../verilog/constant.ts";
import { PRECEDENCE } from "../verilog/evaluate.ts";
import { mentionsReset } from "../verilog/reset_names.ts";
import { enclosed, find, isName, lexFile, skip, split, textOf, type Tokens } from "../verilog/tokens.ts";
import type { Model, Wire } from "./model.ts";
import type { Term } from "./terms/term.ts";

const SYNTAX = "It may use inputs, selects, numbers, brackets and the operators ! ~ & | ^ && || == !=.";

/** The inputs of the top module, by name. */
export function topInputs(model: Model): Map<string, Wire> {
  const inputs = model.wires().filter(({ path, kind }) => kind === "input" && path.length === 2);
  return new Map(inputs.map((wire) => [wire.path[1], wire]));
}

/**
 * The separate resets that the option `reset` names: the items of a list, and the sides of an `&&` that joins only
 * inputs which are named like resets. In `rst && !scan`, it would be wrong to keep `scan` high afterwards.
 */
export function resetsIn(text: string): Tokens[] {
  const isOneReset = (side: Tokens) =>
    side.filter(isName).length === 1 && mentionsReset(side.find(isName)!.text) && find(side, "||") < 0;
  return split(lexFile(text, ""), ",").flatMap((item) => {
    const sides = split(item, "&&");
    return sides.length > 1 && sides.every(isOneReset) ? sides : [item];
  });
}

/** Whether a reset is applied. It throws an error without a place if the tokens are no such expression. */
export function resetCondition(model: Model, tokens: Tokens): Term {
  const condition = model.terms.nonZero(new ExpressionReader(model, tokens).whole());
  if (condition.op !== "const") return condition;
  throw new InputError(
    `the reset "${textOf(tokens)}" is always ${condition.value ? "true" : "false"}`,
    undefined,
    "It must depend on an input of the top module that is no clock.",
  );
}

class ExpressionReader {
  #at = 0;

  constructor(readonly model: Model, readonly tokens: Tokens) {}

  whole(): Term {
    const value = this.#binary(1);
    if (this.#at < this.tokens.length) throw this.#unexpected();
    return value;
  }

  #peek(): string {
    return this.tokens[this.#at]?.text ?? "";
  }

  #unexpected(): InputError {
    const reason = this.#peek()
      ? `"${this.#peek()}" cannot stand here in the reset`
      : "the reset ends too early";
    return new InputError(reason, undefined, SYNTAX);
  }

  #binary(least: number): Term {
    const t = this.model.terms;
    let left = this.#unary();
    for (let level; (level = PRECEDENCE.get(this.#peek()) ?? 0) >= least;) {
      const operator = this.#peek();
      if (!/^(?:&&?|\|\|?|\^|[=!]==?)$/.test(operator)) throw this.#unexpected();
      this.#at++;
      const sides = [left, this.#binary(level + 1)];
      const width = Math.max(...sides.map((side) => side.width));
      const [a, b] = sides.map((side) => /&&|\|\|/.test(operator) ? t.nonZero(side) : t.resize(side, width));
      const op = ({ "&": "and", "|": "or", "^": "xor" } as const)[operator[0]] ?? "eq";
      left = operator[0] === "!" ? t.not(t.eq(a, b)) : t.binary(op, a, b);
    }
    return left;
  }

  #unary(): Term {
    const t = this.model.terms;
    const operator = this.#peek();
    if (!/^(?:!|~?[&|]|~)$/.test(operator)) return this.#operand();
    this.#at++;
    const value = this.#unary();
    if (operator === "~") return t.not(value);
    const reduced = operator.endsWith("&") ? t.not(t.nonZero(t.not(value))) : t.nonZero(value);
    return /^[!~]/.test(operator) ? t.not(reduced) : reduced;
  }

  #operand(): Term {
    const { tokens, model } = this;
    if (this.#peek() === "(") return new ExpressionReader(model, this.#bracketed()).whole();
    if (isName(tokens[this.#at])) return this.#input();
    const length = /^\d/.test(this.#peek()) && tokens[this.#at + 1]?.text[0] === "'" ? 2 : 1;
    const value = literalValue(textOf(tokens.slice(this.#at, this.#at + length)));
    if (value === undefined || value < 0) throw this.#unexpected();
    this.#at += length;
    return model.terms.constant(BigInt(value), value.toString(2).length);
  }

  #bracketed(): Tokens {
    const inner = enclosed(this.tokens, this.#at);
    this.#at = skip(this.tokens, this.#at);
    return inner;
  }

  #input(): Term {
    const { tokens, model } = this;
    let name = tokens[this.#at++].text.replace(/^\\/, "");
    for (; this.#peek() === "."; this.#at += 2) name += `.${tokens[this.#at + 1]?.text ?? ""}`;
    const inputs = topInputs(model);
    const wire = inputs.get(name) ?? inputs.get(name.replace(`${model.top}.`, ""));
    if (!wire) {
      const names = [...inputs.keys()];
      const hint = didYouMean(name, names) + (names.length > 0 ? `Its inputs are ${listed(names, 20)}.` : "");
      throw new InputError(`the reset names "${name}", which is no input of ${model.top}`, undefined, hint);
    }
    if (this.#peek() !== "[") return wire.term;
    const select = this.#bracketed();
    const [left, right] = wire.range ?? [wire.term.width - 1, 0];
    const bits = split(select, ":").map((index) =>
      (literalValue(textOf(index))! - right) * (left < right ? -1 : 1)
    );
    const [high, low = high] = bits;
    if (bits.length <= 2 && 0 <= low && low <= high && high < wire.term.width) {
      return model.terms.slice(wire.term, low, high - low + 1);
    }
    throw new InputError(`the reset selects ${name}[${textOf(select)}], but ${name} is [${left}:${right}]`);
  }
}
