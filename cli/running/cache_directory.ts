import { join } from "path";
import { absolute } from "../../core/files/absolute.ts";

/** assay's folder in the user's cache directory, or `undefined` if the user has no home directory. */
export function defaultCacheDirectory(): string | undefined {
  const variable = (name: string) => Deno.env.get(name) || undefined;
  const home = variable("HOME");
  const caches = variable("XDG_CACHE_HOME") ??
    (Deno.build.os === "windows"
      ? variable("LOCALAPPDATA")
      : home && join(home, Deno.build.os === "darwin" ? "Library/Caches" : ".cache"));
  return caches && absolute(caches, "assay");
}
