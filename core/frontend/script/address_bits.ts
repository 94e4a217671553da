import type { Line } from "../../taskfile/task.ts";
import { statementsOf } from "./statements.ts";

/** These make a read out of range give x. The second takes no read port that has a clock. */
const CHECK_ADDRESSES = [["memory_nordff"], ["memory_memx"]];

/**
 * The script, changed so that memory ports keep their whole addresses. Yosys's `wreduce`, which `prep` runs,
 * drops the upper bits, and an address that is out of range then looks like one that is in range. `memory_map`
 * reads at the low bits of an address too, and may do so only if addresses are meant to wrap.
 */
export function keepingAddressBits(script: readonly Line[], wraps: boolean): Line[] {
  const replaced = (words: readonly string[]) =>
    dropsAddressBits(words)
      ? replacement(words)
      : !wraps && mapsMemories(words)
      ? [...CHECK_ADDRESSES, words]
      : [words];
  return statementsOf(script).flatMap(({ lines, commands, document }) => {
    if (document !== undefined || commands.every((words) => replaced(words)[0] === words)) return lines;
    const text = commands.flatMap(replaced).map((words) => words.join(" ")).join("; ");
    return lines.map(({ line }, index) => ({ line, text: index === 0 ? text : "" }));
  });
}

function mapsMemories([name, ...args]: readonly string[]): boolean {
  return name === "memory_map" || (name === "memory" && !args.includes("-nomap"));
}

function dropsAddressBits(words: readonly string[]): boolean {
  return /^(prep|wreduce)$/.test(words[0]) && !words.some((word) => /^-(memx|ifx|run)$/.test(word));
}

/** `prep -memx` would also add logic around each port. `-nomem` prevents that, and skips two passes that we want. */
function replacement([name, ...args]: readonly string[]): string[][] {
  if (name === "wreduce" || args.includes("-nomem")) return [[name, "-memx", ...args]];
  const mergesRegisters = args.lastIndexOf("-rdff") > args.lastIndexOf("-nordff");
  return [
    [name, "-memx", "-nomem", ...args],
    ...mergesRegisters ? [["memory_dff"], ["opt_clean"]] : [],
    ["memory_collect"],
  ];
}
