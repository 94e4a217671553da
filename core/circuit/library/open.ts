import { resolve } from "path";
import { InputError } from "../../files/error.ts";
import { didYouMean } from "../../files/suggest.ts";
import { readText } from "../../files/text.ts";
import type { Library } from "./cell.ts";
import { nangate45 } from "./nangate45.ts";
import { saed32, saed90 } from "./saed.ts";
import { yosysCells } from "./yosys.ts";
import { parseLiberty } from "./liberty.ts";

const BUILT_IN: Readonly<Record<string, () => Library>> = { saed32, saed90, nangate45, yosys: yosysCells };

export const BUILT_IN_LIBRARIES: readonly string[] = Object.keys(BUILT_IN);

/**
 * Opens a built-in library by name, in any letter case, or a Liberty file, whose path may be relative to
 * `folder`. Every library also has Yosys's internal gate cells, and the default library has only those.
 */
export async function openLibrary(nameOrPath = "yosys", folder?: string): Promise<Library> {
  const name = nameOrPath.toLowerCase();
  const own = Object.hasOwn(BUILT_IN, name) ? BUILT_IN[name]() : await readLiberty(nameOrPath, folder);
  let internal: Library | undefined;
  return {
    ...own,
    cell: (cell) =>
      own.cell(cell) ?? (cell.startsWith("$_") ? (internal ??= yosysCells()).cell(cell) : undefined),
  };
}

/** What to tell a user whose netlist has a cell that the library lacks. */
export function unknownCellHint(cell: string, library: Library): string {
  const other = BUILT_IN_LIBRARIES.find((name) => BUILT_IN[name]().cell(cell));
  if (other) return `The built-in library ${other} has it.`;
  return `${didYouMean(cell, library.names())}Name a Liberty file that has it as the library.`;
}

async function readLiberty(name: string, folder?: string): Promise<Library> {
  const path = folder === undefined ? name : resolve(folder, name);
  if (!/[./\\]/.test(name) && !await Deno.stat(path).catch(() => undefined)) {
    const choices = `Give a Liberty file or one of ${BUILT_IN_LIBRARIES.join(", ")}.`;
    throw new InputError(
      `unknown library "${name}"`,
      undefined,
      didYouMean(name, BUILT_IN_LIBRARIES) + choices,
    );
  }
  return parseLiberty(await readText(path), name);
}
