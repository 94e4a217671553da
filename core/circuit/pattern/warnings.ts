/** The warnings of a pattern check: each is a way in which its verdict says less than it seems to. */
import { warning, type WarningCode } from "../../result/warnings.ts";
import type { Warning } from "../../result/result.ts";
import type { Circuit } from "../graph/circuit.ts";
import type { CellType } from "../library/cell.ts";
import type { Delays } from "../read/sdf.ts";
import type { Fixture } from "./fixture.ts";
import type { PatternReport } from "../../result/patterns.ts";

function about(code: WarningCode, what: string, names: Iterable<string>): Warning[] {
  const all = [...names];
  const more = all.length > 5 ? ` and ${all.length - 5} more` : "";
  return all.length > 0 ? [warning(code, `${what}: ${all.slice(0, 5).join(", ")}${more}`)] : [];
}

export function fixtureWarnings(circuit: Circuit, { ports }: Fixture): Warning[] {
  const named = new Set(ports);
  const types = new Set<CellType>();
  circuit.cells.forEach(({ type }) => types.add(type!));
  const opaque = [...types].filter(({ pins }) =>
    pins.some((pin) => pin.direction !== "input" && !pin.function)
  );
  const left = [...circuit.ports.values()].filter((_, position) => !named.has(position));
  const undriven = [...circuit.forks.values()].filter(({ ins, outs }) =>
    !ins.some(Boolean) && outs.some(Boolean)
  );
  return [
    ...about("black-box", "cells with no known function give X", opaque.map(({ name }) => name)),
    ...about("untested-port", "the patterns have no signal for these ports", left.map(({ name }) => name)),
    ...about("undriven-wire", "nothing drives these wires", undriven.map(({ name }) => name)),
  ];
}

export function delayWarnings(circuit: Circuit, delays: Delays): Warning[] {
  const cells = [...circuit.cells.values()];
  const untimed = cells.filter((cell) =>
    cell.ins.length > 0 && cell.outs.some(Boolean) && !delays.cells.has(cell)
  );
  const latches = cells.filter(({ type }) => type!.classes.has("latch"));
  return [
    ...about("sdf-unmatched", "the SDF file has delays for what the netlist lacks", delays.unmatched),
    ...about("sdf-incomplete", "the SDF file has no delays for these cells", untimed.map(({ name }) => name)),
    ...about(
      "timing-latch",
      "paths are timed up to these latches and from them, not through them",
      latches.map(({ name }) => name),
    ),
  ];
}

export function timingWarnings(
  { latestArrival, overflows }: NonNullable<PatternReport["timing"]>,
): Warning[] {
  return [
    ...latestArrival === 0
      ? [warning("nothing-timed", "no pattern sends a transition through any delay")]
      : [],
    ...overflows > 0
      ? [warning("timing-overflow", `pulses were dropped on the way to ${overflows} captures`)]
      : [],
  ];
}
