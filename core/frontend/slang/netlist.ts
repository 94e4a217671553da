/** Mends the modules that slang made, so that they mean what Yosys's reader would have made of the source. */
import { InputError } from "../../files/error.ts";
import { latchNote } from "../latches.ts";
import { freeUndrivenValues } from "./free_values.ts";
import { MARK } from "./marks.ts";
import { cell, type Item, item, type Module, nameOf, placeOf, stringOf } from "../rtlil/editable.ts";

/** Changes the module in place, and gives notes on it. */
export function mendModule(module: Module): string[] {
  freeUndrivenValues(module);
  useGlobalClock(module);
  cellsOf(module, "$tribuf").forEach(toMultiplexer);
  mendProperties(module);
  const notes = latchNotes(module);
  module.items = module.items.filter((one) => !isFirstVariable(one) && !one.attributes.has(MARK.dropped));
  for (const { attributes } of module.items) {
    for (const name of attributes.keys()) if (name.startsWith("assay__")) attributes.delete(name);
  }
  return notes;
}

/** Gives assay's own wires the kind of name that Yosys drops, and that traces leave out. */
export function withMarksHidden(rtlil: string): string {
  return rtlil.replace(/(?<= )\\(\S*assay__(?:never|initstate|gclk|free\d+))(?=\s)/g, "$$$1");
}

function cellsOf({ items }: Module, type: string): Item[] {
  return items.filter(({ head }) => head[0] === "cell" && head[1] === type);
}

function isFirstVariable(one: Item): boolean {
  return one.head[0] === "wire" && nameOf(one).endsWith(MARK.firstVariable);
}

/** Yosys's reader leaves it to the script's `tribuf` to make these. */
function toMultiplexer({ head, parameters, ports }: Item): void {
  head[1] = "$mux";
  ports.set("B", ports.get("A")!).set("S", ports.get("EN")!).set("A", `${parameters.get("WIDTH")}'z`);
  ports.delete("EN");
}

function useGlobalClock(module: Module): void {
  const clocks = new Set(module.items.filter(({ attributes }) => attributes.has("gclk")).map(nameOf));
  for (const one of module.items) {
    const { head, parameters, ports } = one;
    if (clocks.has(ports.get("TRG") ?? "")) withoutTrigger(one);
    if (!clocks.has(ports.get("CLK") ?? "")) continue;
    if (head[1] !== "$dff") {
      throw new InputError("a register on the global clock cannot have an asynchronous reset", placeOf(one));
    }
    head[1] = "$ff";
    ports.delete("CLK");
    parameters.delete("CLK_POLARITY");
  }
}

function withoutTrigger({ parameters, ports }: Item): void {
  parameters.set("TRG_ENABLE", "0").set("TRG_WIDTH", "0").set("TRG_POLARITY", "0'x");
  ports.set("TRG", "{ }");
}

function mendProperties(module: Module): void {
  const taken = new Set(module.items.map(nameOf));
  // Each instance that slang flattened has a first variable, whose name tells the instance's path.
  const instances = new Map(
    module.items.filter(isFirstVariable).map((wire) => [
      nameOf(wire).slice(1, -MARK.firstVariable.length),
      stringOf(wire.attributes.get("hdlname") ?? '""').split(" ").slice(0, -1),
    ]),
  );
  for (const check of cellsOf(module, "$check")) {
    const { attributes, parameters, head } = check;
    // Otherwise two properties on the same signals become one.
    attributes.set("keep", "1");
    if (attributes.has(MARK.eventually)) {
      parameters.set("FLAVOR", parameters.get("FLAVOR") === '"assert"' ? '"live"' : '"fair"');
    }
    if (!attributes.has(MARK.label)) continue;
    const stem = labelPath(check, module);
    let name = stem;
    for (let count = 2; taken.has(`\\${name}`); count++) name = `${stem}_${count}`;
    taken.add(head[2] = `\\${name}`);
    const prefix = [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index + 1))
      .findLast((start) => instances.get(start)?.length);
    if (!prefix) continue;
    attributes.set(
      "hdlname",
      JSON.stringify([...instances.get(prefix)!, name.slice(prefix.length)].join(" ")),
    );
  }
}

