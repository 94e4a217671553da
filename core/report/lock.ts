/**
 * Waits for a lock on a folder. The files in it are replaced when they are written, so they cannot hold the
 * lock.
 */
export async function lockFolder(path: string): Promise<Disposable | undefined> {
  if (Deno.build.os === "windows") return undefined;
  const folder = Deno.openSync(path);
  await folder.lock(true).catch(() => {/* Some network file systems have no locks. */});
  return folder;
}
