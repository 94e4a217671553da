import { readText } from "../files/text.ts";
import type { Source } from "../result/result.ts";
import { portablePath } from "./identity.ts";
import type { Store } from "./store.ts";
import { type Entry, type Found, locate, locateSource, origin, sourceName, textOf } from "./workdir.ts";

/** A text file that the browser can open. */
export interface ShownFile {
  readonly name: string;
  readonly key: string;
  readonly role: "source" | "config" | "log";
  /** The user's own file, and what to add to a line number to get the line there. */
  readonly origin?: { readonly path: string; readonly offset: number };
}

const DESIGN_FILE = /\.(s?vh?|sva|vhdl?|psl|py|il|ys)$/i;
/** A file that no result points into is left out above this size. */
const UNMENTIONED_BYTES = 1 << 20;
const MOST_BYTES = 32 << 20;
const LOG_CHARACTERS = 1 << 20;

/** Reads the sources of a report's tasks. Tasks that share a source share one copy of it. */
export class Sources {
  readonly #keys = new Map<string, string>();
  /** The lines of the files of the task that was last asked about. */
  #open?: { entry: Entry; files: Map<string, readonly string[]> };

  constructor(private readonly store: Store) {}

  /** Stores a task's sources, its expanded task file and its log. */
  async filesOf(entry: Entry): Promise<ShownFile[]> {
    const { result } = entry;
    const mentioned = new Set(mentions(entry).map(({ file }) => file));
    const wanted = new Set([...mentioned].map((file) => sourceName(result, file)));
    const files: ShownFile[] = [];
    for (
      const name of new Set([
        ...wanted,
        ...Object.keys(result.sources).filter((n) => DESIGN_FILE.test(n)),
      ])
    ) {
      const found = locateSource(entry, name);
      if (!found || found.bytes > (wanted.has(name) ? MOST_BYTES : UNMENTIONED_BYTES)) continue;
      const text = name.endsWith(".gz") ? await unpacked(found) : textOf(found);
      const { path, line: offset } = origin(result, name, 0);
      files.push({
        name,
        key: this.#keep(text),
        role: "source",
        origin: { path: portablePath(path), offset },
      });
    }
    for (const [name, role] of [["config.sby", "config"], ["logfile.txt", "log"]] as const) {
      const found = locate(entry, name);
      if (found) files.push({ name, key: this.store.text(abridged(textOf(found))), role });
    }
    return files;
  }

  /** The statement that starts on a line, up to four lines of it. */
  statement(entry: Entry, { file, line }: Source): string | undefined {
    const next = line < 1 ? [] : this.#linesOf(entry, file).slice(line - 1, line + 3);
    const end = file.endsWith(".py") ? 0 : Math.max(0, next.findIndex((text) => text.includes(";")));
    const lines = next.slice(0, end + 1).map((text) => text.replaceAll("\t", "    ").trimEnd());
    const indent = Math.min(...lines.filter(Boolean).map((text) => text.search(/\S/)));
    return lines.map((text) => text.slice(indent, indent + 300)).join("\n") || undefined;
  }

  #linesOf(entry: Entry, file: string): readonly string[] {
    if (this.#open?.entry !== entry) this.#open = { entry, files: new Map() };
    const { files } = this.#open;
    if (!files.has(file)) {
      const found = locateSource(entry, sourceName(entry.result, file));
      files.set(
        file,
        found && found.bytes <= MOST_BYTES && !file.endsWith(".gz") ? textOf(found).split("\n") : [],
      );
    }
    return files.get(file)!;
  }

  #keep(text: string): string {
    if (!this.#keys.has(text)) this.#keys.set(text, this.store.text(text));
    return this.#keys.get(text)!;
  }
}

function mentions({ result }: Entry): Source[] {
  const causes = result.traces.flatMap(({ restsOn }) => restsOn ?? []);
  return [
    ...[
      ...result.properties,
      ...result.warnings,
      ...result.waived ?? [],
      ...causes,
      ...result.mutation?.mutants ?? [],
    ]
      .flatMap(({ source }) => source ?? []),
    ...result.lint?.findings ?? [],
  ];
}

function unpacked({ path }: Found): Promise<string> {
  return readText(path, MOST_BYTES).catch((error: Error) => `// ${error.message}`);
}

function abridged(text: string): string {
  if (text.length <= LOG_CHARACTERS) return text;
  const [head, tail] = [text.slice(0, LOG_CHARACTERS / 2), text.slice(-LOG_CHARACTERS / 2)];
  return `${head}\n[… ${text.length - LOG_CHARACTERS} characters are left out of the report …]\n${tail}`;
}
