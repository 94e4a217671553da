import { searchPath } from "./search.ts";

const OPENERS: Readonly<Record<string, string>> = { darwin: "open", windows: "explorer" };

/** Opens a page in the user's browser, which outlives the run. Returns false if no browser can be started. */
export function openInBrowser(page: string): boolean {
  const opener = searchPath(Deno.env.get("BROWSER") ?? "") ??
    searchPath(OPENERS[Deno.build.os] ?? "xdg-open");
  if (!opener) return false;
  const quiet = { stdin: "null", stdout: "null", stderr: "null" } as const;
  new Deno.Command(opener, { args: [page], detached: true, ...quiet }).spawn().unref();
  return true;
}
