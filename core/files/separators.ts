/** `node:path` and `@std/path` have these under different names, so neither is asked for them. */
const WINDOWS = Deno.build.os === "windows";

/** Between the parts of a path. */
export const SEPARATOR: string = WINDOWS ? "\\" : "/";

/** Between the folders of PATH. */
export const DELIMITER: string = WINDOWS ? ";" : ":";
