import { MODES } from "../result/modes.ts";
import { basename, isAbsolute } from "path";
import { absolute } from "../files/absolute.ts";
import { InputError } from "../files/error.ts";
import { exists } from "../files/exists.ts";
import { SEPARATOR } from "../files/separators.ts";
import { checkAutotune } from "./autotune.ts";
import type { Expansion } from "./expand.ts";
import { checkOptions, expectedStatuses } from "./options.ts";
import { expandPath, nameInSources, tidyPath } from "./paths.ts";
import { readSections, type Sections, withoutComment } from "./sections.ts";
import type { BrokenTask, CopiedFile, InlineFile, Task } from "./task.ts";

/** Where a task comes from. */
export interface Origin {
  readonly file: string;
  /** Where relative paths in [files] start; the first folder that has the file wins. */
  readonly folders: readonly string[];
}

/** Builds a task from an expansion. A mistake in the text gives a `BrokenTask`, and does not throw. */
export function buildTask(name: string | undefined, expansion: Expansion, origin: Origin): Task | BrokenTask {
  const { file } = origin;
  const sections = readSections(expansion.lines, file);
  const known = expansion.indexedBlocks.at(-1)?.after.tags;
  const identity = {
    name,
    tags: [...expansion.active].filter((tag) => tag !== name && known?.has(tag)),
    file,
    config: expansion.lines.map((line) => `${line.text}\n`).join(""),
  };
  try {
    if (expansion.error ?? sections.error) throw expansion.error ?? sections.error;
    return { ...identity, ...checkSections(sections, origin), warnings: [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const mode = sections.options.get("mode")?.value ?? "";
    return { ...identity, error: error.message, mode, expect: expectedStatuses(sections.options) };
  }
}

function checkSections(
  sections: Sections,
  origin: Origin,
): Omit<Task, "name" | "tags" | "file" | "config" | "warnings"> {
  const { file } = origin;
  const { script, cancelledBy, autotune } = sections;
  const options = checkOptions(sections.options, file);
  const reset = sections.options.get("reset");
  const engines = [...sections.engines.get("") ?? [], ...sections.engines.get(options.mode) ?? []];
  checkAutotune(autotune, file);
  if (
    MODES[options.mode].input !== "netlist" && !script.some(({ text }) => withoutComment(text))
  ) {
    throw new InputError("the task has no [script] to read its design", { file });
  }
  const inlineFiles = [...sections.inlineFiles].map(([name, { header, lines }]): InlineFile => ({
    name: nameInSources(name, { file, ...header }),
    text: lines.map((line) => `${line.text}\n`).join(""),
    line: header.line,
  }));
  return {
    options,
    ...reset && { resetLine: { text: reset.text, line: reset.line } },
    engines,
    script,
    files: copiedFiles(sections, origin),
    inlineFiles,
    cancelledBy,
    autotune,
    waivers: sections.waivers,
  };
}

function copiedFiles(sections: Sections, { file, folders }: Origin): CopiedFile[] {
  const files = new Map<string, CopiedFile>();
  for (const { name: given, source: written, text, line } of sections.files) {
    const path = tidyPath(expandPath(written));
    const name = nameInSources(given ?? basename(path), { file, line, text });
    // `resolve` would cancel ".." against the part before it, which is wrong for a link or a folder that does
    // not exist yet.
    const places = isAbsolute(path) ? [path] : folders.map((folder) => absolute(folder) + SEPARATOR + path);
    const source = places.length > 1 && !exists(places[0]) ? places.find(exists) ?? places[0] : places[0];
    files.set(name, { name, source, line });
  }
  return [...files.values()];
}
