import type { Store } from "./store.ts";
import { type Entry, type Found, locate, textOf } from "./workdir.ts";

/** What the browser needs to lay out a schematic: the keys of two scripts and of netlistsvg's symbols. */
export interface Layouter {
  readonly scripts: readonly string[];
  readonly skin: string;
}

/** Stores the cone of each property that has one, and returns the keys by property index. */
export function storeCones(entry: Entry, store: Store): Map<number, string> {
  const keys = new Map<number, string>();
  entry.result.properties.forEach(({ status, trace }, index) => {
    if (status === "PASS" || (status === "UNKNOWN" && trace === undefined)) return;
    const found = locate(entry, `model/cones/${index}.json`);
    if (found) keys.set(index, store.text(textOf(found)));
  });
  return keys;
}

/** Ships netlistsvg with the report. Copying it costs a run a millisecond; running it would cost a second. */
export async function storeLayouter(store: Store): Promise<Layouter> {
  return {
    scripts: [
      store.file("elk.js", await packageFile("elkjs/lib/elk.bundled.js")),
      store.file("netlistsvg.js", await packageFile("netlistsvg/built/netlistsvg.bundle.js")),
    ],
    skin: store.text(textOf(await packageFile("netlistsvg/lib/default.svg"))),
  };
}

/** Where Deno keeps a file of an npm package. */
async function packageFile(specifier: string): Promise<Found> {
  const find = () => {
    const path = Deno.realPathSync(new URL(import.meta.resolve(specifier)));
    return { path, bytes: Deno.statSync(path).size };
  };
  try {
    return find();
  } catch {
    // Importing the package makes Deno fetch it. A text import would not, in a project whose lock file lacks
    // it.
    await import(`${specifier.split("/")[0]}/package.json`, { with: { type: "json" } });
    return find();
  }
}
