import { warning } from "../../result/warnings.ts";
import { InputError } from "../../files/error.ts";
import type { Warning } from "../../result/result.ts";
import type { Clock } from "../model.ts";
import { type Cell, type FlatDesign, HIGH, type Net, UNDEFINED } from "./flatten.ts";
import type { Nets } from "./nets.ts";
import { sourceOf } from "./sources.ts";
import { numberOf } from "./yosys_json.ts";

const ADVICE = "Add `multiclock on` to [options], so that clocks are modelled as signals.";

export interface Clocking {
  readonly clocks: readonly Clock[];
  /** The edge at the start of each step, for every net that shows a clock. */
  readonly edges: ReadonlyMap<Net, Clock["edge"]>;
  readonly warnings: readonly Warning[];
}

/**
 * Without multiclock every register moves in every step. This checks that the design's clocks allow that,
 * and pins each to the level that it has just before its edge, as SBY does by assumption.
 */
export function tieClocks(design: FlatDesign, nets: Nets): Clocking {
  const edges = new Map<Net, Clock["edge"]>();
  const roots = new Set<Net>();
  const describe = (net: Net) => nets.names.describe(net);
  let drivers: Map<Net, Cell> | undefined;

  for (let { net, rising, register } of clockUses(design)) {
    if (edges.get(net) === edgeName(rising)) continue;
    drivers ??= driverCells(design);
    const passed = new Map([[net, rising]]);
    for (
      let cell = drivers.get(net);
      cell && /^\$(not|_NOT_|logic_not)$/.test(cell.type);
      cell = drivers.get(net)
    ) {
      const input = cell.ports.A[cell.ports.Y.indexOf(net)];
      if (cell.ports.A.length !== cell.ports.Y.length || passed.has(input)) break;
      passed.set(net = input, rising = !rising);
    }
    const driver = drivers.get(net);
    const derived = net <= UNDEFINED || (driver !== undefined && driver.type !== "$anyseq");
    const clashes = edges.has(net) && edges.get(net) !== edgeName(rising);
    // Yosys takes whatever clocks a memory for the global clock, without a check.
    if (!register && (derived || clashes)) continue;
    if (net <= UNDEFINED) {
      throw new InputError(`a register's clock is tied to ${net === HIGH ? 1 : 0}`, undefined, ADVICE);
    }
    if (derived) {
      const reason = `the clock "${describe(net)}" is derived from logic or a register`;
      throw new InputError(reason, sourceOf(driver!.attributes), ADVICE);
    }
    if (clashes) {
      throw new InputError(`both edges of the clock "${describe(net)}" are used`, undefined, ADVICE);
    }
    for (const [through, edge] of passed) edges.set(through, edgeName(edge));
    roots.add(net);
    if (register) nets.pin(net, rising ? nets.terms.false : nets.terms.true);
  }

  const [top] = design.instances;
  const clocks = Object.entries(top.module.ports).filter(([, { direction }]) => direction === "input")
    .flatMap(([name, { bits }]) =>
      top.nets(bits).flatMap((net, offset) => roots.has(net) ? [{ name, offset, edge: edges.get(net)! }] : [])
    );
  if (roots.size < 2) return { clocks, edges, warnings: [] };
  const names = [...roots].map(describe);
  const message = `the clocks ${names.slice(0, -1).join(", ")} and ${names.at(-1)} all tick in every step, ` +
    "so no run in which they part was checked, and logic that reads one of them sees a constant; " +
    "set multiclock on to let them change freely";
  return { clocks, edges, warnings: [warning("several-clocks", message)] };
}

function edgeName(rising: boolean): Clock["edge"] {
  return rising ? "posedge" : "negedge";
}

/** Those of registers come first. */
function* clockUses(
  { instances, cells }: FlatDesign,
): Generator<{ net: Net; rising: boolean; register: boolean }> {
  for (const instance of instances) {
    for (const { attributes, bits } of Object.values(instance.module.netnames)) {
      const polarity = attributes.replaced_by_gclk;
      if (polarity) yield { net: instance.nets(bits)[0], rising: numberOf(polarity) === 1, register: true };
    }
  }
  for (const { type, ports, parameters } of cells) {
    if (type === "$dff") {
      yield { net: ports.CLK[0], rising: numberOf(parameters.CLK_POLARITY) === 1, register: true };
    } else if (/^\$_DFF_[PN]_$/.test(type)) {
      yield { net: ports.C[0], rising: type === "$_DFF_P_", register: true };
    }
  }
  for (const { ports, parameters } of cells) {
    for (const [port, net] of (ports.WR_CLK ?? []).entries()) {
      if (parameters.WR_CLK_ENABLE?.at(-1 - port) !== "1") continue;
      yield { net, rising: parameters.WR_CLK_POLARITY?.at(-1 - port) === "1", register: false };
    }
  }
}

function driverCells({ cells }: FlatDesign): Map<Net, Cell> {
  const drivers = new Map<Net, Cell>();
  for (const cell of cells) {
    const { Y, Q, RD_DATA } = cell.ports;
    for (const net of Y ?? Q ?? RD_DATA ?? []) drivers.set(net, cell);
  }
  return drivers;
}
