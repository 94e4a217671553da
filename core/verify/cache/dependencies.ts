/** What a verdict depends on beside the task's text and the files in `src/`. */
import { join, resolve } from "path";
import { absolute } from "../../files/absolute.ts";
import type { Job } from "../../job/job.ts";
import type { Toolchain } from "../../tools/toolchain.ts";
import type { EngineLine, EngineSelection } from "../engine_lines.ts";
import { digestOfFile, filesBelow } from "./digest.ts";

/** The variables that assay, the tools or the loader of their libraries read. */
const VARIABLES = /^(ASSAY_(?!CACHE_DIR$)|YOSYS|ABC|BTOR|RIC3|Z3|YICES|LD_LIBRARY_PATH$|LD_PRELOAD$|DYLD_)/;
/** A quoted path that climbs out of a folder. */
const CLIMBING_PATH = /"[^"\n]{0,200}\.\.[\\/]/;

const LARGEST_SEARCHED = 2 ** 28;

export function environment(): [string, string][] {
  return Object.entries(Deno.env.toObject()).filter(([name]) => VARIABLES.test(name)).sort();
}

/** The engine lines and the solvers. The text of a solver's functions stands for an engine from outside assay. */
export function describeEngines({ lines, helpers, asWritten }: EngineSelection): unknown {
  return JSON.stringify(
    [lines, helpers, asWritten],
    (_, value) => typeof value === "function" ? `${value}` : value,
  );
}

/** For each tool, what changes when it does, or null if it is not installed. */
export async function fingerprints(
  tools: Toolchain,
  names: Iterable<string>,
): Promise<[string, string | null][]> {
  return await Promise.all([...names].map(async (name): Promise<[string, string | null]> => {
    const program = await tools.find(name);
    if (!program?.path) return [name, program?.fingerprint ?? null];
    // A link or a wrapper script can stay the same while the program behind it is replaced.
    const version = name === "yosys" ? await program.version() : "";
    return [name, `${program.fingerprint} ${Deno.realPathSync(program.path)} ${version}`];
  }));
}

/** The same tools. Each name that is looked up is added to `names`, whether it is found or not. */
export function noting(tools: Toolchain, names: Set<string>): Toolchain {
  return new Proxy(tools, {
    get(target, key) {
      if (key === "find" || key === "require") return (name: string) => (names.add(name), target[key](name));
      const value = Reflect.get(target, key);
      return typeof value === "function" ? value.bind(target) : value;
    },
  });
}

/** The digests of the constraint files, and of any file that a word in an engine line may name. */
export async function sideFiles(
  { task: { options }, workdir }: Job,
  { lines }: EngineSelection,
): Promise<(string | null)[]> {
  const constraints = [
    ...options.smtc ? [`src/${options.smtc}`] : [],
    ...lines.flatMap((line) => line.constraintFiles ?? []),
  ];
  const paths = [
    ...constraints.flatMap((name) => [join(workdir, name), resolve(workdir, name)]),
    ...lines.flatMap((line) => pathsNamedBy(line, workdir)),
  ];
  return await Promise.all(paths.map(digestOfFile));
}

/** Solvers run in the engine's folder, in the work directory or in the current folder. */
function pathsNamedBy({ text, index }: EngineLine, workdir: string): string[] {
  const words = text.split(/[\s=,;@"']+/).slice(1).filter((word) => word && !word.startsWith("-"));
  const folders = [join(workdir, `engine_${index}`), workdir, absolute(".")];
  return words.flatMap((word) => folders.map((folder) => resolve(folder, word)));
}

/**
 * Whether a source may make Yosys look for a file outside `src/`. Yosys tries several places for an include or a
 * `$readmemh` file and reports only the one that it finds, so a new file in an earlier place would go unseen.
 */
export function mayLookOutside(sourceFolder: string): boolean {
  const decoder = new TextDecoder();
  return filesBelow(sourceFolder).some((name) => {
    const bytes = Deno.readFileSync(join(sourceFolder, name));
    return bytes.length > LARGEST_SEARCHED || CLIMBING_PATH.test(decoder.decode(bytes));
  });
}
