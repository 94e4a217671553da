/** Draws a map: the scan path runs down the page, and steps to the right into each SIB and module. */
import { type MapElement, type ScanMap, scanMapSchema } from "./map.ts";
import { bitsInWords, summaryOf, treeOf } from "./tree.ts";

const [ROW, BOX, INDENT, CHARACTER] = [34, 22, 30, 7.3];
const MOST_ROWS = 600;
const LONGEST_LABEL = 70;

/** The picture and the tree of a `.scan.json` text; undefined when the text is not a map. */
export function scanDiagram(text: string): { title: string; svg: string; tree: string } | undefined {
  let map: ScanMap;
  try {
    map = scanMapSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
  return { title: summaryOf(map), svg: new Drawing(map).svg(), tree: treeOf(map) };
}

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`).replace(/\p{Cc}/gu, " ");
}

function rowsOf({ contents = [] }: MapElement, depth: number): number {
  return contents.reduce((sum, inner) => sum + (depth > 0 ? rowsOf(inner, depth - 1) : 0), 1);
}

class Drawing {
  readonly #shapes: string[] = [];
  #y = 6;

  constructor(readonly map: ScanMap) {}

  svg(): string {
    const { map } = this;
    let depth = 40;
    while (depth > 1 && rowsOf(map.network, depth) > MOST_ROWS) depth--;
    const x = 30;
    const ends = [map.ports.host_scan_in, map.ports.host_scan_out].map((name) => name ?? "");
    let right = this.#text(x - 8, this.#y + 10, ends[0]);
    this.#y += 16;
    this.#down(x, 12);
    right = Math.max(right, this.#element(map.network, x, depth));
    this.#down(x, 10);
    this.#arrow(x, this.#y);
    right = Math.max(right, this.#text(x - 8, this.#y + 14, ends[1]));
    const [width, height] = [Math.ceil(right + 8), this.#y + 22];
    return `<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="${escape(summaryOf(map))}" ` +
      `viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" font-family="monospace" font-size="12" ` +
      `fill="none" stroke="currentColor">${this.#shapes.join("")}</svg>`;
  }

  /** Draws an element on the path at `x`, and gives how far to the right it reaches. */
  #element(element: MapElement, x: number, depth: number): number {
    const { kind, name, length, contents = [] } = element;
    if (kind === "module") return this.#module(element, x, depth);
    if (kind === "segment" || depth === 0) {
      return this.#box(x, `${kind === "sib" ? "SIB " : ""}${name}, ${bitsInWords(length)}`, 0.16);
    }
    // The straight line down is the bypass of a closed SIB.
    const [top, inner] = [this.#y + 4, x + INDENT];
    this.#path(`M${x} ${this.#y}V${top}H${inner}`);
    this.#y = top;
    const right = contents.reduce(
      (most, part) => Math.max(most, this.#element(part, inner, depth - 1)),
      inner,
    );
    this.#down(inner, 2);
    this.#path(`M${inner} ${this.#y}H${x}`);
    this.#path(`M${x} ${top}V${this.#y}`, ' stroke-dasharray="3 3"');
    return Math.max(right, this.#box(x, `SIB ${name}`, 0, BOX / 2));
  }

  #module({ name, module, strategy, length, contents = [] }: MapElement, x: number, depth: number): number {
    this.#down(x, 6);
    const top = this.#y;
    const label = `${name}${name === module ? "" : ` (${module})`}: ${strategy}, ${bitsInWords(length)}`;
    let right = this.#text(x + 10, top + 15, label, ' font-weight="bold"');
    this.#down(x, 20);
    const shown = depth > 0 ? contents.filter((inner) => inner.strategy !== "skip").slice(0, MOST_ROWS) : [];
    // Frames inside frames need room on the left, so the path of a module steps right to make it.
    const inner = shown.some(({ kind }) => kind === "module") ? x + 8 : x;
    this.#path(`M${x} ${this.#y}H${inner}`);
    for (const part of shown) right = Math.max(right, this.#element(part, inner, depth - 1));
    const hidden = length - shown.reduce((sum, part) => sum + part.length, 0);
    if (hidden > 0) right = Math.max(right, this.#box(inner, `${bitsInWords(hidden)} not drawn`, 0.16));
    this.#path(`M${inner} ${this.#y}H${x}`);
    this.#down(x, 4);
    right += 8;
    this.#shapes.push(
      `<rect x="${x - 20}" y="${top}" width="${Math.round(right - x + 20)}" height="${
        this.#y - top
      }" rx="4" stroke-opacity="0.35"/>`,
    );
    this.#down(x, 6);
    return right;
  }

  #box(x: number, label: string, shade: number, radius = 2): number {
    this.#down(x, ROW - BOX - 3);
    this.#arrow(x, this.#y);
    const right = this.#text(x - 4, this.#y + 15, label) + 9;
    this.#shapes.push(
      `<rect x="${x - 13}" y="${this.#y}" width="${
        Math.round(right - x + 13)
      }" height="${BOX}" rx="${radius}" ` +
        `fill="currentColor" fill-opacity="${shade}"/>`,
    );
    this.#y += BOX;
    this.#down(x, 3);
    return right;
  }

  #text(x: number, y: number, label: string, style = ""): number {
    const shown = label.length > LONGEST_LABEL ? `${label.slice(0, 34)}…${label.slice(-35)}` : label;
    this.#shapes.push(
      `<text x="${x}" y="${y}" fill="currentColor" stroke="none"${style}>${escape(shown)}</text>`,
    );
    return x + shown.length * CHARACTER;
  }

  #down(x: number, distance: number): void {
    this.#path(`M${x} ${this.#y}v${distance}`);
    this.#y += distance;
  }

  #arrow(x: number, y: number): void {
    this.#path(`M${x} ${y}l-3 -5h6z`, ' fill="currentColor"');
  }

  #path(steps: string, style = ""): void {
    this.#shapes.push(`<path d="${steps}"${style}/>`);
  }
}