/** The label with the scopes between it and the module. A module below the top is named `module$path`. */
function labelPath({ attributes }: Item, { name }: Module): string {
  const plain = (path: string) => path.replace(/\\(\S+) ?/g, "$1");
  const [scope, label] = [MARK.scope, MARK.label].map((mark) =>
    plain(stringOf(attributes.get(mark) ?? '""'))
  );
  const own = plain(name.slice(Math.max(name.indexOf("$"), 0) + 1));
  return `${scope}.${label}`.slice(scope.startsWith(own) ? own.length + 1 : 0);
}

function latchNotes(module: Module): string[] {
  const latches = cellsOf(module, "$dlatch").filter(({ attributes }) => attributes.has(MARK.combinational));
  return [...new Set(latches.map(placeOf).flatMap((place) => place ? latchNote(place) : []))];
}

/** Says the cells that came after Yosys 0.23 with older ones. */
export function withOlderCells(module: Module, keepsChecks: boolean): void {
  module.items = module.items.flatMap((one, at) => {
    const type = one.head[0] === "cell" && one.head[1];
    if (type === "$buf") return item(["connect", one.ports.get("Y")!, one.ports.get("A")!]);
    if (keepsChecks) return one;
    if (type === "$bwmux") return olderBitwiseMux(one, `$assay$bwmux$${at}`);
    return type === "$print" ? [] : type === "$check" ? olderCheck(one, `$assay$check$${at}`) : one;
  });
}

/** A bitwise multiplexer as `A & ~S | B & S`. */
function olderBitwiseMux({ parameters, ports }: Item, stem: string): Item[] {
  const width = parameters.get("WIDTH")!;
  const [A, B, S, Y] = ["A", "B", "S", "Y"].map((port) => ports.get(port)!);
  const [inverse, low, high] = ["inverse", "low", "high"].map((name) => `${stem}$${name}`);
  const unary = { A_SIGNED: 0, A_WIDTH: width, Y_WIDTH: width };
  const binary = { ...unary, B_SIGNED: 0, B_WIDTH: width };
  return [
    ...[inverse, low, high].map((name) => item(["wire", "width", width, name])),
    cell("$not", `${stem}$not`, unary, { A: S, Y: inverse }),
    cell("$and", `${stem}$a`, binary, { A, B: inverse, Y: low }),
    cell("$and", `${stem}$b`, binary, { A: B, B: S, Y: high }),
    cell("$or", stem, binary, { A: low, B: high, Y }),
  ];
}

/** Older Yosys registers the condition and the enable of a property in a clocked block. */
function olderCheck({ attributes, parameters, ports, head }: Item, stem: string): Item[] {
  const property = item(["cell", `$${stringOf(parameters.get("FLAVOR")!)}`, head[2]], attributes);
  const [condition, enable] = [ports.get("A")!, ports.get("EN")!];
  if (/^(?:1')?0$/.test(parameters.get("TRG_ENABLE")!)) {
    property.ports.set("A", condition).set("EN", enable);
    return [property];
  }
  const [sampled, enabled] = [`${stem}$A`, `${stem}$EN`];
  const wires = [item(["wire", sampled]), item(["wire", enabled])];
  if (parameters.get("TRG_WIDTH") === "0") {
    property.ports.set("A", condition).set("EN", enabled);
    const widths = { A_SIGNED: 0, B_SIGNED: 0, A_WIDTH: 1, B_WIDTH: 1, Y_WIDTH: 1 };
    const both = cell("$and", `${stem}$and`, widths, { A: sampled, B: enable, Y: enabled });
    return [...wires, cell("$initstate", stem, {}, { Y: sampled }), both, property];
  }
  wires[1].attributes.set("init", "1'0");
  property.ports.set("A", sampled).set("EN", enabled);
  const register = cell("$dff", stem, {
    WIDTH: 2,
    CLK_POLARITY: `1'${parameters.get("TRG_POLARITY")!.at(-1)}`,
  }, {
    CLK: ports.get("TRG")!,
    D: `{ ${enable} ${condition} }`,
    Q: `{ ${enabled} ${sampled} }`,
  });
  return [...wires, register, property];
}
