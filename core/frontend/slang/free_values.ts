/** slang ties a variable that nothing drives to x or 0, and knows no `anyconst`. Here they become free again. */
import { InputError } from "../../files/error.ts";
import { UNDRIVEN_WIRE } from "../yosys/attributes.ts";
import { FREE_VALUES, MARK, startsFree } from "./marks.ts";
import {
  bitsOf,
  cell,
  type Item,
  item,
  type Module,
  nameOf,
  placeOf,
  signalOf,
  stringOf,
  widthOf,
} from "../rtlil/editable.ts";

/** A constant on wires, bit by bit. */
interface Tie {
  readonly driver: Item;
  readonly bits: readonly { readonly bit: string; readonly wire: Item; readonly value: string }[];
}

export function freeUndrivenValues(module: Module): void {
  const wires = new Map(
    module.items.filter(({ head }) => head[0] === "wire").map((one) => [nameOf(one), one]),
  );
  const ties = module.items.flatMap((one) => tieOf(one, wires) ?? []);
  const first = ties.findIndex(({ bits }) => nameOf(bits[0].wire) === `\\${MARK.firstVariable}`);
  const isInitialised = initialisedIn([...wires.values()]);
  const untied = new Map<Item, string[]>();
  const replaced = new Map<Item, Item[]>();
  ties.forEach(({ driver, bits }, at) => {
    // The ports of the module itself are tied just before its first variable, among constants of the source.
    const isTie = first >= 0 && at >= first;
    const hasDefault = isTie && bits.every(({ value }) => value === "0") && !isInitialised(bits[0].wire);
    const isFree = ({ wire, value }: Tie["bits"][number]) =>
      isTie
        ? value === "x" || kindOf(wire) !== undefined || hasDefault
        : value === "x" && wire.head.includes("output");
    const [free, kept] = [bits.filter(isFree), bits.filter((bit) => !isFree(bit))];
    if (free.length === 0) return;
    for (const { wire, bit } of free) untied.get(wire)?.push(bit) ?? untied.set(wire, [bit]);
    const sides = [kept.map(({ bit }) => bit), kept.map(({ value }) => value)].map(signalOf);
    replaced.set(driver, kept.length === 0 ? [] : [item(["connect", ...sides])]);
  });
  for (const wire of untied.keys()) wire.attributes.set(UNDRIVEN_WIRE, "1");
  module.items = module.items.flatMap((one) => replaced.get(one) ?? one);
  module.items.push(
    ...module.items.flatMap((one, at) => sourceFor(one, untied.get(one), `$assay$free$${at}`)),
  );
}

/** Older versions of slang's front end connect a constant; newer ones put it through a buffer. */
function tieOf(driver: Item, wires: ReadonlyMap<string, Item>): Tie | undefined {
  const [kind, type] = driver.head;
  const constant = type === "$buf" ? driver.ports.get("A") : kind === "connect" ? nameOf(driver) : undefined;
  if (constant === undefined || !/^-?\d+(?:'\S+)?$/.test(constant)) return undefined;
  const values = bitsOf(constant, wires);
  const targets = bitsOf(driver.ports.get("Y") ?? driver.head.slice(1, -1).join(" "), wires);
  if (targets.length === 0 || targets.some((bit) => bit.length === 1)) return undefined;
  return {
    driver,
    bits: targets.map((bit, at) => ({ bit, wire: wires.get(bit.split(" ")[0])!, value: values[at] })),
  };
}

function kindOf({ attributes }: Item): string | undefined {
  const isSet = (name: string) => attributes.has(name) && !/^(?:\d+')?0+$/.test(attributes.get(name)!);
  return FREE_VALUES.find((kind) => isSet(kind) || isSet(startsFree(kind)));
}

/** The cell that drives a wire which is marked as free, or as `$initstate`. */
function sourceFor(wire: Item, untied: readonly string[] | undefined, name: string): Item[] {
  if (wire.attributes.has(MARK.initstate)) return [cell("$initstate", name, {}, { Y: nameOf(wire) })];
  const kind = kindOf(wire);
  if (kind === undefined) return [];
  if (wire.head[0] === "memory" && kind !== "anyconst") {
    throw new InputError(
      `${kind} on an unpacked array is not supported`,
      placeOf(wire),
      "Make the array packed.",
    );
  }
  if (wire.head[0] !== "wire" || wire.head.includes("input")) return [];
  // A register that starts with a free value needs no cell for that.
  if (!untied && wire.attributes.has(startsFree(kind))) return [];
  const width = untied?.length ?? widthOf(wire);
  const source = cell(`$${kind}`, name, { WIDTH: width }, { Y: untied ? signalOf(untied) : nameOf(wire) });
  if (wire.attributes.has("src")) source.attributes.set("src", wire.attributes.get("src")!);
  source.attributes.set("reg", JSON.stringify(nameOf(wire).slice(1)));
  return [source];
}

/** Whether the source gives a wire's variable a first value. Each instance's first variable lists those that have one. */
function initialisedIn(wires: readonly Item[]): (wire: Item) => boolean {
  const pathOf = ({ attributes }: Item) => stringOf(attributes.get("hdlname") ?? '""').split(" ");
  const instanceOf = (wire: Item) => pathOf(wire).slice(0, -1).join(" ");
  const lists = new Map(
    wires.filter(({ attributes }) => attributes.has(MARK.initialised))
      .map((
        wire,
      ) => [instanceOf(wire), new Set(stringOf(wire.attributes.get(MARK.initialised)!).split(" "))]),
  );
  const anywhere = new Set([...lists.values()].flatMap((names) => [...names]));
  return (wire) => {
    const whole = pathOf(wire).at(-1)!;
    const name = whole.split(".").at(-1)!;
    const own = lists.get(instanceOf(wire));
    return !own || own.has(whole) || own.has(name) || anywhere.has(`.${name}`);
  };
}
