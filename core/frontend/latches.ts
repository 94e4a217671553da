/** Yosys stops at a latch in an `always_comb` block, where other tools warn and go on. */
import type { InputError, Place } from "../files/error.ts";
import { lexAt } from "../verilog/tokens.ts";
import type { Rewrite } from "./rewrite.ts";

/** The block that Yosys refused, if that is what the error is about. */
export function refusedLatch({ reason }: InputError): Place | undefined {
  const [, file, line] = /Latch inferred .* from always_comb process `.*?\$proc\$(.*):(\d+)\$/.exec(reason) ??
    [];
  return file === undefined ? undefined : { file, line: Number(line) };
}

export function latchNote({ file, line }: Place): string {
  // Older Yosys gives no line.
  const block = line ? `The always_comb at ${file}:${line}` : `An always_comb in ${file}`;
  return `${block} does not assign a variable on every path, so a latch keeps its value.`;
}

export const allowLatches: Rewrite = (sources) => {
  const affected = sources.filter(({ slang, tokens }) =>
    !slang && tokens.some(({ text }) => text === "always_comb")
  );
  const changed = affected.map((source) => {
    const tokens = source.tokens.flatMap((token) =>
      token.text === "always_comb" ? lexAt("always @*", token) : token
    );
    return [source, { tokens }] as const;
  });
  return { changed: new Map(changed) };
};
