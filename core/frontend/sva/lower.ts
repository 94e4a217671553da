/** Lowers the concurrent assertions and binds of a task's sources to what Yosys's free front ends can read. */
import { basename, join, relative, resolve } from "path";
import { InputError } from "../../files/error.ts";
import type { Line } from "../../taskfile/task.ts";
import { type Mode, MODES } from "../../result/modes.ts";
import { applyBinds, noteForeignBind } from "./bind.ts";
import { Bounds } from "./bounds.ts";
import { isBind, outlineOf } from "./outline.ts";
import { printTokens } from "../../verilog/print.ts";
import { type ResolvedStatement, ScriptReader, type Source, type Word } from "../script/reads.ts";
import { rewrite, type Rewritten } from "./rewrite.ts";
import { Design, type Outline } from "./scope.ts";
import { lexFile, refusal, type Token, type Tokens, unsupported } from "../../verilog/tokens.ts";

export interface LoweringRequest {
  readonly script: readonly Line[];
  /** For messages about the script's lines. */
  readonly taskFile: string;
  /** Where Yosys runs. Nothing in it is changed. */
  readonly sourceDirectory: string;
  readonly outputDirectory: string;
  readonly multiclock: boolean;
  readonly mode: Mode;
}

export interface Lowering {
  /** The script that reads the lowered copies: the request's own array if there was nothing to lower. */
  readonly script: readonly Line[];
  readonly notes: readonly string[];
  /** Every file that was read, as an absolute path. */
  readonly reads: readonly string[];
}

/** Throws an `InputError` for whatever it cannot lower exactly. */
export async function lowerAssertions(request: LoweringRequest): Promise<Lowering> {
  const reader = new ScriptReader(request.sourceDirectory);
  const steps = await reader.follow(request.script, request.taskFile);
  for (const { name, text, place } of reader.unseen) {
    if (reader.sources.some((source) => source.name === name) || !bindsIn(lexFile(text, name)).length) {
      continue;
    }
    throw new InputError(
      `this may read ${name}, whose bind Yosys would drop`,
      place,
      "Read it with read -formal.",
    );
  }
  const rewritten = new Map(
    [...Map.groupBy(reader.sources, (source) => source.design).values()]
      .flatMap((sources) => rewriteDesign(sources, reader, request)),
  );
  const script = new ScriptWriter(request, rewritten).write(steps) ?? request.script;
  return { script, notes: notesOn([...rewritten.values()], reader, request.mode), reads: [...reader.files] };
}

function bindsIn(tokens: Tokens): Token[] {
  return tokens.filter((_, at) => isBind(tokens, at));
}

function rewriteDesign(
  sources: readonly Source[],
  reader: ScriptReader,
  request: LoweringRequest,
): [Source, Rewritten][] {
  const outlines = new Map(sources.flatMap((source): [Source, Outline][] => {
    const outline = outlineIfNeeded(source);
    return outline ? [[source, outline]] : [];
  }));
  const design = new Design([...outlines.values()]);
  const bySlang = [...outlines].filter(([source]) => source.slang).map(([, outline]) => outline);
  const byYosys = [...outlines].filter(([source]) => !source.slang).map(([, outline]) => outline);
  const editions = applyBinds(byYosys.flatMap((outline) => outline.binds), design);
  for (const bind of bySlang.flatMap((outline) => outline.binds)) noteForeignBind(bind, design);
  const bounds = new Bounds(design, reader.overrides);
  const settings = {
    design,
    bounds,
    multiclock: request.multiclock,
    liveness: MODES[request.mode].checks === "live",
  };
  return [...outlines].flatMap(([source, outline]): [Source, Rewritten][] => {
    const result = withinStack(
      source,
      () => rewrite(outline, editions, { ...settings, slang: source.slang, flags: source.flags }),
    );
    const [stray] = source.slang ? [] : bindsIn(result?.tokens ?? source.tokens);
    if (stray) {
      throw unsupported("a bind in this place", stray, "Move it to the top level of a file or a module.");
    }
    return result ? [[source, result]] : [];
  });
}

/** A source without SVA that cannot be outlined is left to Yosys, which either reads it or says why not. */
function outlineIfNeeded(source: Source): Outline | undefined {
  try {
    return withinStack(source, () => outlineOf(source.tokens));
  } catch (error) {
    const needed = source.tokens.some(({ text }) =>
      /^(?:bind|\|[-=]>|##|end(?:property|sequence|clocking)|property)$/.test(text)
    );
    if (!(error instanceof InputError)) throw error;
    if (!needed) return undefined;
    const unknown = source.tokens.find(({ text }) =>
      /^`(?:include |\w+$)/.test(text) && !/^`(?:resetall|(?:end)?celldefine)/.test(text)
    );
    throw unknown
      ? refusal(`${unknown.text} is not ${unknown.text.includes(" ") ? "found" : "defined"}`, unknown)
      : error;
  }
}

/** The readers recurse on the nesting of the text, which only a damaged or generated file takes this far. */
function withinStack<T>(source: Source, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError("this file is nested too deeply to be lowered", { file: source.name });
  }
}

