/** Reads the names in a declaration, or in a list of ports or formal arguments. */
import type { Formal } from "./scope.ts";
import { find, isName, skip, split, type Tokens } from "../../../verilog/tokens.ts";

interface Declarator {
  readonly name: string;
  /** What stands before the name. */
  readonly type: Tokens;
  readonly value?: Tokens;
}

/** The names in a list such as `reg [3:0] a = 0, b [2]`. */
export function declarators(tokens: Tokens): Declarator[] {
  return split(tokens, ",").flatMap((part) => {
    const equals = find(part, "=");
    let name = -1;
    for (let at = 0; at < (equals < 0 ? part.length : equals); at = skip(part, at)) {
      if (isName(part[at])) name = at;
    }
    if (name < 0) return [];
    return {
      name: part[name].text,
      type: part.slice(0, name),
      value: equals < 0 ? undefined : part.slice(equals + 1),
    };
  });
}

/** An argument without a type of its own has that of the one before it. */
export function formalsOf(list: Tokens): Formal[] {
  let type: Tokens = [];
  return declarators(list).map((formal) => {
    if (formal.type.length > 0) type = formal.type;
    return { name: formal.name, type, fallback: formal.value };
  });
}
