import { join } from "path";
import { exists } from "./exists.ts";

/**
 * The lock file, which also marks a directory as made by assay. It is never deleted, so every run locks the
 * same file.
 */
export const LOCK = ".assay.lock";

/** Whether assay or SBY made a directory as a work directory. */
export function isWorkdir(path: string): boolean {
  return exists(join(path, LOCK)) || (exists(join(path, "config.sby")) && exists(join(path, "logfile.txt")));
}
