import type { Source } from "../../result/result.ts";
import type { SourceLines } from "../../frontend/source_lines.ts";

const RADIX: Readonly<Record<string, string>> = { b: "0b", o: "0o", d: "", h: "0x" };

interface ModuleText {
  readonly firstLine: number;
  /** For each register, the named values that it is given, by value in hexadecimal. */
  readonly states: Map<string, Record<string, string>>;
}

/**
 * Names the values of a state register that is written with `localparam`s, which Yosys does not keep:
 * a register counts when the source assigns it at least two of them.
 */
export function stateNames(
  linesOf: SourceLines,
): (at: Source, register: string) => Record<string, string> | undefined {
  const files = new Map<string, ModuleText[]>();
  return ({ file, line }, register) => {
    if (!files.has(file)) files.set(file, modulesOf(linesOf(file) ?? []));
    const names = files.get(file)!.findLast(({ firstLine }) => firstLine <= line)?.states.get(register);
    return names && Object.keys(names).length >= 2 ? names : undefined;
  };
}

function modulesOf(lines: readonly string[]): ModuleText[] {
  const starts = [...lines.keys()].filter((index) => /^\s*module\b/.test(lines[index]));
  return starts.map((start, index) => {
    const text = lines.slice(start, starts[index + 1]).join("\n").replace(/\/\/.*|\/\*[^]*?\*\//g, "");
    return { firstLine: start + 1, states: statesIn(text) };
  });
}

function statesIn(text: string): ModuleText["states"] {
  const values = new Map<string, string>();
  for (const [declaration] of text.matchAll(/\b(?:localparam|parameter)\b[^;]*;/g)) {
    for (
      const [, name, radix = "d", digits] of declaration.matchAll(
        /\b(\w+)\s*=\s*(?:\d*'s?([bodh]))?([\da-f_]+)\s*[,;]/gi,
      )
    ) {
      try {
        values.set(name, BigInt(RADIX[radix.toLowerCase()] + digits.replaceAll("_", "")).toString(16));
      } catch { /* another parameter's name, not a number */ }
    }
  }
  const states: ModuleText["states"] = new Map();
  if (values.size < 2) return states;
  const assignments = [...text.matchAll(/\b(\w+)\s*<?=\s*(\w+)\s*;/g)];
  for (const [, register, name] of assignments) {
    if (values.has(name)) states.set(register, { ...states.get(register), [values.get(name)!]: name });
  }
  // The two-process style: `state <= next`, with the names given to `next`.
  for (const [, register, next] of assignments) {
    if (states.has(next)) states.set(register, { ...states.get(next), ...states.get(register) });
  }
  return states;
}
