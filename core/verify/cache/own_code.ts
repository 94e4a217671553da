/** What tells one state of assay's own code from another. Neither the version nor a file's time does. */
import { fileURLToPath } from "node:url";
import { join } from "path";
import { digest, filesBelow, joined } from "./digest.ts";
import type { Store } from "./store.ts";

const ROOT = new URL("../../../", import.meta.url);
const FOLDERS = ["cli", "core", "engines", "templates"];
const TOP_FILES = /\.ts$|^deno\.(json|lock)$/;
/** An address that names a release or a commit, and so always has the same content. */
const PINNED = /[@/](v?\d+\.\d+\.\d+[\w.+-]*|[\da-f]{40})\/$/;
/** The time of a status change comes in whole seconds, so a file this new can change again under the same time. */
const SETTLING_MS = 2000;

let ownDigest: Promise<string | undefined> | undefined;

/** `digestOfCode` for the code that is running, worked out once. */
export function digestOfOwnCode(store: Store): Promise<string | undefined> {
  return ownDigest ??= digestOfCode(ROOT, store);
}

/**
 * Changes whenever the code below `root` does. It is the same for a copy in another folder, so a cache can move
 * between CI runs. It is undefined if the code cannot be listed, as at an address that names a branch.
 */
export async function digestOfCode(root: URL, store: Store): Promise<string | undefined> {
  if (root.protocol !== "file:") return PINNED.test(root.pathname) ? root.href : undefined;
  try {
    const folder = fileURLToPath(root);
    const names = [
      ...[...Deno.readDirSync(folder)].map(({ name }) => name).filter((name) => TOP_FILES.test(name)).sort(),
      ...FOLDERS.flatMap((name) => filesBelow(join(folder, name), `${name}/`)),
    ];
    return await digestOfFiles(folder, names, store);
  } catch {
    return undefined;
  }
}

/**
 * Reading every file takes twice as long as asking for its times, so the digest is kept under those. npm gives all
 * files one modification time, but no program can set the time of a file's last status change.
 */
async function digestOfFiles(folder: string, names: readonly string[], store: Store): Promise<string> {
  const infos = names.map((name) => Deno.statSync(folder + name));
  const stamps = infos.map(({ size, mtime, ctime, ino }) => [size, Number(mtime), Number(ctime), ino]);
  const key = JSON.stringify(["code", folder, names, stamps]);
  const settled = infos.every(({ ctime }) => ctime && Date.now() - ctime.getTime() > SETTLING_MS);
  const known = await store.read(key);
  if (known) return new TextDecoder().decode(known);
  const contents = names.map((name) => Deno.readFileSync(folder + name));
  const found = await digest(
    joined([JSON.stringify([names, contents.map(({ length }) => length)]), ...contents]),
  );
  if (settled) await store.write(key, new TextEncoder().encode(found));
  return found;
}
