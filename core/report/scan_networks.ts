import { join } from "path";
import { type Entry, locateSource, textOf } from "./workdir.ts";

/** The picture of a scan network. `svg` is markup in which every name is escaped. */
export interface ScanNetwork {
  readonly title: string;
  readonly svg: string;
  readonly tree: string;
}

/** Draws each map that `assay scan apply-config` left among a task's sources. */
export async function scanNetworks(entry: Entry): Promise<ScanNetwork[]> {
  const maps = sourceNames(entry).filter((name) => name.endsWith(".scan.json")).sort()
    .flatMap((name) => locateSource(entry, name) ?? []);
  if (maps.length === 0) return [];
  const { scanDiagram } = await import("../circuit/scan/diagram.ts");
  return [...new Set(maps.map(textOf))].flatMap((text) => scanDiagram(text) ?? []);
}

/** A script may have made the map, so the task's list of files is not enough. */
function sourceNames({ workdir }: Entry): string[] {
  try {
    return [...Deno.readDirSync(join(workdir, "src"))].map(({ name }) => name);
  } catch {
    return [];
  }
}