function notesOn(results: readonly Rewritten[], reader: ScriptReader, mode: Mode): string[] {
  const lowered = results.reduce((sum, result) => sum + result.lowered, 0);
  const notes = results.flatMap((result) => result.eventualities).flatMap(({ label, safety }) => {
    const name = `${label.text} (${label.file}:${label.line})`;
    if (MODES[mode].checks === "live") {
      return safety
        ? `What ${name} demands within a finite time is assumed in mode live; check it in mode prove.`
        : [];
    }
    return MODES[mode].checks === "assert"
      ? `What ${name} demands in the end is only checked in mode live.`
      : [];
  });
  return [
    ...(reader.usedVerific
      ? ["The script asks for Verific; its sources were read without it, with VERIFIC defined."]
      : []),
    ...(lowered > 0
      ? [
        `${lowered} concurrent ${
          lowered === 1 ? "property was" : "properties were"
        } lowered to checker logic.`,
      ]
      : []),
    ...results.flatMap((result) => result.copies).map(({ module, name }) =>
      `A bind to one instance made it an instance of ${name}, a copy of ${module.name}.`
    ),
    ...new Set(notes),
  ];
}

/** Writes the lowered copies, and the scripts that read them. */
class ScriptWriter {
  #count = 0;

  constructor(readonly request: LoweringRequest, readonly rewritten: ReadonlyMap<Source, Rewritten>) {}

  /** The new lines, or `undefined` if the old ones will do. */
  write(steps: readonly ResolvedStatement[]): Line[] | undefined {
    const results = steps.map((step) => this.#step(step));
    if (results.every((lines) => lines === undefined)) return undefined;
    return results.flatMap((lines, at) => lines ?? steps[at].statement.lines);
  }

  #step({ statement, commands, translated }: ResolvedStatement): Line[] | undefined {
    const copies = new Map(commands.flat().map((word) => [word, this.#copyOf(word)]));
    if (!translated && [...copies.values()].every((copy) => copy === undefined)) return undefined;
    const spelled = (word: Word) =>
      copies.get(word) ??
        (typeof word === "string" ? word : "script" in word ? word.script : quoted(word.name));
    const text = commands.flatMap((words) =>
      apart(words, (source) => this.rewritten.get(source)?.flags ?? [])
    )
      .map((words) => words.map(spelled).join(" ")).join("; ");
    const [first] = statement.lines;
    const keepsDocument = statement.document !== undefined && /<<\s*\S+$/.test(text);
    const document = keepsDocument ? statement.lines.slice(-statement.document!.split("\n").length) : [];
    return [{ text, line: first.line }, ...document];
  }

  #copyOf(word: Word): string | undefined {
    if (typeof word === "string") return undefined;
    if ("script" in word) {
      const lines = this.write(word.steps);
      return lines && this.#save(word.script, lines.map((line) => `${line.text}\n`).join(""));
    }
    const result = this.rewritten.get(word);
    if (!result) return undefined;
    const text = `${printTokens(result.tokens, word.slang)}${word.definitions.join("\n")}\n`;
    // The embedded Yosys has no working directory for slang to resolve ".." against.
    return this.#save(word.name, text, word.slang);
  }

  #save(original: string, text: string, absolute = false): string {
    const { outputDirectory, sourceDirectory } = this.request;
    const name = basename(original).replace(/\.gz$/, "").replace(/[^\w.-]/g, "_");
    const path = join(outputDirectory, `${++this.#count}-${name}`);
    Deno.mkdirSync(outputDirectory, { recursive: true });
    Deno.writeTextFileSync(path, text);
    return quoted((absolute ? resolve(path) : relative(sourceDirectory, path)).replaceAll("\\", "/"));
  }
}

function quoted(name: string): string {
  return /\s/.test(name) ? `"${name}"` : name;
}

/** A command is split by file where a lowered one needs more options, which the others must not get. */
function apart(words: readonly Word[], flagsOf: (source: Source) => readonly string[]): (readonly Word[])[] {
  const flags = words.map((word) => isSource(word) ? flagsOf(word) : []);
  if (flags.flat().length === 0) return [words];
  const first = words.findIndex(isSource);
  return words.slice(first).map((word, at) => [...words.slice(0, first), ...flags[first + at], word]);
}

function isSource(word: Word): word is Source {
  return typeof word !== "string" && "tokens" in word;
}
