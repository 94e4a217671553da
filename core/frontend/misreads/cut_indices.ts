/**
 * When Yosys turns an array into registers, it keeps only as many bits of an index as the array's size needs, so
 * an index that is out of range reaches a word. Which arrays it turns shows only in the design as it was read.
 */
import type { Warning } from "../../result/result.ts";
import { warning } from "../../result/warnings.ts";
import { lexFile, textOf } from "../../verilog/tokens.ts";
import type { RtlilModule } from "../rtlil/connections.ts";
import type { SourceLines } from "../source_lines.ts";

const ADDRESS = /\$mem2reg_(?:wr|rd)\$\\(?:\S*\.)?([\w$]+?)\$([^$\s]+):(\d+)\$\d+_ADDR/;
const READ_DATA = /^\$mem2reg_rd\$(\\\S+?)\$([^$\s]+):(\d+)\$\d+_DATA$/;
const LOW_BITS = /^\S+ \[(?:(\d+):)?0\]$/;

export function cutIndices(modules: Iterable<RtlilModule>, linesOf: SourceLines): Warning[] {
  const found = new Map<string, Warning>();
  for (const { connections, processes } of modules) {
    for (const { to, from } of [...connections, ...processes.flatMap(({ actions }) => actions)]) {
      const [, array, file, line] = to.includes("$mem2reg_") && ADDRESS.exec(to) || [];
      const [cut, highest = "0"] = array && LOW_BITS.exec(from) || [];
      const bits = Number(highest) + 1;
      const index = cut &&
        indicesOf(array, linesOf(file)?.[Number(line) - 1] ?? "").find((text) => mayExceed(text, bits));
      if (!index) continue;
      const message = `Yosys turns ${array} into registers and cuts the index of ${array}[${index}] at ` +
        `${file}:${line} to ${bits} bit${
          bits > 1 ? "s" : ""
        }, so a value that is out of range reaches a word`;
      found.set(message, warning("misread-index", message, { file, line: Number(line) }));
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
  return !/[%&]|^[\d']\w*$/.test(index);
}
