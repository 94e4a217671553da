/** As much of RTLIL's text as it takes to change the wires and cells of a module. Values stay text. */
import { firstPlace } from "../yosys/spans.ts";
import { chunksOf } from "./signals.ts";

export interface Item {
  readonly attributes: Map<string, string>;
  /** The words of its first line, such as `cell $dff $3` or `wire width 2 \q`. */
  head: string[];
  /** A cell's parameters and ports, by their names without the backslash. */
  readonly parameters: Map<string, string>;
  readonly ports: Map<string, string>;
  /** The lines of a process. */
  readonly lines: string[];
}

export interface Module {
  readonly name: string;
  readonly attributes: Map<string, string>;
  items: Item[];
}

export function item(head: readonly string[], attributes = new Map<string, string>()): Item {
  return { attributes, head: [...head], parameters: new Map(), ports: new Map(), lines: [] };
}

export function cell(
  type: string,
  name: string,
  parameters: Record<string, string | number>,
  ports: Record<string, string>,
): Item {
  const made = item(["cell", type, name]);
  for (const [key, value] of Object.entries(parameters)) made.parameters.set(key, String(value));
  for (const [key, value] of Object.entries(ports)) made.ports.set(key, value);
  return made;
}

export function nameOf({ head }: Item): string {
  return head.at(-1)!;
}

export function widthOf({ head }: Item): number {
  return head.includes("width") ? Number(head[head.indexOf("width") + 1]) : 1;
}

/** Reads what `write_rtlil` wrote. It goes by the indentation. */
export function parseRtlil(text: string): Module[] {
  const modules: Module[] = [];
  let attributes = new Map<string, string>();
  const pending = () => [attributes, attributes = new Map()][0];
  for (const line of text.split("\n")) {
    const words = line.trim().split(" ");
    const open = modules.at(-1)?.items.at(-1);
    if (line.startsWith("    ")) addLine(open!, line);
    else if (words[0] === "attribute") attributes.set(words[1].slice(1), words.slice(2).join(" "));
    else if (words[0] === "module") modules.push({ name: words[1], attributes: pending(), items: [] });
    else if (line.startsWith("  ") && words[0] !== "end") modules.at(-1)!.items.push(item(words, pending()));
  }
  return modules;
}

function addLine(open: Item, line: string): void {
  const [, kind, name, value] = open.head[0] === "cell" && /^ +(parameter|connect) \\(\S+) (.*)/.exec(line) ||
    [];
  if (kind) open[kind === "connect" ? "ports" : "parameters"].set(name, value);
  else open.lines.push(line);
}

export function printRtlil(modules: readonly Module[]): string {
  const attributeLines = (attributes: ReadonlyMap<string, string>, indent: string) =>
    Array.from(attributes, ([name, value]) => `${indent}attribute \\${name} ${value}`);
  const itemLines = ({ attributes, head, parameters, ports, lines }: Item) => [
    ...attributeLines(attributes, "  "),
    `  ${head.join(" ")}`,
    ...Array.from(parameters, ([name, value]) => `    parameter \\${name} ${value}`),
    ...lines,
    ...Array.from(ports, ([name, value]) => `    connect \\${name} ${value}`),
    ...head[0] === "cell" || head[0] === "process" ? ["  end"] : [],
  ];
  return modules.flatMap(({ name, attributes, items }) => [
    ...attributeLines(attributes, ""),
    `module ${name}`,
    // A wire must be declared before its first use.
    ...items.filter(({ head }) => head[0] === "wire").flatMap(itemLines),
    ...items.filter(({ head }) => head[0] !== "wire").flatMap(itemLines),
    "end\n",
  ]).join("\n");
}

/** The bits of a signal, the highest first: `0`, `1`, `x` or `z`, or a wire with an index, as in `\q [1]`. */
export function bitsOf(signal: string, wires: ReadonlyMap<string, Item>): string[] {
  return chunksOf(signal, (wire) => widthOf(wires.get(wire)!)).reverse().flatMap((chunk) =>
    chunk.wire === undefined
      ? [...chunk.digits]
      : Array.from({ length: chunk.width }, (_, at) => `${chunk.wire} [${chunk.low + chunk.width - 1 - at}]`)
  );
}

export function signalOf(bits: readonly string[]): string {
  return `{ ${bits.map((bit) => bit.length === 1 ? `1'${bit}` : bit).join(" ")} }`;
}

/** The text of a string attribute. slang writes some strings as their bits. */
export function stringOf(value: string): string {
  const bytes = value[0] === '"'
    ? value.slice(1, -1).replace(
      /[^\0-\x7f]+/g,
      (text) => String.fromCharCode(...new TextEncoder().encode(text)),
    )
      .replace(
        /\\([0-7]{3}|.)/g,
        (_, code) => code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : code,
      )
    : (value.split("'")[1]?.match(/.{8}/g) ?? []).map((bits) => String.fromCharCode(parseInt(bits, 2))).join(
      "",
    );
  return new TextDecoder().decode(Uint8Array.from(bytes, (character) => character.charCodeAt(0)));
}

/** Where an item stands in the sources. */
export function placeOf({ attributes }: Item): { file: string; line: number } | undefined {
  return firstPlace(stringOf(attributes.get("src") ?? '""'));
}
