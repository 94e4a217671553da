/** What a module's declarations tell of its signals, and of the indices that use them. */
import { closes, enclosed, isName, skip, standsAlone, type Tokens } from "../../verilog/tokens.ts";
import { RESERVED } from "../../verilog/words.ts";

/** An index is `unknown` when the text of its module does not settle which it is. */
export type IndexKind = "constant" | "variable" | "unknown";

const DECLARES_CONSTANT = /^(?:parameter|localparam|genvar)$/;
const DECLARES_SIGNAL = /^(?:input|output|inout|wire|reg|logic)$/;
const FREE_VALUE = /^\$(?:(?:any|all)(?:seq|const)|u?random)$/;
/** Yosys may fold these to a constant although a signal stands in them, as in `$bits(data)`. */
const MAY_FOLD = /^(?:\?|&&|\|\||\$(?!(?:un)?signed$|past$).*)$/;

/** A source cut after each `endmodule`, with the index at which each piece starts. */
export function modulesOf(tokens: Tokens): { from: number; module: Tokens }[] {
  const ends = [0];
  tokens.forEach(({ text }, at) => text === "endmodule" && ends.push(at + 1));
  return ends.map((from, at) => ({ from, module: tokens.slice(from, ends[at + 1]) }));
}

interface Declared {
  /** What stands between the keyword and the first name, such as `signed [3:0]`. */
  readonly type: Tokens;
  readonly array: boolean;
}

export class Declarations {
  readonly #constants = new Map<string, Declared[]>();
  readonly #signals = new Map<string, Declared[]>();

  constructor(module: Tokens) {
    module.forEach(({ text }, at) => {
      if (DECLARES_CONSTANT.test(text)) addNames(module, at + 1, this.#constants);
      else if (DECLARES_SIGNAL.test(text)) addNames(module, at + 1, this.#signals);
    });
  }

  isArray(name: string): boolean {
    return this.#always(name, ({ array }) => array);
  }

  isSignedSignal(name: string): boolean {
    return this.#always(name, isSigned);
  }

  /** Whether it is an array of words whose bits are numbered upwards, as in `[0:7]`. */
  hasAscendingWords(name: string): boolean {
    return this.#always(name, ({ type, array }) => {
      const [, left, right] = /^[a-z]*\[(\d+):([^[\]]*)\]$/.exec(type.map(({ text }) => text).join("")) ?? [];
      return array && left !== undefined &&
        (/^\d+$/.test(right) ? Number(left) < Number(right) : left === "0");
    });
  }

  /** Whether an expression surely varies and has no sign. */
  isUnsignedVariable(index: Tokens): boolean {
    return this.#isUnsigned(index) && this.kindOf(index, []) === "variable";
  }

  /** Whether a value has an operand that is said to be signed, and none that takes the sign away. */
  maySignExtend(value: Tokens): boolean {
    const signed = value.some(({ text }) => /^(?:\$signed$|'s)/i.test(text) || this.isSignedSignal(text));
    return signed && !this.#isUnsigned(value);
  }

  /** One operand without a sign makes the result so, unless it only says how far to shift. */
  #isUnsigned(expression: Tokens): boolean {
    for (let at = 0; at < expression.length; at = skip(expression, at)) {
      const { text } = expression[at];
      if (/^(?:<<<?|>>>?|\*\*)$/.test(text)) return false;
      if (text === "$signed") at++;
      else if (text === "{" || text === "$unsigned") return true;
      else if (text === "(" && this.#isUnsigned(enclosed(expression, at))) return true;
      else if (
        this.#always(text, (one) => !isSigned(one) || (!one.array && expression[at + 1]?.text === "["))
      ) {
        return true;
      }
    }
    return false;
  }

  /** A name may be declared in several blocks of a module, and what is said of it must hold for each. */
  #always(name: string, holds: (declared: Declared) => boolean): boolean {
    return !this.#constants.has(name) && (this.#signals.get(name)?.every(holds) ?? false);
  }

  /** Yosys unrolls loops, so their `counters` are constants. */
  kindOf(index: Tokens, counters: readonly string[]): IndexKind {
    if (index.some(({ text }) => FREE_VALUE.test(text))) return "variable";
    const names = index.filter((_, at) => standsAlone(index, at)).map(({ text }) => text)
      .filter((name) => !counters.includes(name));
    if (names.every((name) => this.#constants.has(name) && !this.#signals.has(name))) return "constant";
    const mayFold = index.some((token, at) =>
      MAY_FOLD.test(token.text) || (isName(token) && index[at + 1]?.text === "(")
    );
    const varies = names.some((name) => this.#signals.has(name) && !this.#constants.has(name));
    return varies && !mayFold ? "variable" : "unknown";
  }
}

function isSigned({ type }: Declared): boolean {
  return type.some(({ text }) => /^(?:signed|integer|int|byte|shortint|longint)$/.test(text));
}

/** Adds the names of a list such as `[3:0] a = 0, b [2]`, up to its end or the next port's direction. */
function addNames(tokens: Tokens, from: number, names: Map<string, Declared[]>): void {
  let [inValue, type]: [boolean, Tokens?] = [false];
  for (let at = from; at < tokens.length - 1; at = skip(tokens, at)) {
    const [{ text }, next] = [tokens[at], tokens[at + 1].text];
    if (text === ";" || closes(tokens[at]) || /^(?:input|output|inout)$/.test(text)) return;
    if (text === "=" || text === ",") inValue = text === "=";
    else if (!inValue && isName(tokens[at]) && !RESERVED.has(text) && /^[,;)=[]$/.test(next)) {
      type ??= tokens.slice(from, at);
      names.set(text, [...names.get(text) ?? [], { type, array: next === "[" }]);
    }
  }
}
