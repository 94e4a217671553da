/** The places in the source that a netlist has something from. */
import { spansOf } from "../yosys/spans.ts";
import { basename } from "path";
import type { Visit } from "./instances.ts";
import type { Statement } from "./statements.ts";

interface Item {
  readonly type?: string;
  readonly attributes: { readonly src?: string; readonly top?: string };
}

interface Module extends Item {
  readonly cells: Readonly<Record<string, Item>>;
  readonly netnames: Readonly<Record<string, Item>>;
}

interface Lines {
  readonly file: string;
  readonly first: number;
  readonly last: number;
}

const PROPERTY_CELL = /^\$(?:check|assert|assume|cover|live|fair)$/;

export class NetlistPlaces {
  /** The top module's name in the source. */
  readonly top: string;
  readonly #places: Lines[];
  readonly #properties: { readonly name: string; readonly places: readonly Lines[] }[];
  /** The parts of all names of cells and wires. */
  readonly #names: Set<string>;

  constructor(netlist: string) {
    const modules = Object.entries(JSON.parse(netlist).modules as Record<string, Module>);
    const [top = ""] = modules.find(([, { attributes }]) => attributes.top) ?? [];
    this.top = /^(?:\$paramod[^\\]*\\)?([^\\]*)/.exec(top)![1];
    const items = modules.flatMap((
      [, { cells, netnames }],
    ) => [...Object.entries(cells), ...Object.entries(netnames)]);
    this.#places = items.flatMap(([, item]) => placesOf(item));
    this.#names = new Set(items.flatMap(([name]) => name.split(/[.[\]]/)));
    this.#properties = items.filter(([, { type = "" }]) => PROPERTY_CELL.test(type))
      .map(([name, item]) => ({ name: name.split(".").at(-1)!, places: placesOf(item) }));
  }

  /** slang gives no place to what a macro writes, so a statement without a label may be any cell without a place. */
  hasProperty({ assertion: { keyword, label }, lastLine }: Statement): boolean {
    const file = basename(keyword.file);
    return this.#properties.some(({ name, places }) =>
      places.length === 0
        ? keyword.column === 0 && (!label || name === label.text)
        : places.some((place) =>
          place.file === file && place.last >= keyword.line && place.first <= lastLine &&
          (place.last <= lastLine || place.first >= (label ?? keyword).line)
        )
    );
  }

  /**
   * Whether the netlist allows that the undecided generate blocks on the way were chosen. One that was not leaves
   * neither its lines nor its names there. Neither does one that holds nothing but properties.
   */
  mayHave({ undecided }: Visit): boolean {
    return undecided.every(({ block, tokens }) => {
      const [first, last] = [tokens[block.from], tokens[block.to - 1]];
      const inside = ({ file, last: line }: Lines) =>
        file === basename(first.file) && line >= first.line && line <= last.line;
      const text = tokens.slice(block.from, block.to);
      const leavesNothing = !text.some(({ text }) => /^(?:assign|=)$/.test(text)) &&
        block.instantiations.length === 0;
      const names = [
        block.name,
        ...block.instantiations.flatMap(({ instances }) => instances.map(({ name }) => name)),
      ];
      return leavesNothing || this.#places.some(inside) || names.some((name) => this.#names.has(name ?? "?"));
    });
  }
}

function placesOf({ attributes: { src = "" } }: Item): Lines[] {
  return spansOf(src).map(({ file, line, lastLine }) => ({
    file: basename(file),
    first: line,
    last: lastLine,
  }));
}
