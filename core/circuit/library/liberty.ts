import { InputError } from "../../files/error.ts";
import {
  bitsOf,
  type CellClass,
  type CellType,
  defineCell,
  inverseOfState,
  type Library,
  type Pin,
  type ScanPins,
  type Storage,
} from "./cell.ts";
import {
  evaluate,
  type Expression,
  not,
  parseExpression,
  pin,
  pinsOf,
  readsState,
  STATE,
} from "./expression.ts";
import { type Group, parseGroups } from "./liberty_syntax.ts";

const STORAGE = /^(ff|latch|ff_bank|latch_bank|statetable)$/;
const WIDEST_BUS = 1 << 16;

/** Reads the cells of a Liberty file: pins, functions, storage and classes, but no timing or power. */
export function parseLiberty(text: string, file: string): Library {
  const libraries = parseGroups(text, file).filter((group) => group.kind === "library");
  const cells = new Map<string, CellType>();
  for (const library of libraries) {
    for (const cell of within(library, "cell")) {
      if (!cell.names[0]) throw new InputError("a cell has no name", { file, line: cell.line });
      cells.set(cell.names[0], readCell(cell, library, file));
    }
  }
  if (cells.size === 0) throw new InputError("no cell in it; is it a Liberty file?", { file });
  return {
    name: libraries[0].names[0] ?? file,
    cell: (name) => cells.get(name),
    names: () => [...cells.keys()],
  };
}

function within(group: Group, ...kinds: string[]): Group[] {
  return group.groups.filter(({ kind }) => kinds.includes(kind));
}

function valueOf(group: Group, attribute: string): string | undefined {
  return group.attributes.get(attribute)?.value;
}

function readCell(cell: Group, library: Group, file: string): CellType {
  const declared = declaredPins(cell, library, file);
  const stores = cell.groups.filter(({ kind }) => STORAGE.test(kind));
  const readable = new Set(declared.flatMap(({ pin }) => pin.direction === "output" ? [] : bitsOf(pin)));
  const meanings = new Map([...readable].map((name): [string, Expression] => [name, pin(name)]));
  const unmodelled = new Set([
    ...stores.flatMap(({ names }) => names.flatMap((name) => name.split(/\s+/))),
    ...within(cell, "pin", "bus", "bundle", "pg_pin").flatMap(({ names }) => names),
  ]);
  // A function that reads an internal node or a second stored bit is legal, but comes out as undefined.
  const parse = (group: Group, attribute: string): Expression | undefined => {
    const { value, line } = group.attributes.get(attribute) ?? {};
    if (!value?.trim()) return undefined;
    const meaning = (name: string) =>
      meanings.get(name) ?? (unmodelled.has(name.replace(/\[\d+\]$/, "")) ? pin(name) : undefined);
    const parsed = parseExpression(value, meaning, { file, line });
    return pinsOf(parsed).every((name) => readable.has(name)) ? asMultiplexer(parsed) : undefined;
  };

  const gate = clockGate(cell);
  const storage = gate?.storage ??
    (stores.length === 1 ? readStorage(stores[0], parse, meanings) : undefined);
  const pins = declared.map(({ pin, group }): Pin => {
    if (pin.direction === "input" || pin.width !== undefined) return pin;
    const threeState = parse(group, "three_state");
    if (!threeState && group.attributes.has("three_state")) return pin;
    return {
      ...pin,
      threeState,
      function: pin.name === gate?.output ? gate.drives : parse(group, "function"),
    };
  });
  const supplies = within(cell, "pg_pin").flatMap(({ names }) => names);
  return defineCell(
    { name: cell.names[0], pins, supplies, storage, scan: scanPins(cell) },
    statedClasses(cell, pins),
  );
}

function declaredPins(cell: Group, library: Group, file: string): { pin: Pin; group: Group }[] {
  return within(cell, "pin", "bus", "bundle").flatMap((group) => {
    if (group.kind === "bundle") {
      const inherited = (member: Group) => new Map([...group.attributes, ...member.attributes]);
      return within(group, "pin").map((member) => ({ ...member, attributes: inherited(member) }));
    }
    return [group];
  }).flatMap((group) => {
    const fail = (why: string): never => {
      throw new InputError(`${group.kind} ${group.names[0]} of ${cell.names[0]} ${why}`, {
        file,
        line: group.line,
      });
    };
    const direction = [group, ...group.groups].map((part) => valueOf(part, "direction")).find(Boolean);
    if (direction === "internal") return [];
    if (direction !== "input" && direction !== "output" && direction !== "inout") {
      return fail("has no direction");
    }
    let width: number | undefined;
    if (group.kind === "bus") {
      const type = [...within(cell, "type"), ...within(library, "type")]
        .find(({ names }) => names[0] === valueOf(group, "bus_type")) ?? fail("has no known bus_type");
      const [from, to, stated] = ["bit_from", "bit_to", "bit_width"].map((name) =>
        Number(valueOf(type, name))
      );
      width = stated || Math.abs(from - to) + 1;
      if (!Number.isInteger(width) || width < 1 || width > WIDEST_BUS) fail("has no usable width");
    }
    return group.names.map((name) => ({ pin: { name, direction, width }, group }));
  });
}

