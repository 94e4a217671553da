/** Tells from a module's declarations whether Yosys knows the value of an index while it reads the source. */
import { closes, isName, skip, standsAlone, type Tokens } from "../../verilog/tokens.ts";

/** An index is `unknown` when the text of its module does not settle which it is. */
export type IndexKind = "constant" | "variable" | "unknown";

const DECLARES_CONSTANT = /^(?:parameter|localparam|genvar)$/;
const DECLARES_SIGNAL = /^(?:input|output|inout|wire|reg|logic)$/;
const FREE_VALUE = /^\$(?:(?:any|all)(?:seq|const)|u?random)$/;
/** Yosys may fold these to a constant although a signal stands in them, as in `$bits(data)`. */
const MAY_FOLD = /^(?:\?|&&|\|\||\$(?!(?:un)?signed$|past$).*)$/;

export class Declarations {
  readonly #constants = new Set<string>();
  readonly #signals = new Set<string>();

  constructor(module: Tokens) {
    module.forEach(({ text }, at) => {
      if (DECLARES_CONSTANT.test(text)) addNames(module, at + 1, this.#constants);
      else if (DECLARES_SIGNAL.test(text)) addNames(module, at + 1, this.#signals);
    });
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

/** Adds the names of a list such as `[3:0] a = 0, b [2]`, up to its end or the next port's direction. */
function addNames(tokens: Tokens, from: number, names: Set<string>): void {
  let inValue = false;
  for (let at = from; at < tokens.length - 1; at = skip(tokens, at)) {
    const { text } = tokens[at];
    if (text === ";" || closes(tokens[at]) || /^(?:input|output|inout)$/.test(text)) return;
    if (text === "=" || text === ",") inValue = text === "=";
    else if (!inValue && isName(tokens[at]) && /^[,;)=[]$/.test(tokens[at + 1].text)) names.add(text);
  }
}
