/**
 * Classifies `always` blocks from their tokens alone, which is enough for the blocks that synthesis tools
 * write.
 */
import { Scanner } from "./scanner.ts";
import type { Module, Select, Verbatim, Whole } from "./syntax.ts";

export type ProcessKind = "flip-flop" | "latch" | "combinational";

/** Undefined for an item that is no `always` block. */
export function processKind(item: Verbatim): ProcessKind | undefined {
  if (!item.keyword.startsWith("always")) return undefined;
  if (item.words.has("posedge") || item.words.has("negedge")) return "flip-flop";
  if (item.keyword !== "always") return item.keyword === "always_latch" ? "latch" : "combinational";
  let unmatched = 0;
  let firstIf = Infinity;
  for (const scanner = new Scanner(item.text, ""); scanner.kind !== "end"; scanner.next()) {
    if (scanner.is("if")) [unmatched, firstIf] = [unmatched + 1, Math.min(firstIf, scanner.start)];
    else if (scanner.is("else")) unmatched--;
  }
  const hasDefault = item.targets.some(({ start }) => start < firstIf);
  return unmatched > 0 && !hasDefault ? "latch" : "combinational";
}

/** The declared nets that a process reads. */
export function readsOf(item: Verbatim, { nets }: Module): (Whole | Select)[] {
  const reads: (Whole | Select)[] = [];
  const selection = /\s*\[\s*(\d{1,9})\s*(?::\s*(\d{1,9})\s*)?\]/y;
  let next = 0;
  for (const scanner = new Scanner(item.text, ""); scanner.kind !== "end";) {
    const { text: name, start, atName } = scanner;
    const line = item.line + scanner.line - 1;
    scanner.next();
    while (next < item.targets.length && item.targets[next].end <= start) next++;
    if (!atName || !nets.has(name) || item.targets[next]?.start <= start) continue;
    selection.lastIndex = scanner.taken;
    const [, left, right = left] = selection.exec(item.text) ?? [];
    reads.push(
      left ? { kind: "select", name, left: +left, right: +right, line } : { kind: "net", name, line },
    );
  }
  return reads;
}
