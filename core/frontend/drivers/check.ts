/** Looks for nets with several drivers in the design as it was read, since the script's own passes hide them. */
import { join, resolve } from "path";
import { InputError } from "../../files/error.ts";
import { LIMITS } from "../../files/limits.ts";
import { decodeText } from "../../files/text.ts";
import type { Job } from "../../job/job.ts";
import type { Warning } from "../../result/result.ts";
import { warning } from "../../result/warnings.ts";
import type { Line } from "../../taskfile/task.ts";
import { filesNamed, linesOf, statementsOf } from "../script/statements.ts";
import { sourceLines } from "../source_lines.ts";
import { placeInSources } from "../yosys/errors.ts";
import { type Conflict, conflictsIn } from "./conflicts.ts";
import { readRtlil, type RtlilModule } from "../rtlil/connections.ts";
import { firstPlace } from "../yosys/spans.ts";

type Words = readonly string[];

const ELABORATES = /^(?:read(?:_\w+)?|hierarchy|chparam|tcl|script|ghdl|verific)$/;
const OPTIMISES =
  /^(?:prep|synth\w*|proc\w*|opt\w*|clean|flatten|memory\w*|techmap|wreduce|fsm\w*|async2sync|clk2fflogic|tribuf)$/;
/** With these, a script may take one of two drivers away. */
const REMOVES_DRIVERS = /^(?:cutpoint|delete|blackbox|connect|expose)$/;
const HINT =
  "Give it one driver. An initial value counts as one, unless an always block assigns the variable. " +
  "On a tri-state bus every driver must be able to give z.";

export interface DriverCheck {
  /** The script, with commands that save the design before it is optimised. */
  readonly script: readonly Line[];
  /** Call it once Yosys has run. It throws an `InputError` for a conflict that the script cannot have mended. */
  finish(): { warnings: Warning[]; modules: RtlilModule[] };
}

export function checkingDrivers(script: readonly Line[], job: Job): DriverCheck {
  const writer = new SnapshotWriter(join(job.workdir, "src"));
  const lines = [...writer.write(script), ...writer.finish()];
  return { script: lines, finish: () => judge(writer, job) };
}

/** Adds a `dump` between each reading and the next pass. Unlike `write_rtlil`, that leaves the design as it is. */
class SnapshotWriter {
  /** Relative to the folder in which Yosys runs. */
  readonly files: string[] = [];
  readonly commands: Words[] = [];
  #unsaved = false;
  #elaborated = false;
  #ranShell = false;

  constructor(readonly directory: string) {}

