/** `node:path` and `@std/path` export these under different names, so they are defined here. */
const WINDOWS = Deno.build.os === "windows";

/** Between the parts of a path. */
export const SEPARATOR: string = WINDOWS ? "\\" : "/";

/** Between the folders of PATH. */
export const DELIMITER: string = WINDOWS ? ";" : ":";
