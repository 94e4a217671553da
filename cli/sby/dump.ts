/** The `--dump*` flags, whose output is SBY's. */
import { InputError } from "../../core/files/error.ts";
import { expandPath, tidyPath } from "../../core/taskfile/paths.ts";
import { readSections, type Sections, wordsOf } from "../../core/taskfile/sections.ts";
import type { Line } from "../../core/taskfile/task.ts";
import { TaskFile } from "../../core/taskfile/taskfile.ts";
import { openToolchain } from "../../api.ts";
import type { Settings } from "../running/settings.ts";
import { write } from "../terminal.ts";
import type { DUMP_FLAGS } from "./flags.ts";

interface Request {
  readonly file: string;
  readonly text: string;
  readonly names: readonly string[];
}

export async function dump(
  flag: keyof typeof DUMP_FLAGS,
  request: Request,
  settings: Settings,
): Promise<number> {
  await using tools = openToolchain(settings.toolchain);
  using file = new TaskFile(request.text, request.file, tools, settings.read);
  write((await linesOf(flag, file, request.names)).map((line) => `${line}\n`).join(""));
  return 0;
}

async function linesOf(
  flag: keyof typeof DUMP_FLAGS,
  file: TaskFile,
  names: readonly string[],
): Promise<readonly string[]> {
  if (flag === "dumpcfg") {
    if (names.length > 1) throw new InputError("--dumpcfg takes at most one task");
    return [(await expanded(file, names[0])).map(({ text }) => text).join("\n")];
  }
  if (flag === "dumpfiles") {
    const paths = new Set<string>();
    for (const name of names.length > 0 ? names : [undefined]) {
      const { files } = readSections(await expanded(file, name), file.file);
      for (const { source } of files) paths.add(tidyPath(expandPath(source)));
    }
    return [[...paths].join("\n")];
  }
  const listing = await file.list();
  if (listing.error) throw listing.error;
  if (flag !== "dumptaskinfo") {
    return { dumptags: listing.tags, dumptasks: listing.names, dumpdefaults: listing.defaults }[flag];
  }
  const entries = [];
  for (const name of listing.defaults.length > 0 ? listing.defaults : [undefined]) {
    const info = taskInfo(readSections(await expanded(file, name), file.file));
    // The entries are serialised one by one, because an object would move numeric names such as "2" to the
    // front.
    entries.push(JSON.stringify({ [name ?? ""]: info }, null, 2).slice(2, -2));
  }
  const json = `{\n${entries.join(",\n")}\n}`;
  return [json.replace(/[^\n -~]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`)];
}

async function expanded(file: TaskFile, name?: string): Promise<readonly Line[]> {
  const { expansion } = await file.read(name);
  if (expansion.error) throw expansion.error;
  return expansion.lines;
}

function taskInfo({ options, engines, script, cancelledBy, error }: Sections): object {
  if (error) throw error;
  return {
    mode: options.get("mode")?.value ?? null,
    engines: Object.fromEntries(
      [...engines].map(([mode, lines]) => [mode || "null", lines.map(({ text }) => wordsOf(text))]),
    ),
    script: script.map(({ text }) => text),
    cancelledby: cancelledBy,
  };
}
