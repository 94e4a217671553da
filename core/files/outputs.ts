import { dirname, resolve } from "path";
import { InputError, messageOf } from "./error.ts";
import { statOf } from "./exists.ts";
import { zlib } from "./zlib.ts";

/**
 * Writes files that belong together. Each goes to a temporary file, and all are renamed once all are written.
 * A name that ends in `.gz` is compressed. A path that is one of `inputs` is refused.
 */
export function writeTogether(
  files: ReadonlyMap<string, string>,
  inputs: readonly string[],
): void {
  const read = new Set(inputs.map(realPath));
  for (const file of files.keys()) {
    if (read.has(realPath(file))) throw new InputError("is an input, and would be overwritten", { file });
    if (statOf(file)?.isDirectory) throw new InputError("is a folder", { file });
  }
  const temporaries = new Map<string, string>();
  const devices = new Map<string, Uint8Array>();
  let file = "";
  try {
    for (const [path, text] of files) {
      file = path;
      const bytes = new TextEncoder().encode(text);
      const data = path.endsWith(".gz") ? zlib().gzipSync(bytes) : bytes;
      // A rename would put a plain file in the place of /dev/stdout or a pipe.
      if (statOf(path)?.isFile === false) devices.set(path, data);
      else {
        const temporary = `${realPath(path)}.${Deno.pid}.tmp`;
        Deno.mkdirSync(dirname(temporary), { recursive: true });
        temporaries.set(path, temporary);
        Deno.writeFileSync(temporary, data);
      }
    }
    for (const [path, data] of devices) Deno.writeFileSync(file = path, data);
    for (const [path, temporary] of temporaries) Deno.renameSync(temporary, realPath(file = path));
  } catch (error) {
    for (const temporary of temporaries.values()) if (statOf(temporary)) Deno.removeSync(temporary);
    throw new InputError(`cannot be written: ${messageOf(error)}`, { file });
  }
}

function realPath(path: string): string {
  return statOf(path)?.isFile ? Deno.realPathSync(path) : resolve(path);
}
