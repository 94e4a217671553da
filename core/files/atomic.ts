/** Writes a file so that a reader sees the old content or the new, never a part. */
export function writeAtomically(path: string, data: string | Uint8Array): void {
  const temporary = `${path}.${Deno.pid}.${Math.random().toString(36).slice(2)}.tmp`;
  try {
    if (typeof data === "string") Deno.writeTextFileSync(temporary, data);
    else Deno.writeFileSync(temporary, data);
    Deno.renameSync(temporary, path);
  } catch (error) {
    try {
      Deno.removeSync(temporary);
    } catch { /* it was never created */ }
    throw error;
  }
}
