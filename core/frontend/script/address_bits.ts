import type { Line } from "../../taskfile/task.ts";
import { statementsOf } from "./statements.ts";

/**
 * The script, changed so that memory ports keep their whole addresses. Yosys's `wreduce`, which `prep` runs,
 * drops the upper bits, and an address that is out of range then looks like one that is in range.
 */
export function keepingAddressBits(script: readonly Line[]): Line[] {
  return statementsOf(script).flatMap(({ lines, commands, document }) => {
    if (document !== undefined || !commands.some(dropsAddressBits)) return lines;
    const changed = commands.flatMap((words) => dropsAddressBits(words) ? replacement(words) : [words]);
    const text = changed.map((words) => words.join(" ")).join("; ");
    return lines.map(({ line }, index) => ({ line, text: index === 0 ? text : "" }));
  });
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
