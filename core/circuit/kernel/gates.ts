/**
 * The gates of a network on 128 patterns at once. A value is one, two or four bit planes, as in `Vectors`:
 * final value; unknown; initial value and activity. Under the unknown bit the other planes mean nothing.
 */
import { type Code, v128 } from "./assembler.ts";

const { and, andNot, or, xor, choose } = v128;

export type Planes = readonly Code[];

/** Inverts a value where the mask is set. */
export function inverted(value: Planes, mask: Code): Planes {
  return value.map((plane, index) => index % 2 === 0 ? xor(plane, mask) : plane);
}

export function andGate(a: Planes, b: Planes): Planes {
  const neitherIsZero = and(or(a[0], ...a.slice(1)), or(b[0], ...b.slice(1)));
  return a.map((_, plane) =>
    plane % 2 === 0 ? and(a[plane], b[plane]) : and(or(a[plane], b[plane]), neitherIsZero)
  );
}

export function xorGate(a: Planes, b: Planes): Planes {
  return a.map((_, plane) => (plane % 2 === 0 ? xor : or)(a[plane], b[plane]));
}

/** Where both data inputs hold the same steady value, that is the result whatever the select does. */
export function muxGate(select: Planes, low: Planes, high: Planes): Planes {
  const chosen = (plane: number, by = 0) => choose(high[plane], low[plane], select[by]);
  if (select.length === 1) return [chosen(0)];
  const unknown = or(low[1], high[1]);
  const differ = or(xor(low[0], high[0]), unknown, ...low.slice(3), ...high.slice(3));
  if (select.length === 2) return [chosen(0), choose(differ, chosen(1), select[1])];
  const unsettled = or(select[1], select[3]);
  return [
    chosen(0),
    choose(or(unknown, and(select[1], differ)), chosen(1), unsettled),
    chosen(2, 2),
    choose(differ, chosen(3), unsettled),
  ];
}

/** 1 where an input is unassigned, `-`, and 0 elsewhere. */
export function floatsGate(input: Planes): Planes {
  const floats = input.length === 1 ? v128.zero : and(input[0], input[1]);
  return input.map((_, plane) => plane % 2 === 0 ? floats : v128.zero);
}

/** A value in the canonical encoding of `Vectors`, or `-` where `floats` is 1. */
export function outputGate(value: Planes, floats: Planes): Planes {
  if (value.length === 1) return value;
  const open = andNot(floats[0], floats[1]);
  const unknown = or(value[1], open);
  return [
    or(andNot(value[0], value[1]), open),
    unknown,
    ...value.slice(2).map((plane) => andNot(plane, unknown)),
  ];
}
