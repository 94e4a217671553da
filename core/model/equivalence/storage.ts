/** Reads Yosys's many kinds of flip-flop and latch into one form. */
import { type Cell, HIGH, LOW, type Net } from "../netlist/flatten.ts";
import { numberOf } from "../netlist/yosys_json.ts";

/** A pin that acts at one level, or on the edge that leads to that level. */
export interface Control {
  readonly nets: readonly Net[];
  readonly activeHigh: boolean;
}

/** While its control is active, the output has this value at once. Digits are binary, the highest bit first. */
export interface Override extends Control {
  readonly value: readonly Net[] | string;
}

export interface Storage {
  /** A latch has none. */
  readonly clock?: Control;
  /** The last one has the highest priority. */
  readonly overrides: readonly Override[];
}

const WORD_TYPES = ["$dff", "$adff", "$aldff", "$dffsr", "$dlatch", "$adlatch", "$dlatchsr", "$sr"];

/** For each one-bit kind, the pins whose polarities its name lists. A digit at its end is the value of a reset. */
const GATE_PINS: Readonly<Record<string, string>> = {
  DFF: "CR",
  ALDFF: "CL",
  DFFSR: "CSR",
  DLATCH: "ER",
  DLATCHSR: "ESR",
  SR: "SR",
};

/** Enables and synchronous resets must have been turned into logic, as `dffunmap` does. */
export function storageOf(cell: Cell): Storage | undefined {
  if (!cell.ports.Q) return undefined;
  return WORD_TYPES.includes(cell.type) ? wordStorage(cell) : gateStorage(cell);
}

function wordStorage({ ports, parameters }: Cell): Storage {
  const control = (pin: string) =>
    ports[pin] && { nets: ports[pin], activeHigh: numberOf(parameters[`${pin}_POLARITY`]) === 1 };
  const values = {
    EN: ports.D,
    ALOAD: ports.AD,
    ARST: parameters.ARST_VALUE!,
    SET: ports.Q.map(() => HIGH),
    CLR: ports.Q.map(() => LOW),
  };
  return { clock: control("CLK"), overrides: overridesOf(values, control) };
}

function gateStorage({ type, ports }: Cell): Storage | undefined {
  const [, kind, polarities, reset = "0"] = /^\$_([A-Z]+)_([NP]+)([01])?_$/.exec(type) ?? [];
  const pins = GATE_PINS[kind];
  if (!pins) return undefined;
  const control = (pin: string) =>
    ports[pin] && { nets: ports[pin], activeHigh: polarities[pins.indexOf(pin)] === "P" };
  return {
    clock: control("C"),
    overrides: overridesOf({ E: ports.D, L: ports.AD, S: "1", R: reset }, control),
  };
}

function overridesOf(
  values: Readonly<Record<string, Override["value"]>>,
  control: (pin: string) => Control | undefined,
): Override[] {
  const isIdle = ({ nets, activeHigh }: Control) => nets.every((net) => net === (activeHigh ? LOW : HIGH));
  return Object.entries(values).flatMap(([pin, value]) => {
    const found = control(pin);
    return found && !isIdle(found) ? [{ ...found, value }] : [];
  });
}
