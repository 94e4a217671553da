import { join } from "path";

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
    const kind = isFile || isDirectory ? { isFile, isDirectory } : linkTarget(join(folder, name));
    if (kind?.isDirectory) return filesBelow(join(folder, name), `${prefix}${name}/`, [...above, real]);
    return kind?.isFile ? [prefix + name] : [];
  }).sort();
}

function linkTarget(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

/** Changes with the name or content of any file below a folder. */
export async function digestOfFolder(folder: string): Promise<string> {
  const entries = filesBelow(folder).map(async (
    name,
  ) => [name, await digest(Deno.readFileSync(join(folder, name)))]);
  return JSON.stringify(await Promise.all(entries));
}
