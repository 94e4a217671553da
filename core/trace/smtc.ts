import type { Choice, Stimulus } from "../sim/named_witness.ts";

/** A run as assumptions for `yosys-smtbmc --smtc` and the `smtc` option. */
export function smtcText({ steps, choices }: Stimulus): string {
  const changing = choices.filter(({ kind }) => kind !== "state");
  const sections = [
    ["initial", ...choices.filter(({ kind }) => kind === "state").map((choice) => assumption(choice, 0))],
    ...Array.from(
      { length: steps },
      (_, step) => [`state ${step}`, ...changing.map((choice) => assumption(choice, step))],
    ),
  ];
  return sections.map((lines) => `${lines.join("\n")}\n`).join("\n");
}

function assumption(choice: Choice, step: number): string {
  const { path, address, addressWidth, offset, width, signalWidth, hidden, values } = choice;
  let target = `[${path.join(".")}]`;
  if (address !== undefined) target = `(select ${target} ${vector(address, addressWidth ?? 1)})`;
  if (width < signalWidth) target = `((_ extract ${offset + width - 1} ${offset}) ${target})`;
  // A one-bit wire is a Boolean to yosys-smtbmc; a one-bit word is not.
  const value = signalWidth === 1 && address === undefined
    ? `${values[step] === 1n}`
    : vector(values[step], width);
  // Names that Yosys made up differ from one elaboration to the next, so those signals stay free.
  const usable = !hidden && (address === undefined || addressWidth !== undefined);
  return `${usable ? "" : "# "}assume (= ${target} ${value})`;
}

function vector(value: bigint, width: number): string {
  return `#b${BigInt.asUintN(width, value).toString(2).padStart(width, "0")}`;
}
