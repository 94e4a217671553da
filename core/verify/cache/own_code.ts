/** What tells one state of assay's own code from another. Neither the version nor a file's time does. */
import { fileURLToPath } from "node:url";
import { dirname, join } from "path";
import { statOf } from "../../files/exists.ts";
import { digest, filesBelow, joined } from "./digest.ts";
import type { Store } from "./store.ts";

const ROOT = new URL("../../../", import.meta.url);
const FOLDERS = ["cli", "core", "engines", "templates"];
const TOP_FILES = /\.ts$|^deno\.(json|lock)$/;
/** An address that names a release or a commit, and so always has the same content. */
const PINNED = /[@/](v?\d+\.\d+\.\d+[\w.+-]*|[\da-f]{40})\/$/;
/** The time of a status change comes in whole seconds, so a file this new can change again under the same time. */
const SETTLING_MS = 2000;

let ownDigest: Promise<string> | undefined;

/** Whether the running code has a digest. At an address that names a branch, it can change unnoticed. */
export function ownCodeIsKnown(): boolean {
  return ROOT.protocol === "file:" || PINNED.test(ROOT.pathname);
}

/** `digestOfCode` for the running code, worked out once. If the code cannot be read, no other run shares it. */
export function digestOfOwnCode(store: Store): Promise<string> {
  return ownDigest ??= digestOfCode(ROOT, store).then((found) => found ?? crypto.randomUUID());
}

/**
 * Changes whenever the code below `root` does. It is the same for a copy in another folder, so a cache can move
 * between CI runs. It is undefined if the code cannot be listed, as at an address that names a branch.
 */
export async function digestOfCode(root: URL, store: Store): Promise<string | undefined> {
  if (root.protocol !== "file:") return PINNED.test(root.pathname) ? root.href : undefined;
  try {
    return await digestOfCheckout(fileURLToPath(root), store);
  } catch {
    return undefined;
  }
}

/** The digest of a folder's code, with what shows whether it still holds. */
interface Remembered {
  readonly digest: string;
  /** The files and their folders, whose times change when a file is added. */
  readonly names: readonly string[];
  readonly stamps: string;
}

/** Listing and reading every file costs several times as much as asking for its times, so the digest is remembered. */
async function digestOfCheckout(folder: string, store: Store): Promise<string> {
  const key = `code ${folder}`;
  const entry = await store.read(key);
  const known: Remembered | undefined = entry && JSON.parse(new TextDecoder().decode(entry));
  if (known && known.stamps === stampsOf(folder, known.names).join()) return known.digest;

  const files = [
    ...[...Deno.readDirSync(folder)].map(({ name }) => name).filter((name) => TOP_FILES.test(name)).sort(),
    ...FOLDERS.flatMap((name) => filesBelow(join(folder, name), `${name}/`)),
  ];
  const names = [...files, ...new Set(files.map((name) => dirname(name)).filter((name) => name !== "."))];
  const stamps = stampsOf(folder, names);
  const contents = files.map((name) => Deno.readFileSync(folder + name));
  const found = await digest(
    joined([JSON.stringify([files, contents.map(({ length }) => length)]), ...contents]),
  );
  if (stamps.every(([changed]) => Date.now() - changed > SETTLING_MS)) {
    const remembered: Remembered = { digest: found, names, stamps: stamps.join() };
    await store.write(key, new TextEncoder().encode(JSON.stringify(remembered)));
  }
  return found;
}

/** npm gives all files one modification time, but no program can set the time of a file's last status change. */
function stampsOf(
  folder: string,
  names: readonly string[],
): [changed: number, size?: number, inode?: number][] {
  return names.map((name) => {
    const info = statOf(folder + name);
    return [info?.ctime?.getTime() ?? NaN, info?.size, info?.ino ?? undefined];
  });
}
