import type * as Site from "./site.ts";

/** Loads the code and templates that write reports. A run does this while it waits for its programs. */
export function loadReporter(): Promise<typeof Site> {
  return import("./site.ts");
}
