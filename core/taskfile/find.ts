import { dirname, isAbsolute, join, normalize, relative } from "path";
import { InputError, messageOf } from "../files/error.ts";
import { exists, statOf } from "../files/exists.ts";
import { globMatcher, hasWildcard } from "../files/glob.ts";
import { isWorkdir } from "../files/workdir.ts";

/**
 * The task files that some files, folders and globs stand for, each once and in the same order on any machine.
 * A search leaves out work directories, hidden folders, `node_modules`, checkouts of assay and what `exclude` matches.
 */
export function findTaskFiles(places: readonly string[], exclude: readonly string[] = []): string[] {
  const excluded = exclude.map((glob) => globMatcher(globForm(glob)));
  const wanted = (path: string) => !excluded.some((matches) => matches(globForm(path)));
  const found = places.flatMap((place) => {
    const files = filesAt(normalize(place), wanted);
    if (files.length === 0) throw new InputError("no .sby file is there", { file: place });
    return files;
  });
  return [...Map.groupBy(found, globForm).values()].map(([first]) => first);
}

function filesAt(place: string, wanted: (path: string) => boolean): string[] {
  if (statOf(place)?.isDirectory) return search(place, wanted);
  if (exists(place)) {
    if (!place.endsWith(".sby")) throw new InputError("a task file's name ends in .sby", { file: place });
    return [place];
  }
  if (!hasWildcard(place)) throw new InputError("no such file or folder", { file: place });
  const root = folderBeforeWildcards(place);
  const matchers = [place, `${place}/**`].map((glob) => globMatcher(globForm(glob)));
  return exists(root)
    ? search(root, wanted).filter((path) => matchers.some((matches) => matches(globForm(path))))
    : [];
}

function search(folder: string, wanted: (path: string) => boolean): string[] {
  let entries: Deno.DirEntry[];
  try {
    entries = [...Deno.readDirSync(folder)].sort((a, b) => a.name < b.name ? -1 : 1);
  } catch (error) {
    throw new InputError(`cannot be searched: ${messageOf(error)}`, { file: folder });
  }
  return entries.flatMap(({ name, isDirectory }) => {
    const path = join(folder, name);
    if (name.startsWith(".") || name === "node_modules") return [];
    if (isDirectory) {
      return wanted(path) && !isWorkdir(path) && !isAssayItself(path) ? search(path, wanted) : [];
    }
    return name.endsWith(".sby") && wanted(path) ? [path] : [];
  });
}

function folderBeforeWildcards(glob: string): string {
  return hasWildcard(glob) ? folderBeforeWildcards(dirname(glob)) : glob;
}

/** A project may keep assay as a submodule, whose examples and tests are not the project's tasks. */
function isAssayItself(folder: string): boolean {
  const manifest = join(folder, "deno.json");
  return statOf(manifest)?.isFile === true &&
    /"name":\s*"@assay\/assay"/.test(Deno.readTextFileSync(manifest));
}

function globForm(path: string): string {
  return (isAbsolute(path) ? relative(".", path) : normalize(path)).replaceAll("\\", "/").replace(/\/$/, "");
}