function readStorage(
  group: Group,
  parse: (group: Group, attribute: string) => Expression | undefined,
  meanings: Map<string, Expression>,
): Storage | undefined {
  const masterSlave = group.attributes.has("clocked_on_also") || group.attributes.has("enable_also");
  if ((group.kind !== "ff" && group.kind !== "latch") || masterSlave) return undefined;
  const [state, inverse] = group.names;
  meanings.set(state, STATE).set(inverse, not(STATE));
  const attributes = [
    ...group.kind === "ff" ? ["next_state", "clocked_on"] : ["data_in", "enable"],
    "clear",
    "preset",
  ];
  const [next, clock, clear, preset] = attributes.map((attribute) => parse(group, attribute));
  const lost = [next, clock, clear, preset].some((part, i) => !part && valueOf(group, attributes[i]));
  if (lost || (group.kind === "ff" && !(next && clock)) || Boolean(next) !== Boolean(clock)) {
    meanings.delete(state);
    meanings.delete(inverse);
    return undefined;
  }
  const [conflict, inverseInConflict] = ["clear_preset_var1", "clear_preset_var2"]
    .map((attribute) => valueOf(group, attribute)).map((level) =>
      level === "L" ? 0 : level === "H" ? 1 : undefined
    );
  const storage: Storage = {
    kind: group.kind === "ff" ? "flip-flop" : "latch",
    next,
    clock,
    clear,
    preset,
    conflict,
  };
  meanings.set(inverse, inverseOfState(storage, inverseInConflict));
  return storage;
}

/**
 * Models an integrated clock gate from the attributes that name its style and pins, since Liberty describes
 * it only by a state table.
 */
function clockGate(cell: Group): { storage: Storage; output: string; drives: Expression } | undefined {
  const style = /^latch_(pos|neg)edge(?:_(pre|post)control)?/.exec(
    valueOf(cell, "clock_gating_integrated_cell") ?? "",
  );
  const [clock, enable, test, output] = ["clock", "enable", "test", "out"].map((role) =>
    within(cell, "pin").find((group) => valueOf(group, `clock_gate_${role}_pin`) === "true")?.names[0]
  );
  if (!style || !clock || !enable || !output || within(cell, "latch").length > 0) return undefined;
  const forced = (part: Expression, when: string): Expression =>
    test && style[2] === when ? { op: "or", of: [part, pin(test)] } : part;
  const rising = style[1] === "pos";
  const open = forced(STATE, "post");
  return {
    storage: {
      kind: "latch",
      next: forced(pin(enable), "pre"),
      clock: rising ? not(pin(clock)) : pin(clock),
    },
    output,
    drives: rising ? { op: "and", of: [pin(clock), open] } : { op: "or", of: [pin(clock), not(open)] },
  };
}

function scanPins(cell: Group): ScanPins | undefined {
  const pins = [cell, ...within(cell, "test_cell")].flatMap((group) => within(group, "pin"));
  const [input, enable] = ["scan_in", "scan_enable"].map((role) =>
    pins.find((group) =>
      valueOf(group, "signal_type")?.startsWith(`test_${role}`) || valueOf(group, "nextstate_type") === role
    )?.names[0]
  );
  return input === undefined ? undefined : { input, enable };
}

function statedClasses(cell: Group, pins: readonly Pin[]): CellClass[] {
  const flagged = (...names: string[]) => names.some((name) => valueOf(cell, name) === "true");
  const has = (...kinds: string[]) => within(cell, ...kinds).length > 0;
  const anyPin = (attribute: string) =>
    within(cell, "pin", "bus").some((pin) => pin.attributes.has(attribute));
  const clock = cell.attributes.has("clock_gating_integrated_cell") ||
    flagged("is_clock_gating_cell", "is_clock_cell");
  const holds: Record<Exclude<CellClass, "constant">, boolean> = {
    "sequential": cell.groups.some(({ kind }) => STORAGE.test(kind)),
    "flip-flop": has("ff", "ff_bank") && !clock,
    "latch": has("latch", "latch_bank") && !has("ff", "ff_bank") && !clock,
    clock,
    "test": has("test_cell") || anyPin("clock_gate_test_pin"),
    "tri-state": anyPin("three_state"),
    "fill": pins.length === 0 || flagged("is_filler_cell", "is_decap_cell", "is_tap_cell"),
  };
  return Object.entries(holds).filter(([, held]) => held).map(([name]) => name as CellClass);
}

/**
 * Liberty writes a multiplexer as a sum of products, which gives X for an unknown select even when both data
 * inputs agree. Cell models and test generators give the data value in that case, so this recovers the
 * multiplexer.
 */
function asMultiplexer(expression: Expression): Expression {
  const pins = pinsOf(expression);
  if (pins.length !== 3 || readsState(expression)) return expression;
  const table = (of: Expression) =>
    Array.from({ length: 8 }, (_, row) => evaluate(of, (name) => row >> pins.indexOf(name) & 1)).join("");
  const candidates = ["012", "021", "102", "120", "201", "210"].flatMap((order): Expression[] => {
    const [select, low, high] = [...order].map((i) => pin(pins[Number(i)]));
    return [{ op: "mux", select, low, high }, not({ op: "mux", select, low, high })];
  });
  const wanted = table(expression);
  return candidates.find((candidate) => table(candidate) === wanted) ?? expression;
}
