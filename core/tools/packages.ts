/** The npm packages that assay runs with. This file imports none of them, so it works before they are there. */
import { join } from "path";
import manifest from "../../deno.json" with { type: "json" };
import { InputError } from "../files/error.ts";

const FOR_TESTS = ["ajv", "axe-core", "fast-check", "playwright-core"];

const PACKAGES = Object.entries(manifest.imports)
  .filter(([name, target]) => target.startsWith("npm:") && !FOR_TESTS.includes(name));

/** The packages that are not in Deno's cache yet, as specifiers such as `npm:eta@4.6.1`. */
export function missingPackages(): string[] {
  return Deno.build.standalone
    ? []
    : PACKAGES.filter(([name]) => !isCached(name)).map(([, target]) => target);
}

function isCached(name: string): boolean {
  try {
    return Deno.statSync(new URL(import.meta.resolve(name))).isFile;
  } catch {
    return false;
  }
}

/** Downloads packages into Deno's cache in one quiet step. Left to itself, Deno prints two lines for each. */
export async function fetchPackages(specifiers: readonly string[]): Promise<void> {
  const config = join(import.meta.dirname!, "../../deno.json");
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["cache", "--quiet", "--config", config, ...specifiers],
    env: { NO_COLOR: "1", RUST_BACKTRACE: "0" },
  }).output();
  if (success) return;
  // Deno lists the causes of an error from the outermost to the innermost.
  const cause = new TextDecoder().decode(stderr).trim().split("\n").at(-1)!.replace(/^\s*(error|\d+): /, "");
  throw new InputError(
    `assay could not download its packages from your npm registry: ${cause}`,
    undefined,
    "It needs a network once. Without one, set DENO_DIR to a copy of Deno's cache from a machine where assay has run.",
  );
}
