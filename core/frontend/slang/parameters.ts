/**
 * slang elaborates as it reads, so a later `chparam` would find no parameter to set. Its value becomes the
 * parameter's default in the text instead, which is what `chparam` does to a module that Yosys has read.
 */
import { InputError } from "../../files/error.ts";
import { globMatcher } from "../../files/glob.ts";
import { closes, isName, lexAt, skip, type Tokens } from "../../verilog/tokens.ts";
import type { Rewrite } from "../rewrite.ts";
import { type Source, topNamedBy, type Word } from "../script/reads.ts";
import { type Command, runsOf, type SlangRun } from "./runs.ts";
import { applyEdits, type Edit, unitSpans } from "./edits.ts";

interface Setting {
  readonly name: string;
  readonly value: string;
  readonly modules: readonly string[];
  readonly command: Command;
}

export const setParameters: Rewrite = (sources, { reader }) => {
  const edits = new Map<Source, Map<number, Edit>>();
  for (const run of runsOf(reader)) {
    const current = run.sources.map((source) => sources[reader.sources.indexOf(source)]);
    for (const setting of settingsFor(run)) {
      const found = current.map((source) => [source, editsFor(setting, source.tokens)] as const);
      if (found.every(([, list]) => list.length === 0)) throw unknownParameter(setting);
      for (const [source, list] of found.filter(([, list]) => list.length > 0)) {
        edits.set(
          source,
          new Map([...edits.get(source) ?? [], ...list.map((edit) => [edit.from, edit] as const)]),
        );
      }
    }
  }
  const changed = [...edits].map(([source, own]) =>
    [source, { tokens: applyEdits(source.tokens, [...own.values()]) }] as const
  );
  return { changed: new Map(changed) };
};

/** The command without the settings that went into the text of the run's sources; none if nothing is left. */
export function withoutParameters(command: Command, run: SlangRun): (readonly Word[])[] | undefined {
  if (settingsIn(command, run).length === 0) return undefined;
  const { words } = command;
  if (words[0] === "chparam") return [];
  return [words.filter((_, at) => !words.slice(Math.max(at - 2, 0), at + 1).includes("-chparam"))];
}

function settingsFor(run: SlangRun): Setting[] {
  return run.after.flatMap((command) => settingsIn(command, run));
}

function settingsIn(command: Command, { units }: SlangRun): Setting[] {
  const words = command.words.map(String);
  if (words[0] !== "chparam" && words[0] !== "hierarchy") return [];
  const starts = words.flatMap((word, at) => /^-(?:set|chparam)$/.test(word) ? [at] : []);
  const selection = words[0] === "chparam"
    ? words.slice((starts.at(-1) ?? 0) + 3)
    : [topNamedBy(words) ?? ""];
  const matchers = (selection.length > 0 ? selection : ["*"])
    .map((word) => globMatcher(word.replace(/^(?:\$abstract)?\\/, "")));
  const modules = [...units].filter((name) => matchers.some((matches) => matches(name)));
  if (modules.length === 0) return [];
  return starts.map((at) => ({ name: words[at + 1], value: words[at + 2] ?? "", modules, command }));
}

function unknownParameter({ name, modules, command }: Setting): InputError {
  return new InputError(`${modules.join(", ")} has no parameter "${name}" that can be set`, command.place);
}

function editsFor({ name, value, modules }: Setting, tokens: Tokens): Edit[] {
  return unitSpans(tokens).filter((unit) => modules.includes(unit.name)).flatMap((unit) => {
    const at = declarationOf(name, tokens, unit.from, unit.to);
    if (at === undefined) return [];
    let from = at + 1;
    while (tokens[from].text === "[") from = skip(tokens, from);
    let to = from;
    while (!closes(tokens[to]) && !/^[,;]$/.test(tokens[to].text)) to = skip(tokens, to);
    return { from, to, tokens: lexAt(`= ${value}`, tokens[at]) };
  });
}

/** The index of a parameter's name, in the module's header or in a `parameter` item. */
function declarationOf(name: string, tokens: Tokens, from: number, to: number): number | undefined {
  for (let start = from; start < to; start++) {
    const inHeader = tokens[start].text === "#" && start === headerHash(tokens, from);
    if (!inHeader && tokens[start].text !== "parameter") continue;
    let [local, inValue] = [false, false];
    for (let at = start + (inHeader ? 2 : 1); at < to && !closes(tokens[at]); at = skip(tokens, at)) {
      const { text } = tokens[at];
      if (text === ";") break;
      if (text === "," || text === "=") inValue = text === "=";
      if (/^(?:parameter|localparam)$/.test(text)) local = text === "localparam";
      if (text === name && !local && !inValue && !isName(tokens[at + 1])) return at;
    }
  }
  return undefined;
}

/** Where `#(` stands if the module has a list of parameters. */
function headerHash(tokens: Tokens, from: number): number {
  let at = from;
  while (at < tokens.length && !/^[#(]$/.test(tokens[at].text)) at++;
  return at;
}
