import { join } from "path";
import { statOf } from "../../files/exists.ts";

/** SHA-256 in hexadecimal. */
export async function digest(data: string | Uint8Array<ArrayBuffer>): Promise<string> {
  const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).toHex();
}

/** The files below a folder, as sorted relative paths with forward slashes. Links are followed. */
export function filesBelow(folder: string, prefix = "", above: readonly string[] = []): string[] {
  const real = Deno.realPathSync(folder);
  if (above.includes(real)) return [];
  return [...Deno.readDirSync(folder)].flatMap(({ name, isFile, isDirectory }) => {
    const kind = isFile || isDirectory ? { isFile, isDirectory } : statOf(join(folder, name));
    if (kind?.isDirectory) return filesBelow(join(folder, name), `${prefix}${name}/`, [...above, real]);
    return kind?.isFile ? [prefix + name] : [];
  }).sort();
}

/** Changes with the name or content of any file below a folder. */
export async function digestOfFolder(folder: string): Promise<string> {
  const entries = filesBelow(folder).map(async (
    name,
  ) => [name, await digest(Deno.readFileSync(join(folder, name)))]);
  return JSON.stringify(await Promise.all(entries));
}

/** The digest of a file's content, or null if there is no such file. */
export async function digestOfFile(path: string): Promise<string | null> {
  return statOf(path)?.isFile ? await digest(Deno.readFileSync(path)) : null;
}

export function joined(parts: readonly (string | Uint8Array)[]): Uint8Array<ArrayBuffer> {
  const encoded = parts.map((part) => typeof part === "string" ? new TextEncoder().encode(part) : part);
  const whole = new Uint8Array(encoded.reduce((sum, { length }) => sum + length, 0));
  encoded.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}
