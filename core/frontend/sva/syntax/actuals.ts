/** The text that stands for a formal argument. One with a data type is cast to it (IEEE 1800, 16.8.1). */
import {
  enclosed,
  find,
  isName,
  lexAt,
  skip,
  split,
  textOf,
  type Token,
  type Tokens,
  unsupported,
} from "../../../verilog/tokens.ts";
import { RESERVED } from "../../../verilog/words.ts";
import { dataType, INTEGER_WIDTHS } from "./locals.ts";

export interface Actual {
  readonly value: Tokens;
  readonly type: Tokens;
}

/** In expanded text, `$sva__copy ("type", value)` stands for a variable of that type with that value. */
export const TYPED_COPY = "$sva__copy";

export function typedCopy({ value, type }: Actual, at: Token): Tokens {
  return [
    ...lexAt(`${TYPED_COPY} (${JSON.stringify(textOf(dataType(type, at)))},`, at),
    ...value,
    ...lexAt(")", at),
  ];
}

export function bracketed(tokens: Tokens, at: Token): Token[] {
  return [...lexAt("(", at), ...tokens, ...lexAt(")", at)];
}

export function hasDataType({ value, type }: Actual): boolean {
  return type.length > 0 && !/^(?:untyped|event|sequence|property)$/.test(type[0].text) &&
    textOf(value) !== "$";
}

/** Whether the formal argument at `at` is a plain vector, and the select after it has only numbers. */
export function canShift({ type }: Actual, tokens: Tokens, at: number): boolean {
  return tokens[at + 1]?.text === "[" && shapeOf(type) !== undefined &&
    !enclosed(tokens, at + 1).some((token) => /^[-+]:$/.test(token.text) || isName(token));
}

/** The text for the formal argument at `at`, and the index after what it replaces. */
export function substitute(actual: Actual, tokens: Tokens, at: number): [Tokens, number] {
  const { value, type } = actual;
  const use = tokens[at];
  if (!hasDataType(actual)) {
    const first = { ...value[0], glued: false };
    const whole = isReference(value) || /^(?:posedge|negedge)$/.test(first.text);
    return [whole ? [first, ...value.slice(1)] : bracketed(value, use), at + 1];
  }
  const selects = tokens[at + 1]?.text === "[";
  if (selects && !canShift(actual, tokens, at)) {
    throw unsupported(`this select from the typed argument "${use.text}"`, use, "Leave its type out.");
  }
  const isNamed = isReference(type) && find(type, "[") < 0 && !RESERVED.has(type[0].text);
  const shape = shapeOf(type);
  if (!shape) {
    const target = isNamed ? textOf(type) : `type(${textOf(dataType(type, use))})`;
    return [lexAt(`${target}'(${textOf(value)})`, use), at + 1];
  }
  // A clock has to stay a plain signal, and its edges are those of its lowest bit in any case.
  if (/edge$/.test(tokens[at - 1]?.text ?? "") && isReference(value)) {
    return [lexAt(textOf(value), use), at + 1];
  }
  const cast = `${shape.signed ? "$signed" : "$unsigned"}((${shape.width})'(${textOf(value)}))`;
  if (!selects) return [lexAt(cast, use), at + 1];
  // No bits can be selected from a cast, so they are shifted down instead.
  const [left, right = left] = split(enclosed(tokens, at + 1), ":").map(textOf);
  return [
    lexAt(`$unsigned(((${left}) - (${right}) + 1)'(${cast} >> ((${right}) - ${shape.low})))`, use),
    skip(tokens, at + 1),
  ];
}

/** A single token, or a name with members and selects. */
export function isReference(tokens: Tokens): boolean {
  for (let at = 1; at < tokens.length; at = tokens[at].text === "[" ? skip(tokens, at) : at + 2) {
    if (!isName(tokens[0]) || !/^(?:\[|\.|::)$/.test(tokens[at].text)) return false;
  }
  return true;
}

/** The shape of an integer type, or of a vector with one descending range. */
function shapeOf(type: Tokens): { width: string; low: string; signed: boolean } | undefined {
  const open = find(type, "[");
  const words = (open < 0 ? type : type.slice(0, open)).map((token) => token.text);
  const bounds = open < 0 ? ["0", "0"] : split(enclosed(type, open), ":").map(textOf);
  const known = words.every((word) =>
    INTEGER_WIDTHS.has(word) || /^(?:bit|logic|reg|signed|unsigned)$/.test(word)
  );
  const descending = bounds.length === 2 && bounds[1] === "0" || Number(bounds[0]) >= Number(bounds[1]);
  if (!known || !descending || (open >= 0 && skip(type, open) < type.length)) return undefined;
  const integer = INTEGER_WIDTHS.get(words[0]);
  return {
    width: `${integer ?? `(${bounds[0]}) - ${bounds[1]} + 1`}`,
    low: bounds[1],
    signed: words.includes("signed") || (integer !== undefined && !words.includes("unsigned")),
  };
}