  write(script: readonly Line[], depth = 0): Line[] {
    return statementsOf(script).flatMap(({ lines, commands, document }) => {
      this.#ranShell ||= /^\s*!/.test(lines[0].text);
      const parts = commands.map((words) => this.#command(words, depth));
      // The commands come without their `tee -q`, which would hide what Yosys says of the source.
      const quiet = commands.length > 0 && lines.some(({ text }) => /(?:^|;)\s*tee\s+-q\s+\w/.test(text));
      if (!quiet && parts.every((texts) => texts.length === 1)) return lines;
      const documentLines = document === undefined ? [] : lines.slice(-document.split("\n").length);
      return [...parts.flat().map((text) => ({ text, line: lines[0].line })), ...documentLines];
    });
  }

  finish(): Line[] {
    return this.#snapshot().map((text) => ({ text, line: 0 }));
  }

  /** The lines that take a command's place. */
  #command(words: Words, depth: number): string[] {
    const [name] = words;
    const inner = name === "script" && words.length === 2 && depth < LIMITS.nesting &&
      this.#linesOf(words[1]);
    if (inner) return ["", ...this.write(inner, depth + 1).map(({ text }) => text), ""];
    this.commands.push(words);
    this.#ranShell ||= /^(?:exec|tcl|write_file)$/.test(name);
    if (ELABORATES.test(name)) {
      [this.#unsaved, this.#elaborated] = [true, name === "hierarchy" && words.includes("-top")];
    }
    const leavesDesign = name === "design" && /^-(?:stash|save)$/.test(words[1]);
    if (!OPTIMISES.test(name) && !leavesDesign) return [words.join(" ")];
    return [...this.#elaboration(words), ...this.#snapshot(), words.join(" ")];
  }

  /** `prep` and `synth` begin with `hierarchy`, which makes the modules of deferred sources. */
  #elaboration([name, ...options]: Words): string[] {
    if (this.#elaborated || !/^(?:prep|synth\w*)$/.test(name) || options.includes("-run")) return [];
    this.#unsaved = this.#elaborated = true;
    if (name === "prep") return [["prep", ...options, "-run :coarse"].join(" ")];
    return options.includes("-top") ? [`hierarchy -top ${options[options.indexOf("-top") + 1]}`] : [];
  }

  #snapshot(): string[] {
    if (!this.#unsaved) return [];
    this.#unsaved = false;
    this.files.push(`../model/as_read_${this.files.length + 1}.il`);
    return [`dump -o ${this.files.at(-1)} *`];
  }

  /** A file that an earlier command may change is left for Yosys to read. */
  #linesOf(word: string): Line[] | undefined {
    const [file, ...others] = this.#ranShell ? [] : filesNamed(word, this.directory);
    if (file === undefined || others.length > 0) return undefined;
    return linesOf(decodeText(Deno.readFileSync(resolve(this.directory, file))));
  }
}

function judge({ files, commands, directory }: SnapshotWriter, job: Job): ReturnType<DriverCheck["finish"]> {
  const { gold, gate } = job.task.options;
  const named = [
    gold,
    gate,
    ...commands.flatMap((words) => words.filter((_, at) => words[at - 1] === "-top")),
  ];
  const designs = files.map((file) => readRtlil(takeFile(join(directory, file))));
  const conflicts = designs.flatMap((modules) =>
    topsOf([...modules.values()], named).flatMap((top) => conflictsIn(top, modules))
  );
  const illegal = conflicts.find(({ legal, unread }) => !legal && !unread);
  if (illegal && !commands.some(([name]) => REMOVES_DRIVERS.test(name))) {
    const place = firstPlace(illegal.source);
    throw new InputError(
      describe(illegal),
      place && placeInSources(place, job.task, sourceLines(job.workdir)),
      HINT,
    );
  }
  const doubtful = [...new Map(conflicts.map((conflict) => [conflict.signal, conflict])).values()].map(
    (conflict) => {
      const effect = conflict.legal
        ? "Yosys lets the constant win"
        : conflict.unread
        ? "nothing reads it, but Yosys may join what drives it"
        : "unless the script removes one, Yosys joins them";
      return warning("several-drivers", `${describe(conflict)}; ${effect}`, firstPlace(conflict.source));
    },
  );
  return { warnings: doubtful, modules: designs.flatMap((design) => [...design.values()]) };
}

function takeFile(path: string): string {
  const text = Deno.readTextFileSync(path);
  Deno.removeSync(path);
  return text;
}

/** A module that the design does not use may have any fault. */
function topsOf(modules: readonly RtlilModule[], named: readonly string[]): readonly RtlilModule[] {
  const marked = modules.filter(({ top }) => top);
  if (marked.length > 0) return marked;
  const used = new Set(modules.flatMap(({ cells }) => cells.map(({ type }) => type)));
  const roots = modules.filter(({ name }) => !used.has(name) && !name.startsWith("$abstract"));
  const chosen = modules.filter(({ name }) => named.includes(name.slice(1)));
  return chosen.length === 0 && roots.length === 1 &&
      !modules.some(({ name }) => name.startsWith("$abstract"))
    ? roots
    : chosen;
}

function describe({ signal, drivers }: Conflict): string {
  return `the signal "${signal}" has several drivers: ${drivers.slice(0, 2).join(" and ")}`;
}
