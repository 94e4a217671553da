/** The Yosys witness format: JSON that lists signals, and one string of their bits for each step. */
import type { Stimulus } from "../sim/named_witness.ts";

const FORMAT = "Yosys Witness Trace";

export function ywText({ steps, clocks, choices }: Stimulus): string {
  // The first signal's bits come last in each string, so later steps can omit the initial state at the front.
  const changing = choices.filter(({ kind }) => kind !== "state");
  const all = [...changing, ...choices.filter(({ kind }) => kind === "state")];
  const bitsAt = (step: number) =>
    (step === 0 ? all : changing).map(({ values, width }) => values[step].toString(2).padStart(width, "0"))
      .reverse().join("");
  const list = (name: string, entries: readonly unknown[]) =>
    `  "${name}": [${entries.map((entry) => `\n    ${JSON.stringify(entry)}`).join(",")}\n  ]`;
  const signals = all.map(({ path, address, width, offset, kind }) => ({
    path: [...path.map(identifier), ...address === undefined ? [] : [`\\[${address}]`]],
    width,
    offset,
    init_only: kind === "state",
  }));
  const members = [
    `  "format": "${FORMAT}"`,
    `  "generator": "assay"`,
    list("clocks", clocks.map(({ name, edge, offset }) => ({ path: [identifier(name)], edge, offset }))),
    list("signals", signals),
    list("steps", Array.from({ length: steps }, (_, step) => ({ bits: bitsAt(step) }))),
  ];
  return `{\n${members.join(",\n")}\n}\n`;
}

function identifier(name: string): string {
  return name.startsWith("$") ? name : `\\${name}`;
}
