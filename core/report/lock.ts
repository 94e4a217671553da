/** Waits for its turn on a folder. The files in it are replaced when written, so they cannot hold a lock themselves. */
export async function lockFolder(path: string): Promise<Disposable | undefined> {
  if (Deno.build.os === "windows") return undefined;
  const folder = Deno.openSync(path);
  await folder.lock(true).catch(() => {/* Some network file systems have no locks. */});
  return folder;
}
