/** slang checks even the modules that the top module does not use. Yosys's reader drops those, so they go first. */
import type { Tokens } from "../../verilog/tokens.ts";
import type { Rewrite } from "../rewrite.ts";
import type { Source } from "../script/reads.ts";
import { isBind } from "../sva/structure/outline.ts";
import { applyEdits, type UnitSpan, unitSpans } from "./edits.ts";
import { runsOf } from "./runs.ts";

export const dropUnusedModules: Rewrite = (sources, { reader }) => {
  const changed = runsOf(reader).flatMap(({ top, sources: originals }) =>
    top === undefined ? [] : withoutUnused(originals.map((one) => sources[reader.sources.indexOf(one)]), top)
  );
  return { changed: new Map(changed) };
};

function withoutUnused(sources: readonly Source[], top: string): [Source, { tokens: Tokens }][] {
  // A module with a bind stays, since the bind acts on the design from there.
  const candidates = new Map(sources.map((source) => {
    const { tokens } = source;
    const hasBind = ({ from, to }: UnitSpan) =>
      tokens.slice(from, to).some((_, at) => isBind(tokens, from + at));
    return [source, unitSpans(tokens).filter((unit) => !hasBind(unit))];
  }));
  const without = ({ tokens }: Source, units: readonly UnitSpan[]) =>
    applyEdits(tokens, units.map(({ from, to }) => ({ from, to: afterEnd(tokens, to), tokens: [] })));
  const bodies = Map.groupBy(
    [...candidates].flatMap(([{ tokens }, units]) => units.map((unit) => ({ ...unit, tokens }))),
    ({ name }) => name,
  );
  const used = new Set([
    top,
    ...[...candidates].flatMap(([source, units]) => wordsOf(without(source, units))),
  ]);
  for (const name of used) {
    for (const { tokens, from, to } of bodies.get(name) ?? []) {
      for (const word of wordsOf(tokens.slice(from, to))) used.add(word);
    }
  }
  return [...candidates].flatMap(([source, units]): [Source, { tokens: Tokens }][] => {
    // Attributes before a module would land on whatever follows it.
    const unused = units.filter(({ name, from }) => !used.has(name) && source.tokens[from - 1]?.text !== ")");
    return unused.length > 0 ? [[source, { tokens: without(source, unused) }]] : [];
  });
}

function wordsOf(tokens: Tokens): string[] {
  return tokens.map(({ text }) => text.replace(/^\\/, ""));
}

/** The index after `endmodule` and its label. */
function afterEnd(tokens: Tokens, end: number): number {
  return end + (tokens[end + 1]?.text === ":" ? 3 : 1);
}
