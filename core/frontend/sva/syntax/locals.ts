/** The declarations of local variables in a named property or sequence (IEEE 1800, 16.10). */
import {
  find,
  isName,
  lexAt,
  refusal,
  split,
  textOf,
  type Token,
  type Tokens,
  unsupported,
} from "../../../verilog/tokens.ts";

/** Each use of a declaration has variables of its own, with names that nothing else has. */
export interface Local {
  readonly name: string;
  readonly type: Tokens;
}

/** A variable as its property or sequence declares it. */
export interface LocalDeclaration {
  readonly name: Token;
  readonly type: Tokens;
  readonly value?: Tokens;
}

/** In expanded text, `$initialise (v = e) body` gives a variable its first value. */
export const INITIALISE = "$initialise";

export const INTEGER_WIDTHS: ReadonlyMap<string, number> = new Map(
  [["byte", 8], ["shortint", 16], ["int", 32], ["integer", 32], ["longint", 64]],
);

export const LOCAL_NAME = /\bsva__local\d+_\w*/g;

export function localName(number: number, written: string): string {
  return `sva__local${number}_${written.replace(/\W/g, "_")}`;
}

export function writtenName(name: string): string {
  return name.replace(/^sva__local\d+_/, "");
}

export function isLocal(token: Token | undefined): boolean {
  return token?.text.startsWith("sva__local") ?? false;
}

/** The variables that a body declares, and what follows them. Only a `case` has semicolons of its own. */
export function splitDeclarations(body: Tokens): { declarations: LocalDeclaration[]; rest: Tokens } {
  const declarations: LocalDeclaration[] = [];
  let rest = body;
  for (
    let end;
    (end = find(rest, ";")) >= 0 && find(rest.slice(0, end), "case") < 0;
    rest = rest.slice(end + 1)
  ) {
    declarations.push(...declaredIn(rest.slice(0, end)));
  }
  return { declarations, rest };
}

function declaredIn(item: Tokens): LocalDeclaration[] {
  let type: Tokens | undefined;
  return split(item, ",").map((part) => {
    const equals = find(part, "=");
    const head = equals < 0 ? part : part.slice(0, equals);
    const name = head.at(-1);
    if (name?.text === "]") throw unsupported("a local variable that is an unpacked array", name);
    if (!name || !isName(name) || (head.length > 1) !== (type === undefined)) {
      throw refusal("only declarations of local variables can stand before the body", item[0]);
    }
    type ??= dataType(head.slice(0, -1), name);
    return { name, type, value: equals < 0 ? undefined : part.slice(equals + 1) };
  });
}

/** The type without `var`, `local` and a direction. */
export function dataType(written: Tokens, at: Token): Tokens {
  const type = written.filter(({ text }) => !/^(?:var|local|input|output|inout)$/.test(text));
  return /^(?:\[|signed|unsigned|)$/.test(type[0]?.text ?? "") ? [...lexAt("logic", at), ...type] : type;
}

/** The width of the variable if its type shows it in plain numbers, and otherwise 1. */
export function leastWidthOf({ type }: Local): number {
  const [, left, right] = /\[\s*(\d+)\s*:\s*(\d+)\s*\]/.exec(textOf(type)) ?? [];
  return INTEGER_WIDTHS.get(type[0].text) ?? (left ? Math.abs(Number(left) - Number(right)) + 1 : 1);
}

/** `$initialise (name = value)`. */
export function initialisation(name: Token, value: Tokens): Token[] {
  return [...lexAt(`${INITIALISE} (${name.text} = (`, name), ...value, ...lexAt("))", name)];
}
