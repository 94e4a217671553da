/**
 * When Yosys turns an array into registers, it keeps only as many bits of an index as the array's size needs, so
 * an index that is out of range reaches a word. Which arrays it turns shows only in the design as it was read.
 */
import type { Warning } from "../../result/result.ts";
import { warning } from "../../result/warnings.ts";
import { lexFile, textOf } from "../../verilog/tokens.ts";
import type { RtlilModule } from "../rtlil/connections.ts";
import type { SourceLines } from "../source_lines.ts";

const ADDRESS = /\$mem2reg_(?:wr|rd)\$\\(?:\S*\.)?([\w$]+?)\$(\S+):(\d+)\$\d+_ADDR/;
const READ_DATA = /^\$mem2reg_rd\$(\\\S+?)\$([^$\s]+):(\d+)\$\d+_DATA$/;
const LOW_BITS = /^\S+ \[(?:(\d+):)?0\]$/;
const SIGNAL = /^(?:\{ \d+'0+ )?\\(?:\S*\.)?([\w$]+)( \[[\d:]+\])?(?: \})?$/;

/** An array that Yosys has turned into registers, and reads or writes at a variable index. */
export interface RegisterArray {
  /** How many bits of an index Yosys keeps. */
  bits: number;
  /** The signals that serve as an index, and whether all their bits do. */
  readonly signals: Map<string, "whole" | "part">;
}

/** By name. Namesakes in several modules count as one, with the worst of each. */
export function registerArrays(modules: readonly RtlilModule[]): Map<string, RegisterArray> {
  const arrays = new Map<string, RegisterArray>();
  for (const { array, from, width } of modules.flatMap(addressesIn)) {
    const own = arrays.get(array) ?? arrays.set(array, { bits: width, signals: new Map() }).get(array)!;
    own.bits = Math.min(own.bits, width);
    const [, signal, select] = SIGNAL.exec(from) ?? [];
    if (signal && own.signals.get(signal) !== "part") own.signals.set(signal, select ? "part" : "whole");
  }
  return arrays;
}

/** The values that a module gives to the temporaries which hold an index. */
function addressesIn({ connections, processes, wires }: RtlilModule) {
  return [...connections, ...processes.flatMap(({ actions }) => actions)].flatMap(({ to, from }) => {
    const [, array, file, line] = to.includes("$mem2reg_") && ADDRESS.exec(to) || [];
    return array
      ? { array, file: decoded(file), line: Number(line), from, width: wires.get(to)?.width ?? 0 }
      : [];
  });
}

/** In a wire's name, Yosys writes a blank of a file's name as `$20`. */
function decoded(file: string): string {
  return file.replace(/\$([\da-f]{2})/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

/** `checked` are the arrays whose accesses assay has reworded. */
export function cutIndices(
  modules: readonly RtlilModule[],
  linesOf: SourceLines,
  checked?: ReadonlySet<string>,
): Warning[] {
  const found = new Map<string, Warning>();
  for (const { array, file, line: given, from } of modules.flatMap(addressesIn)) {
    const [cut, highest = "0"] = LOW_BITS.exec(from) ?? [];
    if (!cut || checked?.has(array)) continue;
    const [bits, lines] = [Number(highest) + 1, linesOf(file) ?? []];
    // Older Yosys gives some writes the line 0.
    const candidates = given > 0 ? [given] : lines.flatMap((text, at) => text.includes(array) ? at + 1 : []);
    for (const line of candidates) {
      const index = indicesOf(array, lines[line - 1] ?? "").find((text) => mayExceed(text, bits));
      if (!index) continue;
      const message = `Yosys turns ${array} into registers and cuts the index of ${array}[${index}] at ` +
        `${file}:${line} to ${bits} bit${
          bits > 1 ? "s" : ""
        }, so a value that is out of range reaches a word`;
      found.set(message, warning("misread-index", message, { file, line }));
    }
  }
  return [...found.values()];
}

/** Yosys reads a word of such an array into a temporary of the form `[N:0]`, and selects bits from that. */
export function renumberedWords(modules: readonly RtlilModule[], linesOf: SourceLines): Warning[] {
  const found = new Map<string, Warning>();
  for (const { wires } of modules) {
    for (const name of wires.keys()) {
      const [, word, file, line] = name.startsWith("$mem2reg_rd$") && READ_DATA.exec(name) || [];
      if (!word || !wires.get(`${word}[0]`)?.renumbered) continue;
      const array = word.slice(1).split(".").at(-1)!;
      const text = linesOf(file)?.[Number(line) - 1] ?? "";
      const selects = (index: string) =>
        text.replace(/\s/g, "").includes(`${array}[${index.replace(/\s/g, "")}][`);
      if (!indicesOf(array, text).some(selects)) continue;
      const message = `Yosys turns ${array} into registers and may read the wrong bits of a word at ` +
        `${file}:${line}; declare the words as in [7:0]`;
      found.set(message, warning("misread-index", message, { file, line: Number(line) }));
    }
  }
  return [...found.values()];
}

function indicesOf(array: string, line: string): string[] {
  const tokens = lexFile(line, "");
  return tokens.flatMap(({ text }, at) => {
    if (text !== array || tokens[at + 1]?.text !== "[") return [];
    let [end, depth] = [at + 2, 1];
    while (
      end < tokens.length && (depth += tokens[end].text === "[" ? 1 : tokens[end].text === "]" ? -1 : 0) > 0
    ) end++;
    return textOf(tokens.slice(at + 2, end));
  });
}

/** The source may take the low bits itself. */
function mayExceed(index: string, bits: number): boolean {
  const [select, left, right] = /^[\w.]+\s*\[(?:(\d+):(\d+)|[^\]]*)\]$/.exec(index) ?? [];
  if (select) return Math.abs(Number(left) - Number(right)) >= bits;
  return !/[%&]|^[\d']\w*$|^[^?[]*:/.test(index);
}
