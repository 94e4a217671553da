/** Verilog models of library cells, written from their functions, for Yosys and for simulators. */
import type { CellType, Pin, Storage } from "../library/cell.ts";
import type { Expression } from "../library/expression.ts";
import type { Design } from "./design.ts";
import { Names } from "./rewrite.ts";
import { writeName } from "../../verilog/words.ts";

/** A model of each cell that the netlist uses. One whose function is not known is a black box. */
export function cellModels(design: Design): string {
  const used = new Map<CellType, Set<string>>();
  const withOpenInputs = new Set<CellType>();
  for (const instance of design.netlist.modules.flatMap(({ instances }) => instances)) {
    const cell = design.cellOf(instance);
    if (!cell) continue;
    if (!used.has(cell)) used.set(cell, new Set());
    for (const { port } of instance.connections) {
      if (port && cell.supplies.includes(port)) used.get(cell)!.add(port);
    }
    const connected = design.portsOf(instance).filter((_, index) => instance.connections[index].value);
    if (cell.pins.some(({ name, direction }) => direction === "input" && !connected.includes(name))) {
      withOpenInputs.add(cell);
    }
  }
  return [...used].map(([cell, supplies]) => {
    // Yosys is several times faster on a netlist whose plain gates it does not flatten.
    const isPlain = !cell.storage && !withOpenInputs.has(cell) && !cell.classes.has("tri-state") &&
      cell.pins.every((pin) => pin.direction === "input" || pin.function);
    return `(* assay_cell${isPlain ? ", keep_hierarchy" : ""} *)\n${modelOf(cell, supplies)}`;
  }).join("\n");
}

function modelOf({ name, pins, storage }: CellType, supplies: ReadonlySet<string>): string {
  const unlisted = [...supplies].filter((supply) => !pins.some((pin) => pin.name === supply));
  const ports = [...pins, ...unlisted.map((name): Pin => ({ name, direction: "input" }))];
  const declared = ports.map(({ direction, width, name }) =>
    `${direction} ${width ? `[${width - 1}:0] ` : ""}${writeName(name)}`
  );
  const header = `module ${writeName(name)} (${declared.join(", ")});`;
  if (pins.some((pin) => pin.direction === "output" && !pin.function)) {
    return `(* blackbox *)\n${header}\nendmodule\n`;
  }

  const names = new Names(ports.map((port) => port.name));
  const state = names.fresh("state");
  const write = (expression: Expression) => writeFunction(expression, state, names);
  const outputs = pins.filter((pin) => pin.function).map(({ name, function: drives, threeState }) =>
    `assign ${writeName(name)} = ${threeState ? `${write(threeState)} ? 1'bz : ` : ""}${write(drives!)};`
  );
  const body = [...storage ? storageLines(storage, state, names, write) : [], ...outputs];
  return [header, ...body.map((line) => `  ${line}`), "endmodule\n"].join("\n");
}

function writeFunction(expression: Expression, state: string, pins: Names): string {
  const write = (part: Expression) => writeFunction(part, state, pins);
  switch (expression.op) {
    case "constant":
      return `1'b${expression.value}`;
    case "state":
      return state;
    case "pin": {
      const [, bus, index] = !pins.has(expression.name) && /^(.+)(\[\d+\])$/.exec(expression.name) || [];
      return bus ? writeName(bus) + index : writeName(expression.name);
    }
    case "not":
      return `(~${write(expression.of)})`;
    case "mux":
      return `(${write(expression.select)} ? ${write(expression.high)} : ${write(expression.low)})`;
    default:
      return `(${expression.of.map(write).join({ and: " & ", or: " | ", xor: " ^ " }[expression.op])})`;
  }
}

function storageLines(
  storage: Storage,
  state: string,
  names: Names,
  write: (part: Expression) => string,
): string[] {
  const lines = [`reg ${state};`];
  const wire = (name: string, part?: Expression) => {
    if (!part) return undefined;
    const fresh = names.fresh(name);
    lines.push(`wire ${fresh} = ${write(part)};`);
    return fresh;
  };
  const clock = wire("clock", storage.clock);
  const forces = [[wire("clear", storage.clear), "1'b0"], [wire("preset", storage.preset), "1'b1"]]
    .filter(([signal]) => signal);
  if (storage.conflict === 1) forces.reverse();
  const branches = forces.map(([signal, value]) => `if (${signal}) ${state} <= ${value};`);
  const store = storage.next && `${state} <= ${write(storage.next)};`;
  if (storage.kind === "latch") {
    return [
      ...lines,
      `always @* ${[...branches, ...clock && store ? [`if (${clock}) ${store}`] : []].join(" else ")}`,
    ];
  }
  const events = clock
    ? [clock, ...forces.map(([signal]) => signal)].map((signal) => `posedge ${signal}`)
    : ["$global_clock"];
  return [...lines, `always @(${events.join(" or ")}) ${[...branches, store ?? ";"].join(" else ")}`];
}
