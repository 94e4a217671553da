/** The unpacked arrays that a module declares, and the places where it names a word of one. */
import { enclosed, isName, skip, split, standsAlone, textOf, type Tokens } from "../../verilog/tokens.ts";
import { NET_TYPES, RESERVED } from "../../verilog/words.ts";

/** The first and the last index of a dimension, as expressions. */
export interface Bounds {
  readonly left: string;
  readonly right: string;
}

/** A name with one index for each unpacked dimension of its array. */
export interface Access {
  readonly name: string;
  readonly at: number;
  /** `open` is the position of the bracket. There are none if the text does not settle the array's bounds. */
  readonly indices?: readonly { readonly open: number; readonly index: Tokens; readonly bounds: Bounds }[];
}

const TYPE_WORD =
  /^(?:input|output|inout|var|reg|logic|bit|byte|shortint|int|longint|integer|signed|unsigned)$/;
const ASKS_FOR_SHAPE = /^\$(?:bits|size|left|right|low|high|increment|(?:unpacked_)?dimensions)$/;

export function accessesIn(module: Tokens): Access[] {
  const declared = declarationsIn(module);
  const arrays = new Map<string, Bounds[] | undefined>();
  for (const [name, all] of Map.groupBy(declared, ([at]) => module[at].text)) {
    if (all.every(([, dimensions]) => dimensions.length === 0)) continue;
    // A name may be declared in several blocks.
    const shapes = new Set(all.map(([, dimensions]) => JSON.stringify(dimensions)));
    arrays.set(name, shapes.size === 1 ? all[0][1] : undefined);
  }
  return module.flatMap(({ text: name }, at) => {
    if (!arrays.has(name) || declared.has(at) || module[at + 1]?.text !== "[") return [];
    if (ASKS_FOR_SHAPE.test(module[at - 2]?.text ?? "")) return [];
    const [dimensions, opens] = [arrays.get(name), bracketsFrom(module, at + 1)];
    if (!dimensions || !standsAlone(module, at) || opens.length < dimensions.length) return { name, at };
    const indices = dimensions.map((bounds, n) => ({
      open: opens[n],
      index: enclosed(module, opens[n]),
      bounds,
    }));
    return indices.some(({ index }) => isSlice(index)) ? { name, at } : { name, at, indices };
  });
}

/** The unpacked dimensions of each declared name, by its position. */
function declarationsIn(module: Tokens): Map<number, Bounds[]> {
  const declared = new Map<number, Bounds[]>();
  for (let first = 1; first < module.length; first++) {
    if (!followsType(module, first)) continue;
    for (let at = first; isOwnName(module, at);) {
      const opens = bracketsFrom(module, at + 1);
      let end = opens.length > 0 ? skip(module, opens.at(-1)!) : at + 1;
      if (!/^[,;=)]$/.test(module[end]?.text ?? "")) break;
      declared.set(at, opens.map((open) => boundsOf(enclosed(module, open))));
      while (end < module.length && !/^[,;)]$/.test(module[end].text)) end = skip(module, end);
      if (module[end]?.text !== ",") break;
      at = end + 1;
    }
  }
  return declared;
}

function followsType(module: Tokens, at: number): boolean {
  const { text } = module[at - 1];
  if (text === "]" || text === "}" || TYPE_WORD.test(text) || NET_TYPES.has(text)) return true;
  // Any other name before it is a type, unless it is a block's label, a delay or an event.
  return isOwnName(module, at - 1) && !/^[:#@]$/.test(module[at - 2]?.text ?? "");
}

function isOwnName(module: Tokens, at: number): boolean {
  return isName(module[at]) && !RESERVED.has(module[at].text);
}

function bracketsFrom(module: Tokens, from: number): number[] {
  const opens: number[] = [];
  for (let at = from; module[at]?.text === "["; at = skip(module, at)) opens.push(at);
  return opens;
}

function boundsOf(dimension: Tokens): Bounds {
  const [left, right] = split(dimension, ":").map(textOf);
  return right === undefined ? { left: "0", right: `(${left}) - 1` } : { left, right };
}

function isSlice(index: Tokens): boolean {
  return [":", "+:", "-:"].some((separator) => split(index, separator).length > 1);
}
