import { InputError } from "../../files/error.ts";
import { readText } from "../../files/text.ts";
import { expandRange, type Signal, SignalNames } from "./signals.ts";
import { parseStatements, refuse, type Statement, unquoted } from "./statements.ts";
import { type Cycle, type Shift, Tester } from "./tester.ts";
import { readWaveformTables } from "./waveforms.ts";

/** A STIL file as the cycles that a tester would apply. */
export interface Patterns {
  /** Its name, for messages. */
  readonly file: string;
  /** The signals that it declares. */
  readonly signals: readonly Signal[];
  /** By scan-out signal, the cells that the file says come out of it, in that order. */
  readonly scanCells: ReadonlyMap<number, readonly string[]>;
  /** Single cycles and whole shifts, in order. */
  readonly steps: readonly (Cycle | Shift)[];
  /** The steps that have a label such as "pattern 7". */
  readonly labelled: readonly number[];
}

/** Reads a STIL file, gzipped or not. */
export async function loadPatterns(path: string): Promise<Patterns> {
  return parsePatterns(await readText(path), path);
}

/** Like `loadPatterns`, from text. `file` names it in messages. */
export function parsePatterns(text: string, file: string = "stil"): Patterns {
  const blocks = parseStatements(text, file);
  if (blocks[0]?.words[0] !== "STIL") {
    throw new InputError('a STIL file starts with "STIL 1.0"', { file, line: blocks[0]?.line ?? 1 });
  }
  const all = (keyword: string) => blocks.filter(({ words }) => words[0] === keyword);
  const inside = (keyword: string) => all(keyword).flatMap(({ body }) => body);
  const byName = (statements: Statement[], word: number) =>
    new Map(statements.map((one) => [unquoted(one.words[word]), one]));
  for (const include of all("Include")) {
    refuse(include, "Include is not supported", "Put the included text in its place.");
  }

  const names = new SignalNames();
  for (const signal of inside("Signals")) names.declare(signal);
  for (const group of inside("SignalGroups")) names.group(group);
  const routines = { Call: byName(inside("Procedures"), 0), Macro: byName(inside("MacroDefs"), 0) };
  const tester = new Tester(names, readWaveformTables(blocks, names), routines);

  const runnable = byName([...all("PatternBurst"), ...all("Pattern")], 1);
  let runs = 0;
  const run = (name: string | undefined, from: Statement, depth: number): void => {
    const block = runnable.get(unquoted(name)) ?? refuse(from, `unknown pattern or burst ${name}`);
    if (depth > 50 || ++runs > 1_000_000) refuse(from, "bursts are nested too deeply; does one list itself?");
    if (block.words[0] === "Pattern") return tester.run(block.body);
    for (const list of block.body) {
      if (list.words[0] === "ParallelPatList") refuse(list, "ParallelPatList is not supported");
      if (list.words[0] === "PatList" || list.words[0] === "PatSet") {
        for (const item of list.body) run(item.words[0], item, depth + 1);
      }
    }
  };
  const bursts = inside("PatternExec").filter(({ words }) => words[0] === "PatternBurst");
  for (const start of bursts.length > 0 ? bursts : all("Pattern")) run(start.words[1], start, 0);

  const scanCells = new Map(
    inside("ScanStructures").flatMap(({ body }) => {
      const [output, cells] = ["ScanOut", "ScanCells"].map((keyword) =>
        body.find(({ words }) => words[0] === keyword)
      );
      if (!output || !cells) return [];
      const listed = [...cells.words.slice(1), ...cells.body.flatMap(({ words }) => words)].filter((word) =>
        word !== "!"
      ).flatMap((word) => expandRange(word, cells));
      return [[names.resolve(output.words[1], output)[0], listed.reverse()] as const];
    }),
  );
  return { file, signals: names.signals, scanCells, steps: tester.steps, labelled: tester.labelled };
}
