import { dirname, join, posix, resolve } from "node:path";
import { memoryHandle, writingHandle } from "./handles.ts";
import type { FileSystem, Stat } from "./wasi.ts";

/** What the program takes for its temporary folder. */
export const TEMPORARY = ".assay-tmp";

export interface Mounts {
  readonly cwd: string;
  readonly temporary: string;
  readonly share: () => ReadonlyMap<string, Uint8Array | null>;
  /** Receives the path of each host file that is read. */
  readonly reads: Set<string>;
}

/** The host's own file system, with Yosys's share folder at /share. */
export function hostFiles({ cwd, temporary, share, reads }: Mounts): FileSystem {
  /**
   * WASI has no working directory, so `a/b` and `/a/b` arrive as the same path. This picks the one that
   * exists, trying the relative one first. For a new file, it picks the one whose folder exists.
   */
  function place(path: string): string {
    if (path.startsWith(TEMPORARY)) return join(temporary, path.slice(TEMPORARY.length));
    const [relative, absolute] = [resolve(cwd, path), resolve("/", path)];
    if (!path.includes("/") || path.startsWith("../") || path.startsWith("./") || exists(relative)) {
      return relative;
    }
    if (exists(absolute)) return absolute;
    return !exists(dirname(relative)) && exists(dirname(absolute)) ? absolute : relative;
  }

  /** The name in the share folder, if the path leads there. */
  function shared(path: string): string | undefined {
    if (!/^share(\/|$)/.test(path) || exists(resolve(cwd, path))) return undefined;
    const name = posix.normalize(path).replace(/^share\/?|\/$/g, "");
    return share().has(name) ? name : undefined;
  }

  return {
    open(path, mode) {
      if (mode.write) return writingHandle(place(path), mode);
      const data = shared(path) && share().get(shared(path)!);
      if (data) return memoryHandle(data);
      const file = place(path);
      const handle = memoryHandle(Deno.readFileSync(file));
      if (!file.startsWith(temporary)) reads.add(file);
      return handle;
    },
    stat(path): Stat {
      const name = shared(path);
      if (name !== undefined) {
        const data = share().get(name);
        return { type: data ? "file" : "directory", size: data?.length ?? 0 };
      }
      const { isDirectory, size } = Deno.statSync(place(path));
      return { type: isDirectory ? "directory" : "file", size };
    },
    list(path) {
      const folder = shared(path);
      if (folder === undefined) return [...Deno.readDirSync(place(path))];
      return [...share()].filter(([name]) => name && posix.dirname(name) === (folder || "."))
        .map(([name, data]) => ({ name: posix.basename(name), isDirectory: !data }));
    },
    mkdir: (path) => Deno.mkdirSync(place(path)),
    remove: (path) => Deno.removeSync(place(path)),
    rename: (from, to) => Deno.renameSync(place(from), place(to)),
  };
}

function exists(path: string): boolean {
  try {
    return Boolean(Deno.statSync(path));
  } catch {
    return false;
  }
}
